//! A job's record in version 1 of the store, whose points had no radios.

use serde::Deserialize;

use crate::{Job, JobRecord, JobSettings, Machine, Outcome, Point};

/// Bincode writes no names and no nesting, so the job and its point are laid out flat.
#[derive(Deserialize)]
pub(crate) struct Record {
    propagation: String,
    nodes: u32,
    max_neighbors: u32,
    rate_mbps: f64,
    gateways: u32,
    topology: u32,
    seed: u64,
    settings: JobSettings,
    machine: Machine,
    outcome: Outcome,
}

impl From<Record> for JobRecord {
    fn from(old: Record) -> Self {
        let Record { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = old;
        let point = Point { propagation, nodes, max_neighbors, rate_mbps, gateways, choices: None };
        let job = Job { point, topology: old.topology, seed: old.seed, settings: old.settings };
        Self { job, machine: old.machine, outcome: old.outcome }
    }
}
