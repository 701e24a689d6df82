//! The detours of some routes. Paths have their portals here.

use airtime_deadline::Deadline;
use airtime_radio::NodeId;

use crate::mesh::Mesh;
use crate::reach::Walk;
use crate::task::groups_of;
use crate::tree::Root;

/// A detour takes one of the fastest so many links of a node.
const MOST_LINKS: usize = 24;

/// Each way from a root to a node of its flows, that follows a flow but for its last hop or two. Some are missing if
/// the deadline comes first.
pub(super) fn ways(
    mesh: &Mesh,
    paths: &[Vec<NodeId>],
    deadline: &Deadline,
) -> Vec<(Root, Vec<NodeId>)> {
    let (task, mut walk) = (&mesh.task, mesh.reach.walk());
    let mut ways = Vec::new();
    for (root, group) in groups_of(&task.flows).into_iter().take_while(|_| !deadline.has_passed()) {
        let mut known: Vec<Option<Vec<NodeId>>> = vec![None; task.node_count()];
        root.nodes(&task.gateways).iter().for_each(|&node| known[node.index()] = Some(vec![node]));
        for &flow in &group.flows {
            let path = from_root(root, paths[flow].clone());
            for end in 1..path.len() {
                known[path[end].index()].get_or_insert_with(|| path[..=end].to_vec());
            }
        }
        let is_known = |way: &Vec<NodeId>| known[way[way.len() - 1].index()].is_some();
        for way in known.iter().flatten().take_while(|_| !deadline.has_passed()) {
            for way in onward(mesh, &mut walk, root, way) {
                let longer =
                    if is_known(&way) { vec![way] } else { onward(mesh, &mut walk, root, &way) };
                ways.extend(longer.into_iter().filter(is_known).map(|way| (root, way)));
            }
        }
    }
    ways
}

/// The flows of `root` that change if they come to the end of `way` along it, with their new paths. `None` if none
/// does, or a path would cross itself.
pub(super) fn detoured(
    mesh: &Mesh,
    paths: &[Vec<NodeId>],
    root: Root,
    way: &[NodeId],
) -> Option<Vec<(usize, Vec<NodeId>)>> {
    let (node, before) = way.split_last()?;
    let is_own = |flow: usize| Root::of(&mesh.task.flows[flow]).is_some_and(|(own, _)| own == root);
    let mut changes = Vec::new();
    for (flow, path) in
        paths.iter().enumerate().filter(|&(flow, path)| is_own(flow) && path.contains(node))
    {
        let old = from_root(root, path.clone());
        let rest = &old[old.iter().position(|at| at == node)?..];
        (!rest.iter().any(|at| before.contains(at))).then_some(())?;
        let new = from_root(root, [before, rest].concat());
        changes.extend((new != *path).then_some((flow, new)));
    }
    (!changes.is_empty()).then_some(changes)
}

/// `way` with each hop that may follow it.
fn onward(mesh: &Mesh, walk: &mut Walk<'_>, root: Root, way: &[NodeId]) -> Vec<Vec<NodeId>> {
    let last = way[way.len() - 1];
    let mut links = match root {
        _ if way.len() > 1 && !mesh.task.forwarders.contains(last) => Vec::new(),
        Root::ToGateways => mesh.reach.links_into(last),
        _ => walk.links_from(last),
    };
    links.sort_by(|a, b| b.rate.0.total_cmp(&a.rate.0).then((a.from, a.to).cmp(&(b.from, b.to))));
    let nodes = links.into_iter().take(MOST_LINKS).map(|link| root.turned(link).to);
    let nodes =
        nodes.filter(|node| !way.contains(node) && !root.nodes(&mesh.task.gateways).contains(node));
    nodes.map(|node| [way, &[node]].concat()).collect()
}

/// A path in the direction of its traffic, as it runs from its root, or back again.
fn from_root(root: Root, mut path: Vec<NodeId>) -> Vec<NodeId> {
    if root == Root::ToGateways {
        path.reverse();
    }
    path
}
