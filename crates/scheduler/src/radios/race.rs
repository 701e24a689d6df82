//! Annealing, column generation and bounds in turns that lengthen, until the gap closes or time runs out.

use std::time::{Duration, Instant};

use super::annealer::Annealer;
use super::columns::{Columns, Reached};
use super::pool::Pool;
use super::region::Regions;
use crate::core::best::Best;
use crate::model::menu::{Menu, Mode};
use crate::model::rated::Modes;
use crate::model::table::{MOST_BEAMS, Table};
use crate::price::clusters::heaviest;
use crate::race::settling::Settling;
use crate::workers::semidefinite::Prover;
use crate::{Deadline, ScheduleError, Settings};

const FIRST_TURN: Duration = Duration::from_millis(100);
const FIRST_TURN_PER_BEAM: Duration = Duration::from_micros(600);
/// With no more beams than this, exact pricing of the whole has a chance.
const MOST_FOR_EXACT: usize = 72;
/// With more links than this, the simplex master is slower than annealing to improve a frame. Up to
/// the second size it is still used to close the last of a gap.
const MOST_FOR_SIMPLEX: usize = 200;
const MOST_FOR_CLOSING: usize = 700;
const NEARLY_CLOSED: f64 = 1e-3;
/// The share of a turn for annealing: in a small network, with the simplex master, and without it.
const ANNEALING_SHARES: [f64; 3] = [0.1, 0.3, 0.75];
/// Each turn cools from the first to the second. The frame stays warm, as the pool needs varied slots.
const TEMPERATURES: [f64; 2] = [0.15, 0.04];
/// After this share of the cooling, every so many sweeps go to the pool.
const POOLING_FROM: f64 = 0.3;
const POOLING_PERIOD: usize = 3;
const POOL_PASSES: usize = 40;
const LAST_POOL_PASSES: usize = 400;
/// The semidefinite bound is slow here, so it runs only while regions leave a wider gap than this.
const NARROW_FOR_PROVER: f64 = 0.1;
const TURNS_BEFORE_PROVER: usize = 1;

pub(crate) fn run(
    menu: &Menu,
    best: &Best<'_, Mode>,
    settings: &Settings,
) -> Result<(), ScheduleError> {
    let deadline = &best.until_closed(&settings.deadline);
    if menu.beams.len() > MOST_BEAMS && !best.is_closed() {
        tracing::warn!(
            "past {MOST_BEAMS} pairs of radios their choices are not searched, so the gap may be wide"
        );
    }
    let Some(table) = Table::new(menu, deadline) else { return Ok(()) };
    let pool = Pool::new(menu.links.len(), settings.seed);
    let mut race = Race {
        menu,
        table: &table,
        best,
        seed: settings.seed,
        annealer: None,
        pool,
        regions: Vec::new(),
    };
    if best.demand.is_max_min() && settings.tightens_bound {
        race.regions.push(Regions::new(menu));
        let is_worth_it = menu.channels.len() > 1 && menu.has_free_channels();
        race.regions.extend(is_worth_it.then(|| Regions::on_one_channel(menu)));
    }
    let mut turn = FIRST_TURN.max(FIRST_TURN_PER_BEAM * menu.beams.len() as u32);
    if race.is_small() && race.generate(&deadline.within(turn))? == Reached::Optimum {
        return Ok(());
    }
    let mut settling = Settling::new(settings, menu.links.len());
    let has_far_field = menu.is_summed && menu.channels.len() == 1 && !best.demand.is_sum();
    let mut modes = Modes::in_airspace(&menu.airspace, &menu.links)
        .filter(|_| has_far_field && settings.tightens_bound);
    let mut prover = None;
    for number in 0.. {
        if let Some(modes) = modes.take_if(|_| number >= TURNS_BEFORE_PROVER) {
            prover = Some(Prover::new(modes, best));
        }
        // Once it has given the bound, it has shown that it can narrow this gap.
        let is_needless = best.gap() < NARROW_FOR_PROVER && !best.has_proof();
        prover.take_if(|prover| prover.is_done() || is_needless);
        if deadline.has_passed() || settling.ends(best, prover.is_some()) {
            break;
        }
        // The last turn takes all that is left, as a short one after it would not catch up.
        turn = deadline.remaining().filter(|&left| left < turn.saturating_mul(3)).unwrap_or(turn);
        let reached = match &mut prover {
            Some(prover) => {
                let is_alone = rayon::current_num_threads() == 1;
                let turn = if is_alone { turn / 2 } else { turn };
                rayon::join(
                    || prover.work(&deadline.within(turn), deadline),
                    || race.take_turn(turn, deadline),
                )
                .1
            }
            None => race.take_turn(turn, deadline),
        };
        if reached? == Reached::Optimum {
            break;
        }
        turn = turn.saturating_mul(2);
    }
    prover.iter().filter(|_| !best.is_closed()).for_each(Prover::finish);
    Ok(())
}

