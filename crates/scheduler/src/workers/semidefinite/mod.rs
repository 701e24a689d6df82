//! The semidefinite bound, which sees the far field that cliques and small regions cannot.
//!
//! Under max-min it takes ever larger regions round the bottleneck, as leaving links out only makes
//! scheduling easier. Proportional fairness needs a price on every path, and so the whole network. So do
//! open routes.

mod open;

use airtime_conflict::LinkId;
use airtime_semidefinite::{Flow, Program, Relaxation, Vertex};
use rayon::prelude::*;

use super::worker::{Course, Entrant, Progress, Standing, Turn, Worker};
use crate::core::best::Best;
use crate::core::frame::Member;
use crate::core::policy::MANY_LINKS;
use crate::core::roads::Roads;
use crate::model::rated::Rated;
use crate::model::slot_model::SlotModel;
use crate::{Deadline, Proof, ScheduleError};

/// Past this many modes, a few hundred steps take over half a minute.
const MOST_MODES: usize = 3000;
/// Under open routes each link's time serves one stream, which suits traffic to and from the gateways.
const MOST_STREAMS: usize = 2;
/// There any link may turn out to be busy, so each is guessed to run for this much more of the time.
const SPARE_TIME: f64 = 0.01;
/// And a search takes from the first to the second of these steps.
const OPEN_STEPS: [usize; 2] = [400, 4000];
/// The first region has at least this many links, and thrice those that the bound so far prices.
const FIRST_SIZE: usize = 400;
const GROWTH: f64 = 2.5;
/// Up to so many of the dearest links stand for the heart of a region.
const HEART: usize = 48;
/// A search is judged by its last steps, once it has taken twice as many. It ends when they gained less
/// than a share of the gap: the first if a larger region is to come, and otherwise the second.
const STRETCH: usize = 40;
const LEAST_GAINS: [f64; 2] = [0.05, 0.003];
/// Proportional fairness has no finite bound until every path has a price, which can take so many steps.
const MOST_BLIND_STEPS: usize = 600;
/// The share of the gap by which the bound must have fallen, for its proof to be worked out in mid-search.
const WORTH_PROVING: f64 = 0.03;

/// Builds its prover when it joins, as that starts from the bound of then.
pub(crate) struct Semidefinite<'a, S: SlotModel> {
    course: Course<'a, S>,
    prover: Option<Prover<'a, S::Member>>,
}

impl<'a, S: SlotModel> Semidefinite<'a, S> {
    pub(crate) fn enter(course: Course<'a, S>) -> Entrant<'a> {
        let demand = course.best.demand;
        let can_route = |roads: &Roads| {
            roads.streams.len() <= MOST_STREAMS && demand.wires.is_empty() && !demand.is_sum()
        };
        (course.model.is_summed()
            && course.settings.tightens_bound
            && demand.roads().is_none_or(can_route))
        .then(|| Box::new(Self { course, prover: None }) as _)
    }
}

impl<S: SlotModel> Worker for Semidefinite<'_, S> {
    fn share(&self, standing: &Standing) -> f64 {
        let Course { model, best, .. } = self.course;
        if best.demand.open.is_some() {
            let is_ready = !best.hints().weights.is_empty() && !model.is_small();
            return f64::from(is_ready && !standing.is_narrow());
        }
        // On a large network the annealer is slow to show how much of such a gap is its own to close.
        let may_narrow = best.demand.link_count > MANY_LINKS
            && standing.gap < 2.0 * model.pace().least_for_semidefinite
            && !standing.has_slowed;
        match standing.is_narrow() {
            _ if self.prover.is_none() && (may_narrow || !standing.needs_help) => 0.0,
            true => 0.25,
            false => 2.0,
        }
    }

    fn work(&mut self, turn: &Turn<'_>) -> Result<Progress, ScheduleError> {
        let Course { model, best, .. } = self.course;
        // Once it has given the bound, it has shown that it can narrow this gap.
        if best.gap() < model.pace().least_for_semidefinite && !best.has_proof() {
            return Ok(Progress::Done);
        }
        self.prover = self.prover.take().or_else(|| Some(Prover::new(model.rated()?, best)));
        let Some(prover) = &mut self.prover else { return Ok(Progress::Done) };
        prover.work(&turn.end, turn.overall);
        Ok(if prover.is_done() { Progress::Done } else { Progress::Going })
    }

    fn may_surprise(&self) -> bool {
        true
    }

    fn finish(&self) {
        self.prover.as_ref().inspect(|prover| prover.finish());
    }
}

