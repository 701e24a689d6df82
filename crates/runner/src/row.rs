//! One job in a line of a table.

use airtime_conflict::Model;
use airtime_scheduler::OPTIMAL_GAP;
use serde::{Deserialize, Serialize};

use crate::{
    Choices, Job, JobRecord, Measurement, Outcome, Point, RadioMeasurement, RoundRecord,
    ScheduleSummary, Setup, SimulationMeasurement, command,
};

/// One job in a line. A figure is absent where the job did not get that far. Times are seconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "the fields are those of `Job` and `Measurement`, or their means over the rounds"
)]
pub struct JobRow {
    pub propagation: String,
    pub nodes: u32,
    pub max_neighbors: u32,
    pub rate_mbps: f64,
    pub gateways: u32,
    pub topology: u32,
    pub seed: u64,
    pub gap: f64,
    /// `finished`, `timed-out`, `failed` or `missing`.
    pub outcome: String,
    pub downtown_km2: Option<f64>,
    pub links: Option<f64>,
    pub mean_degree: Option<f64>,
    pub routing_mbps: Option<f64>,
    pub value_mbps: Option<f64>,
    pub bound_mbps: Option<f64>,
    pub rounds: Option<f64>,
    pub mean_priced_links: Option<f64>,
    pub mean_simplex_iterations: Option<f64>,
    pub mean_search_nodes: Option<f64>,
    pub mean_master_s: Option<f64>,
    pub mean_pricing_s: Option<f64>,
    pub mean_edges_s: Option<f64>,
    pub mean_native_s: Option<f64>,
    pub dense_pricing_s: Option<f64>,
    pub dense_native_s: Option<f64>,
    pub generating_s: Option<f64>,
    pub routing_s: Option<f64>,
    pub paper_s: Option<f64>,
    pub auto_pairwise_s: Option<f64>,
    pub auto_summed_s: Option<f64>,
    pub auto_summed_mbps: Option<f64>,
    pub auto_summed_gap: Option<f64>,
    pub processor: String,
    pub version: String,
    pub error: String,
    /// This and the next three are empty unless the job has [`Choices`].
    pub rates: String,
    /// The steps, with spaces between them.
    #[serde(deserialize_with = "numbers")]
    pub backoff_db: String,
    pub channels: Option<u32>,
    pub radios: Option<u32>,
    pub auto_summed_bound_mbps: Option<f64>,
    /// This and the next five are empty unless the job has a way of access.
    pub mac: String,
    pub sustained_mbps: Option<f64>,
    /// The least and the most that a seed found.
    pub sustained_low_mbps: Option<f64>,
    pub sustained_high_mbps: Option<f64>,
    pub proved_share: Option<f64>,
    pub simulating_s: Option<f64>,
    /// This and the next three are empty unless the job has a [`Setup`].
    pub objective: String,
    pub routing: String,
    pub interference: String,
    pub radio: String,
    /// Its [name](Job::name), which the table of rounds has too.
    pub job: String,
    /// A line for a shell that repeats it, if there is one.
    pub command: String,
}

impl JobRow {
    /// The job's parameters.
    pub fn point(&self) -> Point {
        let Self { nodes, max_neighbors, rate_mbps, gateways, .. } = *self;
        let choices = (!self.rates.is_empty()).then(|| Choices {
            rates: self.rates.clone(),
            backoff_db: self.backoff_db.split(' ').filter_map(|step| step.parse().ok()).collect(),
            channels: self.channels.unwrap_or(1),
            radios: self.radios.unwrap_or(1),
        });
        let propagation = self.propagation.clone();
        let mac = (!self.mac.is_empty()).then(|| self.mac.clone());
        let setup = (!self.objective.is_empty()).then(|| Setup {
            objective: self.objective.clone(),
            routing: self.routing.clone(),
            interference: self.interference.clone(),
            radio: self.radio.clone(),
        });
        Point { propagation, nodes, max_neighbors, rate_mbps, gateways, choices, mac, setup }
    }

    /// Whether its figures are complete.
    pub fn is_finished(&self) -> bool {
        self.outcome == "finished"
    }

    /// Whether the tuned method reached its gap under summed interference, and was not cut off.
    pub fn has_closed_summed(&self) -> bool {
        self.auto_summed_gap.is_some_and(|gap| gap <= self.gap.max(OPTIMAL_GAP))
    }

    pub(crate) fn new(job: &Job, record: Option<&JobRecord>) -> Self {
        let row = Self::of_job(job);
        let Some(JobRecord { machine, outcome, .. }) = record else { return row };
        let (outcome, row) = match outcome {
            Outcome::Finished(measured) => ("finished", row.with_timing(measured)),
            Outcome::TimedOut(measured) => ("timed-out", row.with_timing(measured)),
            Outcome::Failed(error) => ("failed", Self { error: error.clone(), ..row }),
            Outcome::Scheduled(measured) => (ending(measured), row.with_radios(measured)),
            Outcome::Simulated(measured) => {
                (ending(&measured.scheduled), row.with_simulation(measured))
            }
        };
        Self {
            outcome: outcome.to_owned(),
            processor: machine.processor.clone(),
            version: machine.version.clone(),
            ..row
        }
    }

