//! A mesh for a search that chooses routes elsewhere: what it may choose from, and paths from its traffic.

use airtime_conflict::{Link, LinkId};
use airtime_deadline::Deadline;
use airtime_network::Flow;
use airtime_radio::{Mbps, NodeId};

use crate::balance::shortlist::shortlist;
use crate::mesh::Mesh;
use crate::program::Routed;
use crate::residual::split_paths;
use crate::tree::Root;

/// The links that routes may take. A gateway that has an uplink is a router here, and its portal is the gateway.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidates {
    /// Ordered by receiver and then by transmitter.
    pub links: Vec<Link>,
    /// Whether no other link is of any use, so that a bound over these holds for all routes.
    pub are_all: bool,
    /// The mesh's flows.
    pub flows: Vec<Flow>,
    /// Ascending.
    pub gateways: Vec<NodeId>,
    /// By node, whether it forwards others' traffic. Nodes past its end do.
    pub forwarders: Vec<bool>,
}

impl Candidates {
    /// The place of the link between two nodes.
    pub fn find(&self, from: NodeId, to: NodeId) -> Option<LinkId> {
        let place = self.links.binary_search_by_key(&(to, from), |link| (link.to, link.from));
        Some(LinkId(place.ok()? as u32))
    }
}

impl Mesh {
    /// All links, if there are at most `most`. Otherwise those of least detour into each node, and those of
    /// `paths`. `None` if the deadline comes first.
    pub fn candidates(
        &self,
        paths: &[Vec<NodeId>],
        most: usize,
        deadline: &Deadline,
    ) -> Option<Candidates> {
        // A sample tells a crowd, whose links would fill the memory.
        let nodes = self.reach.node_count();
        let sample = (0..nodes as u32).step_by(nodes / 64 + 1).map(NodeId);
        let sampled: usize = sample.clone().map(|node| self.reach.links_into(node).len()).sum();
        let are_all = sampled * nodes <= most * sample.count();
        let links = match are_all {
            true => self.links(deadline)?,
            false => {
                let paths: Vec<_> = paths.iter().map(|path| self.with_portals(path)).collect();
                shortlist(self, &self.guides(deadline)?, &paths, deadline)?
            }
        };
        let (flows, gateways) = (self.task.flows.clone(), self.task.gateways.clone());
        Some(Candidates {
            links,
            are_all,
            flows,
            gateways,
            forwarders: self.task.forwarders.0.to_vec(),
        })
    }

    /// The candidates along a path, with its uplinks. `None` if a hop is none.
    pub fn links_along(&self, candidates: &Candidates, path: &[NodeId]) -> Option<Vec<LinkId>> {
        self.with_portals(path)
            .array_windows()
            .map(|&[from, to]| candidates.find(from, to))
            .collect()
    }

    /// Cuts traffic into paths, each with its amount, ordered by flow. An entry of `on_links` has a candidate and
    /// an amount, and names any flow with the source or the gateways that it is for. `rates` is by flow, and one that
    /// is 0 gets no path.
    pub fn paths_of(
        &self,
        candidates: &Candidates,
        on_links: &[(usize, LinkId, Mbps)],
        rates: &[Mbps],
    ) -> Vec<(Vec<NodeId>, Mbps)> {
        let least =
            rates.iter().map(|rate| rate.0).filter(|&rate| rate > 0.0).fold(f64::MAX, f64::min);
        let entry = |&(flow, link, amount): &(usize, LinkId, Mbps)| {
            Some((Root::of(self.task.flows.get(flow)?)?.0, link, amount.0 / least))
        };
        let amounts = rates.iter().map(|rate| rate.0 / least).collect();
        let routed = Routed::new(on_links.iter().filter_map(entry).collect(), amounts);
        let paths = split_paths(&self.task, &candidates.links, &routed, true).into_iter();
        paths.map(|(path, part)| (self.without_portals(path), Mbps(part * least))).collect()
    }

    /// Whether `flow` may take `path`.
    pub fn allows(&self, flow: &Flow, path: &[NodeId]) -> bool {
        let is_end = |end: Option<NodeId>, node: &NodeId| {
            end.map_or(self.gateways().contains(node), |end| end == *node)
        };
        let [first, between @ .., last] = path else { return false };
        let may_pass = |node: &NodeId| {
            self.task.forwarders.contains(*node)
                && (flow.router().is_none()
                    || !self.gateways().contains(node)
                    || self.airspace.portal(*node).is_some())
        };
        let mut nodes = path.to_vec();
        nodes.sort_unstable();
        is_end(flow.from, first)
            && is_end(flow.to, last)
            && between.iter().all(may_pass)
            && nodes.array_windows().all(|[one, next]| one != next)
            && path.array_windows().all(|&[from, to]| self.reach.link(from, to).is_some())
    }
}
