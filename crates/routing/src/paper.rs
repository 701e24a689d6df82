//! The paper's network: one radio, one channel, and one flow down to each router that a gateway reaches.
//! Each function here states that case, and leaves the work to what serves any [`Mesh`].

use airtime_conflict::{Interference, Link, LinkId, Model};
use airtime_deadline::Deadline;
use airtime_network::Flow;
use airtime_radio::{Mbps, NodeId, Radio, Signals};

use crate::error::{RoutingError, check_gateways};
use crate::graph::Graph;
use crate::mesh::Mesh;
use crate::sharing::Fairness;
use crate::split::{SplitFlow, exchange};
use crate::task::Task;
use crate::tree::{Root, airtime_steps};

/// How paths are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The paper's: LP (7) on the pairwise conflicts of all candidate links, with ties broken by
    /// least total airtime, then Algorithm 3.
    MaxFlow,
    /// The least sum of 1/rate from any gateway. Ties go to fewer hops.
    Shortest,
}

impl Method {
    /// The method's name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxFlow => "max-flow",
            Self::Shortest => "shortest",
        }
    }
}

/// How to route.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How paths are chosen.
    pub method: Method,
    /// Whether acknowledgements count towards conflicts. Default: no.
    pub acks: bool,
    /// Seeds the order in which the routers are taken. Default 0.
    pub seed: u64,
    /// When it passes, the best routes so far are used. Default: never.
    pub deadline: Deadline,
}

impl Settings {
    /// The defaults for a method.
    pub fn new(method: Method) -> Self {
        Self { method, acks: false, seed: 0, deadline: Deadline::never() }
    }
}

/// The outcome of routing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Routes {
    /// A path from a gateway to each reachable router, ordered by router.
    pub paths: Vec<Vec<NodeId>>,
    /// The routers with no path from any gateway, ascending.
    pub unreachable: Vec<NodeId>,
    /// The F of LP (7), if it was solved.
    pub value: Option<Mbps>,
}

/// Routes one flow to each router that a gateway can reach.
///
/// # Errors
/// If there is no gateway, a gateway is not a node, or HiGHS fails.
pub fn route(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    settings: &Settings,
) -> Result<Routes, RoutingError> {
    let rules = airtime_conflict::Settings::new(Model::Pairwise, settings.acks);
    let mut mesh = Mesh::plain(radio, signals, gateways, rules)?;
    let (dropped, paths) = mesh.drop_unreachable();
    let unreachable = dropped.iter().filter_map(Flow::router).collect();
    if settings.method == Method::Shortest || paths.is_empty() {
        return Ok(Routes { paths, unreachable, value: None });
    }
    let (paths, value) = mesh.max_flow(settings.seed, &settings.deadline)?;
    Ok(Routes { paths, unreachable, value })
}

/// Finds paths for one target after another, each time from the last, and at first from the shortest.
///
/// `try_paths` gets the paths, ordered by router, and the rate that their heaviest clique allows, which
/// may fall short of the target. It returns the next target and the deadline for reaching it, or `None`
/// to end.
///
/// # Errors
/// If there is no gateway, one is not a node, or `try_paths` fails.
pub fn balance_routes<E: From<RoutingError>>(
    radio: &Radio,
    signals: &Signals,
    gateways: &[NodeId],
    interference: airtime_conflict::Settings,
    seed: u64,
    first: (Mbps, Deadline),
    try_paths: impl FnMut(Vec<Vec<NodeId>>, Mbps) -> Result<Option<(Mbps, Deadline)>, E>,
) -> Result<(), E> {
    let mut mesh = Mesh::plain(radio, signals, gateways, interference)?;
    let (_, shortest) = mesh.drop_unreachable();
    mesh.balance(&shortest, seed, first, try_paths)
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
    let links = candidates.links();
    let nodes = candidates.signals().node_count();
    check_gateways(gateways, nodes)?;
    let graph = Graph::new(nodes, links, Root::FromGateways, |link| {
        airtime_steps(links[link.index()].rate)
    });
    let mut task = Task::plain(gateways, graph.tree(Root::FromGateways, gateways, &[], |_| 0.0));
    task.drop_unreachable();
    let mut last = None;
    exchange(&task, candidates, &task.trees, fairness.into(), deadline, |paths, proof| {
        try_flow(last.insert(SplitFlow { paths, bound: proof.bound, prices: proof.prices.clone() }))
    })?;
    Ok(last.ok_or(RoutingError::NothingReachable)?)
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
    let graph = Graph::new(nodes, links, Root::FromGateways, |link| prices[link.index()]);
    let tree = graph.tree(Root::FromGateways, gateways, &[], |_| 0.0);
    Ok(tree.branches().filter_map(|(_, router)| tree.path(router)).collect())
}
