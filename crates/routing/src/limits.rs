//! Limits on the airtime of groups of links.

use airtime_conflict::{Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::NodeId;
use fixedbitset::FixedBitSet;

use crate::task::Task;

/// A weighted sum of airtimes, which no schedule can take past a capacity.
#[derive(Clone, PartialEq)]
pub(crate) enum Limit {
    /// Each link counts once.
    Group(FixedBitSet),
    /// Ascending.
    Weighted(Vec<(LinkId, f64)>),
}

impl Limit {
    /// Adds `factor` times each link's weight to its entry.
    pub(crate) fn add_to(&self, on_links: &mut [f64], factor: f64) {
        match self {
            Self::Group(members) => {
                for link in members.ones() {
                    on_links[link] += factor;
                }
            }
            Self::Weighted(terms) => {
                for (link, weight) in terms {
                    on_links[link.index()] += factor * weight;
                }
            }
        }
    }

    pub(crate) fn weight(&self, link: LinkId) -> Option<f64> {
        match self {
            Self::Group(members) => members.contains(link.index()).then_some(1.0),
            Self::Weighted(terms) => {
                terms.binary_search_by_key(&link, |term| term.0).ok().map(|place| terms[place].1)
            }
        }
    }
}

/// Finds groups of links that have one unit of airtime on each channel.
pub(crate) trait Separator {
    /// Given each used link's airtime: that of the fullest group, and groups that exceed `allowed`.
    fn separate(
        &self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Vec<Limit>);
}

/// Limits, each with its capacity.
pub(crate) type Limits = Vec<(Limit, f64)>;

/// Knows every limit of a task that needs no scheduler: the groups, each node's radios, and each wire.
pub(crate) struct Warden<'a> {
    pub(crate) task: &'a Task,
    pub(crate) candidates: &'a Interference,
    pub(crate) groups: Option<&'a dyn Separator>,
}

impl Warden<'_> {
    /// On one channel the links at a node are all in conflict, so the groups limit them already.
    pub(crate) fn watches_nodes(&self) -> bool {
        self.task.channels > 1.0 || self.groups.is_none()
    }

    /// What can leave or reach the terminals: their radios and their wires.
    pub(crate) fn at_terminals(&self) -> Limits {
        let terminals = self.task.terminals();
        let is_theirs = |link: &Link| {
            link.is_wired()
                && [link.from, link.to].iter().any(|end| terminals.binary_search(end).is_ok())
        };
        let links = (0..).map(LinkId).zip(self.candidates.links());
        let wires = links.filter(|(_, link)| is_theirs(link)).map(|(wire, _)| on_wire(wire));
        self.at_nodes(terminals.iter().copied()).into_iter().chain(wires).collect()
    }

    fn at_nodes(&self, nodes: impl IntoIterator<Item = NodeId>) -> Limits {
        let limit = |node: NodeId| {
            let links = self.candidates.incident(node).iter().map(|&link| (link, 1.0));
            (Limit::Weighted(links.collect()), self.task.radios[node.index()])
        };
        nodes
            .into_iter()
            .filter(|&node| !self.candidates.incident(node).is_empty())
            .map(limit)
            .collect()
    }

    /// The most airtime that any limit has for each unit of its capacity, and limits that exceed `allowed`.
    pub(crate) fn broken(
        &self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Limits) {
        let mut busy = vec![0.0; self.task.node_count()];
        let is_wired = |(link, _): &(LinkId, f64)| self.candidates.links()[link.index()].is_wired();
        let (wires, airtimes): (Vec<_>, Vec<_>) = airtimes.iter().copied().partition(is_wired);
        for (link, airtime) in airtimes.iter().filter(|_| self.watches_nodes()) {
            let Link { from, to, .. } = self.candidates.links()[link.index()];
            for node in [from.index(), to.index()] {
                busy[node] += airtime / self.task.radios[node];
            }
        }
        let overloaded = (0..).map(NodeId).zip(&busy).filter(|(_, busy)| **busy > allowed);
        let mut limits = self.at_nodes(overloaded.map(|(node, _)| node));
        limits.extend(
            wires.iter().filter(|(_, time)| *time > allowed).map(|&(wire, _)| on_wire(wire)),
        );
        let mut worst =
            busy.into_iter().chain(wires.iter().map(|&(_, time)| time)).fold(0.0, f64::max);
        if let Some(groups) = self.groups.filter(|_| !airtimes.is_empty()) {
            let channels = self.task.channels;
            let (fullest, broken) = groups.separate(&airtimes, channels * allowed, deadline);
            worst = worst.max(fullest / channels);
            limits.extend(broken.into_iter().map(|limit| (limit, channels)));
        }
        (worst, limits)
    }
}

fn on_wire(wire: LinkId) -> (Limit, f64) {
    (Limit::Weighted(vec![(wire, 1.0)]), 1.0)
}
