//! A network that is given as a graph: links with rates, and the pairs of them that conflict.
//!
//! Two links conflict if an end of one is fewer than `hops` links from an end of the other, or if the pair is
//! listed. So links that share a node always do. A conflict holds for both directions of both links.

use crate::built::check_rate;
use crate::error::check_range;
use crate::{Mbps, NodeId, RadioError};

/// The most pairs of nodes that may be within the hops of each other, which bounds the memory.
const MOST_NEAR: usize = 100_000_000;

/// Links and their conflicts, which [`Signals`](crate::Signals) can hold in place of any powers.
///
/// ```
/// use airtime_radio::{LinkGraph, Mbps, NodeId};
///
/// let [a, b, c, d] = [0, 1, 2, 3].map(NodeId);
/// let chain = [(a, b), (b, c), (c, d)].map(|(from, to)| (from, to, Mbps(10.0)));
/// assert!(!LinkGraph::new(4, chain, 1)?.are_in_conflict([a, b], [c, d]));
/// assert!(LinkGraph::new(4, chain, 2)?.are_in_conflict([a, b], [c, d]));
/// # Ok::<(), airtime_radio::RadioError>(())
/// ```
///
/// Methods panic on a [`NodeId`] that is not below [`LinkGraph::node_count`].
#[derive(Clone, Debug, PartialEq)]
pub struct LinkGraph {
    /// By transmitter, each ordered by receiver.
    outward: Vec<Vec<Way>>,
    hops: u32,
    /// For each node, those that are fewer than `hops` links away, ascending. It is one of them itself.
    near: Vec<Vec<NodeId>>,
}

/// One direction of a link.
#[derive(Clone, Debug, PartialEq)]
struct Way {
    to: NodeId,
    rate: Mbps,
    /// On the way up from the lower node: the links listed against it, ascending, each with its lower end first.
    rivals: Vec<[NodeId; 2]>,
}

impl LinkGraph {
    /// The graph of `links` among so many nodes. Each is a transmitter, a receiver and a rate, which holds for
    /// the way back too, unless that has one of its own.
    ///
    /// # Errors
    /// If a link names an unknown node, joins one to itself, or has two rates or one out of range; or if `hops`
    /// is 0, or spans too many pairs of nodes.
    pub fn new(
        nodes: usize,
        links: impl IntoIterator<Item = (NodeId, NodeId, Mbps)>,
        hops: u32,
    ) -> Result<Self, RadioError> {
        check_range("the hops of a conflict", hops.into(), 1.0, u32::MAX.into())?;
        let mut rows = vec![Vec::new(); nodes];
        for (from, to, rate) in links {
            if from.max(to).index() >= nodes {
                return Err(RadioError::StrayNode { node: from.max(to), nodes });
            }
            if from == to {
                return Err(RadioError::LinkToSelf { node: from });
            }
            check_rate("a rate in Mbps", rate)?;
            rows[from.index()].push((to, false, rate));
            rows[to.index()].push((from, true, rate));
        }
        let outward = rows.into_iter().zip((0..).map(NodeId)).map(|(row, from)| ways(from, row));
        let outward: Vec<_> = outward.collect::<Result<_, _>>()?;
        let near = within(&outward, hops - 1).ok_or(RadioError::TooManyHops { hops })?;
        Ok(Self { outward, hops, near })
    }

    /// The same graph, in which these pairs of links conflict too.
    ///
    /// # Errors
    /// If one is not a link.
    pub fn with_conflicts(
        mut self,
        pairs: impl IntoIterator<Item = [[NodeId; 2]; 2]>,
    ) -> Result<Self, RadioError> {
        for [one, other] in pairs.into_iter().map(|pair| pair.map(NodeId::ascending)) {
            for ([from, to], rival) in [(one, other), (other, one)] {
                let place = self.place(from, to).ok_or(RadioError::UnknownLink { from, to })?;
                self.outward[from.index()][place].rivals.extend((one != other).then_some(rival));
            }
        }
        for way in self.outward.iter_mut().flatten() {
            way.rivals.sort_unstable();
            way.rivals.dedup();
        }
        Ok(self)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.outward.len()
    }

    /// Links conflict if fewer than so many others lie between them.
    pub fn hops(&self) -> u32 {
        self.hops
    }

    /// The rate from one node to another, if they have a link.
    pub fn rate(&self, from: NodeId, to: NodeId) -> Option<Mbps> {
        self.way(from, to).map(|way| way.rate)
    }

