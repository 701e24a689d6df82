//! The flows to serve, and the nodes that can pass them on.

use airtime_network::{Flow, Route};
use airtime_radio::{Build, DEMANDS, NodeId};

use super::stock::Stock;
use crate::error::BlueprintError;
use crate::settings::Settings;

pub(crate) struct Demand {
    pub(crate) flows: Vec<Flow>,
    /// By flow, if the routes are given.
    pub(crate) paths: Option<Vec<Vec<NodeId>>>,
    /// Ascending.
    pub(crate) gateways: Vec<NodeId>,
    /// By node.
    pub(crate) roles: Vec<Role>,
    /// By node, what flows to it from any gateway, and back.
    pub(crate) of_routers: Vec<[f64; 2]>,
    pub(crate) total: f64,
    pub(crate) least: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Gateway,
    Relay,
    /// It may not forward.
    Barred,
    /// Its hardware has room for one link only.
    Leaf,
}

impl Demand {
    pub(crate) fn new(
        stock: &Stock,
        gateways: &[NodeId],
        settings: &Settings,
    ) -> Result<Self, BlueprintError> {
        let nodes = stock.node_count();
        let mut gateways = gateways.to_vec();
        gateways.sort_unstable();
        gateways.dedup();
        let given = settings.routes.as_ref().map(|routes| {
            let taken = settings.traffic.along(routes, &gateways).into_iter();
            taken.map(|(_, route)| route).collect::<Vec<Route>>()
        });
        let flows = match &given {
            Some(routes) => routes.iter().map(flow_along).collect(),
            None if gateways.is_empty() && settings.traffic.pairs.is_empty() => {
                return Err(BlueprintError::NoGateway);
            }
            None => settings.traffic.flows(nodes, &gateways),
        };
        let paths: Option<Vec<_>> = given.map(|all| all.into_iter().map(|it| it.path).collect());
        let ends = flows.iter().flat_map(|flow| [flow.from, flow.to]).flatten();
        let passed = paths.iter().flatten().flatten().chain(&gateways).copied();
        if let Some(node) = ends.chain(passed).find(|node| node.index() >= nodes) {
            return Err(BlueprintError::StrayNode { node });
        }
        let is_bad = |flow: &Flow| flow.from == flow.to || !DEMANDS.contains(&flow.demand);
        if let Some(flow) = flows.iter().position(is_bad) {
            return Err(BlueprintError::BadFlow { flow });
        }
        let forwarders = settings.build.forwarders(nodes, &gateways);
        let kept = paths.iter().flatten().map(Vec::as_slice);
        if let Some((_, node)) = Build::first_bypass(&forwarders, kept) {
            return Err(BlueprintError::NoRelay { node });
        }
        let mut of_routers = vec![[0.0; 2]; nodes];
        for (flow, router) in flows.iter().filter_map(|flow| Some((flow, flow.router()?))) {
            of_routers[router.index()][usize::from(flow.to.is_none())] += flow.demand;
        }
        let demands = || flows.iter().map(|flow| flow.demand);
        Ok(Self {
            total: demands().sum(),
            least: demands().reduce(f64::min).ok_or(BlueprintError::NoDemand)?,
            roles: roles(stock, &gateways, &forwarders),
            flows,
            paths,
            gateways,
            of_routers,
        })
    }

    /// Whether each flow runs between a router and any gateway.
    pub(crate) fn is_of_routers(&self) -> bool {
        self.flows[0].router().is_some()
    }

    #[inline]
    pub(crate) fn is_gateway(&self, node: NodeId) -> bool {
        self.roles[node.index()] == Role::Gateway
    }

    #[inline]
    pub(crate) fn forwards(&self, node: NodeId) -> bool {
        matches!(self.roles[node.index()], Role::Gateway | Role::Relay)
    }
}

fn flow_along(route: &Route) -> Flow {
    let end = |node: Option<&NodeId>| node.copied().unwrap_or(NodeId(0));
    Flow::between(end(route.path.first()), end(route.path.last()), route.demand)
}

fn roles(stock: &Stock, gateways: &[NodeId], forwarders: &[bool]) -> Vec<Role> {
    let mut wires = vec![0; stock.best.node_count_with_portals()];
    stock.wires().for_each(|wire| wires[wire.from.index()] += 1);
    let role = |node: NodeId| match forwarders.get(node.index()) {
        _ if gateways.binary_search(&node).is_ok() => Role::Gateway,
        Some(false) => Role::Barred,
        _ if stock.peers_at(node).saturating_add(wires[node.index()]) < 2 => Role::Leaf,
        _ => Role::Relay,
    };
    (0..stock.node_count() as u32).map(NodeId).map(role).collect()
}