/// After this share of one cooling.
pub(crate) fn temperature(progress: f64) -> f32 {
    let [hot, cold] = TEMPERATURES;
    (hot * (cold / hot).powf(progress)) as f32
}

struct Race<'a> {
    menu: &'a Menu,
    table: &'a Table,
    best: &'a Best<'a, Mode>,
    seed: u64,
    annealer: Option<Annealer<'a>>,
    pool: Pool,
    regions: Vec<Regions>,
}

impl Race<'_> {
    fn take_turn(&mut self, turn: Duration, deadline: &Deadline) -> Result<Reached, ScheduleError> {
        self.seed = self.seed.wrapping_add(1 << 32);
        if self.best.demand.is_sum() {
            return self.generate(&deadline.within(turn));
        }
        let share =
            ANNEALING_SHARES[usize::from(!self.is_small()) + usize::from(!self.uses_simplex())];
        self.anneal(turn.mul_f64(share), deadline);
        let rest = &deadline.fraction(0.9).within(turn.mul_f64(1.0 - share));
        let prices =
            self.annealer.as_ref().map(|annealer| annealer.prices.clone()).unwrap_or_default();
        let mut regions = std::mem::take(&mut self.regions);
        let is_alone = rayon::current_num_threads() == 1;
        let (reached, proved) = rayon::join(
            || self.generate(&rest.fraction(if is_alone { 0.5 } else { 1.0 })),
            || self.prove(&mut regions, &prices, rest),
        );
        self.regions = regions;
        self.learn_from_regions(deadline);
        proved.and(reached)
    }

    /// Cools the frame once.
    fn anneal(&mut self, time: Duration, deadline: &Deadline) {
        let Self { menu, table, best, seed, .. } = *self;
        let annealer =
            self.annealer.get_or_insert_with(|| Annealer::from_best(menu, table, best, seed));
        let started = Instant::now();
        let mut progress = 0.0;
        while !deadline.has_passed() && progress < 1.0 {
            annealer.sweep_for(best, temperature(progress), deadline);
            progress = started.elapsed().div_duration_f64(time);
            if progress >= 1.0
                || (progress > POOLING_FROM && annealer.sweeps.is_multiple_of(POOLING_PERIOD))
            {
                let passes = if progress >= 1.0 { LAST_POOL_PASSES } else { POOL_PASSES };
                best.offer(annealer.pooled(&mut self.pool, passes, deadline), &annealer.aims);
            }
        }
        let aim = best.demand.mean(annealer.aims.iter().copied());
        tracing::debug!(
            sweeps = annealer.sweeps,
            slots = annealer.choices().len(),
            aim,
            value = best.value(),
            "annealed"
        );
    }

    /// Exact pricing finds paths through a bottleneck that annealing seldom does.
    fn learn_from_regions(&mut self, deadline: &Deadline) {
        let slots = self.regions.first().map_or(&[][..], Regions::slots);
        if let Some(annealer) =
            self.annealer.as_mut().filter(|_| !slots.is_empty() && !deadline.has_passed())
        {
            self.pool.add(annealer.filled(slots, &self.best.answer().weights, deadline));
            self.best
                .offer(annealer.pooled(&mut self.pool, LAST_POOL_PASSES, deadline), &annealer.aims);
            tracing::debug!(value = self.best.value(), "learnt from the regions");
        }
    }

    /// Weighs the pool's slots and the best frame's by LP, and looks for more.
    fn generate(&self, deadline: &Deadline) -> Result<Reached, ScheduleError> {
        if deadline.has_passed() || !self.uses_simplex() {
            return Ok(Reached::Deadline);
        }
        let mut columns =
            Columns::new(self.menu, self.table, self.best, self.pool.frame(), self.seed)?;
        let reached = columns.work(self.is_small() || !self.best.demand.is_max_min(), deadline);
        tracing::debug!(value = self.best.value(), "generated");
        reached
    }

    fn prove(
        &self,
        regions: &mut [Regions],
        prices: &[f64],
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        if self.best.demand.is_proportional() {
            self.best.offer_bound(prices, heaviest(self.menu, prices, 0.0, deadline).bound);
        }
        let count = regions.len();
        for (place, regions) in regions.iter_mut().enumerate() {
            regions.work(self.best, prices, &deadline.fraction(1.0 / (count - place) as f64))?;
        }
        Ok(())
    }

    fn is_small(&self) -> bool {
        self.menu.beams.len() <= MOST_FOR_EXACT
    }

    fn uses_simplex(&self) -> bool {
        let most =
            if self.best.gap() < NEARLY_CLOSED { MOST_FOR_CLOSING } else { MOST_FOR_SIMPLEX };
        self.menu.links.len() <= most || self.best.demand.is_sum()
    }
}
