//! Paths for any flows. Those with the same source, or that all end at a gateway, share one search.

use std::collections::BTreeMap;

use airtime_conflict::{Link, LinkId};
use airtime_network::Flow;
use airtime_radio::NodeId;
use rayon::prelude::*;

use crate::Mesh;
use crate::shortest::{Forest, shortest_links_by};

/// Detours are judged by so many trees at most.
const MOST_GUIDES: usize = 64;

/// Where a search starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Root {
    FromGateways,
    /// The search runs against the traffic, on links that are turned round.
    ToGateways,
    From(NodeId),
}

impl Root {
    /// With the flow's other end.
    pub(crate) fn of(flow: &Flow) -> Option<(Self, NodeId)> {
        match (flow.from, flow.to) {
            (None, to) => Some((Self::FromGateways, to?)),
            (Some(from), None) => Some((Self::ToGateways, from)),
            (Some(from), Some(to)) => Some((Self::From(from), to)),
        }
    }

    pub(crate) fn nodes(self, gateways: &[NodeId]) -> Vec<NodeId> {
        if let Self::From(source) = self { vec![source] } else { gateways.to_vec() }
    }

    /// A link as the search takes it, or back again.
    pub(crate) fn turned(self, mut link: Link) -> Link {
        if self == Self::ToGateways {
            std::mem::swap(&mut link.from, &mut link.to);
        }
        link
    }

    /// From a list that runs from the leaf to the root.
    pub(crate) fn in_order<T>(self, mut path: Vec<T>) -> Vec<T> {
        if self != Self::ToGateways {
            path.reverse();
        }
        path
    }
}

/// The shortest paths from one root.
pub(crate) struct Tree {
    pub(crate) root: Root,
    pub(crate) forest: Forest,
    /// The link into each leaf, as the search takes it.
    pub(crate) links: Vec<Link>,
}

impl Tree {
    fn new(mesh: &Mesh, root: Root) -> Self {
        let roots = root.nodes(&mesh.gateways);
        let links = shortest_links_by(&mesh.radio, &mesh.signals, &roots, root == Root::ToGateways);
        Self { root, forest: Forest::shortest(mesh.signals.node_count(), &links, &roots), links }
    }

    pub(crate) fn path(&self, leaf: NodeId) -> Option<Vec<NodeId>> {
        let above =
            self.forest.links_above(leaf, &self.links).map(|link| self.links[link.index()].from);
        let path: Vec<NodeId> = [leaf].into_iter().chain(above).collect();
        (path.len() > 1).then(|| self.root.in_order(path))
    }

    pub(crate) fn detour(&self, link: &Link) -> f64 {
        self.forest.detour(&self.root.turned(*link))
    }
}

impl Mesh {
    /// Each flow's path of least airtime, the sum of 1/rate, if it has any path.
    pub fn shortest_paths(&self) -> Vec<Option<Vec<NodeId>>> {
        self.by_root(|root, leaves| {
            let tree = Tree::new(self, root);
            leaves.iter().map(|&leaf| tree.path(leaf)).collect()
        })
    }

    /// The trees that tell which links routes are likely to take.
    pub(crate) fn guides(&self) -> Vec<Tree> {
        let roots: Vec<Root> = self.groups().into_keys().take(MOST_GUIDES).collect();
        roots.into_par_iter().map(|root| Tree::new(self, root)).collect()
    }

    /// Each flow's cheapest path over `links`, with its cost. Costs must be zero or more.
    pub(crate) fn cheapest(
        &self,
        links: &[Link],
        costs: &[f64],
    ) -> Vec<Option<(f64, Vec<LinkId>)>> {
        self.by_root(|root, leaves| {
            let turned: Vec<Link> = links.iter().map(|&link| root.turned(link)).collect();
            let roots = root.nodes(&self.gateways);
            let forest = Forest::cheapest(self.signals.node_count(), &turned, &roots, |link| {
                costs[link.index()]
            });
            let path = |&leaf: &NodeId| {
                let path: Vec<LinkId> = forest.links_above(leaf, &turned).collect();
                (!path.is_empty()).then(|| (forest.cost(leaf), root.in_order(path)))
            };
            leaves.iter().map(path).collect()
        })
    }

    /// The flows of each root, by their places and their other ends.
    pub(crate) fn groups(&self) -> BTreeMap<Root, (Vec<usize>, Vec<NodeId>)> {
        let mut groups = BTreeMap::<Root, (Vec<usize>, Vec<NodeId>)>::new();
        for (place, (root, leaf)) in
            self.flows.iter().enumerate().filter_map(|(at, flow)| Some((at, Root::of(flow)?)))
        {
            let group = groups.entry(root).or_default();
            group.0.push(place);
            group.1.push(leaf);
        }
        groups
    }

    fn by_root<T: Clone + Send>(
        &self,
        search: impl Fn(Root, &[NodeId]) -> Vec<Option<T>> + Sync,
    ) -> Vec<Option<T>> {
        let searches = self
            .groups()
            .into_par_iter()
            .map(|(root, (places, leaves))| (places, search(root, &leaves)));
        let mut found = vec![None; self.flows.len()];
        for (places, paths) in searches.collect::<Vec<_>>() {
            places.into_iter().zip(paths).for_each(|(place, path)| found[place] = path);
        }
        found
    }
}

/// The least over the trees.
pub(crate) fn least_detour(guides: &[Tree], link: &Link) -> f64 {
    guides.iter().map(|tree| tree.detour(link)).fold(f64::INFINITY, f64::min)
}

pub(crate) fn nodes_along(links: &[Link], path: &[LinkId]) -> Vec<NodeId> {
    let first = path.first().map(|link| links[link.index()].from);
    first.into_iter().chain(path.iter().map(|link| links[link.index()].to)).collect()
}

/// Among links that are ordered by receiver and then by transmitter.
pub(crate) fn link_between(links: &[Link], from: NodeId, to: NodeId) -> Option<LinkId> {
    links
        .binary_search_by_key(&(to, from), |link| (link.to, link.from))
        .ok()
        .map(|at| LinkId(at as u32))
}

pub(crate) fn links_along(links: &[Link], path: &[NodeId]) -> Option<Vec<LinkId>> {
    path.array_windows().map(|&[from, to]| link_between(links, from, to)).collect()
}
