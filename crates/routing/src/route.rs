use airtime_conflict::{ConflictError, Interference, Model, candidate_links_until};
use airtime_lp::LpError;
use airtime_radio::{Mbps, NodeId, Radio, Signals};

use crate::Deadline;
use crate::max_flow::max_flow;
use crate::shortest::{Forest, shortest_links};
use crate::single_path::single_paths;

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

/// A network that cannot be routed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RoutingError {
    #[error("the network has no gateway")]
    NoGateway,
    #[error("no router can be reached from a gateway")]
    NothingReachable,
    #[error("gateway {node} is not one of the {nodes} nodes")]
    UnknownGateway { node: NodeId, nodes: usize },
    #[error("flow {flow} needs two different ends among the nodes, and a demand from 1e-9 to 1e9")]
    BadFlow { flow: usize },
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error("the routing LP failed: {0}")]
    Lp(#[from] LpError),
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
    let nodes = signals.node_count();
    check_gateways(gateways, nodes)?;
    let tree = shortest_links(radio, signals, gateways);
    let forest = Forest::shortest(nodes, &tree, gateways);
    let unreachable: Vec<_> =
        (0..nodes as u32).map(NodeId).filter(|&node| !forest.reaches(node)).collect();
    let seeks_flow = settings.method == Method::MaxFlow && !tree.is_empty();
    // The shortest paths are where LP (7) starts, and so its best flow if there is no time for more.
    let listed =
        seeks_flow.then(|| candidate_links_until(radio, signals, gateways, &settings.deadline));
    let Some(links) = listed.flatten() else {
        return Ok(Routes { paths: forest.paths(&tree), unreachable, value: None });
    };
    let forest = Forest::of_tree(nodes, &tree, &links, gateways);
    let rules = airtime_conflict::Settings::new(Model::Pairwise, settings.acks);
    let candidates = Interference::new(signals, links, rules)?;
    let flow = max_flow(&candidates, &forest, &settings.deadline)?;
    let paths = single_paths(candidates.links(), &forest, &flow.on_links, settings.seed);
    Ok(Routes { paths, unreachable, value: flow.value })
}

pub(crate) fn check_gateways(gateways: &[NodeId], nodes: usize) -> Result<(), RoutingError> {
    let &last = gateways.iter().max().ok_or(RoutingError::NoGateway)?;
    if last.index() < nodes {
        Ok(())
    } else {
        Err(RoutingError::UnknownGateway { node: last, nodes })
    }
}
