//! Running the jobs that a store still lacks.

use airtime_deadline::Deadline;

use crate::job::run_job;
use crate::networks::Networks;
use crate::workers::{Progress, RunSettings, cores, work_off};
use crate::{Job, JobRecord, Machine, RunnerError, Store};

/// Runs and stores each job that has no record yet. `on_progress` is called at the start and after
/// each job.
///
/// # Errors
/// If the store cannot be read or written. Finished jobs are kept.
pub fn run(
    store: &Store,
    settings: &RunSettings,
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Progress, RunnerError> {
    let mine = settings.jobs_of(store);
    let total = mine.len();
    let mut pending = Vec::new();
    for job in mine {
        pending.extend(store.record(job)?.is_none().then_some(job));
    }
    let machine = this_machine(settings.commit.as_deref());
    let work = |job: &Job, networks: &Networks, stop: &Deadline| {
        let (outcome, routes) = run_job(job, networks, stop);
        if stop.has_passed() {
            return Ok(());
        }
        store.save(&JobRecord { job: job.clone(), machine: machine.clone(), outcome, routes })
    };
    work_off(store, settings, &pending, total, work, on_progress)
}

fn this_machine(commit: Option<&str>) -> Machine {
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        listing.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1));
    let version = env!("CARGO_PKG_VERSION");
    Machine {
        processor: model.map_or(std::env::consts::ARCH, str::trim).to_owned(),
        cores: cores() as u32,
        system: std::env::consts::OS.to_owned(),
        version: commit.map_or(version.to_owned(), |commit| format!("{version}+{commit}")),
    }
}
