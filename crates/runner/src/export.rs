use std::path::Path;

use airtime_formats::write_atomically;
use serde::Serialize;

use crate::{JobRecord, Outcome, RunnerError, Store};

#[derive(Serialize)]
struct Row<'a> {
    propagation: &'a str,
    nodes: u32,
    max_neighbors: u32,
    rate_mbps: f64,
    gateways: u32,
    topology: u32,
    seed: u64,
    gap: f64,
    outcome: &'a str,
    links: Option<u32>,
    mean_degree: Option<f64>,
    routing_mbps: Option<f64>,
    value_mbps: Option<f64>,
    bound_mbps: Option<f64>,
    rounds: Option<usize>,
    mean_pricing_s: Option<f64>,
    mean_master_s: Option<f64>,
    mean_priced_links: Option<f64>,
    generating_s: Option<f64>,
    routing_s: Option<f64>,
    scheduling_s: Option<f64>,
    error: &'a str,
}

/// Writes one row for each stored job.
///
/// # Errors
/// If the store cannot be read or the file cannot be written.
pub fn write_csv(store: &Store, path: &Path) -> Result<(), RunnerError> {
    let records = store.sweep().jobs().iter().filter_map(|job| store.record(job).transpose());
    let records: Vec<JobRecord> = records.collect::<Result<_, _>>()?;
    Ok(write_atomically(path, |file| {
        let mut csv = csv::Writer::from_writer(file);
        records.iter().try_for_each(|record| csv.serialize(row(record)))?;
        csv.flush()
    })?)
}

fn row(JobRecord { job, outcome, .. }: &JobRecord) -> Row<'_> {
    let (outcome, measured, error) = match outcome {
        Outcome::Finished(measured) => ("finished", Some(measured), ""),
        Outcome::TimedOut(measured) => ("timed-out", Some(measured), ""),
        Outcome::Failed(error) => ("failed", None, error.as_str()),
    };
    Row {
        propagation: &job.point.propagation,
        nodes: job.point.nodes,
        max_neighbors: job.point.max_neighbors,
        rate_mbps: job.point.rate_mbps,
        gateways: job.point.gateways,
        topology: job.topology,
        seed: job.seed,
        gap: job.gap,
        outcome,
        links: measured.map(|m| m.links),
        mean_degree: measured.map(|m| m.mean_degree),
        routing_mbps: measured.and_then(|m| m.routing_mbps),
        value_mbps: measured.map(|m| m.value_mbps),
        bound_mbps: measured.map(|m| m.bound_mbps),
        rounds: measured.map(|m| m.rounds.len()),
        mean_pricing_s: measured.and_then(|m| m.per_round(|round| round.pricing_s)),
        mean_master_s: measured.and_then(|m| m.per_round(|round| round.master_s)),
        mean_priced_links: measured
            .and_then(|m| m.per_round(|round| f64::from(round.priced_links))),
        generating_s: measured.map(|m| m.generating_s),
        routing_s: measured.map(|m| m.routing_s),
        scheduling_s: measured.map(|m| m.scheduling_s),
        error,
    }
}