pub(crate) struct Prover<'a, M> {
    modes: Rated,
    best: &'a Best<'a, M>,
    /// The links of the largest region.
    most: usize,
    /// Of the present or the next region, or 0 if there is none.
    size: usize,
    search: Option<Search>,
}

struct Search {
    /// In the program's order.
    links: Vec<LinkId>,
    modes: Vec<LinkId>,
    relaxation: Relaxation,
    /// The bound at the start of this stretch of steps.
    earlier: f64,
}

impl<'a, M: Member> Prover<'a, M> {
    pub(crate) fn new(modes: Rated, best: &'a Best<'a, M>) -> Self {
        let links = modes.link_count();
        if best.demand.open.is_some() {
            return Self { modes, best, most: links, size: links, search: None };
        }
        let most = links.min(MOST_MODES * links / modes.len());
        let priced = best.answer().weights.iter().filter(|&&weight| weight > 0.0).count();
        let first = FIRST_SIZE.max(3 * priced);
        let size = match best.demand.is_max_min() {
            true if most > 2 * first => first,
            true => most,
            false if most == links => links,
            false => 0,
        };
        Self { modes, best, most, size, search: None }
    }

    fn is_done(&self) -> bool {
        self.size == 0
    }

    /// Setting up a region may outlast the turn.
    pub(crate) fn work(&mut self, turn: &Deadline, overall: &Deadline) {
        while !self.is_done() && !turn.has_passed() {
            let Some(mut search) = self.search.take().or_else(|| self.start(overall)) else {
                self.size = 0;
                return;
            };
            let mut has_ended = false;
            while !has_ended && !turn.has_passed() {
                search.relaxation.step();
                has_ended = search.relaxation.steps().is_multiple_of(STRETCH)
                    && self.has_ended(&mut search);
                has_ended |= search.relaxation.bound() <= self.closing_bound();
            }
            let before = self.best.bound();
            let bound = search.relaxation.bound();
            let is_last = has_ended || overall.has_passed();
            let least = if is_last { 0.0 } else { WORTH_PROVING * (before - self.best.value()) };
            if bound < before - least && !self.best.is_closed() {
                self.prove(&search);
            }
            let steps = search.relaxation.steps();
            let outlook = search.relaxation.outlook();
            tracing::debug!(modes = search.modes.len(), steps, bound, outlook, "semidefinite");
            if has_ended {
                // A region that is far from the bound so far gives no hope for a larger one.
                let is_near = outlook < before + (before - self.best.value()) / 2.0;
                self.size = if is_near { self.next_size() } else { 0 };
            } else {
                self.search = Some(search);
            }
        }
    }

    /// Offers what the search has gained since its last proof.
    fn finish(&self) {
        let has_gained =
            |search: &&Search| search.relaxation.bound() < self.best.bound() * (1.0 - 1e-4);
        if let Some(search) = self.search.as_ref().filter(has_gained) {
            self.prove(search);
        }
    }

    /// A hair inside the gap that was asked for, as the true bound is a little above the estimate.
    fn closing_bound(&self) -> f64 {
        self.best.value() * (1.0 + self.best.target_gap() - 3e-4).max(1.0)
    }

    fn has_ended(&self, search: &mut Search) -> bool {
        let bound = search.relaxation.bound();
        let steps = search.relaxation.steps();
        let gain = std::mem::replace(&mut search.earlier, bound) - bound;
        if !bound.is_finite() {
            return steps >= MOST_BLIND_STEPS;
        }
        let known = self.best.bound();
        let least = LEAST_GAINS[usize::from(self.next_size() == 0)] * (known - self.best.value());
        if self.best.demand.open.is_some() {
            // The cheapest path finds every error in the caps, so the bound falls by fits and starts.
            let outlook = search.relaxation.outlook();
            let has_arrived = gain < least && bound < outlook + least;
            let [fewest, most] = OPEN_STEPS;
            return steps >= most || (steps >= fewest && (has_arrived || outlook > known));
        }
        // Gains shrink from stretch to stretch, so a few of them are all that is to come.
        let is_hopeless = bound - 4.0 * gain > known && search.relaxation.outlook() > known - least;
        steps >= 2 * STRETCH && (gain < least || is_hopeless)
    }

    fn next_size(&self) -> usize {
        let most = self.most;
        match (self.size as f64 * GROWTH) as usize {
            _ if self.size >= most => 0,
            next if 2 * next > most => most,
            next => next,
        }
    }

