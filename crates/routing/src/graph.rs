//! Paths over a list of links.

use airtime_conflict::{Interference, Link, LinkId};
use airtime_radio::NodeId;

use crate::tree::{Forwarders, Root, Search, Tree};

/// Links with costs of zero or more, as a search takes them.
pub(crate) struct Graph {
    outgoing: Vec<Vec<(NodeId, f64)>>,
    forwarders: Forwarders,
}

impl Graph {
    /// It serves any root that searches in the same direction as `like`.
    pub(crate) fn new(
        nodes: usize,
        links: &[Link],
        like: Root,
        cost: impl Fn(LinkId) -> f64,
    ) -> Self {
        let mut outgoing = vec![Vec::new(); nodes];
        for (id, &link) in (0..).map(LinkId).zip(links) {
            let Link { from, to, .. } = like.turned(link);
            outgoing[from.index()].push((to, cost(id)));
        }
        Self { outgoing, forwarders: Forwarders::default() }
    }

    /// Its paths then pass only through these.
    pub(crate) fn through(self, forwarders: &Forwarders) -> Self {
        Self { forwarders: forwarders.clone(), ..self }
    }

    /// [`Search`] explains `targets` and `ahead`.
    pub(crate) fn tree(
        &self,
        root: Root,
        gateways: &[NodeId],
        targets: &[NodeId],
        ahead: impl Fn(NodeId) -> f64,
    ) -> Tree {
        let mut search =
            Search::new(self.outgoing.len(), &self.forwarders, root, gateways, targets);
        while let Some((node, (so_far, hops))) = search.settle_next() {
            for &(to, cost) in &self.outgoing[node.index()] {
                search.offer(node, to, (so_far + cost, hops + 1), || ahead(to));
            }
        }
        search.tree
    }
}

pub(crate) fn nodes_along(links: &[Link], path: &[LinkId]) -> Vec<NodeId> {
    let first = path.first().map(|link| links[link.index()].from);
    first.into_iter().chain(path.iter().map(|link| links[link.index()].to)).collect()
}

pub(crate) fn links_along(among: &Interference, path: &[NodeId]) -> Option<Vec<LinkId>> {
    path.array_windows().map(|&[from, to]| among.link_between(from, to)).collect()
}
