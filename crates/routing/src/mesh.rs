//! The network and the flows that every way of routing works on.

use airtime_conflict::{Airspace, Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_network::{Flow, Traffic};
use airtime_radio::{DEMANDS, Equipment, NodeId, Radio, Rates, Signals};
use rayon::prelude::*;

use crate::conflicts::{Pinned, among_beams};
use crate::error::{RoutingError, check_gateways};
use crate::reach::Reach;
use crate::shortest::{PairFinder, shortest_tree};
use crate::task::{Groups, Task, ascending, by_group, groups_of};
use crate::tree::{Forwarders, Root, Tree};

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
    pub(crate) reach: Reach,
    pub(crate) pinned: Pinned,
    /// Those of the real nodes, ascending. The task has portals in the place of some, and so have its flows.
    gateways: Vec<NodeId>,
    flows: Vec<Flow>,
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
        Self::until(airspace, &Reach::new(airspace), gateways, flows, &Deadline::never())
    }

    /// [`Mesh::new`], with the `reach` of this airspace, which many meshes can share.
    ///
    /// # Errors
    /// As [`Mesh::new`], and if the deadline comes before each pair of nodes has its shortest path.
    pub fn until(
        airspace: &Airspace,
        reach: &Reach,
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
                || !DEMANDS.contains(&flow.demand)
        };
        if let Some(flow) = flows.iter().position(is_bad) {
            return Err(RoutingError::BadFlow { flow });
        }
        let gateways = ascending(gateways.to_vec());
        let outermost = |node| portal(airspace, &gateways, node).unwrap_or(node);
        let roots = ascending(gateways.iter().copied().map(outermost).collect());
        let inner: Vec<Flow> = flows.iter().map(|&flow| with_ends(flow, outermost)).collect();
        let forwarders = Forwarders(airspace.build().forwarders(nodes, &gateways).into());
        let equipment = airspace.equipment();
        let has_one_mode = equipment.rates == Rates::Fixed && equipment.steps().len() == 1;
        let groups = groups_of(&inner);
        let of_gateways = groups.keys().filter(|root| !root.is_source());
        let trees: Vec<Tree> =
            of_gateways.map(|&root| shortest_tree(reach, &forwarders, root, &roots, &[])).collect();
        let shortest =
            PairFinder::new(reach, &forwarders, &sources(&groups), deadline).and_then(|pairs| {
                by_group(&groups, flows.len(), deadline, |root, leaves| {
                    match trees.iter().find(|tree| tree.root == root) {
                        Some(tree) => leaves.iter().map(|&leaf| tree.path(leaf)).collect(),
                        None => pairs.paths(root, leaves),
                    }
                })
            });
        let pinned = Pinned::of(airspace);
        let mut radios: Vec<f64> =
            (0..nodes as u32).map(|node| airspace.radios_at(NodeId(node)).into()).collect();
        radios.resize(reach.node_count(), 1.0);
        let task = Task {
            gateways: roots,
            forwarders,
            flows: inner,
            shortest: shortest.ok_or(RoutingError::OutOfTime)?,
            trees,
            // Beams know their own channels.
            channels: if pinned == Pinned::Few {
                equipment.channel_numbers().len() as f64
            } else {
                1.0
            },
            radios,
            cliques_hold: has_one_mode && cliques_hold_at_top_rates(airspace, pinned),
        };
        let (airspace, reach) = (airspace.clone(), reach.clone());
        Ok(Self { airspace, reach, pinned, gateways, flows, loudest: None, task })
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
        fixed.task.cliques_hold = cliques_hold_at_top_rates(&self.airspace, self.pinned);
        fixed
    }

    /// This mesh, but [balanced](Self::balance) as if each node heard each other through its best antenna
    /// for that, and not with the antennas' typical gains. That suits few and unlike antennas, and takes a
    /// pass over all pairs in earshot. `None` if there are no antennas, or a table of links says which serve which.
    ///
    /// # Errors
    /// If some signal would be absurdly strong.
    pub fn with_loudest_antennas(&self) -> Result<Option<Self>, RoutingError> {
        if self.airspace.equipment().antennas.is_empty() || self.pinned != Pinned::Few {
            return Ok(None);
        }
        Ok(Some(Self { loudest: Some(self.airspace.sketch()?), ..self.clone() }))
    }

    /// The gateways, ascending.
    pub fn gateways(&self) -> &[NodeId] {
        &self.gateways
    }

    /// The flows.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// Each flow's path of least airtime, the sum of 1/rate, if it has any path. A wire or an uplink counts
    /// with its capacity.
    pub fn shortest_paths(&self) -> Vec<Option<Vec<NodeId>>> {
        self.task.shortest.iter().map(|path| Some(self.without_portals(path.clone()?))).collect()
    }

    /// Drops each flow that has no path, and with it the other flow of its router. Returns those, and
    /// the shortest path of each flow that stays.
    pub fn drop_unreachable(&mut self) -> (Vec<Flow>, Vec<Vec<NodeId>>) {
        let dropped = self.task.drop_unreachable();
        let real = |node| self.airspace.behind(node).map_or(node, |(gateway, _)| gateway);
        let [dropped, kept] = [&dropped, &self.task.flows]
            .map(|flows| flows.iter().map(|&flow| with_ends(flow, real)).collect());
        self.flows = kept;
        (dropped, self.shortest_paths().into_iter().flatten().collect())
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
        let paths = self.task.cheapest(&groups_of(&self.task.flows), &links, cost, deadline)?;
        paths.into_iter().map(|path| Some(self.without_portals(path?.1))).collect()
    }

    /// The sum of 1/rate over the hops of `path` that are links, with its uplinks.
    pub fn airtime_along(&self, path: &[NodeId]) -> f64 {
        let path = self.with_portals(path);
        let links = path.array_windows().filter_map(|&[from, to]| self.reach.link(from, to));
        links.map(|link| link.rate.0.recip()).sum()
    }

    pub(crate) fn with_portals(&self, path: &[NodeId]) -> Vec<NodeId> {
        let portal = |end: Option<&NodeId>| portal(&self.airspace, &self.gateways, *end?);
        portal(path.first())
            .into_iter()
            .chain(path.iter().copied())
            .chain(portal(path.last()))
            .collect()
    }

    pub(crate) fn without_portals(&self, mut path: Vec<NodeId>) -> Vec<NodeId> {
        path.retain(|node| node.index() < self.airspace.signals().node_count());
        path
    }

    /// The interference among `links`: that of their beams if they are pinned, or else by `signals`.
    pub(crate) fn conflicts(
        &self,
        signals: &Signals,
        links: Vec<Link>,
    ) -> Result<Interference, RoutingError> {
        Ok(match self.pinned {
            Pinned::Few => Interference::new(signals, links, self.airspace.settings())?,
            _ => among_beams(&self.airspace, &links)?,
        })
    }

    /// Whether links into gateways are of no use, as every flow starts at any of them.
    pub(crate) fn is_all_down(&self) -> bool {
        self.flows().iter().all(|flow| flow.from.is_none())
    }

    /// Every link, ordered by receiver and then by transmitter. `None` if the deadline comes first.
    pub(crate) fn links(&self, deadline: &Deadline) -> Option<Vec<Link>> {
        let deaf = if self.is_all_down() { &self.task.gateways[..] } else { &[] };
        self.reach.all(deaf, deadline)
    }

    /// The trees that tell which links routes are likely to take. `None` if the deadline comes first.
    pub(crate) fn guides(&self, deadline: &Deadline) -> Option<Vec<Tree>> {
        let mut sources = sources(&groups_of(&self.task.flows));
        sources.truncate(MOST_GUIDES - self.task.trees.len());
        let pairs = PairFinder::new(&self.reach, &self.task.forwarders, &sources, deadline)?;
        let tree = |source| (!deadline.has_passed()).then(|| pairs.tree(Root::From(source), &[]));
        let of_sources: Vec<Tree> = sources.into_par_iter().map(tree).collect::<Option<_>>()?;
        Some(self.task.trees.iter().cloned().chain(of_sources).collect())
    }
}

/// `gateways` is ascending.
fn portal(airspace: &Airspace, gateways: &[NodeId], node: NodeId) -> Option<NodeId> {
    airspace.portal(node).filter(|_| gateways.binary_search(&node).is_ok())
}

fn with_ends(mut flow: Flow, change: impl Fn(NodeId) -> NodeId) -> Flow {
    (flow.from, flow.to) = (flow.from.map(&change), flow.to.map(&change));
    flow
}

fn cliques_hold_at_top_rates(airspace: &Airspace, pinned: Pinned) -> bool {
    let radio = airspace.radio();
    let needs_the_upper_hand =
        radio.rates.rates().iter().all(|rate| rate.sensitivity > radio.noise);
    pinned == Pinned::All
        || (airspace.is_plain() && (airspace.equipment().radios == 1 || needs_the_upper_hand))
}

fn sources(groups: &Groups) -> Vec<NodeId> {
    groups.keys().flat_map(|root| root.nodes(&[])).copied().collect()
}
