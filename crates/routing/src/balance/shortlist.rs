//! The links that balancing considers.

use airtime_conflict::{Link, links_into};
use airtime_radio::{NodeId, Spread};
use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::trees::{Root, Tree};
use crate::{Deadline, Mesh};

/// Only the links of least detour into each node are considered: so many for a tree of the gateways,
/// and for all trees of single sources together, but no fewer than two for each.
const LINKS_PER_NODE: usize = 10;

/// Ordered by receiver and then by transmitter. They include those of `paths`. `None` if the deadline
/// comes first.
pub(super) fn shortlist(
    mesh: &Mesh,
    guides: &[Tree],
    paths: &[Vec<NodeId>],
    deadline: &Deadline,
) -> Option<Vec<Link>> {
    let mut links = Vec::new();
    for tree in guides {
        let count = match tree.root {
            Root::From(_) => (LINKS_PER_NODE / guides.len()).max(2),
            _ => LINKS_PER_NODE,
        };
        let beside = |spread: &mut Spread<'_>, shortest: &Link| {
            (!deadline.has_passed()).then_some(())?;
            let mut rivals = towards(mesh, tree.root, shortest.to, spread);
            rivals.retain(|link| tree.forest.reaches(link.from));
            if rivals.len() > count {
                rivals.select_nth_unstable_by_key(count, |link| {
                    (link.from != shortest.from, OrderedFloat(tree.forest.detour(link)), link.from)
                });
            }
            Some(rivals.iter().take(count).map(|&link| tree.root.turned(link)).collect::<Vec<_>>())
        };
        let spread = || Spread::new(&mesh.signals, mesh.radio.link_threshold());
        links.extend(
            tree.links.par_iter().map_init(spread, beside).collect::<Option<Vec<_>>>()?.concat(),
        );
    }
    let mut hops: Vec<[NodeId; 2]> =
        paths.iter().flat_map(|path| path.array_windows().copied()).collect();
    hops.sort_unstable();
    hops.dedup();
    links.extend(
        hops.into_iter()
            .filter_map(|[from, to]| Link::between(&mesh.radio, &mesh.signals, from, to)),
    );
    links.sort_unstable_by_key(|link| (link.to, link.from));
    links.dedup_by_key(|link| (link.to, link.from));
    Some(links)
}

/// The links by which a search from `root` could come to `node`.
fn towards(mesh: &Mesh, root: Root, node: NodeId, spread: &mut Spread<'_>) -> Vec<Link> {
    if root != Root::ToGateways {
        return links_into(&mesh.radio, &mesh.signals, node);
    }
    let mut links = Vec::new();
    spread.step(node, |other| {
        links.extend(
            Link::between(&mesh.radio, &mesh.signals, node, other).map(|link| root.turned(link)),
        );
        true
    });
    links
}
