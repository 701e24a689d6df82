//! Column generation that prices by local search, and exactly only to prove.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::core::best::Best;
use crate::master::simplex::{Master, Optimum};
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::price::top_rates::Pricer;
use crate::price::working_set::WorkingSet;
use crate::{Deadline, ScheduleError};

const SEARCHES_PER_ROUND: usize = 40;
/// The greatest sum comes from a slot or two, so each round searches this many times as hard.
const SUM_EFFORT: usize = 50;
/// A proof is attempted at the latest when this share of the remaining time has gone.
const PROOF_SHARE: f64 = 0.3;

pub(crate) struct ColumnGenerator<'a> {
    pricer: Pricer<'a>,
    shares: &'a Shares,
    best: &'a Best<'a>,
    rng: ChaCha8Rng,
    master: Master<'a>,
    accuracy: f64,
    /// The best value that the master's columns are known to reach.
    reached: f64,
    has_stalled: bool,
    next_proof: Option<Deadline>,
}

impl<'a> ColumnGenerator<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        shares: &'a Shares,
        best: &'a Best<'a>,
        rng: ChaCha8Rng,
    ) -> Result<Self, ScheduleError> {
        let start = best.answer();
        let master = Master::new(best.demand, &start.frame)?;
        let reached = start.value;
        Ok(Self {
            pricer: Pricer::new(instance),
            shares,
            best,
            rng,
            master,
            accuracy: 1e-3,
            reached,
            has_stalled: false,
            next_proof: None,
        })
    }

    /// Whether no set improves the master although the gap is open.
    pub(crate) fn has_stalled(&self) -> bool {
        self.has_stalled
    }

    /// Under proportional fairness no one else finds the bound, so a proof may outlast the turn.
    pub(crate) fn work(
        &mut self,
        deadline: &Deadline,
        overall: &Deadline,
    ) -> Result<(), ScheduleError> {
        let is_max_min = self.best.demand.is_max_min();
        while !deadline.has_passed() && !self.has_stalled {
            self.accuracy = self.accuracy.min(self.best.gap() / 10.0);
            let Some(optimum) = self.master.solve(self.accuracy, deadline)? else { break };
            self.reached = self.reached.max(self.best.offer(optimum.frame.clone(), &optimum.rates));
            self.master.prune()?;
            let mut sets = self.search_sets(&optimum, deadline);
            tracing::debug!(
                value = self.reached,
                iterations = optimum.iterations,
                found = sets.len(),
                priced = optimum.weights.iter().filter(|w| **w > 0.0).count(),
                "columns"
            );
            let is_overdue =
                self.next_proof.get_or_insert_with(|| overall.fraction(PROOF_SHARE)).has_passed();
            if sets.is_empty() || (is_overdue && !is_max_min) {
                sets.extend(
                    self.price_exactly(&optimum, if is_max_min { deadline } else { overall })?,
                );
                self.has_stalled &= sets.is_empty();
                self.next_proof = None;
            }
            let sets = self.fill(sets, &optimum);
            self.master.add_sets(sets)?;
            if self.best.value() > self.reached {
                let packed = self.best.answer();
                self.reached = packed.value;
                self.master.add_sets(packed.frame.into_iter().map(|span| span.members))?;
            }
        }
        Ok(())
    }

    fn price_exactly(
        &mut self,
        optimum: &Optimum,
        deadline: &Deadline,
    ) -> Result<Vec<WorkingSet>, ScheduleError> {
        let closing_bound = self.best.value() * (1.0 + self.best.target_gap());
        let enough = closing_bound * self.best.demand.spend(&optimum.weights) * (1.0 - 1e-12);
        let priced = self.pricer.solve(&optimum.weights, enough, deadline)?;
        self.best.offer_bound(&optimum.weights, priced.bound);
        if optimum.is_improved_by(&priced.links) {
            let others = self.pricer.good_sets(&optimum.weights, SEARCHES_PER_ROUND / 4)?;
            let sets =
                others.iter().chain([&priced.links]).filter(|set| optimum.is_improved_by(set));
            return Ok(sets.map(|set| WorkingSet::of(self.shares, set)).collect());
        }
        self.accuracy /= 10.0;
        self.has_stalled = !optimum.is_rough && !deadline.has_passed();
        Ok(Vec::new())
    }

    /// Improving sets, by local search from the master's own sets and from nothing.
    fn search_sets(&mut self, optimum: &Optimum, deadline: &Deadline) -> Vec<WorkingSet> {
        let weights = &optimum.weights;
        let is_priced = |link: &u32| weights[*link as usize] > 0.0;
        let mut priced: Vec<u32> = (0..weights.len() as u32).filter(is_priced).collect();
        let mut found = Vec::new();
        let effort = if self.best.demand.is_sum() { SUM_EFFORT } else { 1 };
        for search in (0..effort * SEARCHES_PER_ROUND).take_while(|_| !deadline.has_passed()) {
            if found.len() == SEARCHES_PER_ROUND {
                break;
            }
            let start = optimum.frame.choose(&mut self.rng).filter(|_| search % 4 != 0);
            let start: Vec<u32> =
                start.iter().flat_map(|span| &span.members).copied().filter(is_priced).collect();
            let mut set = WorkingSet::of(self.shares, &start);
            let shaken: Vec<f64> =
                weights.iter().map(|w| w * self.rng.random_range(0.8..1.2)).collect();
            priced.shuffle(&mut self.rng);
            set.climb(self.shares, &priced, &shaken);
            set.climb(self.shares, &priced, weights);
            if optimum.is_improved_by(set.links()) {
                found.push(set);
            }
        }
        found
    }

    /// Makes the sets maximal, with the links that have the least airtime to spare.
    fn fill(&mut self, sets: Vec<WorkingSet>, optimum: &Optimum) -> Vec<Vec<u32>> {
        let demand = self.best.demand;
        let (airtime, needs) = (demand.airtime_in(&optimum.frame), demand.needs(&optimum.rates));
        let needy = (0..needs.len() as u32).filter(|&link| needs[link as usize] > 0.0);
        let mut fill = |set: WorkingSet| {
            let mut shaken = |link: u32| {
                airtime[link as usize] / needs[link as usize] * self.rng.random_range(1.0..1.5)
            };
            let mut order: Vec<(f64, u32)> =
                needy.clone().map(|link| (shaken(link), link)).collect();
            order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            set.filled(self.shares, &order.into_iter().map(|(_, link)| link).collect::<Vec<_>>())
        };
        sets.into_iter().map(&mut fill).collect()
    }
}
