//! The ground cut into triangles, each wholly inside a building or wholly in the open. A beam finds
//! what it hits by walking from triangle to triangle.

use petgraph::unionfind::UnionFind;
use spade::{
    ConstrainedDelaunayTriangulation, HierarchyHintGenerator, Point2, PositionInTriangulation,
    Triangulation,
};

use crate::Scene;
use crate::diffraction::Wedge;
use crate::vector::{Vector, bounds};

pub(crate) const NONE: u32 = u32::MAX;
/// Sites farther than this from the buildings get no reflections.
const MARGIN: f64 = 20_000.0;
/// A wall that turns by less than this diffracts too little to count.
const LEAST_TURN: f64 = 0.3;

/// Edge `3 * t + i` runs from corner `i` of triangle `t` to the next, anticlockwise.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) start: Vector,
    /// The same edge in the neighbouring triangle.
    pub(crate) twin: u32,
    /// The [`Corner`] at its start, if there is one.
    pub(crate) corner: u32,
    /// The height of the wall along it, or zero if both sides are in the open or both are not.
    pub(crate) wall_height: f32,
}

/// An outer corner of a building.
pub(crate) struct Corner {
    /// Along the face from which the open air lies anticlockwise.
    pub(crate) first_face: Vector,
    pub(crate) wedge: Wedge,
    pub(crate) height: f32,
}

pub(crate) struct Mesh {
    triangulation:
        ConstrainedDelaunayTriangulation<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) corners: Vec<Corner>,
    /// For each triangle, which block of joined buildings it is in, or `NONE` in the open.
    pub(crate) block_of: Vec<u32>,
}

pub(crate) fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

impl Mesh {
    pub(crate) fn new(scene: &Scene) -> Self {
        let mut mesh = Self {
            triangulation: Default::default(),
            edges: Vec::new(),
            corners: Vec::new(),
            block_of: Vec::new(),
        };
        mesh.triangulate(scene);
        let (vertices, heights) = mesh.flatten(scene);
        let mut blocks = UnionFind::new(heights.len());
        for (place, edge) in mesh.edges.iter_mut().enumerate().filter(|(_, edge)| edge.twin != NONE)
        {
            let (here, there) = (place / 3, edge.twin as usize / 3);
            if (heights[here] > 0.0) == (heights[there] > 0.0) {
                blocks.union(here, there);
            } else {
                edge.wall_height = heights[here].max(heights[there]) as f32;
            }
        }
        mesh.block_of = heights
            .iter()
            .enumerate()
            .map(|(t, &height)| if height > 0.0 { blocks.find_mut(t) as u32 } else { NONE })
            .collect();
        mesh.find_corners(&vertices);
        mesh
    }

    /// The triangle that holds `point`.
    pub(crate) fn locate(&self, point: Vector) -> Option<u32> {
        // A fixed start makes the answer on an edge the same in every run.
        let start = self.triangulation.fixed_vertices().next()?;
        let face = match self.triangulation.locate_with_hint(Point2::new(point.x, point.y), start) {
            PositionInTriangulation::OnFace(face) => face.index(),
            PositionInTriangulation::OnEdge(edge) => {
                self.triangulation.directed_edge(edge).face().index()
            }
            _ => 0,
        };
        (face as u32).checked_sub(1)
    }

    pub(crate) fn ends(&self, edge: u32) -> (Vector, Vector) {
        (self.edges[edge as usize].start, self.edges[next(edge) as usize].start)
    }

    fn triangulate(&mut self, scene: &Scene) {
        let standing = || {
            scene
                .buildings()
                .iter()
                .filter(|building| !building.is_raised())
                .flat_map(|building| building.walls())
        };
        let (low, high) = bounds(standing().map(|(start, _)| start));
        let mut insert =
            |point: Vector| self.triangulation.insert(Point2::new(point.x, point.y)).ok();
        // The inner frame keeps the long triangles of the outer one away from the buildings.
        for margin in [MARGIN, 50.0] {
            for (x, y) in [low.x - margin, high.x + margin]
                .into_iter()
                .flat_map(|x| [(x, low.y - margin), (x, high.y + margin)])
            {
                insert(Vector::new(x, y));
            }
        }
        let walls: Vec<_> =
            standing().filter_map(|(start, end)| insert(start).zip(insert(end))).collect();
        for (start, end) in walls {
            self.triangulation.add_constraint_and_split(start, end, |point| point);
        }
    }

    /// Fills in the edges. Returns the vertex at the start of each, and each triangle's height.
    fn flatten(&mut self, scene: &Scene) -> (Vec<usize>, Vec<f64>) {
        let mut place_of = vec![NONE; self.triangulation.num_directed_edges()];
        let handles = || self.triangulation.inner_faces().flat_map(|face| face.adjacent_edges());
        for (handle, place) in handles().zip(0..) {
            place_of[handle.index()] = place;
        }
        self.edges.extend(handles().map(|handle| {
            let Point2 { x, y } = handle.from().position();
            Edge {
                start: Vector::new(x, y),
                twin: place_of[handle.rev().index()],
                corner: NONE,
                wall_height: 0.0,
            }
        }));
        let height = |sides: &[Edge]| {
            scene.height_at((sides[0].start + sides[1].start + sides[2].start) * (1.0 / 3.0))
        };
        (
            handles().map(|handle| handle.from().index()).collect(),
            self.edges.chunks(3).map(height).collect(),
        )
    }

    fn find_corners(&mut self, vertices: &[usize]) {
        // The walls that leave each vertex and that reach it, with the open air on their left.
        let mut walls = vec![(Vec::new(), Vec::new()); self.triangulation.num_vertices()];
        for edge in 0..self.edges.len() as u32 {
            if self.edges[edge as usize].wall_height > 0.0
                && self.block_of[edge as usize / 3] == NONE
            {
                walls[vertices[edge as usize]].0.push(edge);
                walls[vertices[next(edge) as usize]].1.push(edge);
            }
        }
        let mut corner_at = vec![NONE; walls.len()];
        for (vertex, (leaving, reaching)) in walls.iter().enumerate() {
            let (&[leaving], &[reaching]) = (&leaving[..], &reaching[..]) else { continue };
            let (at, after) = self.ends(leaving);
            let (before, _) = self.ends(reaching);
            let opening = (after - at).angle_to(before - at);
            if opening > std::f64::consts::PI + LEAST_TURN {
                corner_at[vertex] = self.corners.len() as u32;
                let height = self.edges[leaving as usize]
                    .wall_height
                    .min(self.edges[reaching as usize].wall_height);
                self.corners.push(Corner {
                    first_face: after - at,
                    wedge: Wedge::new(opening),
                    height,
                });
            }
        }
        for (edge, &vertex) in self.edges.iter_mut().zip(vertices) {
            edge.corner = corner_at[vertex];
        }
    }
}
