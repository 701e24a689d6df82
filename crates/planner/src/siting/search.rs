//! The search for gateways: annealing on an estimate proposes them, and a short run of the scheduler
//! judges them. Where that run's prices lie, the estimate was too kind, so it is corrected there.

use std::ops::Range;
use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_network::RouteSource;
use airtime_radio::{Build, NodeId};
use airtime_scheduler::Objective;
use airtime_scheduler::Solver;
use airtime_topology::Sites;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::annealing::{Layout, anneal};
use super::congestion::Estimate;
use super::map::Map;
use super::sited::{Sited, unless_unserved};
use crate::context::Context;
use crate::error::PlanError;
use crate::outcome::Outcome;
use crate::planner::Planner;
use crate::policy::{PROPOSAL_SHARE, layout_trial};
use crate::settings::Routing;

/// The search ends after so many proposals in a row that gain nothing; fewer if it is to end when it settles.
const PATIENCE: usize = 60;
const PATIENCE_IF_SETTLING: usize = 12;
const SMALLEST_GAIN: f64 = 0.002;
/// Each proposal draws its softness from this range, and its heat from up to this.
const SOFTNESS: Range<f32> = 1.5..5.0;
const HEAT: f64 = 0.3;
/// Steered paths guide the search best in sparse networks, and the shortest in crowds. This share of the
/// proposals takes whichever found the best gateways so far.
const FAVOURED_SHARE: f64 = 0.8;
/// After each trial a node's weight rises by up to this part, and all fade a little towards 1.
const CORRECTION: f32 = 0.05;
const FADING: f32 = 0.98;
/// Proposals are made side by side, but judged in turn.
const MOST_THREADS: usize = 4;

struct Search<'a> {
    sites: &'a Sites,
    may_steer: bool,
    map: &'a Map,
    rng: ChaCha8Rng,
    /// It steers if the best gateways were found with steering.
    estimate: Estimate,
    best: Option<Sited>,
    in_vain: usize,
}

pub(super) fn first_estimate(context: &Context, map: &Map) -> Estimate {
    Estimate {
        softness: SOFTNESS.start.midpoint(SOFTNESS.end),
        weights: vec![1.0; map.node_count()],
        steers: matches!(context.settings.routing, Routing::Auto | Routing::Joint),
    }
}

/// The best gateways by their trials, among those that leave out no router that `start` serves.
pub(super) fn search(
    context: &Context,
    sites: &Sites,
    map: &Map,
    start: &Sited,
    deadline: &Deadline,
) -> Result<Option<Sited>, PlanError> {
    let scheduler = &context.settings.scheduler;
    let patience = if scheduler.stops_when_settled { PATIENCE_IF_SETTLING } else { PATIENCE };
    let trial_time = layout_trial(deadline, map.node_count());
    let fixed = context.at_top_rates()?.unwrap_or_else(|| context.clone());
    let estimate = first_estimate(context, map);
    let mut search = Search {
        sites,
        may_steer: estimate.steers,
        map,
        rng: ChaCha8Rng::seed_from_u64(scheduler.seed),
        estimate,
        best: None,
        in_vain: 0,
    };
    let mut round_time = Duration::ZERO;
    let has_time = |round_time: Duration| {
        !deadline.has_passed() && deadline.remaining().is_none_or(|left| left > round_time / 2)
    };
    while search.in_vain < patience && has_time(round_time) {
        let started = Instant::now();
        let layouts = search.propose(start, &deadline.fraction(PROPOSAL_SHARE));
        search.in_vain += layouts.len().max(1);
        for layout in layouts.iter().take_while(|_| !deadline.has_passed()) {
            let tried =
                unless_unserved(try_layout(&fixed, sites, layout, deadline.within(trial_time)))?;
            if let Some(tried) = tried.filter(|tried| tried.serves_all_of(start)) {
                search.learn(layout, tried);
            }
        }
        round_time = started.elapsed();
    }
    Ok(search.best)
}

