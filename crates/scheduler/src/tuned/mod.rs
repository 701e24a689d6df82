//! The tuned path. With routes fixed, max-min asks for the shortest frame that gives each link its
//! need, and the heaviest clique of needs is usually that frame's length. So we find the clique,
//! try to fit everything into its length, and generate columns only if that fails.

mod clique_prices;
mod columns;
mod grid;
mod packer;
mod peel;

use std::time::Duration;

use airtime_mwis::{Limits, heaviest_clique};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use self::columns::ColumnGenerator;
use self::packer::Packer;
use self::peel::Peeling;
use crate::best::{Answer, Best};
use crate::instance::{Demand, Instance, Span};
use crate::shares::Shares;
use crate::{Deadline, ScheduleError, Settings};

/// Any clique gives a bound, so the search for the heaviest is kept short.
const CLIQUE_NODES: u64 = 2000;
const CLIQUE_TIME_SHARE: f64 = 0.2;
/// The first packer works alone for this many steps per link. That closes most networks, and gives
/// the same schedule in every run.
const SOLO_STEPS_PER_LINK: usize = 10;
const FIRST_TURN: Duration = Duration::from_millis(20);

pub(crate) fn solve(
    instance: &Instance,
    demand: &Demand,
    settings: &Settings,
) -> Result<Answer, ScheduleError> {
    let best = Best::new(demand, settings.gap);
    let wishes = if demand.is_single() {
        vec![1.0]
    } else {
        clique_prices::relax(instance, &best, &settings.deadline)
    };
    let needs = demand.needs(&wishes);
    let limits = Limits::new(&settings.deadline.fraction(CLIQUE_TIME_SHARE), Some(CLIQUE_NODES));
    let clique = heaviest_clique(&instance.graph, &needs, &limits)?;
    best.offer_bound(&indicator(&clique.vertices, needs.len()), 1.0);

    if !demand.is_single() || instance.summed.is_some() {
        search(instance, &best, &wishes, &clique.vertices, settings)?;
    } else {
        let peeling = Peeling::new(&instance.graph, &needs, clique.weight);
        let core_frame = solve_core(instance, &best, &needs, &peeling, settings)?;
        best.offer(peeling.complete(&instance.graph, &needs, core_frame), &wishes);
    }
    Ok(best.into_answer())
}

/// Schedules the links that peeling left, whose bound holds for the whole network too.
fn solve_core(
    instance: &Instance,
    best: &Best<'_>,
    needs: &[f64],
    peeling: &Peeling,
    settings: &Settings,
) -> Result<Vec<Span>, ScheduleError> {
    let core = peeling.core();
    if core.is_empty() {
        return Ok(Vec::new());
    }
    let core_instance = instance.restricted_to(core)?;
    let core_needs: Vec<f64> = core.iter().map(|&link| needs[link as usize]).collect();
    let core_demand = Demand::single(&core_needs);
    let core_best = Best::new(&core_demand, settings.gap).content_with(best.bound());
    let limits = Limits::new(&settings.deadline.fraction(CLIQUE_TIME_SHARE), Some(CLIQUE_NODES));
    let clique = heaviest_clique(&core_instance.graph, &core_needs, &limits)?;
    search(&core_instance, &core_best, &[1.0], &clique.vertices, settings)?;

    let Answer { mut frame, value, weights: core_weights, bound, .. } = core_best.into_answer();
    let mut weights = vec![0.0; needs.len()];
    core.iter().zip(core_weights).for_each(|(&link, weight)| weights[link as usize] = weight);
    best.offer_bound(&weights, bound * best.demand.spend(&weights));
    let scale = 1.0 / (value * frame.iter().map(|span| span.length).sum::<f64>());
    for span in &mut frame {
        span.length *= scale;
        span.links.iter_mut().for_each(|link| *link = core[*link as usize]);
    }
    Ok(frame)
}

enum Worker<'a> {
    Columns(Box<ColumnGenerator<'a>>),
    Packer(Box<Packer<'a>>),
}

/// Packs frames and generates columns side by side, until the gap closes or time runs out.
fn search(
    instance: &Instance,
    best: &Best<'_>,
    wishes: &[f64],
    clique: &[u32],
    settings: &Settings,
) -> Result<(), ScheduleError> {
    let deadline = best.until_closed(&settings.deadline);
    if deadline.has_passed() {
        return Ok(());
    }
    let shares = Shares::new(instance)?;
    let stream = |number: usize| {
        let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
        rng.set_stream(number as u64);
        rng
    };
    let mut packer =
        Packer::start(&instance.graph, &shares, best, wishes, clique, stream(0), &deadline);
    packer.shorten(SOLO_STEPS_PER_LINK * instance.link_count(), &deadline);
    if deadline.has_passed() {
        return Ok(());
    }

    let threads = rayon::current_num_threads();
    let mut workers =
        vec![Worker::Columns(Box::new(ColumnGenerator::new(instance, &shares, best, stream(1))?))];
    workers.extend(
        (2..threads.max(2) + 1).map(|n| Worker::Packer(Box::new(packer.with_rng(stream(n))))),
    );
    // Turns let workers share one thread. They lengthen, so that any one step gets its time.
    let mut turn = FIRST_TURN;
    while !deadline.has_passed() && !workers.iter().any(Worker::has_stalled) {
        workers.par_iter_mut().try_for_each(|worker| worker.work(&deadline.within(turn)))?;
        turn = turn.saturating_mul(3) / 2;
    }
    Ok(())
}

impl Worker<'_> {
    fn work(&mut self, deadline: &Deadline) -> Result<(), ScheduleError> {
        match self {
            Self::Columns(generator) => generator.work(deadline)?,
            Self::Packer(packer) => packer.shorten(usize::MAX, deadline),
        }
        Ok(())
    }

    fn has_stalled(&self) -> bool {
        matches!(self, Self::Columns(generator) if generator.has_stalled())
    }
}

fn indicator(links: &[u32], count: usize) -> Vec<f64> {
    let mut weights = vec![0.0; count];
    links.iter().for_each(|&link| weights[link as usize] = 1.0);
    weights
}
