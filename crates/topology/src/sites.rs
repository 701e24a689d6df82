use std::collections::HashSet;

use airtime_radio::{Dbm, NodeId, Signals};

use crate::TopologyError;
use crate::error::check_count;
use crate::islands::Islands;

/// How many gateways are to be chosen, where they may go, and which there are already.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sites {
    count: usize,
    fixed: Vec<NodeId>,
    is_open: Vec<bool>,
}

impl Sites {
    /// `count` more gateways among so many nodes. Any node that is not `fixed` is open, or else only those
    /// of `candidates`.
    ///
    /// # Errors
    /// If a site is not a node, or `count` is zero or more than the open sites.
    pub fn new(
        nodes: usize,
        count: usize,
        fixed: &[NodeId],
        candidates: Option<&[NodeId]>,
    ) -> Result<Self, TopologyError> {
        let mut named = fixed.iter().chain(candidates.unwrap_or_default());
        if let Some(&site) = named.find(|site| site.index() >= nodes) {
            return Err(TopologyError::UnknownSite { site, nodes });
        }
        let mut is_open = vec![candidates.is_none(); nodes];
        for site in candidates.unwrap_or_default() {
            is_open[site.index()] = true;
        }
        for site in fixed {
            is_open[site.index()] = false;
        }
        let open = is_open.iter().filter(|is_open| **is_open).count();
        if open < count && open < nodes {
            return Err(TopologyError::TooFewSites { wanted: count, open });
        }
        check_count("gateways", count, 1, open)?;
        let mut fixed = fixed.to_vec();
        fixed.sort_unstable();
        fixed.dedup();
        Ok(Self { count, fixed, is_open })
    }

    /// Closes the sites that no chain of links above `threshold` joins to one of `needy`, if enough stay open.
    #[must_use]
    pub fn serving(mut self, needy: &[NodeId], signals: &Signals, threshold: Dbm) -> Self {
        let islands = Islands::of_signals(signals, threshold);
        let wanted: HashSet<usize> = needy.iter().map(|&node| islands.of(node)).collect();
        let (useful, useless): (Vec<_>, Vec<_>) =
            self.open().partition(|&site| wanted.contains(&islands.of(site)));
        if useful.len() >= self.count {
            for site in &useless {
                self.is_open[site.index()] = false;
            }
        }
        self
    }

    /// How many are to be chosen.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The gateways that stay, ascending.
    pub fn fixed(&self) -> &[NodeId] {
        &self.fixed
    }

    /// Whether a gateway may be put on `node`.
    pub fn is_open(&self, node: NodeId) -> bool {
        self.is_open.get(node.index()) == Some(&true)
    }

    /// The nodes where a gateway may be put, ascending.
    pub fn open(&self) -> impl Iterator<Item = NodeId> {
        (0..self.is_open.len() as u32).map(NodeId).filter(|&node| self.is_open(node))
    }

    /// The fixed gateways and the `chosen` ones, ascending.
    pub fn with<'a>(&'a self, chosen: impl IntoIterator<Item = &'a NodeId>) -> Vec<NodeId> {
        let mut gateways: Vec<NodeId> = self.fixed.iter().chain(chosen).copied().collect();
        gateways.sort_unstable();
        gateways
    }
}
