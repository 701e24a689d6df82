use airtime_radio::{Dbm, Mbps, NodeId, Position, Propagation, Radio, Signals};
use airtime_urban::City;
use petgraph::graph::UnGraph;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::error::check_count;
use crate::growth::Grower;
use crate::neighbors::NeighborLists;
use crate::traced::TracedCities;
use crate::urban::grow_in_city;
use crate::{TopologyError, choose_gateways, neighbor_graph};

/// The paper's five parameters of a topology, and a seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The number of nodes, gateways included: 2 to 1,000,000.
    pub nodes: usize,
    /// The most neighbours that a node may have, Delta: 1 to 1,000. Default 6.
    pub max_neighbors: usize,
    /// Nodes are neighbours if their signal exceeds this rate's sensitivity. Default 24 Mbps.
    pub target_rate: Mbps,
    /// Default: one per 16 nodes, and at least one.
    pub gateways: usize,
    /// Default: two-ray.
    pub propagation: Propagation,
    /// Where an urban network grows. Default: the generated downtown of 2 km2.
    pub city: City,
    /// Seeds the sites, the growth, the gateways and the shadowing. Default 0.
    pub seed: u64,
}

impl Settings {
    /// The defaults for a network of `nodes` nodes.
    pub fn new(nodes: usize) -> Self {
        Self {
            nodes,
            max_neighbors: 6,
            target_rate: Mbps(24.0),
            gateways: (nodes / 16).max(1),
            propagation: Propagation::TwoRay,
            city: City::default(),
            seed: 0,
        }
    }

    /// Checks the settings without generating anything.
    ///
    /// # Errors
    /// If a count is out of range or the radio has no such rate.
    pub fn validate(&self, radio: &Radio) -> Result<(), TopologyError> {
        check_count("nodes", self.nodes, 2, 1_000_000)?;
        check_count("neighbours", self.max_neighbors, 1, 1000)?;
        check_count("gateways", self.gateways, 1, self.nodes - 1)?;
        if self.propagation == Propagation::Terrain {
            return Err(TopologyError::OverTerrain);
        }
        radio.validate()?;
        self.neighbor_threshold(radio).map(drop)
    }

    fn neighbor_threshold(&self, radio: &Radio) -> Result<Dbm, TopologyError> {
        let rate =
            radio.rates.find(self.target_rate).ok_or_else(|| TopologyError::UnknownRate {
                rate: self.target_rate,
                known: radio.rates.rates().iter().map(|rate| rate.speed.0).collect(),
            })?;
        // At the slowest rate a neighbour might have no link once the guard is taken off.
        Ok(Dbm((rate.sensitivity - radio.both_gains()).0.max(radio.link_threshold().0)))
    }
}

/// A connected network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Topology {
    /// Each node's position, in whole decimetres so that a file holds it exactly.
    pub positions: Vec<Position>,
    /// The gateways, ascending.
    pub gateways: Vec<NodeId>,
    /// The signals among the nodes.
    pub signals: Signals,
    /// Which nodes are neighbours. Graph node `i` is node `i`.
    pub neighbors: UnGraph<NodeId, ()>,
    /// Under urban propagation, the city that held the network. It may have had to grow.
    pub city: Option<City>,
}

const FIELDS: usize = 12;
const STARTS_PER_FIELD: usize = 8;
const AREA_GROWTH_PER_FIELD: f64 = 1.15;

/// Grows a network on random sites in a square, or on a city's sites, then places its gateways by Algorithm 2.
///
/// The square is sized to the request. It, or a generated downtown, is enlarged if growth keeps getting stuck.
///
/// # Errors
/// If the settings are not valid, or growth is still stuck after a bounded number of restarts.
pub fn generate(radio: &Radio, settings: &Settings) -> Result<Topology, TopologyError> {
    Generator::new(radio.clone(), settings.city.tracing.clone()).generate(settings)
}

/// [`generate`] for many topologies. It keeps each city's traced sites in memory, at two bytes a pair,
/// so later urban networks come much sooner. They are the same networks.
pub struct Generator {
    radio: Radio,
    tracing: airtime_urban::Settings,
    cities: TracedCities,
}

impl Generator {
    /// Every city is traced by `tracing`, in place of its own settings.
    pub fn new(radio: Radio, tracing: airtime_urban::Settings) -> Self {
        Self { radio, tracing, cities: TracedCities::default() }
    }

    /// One topology.
    ///
    /// # Errors
    /// As [`generate`].
    pub fn generate(&self, settings: &Settings) -> Result<Topology, TopologyError> {
        let radio = &self.radio;
        settings.validate(radio)?;
        let threshold = settings.neighbor_threshold(radio)?;
        let rng = ChaCha8Rng::seed_from_u64(settings.seed);
        let mut grower = Grower {
            threshold,
            wanted: settings.nodes,
            max_neighbors: settings.max_neighbors,
            rng,
            reached: 0,
        };
        let (positions, signals, city) = match settings.propagation {
            Propagation::Urban => {
                let mut city = settings.city.clone();
                city.tracing = self.tracing.clone();
                grow_in_city(radio, city, &self.cities, &mut grower)
                    .map(|(at, signals, city)| (at, signals, Some(city)))?
            }
            _ => grow_in_field(radio, settings, &mut grower)
                .map(|(at, signals)| (at, signals, None))?,
        };
        let neighbors = neighbor_graph(&signals, threshold);
        let gateways = choose_gateways(&neighbors, settings.gateways, grower.rng.random())?;
        Ok(Topology { positions, gateways, signals, neighbors, city })
    }
}

fn grow_in_field(
    radio: &Radio,
    settings: &Settings,
    grower: &mut Grower,
) -> Result<(Vec<Position>, Signals), TopologyError> {
    let model =
        |sites: &[Position]| Signals::modelled(radio, sites, settings.propagation, settings.seed);
    let mut enlargement = 1.0;
    for _ in 0..FIELDS {
        let sites = scatter_sites(radio, settings, grower.threshold, enlargement, &mut grower.rng);
        let neighbors = NeighborLists::new(model(&sites)?, grower.threshold);
        if let Some(chosen) = grower.grow(&neighbors, STARTS_PER_FIELD, 0) {
            let positions: Vec<_> = chosen.iter().map(|site| sites[site.index()]).collect();
            let signals = model(&positions)?;
            return Ok((positions, signals));
        }
        enlargement *= AREA_GROWTH_PER_FIELD;
    }
    Err(grower.stuck())
}

/// For 2,048 nodes at 24 Mbps and 6 neighbours, this is 5,000 sites in a square of side 15 km.
fn scatter_sites(
    radio: &Radio,
    settings: &Settings,
    threshold: Dbm,
    enlargement: f64,
    rng: &mut ChaCha8Rng,
) -> Vec<Position> {
    let cap = settings.max_neighbors as f64;
    // Both are counts within range of one point. The second is what saturated growth leaves.
    let sites_in_range = 14f64.max(2.0 * cap);
    let nodes_in_range = 1.5 + 0.7 * cap;
    let discs = enlargement * settings.nodes as f64 / nodes_in_range;
    let side = radio.range(threshold).0 * (discs * std::f64::consts::PI).sqrt();
    let mut coordinate = || (rng.random::<f64>() * side * 10.0).round() / 10.0;
    let sites = 0..(discs * sites_in_range).ceil() as usize;
    sites.map(|_| Position::new(coordinate(), coordinate(), radio.antenna_height.0)).collect()
}
