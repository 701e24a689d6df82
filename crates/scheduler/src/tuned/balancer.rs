//! Proportional fairness by column generation with a first-order master.
//!
//! A link's price grows while it lacks airtime, and a set's length grows while it is worth more than
//! the mean. Both steps are multiplications, and cost one pass over the sets. The prices that come out
//! are smooth, which suits local search and gives good bounds.

use std::time::{Duration, Instant};

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::core::best::{Answer, Best};
use crate::core::frame::Span;
use crate::model::instance::Instance;
use crate::model::shares::Shares;
use crate::price::top_rates::Pricer;
use crate::price::working_set::WorkingSet;
use crate::{Deadline, ScheduleError};

const STEPS_PER_ROUND: usize = 30;
/// A set's worth is a sum over many links and varies little, so lengths can take the longer step.
const PRICE_STEP: f64 = 0.3;
const LENGTH_STEP: f64 = 4.0;
const SETS_PER_LINK: usize = 2;
/// One set in this many is changed in each round, starting with so many forced links.
const CHANGED_ONE_IN: usize = 7;
const FORCED_LINKS: usize = 3;
/// A new set's length, as a share of the mean.
const FIRST_LENGTH: f64 = 0.1;
/// Exact pricing gets about this share of the time.
const PROOF_SHARE: f64 = 0.2;

pub(crate) struct Balancer<'a> {
    shares: &'a Shares,
    best: &'a Best<'a>,
    pricer: Pricer<'a>,
    rng: ChaCha8Rng,
    /// The lengths sum to 1.
    frame: Vec<Span>,
    weights: Vec<f64>,
    /// The weights, averaged over recent rounds.
    smoothed: Vec<f64>,
    next_proof: Instant,
    rounds: usize,
    /// The best value that it has offered.
    pub(crate) reached: f64,
}

impl<'a> Balancer<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        shares: &'a Shares,
        best: &'a Best<'a>,
        rng: ChaCha8Rng,
    ) -> Self {
        let Answer { frame, weights, .. } = best.answer();
        let (pricer, smoothed) = (Pricer::new(instance), weights.clone());
        let next_proof = Instant::now() + Duration::from_millis(200);
        Self {
            shares,
            best,
            pricer,
            rng,
            frame,
            weights,
            smoothed,
            next_proof,
            rounds: 0,
            reached: 0.0,
        }
    }

    pub(crate) fn work(
        &mut self,
        deadline: &Deadline,
        overall: &Deadline,
    ) -> Result<(), ScheduleError> {
        while !deadline.has_passed() {
            self.rounds += 1;
            self.balance(deadline);
            self.prune();
            self.add_sets(deadline);
            if Instant::now() >= self.next_proof {
                self.prove(overall)?;
            }
        }
        Ok(())
    }

    /// Moves prices and lengths towards their equilibrium, and offers the result.
    fn balance(&mut self, deadline: &Deadline) {
        let demand = self.best.demand;
        let mut airtime = demand.airtime_in(&self.frame);
        let mut last_airtime = airtime.clone();
        let mut wishes = Vec::new();
        for step in 0..STEPS_PER_ROUND {
            if step > 0 && deadline.has_passed() {
                break;
            }
            wishes = demand.wishes(&self.weights);
            let needs = demand.needs(&wishes);
            let spent: f64 =
                self.weights.iter().zip(&airtime).map(|(weight, time)| weight * time).sum();
            let scale = spent / wishes.len() as f64;
            let floor = 1e-4 * self.weights.iter().sum::<f64>() / needs.len() as f64;
            for (link, weight) in self.weights.iter_mut().enumerate() {
                // Looking one step ahead damps the circling of prices and lengths.
                let coming = (2.0 * airtime[link] - last_airtime[link]).max(1e-12);
                let excess = (needs[link] * scale / coming - 1.0).clamp(-0.5, 1.0);
                *weight = (*weight * (1.0 + PRICE_STEP * excess)).max(floor) / scale;
            }
            let worth: Vec<f64> = self
                .frame
                .iter()
                .map(|span| {
                    crate::core::sums::sum_over(&span.members, |&link| self.weights[link as usize])
                })
                .collect();
            let total: f64 = self.frame.iter().map(|span| span.length).sum();
            let mean =
                self.frame.iter().zip(&worth).map(|(span, worth)| span.length * worth).sum::<f64>()
                    / total;
            for (span, worth) in self.frame.iter_mut().zip(worth) {
                span.length *= (1.0 + LENGTH_STEP * (worth / mean - 1.0)).clamp(0.5, 2.0) / total;
            }
            last_airtime = std::mem::replace(&mut airtime, demand.airtime_in(&self.frame));
        }
        let memory = 1.0 - 1.0 / (1.0 + self.rounds as f64 / 8.0);
        self.smoothed
            .iter_mut()
            .zip(&self.weights)
            .for_each(|(mean, weight)| *mean = memory * *mean + (1.0 - memory) * weight);
        self.reached = self.reached.max(self.best.offer(self.frame.clone(), &wishes));
    }

    /// Drops the shortest sets, so that the passes stay quick.
    fn prune(&mut self) {
        self.frame.sort_unstable_by(|a, b| b.length.total_cmp(&a.length));
        let negligible = self.frame[0].length * 1e-6;
        let most = SETS_PER_LINK * self.weights.len() + 200;
        self.frame.truncate(self.frame.partition_point(|span| span.length > negligible).min(most));
    }

    /// Changes some sets by local search. Those that gain join the frame.
    fn add_sets(&mut self, deadline: &Deadline) {
        let mut links: Vec<u32> = (0..self.weights.len() as u32).collect();
        let worth =
            |links: &[u32]| links.iter().map(|&link| self.weights[link as usize]).sum::<f64>();
        let (parents, mean_length) = (self.frame.len(), 1.0 / self.frame.len() as f64);
        let mean: f64 = self.frame.iter().map(|span| span.length * worth(&span.members)).sum();
        let mut evicted = Vec::new();
        for _ in (0..parents / CHANGED_ONE_IN + 10).take_while(|_| !deadline.has_passed()) {
            let parent = self.rng.random_range(0..parents);
            let mut set = WorkingSet::of(self.shares, &self.frame[parent].members);
            for &link in links.sample(&mut self.rng, FORCED_LINKS) {
                set.swap_in(self.shares, link, &self.weights, f64::INFINITY, &mut evicted);
            }
            links.shuffle(&mut self.rng);
            set.climb(self.shares, &links, &self.weights);
            if worth(set.links()) > mean.max(worth(&self.frame[parent].members)) * (1.0 + 1e-9) {
                let length = FIRST_LENGTH * mean_length;
                self.frame.push(Span { length, members: set.links().to_vec() });
            }
        }
    }

    fn prove(&mut self, deadline: &Deadline) -> Result<(), ScheduleError> {
        let started = Instant::now();
        let priced = self.pricer.relaxed(&self.smoothed, &deadline.fraction(PROOF_SHARE))?;
        self.best.offer_bound(&self.smoothed, priced.bound);
        self.next_proof = started + started.elapsed().div_f64(PROOF_SHARE);
        Ok(())
    }
}
