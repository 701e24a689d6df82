//! The best schedule and the best bound so far, shared by all who search.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use airtime_deadline::{Deadline, Interrupt};
use airtime_radio::Mbps;

use super::demand::{Demand, TRACE};
use super::frame::{Member, Span};
use super::hints::Hints;
use crate::{Carriage, Proof};

pub(crate) struct Best<'a, M> {
    pub(crate) demand: &'a Demand,
    /// Each link by itself, at its top rate.
    alone: Vec<M>,
    gap: f64,
    scope: Scope,
    closed: Interrupt,
    state: Mutex<Answer<M>>,
    hints: Mutex<Hints<M>>,
}

/// Whose search it is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// The caller's, whose progress is announced.
    Whole,
    /// One on the side.
    Aside,
    /// That of some of the links. It also closes within the gap of `ceiling`, a bound from outside.
    Part { ceiling: f64 },
}

#[derive(Clone)]
pub(crate) struct Answer<M> {
    pub(crate) frame: Vec<Span<M>>,
    pub(crate) rates: Vec<f64>,
    /// If the flows have left the paths of the demand.
    pub(crate) carriage: Option<Arc<Carriage>>,
    pub(crate) value: f64,
    /// The weights that prove the bound.
    pub(crate) weights: Vec<f64>,
    pub(crate) bound: f64,
    /// If the bound can be checked without a search.
    pub(crate) proof: Option<Arc<Proof>>,
    pub(crate) has_settled: bool,
}

impl<'a, M: Member> Best<'a, M> {
    /// Starts from answers that need no search: one link at a time, and all links at once, each as
    /// often as it `repeats` in a slot.
    pub(crate) fn new(
        demand: &'a Demand,
        alone: Vec<M>,
        repeats: f64,
        gap: f64,
        scope: Scope,
    ) -> Self {
        let empty = Answer {
            frame: Vec::new(),
            rates: Vec::new(),
            carriage: None,
            value: 0.0,
            weights: Vec::new(),
            bound: f64::INFINITY,
            proof: None,
            has_settled: false,
        };
        let best = Self {
            demand,
            alone,
            gap,
            scope,
            closed: Interrupt::new(),
            state: Mutex::new(empty),
            hints: Mutex::new(Hints::new(demand.usages.len())),
        };
        let equal = vec![1.0; demand.usages.len()];
        let needs = demand.needs(&equal);
        best.offer(best.serial_frame(), &equal);
        best.offer_bound(&needs, repeats * needs.iter().sum::<f64>());
        best
    }

    /// Keeps `frame` if it is the best yet, with rates in about the proportions of `wishes`.
    /// Returns its value.
    pub(crate) fn offer(&self, mut frame: Vec<Span<M>>, wishes: &[f64]) -> f64 {
        self.wire_up(&mut frame);
        if self.demand.is_max_min() {
            self.demand.serve_tiny_needs(&mut frame, &self.alone);
        }
        let mut rates = self.demand.rates_in(&frame, wishes);
        if self.demand.is_proportional() && !rates.iter().all(|&rate| rate > 0.0) {
            rates = self.demand.serve_every_flow(&mut frame, &self.alone, wishes);
        }
        self.keep(frame, rates, None)
    }

    /// Under open routes, keeps `frame` if it is the best yet with as much of `carriage` as it carries. Returns
    /// its value.
    pub(crate) fn offer_carried(&self, mut frame: Vec<Span<M>>, mut carriage: Carriage) -> f64 {
        let Some(roads) = self.demand.roads() else { return 0.0 };
        frame.retain(|span| span.length > 0.0);
        if frame.is_empty() && self.demand.wires.is_empty() {
            return 0.0;
        }
        let needs = carriage.needs(roads.links());
        carriage.scale(self.demand.serve_shortest(&mut frame, &self.alone, &needs));
        let rates =
            carriage.rates.iter().zip(&roads.flows).map(|(rate, flow)| rate.0 / flow.demand);
        let rates = match self.demand.is_max_min() {
            true => vec![rates.fold(f64::INFINITY, f64::min)],
            false => rates.collect(),
        };
        self.keep(frame, rates, Some(carriage))
    }

    fn keep(&self, frame: Vec<Span<M>>, rates: Vec<f64>, carriage: Option<Carriage>) -> f64 {
        let value = self.demand.mean(rates.iter().copied());
        let mut state = self.lock();
        if value > state.value {
            state.frame = frame;
            state.rates = rates;
            state.carriage = carriage.map(Arc::new);
            state.value = value;
            self.announce(&state);
        }
        value
    }

    /// One link at a time, for the needs of equal rates.
    pub(crate) fn serial_frame(&self) -> Vec<Span<M>> {
        let needy = self.alone.iter().zip(self.demand.unit_needs()).filter(|&(_, need)| need > 0.0);
        needy.map(|(&link, length)| Span { length, members: vec![link] }).collect()
    }

