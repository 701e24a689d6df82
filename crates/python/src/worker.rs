//! Runs work without the GIL, where Ctrl-C can end it.
//!
//! Each call has a pool of its own, and rayon's global pool is never started. So no thread outlives a call
//! for `fork` to lose, and calls from several Python threads do not wait for each other.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use airtime::{Deadline, Interrupt};
use pyo3::prelude::*;
use pyo3::types::PyList;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{bad_input, failure, without_panic};
use crate::warnings;

/// How often Python may run its signal handlers.
const POLL: Duration = Duration::from_millis(20);
/// After Ctrl-C the work has this long to end. A step that heeds no interrupt is then left behind.
const GRACE: Duration = Duration::from_millis(250);
const STACK_BYTES: usize = 8 << 20;

/// `seconds` from now.
pub(crate) fn deadline(seconds: f64) -> PyResult<Deadline> {
    duration(seconds).map(Deadline::after)
}

/// Infinity is no limit.
pub(crate) fn duration(seconds: f64) -> PyResult<Duration> {
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err(bad_input(format_args!("time_limit is {seconds}, but must be zero or more"))),
    }
}

/// Runs `work` on so many threads, or on one for each core. Its warnings are appended to `said`.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<i64>,
    said: Option<&Bound<'_, PyList>>,
    work: impl FnOnce(&Interrupt) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    warnings::listen();
    let (sink, warned) = mpsc::channel();
    let pool = ThreadPoolBuilder::new().num_threads(thread_count(threads)?).stack_size(STACK_BYTES);
    let pool =
        pool.start_handler(move |_| warnings::send_to(sink.clone())).build().map_err(failure)?;
    let interrupt = Interrupt::new();
    let raised = interrupt.clone();
    let (answer, answered) = mpsc::channel();
    pool.spawn(move || _ = answer.send(without_panic(|| work(&raised))));

    let outcome = wait(py, answered, &interrupt);
    said.map_or(Ok(()), |said| warned.try_iter().try_for_each(|warning| said.append(warning)))?;
    outcome
}

/// The GIL comes back only at the end of each `detach`. `Python::attach` would panic in a daemon thread
/// that outlives the interpreter.
fn wait<T: Send>(
    py: Python<'_>,
    mut answered: Receiver<PyResult<T>>,
    interrupt: &Interrupt,
) -> PyResult<T> {
    let mut answer_within = |time: Duration| {
        // Only a unique borrow of a receiver may cross to where the GIL is not held.
        let answered = &mut answered;
        py.detach(move || answered.recv_timeout(time))
    };
    loop {
        match answer_within(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.map_err(failure)?,
        }
        if let Err(stop) = py.check_signals() {
            interrupt.raise();
            let _ = answer_within(GRACE);
            return Err(stop);
        }
    }
}

/// Runs `work` on the calling thread alone, which spares the start of another. Ctrl-C cannot end it, so
/// it should be short.
pub(crate) fn run_here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    thread_local! {
        static ALONE: OnceCell<Option<ThreadPool>> = const { OnceCell::new() };
    }
    py.detach(|| {
        // As the only worker of a pool, this thread runs parallel steps itself.
        let alone = || ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok();
        ALONE.with(|pool| _ = pool.get_or_init(alone));
        without_panic(work)
    })
}

pub(crate) fn thread_count(threads: Option<i64>) -> PyResult<usize> {
    match threads {
        None => Ok(std::thread::available_parallelism().map_or(1, NonZeroUsize::get)),
        Some(count @ 1..=1024) => Ok(count as usize),
        Some(count) => {
            Err(bad_input(format_args!("threads is {count}, but must be from 1 to 1024")))
        }
    }
}
