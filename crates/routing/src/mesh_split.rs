//! [`split_flows`](crate::split_flows) for any flows and radios.
//!
//! A node's radios are always a limit. Cliques are limits only while each link has one way to send on
//! a channel. All other limits come from the scheduler.

use std::time::Duration;

use airtime_conflict::{Interference, Link};
use airtime_network::Flow;
use airtime_radio::{Mbps, NodeId, Spread};

use crate::cliques::CliqueFinder;
use crate::path_program::{PathFlow, PathProgram};
use crate::relaxation::Limit;
use crate::trees::{least_detour, link_between, nodes_along};
use crate::{Deadline, Mesh, RoutingError, SplitFlow};

/// The share of the time for listing the links. Each later step passes over them all, so if listing
/// them takes longer it would get nowhere.
const LISTING_SHARE: f64 = 0.1;
const LISTING_GRACE: Duration = Duration::from_millis(20);
/// What a flow gets if the LP rounds it down to nothing, in Mbps.
const TRICKLE: Mbps = Mbps(1e-9);

/// How flows share a network. A flow of demand 2 counts as two of demand 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// The least rate over demand is as great as can be.
    Equal,
    /// Their geometric mean is.
    Proportional,
    /// The sum of the rates is.
    Total,
}

impl Sharing {
    pub(crate) fn value(self, flows: &[Flow], rates: &[f64]) -> f64 {
        let per_demand = rates.iter().zip(flows).map(|(rate, flow)| rate / flow.demand);
        match self {
            Self::Equal => per_demand.fold(f64::INFINITY, f64::min),
            Self::Proportional => geometric_mean(per_demand, flows),
            Self::Total => rates.iter().sum(),
        }
    }

    /// The least that one unit of value costs, given what one Mbps of each flow does.
    pub(crate) fn spend(self, flows: &[Flow], costs: &[f64]) -> f64 {
        let demands = flows.iter().map(|flow| flow.demand);
        match self {
            Self::Equal => demands.zip(costs).map(|(demand, cost)| demand * cost).sum(),
            Self::Proportional => {
                demands.sum::<f64>() * geometric_mean(costs.iter().copied(), flows)
            }
            Self::Total => costs.iter().copied().fold(f64::INFINITY, f64::min),
        }
    }
}

fn geometric_mean(values: impl Iterator<Item = f64>, flows: &[Flow]) -> f64 {
    let total: f64 = flows.iter().map(|flow| flow.demand).sum();
    values.zip(flows).map(|(value, flow)| flow.demand / total * value.ln()).sum::<f64>().exp()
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
    /// prices, and returns a limit that it breaks, or `None` to end.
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
        let Some(links) = self.links(&deadline.fraction(LISTING_SHARE).at_least(LISTING_GRACE))
        else {
            return Ok(simple);
        };
        let shortest = self.all_shortest()?;
        let candidates =
            Interference::new(&self.signals, links, self.rules).map_err(RoutingError::from)?;
        let links = candidates.links();
        let guides = self.guides();
        let detour = |link: &Link| least_detour(&guides, link);
        let mut cliques =
            self.cliques_hold.then(|| CliqueFinder::new(&candidates, &detour, deadline)).flatten();
        let mut program =
            PathProgram::new(self, links, &shortest, sharing).map_err(RoutingError::from)?;
        loop {
            let (flow, is_solved) =
                program.solve(cliques.as_mut(), deadline).map_err(RoutingError::from)?;
            if flow.parts.is_empty() {
                break;
            }
            let paths = self.paths_of(&flow, links, &shortest, sharing);
            let bound = Mbps(program.proof.0.min(simple.bound.0));
            let tried = try_flow(&SplitFlow { paths, bound, prices: Vec::new() })?;
            let Some(named) = tried.filter(|_| is_solved) else { break };
            let numbered = |((from, to), weight)| Some((link_between(links, from, to)?, weight));
            let mut limit: Vec<_> = named.into_iter().filter_map(numbered).collect();
            limit.sort_by_key(|&(link, _)| link);
            program.add_limits(vec![(Limit::Weighted(limit), 1.0)]).map_err(RoutingError::from)?;
        }
        let (bound, prices) = program.proof;
        Ok(if bound < simple.bound.0 {
            RouteBound::new(Mbps(bound), links.iter().copied().zip(prices))
        } else {
            simple
        })
    }

    /// Nodes that every path starts or ends at, ascending.
    pub(crate) fn terminals(&self) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> =
            self.groups().into_keys().flat_map(|root| root.nodes(&self.gateways)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// All traffic takes a radio of a terminal. This needs no list of all links.
    fn terminal_bound(&self, sharing: Sharing) -> RouteBound {
        let terminals = self.terminals();
        let has_up = self.flows.iter().any(|flow| flow.to.is_none());
        let mut spread = Spread::new(&self.signals, self.radio.link_threshold());
        let mut links = Vec::new();
        for &node in &terminals {
            spread.step(node, |other| {
                links.extend(Link::between(&self.radio, &self.signals, node, other));
                if has_up && terminals.binary_search(&other).is_err() {
                    links.extend(Link::between(&self.radio, &self.signals, other, node));
                }
                true
            });
        }
        let fastest = links.iter().map(|link| link.rate.0).fold(0.0, f64::max);
        let radios: f64 = terminals.iter().map(|node| self.radios[node.index()]).sum();
        let bound = radios * fastest / sharing.spend(&self.flows, &vec![1.0; self.flows.len()]);
        RouteBound::new(Mbps(bound), links.into_iter().map(|link| (link, 1.0)))
    }

    fn paths_of(
        &self,
        flow: &PathFlow,
        links: &[Link],
        shortest: &[Vec<NodeId>],
        sharing: Sharing,
    ) -> Vec<(Vec<NodeId>, Mbps)> {
        let mut by_flow = vec![Vec::new(); shortest.len()];
        for part in &flow.parts {
            by_flow[part.flow].push((nodes_along(links, &part.links), Mbps(part.traffic)));
        }
        for (paths, shortest) in by_flow.iter_mut().zip(shortest) {
            if paths.is_empty() && sharing != Sharing::Total {
                paths.push((shortest.clone(), TRICKLE));
            }
        }
        by_flow.concat()
    }
}
