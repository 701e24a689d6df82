//! Traffic that may split over any paths, and a bound on what any routes can carry.
//!
//! A *limit* is a weighting of the links under which no feasible set weighs more than 1, so that the
//! weighted airtimes add up to 1 at most. Cliques are limits, and are found here. A scheduler's prices
//! are limits too. Tolls on the limits give prices on all candidate links, and with each router on its
//! cheapest path those prove a bound for every routing.

use airtime_conflict::{Interference, Link, LinkId};
use airtime_radio::{Mbps, NodeId};

use crate::cliques::CliqueFinder;
use crate::max_flow::{AIRTIME_WORTH, least_congested};
use crate::relaxation::{Flow, Goal, Limit, Relaxation, Separator};
use crate::route::check_gateways;
use crate::shortest::Forest;
use crate::{Deadline, RoutingError};

/// Traffic below this share of a router's is rounding.
const NEGLIGIBLE: f64 = 1e-8;

/// What the routers' traffic should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// The same for all, and as great as can be.
    Equal,
    /// Of the greatest geometric mean.
    Proportional,
}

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

/// Finds flows over `candidates`, which must be all of [`candidate_links`](airtime_conflict::candidate_links).
///
/// `try_flow` sees the best flow under the limits so far, and returns a limit that it breaks, or `None`
/// to end. It is called at least once: if the deadline comes first, with the best flow by then. The last
/// flow is returned.
///
/// # Errors
/// If no router can be reached, HiGHS fails, or `try_flow` does.
pub fn split_flows<E: From<RoutingError>>(
    candidates: &Interference,
    gateways: &[NodeId],
    fairness: Fairness,
    deadline: &Deadline,
    mut try_flow: impl FnMut(&SplitFlow) -> Result<Option<Vec<(LinkId, f64)>>, E>,
) -> Result<SplitFlow, E> {
    let (links, nodes) = (candidates.links(), candidates.signals().node_count());
    check_gateways(gateways, nodes)?;
    let forest = Forest::shortest(nodes, links, gateways);
    let routers = Some(forest.routers().count())
        .filter(|&count| count > 0)
        .ok_or(RoutingError::NothingReachable)?;
    let detour = |link: &Link| forest.detour(link);
    let mut cliques = Cliques {
        links,
        forest: &forest,
        finder: CliqueFinder::new(candidates, &detour, deadline),
        fairness,
        bound: Mbps(f64::INFINITY),
        prices: Vec::new(),
    };
    // Each gateway sends on one link at a time.
    cliques.note_tolls(
        &links.iter().map(|link| f64::from(forest.is_gateway(link.from))).collect::<Vec<_>>(),
        gateways.len() as f64,
    );
    let mut relaxation = Relaxation::new(links, &forest, fairness == Fairness::Proportional)
        .map_err(RoutingError::from)?;
    let mut equal_congestion = None;
    loop {
        let mut solve = || {
            let airtime = AIRTIME_WORTH / routers as f64;
            if equal_congestion.is_none() {
                let equal = least_congested(&mut relaxation, &mut cliques, airtime, deadline)?;
                if fairness == Fairness::Equal || equal.is_none() {
                    return Ok(equal);
                }
                equal_congestion = equal.map(|flow| flow.congestion);
            }
            let goal = Goal::Fairness { congestion: equal_congestion.unwrap_or(1.0), airtime: 0.0 };
            relaxation.solve(goal, &mut cliques, deadline)
        };
        let solved = solve().map_err(RoutingError::Lp)?;
        let flow = solved.as_ref().unwrap_or(relaxation.best());
        let unit = Mbps(relaxation.value(flow).0.max(f64::MIN_POSITIVE.sqrt()));
        let split = SplitFlow {
            paths: decompose(links, &forest, flow, unit),
            bound: cliques.bound,
            prices: cliques.prices.clone(),
        };
        match try_flow(&split)? {
            Some(mut limit) if solved.is_some() => {
                limit.sort_by_key(|&(link, _)| link);
                relaxation.add_limits(vec![Limit::Weighted(limit)]).map_err(RoutingError::from)?;
            }
            _ => return Ok(split),
        }
    }
}

