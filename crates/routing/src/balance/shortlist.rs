//! The links that balancing considers.

use airtime_conflict::Link;
use airtime_deadline::Deadline;
use airtime_radio::NodeId;
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::mesh::Mesh;
use crate::reach::Walk;
use crate::tree::{Root, Tree};

/// Only the links of least detour into each node are considered: so many for a tree of the gateways,
/// and for all trees of single sources together, but no fewer than two for each.
const LINKS_PER_NODE: usize = 10;

/// Ordered by receiver and then by transmitter. They include those of `paths`. `None` if the deadline
/// comes first.
pub(crate) fn shortlist(
    mesh: &Mesh,
    guides: &[Tree],
    paths: &[Vec<NodeId>],
    deadline: &Deadline,
) -> Option<Vec<Link>> {
    let reach = &mesh.reach;
    let (inward, outward): (Vec<&Tree>, Vec<&Tree>) =
        guides.iter().partition(|tree| tree.root == Root::ToGateways);
    let at_node = |walk: &mut Walk<'_>, node: NodeId| {
        (!deadline.has_passed()).then_some(())?;
        let mut links = Vec::new();
        if !outward.is_empty() {
            links = best_of(&reach.links_into(node), node, &outward);
        }
        if !inward.is_empty() {
            links.extend(best_of(&walk.links_from(node), node, &inward));
        }
        Some(links)
    };
    let nodes = (0..reach.node_count() as u32).into_par_iter().map(NodeId);
    let mut links = nodes.map_init(|| reach.walk(), at_node).collect::<Option<Vec<_>>>()?.concat();
    let mut hops: Vec<[NodeId; 2]> =
        paths.iter().flat_map(|path| path.array_windows().copied()).collect();
    hops.sort_unstable();
    hops.dedup();
    links.extend(hops.into_iter().filter_map(|[from, to]| reach.link(from, to)));
    links.sort_unstable_by_key(|link| (link.to, link.from));
    links.dedup_by_key(|link| (link.to, link.from));
    Some(links)
}

/// Among `links`, by which the searches of `trees` could come to `node`, those that any of them likes.
fn best_of(links: &[Link], node: NodeId, trees: &[&Tree]) -> Vec<Link> {
    let mut is_liked = vec![false; links.len()];
    for tree in trees {
        let Some(parent) = tree.parent(node) else { continue };
        let count = match tree.root {
            Root::From(_) => (LINKS_PER_NODE / trees.len()).max(2),
            _ => LINKS_PER_NODE,
        };
        let rank = |(place, link): (usize, &Link)| {
            let from = tree.root.turned(*link).from;
            tree.passes(from)
                .then(|| (from != parent, OrderedFloat(tree.detour(link)), from, place))
        };
        let mut rivals: Vec<_> = links.iter().enumerate().filter_map(rank).collect();
        if rivals.len() > count {
            rivals.select_nth_unstable(count);
        }
        for &(.., place) in rivals.iter().take(count) {
            is_liked[place] = true;
        }
    }
    links.iter().zip(is_liked).filter(|(_, is_liked)| *is_liked).map(|(link, _)| *link).collect()
}
