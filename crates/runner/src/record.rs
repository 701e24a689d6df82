//! What a store holds. These types are its format: bincode writes their fields in order and without
//! names, so any change needs a new version in `envelope.rs` and a reader for the old one, as in
//! `versions.rs`.

use airtime_radio::{Mbps, Propagation};
use airtime_simulator::Mac;
use serde::{Deserialize, Serialize};

use crate::setup::named;
use crate::{Choices, Setup};

/// The paper's five parameters of a topology, and the radios.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The propagation model's name.
    pub propagation: String,
    /// The number of nodes, gateways included.
    pub nodes: u32,
    /// The most neighbours of a node.
    pub max_neighbors: u32,
    /// The target rate.
    pub rate_mbps: f64,
    /// The number of gateways.
    pub gateways: u32,
    /// With these, a job schedules such radios. With none, and no `mac` or `setup`, it times the paper's method.
    #[serde(default)]
    pub choices: Option<Choices>,
    /// With this way of access, a job schedules and then finds the rate that it sustains.
    #[serde(default)]
    pub mac: Option<String>,
    /// With this, a job schedules that problem in place of the paper's.
    #[serde(default)]
    pub setup: Option<Setup>,
}

impl Point {
    /// Whether these are the parameters of Figure 1: 6 neighbours, 24 Mbps, one gateway per 16 nodes.
    pub fn is_baseline(&self) -> bool {
        self.times_the_paper()
            && self.max_neighbors == 6
            && self.rate_mbps == 24.0
            && self.has_default_gateways()
    }

    /// Whether its jobs time the paper's method.
    pub fn times_the_paper(&self) -> bool {
        self.choices.is_none() && self.mac.is_none() && self.setup.is_none()
    }

    /// Whether it has one gateway per 16 nodes, as in a grid that names no `gateways`.
    pub fn has_default_gateways(&self) -> bool {
        self.gateways == Self::default_gateways(self.nodes)
    }

    pub(crate) fn setup_in_force(&self) -> Setup {
        self.setup.clone().unwrap_or_else(|| Setup::implied(!self.times_the_paper()))
    }

    /// Whether the positions of its nodes leave their signals open.
    pub(crate) fn needs_signals(&self) -> bool {
        self.propagation != Propagation::TwoRay.name()
    }

    pub(crate) fn way_of_access(&self) -> Result<Option<Mac>, String> {
        let Some(name) = &self.mac else { return Ok(None) };
        let known: Vec<_> = Mac::ALL.iter().map(Mac::name).collect();
        let hops = self.choices.as_ref().is_some_and(|choices| choices.channels > 1);
        match Mac::from_name(name) {
            None => Err(format!("there is no mac {name:?}; choose from {known:?}")),
            Some(Mac::Frame) => Ok(Some(Mac::Frame)),
            Some(_) if hops => {
                Err(format!("a schedule hops among its channels, which {name} cannot do"))
            }
            mac => Ok(mac),
        }
    }

    pub(crate) fn default_gateways(nodes: u32) -> u32 {
        (nodes / 16).max(1)
    }

    pub(crate) fn settings(&self, seed: u64) -> Result<airtime_topology::Settings, String> {
        let mut settings = airtime_topology::Settings::new(self.nodes as usize);
        let models = Propagation::ALL.iter().map(|&model| (model.name(), model));
        settings.propagation = named("propagation", &self.propagation, models)?;
        settings.max_neighbors = self.max_neighbors as usize;
        settings.target_rate = Mbps(self.rate_mbps);
        settings.gateways = self.gateways as usize;
        settings.seed = seed;
        Ok(settings)
    }
}

/// One topology to generate and solve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// Its parameters.
    pub point: Point,
    /// Its number at that point, from 0.
    pub topology: u32,
    /// `airtime generate` gives the same network from this seed.
    pub seed: u64,
    /// Its limits.
    pub settings: JobSettings,
    /// The keys of its radio in TOML, unless that is a preset.
    #[serde(default)]
    pub radio_file: Option<String>,
}

/// The `[solver]` table of a sweep file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JobSettings {
    /// The gap at which both methods stop: the paper's rho. Default 0.001.
    pub gap: f64,
    /// The time that a job may take once its network is made. Default 600.
    pub time_limit_s: f64,
    /// The time that each run of the tuned method may take. Default 5.
    pub auto_time_limit_s: f64,
    /// The area of the urban model's downtown, which grows if it must. Default 2.
    pub downtown_km2: f64,
}

impl Default for JobSettings {
    fn default() -> Self {
        Self { gap: 0.001, time_limit_s: 600.0, auto_time_limit_s: 5.0, downtown_km2: 2.0 }
    }
}

impl Job {
    /// The seed follows from the sweep's seed and the topology's name alone, so all choices and setups of one
    /// radio get the same networks.
    pub(crate) fn new(point: Point, topology: u32, sweep_seed: u64, settings: JobSettings) -> Self {
        let mut job = Self { point, topology, seed: 0, settings, radio_file: None };
        let fnv = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let bytes = sweep_seed.to_le_bytes().into_iter().chain(job.topology_name().into_bytes());
        // 53 bits survive a spreadsheet or a JSON reader.
        job.seed = bytes.fold(0xcbf2_9ce4_8422_2325, fnv) & ((1 << 53) - 1);
        job
    }

