//! Running the jobs that a store still lacks.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use airtime_deadline::{Deadline, Interrupt};

use crate::job::run_job;
use crate::{Job, JobRecord, Machine, RunnerError, Store};

/// How to run a sweep. None of this changes its values.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunSettings {
    /// Jobs to run at once, each on one thread. Default: one per core.
    pub jobs: Option<NonZeroUsize>,
    /// The part of the sweep to run. Default: all of it.
    pub shard: Option<Shard>,
    /// Once raised, running jobs are dropped and no more are started.
    pub interrupt: Interrupt,
    /// The commit to record with each job.
    pub commit: Option<String>,
}

/// Every N-th job, starting from the I-th. Parsed from `I/N`, with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts =
            text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("a shard is I/N, with I from 1 to N".to_owned()),
        }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The jobs of this shard that are in the store.
    pub done: usize,
    /// All jobs of this shard.
    pub total: usize,
}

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
    let Shard { number, count } = settings.shard.unwrap_or(Shard { number: 1, count: 1 });
    let mine = store.sweep().jobs().iter().skip(number - 1).step_by(count);
    let (total, mut pending) = (mine.len(), Vec::<&Job>::new());
    for job in mine {
        pending.extend(store.record(job)?.is_none().then_some(job));
    }
    // With the large jobs first, no core is left alone with one at the end.
    pending.sort_by_key(|job| Reverse((job.point.nodes, job.point.max_neighbors)));
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(total - pending.len()));
    on_progress(Progress { done: total - pending.len(), total });

    let (machine, failure) = (this_machine(settings.commit.as_deref()), Interrupt::new());
    let stop = Deadline::never().with_interrupt(&settings.interrupt).with_interrupt(&failure);
    let work = || -> Result<(), RunnerError> {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let one_thread =
            one_thread.map_err(|error| RunnerError::Threads { reason: error.to_string() })?;
        while let Some(&job) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
            let outcome = one_thread.install(|| run_job(job, &stop));
            if stop.has_passed() {
                break;
            }
            store.save(&JobRecord { job: job.clone(), machine: machine.clone(), outcome })?;
            on_progress(Progress { done: done.fetch_add(1, Ordering::Relaxed) + 1, total });
        }
        Ok(())
    };
    let threads =
        settings.jobs.map_or(machine.cores as usize, NonZeroUsize::get).min(pending.len());
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads).map(|_| scope.spawn(|| work().inspect_err(|_| failure.raise()))).collect();
        workers.into_iter().try_for_each(|worker| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })?;
    Ok(Progress { done: done.into_inner(), total })
}

fn this_machine(commit: Option<&str>) -> Machine {
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        listing.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1));
    let version = env!("CARGO_PKG_VERSION");
    Machine {
        processor: model.map_or(std::env::consts::ARCH, str::trim).to_owned(),
        cores: std::thread::available_parallelism().map_or(1, |cores| cores.get() as u32),
        system: std::env::consts::OS.to_owned(),
        version: commit.map_or(version.to_owned(), |commit| format!("{version}+{commit}")),
    }
}
