//! The search for gateways: annealing on an estimate proposes them, and a short run of the scheduler
//! judges them. Where that run's prices lie, the estimate was too kind, so it is corrected there.

use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::NodeId;
use airtime_routing::Method::Shortest;
use airtime_scheduler::Objective;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::annealing::{Layout, anneal};
use super::congestion::Estimate;
use super::map::Map;
use super::{Sited, Siter};
use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::top_rates::without_choices;
use crate::{PlanError, Routing};

/// A trial gets this long for each link, but no more than this share of the search.
const TRIAL_PER_LINK: Duration = Duration::from_micros(400);
const TRIAL_SHARE: f64 = 0.15;
/// The search ends after so many proposals in a row that gain nothing; fewer if it is to end when it settles.
const PATIENCE: usize = 60;
const PATIENCE_IF_SETTLING: usize = 12;
const SMALLEST_GAIN: f64 = 0.002;

impl Siter<'_> {
    pub(super) fn first_estimate(&self, map: &Map) -> Estimate {
        let steers = matches!(self.settings.routing, Routing::Auto | Routing::Joint);
        Estimate { softness: (2.0_f64) as f32, weights: vec![1.0; map.node_count()], steers }
    }

    /// The best gateways by their trials, among those that leave out no router that `start` serves.
    pub(super) fn search(
        &self,
        map: &Map,
        start: &Sited,
        deadline: &Deadline,
    ) -> Result<Option<Sited>, PlanError> {
        let scheduler = &self.settings.scheduler;
        let patience = if scheduler.stops_when_settled { PATIENCE_IF_SETTLING } else { PATIENCE };
        let budget = deadline.remaining().unwrap_or(Duration::MAX / 2);
        let trial_time =
            (TRIAL_PER_LINK * map.node_count() as u32).min(budget.mul_f64(TRIAL_SHARE));
        let mut rng = ChaCha8Rng::seed_from_u64(scheduler.seed);
        let mut estimate = self.first_estimate(map);
        let mut best: Option<Sited> = None;
        let mut in_vain = 0;
        let mut round_time = Duration::ZERO;
        while in_vain < patience
            && !deadline.has_passed()
            && deadline.remaining().is_none_or(|left| left > round_time / 2)
        {
            let started = Instant::now();
            let from = self.chosen_of(&best.as_ref().unwrap_or(start).gateways);
            let layouts = self.propose(map, &estimate, &from, &mut rng, &deadline.fraction(0.5));
            in_vain += usize::from(layouts.is_empty());
            for (layout, softness) in layouts {
                in_vain += 1;
                if best.is_some() && deadline.has_passed() {
                    break;
                }
                let tried = self.try_layout(&layout, deadline.within(trial_time))?;
                let Some(tried) = tried.filter(|tried| tried.serves_all_of(start)) else {
                    continue;
                };
                correct(map, &mut estimate, &layout, &tried.outcome);
                let value = tried.outcome.solution.value.0;
                tracing::debug!(
                    value,
                    bound = tried.outcome.solution.bound.0,
                    level = layout.level,
                    softness,
                    "gateways"
                );
                let to_beat = best.as_ref().map_or(0.0, |best| best.outcome.solution.value.0);
                if value > to_beat {
                    in_vain *= usize::from(value < to_beat * (1.0 + SMALLEST_GAIN));
                    tracing::info!(value, "moving gateways");
                    best = Some(tried);
                }
            }
            round_time = started.elapsed();
        }
        Ok(best)
    }

    /// One layout for each thread.
    fn propose(
        &self,
        map: &Map,
        estimate: &Estimate,
        from: &[NodeId],
        rng: &mut ChaCha8Rng,
        deadline: &Deadline,
    ) -> Vec<(Layout, f32)> {
        let seeds: Vec<u64> =
            (0..rayon::current_num_threads().min(4)).map(|_| rng.random()).collect();
        let sites = &self.sites;
        let run = |seed: u64| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let spread = (1.0_f64) as f32;
            let softness = estimate.softness * rng.random_range(-spread..=spread).exp();
            let estimate = Estimate { softness, ..estimate.clone() };
            let heat = (0.3_f64) * rng.random::<f64>().powi(2);
            Some((
                anneal(map, sites, &estimate, (from.to_vec(), heat), &mut rng, deadline)?,
                softness,
            ))
        };
        seeds.into_par_iter().filter_map(run).collect()
    }

    /// A short schedule at top rates. `None` if the layout serves nobody.
    fn try_layout(&self, layout: &Layout, deadline: Deadline) -> Result<Option<Sited>, PlanError> {
        let gateways = self.sites.with(&layout.chosen);
        let plain = without_choices(&self.airspace, self.settings)?;
        let (airspace, mut settings) =
            plain.unwrap_or_else(|| (self.airspace.clone(), self.settings.clone()));
        let steers = matches!(settings.routing, Routing::Auto | Routing::Joint);
        settings.routing = Routing::Shortest;
        let tried = Planner::new(airspace, &gateways, &settings, self.scheduling_time).and_then(
            |planner| {
                let mut routes = planner.route(Shortest, &Deadline::never())?;
                if let Some(paths) = along(layout, &routes.paths, &gateways).filter(|_| steers) {
                    routes = planner.along(paths, routes.unreachable, RouteSource::Balanced)?;
                }
                let mut trial = planner.trial(deadline);
                trial.tightens_bound = false;
                trial.gap = trial.gap.max(SMALLEST_GAIN);
                if trial.objective != Objective::Sum {
                    trial.objective = Objective::MaxMin;
                }
                planner.solve(routes, &trial)
            },
        );
        Ok(super::unless_unserved(tried)?.map(|outcome| Sited { gateways, outcome }))
    }
}

/// The layout's paths for the flows of `paths`, if it has one for each.
fn along(layout: &Layout, paths: &[Vec<NodeId>], gateways: &[NodeId]) -> Option<Vec<Vec<NodeId>>> {
    let steered = |path: &Vec<NodeId>| {
        let is_down = gateways.binary_search(path.first()?).is_ok();
        let router = if is_down { path.last()? } else { path.first()? };
        let mut steered = layout.paths[router.index()].clone();
        if !is_down {
            steered.reverse();
        }
        (steered.len() > 1).then_some(steered)
    };
    paths.iter().map(steered).collect()
}

/// Shifts weight to the nodes around the links that the schedule found dear, from those where the
/// estimate had its congestion.
fn correct(map: &Map, estimate: &mut Estimate, layout: &Layout, outcome: &Outcome) {
    let links = outcome.routes.problem.interference().links();
    let mut dear = vec![0.0_f32; map.node_count()];
    for (link, &price) in
        links.iter().zip(&outcome.solution.prices).filter(|(_, price)| **price > 0.0)
    {
        let hop_between =
            |from: NodeId, to| map.hops_into(to).find(|&hop| map.hops[hop as usize].from == from);
        let Some(hop) = hop_between(link.from, link.to).or_else(|| hop_between(link.to, link.from))
        else {
            continue;
        };
        let worth = (price * link.rate.0 * link.rate.0) as f32;
        map.footprint(hop, estimate.softness)
            .for_each(|(node, airtime)| dear[node] += worth * airtime);
    }
    let dearest = dear.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let (step, fade) = ((0.05_f64) as f32, (0.98_f64) as f32);
    let _ = &layout.shares;
    for (weight, dear) in estimate.weights.iter_mut().zip(dear) {
        *weight = weight.powf(fade) * (1.0 + step * (dear / dearest).powi(2));
    }
}
