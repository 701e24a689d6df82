//! A store as CSV: one row per job, and one per round.

use std::path::Path;

use airtime_formats::{InputError, OutputError, read_text, write_atomically};
use serde::{Deserialize, Serialize};

use crate::{Job, JobRecord, Measurement, Outcome, Point, RoundRecord, RunnerError, Store};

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
}

impl JobRow {
    /// The job's parameters.
    pub fn point(&self) -> Point {
        let Self { nodes, max_neighbors, rate_mbps, gateways, .. } = *self;
        Point { propagation: self.propagation.clone(), nodes, max_neighbors, rate_mbps, gateways }
    }

    /// Whether its figures are complete.
    pub fn is_finished(&self) -> bool {
        self.outcome == "finished"
    }

    pub(crate) fn new(job: &Job, record: Option<&JobRecord>) -> Self {
        let (outcome, measured, error) = match record.map(|record| &record.outcome) {
            Some(Outcome::Finished(measured)) => ("finished", Some(measured), ""),
            Some(Outcome::TimedOut(measured)) => ("timed-out", Some(measured), ""),
            Some(Outcome::Failed(error)) => ("failed", None, error.as_str()),
            None => ("missing", None, ""),
        };
        // Times keep four digits, which is more than they can be trusted to.
        let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        let exact = |figure: fn(&Measurement) -> f64| measured.map(figure);
        let rough = |figure: fn(&Measurement) -> f64| measured.map(figure).map(short);
        let mean = |figure: fn(&RoundRecord) -> Option<f64>| {
            let values: Vec<f64> = measured?.rounds.iter().filter_map(figure).collect();
            (!values.is_empty()).then(|| short(values.iter().sum::<f64>() / values.len() as f64))
        };
        let Point { propagation, nodes, max_neighbors, rate_mbps, gateways } = job.point.clone();
        Self {
            propagation,
            nodes,
            max_neighbors,
            rate_mbps,
            gateways,
            topology: job.topology,
            seed: job.seed,
            gap: job.settings.gap,
            outcome: outcome.to_owned(),
            downtown_km2: measured.and_then(|m| m.downtown_km2),
            links: exact(|m| m.links.into()),
            mean_degree: rough(|m| m.mean_degree),
            routing_mbps: measured.and_then(|m| m.routing_mbps),
            value_mbps: exact(|m| m.paper.value_mbps),
            bound_mbps: exact(|m| m.paper.bound_mbps),
            rounds: exact(|m| m.rounds.len() as f64),
            mean_priced_links: mean(|round| Some(round.priced_links.into())),
            mean_simplex_iterations: mean(|round| Some(round.simplex_iterations as f64)),
            mean_search_nodes: mean(|round| Some(round.search_nodes as f64)),
            mean_master_s: mean(|round| Some(round.master_s)),
            mean_pricing_s: mean(|round| Some(round.pricing_s)),
            mean_edges_s: mean(|round| round.edges_s),
            mean_native_s: mean(|round| Some(round.native_s)),
            dense_pricing_s: rough(|m| m.dense.pricing_s),
            dense_native_s: rough(|m| m.dense.native_s),
            generating_s: rough(|m| m.generating_s),
            routing_s: rough(|m| m.routing_s),
            paper_s: rough(|m| m.paper.seconds),
            auto_pairwise_s: rough(|m| m.auto_pairwise.seconds),
            auto_summed_s: rough(|m| m.auto_summed.seconds),
            auto_summed_mbps: exact(|m| m.auto_summed.value_mbps),
            auto_summed_gap: rough(|m| m.auto_summed.bound_mbps / m.auto_summed.value_mbps - 1.0),
            processor: record.map(|record| record.machine.processor.clone()).unwrap_or_default(),
            version: record.map(|record| record.machine.version.clone()).unwrap_or_default(),
            error: error.to_owned(),
        }
    }
}

/// Writes rows of jobs.
pub fn write_rows(path: &Path, rows: &[JobRow]) -> Result<(), OutputError> {
    write_csv(path, rows.iter())
}

/// Reads what [`write_rows`] wrote.
///
/// # Errors
/// If the file has no such rows.
pub fn read_rows(path: &Path) -> Result<Vec<JobRow>, InputError> {
    let text = read_text(path)?;
    let malformed = |error: csv::Error| {
        InputError::at(path, error.position().map_or(1, csv::Position::line), error)
    };
    let rows: Vec<JobRow> = csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .collect::<Result<_, _>>()
        .map_err(malformed)?;
    if rows.is_empty() || rows.iter().any(|row| row.outcome.is_empty() || row.nodes == 0) {
        return Err(InputError::new(path, "is not the jobs.csv of a sweep"));
    }
    Ok(rows)
}

/// Writes one row for each round of each stored job.
///
/// # Errors
/// If the store cannot be read or the file cannot be written.
pub fn write_rounds(store: &Store, path: &Path) -> Result<(), RunnerError> {
    #[derive(Serialize)]
    struct Key {
        job: String,
        round: usize,
    }
    let mut rows = Vec::new();
    for job in store.sweep().jobs() {
        if let Some(Outcome::Finished(measured) | Outcome::TimedOut(measured)) =
            store.record(job)?.map(|record| record.outcome)
        {
            rows.extend(
                measured
                    .rounds
                    .into_iter()
                    .enumerate()
                    .map(|(round, record)| (Key { job: job.name(), round }, record)),
            );
        }
    }
    Ok(write_csv(path, rows.into_iter())?)
}

fn write_csv(
    path: &Path,
    mut rows: impl Iterator<Item = impl Serialize>,
) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        rows.try_for_each(|row| csv.serialize(row))?;
        csv.flush()
    })
}
