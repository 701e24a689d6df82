//! Local search that runs beside a proof, on the proof's own threads, in a share of its time.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::Deadline;
use crate::engine::Guide;
use crate::explorer::Explorer;
use crate::weighted::{Answer, Weighted};

/// A companion that guides a proof starts after this long, and takes this share for that long.
const GUIDE_DELAY: Duration = Duration::from_millis(3);
const GUIDE_SHARE: f64 = 0.15;
const GUIDE_LATER: Duration = Duration::from_millis(500);
/// One that insures against a time limit starts after this part of it, and then takes this share.
const INSURANCE_DELAY: f64 = 0.05;
const INSURANCE_SHARE: f64 = 0.15;
/// With no limit there may still be an interrupt.
const LONGEST_DELAY: Duration = Duration::from_secs(2);
/// By then the best set has mostly been found.
const LATER_SHARE: f64 = 0.02;

pub(crate) struct Companion<'a> {
    problem: &'a Weighted,
    deadline: &'a Deadline,
    seed: u64,
    starts: Instant,
    /// Its share of the time, and when that drops.
    share: f64,
    drops_after: Duration,
    /// With the time that it has had.
    explorer: Mutex<(Option<Explorer<'a>>, Duration)>,
}

/// A companion for a search that prunes by the best weight.
pub(crate) fn start_guide<'a>(
    problem: &'a Weighted,
    deadline: &'a Deadline,
) -> Box<dyn Guide + 'a> {
    Box::new(Companion::guide(problem, deadline))
}

impl<'a> Companion<'a> {
    fn guide(problem: &'a Weighted, deadline: &'a Deadline) -> Self {
        let starts = Instant::now() + GUIDE_DELAY;
        Self {
            problem,
            deadline,
            seed: 0,
            starts,
            share: GUIDE_SHARE,
            drops_after: GUIDE_LATER,
            explorer: Mutex::default(),
        }
    }

    /// For a whole problem, so that there is a good set whichever part of the proof runs out of time.
    pub(crate) fn insurance(problem: &'a Weighted, deadline: &'a Deadline) -> Self {
        let limit = deadline.remaining().unwrap_or(Duration::MAX / 2);
        let starts = Instant::now() + limit.mul_f64(INSURANCE_DELAY).min(LONGEST_DELAY);
        let drops_after = limit.min(5 * LONGEST_DELAY);
        Self {
            seed: 1,
            starts,
            share: INSURANCE_SHARE,
            drops_after,
            ..Self::guide(problem, deadline)
        }
    }
}

impl Guide for Companion<'_> {
    /// Explores for the time that is owed, unless another thread does.
    fn attend(&self) -> i64 {
        let now = Instant::now();
        let Some(age) = now.checked_duration_since(self.starts) else { return 0 };
        let Ok(mut guard) = self.explorer.try_lock() else { return 0 };
        let (explorer, had) = &mut *guard;
        let early = age.min(self.drops_after);
        let owed =
            (early.mul_f64(self.share) + (age - early).mul_f64(LATER_SHARE)).saturating_sub(*had);
        let explorer = explorer
            .get_or_insert_with(|| Explorer::new(self.problem, self.seed).guided_by(start_guide));
        while now.elapsed() < owed && !self.deadline.has_passed() {
            explorer.step(self.deadline);
        }
        *had += now.elapsed();
        explorer.best().weight
    }

    fn answer(&self) -> Answer {
        let (explorer, _) = &*self.explorer.lock().unwrap_or_else(PoisonError::into_inner);
        let nothing = Answer { bound: i64::MAX, ..Answer::default() };
        explorer.as_ref().map_or(nothing, |explorer| explorer.best().clone())
    }
}
