//! The tuned path. With routes fixed, max-min asks for the shortest frame that gives each link its
//! need, and the heaviest clique of needs is usually that frame's length. So we find the clique,
//! try to fit everything into its length, and search on only if that fails.

mod balancer;
mod clique_prices;
mod columns;
#[cfg(test)]
mod far_field_tests;
mod first_fit;
mod improving;
mod packing;
mod part;
mod peel;
mod race;
mod region;
#[cfg(test)]
mod tests;
mod whole;
mod workers;

use std::time::Duration;

use airtime_mwis::{Limits, MwisError, heaviest_clique};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::columns::ColumnGenerator;
use self::first_fit::first_fit;
use self::packing::Seed;
use self::part::Part;
use self::peel::Peeling;
use self::race::Race;
pub(crate) use self::whole::{Packed, WholePacker};
use crate::core::best::Best;
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::race::search::past_lp_failure;
use crate::{ScheduleError, Settings};

/// Any clique gives a bound, so the search for the heaviest is kept short.
const CLIQUE_NODES: u64 = 2000;
const CLIQUE_TIME_SHARE: f64 = 0.2;

pub(crate) fn solve(
    instance: &Instance,
    best: &Best<'_>,
    settings: &Settings,
) -> Result<(), ScheduleError> {
    let demand = best.demand;
    if demand.is_sum() {
        let Some(shares) = Shares::until(instance, &settings.deadline)? else { return Ok(()) };
        let deadline = best.until_closed(&settings.deadline);
        let rng = ChaCha8Rng::seed_from_u64(settings.seed);
        return ColumnGenerator::new(instance, &shares, best, rng)?.work(&deadline, &deadline);
    }
    let wishes = if demand.is_max_min() {
        vec![1.0]
    } else {
        clique_prices::relax(instance, best, &settings.deadline)
    };
    let needs = demand.needs(&wishes);
    let seed = clique_seed(instance, best, &needs, settings)?;
    if best.is_closed() {
        return Ok(());
    }
    if !demand.is_max_min() || instance.summed.is_some() {
        return Race { instance, best, wishes: &wishes, settings }.run(&seed);
    }

    let peeling = Peeling::new(&instance.graph, &needs, seed.length());
    let mut core_frame = Vec::new();
    if !peeling.core().is_empty() {
        let core = Part::new(instance, best, peeling.core().to_vec())?;
        let core_best = core.best(best);
        let seed = clique_seed(&core.instance, &core_best, &core.demand.needs(&wishes), settings)?;
        let race = Race { instance: &core.instance, best: &core_best, wishes: &wishes, settings };
        past_lp_failure(race.run(&seed))?;
        if !core_best.is_closed() {
            core_best.offer(first_fit(&core.instance.graph, &core.demand.needs(&wishes)), &wishes);
        }
        if core_best.answer().has_settled {
            best.settle();
        }
        core_frame = core.finish(core_best, best).frame;
    }
    best.offer(peeling.complete(&instance.graph, &needs, core_frame, &settings.deadline), &wishes);
    Ok(())
}

/// Finds a heavy clique, and offers its bound.
fn clique_seed(
    instance: &Instance,
    best: &Best<'_>,
    needs: &[f64],
    settings: &Settings,
) -> Result<Seed, ScheduleError> {
    let limits = Limits::new(&settings.deadline.fraction(CLIQUE_TIME_SHARE), Some(CLIQUE_NODES));
    let clique = match heaviest_clique(&instance.graph, needs, &limits) {
        // With no time there is no search, and the greedy clique is taken.
        Err(MwisError::TooManyVertices { .. }) => heaviest_clique(
            &instance.graph,
            needs,
            &Limits::new(&limits.deadline.within(Duration::ZERO), None),
        ),
        found => found,
    };
    let clique = clique?.vertices;
    let mut weights = vec![0.0; needs.len()];
    clique.iter().for_each(|&link| weights[link as usize] = 1.0);
    best.offer_bound(&weights, 1.0);
    Ok(Seed::of_clique(clique, needs))
}
