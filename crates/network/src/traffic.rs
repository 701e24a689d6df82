//! Who sends to whom, and how much each flow weighs.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use airtime_radio::NodeId;

use crate::Route;

/// Which way traffic runs. It parses from its name.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Direction {
    /// From a gateway to each router. Given paths and pairs run as they are written.
    #[default]
    Down,
    /// From each router to a gateway. Given paths and pairs are turned round, unless they end at one.
    Up,
    /// One flow each way. Given paths and pairs get a way back, unless they have one.
    Both,
}

impl Direction {
    /// Every direction.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// The direction's name in files and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A flow that is still to be routed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Its source, or `None` for any gateway.
    pub from: Option<NodeId>,
    /// Its destination, or `None` for any gateway.
    pub to: Option<NodeId>,
    /// How many plain flows it counts as.
    pub demand: f64,
}

impl Flow {
    /// A flow between two nodes.
    pub fn between(from: NodeId, to: NodeId, demand: f64) -> Self {
        Self { from: Some(from), to: Some(to), demand }
    }

    /// A flow from any gateway.
    pub fn down_to(router: NodeId, demand: f64) -> Self {
        Self { from: None, to: Some(router), demand }
    }

    /// A flow to any gateway.
    pub fn up_from(router: NodeId, demand: f64) -> Self {
        Self { from: Some(router), to: None, demand }
    }

    /// Its one named end, if the other is any gateway.
    pub fn router(&self) -> Option<NodeId> {
        self.from.xor(self.to)
    }

    /// For each path, the place among `flows` of the one with its ends. An open end matches any node.
    pub fn places_of(flows: &[Self], paths: &[Vec<NodeId>]) -> Vec<Option<usize>> {
        let places: HashMap<_, usize> =
            flows.iter().map(|flow| (flow.from, flow.to)).zip(0..).collect();
        let place = |path: &Vec<NodeId>| {
            let from = path.first().copied();
            let to = path.last().copied();
            [(from, to), (None, to), (from, None)].iter().find_map(|ends| places.get(ends)).copied()
        };
        paths.iter().map(place).collect()
    }
}

/// The flows that a network should carry. By default one runs down to each router.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Traffic {
    /// Default: down.
    pub direction: Direction,
    /// By node, what its flows weigh. 0 is a relay with no flow, and nodes past the end have 1. A given
    /// path or pair is weighed by its last node, or by its first if the last is a gateway.
    pub demands: Vec<f64>,
    /// Sources, destinations and demands, in place of a flow for each router. These need no gateways.
    pub pairs: Vec<(NodeId, NodeId, f64)>,
}

impl Traffic {
    /// Whether this is the default.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// The flows to route among so many nodes. `gateways` is ascending. Pairs that repeat become one
    /// flow, with their demands added.
    pub fn flows(&self, nodes: usize, gateways: &[NodeId]) -> Vec<Flow> {
        if !self.pairs.is_empty() {
            return self.flows_of_pairs(gateways);
        }
        let mut flows = Vec::new();
        for router in (0..nodes as u32).map(NodeId) {
            let demand = self.demand_of(router);
            if demand != 0.0 && gateways.binary_search(&router).is_err() {
                flows.extend(
                    (self.direction != Direction::Up).then(|| Flow::down_to(router, demand)),
                );
                flows.extend(
                    (self.direction != Direction::Down).then(|| Flow::up_from(router, demand)),
                );
            }
        }
        flows
    }

    /// The routes that this traffic takes along `given` ones, each with the place of the one that it
    /// comes from. `gateways` is ascending.
    pub fn along(&self, given: &[Route], gateways: &[NodeId]) -> Vec<(usize, Route)> {
        let router = |node: Option<&NodeId>| {
            node.copied().filter(|node| gateways.binary_search(node).is_err())
        };
        let ends = |route: &Route| (router(route.path.first()), router(route.path.last()));
        let present: HashSet<_> = given.iter().map(ends).collect();
        let mut routes = Vec::new();
        for (place, route) in given.iter().enumerate() {
            let (from, to) = ends(route);
            let demand = route.demand * to.or(from).map_or(1.0, |node| self.demand_of(node));
            let (forth, back) = match self.direction {
                _ if demand == 0.0 => (false, false),
                Direction::Down => (true, false),
                Direction::Up => (to.is_none(), to.is_some()),
                Direction::Both => (true, !present.contains(&(to, from))),
            };
            let turned = || route.path.iter().rev().copied().collect();
            routes.extend(forth.then(|| (place, Route::new(route.path.clone(), demand))));
            routes.extend(back.then(|| (place, Route::new(turned(), demand))));
        }
        routes
    }

    /// The routers among so many nodes that have a demand, and are at neither end of any of `paths`. There are
    /// none unless some path starts or ends at one of `gateways`, which is ascending.
    pub fn unserved(
        &self,
        nodes: usize,
        gateways: &[NodeId],
        paths: &[Vec<NodeId>],
    ) -> Vec<NodeId> {
        let ends = paths.iter().flat_map(|path| path.first().into_iter().chain(path.last()));
        let ends: HashSet<NodeId> = ends.copied().collect();
        if !gateways.iter().any(|gateway| ends.contains(gateway)) {
            return Vec::new();
        }
        let is_router =
            |node: &NodeId| self.demand_of(*node) != 0.0 && gateways.binary_search(node).is_err();
        (0..nodes as u32)
            .map(NodeId)
            .filter(|node| is_router(node) && !ends.contains(node))
            .collect()
    }

    fn flows_of_pairs(&self, gateways: &[NodeId]) -> Vec<Flow> {
        let hop = |&(from, to, demand): &(NodeId, NodeId, f64)| Route::new(vec![from, to], demand);
        let mut flows: Vec<Flow> = Vec::new();
        let mut places = HashMap::new();
        for (_, Route { path, demand }) in
            self.along(&self.pairs.iter().map(hop).collect::<Vec<_>>(), gateways)
        {
            match places.entry((path[0], path[1])) {
                Entry::Vacant(unseen) => {
                    unseen.insert(flows.len());
                    flows.push(Flow::between(path[0], path[1], demand));
                }
                Entry::Occupied(seen) => flows[*seen.get()].demand += demand,
            }
        }
        flows
    }

    /// What the flows of `node` weigh.
    pub fn demand_of(&self, node: NodeId) -> f64 {
        self.demands.get(node.index()).copied().unwrap_or(1.0)
    }
}
