use std::collections::HashMap;
use std::collections::hash_map::Entry;

use airtime_radio::{Dbm, Mbps, Milliwatts, NodeId, Radio, Signals};
use rayon::prelude::*;

use crate::{ConflictError, Deadline, LinkId};

/// An ordered pair of nodes that has a rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The transmitter.
    pub from: NodeId,
    /// The receiver.
    pub to: NodeId,
    /// The fastest rate that the signal allows.
    pub rate: Mbps,
    /// The most interference under which the link still decodes at that rate.
    pub tolerance: Milliwatts,
}

impl Link {
    /// The link between two nodes, if they exist, differ, and the signal allows any rate or the graph has one.
    pub fn between(radio: &Radio, signals: &Signals, from: NodeId, to: NodeId) -> Option<Self> {
        if from == to || from.max(to).index() >= signals.node_count() {
            return None;
        }
        match signals.graph() {
            // No power reaches it, so any tolerance will do.
            Some(graph) => {
                Some(Self { from, to, rate: graph.rate(from, to)?, tolerance: radio.plain_noise() })
            }
            None => Self::at_signal(radio, from, to, signals.signal(from, to)),
        }
    }

    /// A wire, which can always run. Its ends need not be nodes that have signals.
    pub fn wire(from: NodeId, to: NodeId, capacity: Mbps) -> Self {
        Self { from, to, rate: capacity, tolerance: Milliwatts(f64::INFINITY) }
    }

    /// Whether it is a [wire](Self::wire).
    #[inline(always)]
    pub fn is_wired(&self) -> bool {
        self.tolerance.0 == f64::INFINITY
    }

    pub(crate) fn at_signal(radio: &Radio, from: NodeId, to: NodeId, signal: Dbm) -> Option<Self> {
        let rate = radio.rate_for(signal)?;
        // With no guard, rounding could leave nothing to divide by.
        let tolerance = Milliwatts(radio.tolerance(signal, rate).0.max(f64::MIN_POSITIVE));
        Some(Self { from, to, rate: rate.speed, tolerance })
    }

    pub(crate) fn ends(&self) -> [NodeId; 2] {
        [self.from, self.to]
    }

    pub(crate) fn touches(&self, other: &Self) -> bool {
        [other.from, other.to].iter().any(|&node| node == self.from || node == self.to)
    }
}

/// Every link that does not end at a gateway, ordered by receiver and then by transmitter.
pub fn candidate_links(radio: &Radio, signals: &Signals, gateways: &[NodeId]) -> Vec<Link> {
    candidate_links_until(radio, signals, gateways, &Deadline::never()).unwrap_or_default()
}

/// [`candidate_links`], or `None` if the deadline comes first. A crowd has one for every pair.
pub fn candidate_links_until(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    deadline: &Deadline,
) -> Option<Vec<Link>> {
    let mut gateways = gateways.to_vec();
    gateways.sort_unstable();
    let routers = (0..signals.node_count() as u32).into_par_iter().map(NodeId);
    let into = |to| (!deadline.has_passed()).then(|| links_into(radio, signals, to));
    let lists: Option<Vec<Vec<Link>>> =
        routers.filter(|node| gateways.binary_search(node).is_err()).map(into).collect();
    let lists = lists?;
    let mut links = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    for list in lists {
        links.extend((!deadline.has_passed()).then_some(list)?);
    }
    Some(links)
}

/// The links that end at `to`, ordered by transmitter.
pub fn links_into(radio: &Radio, signals: &Signals, to: NodeId) -> Vec<Link> {
    let link = |from| Link::between(radio, signals, from, to);
    if let Some(graph) = signals.graph() {
        return graph.neighbors(to).filter_map(link).collect();
    }
    let floor = Milliwatts(radio.link_threshold().to_milliwatts().0 * (1.0 - 1e-9));
    let senders = signals.audible_at(to, floor).into_iter();
    senders.filter_map(|(from, _)| link(from)).collect()
}

/// The links that `paths` use, in order of first use, and each path as a list of them.
///
/// # Errors
/// [`ConflictError::NoSuchLink`] for the first hop that has no rate.
pub fn links_on_paths(
    radio: &Radio,
    signals: &Signals,
    paths: &[Vec<NodeId>],
) -> Result<(Vec<Link>, Vec<Vec<LinkId>>), ConflictError> {
    links_on_paths_by(paths, |from, to| Link::between(radio, signals, from, to))
}

pub(crate) fn links_on_paths_by(
    paths: &[Vec<NodeId>],
    between: impl Fn(NodeId, NodeId) -> Option<Link>,
) -> Result<(Vec<Link>, Vec<Vec<LinkId>>), ConflictError> {
    let mut links = Vec::new();
    let mut ids = HashMap::with_capacity(paths.len());
    let mut flows = Vec::with_capacity(paths.len());
    for (path, nodes) in paths.iter().enumerate() {
        let hops = nodes.array_windows().map(|&[from, to]| match ids.entry((from, to)) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(unknown) => {
                let link = between(from, to);
                links.push(link.ok_or(ConflictError::NoSuchLink { path, from, to })?);
                Ok(*unknown.insert(LinkId(links.len() as u32 - 1)))
            }
        });
        flows.push(hops.collect::<Result<_, ConflictError>>()?);
    }
    Ok((links, flows))
}
