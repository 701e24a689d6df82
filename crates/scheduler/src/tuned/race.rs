//! Searchers side by side, which share the best schedule and bound, until the gap closes or time runs out.

use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::balancer::Balancer;
use super::columns::ColumnGenerator;
use super::improving::Improver;
use super::packing::{Frame, NearField, NearFrame, Packer, Seed, TableFrame};
use super::region::RegionBound;
use super::workers::Workers;
use crate::core::best::Best;
use crate::model::instance::Instance;
use crate::model::rated::Modes;
use crate::model::shares::Shares;
use crate::race::settling::Settling;
use crate::workers::semidefinite::Prover;
use crate::{Deadline, ScheduleError, Settings};

/// With more links than this there is no table of all pairs, which would take 256 MB.
pub(super) const MOST_IN_A_TABLE: usize = 8000;
/// With more links than these the simplex master is too slow to help.
const MOST_FOR_SIMPLEX: usize = 700;
const MOST_FOR_FAIR_SIMPLEX: usize = 200;
/// The first packer works alone for this many steps per link. That closes most networks, and gives
/// the same schedule in every run.
const SOLO_STEPS_PER_LINK: usize = 10;
/// But for no more than this share of the time, and not if it starts so far from the bound or behind a start.
const WIDEST_FOR_SOLO: f64 = 0.5;
const SOLO_SHARE: f64 = 0.1;
const FIRST_TURN: Duration = Duration::from_millis(20);
/// The packer closes most gaps before the turns are this long. Then the prover and the improver join.
const TURN_FOR_REINFORCEMENTS: Duration = Duration::from_millis(60);

/// If the links times those in a slot are more than this, the improver is slow. It then waits for a long
/// turn in which the packer gains little.
const HEAVY: f64 = 4e5;
/// With more links than this and a narrower gap than this, the packers often meet the bound in a few
/// seconds if they keep every thread. The prover and the improver then wait in the same way.
const MANY_LINKS: usize = 1000;
const IN_PACKERS_REACH: f64 = 0.15;
const LONG_TURN: Duration = Duration::from_secs(2);
const SLOW_GAIN: f64 = 0.005;

pub(super) struct Race<'a> {
    pub(super) instance: &'a Instance,
    pub(super) best: &'a Best<'a>,
    pub(super) wishes: &'a [f64],
    pub(super) settings: &'a Settings,
}

impl<'a> Race<'a> {
    pub(super) fn run(&self, seed: &Seed) -> Result<(), ScheduleError> {
        let deadline = self.best.until_closed(&self.settings.deadline);
        if deadline.has_passed() {
            return Ok(());
        }
        if self.instance.link_count() <= MOST_IN_A_TABLE {
            let Some(shares) = Shares::until(self.instance, &deadline)? else { return Ok(()) };
            return self.run_with(&TableFrame::new(&shares), Some(&shares), seed, &deadline);
        }
        let airtime: Vec<f64> =
            self.best.demand.needs(self.wishes).iter().map(|need| need / seed.length()).collect();
        let Some(field) = NearField::until(self.instance, &airtime, &deadline) else {
            return Ok(());
        };
        self.run_with(&NearFrame::new(&field, self.instance.summed.as_ref()), None, seed, &deadline)
    }

