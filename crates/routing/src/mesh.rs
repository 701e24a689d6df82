//! The network and the flows that every way of routing works on.

use airtime_conflict::{Airspace, Link, LinkId, candidate_links_until};
use airtime_deadline::Deadline;
use airtime_network::{Flow, Traffic};
use airtime_radio::{Equipment, NodeId, Radio, Rates, Signals};
use rayon::prelude::*;

use crate::error::{RoutingError, check_gateways};
use crate::shortest::{PairFinder, shortest_tree};
use crate::sketch::link_signals;
use crate::task::{Groups, Task, ascending, by_group, groups_of};
use crate::tree::{Root, Tree};

/// Detours are judged by so many trees at most.
const MOST_GUIDES: usize = 64;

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
    pub(crate) airspace: Airspace,
    /// Its [`link_signals`].
    pub(crate) signals: Signals,
    /// The signals by which balancing judges interference, if not by the antennas' typical gains.
    pub(crate) loudest: Option<Signals>,
    pub(crate) task: Task,
}

impl Mesh {
    /// # Errors
    /// If a gateway or an end of a flow is not a node, or a demand is not from 1e-9 to 1e9.
    pub fn new(
        airspace: &Airspace,
        gateways: &[NodeId],
        flows: Vec<Flow>,
    ) -> Result<Self, RoutingError> {
        Self::until(airspace, &link_signals(airspace)?, gateways, flows, &Deadline::never())
    }

    /// [`Mesh::new`], where `signals` are the [`link_signals`] of these antennas, which many meshes can share.
    ///
    /// # Errors
    /// As [`Mesh::new`], and if the deadline comes before each pair of nodes has its shortest path.
    pub fn until(
        airspace: &Airspace,
        signals: &Signals,
        gateways: &[NodeId],
        flows: Vec<Flow>,
        deadline: &Deadline,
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
        let equipment = airspace.equipment();
        let has_one_mode = equipment.rates == Rates::Fixed && equipment.steps().len() == 1;
        let groups = groups_of(&flows);
        let of_gateways = groups.keys().filter(|root| !root.is_source());
        let trees: Vec<Tree> =
            of_gateways.map(|&root| shortest_tree(radio, signals, root, gateways, &[])).collect();
        let shortest =
            PairFinder::new(radio, signals, &sources(&groups), deadline).and_then(|pairs| {
                by_group(&groups, flows.len(), deadline, |root, leaves| {
                    match trees.iter().find(|tree| tree.root == root) {
                        Some(tree) => leaves.iter().map(|&leaf| tree.path(leaf)).collect(),
                        None => pairs.paths(root, leaves),
                    }
                })
            });
        let task = Task {
            gateways: ascending(gateways.to_vec()),
            flows,
            shortest: shortest.ok_or(RoutingError::OutOfTime)?,
            trees,
            channels: equipment.channel_numbers().len() as f64,
            radios: (0..nodes as u32).map(|node| airspace.radios_at(NodeId(node)).into()).collect(),
            cliques_hold: has_one_mode && cliques_hold_at_top_rates(airspace),
        };
        Ok(Self { airspace: airspace.clone(), signals: signals.clone(), loudest: None, task })
    }

    /// The paper's network: one radio, one channel, and one flow down to each router.
    pub(crate) fn plain(
        radio: &Radio,
        signals: &Signals,
        gateways: &[NodeId],
        rules: airtime_conflict::Settings,
    ) -> Result<Self, RoutingError> {
        check_gateways(gateways, signals.node_count())?;
        let airspace = Airspace::new(radio, signals, None, &Equipment::default(), rules)?;
        let flows = Traffic::default().flows(signals.node_count(), &ascending(gateways.to_vec()));
        Self::new(&airspace, gateways, flows)
    }

    /// This mesh for the same radios, if they keep to their top rates and full power.
    #[must_use]
    pub fn at_top_rates(&self) -> Self {
        let mut fixed = self.clone();
        fixed.task.cliques_hold = cliques_hold_at_top_rates(&self.airspace);
        fixed
    }

    /// This mesh, but [balanced](Self::balance) as if each node heard each other through its best antenna
    /// for that, and not with the antennas' typical gains. That suits few and unlike antennas, and takes a
    /// pass over all pairs in earshot. `None` if there are no antennas.
    ///
    /// # Errors
    /// If some signal would be absurdly strong.
    pub fn with_loudest_antennas(&self) -> Result<Option<Self>, RoutingError> {
        if self.airspace.equipment().antennas.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self { loudest: Some(self.airspace.sketch()?), ..self.clone() }))
    }

    /// The flows.
    pub fn flows(&self) -> &[Flow] {
        &self.task.flows
    }

    /// Each flow's path of least airtime, the sum of 1/rate, if it has any path.
    pub fn shortest_paths(&self) -> Vec<Option<Vec<NodeId>>> {
        self.task.shortest.clone()
    }

    /// Drops each flow that has no path, and with it the other flow of its router. Returns those, and
    /// the shortest path of each flow that stays.
    pub fn drop_unreachable(&mut self) -> (Vec<Flow>, Vec<Vec<NodeId>>) {
        (self.task.drop_unreachable(), self.task.shortest.iter().flatten().cloned().collect())
    }

    /// Each flow's cheapest path, at prices of zero or more. `None` if the deadline comes first, or a
    /// flow has no path.
    pub fn cheapest_paths(
        &self,
        price: impl Fn(&Link) -> f64,
        deadline: &Deadline,
    ) -> Option<Vec<Vec<NodeId>>> {
        let links = self.links(deadline)?;
        let cost = |link: LinkId| price(&links[link.index()]);
        let paths = self.task.cheapest(&groups_of(self.flows()), &links, cost, deadline)?;
        paths.into_iter().map(|path| Some(path?.1)).collect()
    }

    /// Whether links into gateways are of no use, as every flow starts at any of them.
    pub(crate) fn is_all_down(&self) -> bool {
        self.flows().iter().all(|flow| flow.from.is_none())
    }

    /// Every link, ordered by receiver and then by transmitter. `None` if the deadline comes first.
    pub(crate) fn links(&self, deadline: &Deadline) -> Option<Vec<Link>> {
        let deaf = if self.is_all_down() { &self.task.gateways[..] } else { &[] };
        candidate_links_until(self.airspace.radio(), &self.signals, deaf, deadline)
    }

    /// The trees that tell which links routes are likely to take. `None` if the deadline comes first.
    pub(crate) fn guides(&self, deadline: &Deadline) -> Option<Vec<Tree>> {
        let mut sources = sources(&groups_of(self.flows()));
        sources.truncate(MOST_GUIDES - self.task.trees.len());
        let pairs = PairFinder::new(self.airspace.radio(), &self.signals, &sources, deadline)?;
        let tree = |source| (!deadline.has_passed()).then(|| pairs.tree(Root::From(source), &[]));
        let of_sources: Vec<Tree> = sources.into_par_iter().map(tree).collect::<Option<_>>()?;
        Some(self.task.trees.iter().cloned().chain(of_sources).collect())
    }
}

fn cliques_hold_at_top_rates(airspace: &Airspace) -> bool {
    let Equipment { radios, antennas, .. } = airspace.equipment();
    let radio = airspace.radio();
    let needs_the_upper_hand =
        radio.rates.rates().iter().all(|rate| rate.sensitivity > radio.noise);
    antennas.is_empty() && (*radios == 1 || needs_the_upper_hand)
}

fn sources(groups: &Groups) -> Vec<NodeId> {
    groups.keys().flat_map(|root| root.nodes(&[])).copied().collect()
}
