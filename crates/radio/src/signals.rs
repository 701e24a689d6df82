use std::sync::Arc;

use crate::field::{Field, Geometry};
use crate::measured::Measured;
use crate::{
    Band, Dbm, LinkGraph, Milliwatts, NodeId, Position, Radio, RadioError, Reading, SignalTable,
};

/// How strongly each node hears each other. Clones share their data. Those of a [`LinkGraph`] are all silent,
/// and [hold it](Signals::graph) for whoever asks for links and conflicts.
///
/// Methods panic on a [`NodeId`] that is not below [`Signals::node_count`].
#[derive(Clone, Debug)]
pub struct Signals {
    source: Arc<Source>,
    /// Those of other bands.
    bands: Arc<[(Band, Signals)]>,
    graph: Option<Arc<LinkGraph>>,
}

#[derive(Debug)]
enum Source {
    Field(Field),
    Measured(Measured),
    Table(SignalTable),
}

impl From<SignalTable> for Signals {
    fn from(table: SignalTable) -> Self {
        Self::of(Source::Table(table))
    }
}

impl From<LinkGraph> for Signals {
    fn from(graph: LinkGraph) -> Self {
        let silence = Source::Measured(Measured::silent(graph.node_count()));
        Self { graph: Some(Arc::new(graph)), ..Self::of(silence) }
    }
}

impl SignalTable {
    /// The signals among some nodes of symmetric `signals`. Node `i` here is `nodes[i]` there.
    pub fn among(signals: &Signals, nodes: &[NodeId]) -> Self {
        let pairs = nodes
            .iter()
            .enumerate()
            .flat_map(|(place, &a)| nodes[..place].iter().map(move |&b| (a, b)));
        Self::of_signals(nodes.len(), pairs.map(|(a, b)| signals.signal(a, b)))
    }
}

/// A model that gives signals from positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Propagation {
    /// Free space up to the crossover, then 40 dB per decade.
    #[default]
    TwoRay,
    /// Two-ray plus one normal draw, in decibels, per unordered pair of positions.
    Shadowing,
    /// Ray tracing among buildings, which the crate `airtime-urban` does.
    Urban,
    /// Free space plus diffraction over the ground, which the crate `airtime-terrain` finds.
    Terrain,
}

impl Propagation {
    /// Every model.
    pub const ALL: &[Self] = &[Self::TwoRay, Self::Shadowing, Self::Urban, Self::Terrain];

    /// The model's name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::TwoRay => "two-ray",
            Self::Shadowing => "shadowing",
            Self::Urban => "urban",
            Self::Terrain => "terrain",
        }
    }

    /// The model of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|model| model.name() == name)
    }
}

impl Signals {
    /// Signals among `sites` by a model. Distance is in three dimensions and at least 1 m.
    /// Only shadowing uses the seed.
    ///
    /// # Errors
    /// If the radio is not valid, a coordinate is not finite, or the model is urban or terrain.
    pub fn modelled(
        radio: &Radio,
        sites: &[Position],
        propagation: Propagation,
        seed: u64,
    ) -> Result<Self, RadioError> {
        let shadowing_seed = match propagation {
            Propagation::TwoRay => None,
            Propagation::Shadowing => Some(seed),
            Propagation::Urban => return Err(RadioError::NeedsRayTracing),
            Propagation::Terrain => return Err(RadioError::NeedsTerrain),
        };
        Ok(Self::of(Source::Field(Field::new(radio, sites, shadowing_seed)?)))
    }

    /// Short for [`Signals::modelled`] with [`Propagation::TwoRay`].
    pub fn two_ray(radio: &Radio, sites: &[Position]) -> Result<Self, RadioError> {
        Self::modelled(radio, sites, Propagation::TwoRay, 0)
    }

    /// Signals from readings. A pair given in one direction holds for both, and a pair not given
    /// is silent.
    ///
    /// # Errors
    /// If a reading repeats, names an unknown node, has the same node twice, or is not a signal.
    pub fn measured(
        nodes: usize,
        readings: impl IntoIterator<Item = Reading>,
    ) -> Result<Self, RadioError> {
        Ok(Self::of(Source::Measured(Measured::new(nodes, readings)?)))
    }

    /// These signals, with others among the same nodes for the radios of other bands.
    ///
    /// # Panics
    /// If some are for another number of nodes.
    #[must_use]
    pub fn with_bands(&self, bands: Vec<(Band, Self)>) -> Self {
        assert!(bands.iter().all(|(_, own)| own.node_count() == self.node_count()));
        Self { bands: bands.into(), ..self.clone() }
    }

    /// The signals of a band: these, unless it was [given](Self::with_bands) its own.
    #[inline]
    pub fn in_band(&self, band: Band) -> &Self {
        self.bands.iter().find(|(own, _)| *own == band).map_or(self, |(_, signals)| signals)
    }

    /// Whether those of every band have a [geometry](Self::geometry).
    pub fn are_geometric(&self) -> bool {
        self.geometry().is_some() && self.bands.iter().all(|(_, own)| own.geometry().is_some())
    }

    /// The signals among some of the nodes, which are ascending. Node `i` there is `nodes[i]` here.
    #[must_use]
    pub fn among(&self, nodes: &[NodeId]) -> Self {
        let part = match &*self.source {
            Source::Field(field) => Source::Field(field.among(nodes)),
            Source::Table(_) => Source::Table(SignalTable::among(self, nodes)),
            Source::Measured(table) => Source::Measured(table.among(nodes)),
        };
        let bands = self.bands.iter().map(|(band, own)| (*band, own.among(nodes)));
        let graph = self.graph().map(|whole| Arc::new(whole.among(nodes)));
        Self { source: Arc::new(part), bands: bands.collect(), graph }
    }

