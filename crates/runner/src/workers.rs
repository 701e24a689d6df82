//! Sharing a sweep's jobs among machines and threads.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use airtime_deadline::{Deadline, Interrupt};
use airtime_radio::Propagation;

use crate::networks::Networks;
use crate::{Job, RunnerError, Store};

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

impl RunSettings {
    /// Those of the shard.
    pub(crate) fn jobs_of<'a>(&self, store: &'a Store) -> impl ExactSizeIterator<Item = &'a Job> {
        let Shard { number, count } = self.shard.unwrap_or(Shard { number: 1, count: 1 });
        store.sweep().jobs().iter().skip(number - 1).step_by(count)
    }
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
    /// The jobs of this shard that are in the store, or in the export.
    pub done: usize,
    /// All jobs of this shard.
    pub total: usize,
    /// An estimate, from the jobs of this run so far.
    pub time_left: Option<Duration>,
}

/// Gives each of `pending` to `work` on a thread of its own, until one fails or the run is interrupted. The
/// deadline of `work` then passes, and it must keep nothing. The rest of `total` count as done.
pub(crate) fn work_off(
    store: &Store,
    settings: &RunSettings,
    pending: &[&Job],
    total: usize,
    work: impl Fn(&Job, &Networks, &Deadline) -> Result<(), RunnerError> + Sync,
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Progress, RunnerError> {
    let failure = Interrupt::new();
    let stop = Deadline::never().with_interrupt(&settings.interrupt).with_interrupt(&failure);
    let mut tracing = airtime_urban::Settings::default();
    tracing.cache = Some(store.folder().join("cache"));
    tracing.interrupt = settings.interrupt.clone();
    let networks = Networks::of(pending.iter().copied(), &tracing)?;
    trace_cities(pending, &networks, &stop);
    let pending = interleaved(pending);

    let started = Instant::now();
    let next = AtomicUsize::new(0);
    let earlier = total - pending.len();
    let effort = pending.iter().map(|job| effort_of(job)).sum::<f64>();
    let finished = Mutex::new((0, 0.0));
    on_progress(Progress { done: earlier, total, time_left: None });
    let take_jobs = || -> Result<(), RunnerError> {
        let pool = one_thread()?;
        while let Some(&job) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
            pool.install(|| work(job, &networks, &stop))?;
            if stop.has_passed() {
                break;
            }
            let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
            *finished = (finished.0 + 1, finished.1 + effort_of(job));
            let time_left = Some(started.elapsed().mul_f64((effort / finished.1 - 1.0).max(0.0)));
            on_progress(Progress { done: earlier + finished.0, total, time_left });
        }
        Ok(())
    };
    let threads = settings.jobs.map_or_else(cores, NonZeroUsize::get).min(pending.len());
    std::thread::scope(|scope| {
        let start = |_| scope.spawn(|| take_jobs().inspect_err(|_| failure.raise()));
        let workers: Vec<_> = (0..threads).map(start).collect();
        workers.into_iter().try_for_each(|worker| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })?;
    Ok(Progress {
        done: earlier + finished.into_inner().unwrap_or_else(PoisonError::into_inner).0,
        total,
        time_left: None,
    })
}

/// Tracing is done first, on all threads and once for each scene. A failure is left for its job to record.
fn trace_cities(pending: &[&Job], networks: &Networks, stop: &Deadline) {
    let points = pending.chunk_by(|a, b| a.point == b.point);
    for jobs in points.filter(|jobs| jobs[0].point.propagation == Propagation::Urban.name()) {
        let _ = (!stop.has_passed()).then(|| networks.grow(jobs[0]));
    }
}

/// Spreads each point's jobs evenly over the run. A machine whose speed drifts then moves all points
/// alike, and bends no curve. Among equals the large go first, so no core is left alone with one at the end.
fn interleaved<'a>(pending: &[&'a Job]) -> Vec<&'a Job> {
    let mut placed = Vec::new();
    for jobs in pending.chunk_by(|a, b| a.point == b.point) {
        placed
            .extend((0..).zip(jobs).map(|(done, &job)| (f64::from(done) / jobs.len() as f64, job)));
    }
    placed.sort_by(|a, b| a.0.total_cmp(&b.0).then(effort_of(b.1).total_cmp(&effort_of(a.1))));
    placed.into_iter().map(|(_, job)| job).collect()
}

/// How a job's time compares with that of others, roughly.
fn effort_of(job: &Job) -> f64 {
    f64::from(job.point.nodes).powf(1.4) * f64::from(job.point.max_neighbors).powf(0.7)
}

pub(crate) fn one_thread() -> Result<rayon::ThreadPool, RunnerError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.map_err(|error| RunnerError::Threads { reason: error.to_string() })
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
