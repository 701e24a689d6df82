//! Nodes among real buildings: on the roofs, in the streets, or nowhere near.

use std::path::Path;

use airtime_radio::{Meters, NodeId, Position};
use airtime_urban::{Building, Scene};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{PointDistance, RTree};

use crate::Nodes;

/// Street lamps are mapped up to this many metres inside the wall that they stand by.
const MAPPING_ERROR: f64 = 2.0;
/// If fewer than one node in so many is well within an outline, the nodes are street furniture, and
/// those few are under a bridge or an arcade.
const RARELY: usize = 50;
/// The buildings do not reach a node that is this many metres from the nearest.
const OUT_OF_TOWN: f64 = 500.0;

type Outlines<'a> = RTree<GeomWithData<Rectangle<[f64; 2]>, &'a Building>>;

/// Raises nodes that [have no height of their own](Nodes::has_default_height) onto the roofs of
/// the buildings that they are in, keeping the default height as a mast.
///
/// If most such nodes are within outlines, all of those are raised. Otherwise only those are that
/// stand over 2 m from the walls, and none if they are fewer than 1 in 50. Warnings count the nodes
/// that are raised, that stay indoors, and that are far from every building in `path`.
pub fn place_among_buildings(nodes: &mut Nodes, scene: &Scene, path: &Path) {
    let Some(positions) = nodes.positions().map(<[Position]>::to_vec) else { return };
    let outlines = outlines(scene);
    warn_if_elsewhere(&positions, &outlines, path);

    let all = || (0..positions.len() as u32).map(NodeId);
    let indoors: Vec<Indoors> =
        all().filter_map(|node| Indoors::of(node, positions[node.index()], &outlines)).collect();
    let free = all().filter(|&node| nodes.has_default_height(node)).count();
    let movable = || indoors.iter().filter(|site| nodes.has_default_height(site.node));
    let are_rooftops = 2 * movable().count() >= free;
    let some_are = RARELY * movable().filter(|site| site.is_deep).count() >= free;
    let (raised, left): (Vec<&Indoors>, Vec<&Indoors>) = indoors.iter().partition(|site| {
        nodes.has_default_height(site.node) && (are_rooftops || (some_are && site.is_deep))
    });
    for site in &raised {
        nodes.set_height(site.node, Meters(site.roof + positions[site.node.index()].z));
    }
    let count = nodes.len();
    if let Some(first) = raised.first() {
        tracing::warn!(
            "{} of {count} nodes, such as {:?}, are inside a building's outline and have no height, so they are put on its roof; give a height to any that is indoors",
            raised.len(),
            format!("{:.100}", nodes.id(first.node))
        );
    }
    if let Some(first) = left.first() {
        tracing::warn!(
            "{} of {count} nodes, such as {:?}, are inside a building and below its roof, so they count as indoors; heights are from the ground",
            left.len(),
            format!("{:.100}", nodes.id(first.node))
        );
    }
}

struct Indoors {
    node: NodeId,
    /// The highest above the node.
    roof: f64,
    is_deep: bool,
}

impl Indoors {
    fn of(node: NodeId, Position { x, y, z }: Position, outlines: &Outlines<'_>) -> Option<Self> {
        let near = outlines.locate_all_at_point([x, y]).map(|outline| outline.data);
        let over: Vec<&Building> = near.filter(|building| building.covers([x, y])).collect();
        let around = || over.iter().filter(|building| (building.base..building.top).contains(&z));
        around().next()?;
        Some(Self {
            node,
            roof: over.iter().map(|building| building.top).fold(0.0, f64::max),
            is_deep: around().any(|building| to_nearest_wall(building, [x, y]) > MAPPING_ERROR),
        })
    }
}

fn outlines(scene: &Scene) -> Outlines<'_> {
    let outline = |building| {
        let Building { rings, .. }: &Building = building;
        let bounds = rstar::AABB::from_points(rings.iter().flatten());
        GeomWithData::new(Rectangle::from_aabb(bounds), building)
    };
    RTree::bulk_load(scene.buildings().iter().map(outline).collect())
}

fn to_nearest_wall(building: &Building, point: [f64; 2]) -> f64 {
    let walls = building.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let squares =
        walls.map(|(&from, &to)| rstar::primitives::Line::new(from, to).distance_2(&point));
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

fn warn_if_elsewhere(positions: &[Position], outlines: &Outlines<'_>, path: &Path) {
    let to_nearest = |&Position { x, y, .. }: &Position| {
        Some(outlines.nearest_neighbor([x, y])?.distance_2(&[x, y]).sqrt())
    };
    let far: Vec<f64> =
        positions.iter().filter_map(to_nearest).filter(|&meters| meters > OUT_OF_TOWN).collect();
    let path = path.display();
    let count = positions.len();
    if far.len() == count {
        let kilometers = far.into_iter().fold(f64::INFINITY, f64::min) / 1e3;
        tracing::warn!(
            "{path}: the nearest building is {kilometers:.1} km from any node; is this file of the same place?"
        );
    } else if 4 * far.len() >= count {
        tracing::warn!(
            "{path}: {} of {count} nodes have no building within {OUT_OF_TOWN} m; does this file cover them?",
            far.len()
        );
    }
}