    /// The links and their conflicts, if the network was given as those.
    #[inline]
    pub fn graph(&self) -> Option<&LinkGraph> {
        self.graph.as_deref()
    }

    /// Whether there is a [graph](Self::graph), and so no power of any node at another.
    #[inline]
    pub fn is_graph(&self) -> bool {
        self.graph.is_some()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match &*self.source {
            Source::Field(field) => field.node_count(),
            Source::Table(table) => table.node_count(),
            Source::Measured(table) => table.node_count(),
        }
    }

    /// The positions and the law behind two-ray signals. `None` for any others.
    pub fn geometry(&self) -> Option<Geometry<'_>> {
        if let Source::Field(field) = &*self.source { field.geometry() } else { None }
    }

    /// What `to` hears when `from` transmits.
    pub fn signal(&self, from: NodeId, to: NodeId) -> Dbm {
        match &*self.source {
            Source::Field(field) => field.power(from.index(), to.index()).to_dbm(),
            Source::Table(table) => table.signal(from.index(), to.index()),
            Source::Measured(table) => {
                table.find(from, to).map_or(Dbm(f64::NEG_INFINITY), |heard| heard.signal)
            }
        }
    }

    /// [`Signals::signal`] on the linear scale.
    #[inline]
    pub fn power(&self, from: NodeId, to: NodeId) -> Milliwatts {
        match &*self.source {
            Source::Field(field) => field.power(from.index(), to.index()),
            Source::Table(table) => table.power(from.index(), to.index()),
            Source::Measured(table) => table.find(from, to).map_or(Milliwatts(0.0), |h| h.power),
        }
    }

    /// Replaces `powers` with [`Signals::power`] from every node to `receiver`, to the same bits,
    /// using the widest vector instructions that this processor has.
    pub fn powers_at(&self, receiver: NodeId, powers: &mut Vec<Milliwatts>) {
        powers.resize(self.node_count(), Milliwatts(0.0));
        match &*self.source {
            Source::Field(field) => field.powers_at(receiver.index(), powers),
            Source::Table(table) => powers
                .iter_mut()
                .zip(table.powers_at(receiver.index()))
                .for_each(|(to, power)| *to = power),
            Source::Measured(table) => {
                powers.fill(Milliwatts(0.0));
                for heard in table.heard_at(receiver) {
                    powers[heard.sender.index()] = heard.power;
                }
            }
        }
    }

    /// The other nodes that `receiver` hears at `floor` or above, in order, with their powers.
    /// Except in a [`SignalTable`], the cost follows the nodes within reach and not the network's size.
    pub fn audible_at(&self, receiver: NodeId, floor: Milliwatts) -> Vec<(NodeId, Milliwatts)> {
        match &*self.source {
            Source::Field(field) => field.audible_at(receiver.index(), floor),
            Source::Table(table) => {
                let row = (0..).map(NodeId).zip(table.powers_at(receiver.index()));
                row.filter(|&(sender, power)| power >= floor && sender != receiver).collect()
            }
            Source::Measured(table) => {
                let row = table.heard_at(receiver).iter();
                row.filter(|heard| heard.power >= floor)
                    .map(|heard| (heard.sender, heard.power))
                    .collect()
            }
        }
    }

    /// The other nodes whose [`Signals::signal`] at `receiver` is strictly above `threshold`.
    pub fn neighbors(&self, receiver: NodeId, threshold: Dbm) -> Vec<NodeId> {
        let floor = Floor::new(threshold);
        let audible = self.audible_at(receiver, floor.surely_not).into_iter();
        let heard = audible.filter(|&(from, power)| self.clears(from, receiver, power, floor));
        heard.map(|(sender, _)| sender).collect()
    }

    /// Those of [`Signals::neighbors`] that hear `node` above `threshold` too.
    pub fn mutual_neighbors(&self, node: NodeId, threshold: Dbm) -> Vec<NodeId> {
        let mut neighbors = self.neighbors(node, threshold);
        if matches!(*self.source, Source::Measured(_)) {
            neighbors.retain(|&other| self.signal(node, other) > threshold);
        }
        neighbors
    }

    /// Visits every node that hears `node`, or is heard by it, at `floor` or above, and some more.
    pub(crate) fn visit_near(
        &self,
        node: NodeId,
        floor: Milliwatts,
        mut visit: impl FnMut(NodeId),
    ) {
        match &*self.source {
            Source::Field(field) => field.visit_near(node.index(), floor, visit),
            Source::Table(table) => (0..table.node_count() as u32).map(NodeId).for_each(visit),
            // A row lists each pair that has a reading in either direction.
            Source::Measured(table) => {
                for heard in table.heard_at(node) {
                    visit(heard.sender);
                }
            }
        }
    }

    fn of(source: Source) -> Self {
        Self { source: Arc::new(source), bands: Arc::new([]), graph: None }
    }

    fn clears(&self, from: NodeId, to: NodeId, power: Milliwatts, floor: Floor) -> bool {
        power > floor.surely || self.signal(from, to) > floor.threshold
    }
}

/// A threshold, and the powers between which only the comparison in decibels can decide.
#[derive(Clone, Copy)]
struct Floor {
    threshold: Dbm,
    surely_not: Milliwatts,
    surely: Milliwatts,
}

impl Floor {
    fn new(threshold: Dbm) -> Self {
        let power = threshold.to_milliwatts().0;
        let [surely_not, surely] = [1.0 - 1e-9, 1.0 + 1e-9].map(|part| Milliwatts(power * part));
        Self { threshold, surely_not, surely }
    }
}
