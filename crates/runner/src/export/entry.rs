//! A job's line in the index. Its folder has that line too, so the index can be made from the folders alone.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use airtime_formats::OutputError;
use serde::{Deserialize, Serialize};

use super::network::file_names;
use super::rounds::{Ending, ROUNDS, graph_name};
use crate::routed::Routed;
use crate::tables::write_csv;
use crate::{Job, JobRecord, JobRow, Setup, command};

pub(super) const INDEX: &str = "index.csv";
pub(super) const ENTRY: &str = "job.csv";

#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    job: String,
    propagation: String,
    nodes: u32,
    seed: u64,
    objective: String,
    routing: String,
    interference: String,
    radio: String,
    links: Option<usize>,
    value_mbps: Option<f64>,
    bound_mbps: Option<f64>,
    rounds: Option<usize>,
    /// `finished` or `timed-out`, or empty if the paper's method does not apply.
    rounds_outcome: String,
    command: String,
    pub(super) checksum: u32,
}

impl Entry {
    pub(super) fn new(
        record: &JobRecord,
        routed: &Routed<'_>,
        links: Option<usize>,
        ending: Option<Ending>,
    ) -> Self {
        let job = &record.job;
        let row = JobRow::new(job, Some(record));
        let has_its_routes = routed.repeats(&row);
        if !has_its_routes {
            tracing::warn!(
                "LP (7) of {} ran out of time, so its routes cannot be found again and the index has no value for them",
                job.name()
            );
        }
        let Setup { objective, routing, interference, radio } = job.point.setup_in_force();
        Self {
            job: job.name(),
            propagation: job.point.propagation.clone(),
            nodes: job.point.nodes,
            seed: job.seed,
            objective,
            routing,
            interference,
            radio,
            links,
            value_mbps: row.value_mbps.or(row.auto_summed_mbps).filter(|_| has_its_routes),
            bound_mbps: row.bound_mbps.or(row.auto_summed_bound_mbps).filter(|_| has_its_routes),
            rounds: ending.map(|ending| ending.rounds),
            rounds_outcome: ending.map_or("", Ending::name).to_owned(),
            command: command::from_export(job),
            checksum: checksum(job, &record.routes),
        }
    }

    /// `None` if `folder` is no job's.
    pub(super) fn read(folder: &Path) -> Option<Self> {
        csv::Reader::from_path(folder.join(ENTRY)).ok()?.deserialize().next()?.ok()
    }

    pub(super) fn write(&self, folder: &Path) -> Result<(), OutputError> {
        write_csv(&folder.join(ENTRY), [self].into_iter())
    }

    /// Whether `folder` still has every file of the job.
    pub(super) fn is_whole(&self, job: &Job, folder: &Path) -> bool {
        let has = |name: &str| folder.join(name).exists();
        let rounds = self.rounds.unwrap_or(0);
        file_names(job).all(has)
            && (rounds == 0 || has(ROUNDS))
            && (0..rounds).all(|round| has(&graph_name(round)))
    }

    /// Whether its files can stand in for those that the folder of `earlier` has lost.
    pub(super) fn can_complete(&self, earlier: &Self) -> bool {
        let outline = |entry: &Self| (entry.checksum, entry.links, entry.rounds, entry.value_mbps);
        self.value_mbps.is_some() && outline(self) == outline(earlier)
    }
}

/// Of what decides a job's files and is not in its name. `routes` are those that its record holds.
pub(super) fn checksum(job: &Job, routes: &[Vec<u32>]) -> u32 {
    let Job { seed, settings, radio_file, .. } = job;
    let radio = radio_file.as_deref().unwrap_or_default();
    let text = format!("{seed} {} {} {radio} {routes:?}", settings.gap, settings.downtown_km2);
    crc32fast::hash(text.as_bytes())
}

pub(super) fn is_index(head: &str) -> bool {
    head.starts_with("job,propagation,nodes,seed,objective,routing,interference,radio,links,")
}

/// Lists every job in `folder`, by name. Another process may add a job and write its index while this one
/// is being written, so it is written until nothing new is found.
pub(super) fn write_index(folder: &Path) -> Result<(), OutputError> {
    let mut entries = BTreeMap::new();
    loop {
        let listed = entries.len();
        for found in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = found.file_name();
            if !entries.contains_key(&name)
                && let Some(entry) = Entry::read(&found.path()).filter(|entry| name == *entry.job)
            {
                entries.insert(name, entry);
            }
        }
        if entries.len() == listed {
            return Ok(());
        }
        write_csv(&folder.join(INDEX), entries.values())?;
    }
}
