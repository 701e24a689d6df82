//! Routing any flows, for radios with several channels or antennas.

use airtime_conflict::{Airspace, Interference, Link, Model, candidate_links_until};
use airtime_network::Flow;
use airtime_radio::{Equipment, Mbps, NodeId, Radio, Rates, Signals};

use crate::max_flow::Neighborhoods;
use crate::path_program::PathProgram;
use crate::trees::nodes_along;
use crate::{Deadline, Method, RoutingError, Settings, Sharing, route};

/// A network as routing sees it: its links, what its radios can do at once, and the flows to carry.
///
/// ```
/// use airtime_conflict::Airspace;
/// use airtime_radio::{Equipment, NodeId, Position, Radio, Signals};
/// use airtime_routing::{Flow, Mesh};
///
/// let radio = Radio::default();
/// let signals = Signals::two_ray(&radio, &[0.0, 500.0, 1000.0].map(|x| Position::new(x, 0.0, 1.5)))?;
/// let airspace = Airspace::new(&radio, &signals, None, &Equipment::default(), Default::default())?;
/// let mesh = Mesh::new(&airspace, &[NodeId(0)], vec![Flow::up_from(NodeId(2), 1.0)])?;
/// assert_eq!(mesh.shortest_paths(), [Some(vec![NodeId(2), NodeId(1), NodeId(0)])]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) radio: Radio,
    pub(crate) signals: Signals,
    pub(crate) gateways: Vec<NodeId>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) rules: airtime_conflict::Settings,
    pub(crate) channels: f64,
    /// By node.
    pub(crate) radios: Vec<f64>,
    pub(crate) has_antennas: bool,
    /// Whether links in conflict can never share a channel, so that a clique limits any schedule.
    pub(crate) cliques_hold: bool,
}

impl Mesh {
    /// # Errors
    /// If a gateway or an end of a flow is not a node, or a demand is not from 1e-9 to 1e9.
    pub fn new(
        airspace: &Airspace,
        gateways: &[NodeId],
        flows: Vec<Flow>,
    ) -> Result<Self, RoutingError> {
        let nodes = airspace.signals().node_count();
        if let Some(&node) = gateways.iter().find(|node| node.index() >= nodes) {
            return Err(RoutingError::UnknownGateway { node, nodes });
        }
        let is_bad = |flow: &Flow| {
            flow.from == flow.to
                || flow.from.max(flow.to).is_some_and(|node| node.index() >= nodes)
                || !(1e-9..=1e9).contains(&flow.demand)
        };
        if let Some(flow) = flows.iter().position(is_bad) {
            return Err(RoutingError::BadFlow { flow });
        }
        let radio = airspace.radio();
        let equipment @ Equipment { rates, radios, antennas, .. } = airspace.equipment();
        let has_one_mode =
            *rates == Rates::Fixed && equipment.steps().len() == 1 && antennas.is_empty();
        let needs_the_upper_hand =
            radio.rates.rates().iter().all(|rate| rate.sensitivity > radio.noise);
        Ok(Self {
            flows,
            channels: equipment.channel_numbers().len() as f64,
            radios: (0..nodes as u32).map(|node| airspace.radios_at(NodeId(node)).into()).collect(),
            has_antennas: !antennas.is_empty(),
            cliques_hold: has_one_mode && (*radios == 1 || needs_the_upper_hand),
            ..Self::plain(radio, &airspace.sketch()?, gateways, airspace.settings())
        })
    }

    /// The paper's network: one radio, one channel, and one flow down to each router.
    pub(crate) fn plain(
        radio: &Radio,
        signals: &Signals,
        gateways: &[NodeId],
        rules: airtime_conflict::Settings,
    ) -> Self {
        let mut gateways = gateways.to_vec();
        gateways.sort_unstable();
        gateways.dedup();
        Self {
            radio: radio.clone(),
            signals: signals.clone(),
            flows: airtime_network::Traffic::default().flows(signals.node_count(), &gateways),
            gateways,
            rules,
            channels: 1.0,
            radios: vec![1.0; signals.node_count()],
            has_antennas: false,
            cliques_hold: true,
        }
    }