/// The cheapest path to each reachable router, ordered by router. Prices must be zero or more.
///
/// # Errors
/// If there is no gateway, or one is not a node.
pub fn cheapest_paths(
    links: &[Link],
    nodes: usize,
    gateways: &[NodeId],
    prices: &[f64],
) -> Result<Vec<Vec<NodeId>>, RoutingError> {
    check_gateways(gateways, nodes)?;
    Ok(Forest::cheapest(nodes, links, gateways, |link| prices[link.index()]).paths(links))
}

struct Cliques<'a> {
    links: &'a [Link],
    forest: &'a Forest,
    /// Absent if there was no time to make it.
    finder: Option<CliqueFinder<'a>>,
    fairness: Fairness,
    bound: Mbps,
    prices: Vec<f64>,
}

impl Separator for Cliques<'_> {
    fn separate(
        &mut self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Vec<Limit>) {
        match &mut self.finder {
            Some(finder) => finder.separate(airtimes, allowed, deadline),
            None => (f64::INFINITY, Vec::new()),
        }
    }

    fn note_tolls(&mut self, on_links: &[f64], total: f64) {
        if total == 0.0 {
            return;
        }
        let prices: Vec<f64> =
            on_links.iter().zip(self.links).map(|(toll, link)| toll / link.rate.0).collect();
        let cheapest = Forest::cheapest(
            self.forest.node_count(),
            self.links,
            &self.forest.gateways(),
            |link| prices[link.index()],
        );
        let (costs, routers) = (
            self.forest.routers().map(|router| cheapest.cost(router)),
            self.forest.routers().count() as f64,
        );
        let spend = match self.fairness {
            Fairness::Equal => costs.sum(),
            Fairness::Proportional => routers * (costs.map(f64::ln).sum::<f64>() / routers).exp(),
        };
        if total / spend < self.bound.0 {
            (self.bound, self.prices) = (Mbps(total / spend), prices);
        }
    }
}

/// Cuts a flow into paths, by following the fullest link back from each router.
fn decompose(links: &[Link], forest: &Forest, flow: &Flow, unit: Mbps) -> Vec<(Vec<NodeId>, Mbps)> {
    let (mut incoming, mut kept) =
        (vec![Vec::new(); forest.node_count()], vec![0.0; forest.node_count()]);
    for &(link, amount) in &flow.on_links {
        let Link { from, to, .. } = links[link.index()];
        incoming[to.index()].push((from, amount));
        kept[to.index()] += amount;
        kept[from.index()] -= amount;
    }
    let mut paths = Vec::new();
    for router in forest.routers() {
        let (mut missing, first) = (kept[router.index()], paths.len());
        while missing > NEGLIGIBLE {
            let Some((path, amount)) = take_path(&mut incoming, forest, router, missing) else {
                break;
            };
            paths.extend(path.map(|path| (path, Mbps(amount * unit.0))));
            missing -= amount;
        }
        if paths.len() == first {
            paths.push((forest.path(router, links), Mbps(missing.max(1e-6) * unit.0)));
        }
    }
    paths
}

/// Takes up to `most` off a path to `router`. If it meets a loop, it takes that out and gives no path.
fn take_path(
    incoming: &mut [Vec<(NodeId, f64)>],
    forest: &Forest,
    router: NodeId,
    most: f64,
) -> Option<(Option<Vec<NodeId>>, f64)> {
    let (mut nodes, mut hops) = (vec![router], Vec::new());
    let (first_hop, is_loop) = loop {
        let node = nodes[nodes.len() - 1];
        if forest.is_gateway(node) {
            break (0, false);
        }
        let into =
            incoming[node.index()].iter().enumerate().filter(|(_, (_, left))| *left > NEGLIGIBLE);
        let (place, &(from, _)) = into.max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        hops.push((node.index(), place));
        match nodes.iter().position(|&seen| seen == from) {
            Some(start) => break (start, true),
            None => nodes.push(from),
        }
    };
    let amount = hops[first_hop..]
        .iter()
        .map(|&(node, place)| incoming[node][place].1)
        .fold(if is_loop { f64::INFINITY } else { most }, f64::min);
    hops[first_hop..].iter().for_each(|&(node, place)| incoming[node][place].1 -= amount);
    nodes.reverse();
    Some(if is_loop { (None, 0.0) } else { (Some(nodes), amount) })
}
