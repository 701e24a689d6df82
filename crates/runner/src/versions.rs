//! A job's record in the earlier versions of the store. Bincode writes no names and no nesting, so each is the
//! fields of the job and its point, laid out flat.

use serde::Deserialize;

use crate::{Choices, Job, JobRecord, JobSettings, Machine, Outcome, Point};

/// Its points had no radios.
pub(crate) type Version1 = Record<(), ()>;
/// Its points had no way of access.
pub(crate) type Version2 = Record<Option<Choices>, ()>;
/// Its points had no setup.
pub(crate) type Version3 = Record<Option<Choices>, Option<String>>;

#[derive(Deserialize)]
pub(crate) struct Record<Radios, Access> {
    propagation: String,
    nodes: u32,
    max_neighbors: u32,
    rate_mbps: f64,
    gateways: u32,
    choices: Radios,
    mac: Access,
    topology: u32,
    seed: u64,
    settings: JobSettings,
    machine: Machine,
    outcome: Outcome,
}

impl<Radios, Access> Record<Radios, Access> {
    fn with(self, axes: fn(Radios, Access) -> (Option<Choices>, Option<String>)) -> JobRecord {
        let Self { propagation, nodes, max_neighbors, rate_mbps, gateways, .. } = self;
        let Self { topology, seed, settings, machine, outcome, .. } = self;
        let (choices, mac) = axes(self.choices, self.mac);
        let setup = None;
        let point =
            Point { propagation, nodes, max_neighbors, rate_mbps, gateways, choices, mac, setup };
        let job = Job { point, topology, seed, settings, radio_file: None };
        JobRecord { job, machine, outcome, routes: Vec::new() }
    }
}

impl From<Version1> for JobRecord {
    fn from(old: Version1) -> Self {
        old.with(|(), ()| (None, None))
    }
}

impl From<Version2> for JobRecord {
    fn from(old: Version2) -> Self {
        old.with(|choices, ()| (choices, None))
    }
}

impl From<Version3> for JobRecord {
    fn from(old: Version3) -> Self {
        old.with(|choices, mac| (choices, mac))
    }
}
