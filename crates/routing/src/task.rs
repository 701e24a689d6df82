//! What is to be routed, and how much can be sent at once. It knows no signals. A gateway that has an uplink is a
//! router here, and its portal is the gateway.

use std::collections::BTreeMap;

use airtime_conflict::{Link, LinkId};
use airtime_deadline::Deadline;
use airtime_network::{Flow, Traffic};
use airtime_radio::NodeId;
use rayon::prelude::*;

use crate::error::RoutingError;
use crate::graph::Graph;
use crate::tree::{Forwarders, Root, Tree};

#[derive(Clone, Debug)]
pub(crate) struct Task {
    /// Ascending.
    pub(crate) gateways: Vec<NodeId>,
    pub(crate) forwarders: Forwarders,
    pub(crate) flows: Vec<Flow>,
    /// By flow.
    pub(crate) shortest: Vec<Option<Vec<NodeId>>>,
    /// The shortest paths from the gateways and to them, as far as there are such flows.
    pub(crate) trees: Vec<Tree>,
    pub(crate) channels: f64,
    /// By node.
    pub(crate) radios: Vec<f64>,
    /// Whether links in conflict can never share a channel, so that a clique limits any schedule.
    pub(crate) cliques_hold: bool,
}

/// The flows that have one root, and so share a search.
#[derive(Default)]
pub(crate) struct Group {
    /// Their places among all flows.
    pub(crate) flows: Vec<usize>,
    /// Their other ends.
    pub(crate) leaves: Vec<NodeId>,
}

pub(crate) type Groups = BTreeMap<Root, Group>;

/// A path's cost, and its nodes.
pub(crate) type PricedPath = (f64, Vec<NodeId>);

impl Task {
    /// One radio, one channel, and one flow down to each router, whose shortest paths are `tree`.
    pub(crate) fn plain(gateways: &[NodeId], tree: Tree) -> Self {
        let gateways = ascending(gateways.to_vec());
        let flows = Traffic::default().flows(tree.node_count(), &gateways);
        Self {
            gateways,
            forwarders: Forwarders::default(),
            shortest: flows.iter().map(|flow| tree.path(flow.to?)).collect(),
            flows,
            channels: 1.0,
            radios: vec![1.0; tree.node_count()],
            trees: vec![tree],
            cliques_hold: true,
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.radios.len()
    }

    pub(crate) fn mean_demand(&self) -> f64 {
        self.flows.iter().map(|flow| flow.demand).sum::<f64>() / self.flows.len() as f64
    }

    /// Drops and returns each flow that has no path, and with it the other flow of its router.
    pub(crate) fn drop_unreachable(&mut self) -> Vec<Flow> {
        let mut is_cut_off = vec![false; self.node_count()];
        for (flow, path) in self.flows.iter().zip(&self.shortest) {
            if let Some(router) = flow.router().filter(|_| path.is_none()) {
                is_cut_off[router.index()] = true;
            }
        }
        let routed = self.flows.drain(..).zip(self.shortest.drain(..));
        let (kept, dropped): (Vec<_>, Vec<_>) = routed.partition(|(flow, path)| {
            path.is_some() && flow.router().is_none_or(|router| !is_cut_off[router.index()])
        });
        (self.flows, self.shortest) = kept.into_iter().unzip();
        dropped.into_iter().map(|(flow, _)| flow).collect()
    }

    pub(crate) fn all_shortest(&self) -> Result<Vec<Vec<NodeId>>, RoutingError> {
        let paths: Option<Vec<_>> = self.shortest.iter().cloned().collect();
        paths.filter(|paths| !paths.is_empty()).ok_or(RoutingError::NothingReachable)
    }

    /// Nodes that every path starts or ends at, ascending.
    pub(crate) fn terminals(&self) -> Vec<NodeId> {
        let groups = groups_of(&self.flows);
        ascending(groups.keys().flat_map(|root| root.nodes(&self.gateways)).copied().collect())
    }

    /// The cheapest path over `links`, for each flow that is in `groups` and has one. `None` if the
    /// deadline comes first.
    pub(crate) fn cheapest(
        &self,
        groups: &Groups,
        links: &[Link],
        cost: impl Fn(LinkId) -> f64,
        deadline: &Deadline,
    ) -> Option<Vec<Option<PricedPath>>> {
        let graphs = [Root::FromGateways, Root::ToGateways].map(|like| {
            let is_needed = groups.keys().any(|root| is_inward(*root) == is_inward(like));
            Graph::new(self.node_count(), if is_needed { links } else { &[] }, like, &cost)
                .through(&self.forwarders)
        });
        by_group(groups, self.flows.len(), deadline, |root, leaves| {
            let graph = &graphs[usize::from(is_inward(root))];
            let tree = graph.tree(root, &self.gateways, leaves, |_| 0.0);
            leaves.iter().map(|&leaf| Some((tree.cost(leaf), tree.path(leaf)?))).collect()
        })
    }
}

fn is_inward(root: Root) -> bool {
    root == Root::ToGateways
}

pub(crate) fn ascending(mut nodes: Vec<NodeId>) -> Vec<NodeId> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

pub(crate) fn groups_of(flows: &[Flow]) -> Groups {
    let mut groups = Groups::new();
    for (place, flow) in flows.iter().enumerate() {
        if let Some((root, leaf)) = Root::of(flow) {
            let group = groups.entry(root).or_default();
            group.flows.push(place);
            group.leaves.push(leaf);
        }
    }
    groups
}

/// What `search` finds for the leaves of each group, by flow. Searches from single nodes can be many, so
/// they heed the deadline, and the result is `None` if it comes first.
pub(crate) fn by_group<T: Clone + Send>(
    groups: &Groups,
    flows: usize,
    deadline: &Deadline,
    search: impl Fn(Root, &[NodeId]) -> Vec<Option<T>> + Sync,
) -> Option<Vec<Option<T>>> {
    let searches = groups.par_iter().map(|(&root, group)| {
        let is_late = root.is_source() && deadline.has_passed();
        (!is_late).then(|| (group, search(root, &group.leaves)))
    });
    let mut by_flow = vec![None; flows];
    for (group, found) in searches.collect::<Option<Vec<_>>>()? {
        for (&flow, found) in group.flows.iter().zip(found) {
            by_flow[flow] = found;
        }
    }
    Some(by_flow)
}
