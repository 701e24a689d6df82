//! Under contention, annealing proposes and the simulator judges.
//!
//! Each thread anneals a layout, and tries it at a load a little above the best that any has held. If it fails,
//! the hops at which flows starved weigh more from then on, and a short cool run mends them. After some failures
//! in a row the thread begins again. In the end the last few that held are tried against each other for longer.

mod board;
mod entrant;
mod finals;
mod line;

use std::sync::{Mutex, PoisonError};

use airtime_deadline::Deadline;
use airtime_radio::Mbps;
use rayon::prelude::*;

use self::board::{Bar, Board, Champion};
use self::entrant::RUNG;
use self::line::Line;
use super::annealing::Search;
use crate::cost::{Contention, Cost, Temper};
use crate::error::BlueprintError;
use crate::layout::Layout;

/// The part of the time that is for the finals.
const FINAL_SHARE: f64 = 0.15;
/// A thread begins again after so many failures in a row.
const MOST_FAILURES: u32 = 12;
/// The first trial is at this part of the estimate, unless more is known to hold.
const FIRST_GUESS: f64 = 0.7;

impl<'a> Search<'a> {
    /// The best layout from `first` on, and whether the search ended by itself. Some plan is known to hold `floor`.
    pub(crate) fn contention(
        &self,
        first: &Layout<'a>,
        floor: Mbps,
    ) -> Result<(Option<Champion<'a>>, bool), BlueprintError> {
        let board = Mutex::new(Board::new(self.site.demand.least));
        let deadline = self.deadline.fraction(1.0 - FINAL_SHARE);
        let work = |thread| {
            self.work(Line::new(self, first, self.rng(thread)), first, floor, &board, &deadline)
        };
        (0..rayon::current_num_threads() as u64).into_par_iter().try_for_each(work)?;
        let has_settled = !deadline.has_passed();
        let Board { champions, untried, .. } =
            board.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((self.finals(champions)?.or(untried), has_settled))
    }

    fn work(
        &self,
        mut line: Line<'_, 'a>,
        first: &Layout<'a>,
        floor: Mbps,
        board: &Mutex<Board<'a>>,
        deadline: &Deadline,
    ) -> Result<(), BlueprintError> {
        let board = || board.lock().unwrap_or_else(PoisonError::into_inner);
        let mut failures = MOST_FAILURES;
        while !deadline.has_passed() && !board().has_settled(self) {
            let standing = if failures >= MOST_FAILURES {
                failures = 0;
                let best = board().champions.last().map_or(first, |it| &it.layout).clone();
                line.begin_again(best, &deadline.fraction(0.5))
            } else {
                line.mend(deadline)
            };
            let bar = board().enter(&line.layout, standing);
            let held = match bar {
                Bar::Any => {
                    line.climb(floor.0.max(FIRST_GUESS * standing.value), true, deadline)?
                }
                Bar::Above(load) => line.climb(load * RUNG, false, deadline)?,
                Bar::OutOfReach => None,
            };
            tracing::debug!(estimate = standing.value, ?bar, ?held, "tried");
            failures = match (held, bar) {
                (_, Bar::OutOfReach) => MOST_FAILURES,
                (None, _) => failures + 1,
                (Some(_), _) => 0,
            };
            board().note(held.map(|load| Champion::new(&line.layout, standing, load)));
        }
        Ok(())
    }
}

/// What a layout may sustain, by the estimate alone.
pub(crate) fn estimate(layout: &Layout) -> Mbps {
    let site = layout.wiring.site;
    let weights = vec![1.0; 2 * site.pairs.list.len()];
    let model = Contention::new(site, Temper::USUAL, &weights);
    Mbps(Cost::new(model, layout, None).standing(layout).value)
}