/// A short schedule.
fn try_layout(
    context: &Context,
    sites: &Sites,
    layout: &Layout,
    deadline: Deadline,
) -> Result<Sited, PlanError> {
    let gateways = sites.with(&layout.chosen);
    let planner = Planner::new(context.clone(), &gateways, None)?;
    let forwarders = context.settings.build.forwarders(layout.paths.len(), &gateways);
    let is_sound = |paths: &Vec<Vec<NodeId>>| {
        Build::first_bypass(&forwarders, paths.iter().map(Vec::as_slice)).is_none()
    };
    let steered = along(layout, &planner.shortest, &gateways).filter(|_| layout.is_steered);
    let routes = match steered.filter(is_sound) {
        Some(paths) => planner.along(paths, RouteSource::Balanced)?,
        None => planner.shortest_routes()?,
    };
    let mut trial = context.trial(deadline);
    trial.tightens_bound = false;
    trial.gap = trial.gap.max(SMALLEST_GAIN);
    if trial.objective != Objective::Sum {
        trial.objective = Objective::MaxMin;
    }
    Ok(Sited { outcome: context.solve(routes, Solver::new(), &trial)?, gateways })
}

impl Search<'_> {
    /// One layout for each thread, from the best gateways so far.
    fn propose(&mut self, start: &Sited, deadline: &Deadline) -> Vec<Layout> {
        let from = self.best.as_ref().unwrap_or(start).chosen(self.sites);
        let favoured = if self.best.is_some() { FAVOURED_SHARE } else { 0.5 };
        let draw = |_| {
            let mut estimate = self.estimate.clone();
            estimate.softness = self.rng.random_range(SOFTNESS);
            estimate.steers = self.may_steer && estimate.steers == self.rng.random_bool(favoured);
            (estimate, HEAT * self.rng.random::<f64>().powi(2), self.rng.random())
        };
        let runs: Vec<_> = (0..rayon::current_num_threads().min(MOST_THREADS)).map(draw).collect();
        let map = self.map;
        let sites = self.sites;
        let run = |(estimate, heat, seed)| {
            anneal(
                map,
                sites,
                &estimate,
                from.clone(),
                heat,
                &mut ChaCha8Rng::seed_from_u64(seed),
                deadline,
            )
        };
        runs.into_par_iter().filter_map(run).collect()
    }

    fn learn(&mut self, layout: &Layout, tried: Sited) {
        correct(self.map, &mut self.estimate, &tried.outcome);
        let value = tried.value().0;
        tracing::debug!(
            value,
            bound = tried.outcome.solution.bound.0,
            steered = layout.is_steered,
            "gateways"
        );
        let to_beat = self.best.as_ref().map_or(0.0, |best| best.value().0);
        if value > to_beat * (1.0 + SMALLEST_GAIN) {
            self.in_vain = 0;
        }
        if value > to_beat {
            tracing::info!(value, "moving gateways");
            self.estimate.steers = layout.is_steered;
            self.best = Some(tried);
        }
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

/// Gives more weight to the nodes around the links that the schedule found dear.
fn correct(map: &Map, estimate: &mut Estimate, outcome: &Outcome) {
    let links = outcome.routes.links();
    let mut dear = vec![0.0_f32; map.node_count()];
    for (link, &price) in links
        .iter()
        .zip(&outcome.solution.prices)
        .filter(|(link, price)| **price > 0.0 && !link.is_wired())
    {
        let hop_between =
            |from: NodeId, to| map.hops_into(to).find(|&hop| map.hops[hop as usize].from == from);
        let Some(hop) = hop_between(link.from, link.to).or_else(|| hop_between(link.to, link.from))
        else {
            continue;
        };
        // A price times the rate is what the link is worth while it sends; a footprint is per megabit.
        let worth = (price * link.rate.0 * link.rate.0) as f32;
        for (node, airtime) in map.footprint(hop, estimate.softness) {
            dear[node] += worth * airtime;
        }
    }
    let dearest = dear.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    for (weight, dear) in estimate.weights.iter_mut().zip(dear) {
        *weight = weight.powf(FADING) * (1.0 + CORRECTION * (dear / dearest).powi(2));
    }
}