    /// A name that no other job of the sweep has.
    pub fn name(&self) -> String {
        let radios = self.point.choices.iter().map(|choices| {
            let Choices { rates, channels, radios, .. } = choices;
            format!("{rates}-b{}-c{channels}-x{radios}", choices.steps_joined_by("_"))
        });
        let parts = [self.topology_name()].into_iter().chain(radios).chain(self.point.mac.clone());
        parts.chain(self.point.setup.as_ref().map(Setup::label)).collect::<Vec<_>>().join("-")
    }

    fn topology_name(&self) -> String {
        let Point { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = &self.point;
        format!(
            "{propagation}-n{nodes}-d{max_neighbors}-r{rate_mbps}-g{gateways}-t{}",
            self.topology
        )
    }
}

/// A job and what came of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JobRecord {
    /// The job.
    pub job: Job,
    /// Where it ran.
    pub machine: Machine,
    /// What came of it.
    pub outcome: Outcome,
    /// The nodes along each route under `auto` routing, which might not find them again. Otherwise empty.
    #[serde(default)]
    pub routes: Vec<Vec<u32>>,
}

/// Where a job ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The processor's model, or else its architecture.
    pub processor: String,
    /// The number of cores.
    pub cores: u32,
    /// The operating system.
    pub system: String,
    /// Airtime's version, with its commit if that is known.
    pub version: String,
}

/// What came of a job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// Algorithm 1 reached its gap.
    Finished(Measurement),
    /// Time ran out. The measurement is of the part that was done.
    TimedOut(Measurement),
    /// The error's message.
    Failed(String),
    /// A job with [`Choices`] or a [`Setup`] was scheduled.
    Scheduled(RadioMeasurement),
    /// A job with a way of access was scheduled and simulated.
    Simulated(SimulationMeasurement),
}

impl Outcome {
    /// The measurement, if the job timed the paper's method and finished.
    pub fn finished(&self) -> Option<&Measurement> {
        if let Self::Finished(measurement) = self { Some(measurement) } else { None }
    }
}

/// What a job measured. Times are wall-clock seconds on one thread.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The links on the routes: the vertices of the conflict graph.
    pub links: u32,
    /// The mean degree of the conflict graph.
    pub mean_degree: f64,
    /// Under urban propagation, the area of the downtown that held the network.
    pub downtown_km2: Option<f64>,
    /// The F of LP (7), if it was solved.
    pub routing_mbps: Option<f64>,
    /// Time to generate the network.
    pub generating_s: f64,
    /// Time in LP (7) and Algorithm 3.
    pub routing_s: f64,
    /// Algorithm 1, under pairwise interference.
    pub paper: ScheduleSummary,
    /// The tuned method on the same problem.
    pub auto_pairwise: ScheduleSummary,
    /// The tuned method under summed interference.
    pub auto_summed: ScheduleSummary,
    /// One MWIS on the same graph with every weight positive.
    pub dense: DenseRecord,
    /// The rounds of Algorithm 1.
    pub rounds: Vec<RoundRecord>,
}

/// What a job with [`Choices`] or a [`Setup`] measured. Times are wall-clock seconds on one thread.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RadioMeasurement {
    /// The links on the routes.
    pub links: u32,
    /// Under urban propagation, the area of the downtown that held the network.
    pub downtown_km2: Option<f64>,
    /// The F of LP (7), if it was solved.
    pub routing_mbps: Option<f64>,
    /// Time to generate the network.
    pub generating_s: f64,
    /// Time in routing.
    pub routing_s: f64,
    /// The tuned method under summed interference, or that of the setup, at its gap or its own time limit.
    pub auto_summed: ScheduleSummary,
    /// Whether the whole job's time limit cut it short.
    pub timed_out: bool,
}

/// What a job with a way of access measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimulationMeasurement {
    /// The schedule, whose value is the ceiling. It has timed out if the simulation has.
    pub scheduled: RadioMeasurement,
    /// The greatest load at which every flow delivers 95% of its packets, if one was found in time.
    pub sustained_mbps: Option<f64>,
    /// What each seed found, ascending.
    pub seeds_mbps: Vec<f64>,
    /// Under max-weight, the share of the slots whose set was proved the heaviest.
    pub proved_share: Option<f64>,
    /// Wall-clock time in the simulator, on one thread.
    pub seconds: f64,
}

/// One max-min schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScheduleSummary {
    /// The throughput reached.
    pub value_mbps: f64,
    /// The bound on it.
    pub bound_mbps: f64,
    /// The time taken.
    pub seconds: f64,
}

/// An MWIS in which each link weighs its rate times a random queue length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DenseRecord {
    /// Time in ILP (6).
    pub pricing_s: f64,
    /// Time in the native solver.
    pub native_s: f64,
}

/// One round of Algorithm 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoundRecord {
    /// Time in the master problem.
    pub master_s: f64,
    /// Time in ILP (6): below 256 nodes, the mean of ten solves.
    pub pricing_s: f64,
    /// Time in ILP (5), in the few rounds in which it is sampled.
    pub edges_s: Option<f64>,
    /// Time in the native solver.
    pub native_s: f64,
    /// The links of positive weight.
    pub priced_links: u32,
    /// Simplex iterations in the master problem.
    pub simplex_iterations: u64,
    /// Branch-and-bound nodes in ILP (6).
    pub search_nodes: u64,
    /// Branch-and-bound nodes in the native solver.
    pub native_nodes: u64,
}
