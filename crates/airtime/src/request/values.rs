//! The inputs that are given as values: their checks, and what is left of them without some nodes.
//!
//! They number the nodes as the sites do, before any is left out.

use airtime_formats::{InputError, Nodes, Route};
use airtime_radio::{Antenna, BuiltLink, Medium, NodeId};

use super::sites::{about, is_demand};

/// An antenna that aims at a node which is left out stays as it points.
pub(super) fn antennas(given: &[Antenna], nodes: &Nodes) -> Result<Vec<Antenna>, InputError> {
    check_known(
        given.iter().flat_map(|at| at.aim.into_iter().chain([at.node])),
        nodes,
        "antennas",
    )?;
    let kept = |antenna: &Antenna| {
        let mut kept = antenna.clone();
        kept.node = anew(antenna.node, nodes)?;
        kept.aim = antenna.aim.and_then(|aim| anew(aim, nodes));
        if let Some((positions, aim)) =
            nodes.whole().positions().zip(antenna.aim).filter(|_| kept.aim.is_none())
        {
            kept.point(positions[antenna.node.index()], positions[aim.index()]);
        }
        Some(kept)
    };
    Ok(given.iter().filter_map(kept).collect())
}

/// `antennas` are those that were given as values, if any were.
pub(super) fn links(
    given: &[BuiltLink],
    antennas: &[Antenna],
    nodes: &Nodes,
) -> Result<Vec<BuiltLink>, InputError> {
    check_known(given.iter().flat_map(|link| [link.from, link.to]), nodes, "links")?;
    let gone: Vec<u32> = (0..)
        .zip(antennas)
        .filter(|(_, at)| anew(at.node, nodes).is_none())
        .map(|(place, _)| place)
        .collect();
    let kept = |link: &BuiltLink| {
        let mut kept = BuiltLink::new(anew(link.from, nodes)?, anew(link.to, nodes)?, link.medium);
        if let Medium::Wireless { radios, .. } = &mut kept.medium {
            *radios = radios
                .map(|radio| radio.map(|at| at - gone.partition_point(|&place| place < at) as u32));
        }
        Some(kept)
    };
    Ok(given.iter().filter_map(kept).collect())
}

/// Without those of demand 0, as in a table.
pub(super) fn pairs(
    given: &[(NodeId, NodeId, f64)],
    nodes: &Nodes,
) -> Result<Vec<(NodeId, NodeId, f64)>, InputError> {
    check_known(given.iter().flat_map(|&(from, to, _)| [from, to]), nodes, "flows")?;
    let wanted = given.iter().filter(|&&(.., demand)| demand != 0.0);
    let kept: Vec<_> = wanted
        .filter_map(|&(from, to, demand)| Some((anew(from, nodes)?, anew(to, nodes)?, demand)))
        .collect();
    if kept.is_empty() || kept.iter().any(|&(from, to, demand)| from == to || !is_demand(demand)) {
        let cause = "there must be some, each between two nodes, with a demand from 1e-9 to 1e9";
        return Err(about("flows", cause));
    }
    Ok(kept)
}

pub(super) fn routes(given: &[Route], nodes: &Nodes) -> Result<Vec<Route>, InputError> {
    check_known(given.iter().flat_map(|route| route.path.iter().copied()), nodes, "routes")?;
    if let Some(place) =
        given.iter().position(|route| route.path.len() < 2 || !is_demand(route.demand))
    {
        let cause =
            format!("route {place} needs at least two nodes, and a demand from 1e-9 to 1e9");
        return Err(about("routes", cause));
    }
    let kept = |route: &Route| {
        let path = route.path.iter().map(|&node| anew(node, nodes));
        Some(Route::new(path.collect::<Option<_>>()?, route.demand))
    };
    Ok(given.iter().filter_map(kept).collect())
}

/// `None` if it is left out.
fn anew(node: NodeId, nodes: &Nodes) -> Option<NodeId> {
    if nodes.len() == nodes.whole().len() { Some(node) } else { nodes.find(nodes.whole().id(node)) }
}

fn check_known(
    mut named: impl Iterator<Item = NodeId>,
    nodes: &Nodes,
    field: &str,
) -> Result<(), InputError> {
    let count = nodes.whole().len();
    named.find(|node| node.index() >= count).map_or(Ok(()), |node| {
        Err(about(field, format_args!("node {node} is not one of the {count} nodes")))
    })
}
