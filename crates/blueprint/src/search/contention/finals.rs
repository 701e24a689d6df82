//! A short trial can be passed by luck, so the last champions meet in longer ones.

use rand::RngExt;
use rayon::prelude::*;

use super::board::Champion;
use super::entrant::{Entrant, RUNG};
use crate::error::BlueprintError;
use crate::search::Search;

/// None takes part whose merit is so far below the last's.
const MOST_BEHIND: f64 = 0.15;
/// The packets that each flow offers in a trial.
const PACKETS: f64 = 750.0;
const MOST_ROUNDS: usize = 12;
/// One is out when it has so often failed at a load that another held.
const MOST_LOSSES: u32 = 2;
/// The rungs that the load climbs after a round in which any held. Otherwise it falls by one.
const CLIMB: f64 = 0.7;

impl<'a> Search<'a> {
    /// The one that holds most often, near the load at which the best of them fails.
    pub(super) fn finals(
        &self,
        mut champions: Vec<Champion<'a>>,
    ) -> Result<Option<Champion<'a>>, BlueprintError> {
        let Some(last) = champions.last().map(|champion| champion.standing) else {
            return Ok(None);
        };
        champions.retain(|Champion { standing, .. }| {
            standing.serves_as_much_as(&last, self.site.demand.least)
                && standing.merit() >= last.merit() - MOST_BEHIND
        });
        let (mut rng, mut merit) = (self.rng(u64::MAX), last.merit());
        let mut losses = vec![0; champions.len()];
        for _ in 0..MOST_ROUNDS {
            let running = Vec::from_iter((0..losses.len()).filter(|&it| losses[it] < MOST_LOSSES));
            if running.len() < 2 {
                break;
            }
            let seed = rng.random();
            let outcomes = running.par_iter().map(|&it| self.holds(&champions[it], merit, seed));
            let Some(outcomes) = outcomes.collect::<Result<Option<Vec<bool>>, _>>()? else { break };
            let has_winner = outcomes.contains(&true);
            for (place, holds) in running.into_iter().zip(outcomes) {
                losses[place] += u32::from(has_winner && !holds);
            }
            merit += if has_winner { CLIMB } else { -1.0 } * RUNG.ln();
        }
        let winner = (0..champions.len()).rev().min_by_key(|&place| losses[place]);
        Ok(winner.map(|place| champions.swap_remove(place)))
    }

    /// At the load that would give it this merit. `None` if the time is up.
    fn holds(
        &self,
        Champion { layout, standing }: &Champion,
        merit: f64,
        seed: u64,
    ) -> Result<Option<bool>, BlueprintError> {
        let Some(entrant) = Entrant::new(layout, seed, &self.deadline)? else {
            return Ok(Some(false));
        };
        let outcome = entrant.trials(PACKETS)?((merit + standing.price).exp())?;
        Ok(outcome.map(|(holds, _)| holds))
    }
}
