//! Routes and their schedule together.

use std::sync::Arc;

use airtime_radio::Mbps;

use super::solve::prices_of;
use crate::core::best::{Answer, Scope};
use crate::core::demand::Demand;
use crate::core::frame::{Member, stretched, take_out};
use crate::core::roads::Roads;
use crate::model::of_problem::with_model;
use crate::race::roster::Roster;
use crate::race::turns::race;
use crate::verify::schedule::check_slots;
use crate::workers::worker::Course;
use crate::{Carriage, Freedom, Problem, Proof, ScheduleError, Settings, Slot, Status, Stop};

/// Traffic on any routes, slots that carry it, and a bound on all routes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Capacity {
    /// The traffic.
    pub carriage: Carriage,
    /// They give each link the airtime for it.
    pub slots: Vec<Slot>,
    /// The objective of the flows' rates.
    pub value: Mbps,
    /// No schedule on any paths over the problem's links has a greater value. It may be infinite.
    pub bound: Mbps,
    /// By link, the prices that prove it when each flow pays for its cheapest path. Empty if it is infinite.
    pub prices: Vec<f64>,
    /// For a semidefinite bound, what shows that they do.
    pub proof: Option<Proof>,
    /// What ended the search, if the gap is wider than was asked for.
    pub stopped_by: Option<Stop>,
}

impl Capacity {
    /// Slots and traffic to start from, with no bound. The traffic counts for as much as the slots carry.
    pub fn new(carriage: Carriage, slots: Vec<Slot>) -> Self {
        let (value, bound) = (Mbps(0.0), Mbps(f64::INFINITY));
        Self { carriage, slots, value, bound, prices: Vec::new(), proof: None, stopped_by: None }
    }
}

/// The best routes and schedule that can be found by the deadline. Each flow of `problem` may leave its path for
/// any that `freedom` allows. The method is always the tuned one, and the bound of `start` is taken on trust.
/// Split flows are never worse than `start`. Single paths are one attempt from it, which may be.
///
/// ```
/// use airtime_scheduler::conflict::{Airspace, LinkId};
/// use airtime_scheduler::radio::{Equipment, NodeId, Position, Radio, Signals};
/// use airtime_scheduler::{Freedom, Problem, Settings, capacity};
///
/// // The direct link has 12 Mbps. Two hops of 48 Mbps take turns, and carry 24.
/// let radio = Radio::default();
/// let signals = Signals::two_ray(&radio, &[0.0, 250.0, 500.0].map(|x| Position::new(x, 0.0, 1.5)))?;
/// let airspace = Airspace::new(&radio, &signals, None, &Equipment::default(), Default::default())?;
/// let links = [(0, 2), (0, 1), (1, 2)].map(|(from, to)| airspace.link(NodeId(from), NodeId(to)).unwrap());
/// let problem = Problem::in_airspace(&airspace, links.to_vec(), vec![vec![LinkId(0)]])?;
/// let freedom = Freedom::new(&airspace, vec![[Some(NodeId(0)), Some(NodeId(2))]]);
///
/// let found = capacity(&problem, &freedom, &Settings::default(), None)?;
/// assert!((found.value.0 - 24.0).abs() < 1e-6 && found.bound.0 < 24.03);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the gap is negative, a flow's path does not join its ends, or the slots of `start` do not hold.
pub fn capacity(
    problem: &Problem,
    freedom: &Freedom,
    settings: &Settings,
    start: Option<&Capacity>,
) -> Result<Capacity, ScheduleError> {
    let settings = &settings.restarted();
    let demands = problem.demands_under(settings.objective);
    let roads = Roads::new(freedom, problem.interference(), problem.flows(), &demands);
    let demand =
        Demand::new(problem, settings.objective).opened(roads.ok_or(ScheduleError::BadEnds)?);
    with_model!(problem, |model| search(model, problem, &demand, settings, start))
}

fn search<S: Roster>(
    model: &S,
    problem: &Problem,
    demand: &Demand,
    settings: &Settings,
    start: Option<&Capacity>,
) -> Result<Capacity, ScheduleError> {
    let links = problem.interference().links();
    let best = model.best(demand, settings.aim()?, Scope::Whole);
    if let Some(start) = start {
        let mut slots = start.slots.clone();
        problem.state_sends(&mut slots);
        check_slots(problem, &slots).map_err(ScheduleError::BadStart)?;
        let is_known = |&(flow, link, _): &(usize, _, _)| {
            flow < problem.flows().len() && Member::link(link) < links.len()
        };
        let Carriage { on_links, rates } = &start.carriage;
        if rates.len() != problem.flows().len() || !on_links.iter().all(is_known) {
            return Err(ScheduleError::BadEnds);
        }
        let frame = model.frame_of(&slots);
        if demand.roads().is_some_and(|roads| roads.freedom.may_split) {
            best.offer_carried(frame, start.carriage.clone());
        } else {
            let aside = model.best(demand, 0.0, Scope::Aside);
            let value = aside.offer_carried(frame, start.carriage.clone()).max(aside.value());
            best.hints().earlier = stretched(aside.into_answer().frame, value.recip());
        }
        if start.prices.len() == links.len() {
            let weights: Vec<f64> =
                start.prices.iter().zip(links).map(|(price, link)| price * link.rate.0).collect();
            best.offer_bound(&weights, start.bound.0 * demand.spend(&weights));
        }
    }
    race(Course { model, best: &best, settings }).or_else(ScheduleError::survived)?;

    let Answer { mut frame, rates, carriage, value, weights, bound, proof, has_settled } =
        best.into_answer();
    let (_, stop) = Status::judge(bound / value - 1.0, settings.gap, &settings.deadline);
    take_out(&mut frame, |link| links[link].is_wired());
    let slots = model.slots_of(frame);
    check_slots(problem, &slots)?;
    let own_paths = || {
        let demands = problem.demands_under(settings.objective);
        let flows =
            problem.flows().iter().zip(demands.iter().zip(rates.iter().cycle())).enumerate();
        let paths =
            flows.map(|(flow, (path, (demand, rate)))| (flow, &path[..], Mbps(demand * rate)));
        Carriage::on_paths(problem.flows().len(), paths)
    };
    Ok(Capacity {
        carriage: carriage.map_or_else(own_paths, Arc::unwrap_or_clone),
        slots,
        value: Mbps(value),
        bound: Mbps(bound.max(value)),
        prices: prices_of(&weights, links),
        proof: proof.map(Arc::unwrap_or_clone),
        stopped_by: stop.map(|stop| stop.or_settled(has_settled)),
    })
}
