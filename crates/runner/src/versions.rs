//! A job's record in the earlier versions of the store. Bincode writes no names and no nesting, so each is the
//! fields of the job and its point, laid out flat.

use serde::Deserialize;

use crate::{Choices, Job, JobRecord, JobSettings, Machine, Outcome, Point};

/// Its points had no radios.
pub(crate) type Version1 = Record<()>;
/// Its points had no way of access.
pub(crate) type Version2 = Record<Option<Choices>>;

#[derive(Deserialize)]
pub(crate) struct Record<Radios> {
    propagation: String,
    nodes: u32,
    max_neighbors: u32,
    rate_mbps: f64,
    gateways: u32,
    choices: Radios,
    topology: u32,
    seed: u64,
    settings: JobSettings,
    machine: Machine,
    outcome: Outcome,
}

impl<Radios> Record<Radios> {
    fn with_choices(self, choices: fn(Radios) -> Option<Choices>) -> JobRecord {
        let Self { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = self;
        let choices = choices(self.choices);
        let point =
            Point { propagation, nodes, max_neighbors, rate_mbps, gateways, choices, mac: None };
        let job = Job { point, topology: self.topology, seed: self.seed, settings: self.settings };
        JobRecord { job, machine: self.machine, outcome: self.outcome }
    }
}

impl From<Version1> for JobRecord {
    fn from(old: Version1) -> Self {
        old.with_choices(|()| None)
    }
}

impl From<Version2> for JobRecord {
    fn from(old: Version2) -> Self {
        old.with_choices(|choices| choices)
    }
}