    /// Puts every wire in every span.
    pub(crate) fn wire_up(&self, frame: &mut Vec<Span<M>>) {
        self.demand.wire_up(frame, &self.alone);
    }

    /// Offers a schedule from outside, with the rates and the demands of its flows. Returns its value.
    pub(crate) fn offer_start(&self, frame: Vec<Span<M>>, rates: &[Mbps], demands: &[f64]) -> f64 {
        let per_demand = rates.iter().zip(demands).map(|(rate, demand)| rate.0 / demand);
        let wishes = if self.demand.is_max_min() { vec![1.0] } else { per_demand.collect() };
        if frame.iter().any(|span| span.length > 0.0) { self.offer(frame, &wishes) } else { 0.0 }
    }

    /// Keeps the bound if it is the best yet. No feasible set may outweigh `heaviest`.
    pub(crate) fn offer_bound(&self, weights: &[f64], heaviest: f64) {
        let spend = self.demand.spend(weights);
        if spend == 0.0 && !self.demand.is_max_min() && heaviest > 0.0 && heaviest.is_finite() {
            // One free flow would void the bound. A trace on every link adds at most their sum to any set.
            let trace = TRACE * heaviest / weights.len() as f64;
            let raised: Vec<f64> = weights.iter().map(|weight| weight + trace).collect();
            return self.keep_bound(
                &raised,
                heaviest * (1.0 + TRACE) / self.demand.spend(&raised),
                None,
            );
        }
        self.keep_bound(weights, heaviest / spend, None);
    }

    /// Keeps the bound if it is the best yet. No weight may be above its cap in `proof`, which holds
    /// on each of the `channels`.
    pub(crate) fn offer_proof(&self, weights: &[f64], proof: Proof, channels: f64) {
        let bound = channels * proof.certificate.limit() / self.demand.spend(weights);
        self.keep_bound(weights, bound, Some(Arc::new(proof)));
    }

    fn keep_bound(&self, weights: &[f64], bound: f64, proof: Option<Arc<Proof>>) {
        let mut state = self.lock();
        if bound < state.bound {
            state.weights = weights.to_vec();
            state.bound = bound;
            state.proof = proof;
            self.announce(&state);
        }
    }

    /// Keeps the bound of some links of which a slot holds at most `most` transmissions.
    pub(crate) fn offer_rivals(&self, links: impl IntoIterator<Item = usize>, most: f64) {
        let mut weights = vec![0.0; self.demand.link_count];
        for link in links {
            weights[link] = 1.0;
        }
        self.offer_bound(&weights, most);
    }

    /// Notes that the search ends because it has settled.
    pub(crate) fn settle(&self) {
        self.lock().has_settled = true;
    }

    pub(crate) fn value(&self) -> f64 {
        self.lock().value
    }

    pub(crate) fn bound(&self) -> f64 {
        self.lock().bound
    }

    /// Those that prove the bound, if it is finite, and what no slot outweighs at them.
    pub(crate) fn weights_and_heaviest(&self) -> Option<(Vec<f64>, f64)> {
        let state = self.lock();
        let (weights, bound) = (state.weights.clone(), state.bound);
        drop(state);
        let heaviest = bound.is_finite().then(|| bound * self.demand.spend(&weights))?;
        Some((weights, heaviest))
    }

    pub(crate) fn has_proof(&self) -> bool {
        self.lock().proof.is_some()
    }

    pub(crate) fn gap(&self) -> f64 {
        let state = self.lock();
        state.bound / state.value - 1.0
    }

    pub(crate) fn target_gap(&self) -> f64 {
        self.gap
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed.is_raised()
    }

    /// `deadline`, or the moment at which the gap closes.
    pub(crate) fn until_closed(&self, deadline: &Deadline) -> Deadline {
        deadline.with_interrupt(&self.closed)
    }

    /// Do not hold them over any parallel work.
    pub(crate) fn hints(&self) -> MutexGuard<'_, Hints<M>> {
        self.hints.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each link's need at the wishes of the hints.
    pub(crate) fn needs(&self) -> Vec<f64> {
        self.demand.needs(&self.hints().wishes)
    }

    pub(crate) fn answer(&self) -> Answer<M> {
        self.lock().clone()
    }

    pub(crate) fn into_answer(self) -> Answer<M> {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self, state: &Answer<M>) {
        let bound = match self.scope {
            Scope::Part { ceiling } => state.bound.min(ceiling),
            _ => state.bound,
        };
        if bound.is_finite() && self.scope == Scope::Whole {
            tracing::info!(value = state.value, bound, "scheduling");
        }
        if bound / state.value - 1.0 <= self.gap {
            self.closed.raise();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Answer<M>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