    fn start(&self, deadline: &Deadline) -> Option<Search> {
        let demand = self.best.demand;
        let answer = self.best.answer();
        let mut needs = demand.needs_of(&answer.rates, answer.carriage.as_deref());
        let hinted = self.best.hints().weights.clone();
        let links = match &demand.open {
            Some(open) => {
                needs.iter_mut().for_each(|need| *need += SPARE_TIME);
                open::candidates(open, &self.modes, &hinted, MOST_MODES)?
            }
            None => self.region(&needs, &answer.weights),
        };
        let mut places = vec![None; needs.len()];
        for (link, place) in links.iter().zip(0..) {
            places[link.index()] = Some(place);
        }
        let flow = |(usage, &importance): (&Vec<(u32, f64)>, &f64)| {
            let within =
                usage.iter().filter_map(|&(link, time)| Some((places[link as usize]?, time)));
            Flow { importance, usage: within.collect() }
        };
        // A link's modes are guessed to run for equal times. Small guesses would magnify their errors.
        let time = |mode: LinkId| {
            let link = self.modes.owner(mode);
            needs[link.index()]
                / self.modes.of(link).map(|mode| self.modes.airtime(mode)).sum::<f64>()
        };
        let times: Vec<f64> = (0..self.modes.len() as u32).map(LinkId).map(time).collect();
        let mut modes: Vec<LinkId> = links.iter().flat_map(|&link| self.modes.of(link)).collect();
        modes.sort_by(|a, b| times[b.index()].total_cmp(&times[a.index()]));
        let least = 1e-3 * times[modes.first()?.index()];
        let vertex = |&mode: &LinkId| {
            let link = places[self.modes.owner(mode).index()]?;
            Some(Vertex {
                link,
                airtime: self.modes.airtime(mode),
                time: times[mode.index()].max(least),
            })
        };
        let vertices = modes.iter().map(vertex).collect::<Option<_>>()?;
        let program = |flows| Program { links: links.len(), vertices, flows };
        let share = |x: usize, y: usize| self.modes.interference.share(modes[x], modes[y]);
        let relaxation = match &demand.open {
            Some(open) => {
                let (routes, flows) = open::routes_and_flows(open, &hinted, &places);
                Relaxation::over_routes(program(flows), routes, share, deadline)?
            }
            None => {
                let flows = demand.usages.iter().zip(&demand.importance).map(flow).collect();
                Relaxation::new(program(flows), share, deadline)?
            }
        };
        Some(Search { links, modes, relaxation, earlier: f64::INFINITY })
    }

    /// The dearest links, and those that disturb them most or are most disturbed by them.
    fn region(&self, needs: &[f64], weights: &[f64]) -> Vec<LinkId> {
        let mut links: Vec<LinkId> =
            (0..needs.len() as u32).map(LinkId).filter(|link| needs[link.index()] > 0.0).collect();
        if links.len() <= self.size {
            return links;
        }
        let spent = |link: &LinkId| weights[link.index()] * needs[link.index()];
        links.sort_by(|a, b| spent(b).total_cmp(&spent(a)));
        let priced = links.partition_point(|link| spent(link) > 0.0).min(self.size / 3);
        let heart: Vec<LinkId> =
            links[..priced].iter().copied().step_by(1 + priced / HEART).collect();
        let closeness = |link: LinkId| {
            let share = |victim, source| {
                self.modes.interference.share(self.modes.top(victim), self.modes.top(source))
            };
            let with = |&dear: &LinkId| (share(dear, link) + share(link, dear)).min(1.0);
            heart.iter().map(with).sum::<f64>()
        };
        let mut ranked: Vec<(f64, LinkId)> =
            links.split_off(priced).into_par_iter().map(|link| (closeness(link), link)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        links.extend(ranked.into_iter().take(self.size - priced).map(|(_, link)| link));
        links
    }

    fn prove(&self, search: &Search) {
        let Some(draft) = search.relaxation.draft() else { return };
        let price =
            |(weight, &link): (&f64, &LinkId)| weight / self.modes.mbps(self.modes.top(link));
        let total = draft.weights.iter().zip(&search.links).map(price).sum();
        let listed: Vec<LinkId> = draft.vertices.iter().map(|&place| search.modes[place]).collect();
        if let Some((proof, weights)) =
            Proof::normalised(&self.modes, &listed, &draft.certificate, total)
        {
            self.best.offer_proof(&weights, proof, self.modes.channels);
        }
    }
}