    pub(crate) fn of_job(job: &Job) -> Self {
        let Point { propagation, nodes, max_neighbors, rate_mbps, gateways, choices, mac, setup } =
            job.point.clone();
        let choices = choices.as_ref();
        let Setup { objective, routing, interference, radio } = setup.unwrap_or_default();
        Self {
            propagation,
            nodes,
            max_neighbors,
            rate_mbps,
            gateways,
            topology: job.topology,
            seed: job.seed,
            gap: job.settings.gap,
            outcome: "missing".to_owned(),
            rates: choices.map(|choices| choices.rates.clone()).unwrap_or_default(),
            backoff_db: choices.map(|choices| choices.steps_joined_by(" ")).unwrap_or_default(),
            channels: choices.map(|choices| choices.channels),
            radios: choices.map(|choices| choices.radios),
            mac: mac.unwrap_or_default(),
            objective,
            routing,
            interference,
            radio,
            job: job.name(),
            command: command::from_seed(job).unwrap_or_default(),
            ..Self::default()
        }
    }

    pub(crate) fn with_timing(self, measured: &Measurement) -> Self {
        let mean = |figure: fn(&RoundRecord) -> Option<f64>| {
            let values: Vec<f64> = measured.rounds.iter().filter_map(figure).collect();
            (!values.is_empty()).then(|| short(values.iter().sum::<f64>() / values.len() as f64))?
        };
        Self {
            downtown_km2: measured.downtown_km2,
            links: Some(measured.links.into()),
            mean_degree: short(measured.mean_degree),
            routing_mbps: measured.routing_mbps,
            value_mbps: Some(measured.paper.value_mbps),
            bound_mbps: Some(measured.paper.bound_mbps),
            rounds: Some(measured.rounds.len() as f64),
            mean_priced_links: mean(|round| Some(round.priced_links.into())),
            mean_simplex_iterations: mean(|round| Some(round.simplex_iterations as f64)),
            mean_search_nodes: mean(|round| Some(round.search_nodes as f64)),
            mean_master_s: mean(|round| Some(round.master_s)),
            mean_pricing_s: mean(|round| Some(round.pricing_s)),
            mean_edges_s: mean(|round| round.edges_s),
            mean_native_s: mean(|round| Some(round.native_s)),
            dense_pricing_s: short(measured.dense.pricing_s),
            dense_native_s: short(measured.dense.native_s),
            generating_s: short(measured.generating_s),
            routing_s: short(measured.routing_s),
            paper_s: short(measured.paper.seconds),
            auto_pairwise_s: short(measured.auto_pairwise.seconds),
            ..self.with_summed(&measured.auto_summed)
        }
    }

    fn with_radios(self, measured: &RadioMeasurement) -> Self {
        Self {
            downtown_km2: measured.downtown_km2,
            links: Some(measured.links.into()),
            routing_mbps: measured.routing_mbps,
            generating_s: short(measured.generating_s),
            routing_s: short(measured.routing_s),
            ..self.with_tuned(&measured.auto_summed)
        }
    }

    /// Under a setup the tuned method gives the job's value, and no column claims the other interference.
    fn with_tuned(mut self, tuned: &ScheduleSummary) -> Self {
        if !self.objective.is_empty() {
            (self.value_mbps, self.bound_mbps) = (Some(tuned.value_mbps), Some(tuned.bound_mbps));
        }
        match self.interference == Model::Pairwise.name() {
            true => Self { auto_pairwise_s: short(tuned.seconds), ..self },
            false => self.with_summed(tuned),
        }
    }

    fn with_simulation(self, measured: &SimulationMeasurement) -> Self {
        Self {
            sustained_mbps: measured.sustained_mbps.and_then(short),
            sustained_low_mbps: measured.seeds_mbps.first().copied().and_then(short),
            sustained_high_mbps: measured.seeds_mbps.last().copied().and_then(short),
            proved_share: measured.proved_share.and_then(short),
            simulating_s: short(measured.seconds),
            ..self.with_radios(&measured.scheduled)
        }
    }

    fn with_summed(self, summed: &ScheduleSummary) -> Self {
        Self {
            auto_summed_s: short(summed.seconds),
            auto_summed_mbps: Some(summed.value_mbps),
            auto_summed_bound_mbps: Some(summed.bound_mbps),
            auto_summed_gap: short(summed.bound_mbps / summed.value_mbps - 1.0),
            ..self
        }
    }
}

fn ending(measured: &RadioMeasurement) -> &'static str {
    if measured.timed_out { "timed-out" } else { "finished" }
}

/// Four digits, which is more than a time can be trusted to.
pub(crate) fn short(value: f64) -> Option<f64> {
    format!("{value:.3e}").parse().ok()
}

fn numbers<'de, D: serde::Deserializer<'de>>(cell: D) -> Result<String, D::Error> {
    let text = String::deserialize(cell)?;
    if text.is_empty() || text.split(' ').all(|step| step.parse::<f64>().is_ok()) {
        return Ok(text);
    }
    Err(serde::de::Error::custom(format!("backoff_db {text:?} is not numbers with spaces between")))
}
