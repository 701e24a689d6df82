//! Traffic that may split over any paths, and a bound on what any routes can carry.
//!
//! A *limit* is a weighting of the links under which no feasible slot weighs more than some capacity. A
//! node's radios are always one, and so is a wire. Cliques are limits while each link has one way to send on a channel. All
//! others are a scheduler's prices. Tolls on the limits give prices on all candidate links, and with each
//! flow on its cheapest path those prove a bound for every routing.

use std::time::Duration;

use airtime_conflict::{Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};

use crate::cliques::CliqueFinder;
use crate::error::RoutingError;
use crate::limits::Separator;
use crate::mesh::Mesh;
use crate::program::{FlowProgram, Proof};
use crate::residual::split_paths;
use crate::sharing::Sharing;
use crate::task::Task;
use crate::tree::Tree;

/// The share of the time for listing the links. Each later step passes over them all, so if listing
/// them takes longer it would get nowhere.
const LISTING_SHARE: f64 = 0.1;
const LISTING_GRACE: Duration = Duration::from_millis(20);

/// A flow that keeps to the limits known so far, and the best bound so far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SplitFlow {
    /// Paths, each with its traffic, ordered by router or flow.
    pub paths: Vec<(Vec<NodeId>, Mbps)>,
    /// No schedule on any routes has a greater value.
    pub bound: Mbps,
    /// The price of each candidate link that proves the bound.
    pub prices: Vec<f64>,
}

/// A bound on all routes, and the prices that prove it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RouteBound {
    /// No schedule on any routes has a greater value.
    pub bound: Mbps,
    /// The links that have a price.
    pub prices: Vec<(Link, f64)>,
}

impl RouteBound {
    /// Leaves out the links whose price is 0.
    pub fn new(bound: Mbps, prices: impl IntoIterator<Item = (Link, f64)>) -> Self {
        Self { bound, prices: prices.into_iter().filter(|&(_, price)| price > 0.0).collect() }
    }
}

/// A weight for some links, which are named by their ends. No feasible slot weighs more than 1, where a
/// link below its top rate counts in proportion.
pub type NamedLimit = Vec<((NodeId, NodeId), f64)>;

impl Mesh {
    /// Splits each flow over any paths. `try_flow` sees the best flow under the limits so far, without
    /// prices, and returns a limit that it breaks, or `None` to end. If time is short it may never be called.
    ///
    /// # Errors
    /// If a flow has no path, HiGHS fails, or `try_flow` does.
    pub fn split<E: From<RoutingError>>(
        &self,
        sharing: Sharing,
        deadline: &Deadline,
        mut try_flow: impl FnMut(&SplitFlow) -> Result<Option<NamedLimit>, E>,
    ) -> Result<RouteBound, E> {
        let simple = self.terminal_bound(sharing);
        let listing = deadline.fraction(LISTING_SHARE).at_least(LISTING_GRACE);
        let Some((links, guides)) = self.links(&listing).zip(self.guides(deadline)) else {
            return Ok(simple);
        };
        let candidates = self.conflicts(self.airspace.signals(), links)?;
        let numbered = |((from, to), weight)| Some((candidates.link_between(from, to)?, weight));
        let proof =
            exchange(&self.task, &candidates, &guides, sharing, deadline, |paths, proof| {
                let bound = Mbps(proof.bound.0.min(simple.bound.0));
                let real = |(path, traffic)| (self.without_portals(path), traffic);
                let paths = paths.into_iter().map(real).collect();
                let named = try_flow(&SplitFlow { paths, bound, prices: Vec::new() })?;
                Ok::<_, E>(named.map(|limit| limit.into_iter().filter_map(numbered).collect()))
            })?;
        let prices = candidates.links().iter().copied().zip(proof.prices);
        Ok(if proof.bound < simple.bound { RouteBound::new(proof.bound, prices) } else { simple })
    }

    /// All traffic takes a radio or a wire of a terminal. This needs no list of all links.
    fn terminal_bound(&self, sharing: Sharing) -> RouteBound {
        let flows = self.flows();
        let terminals = self.task.terminals();
        let has_up = flows.iter().any(|flow| flow.to.is_none());
        let joins_terminals = !self.is_all_down();
        let is_terminal = |node: NodeId| terminals.binary_search(&node).is_ok();
        let mut walk = self.reach.walk();
        let mut links = Vec::new();
        for &node in &terminals {
            links.extend(
                walk.links_from(node)
                    .into_iter()
                    .filter(|link| joins_terminals || !is_terminal(link.to)),
            );
            if has_up {
                links.extend(
                    self.reach.links_into(node).into_iter().filter(|link| !is_terminal(link.from)),
                );
            }
        }
        let rates =
            |is_wired| links.iter().filter(move |at| at.is_wired() == is_wired).map(|at| at.rate.0);
        let radios: f64 = terminals.iter().map(|node| self.task.radios[node.index()]).sum();
        let heaviest = radios * rates(false).fold(0.0, f64::max) + rates(true).sum::<f64>();
        let bound = heaviest / sharing.spend(flows, &vec![1.0; flows.len()]);
        RouteBound::new(Mbps(bound), links.into_iter().map(|link| (link, 1.0)))
    }
}

/// Shows `try_flow` the best flow under the limits so far, and takes a limit that it breaks, until there
/// is none or the deadline has come. Returns the best bound.
pub(crate) fn exchange<E: From<RoutingError>>(
    task: &Task,
    candidates: &Interference,
    guides: &[Tree],
    sharing: Sharing,
    deadline: &Deadline,
    mut try_flow: impl FnMut(Vec<(Vec<NodeId>, Mbps)>, &Proof) -> Result<Option<Vec<(LinkId, f64)>>, E>,
) -> Result<Proof, E> {
    task.all_shortest()?;
    let cliques =
        task.cliques_hold.then(|| CliqueFinder::new(candidates, guides, deadline)).flatten();
    let groups = cliques.as_ref().map(|cliques| cliques as &dyn Separator);
    let mut program = FlowProgram::new(task, candidates, sharing, groups)?;
    program.start_proof(deadline);
    loop {
        let solved = program.optimum(deadline)?;
        let routed = solved.as_ref().unwrap_or(program.best());
        let unit = program.unit(routed).0.max(f64::MIN_POSITIVE.sqrt());
        let paths = split_paths(task, candidates.links(), routed, sharing == Sharing::Total);
        let paths: Vec<_> =
            paths.into_iter().map(|(path, part)| (path, Mbps(part * unit))).collect();
        let broken = if paths.is_empty() { None } else { try_flow(paths, &program.proof)? };
        match broken.filter(|_| solved.is_some()) {
            Some(limit) => program.impose(limit)?,
            None => return Ok(program.proof),
        }
    }
}