    /// The flows.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// Drops each flow that has no path, and with it the other flow of its router. Returns those, and
    /// the shortest path of each flow that stays.
    pub fn drop_unreachable(&mut self) -> (Vec<Flow>, Vec<Vec<NodeId>>) {
        let routed: Vec<_> = self.flows.clone().into_iter().zip(self.shortest_paths()).collect();
        let mut is_cut_off = vec![false; self.signals.node_count()];
        for router in
            routed.iter().filter(|(_, path)| path.is_none()).filter_map(|(flow, _)| flow.router())
        {
            is_cut_off[router.index()] = true;
        }
        self.flows.clear();
        let mut dropped = Vec::new();
        let mut paths = Vec::new();
        for (flow, path) in routed {
            match path.filter(|_| flow.router().is_none_or(|router| !is_cut_off[router.index()])) {
                Some(path) => {
                    self.flows.push(flow);
                    paths.push(path);
                }
                None => dropped.push(flow),
            }
        }
        (dropped, paths)
    }

    /// LP (7) for these flows, with as much airtime around each link as there are channels, and at each
    /// node as it has radios. Returns the path that carries most of each flow, and the LP's value per
    /// unit of demand unless the deadline came first.
    ///
    /// # Errors
    /// If a flow has no path, or HiGHS fails.
    pub fn max_flow(
        &self,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<(Vec<Vec<NodeId>>, Option<Mbps>), RoutingError> {
        let mut paths = self.all_shortest()?;
        if let Some(routes) = self.plain_max_flow(seed, deadline)? {
            return Ok((routes.paths, routes.value));
        }
        let Some(links) = self.links(deadline) else { return Ok((paths, None)) };
        let rules = airtime_conflict::Settings::new(Model::Pairwise, self.rules.acks);
        let candidates = Interference::new(&self.signals, links, rules)?;
        let Some(mut rows) = Neighborhoods::until(&candidates, deadline) else {
            return Ok((paths, None));
        };
        let mut program = PathProgram::new(self, candidates.links(), &paths, Sharing::Equal)?;
        let (flow, is_solved) = program.solve(Some(&mut rows), deadline)?;
        let mut fullest = vec![0.0; paths.len()];
        for part in &flow.parts {
            if part.traffic > fullest[part.flow] {
                fullest[part.flow] = part.traffic;
                paths[part.flow] = nodes_along(candidates.links(), &part.links);
            }
        }
        Ok((paths, is_solved.then_some(Mbps(flow.value))))
    }

    /// Each flow's cheapest path, at prices of zero or more. `None` if the deadline comes first, or a
    /// flow has no path.
    pub fn cheapest_paths(
        &self,
        price: impl Fn(&Link) -> f64,
        deadline: &Deadline,
    ) -> Option<Vec<Vec<NodeId>>> {
        let links = self.links(deadline)?;
        let paths = self.cheapest(&links, &links.iter().map(price).collect::<Vec<_>>());
        paths.into_iter().map(|path| Some(nodes_along(&links, &path?.1))).collect()
    }

    /// Every link, ordered by receiver and then by transmitter. `None` if the deadline comes first.
    pub(crate) fn links(&self, deadline: &Deadline) -> Option<Vec<Link>> {
        let is_down = self.flows.iter().all(|flow| flow.from.is_none());
        candidate_links_until(
            &self.radio,
            &self.signals,
            if is_down { &self.gateways } else { &[] },
            deadline,
        )
    }

    pub(crate) fn all_shortest(&self) -> Result<Vec<Vec<NodeId>>, RoutingError> {
        let paths: Option<Vec<_>> = self.shortest_paths().into_iter().collect();
        paths.filter(|paths| !paths.is_empty()).ok_or(RoutingError::NothingReachable)
    }

    /// The paper's own LP is quicker, where it is the same one.
    fn plain_max_flow(
        &self,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Option<crate::Routes>, RoutingError> {
        let is_plain = |flow: &Flow| flow.from.is_none() && flow.demand == 1.0;
        if self.channels > 1.0 || !self.flows.iter().all(is_plain) {
            return Ok(None);
        }
        let shortest =
            route(&self.radio, &self.signals, &self.gateways, &Settings::new(Method::Shortest))?;
        if !shortest
            .paths
            .iter()
            .map(|path| path.last().copied())
            .eq(self.flows.iter().map(|flow| flow.to))
        {
            return Ok(None);
        }
        let settings = Settings {
            method: Method::MaxFlow,
            acks: self.rules.acks,
            seed,
            deadline: deadline.clone(),
        };
        route(&self.radio, &self.signals, &self.gateways, &settings).map(Some)
    }
}
