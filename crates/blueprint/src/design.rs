//! From what is at hand to a plan: the usual rule, the start, the search, and the choice among the three.

use std::time::{Duration, Instant};

use airtime_conflict::Airspace;
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};

use crate::access::Access;
use crate::assessment::Assessment;
use crate::ceiling::Ceiling;
use crate::changes::changes;
use crate::cost::price_of_changes;
use crate::error::BlueprintError;
use crate::lack::{check_built, check_given, unserved};
use crate::layout::{Earlier, Layout, Moves, by_rule};
use crate::outcome::{Ending, Outcome, Service};
use crate::plan::Plan;
use crate::search::{Search, estimate};
use crate::settings::Settings;
use crate::site::{Demand, Site, Stock};

/// Of the time that is left, the most for assessing the usual rule, and then the start.
const ASSESSING_SHARE: f64 = 0.2;
/// The search leaves this many times as long as such an assessment took, but no more than this share.
const RESERVE: f64 = 1.6;
const MOST_RESERVED: f64 = 0.5;
/// A simulation is off by about this much, so a smaller gain is worth no change.
const NOISE: f64 = 0.03;

/// A layout that has been assessed.
struct Entry<'a> {
    layout: Layout<'a>,
    plan: Plan,
    airspace: Airspace,
    assessment: Assessment,
    /// The search's own figure, in case a simulation finds none in time.
    guess: Option<Mbps>,
}

struct Designer<'a> {
    site: &'a Site,
    settings: &'a Settings,
    earlier: Option<&'a Earlier>,
    deadline: Deadline,
}

/// Chooses whatever `settings` leave open. `world` has the signals and the positions; its own equipment and build
/// are not used. Serving demand comes first, and then the value. The plan has been [checked](Plan::check), and is
/// no worse than the usual rule's or the start.
///
/// # Errors
/// If a setting is not sound, given routes cannot be built, or no flow can be served.
pub fn design(
    world: &Airspace,
    gateways: &[NodeId],
    settings: &Settings,
) -> Result<Outcome, BlueprintError> {
    let deadline = settings.deadline.restarted();
    settings.access.validate()?;
    tracing::info!("finding the links that could be built");
    let stock = Stock::new(world, &settings.equipment, &settings.build, &settings.channels)?;
    let demand = Demand::new(&stock, gateways, settings)?;
    let site = Site::new(stock, demand, settings)?;
    check_given(&site)?;
    let earlier = settings.start.as_ref().map(|start| Earlier::new(&site, start));
    Designer { site: &site, settings, earlier: earlier.as_ref(), deadline }.design()
}

impl<'a> Designer<'a> {
    fn design(&self) -> Result<Outcome, BlueprintError> {
        let usual = by_rule(self.site, None);
        let first = self.earlier.map(|earlier| by_rule(self.site, Some(earlier)));
        let moves = Moves::new(first.as_ref().unwrap_or(&usual), self.earlier);
        if moves.is_empty() {
            let only = self.assess(usual.clone(), &self.deadline)?;
            return self.conclude(only, &usual, [None; 2], Ending::NothingOpen);
        }
        let started = Instant::now();
        let assess = |layout: &Layout<'a>| {
            self.assess(layout.clone(), &self.deadline.fraction(ASSESSING_SHARE))
        };
        let by_rule = assess(&usual)?;
        let reserve = started.elapsed().mul_f64(RESERVE);
        let start = first.as_ref().map(assess).transpose()?.flatten();
        let known = [&by_rule, &start].map(|entry| entry.as_ref().and_then(Entry::service));

