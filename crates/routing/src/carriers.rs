//! The columns of the flow program that carry traffic, and the rows that conserve it.
//!
//! All flows from the gateways are one commodity, and so are all flows to them. Such a commodity has a row
//! for each node, and its carriers are single links. That many rows for each single source would be too
//! many, so a flow between two nodes has one row, and its carriers are whole paths.

use std::collections::HashSet;

use airtime_conflict::{Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::NodeId;
use fixedbitset::FixedBitSet;

use crate::error::RoutingError;
use crate::graph::links_along;
use crate::task::{Groups, Task, groups_of};
use crate::tree::{Root, Tree};

/// A column whose reduced cost is below this is worth adding.
pub(crate) const PROFITABLE: f64 = -1e-8;

/// Takes traffic of one root from one row to another.
pub(crate) struct Carrier {
    pub(crate) root: Root,
    pub(crate) links: Vec<LinkId>,
    /// `None` at the root, which has as much as is wanted.
    pub(crate) from_row: Option<usize>,
    pub(crate) to_row: usize,
}

/// Hands out each carrier at most once.
pub(crate) struct Carriers<'a> {
    task: &'a Task,
    candidates: &'a Interference,
    commodities: Vec<Commodity<'a>>,
    pairs: Groups,
    known_paths: HashSet<(usize, Vec<LinkId>)>,
    /// By flow, the row at which it is delivered.
    pub(crate) delivery_rows: Vec<usize>,
    pub(crate) row_count: usize,
}

struct Commodity<'a> {
    tree: &'a Tree,
    /// By node. Gateways have none, and nor have nodes that are out of reach.
    rows: Vec<Option<usize>>,
    known_links: FixedBitSet,
}

impl<'a> Carriers<'a> {
    pub(crate) fn new(task: &'a Task, candidates: &'a Interference) -> Result<Self, RoutingError> {
        let mut free_rows = 0..;
        let mut commodities = Vec::new();
        for tree in &task.trees {
            let mut rows = vec![None; task.node_count()];
            for (_, node) in tree.branches() {
                rows[node.index()] = free_rows.next();
            }
            let known_links = FixedBitSet::with_capacity(candidates.links().len());
            commodities.push(Commodity { tree, rows, known_links });
        }
        let delivery_row = |flow| {
            let (root, leaf) = Root::of(flow)?;
            match commodities.iter().find(|commodity| commodity.tree.root == root) {
                Some(commodity) => commodity.rows[leaf.index()],
                None => free_rows.next(),
            }
        };
        let delivery_rows: Option<_> = task.flows.iter().map(delivery_row).collect();
        let mut pairs = groups_of(&task.flows);
        pairs.retain(|root, _| root.is_source());
        Ok(Self {
            task,
            candidates,
            commodities,
            pairs,
            known_paths: HashSet::new(),
            delivery_rows: delivery_rows.ok_or(RoutingError::NothingReachable)?,
            row_count: free_rows.start,
        })
    }

    /// Those of the shortest paths.
    pub(crate) fn first(&mut self) -> Vec<Carrier> {
        let candidates = self.candidates;
        let mut carriers = Vec::new();
        for commodity in &mut self.commodities {
            let tree = commodity.tree;
            let links = tree.branches().filter_map(|(parent, child)| match tree.root {
                Root::ToGateways => candidates.link_between(child, parent),
                _ => candidates.link_between(parent, child),
            });
            carriers.extend(links.filter_map(|link| commodity.carrier(candidates.links(), link)));
        }
        let shortest = self.task.shortest.iter().enumerate();
        carriers.extend(shortest.filter_map(|(flow, path)| self.along(flow, path.as_ref()?)));
        carriers
    }

    /// The most profitable link into each node for each commodity, and each pair's cheapest path if it is
    /// profitable. Some are missing if the deadline comes first.
    pub(crate) fn profitable(
        &mut self,
        duals: &[f64],
        cost: impl Fn(LinkId) -> f64,
        deadline: &Deadline,
    ) -> Vec<Carrier> {
        let links = self.candidates.links();
        let mut carriers = Vec::new();
        for commodity in &mut self.commodities {
            let profitable = commodity.profitable_links(links, duals, &cost);
            carriers.extend(profitable.into_iter().filter_map(|id| commodity.carrier(links, id)));
        }
        let cheapest = self.task.cheapest(&self.pairs, links, cost, deadline).unwrap_or_default();
        for (flow, found) in cheapest.into_iter().enumerate() {
            if let Some((cost, path)) = found
                && cost - duals[self.delivery_rows[flow]] < PROFITABLE
            {
                carriers.extend(self.along(flow, &path));
            }
        }
        carriers
    }

    /// `None` unless `flow` is between two nodes, and the path is new to it.
    fn along(&mut self, flow: usize, path: &[NodeId]) -> Option<Carrier> {
        let (root, _) = Root::of(&self.task.flows[flow]).filter(|(root, _)| root.is_source())?;
        let links = links_along(self.candidates, path)?;
        let is_new = self.known_paths.insert((flow, links.clone()));
        is_new.then(|| Carrier { root, links, from_row: None, to_row: self.delivery_rows[flow] })
    }
}

impl Commodity<'_> {
    fn carrier(&mut self, links: &[Link], link: LinkId) -> Option<Carrier> {
        let root = self.tree.root;
        let Link { from, to, .. } = root.turned(links[link.index()]);
        self.known_links.insert(link.index());
        let to_row = self.rows[to.index()]?;
        Some(Carrier { root, links: vec![link], from_row: self.rows[from.index()], to_row })
    }

    fn profitable_links(
        &self,
        links: &[Link],
        duals: &[f64],
        cost: impl Fn(LinkId) -> f64,
    ) -> Vec<LinkId> {
        let potential = |node: NodeId| self.rows[node.index()].map_or(0.0, |row| duals[row]);
        let mut best_into = vec![(PROFITABLE, None); self.rows.len()];
        for id in self.known_links.zeroes().map(|link| LinkId(link as u32)) {
            let Link { from, to, .. } = self.tree.root.turned(links[id.index()]);
            let reduced_cost = cost(id) + potential(from) - potential(to);
            if reduced_cost < best_into[to.index()].0 && self.tree.passes(from) {
                best_into[to.index()] = (reduced_cost, Some(id));
            }
        }
        best_into.into_iter().filter_map(|(_, link)| link).collect()
    }
}
