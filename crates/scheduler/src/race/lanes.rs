//! How the workers share the threads in one turn.

use std::time::Duration;

use rayon::prelude::*;

use crate::workers::worker::{Progress, Standing, Turn, Worker};
use crate::{Deadline, ScheduleError};

/// One worker's part in a turn.
struct Job<'w, 'a> {
    worker: &'w mut (dyn Worker + 'a),
    share: f64,
    outcome: &'w mut Result<Progress, ScheduleError>,
}

/// Returns each worker's outcome, or `None` if none claimed any time.
///
/// The greatest claim has a thread to itself, and the others fill the rest evenly. A thread whose claims add
/// up to less than 1 falls idle early, and then helps with the parallel steps of the others.
pub(super) fn take_turn<'a>(
    workers: &mut [Box<dyn Worker + 'a>],
    standing: &Standing,
    length: Duration,
    overall: &Deadline,
) -> Option<Vec<Result<Progress, ScheduleError>>> {
    let mut outcomes = vec![Ok(Progress::Going); workers.len()];
    let mut jobs: Vec<Job<'_, 'a>> = Vec::new();
    for (worker, outcome) in workers.iter_mut().zip(&mut outcomes) {
        let share = worker.share(standing);
        jobs.extend((share > 0.0).then_some(Job { worker: &mut **worker, share, outcome }));
    }
    jobs.sort_by(|a, b| b.share.total_cmp(&a.share));

    let threads = rayon::current_num_threads();
    let total = |lane: &[Job<'_, 'a>]| lane.iter().map(|job| job.share).sum::<f64>();
    let mut lanes: Vec<Vec<Job<'_, 'a>>> = Vec::new();
    for job in jobs {
        let is_full = lanes.len() == threads;
        let shared = lanes.iter_mut().skip(usize::from(threads > 1)).filter(|_| is_full);
        match shared.min_by(|a, b| total(a).total_cmp(&total(b))) {
            Some(lane) => lane.push(job),
            None => lanes.push(vec![job]),
        }
    }
    let fullest = lanes.iter().map(|lane| total(lane)).reduce(f64::max)?;
    let idle_threads = threads - lanes.len();
    lanes.into_par_iter().for_each(|lane| {
        let mut claimed = total(&lane);
        for Job { worker, share, outcome } in lane {
            let end = overall.within(length.mul_f64(share / claimed.max(fullest.min(1.0))));
            if !end.has_passed() {
                *outcome = worker.work(&Turn { end, overall, idle_threads });
            }
            // The others get the part of one that has left the race.
            if !matches!(outcome, Ok(Progress::Going)) {
                claimed -= share;
            }
        }
    });
    Some(outcomes)
}