        let (layout, guess, ending) = self.search(first.unwrap_or(usual), moves, known, reserve)?;
        let rivals: Vec<Entry> = start.into_iter().chain(by_rule).collect();
        let plan = layout.plan(self.earlier);
        let is_new = rivals.iter().all(|rival| rival.plan != plan);
        let found = if is_new { self.assess(layout.clone(), &self.deadline)? } else { None };
        let found = found.map(|entry| Entry { guess, ..entry });
        self.conclude(self.choose(rivals, found), &layout, known, ending)
    }

    fn search(
        &self,
        first: Layout<'a>,
        moves: Moves<'a>,
        known: [Option<Service>; 2],
        reserve: Duration,
    ) -> Result<(Layout<'a>, Option<Mbps>, Ending), BlueprintError> {
        let (site, settings) = (self.site, self.settings);
        let deadline = self.deadline.remaining().map_or(self.deadline.clone(), |left| {
            self.deadline.within(left - reserve.min(left.mul_f64(MOST_RESERVED)))
        });
        let (earlier, seed, is_patient) = (self.earlier, settings.seed, settings.is_patient);
        let search = Search { site, earlier, moves, seed, deadline, is_patient };
        let (layout, guess, has_settled) = if site.access == Access::Csma {
            let floor = known.iter().flatten().map(|it| it.value.0).fold(0.0, f64::max);
            let (champion, has_settled) = search.contention(&first, Mbps(floor))?;
            let guess = champion.as_ref().map(|champion| Mbps(champion.standing.value));
            (champion.map_or(first, |champion| champion.layout), guess, has_settled)
        } else {
            let reached = site.demand.flows.iter().filter(|flow| site.reaches(flow));
            let ceiling = self.ceiling().of_flows(reached)?;
            let (layout, has_settled) = search.polled(first, ceiling);
            (layout, None, has_settled)
        };
        Ok((layout, guess, if has_settled { Ending::Settled } else { Ending::TimeLimit }))
    }

    /// `None` if it serves nothing.
    fn assess(
        &self,
        layout: Layout<'a>,
        deadline: &Deadline,
    ) -> Result<Option<Entry<'a>>, BlueprintError> {
        let Settings { access, seed, .. } = *self.settings;
        let alive = layout.plan(self.earlier).without_dead(&self.site.stock.best, access)?;
        let Some((plan, airspace)) = alive else { return Ok(None) };
        let assessment = plan.assess(&airspace, access, seed, deadline)?;
        Ok(Some(Entry { layout, plan, airspace, assessment, guess: None }))
    }

    /// Of those that none of the `rivals` beats, the one that pays best for its changes. A tie goes to the first.
    fn choose(&self, mut rivals: Vec<Entry<'a>>, found: Option<Entry<'a>>) -> Option<Entry<'a>> {
        let service =
            |entry: &Entry| entry.service().unwrap_or(Service::of(&entry.plan, Mbps(0.0)));
        let must_match: Vec<Service> = rivals.iter().map(service).collect();
        rivals.extend(found);
        rivals.retain(|entry| must_match.iter().all(|rival| !rival.beats(&service(entry))));
        let net = |entry: &Entry| {
            let own = service(entry);
            Service { value: Mbps(own.value.0 * (-self.price_of_changes(entry)).exp()), ..own }
        };
        rivals
            .into_iter()
            .reduce(|best, next| if net(&next).beats(&net(&best)) { next } else { best })
    }

    fn price_of_changes(&self, entry: &Entry) -> f64 {
        let price = self.earlier.map_or(0.0, |earlier| price_of_changes(&entry.layout, earlier));
        if price > 0.0 && entry.assessment.simulation.is_some() { price + NOISE } else { price }
    }

    /// `tried` shows what is lacking if there is no entry.
    fn conclude(
        &self,
        entry: Option<Entry<'a>>,
        tried: &Layout,
        [usual, start]: [Option<Service>; 2],
        ending: Ending,
    ) -> Result<Outcome, BlueprintError> {
        check_built(entry.as_ref().map_or(tried, |entry| &entry.layout))?;
        let Some(entry) = entry else {
            let nothing = Plan { gateways: self.site.demand.gateways.clone(), ..Plan::default() };
            let all = unserved(tried, &nothing, self.settings).into_iter();
            let nearest = all.min_by(|a, b| a.lack.size().total_cmp(&b.lack.size()));
            return Err(nearest.map_or(BlueprintError::NoDemand, BlueprintError::NothingServed));
        };
        let Entry { layout, plan, airspace, assessment, guess } = entry;
        let bound = self.ceiling().of_plan(&plan)?;
        let guess = || guess.unwrap_or_else(|| estimate(&layout));
        let start_plan = self.earlier.zip(self.settings.start.as_ref());
        Ok(Outcome {
            value: assessment.value.unwrap_or_else(|| Mbps(guess().0.min(bound.0))),
            bound,
            usual,
            start,
            unserved: unserved(&layout, &plan, self.settings),
            changes: start_plan
                .map_or(Vec::new(), |(earlier, start)| changes(self.site, earlier, start, &plan)),
            ending: if self.deadline.is_interrupted() { Ending::Interrupted } else { ending },
            plan,
            airspace,
            assessment,
        })
    }

    fn ceiling(&self) -> Ceiling<'a> {
        Ceiling::new(&self.site.stock, &self.site.demand.gateways, self.site.access)
    }
}

impl Entry<'_> {
    fn service(&self) -> Option<Service> {
        Some(Service::of(&self.plan, self.assessment.value.or(self.guess)?))
    }
}