    /// The nodes that have a link with `node`, ascending.
    pub fn neighbors(&self, node: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        self.outward[node.index()].iter().map(|way| way.to)
    }

    /// Each link once, with its lower end first, ascending.
    pub fn links(&self) -> impl Iterator<Item = [NodeId; 2]> {
        let nodes = (0..self.node_count() as u32).map(NodeId);
        let ways = nodes.flat_map(|from| self.neighbors(from).map(move |to| [from, to]));
        ways.filter(|[from, to]| from < to)
    }

    /// The nodes whose links all conflict with all those of `node`, ascending. It is one of them.
    pub fn near(&self, node: NodeId) -> &[NodeId] {
        &self.near[node.index()]
    }

    /// The links that are listed as in conflict with `link`, in the form and order of [`LinkGraph::links`].
    pub fn listed_against(&self, link: [NodeId; 2]) -> &[[NodeId; 2]] {
        let [from, to] = NodeId::ascending(link);
        self.way(from, to).map_or(&[], |way| &way.rivals)
    }

    /// Whether two links can never run together.
    pub fn are_in_conflict(&self, one: [NodeId; 2], other: [NodeId; 2]) -> bool {
        let is_near = |end| other.iter().any(|far| self.near(end).binary_search(far).is_ok());
        one.into_iter().any(is_near)
            || self.listed_against(one).binary_search(&NodeId::ascending(other)).is_ok()
    }

    /// As if there were only `nodes`, which are ascending. Hops no longer lead through the others.
    pub(crate) fn among(&self, nodes: &[NodeId]) -> Self {
        let anew = |node: NodeId| Some(NodeId(nodes.binary_search(&node).ok()? as u32));
        let kept = |way: &Way| {
            let rivals = way.rivals.iter().filter_map(|&[from, to]| Some([anew(from)?, anew(to)?]));
            Some(Way { to: anew(way.to)?, rate: way.rate, rivals: rivals.collect() })
        };
        let row = |node: &NodeId| self.outward[node.index()].iter().filter_map(kept).collect();
        let outward: Vec<_> = nodes.iter().map(row).collect();
        let near =
            within(&outward, self.hops - 1).expect("a part has no more pairs than the whole");
        Self { outward, hops: self.hops, near }
    }

    fn way(&self, from: NodeId, to: NodeId) -> Option<&Way> {
        self.place(from, to).map(|place| &self.outward[from.index()][place])
    }

    fn place(&self, from: NodeId, to: NodeId) -> Option<usize> {
        self.outward.get(from.index())?.binary_search_by_key(&to, |way| way.to).ok()
    }
}

/// `row` has each receiver, whether the rate was given for the opposite direction, and that rate.
fn ways(from: NodeId, mut row: Vec<(NodeId, bool, Mbps)>) -> Result<Vec<Way>, RadioError> {
    row.sort_by_key(|&(to, is_mirrored, _)| (to, is_mirrored));
    row.dedup();
    if let Some(&[(to, ..), _]) = row.array_windows().find(|[a, b]| a.0 == b.0 && !b.1) {
        return Err(RadioError::TwoRates { from, to });
    }
    row.dedup_by_key(|&mut (to, ..)| to);
    Ok(row.into_iter().map(|(to, _, rate)| Way { to, rate, rivals: Vec::new() }).collect())
}

/// For each node, those at most `steps` links away, ascending. `None` if they are too many in all.
fn within(outward: &[Vec<Way>], steps: u32) -> Option<Vec<Vec<NodeId>>> {
    let mut last_seen_from = vec![None; outward.len()];
    let mut room = MOST_NEAR;
    let around = |start: NodeId| {
        last_seen_from[start.index()] = Some(start);
        let (mut found, mut done) = (vec![start], 0);
        for _ in 0..steps {
            let frontier = done..found.len();
            if frontier.is_empty() {
                break;
            }
            done = frontier.end;
            for place in frontier {
                let next = outward[found[place].index()].iter().map(|way| way.to);
                found.extend(
                    next.filter(|to| last_seen_from[to.index()].replace(start) != Some(start)),
                );
            }
        }
        room = room.checked_sub(found.len())?;
        found.sort_unstable();
        found.shrink_to_fit();
        Some(found)
    };
    (0..outward.len() as u32).map(NodeId).map(around).collect()
}