    fn run_with<F: Frame>(
        &self,
        empty: &F,
        shares: Option<&Shares>,
        seed: &Seed,
        deadline: &Deadline,
    ) -> Result<(), ScheduleError> {
        let mut settling = Settling::new(self.settings, self.instance.link_count());
        let mut packer = self.packer(empty, seed, 0, deadline);
        let is_hopeless = packer.reached < self.best.value() || self.best.gap() > WIDEST_FOR_SOLO;
        if self.best.demand.is_max_min() && shares.is_some() && !is_hopeless {
            packer.shorten(
                SOLO_STEPS_PER_LINK * self.instance.link_count(),
                &deadline.fraction(SOLO_SHARE),
            );
        }
        if deadline.has_passed() {
            return Ok(());
        }
        let mut hardest = packer.hardest();
        let mut workers = self.workers(packer, shares)?;
        let mut summed = self.instance.summed.as_ref();
        let mut for_improver = summed.and(shares);
        let mut value = self.best.value();
        let is_large = self.best.demand.is_max_min() && self.instance.link_count() > MANY_LINKS;
        let members = || self.best.demand.needs(&[value]).iter().sum::<f64>();
        let is_heavy =
            self.best.demand.is_max_min() && members() * self.instance.link_count() as f64 > HEAVY;

        // Turns let workers share threads. They lengthen, so that any one step gets its time.
        let mut turn = FIRST_TURN;
        while !deadline.has_passed()
            && !workers.have_stalled()
            && !settling.ends(self.best, workers.prover.is_some() || for_improver.is_some())
        {
            let before = std::mem::replace(&mut value, self.best.value());
            let has_slowed = turn >= LONG_TURN && value < before * (1.0 + SLOW_GAIN);
            let is_due = match self.settings.tightens_bound {
                true if is_large && self.best.gap() < IN_PACKERS_REACH => has_slowed,
                true => turn >= TURN_FOR_REINFORCEMENTS,
                false => true,
            };
            if let Some(summed) = summed.take_if(|_| is_due) {
                workers.prover = self
                    .settings
                    .tightens_bound
                    .then(|| Prover::new(Modes::plain(summed), self.best));
            }
            if let Some(shares) =
                for_improver.take_if(|_| if is_heavy { has_slowed } else { is_due })
            {
                workers.improver = Improver::new(shares, self.best, self.settings.seed, deadline);
            }
            // The last turn takes all that is left, as a short one after it would not catch up.
            turn =
                deadline.remaining().filter(|&left| left < turn.saturating_mul(2)).unwrap_or(turn);
            let better_seed = workers.take_turn(&hardest, turn, deadline)?;
            turn = turn.saturating_mul(3) / 2;
            if let Some(first) = workers.packers.first_mut() {
                hardest =
                    workers.improver.as_ref().map_or_else(|| first.hardest(), Improver::dearest);
                if let Some(seed) = better_seed.filter(|_| !deadline.has_passed()) {
                    *first = self.packer(empty, &seed, turn.as_nanos() as u64, deadline);
                }
            }
        }
        workers.prover.iter().filter(|_| !self.best.is_closed()).for_each(Prover::finish);
        Ok(())
    }

    fn packer<F: Frame>(
        &self,
        empty: &F,
        seed: &Seed,
        stream: u64,
        deadline: &Deadline,
    ) -> Packer<'a, F> {
        let Self { instance, best, wishes, .. } = *self;
        Packer::start(
            &instance.graph,
            empty.clone(),
            best,
            wishes,
            seed,
            self.rng(stream),
            deadline,
        )
    }

    /// Column generation and regions where they can help, and a heuristic for each thread.
    fn workers<F: Frame>(
        &self,
        packer: Packer<'a, F>,
        shares: Option<&'a Shares>,
    ) -> Result<Workers<'a, F>, ScheduleError> {
        let Self { instance, best, settings, .. } = *self;
        let is_max_min = best.demand.is_max_min();
        let most_for_simplex = if is_max_min { MOST_FOR_SIMPLEX } else { MOST_FOR_FAIR_SIMPLEX };
        let columns = shares
            .filter(|_| instance.link_count() <= most_for_simplex)
            .map(|shares| ColumnGenerator::new(instance, shares, best, self.rng(1)));
        let has_regions = is_max_min && instance.summed.is_some() && settings.tightens_bound;
        let mut workers = Workers {
            best,
            columns: columns.transpose()?,
            region: has_regions.then(|| RegionBound::new(instance, best)),
            prover: None,
            improver: None,
            packers: Vec::new(),
            balancers: Vec::new(),
        };
        for rng in (2..).take(rayon::current_num_threads()).map(|stream| self.rng(stream)) {
            match shares.filter(|_| !is_max_min) {
                Some(shares) => workers.balancers.push(Balancer::new(instance, shares, best, rng)),
                None => workers.packers.push(packer.with_rng(rng)),
            }
        }
        Ok(workers)
    }

    fn rng(&self, stream: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.settings.seed);
        rng.set_stream(stream);
        rng
    }
}
