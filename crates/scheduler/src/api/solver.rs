//! A solver whose slots and prices outlive a change of routes.

use std::collections::HashMap;
use std::sync::Arc;

use airtime_conflict::{Link, LinkId};
use airtime_radio::Mbps;

use super::schedule::schedule_with;
use super::solve::Start;
use crate::verify::schedule::{check_flows, check_slots, part_carried};
use crate::{Objective, Problem, Schedule, ScheduleError, Settings, Slot, Solution};

/// Schedules one set of routes after another in the same network, each time from the last.
///
/// It knows a link by its two nodes, so links may come, go and change their numbers. What is left of each
/// slot is still feasible, and the prices still say where time is short. A clone is cheap, and is the way to
/// try other routes and go back.
///
/// ```
/// use airtime_scheduler::conflict::{Interference, links_on_paths};
/// use airtime_scheduler::radio::{NodeId, Position, Radio, Signals};
/// use airtime_scheduler::{Problem, Settings, Solver};
///
/// let radio = Radio::default();
/// let signals = Signals::two_ray(&radio, &[0.0, 90.0, 180.0].map(|x| Position::new(x, 0.0, 1.5)))?;
/// let mut solver = Solver::new();
/// // The far router is served through the near one, and then directly. Each link has 54 Mbps.
/// for (far, each_gets) in [(vec![0, 1, 2], 18.0), (vec![0, 2], 27.0)] {
///     let paths = [vec![0, 1], far].map(|path| path.into_iter().map(NodeId).collect());
///     let (links, flows) = links_on_paths(&radio, &signals, &paths)?;
///     let problem = Problem::new(Interference::new(&signals, links, Default::default())?, flows)?;
///     assert!((solver.schedule(&problem, &Settings::default())?.value.0 - each_gets).abs() < 1e-9);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    last: Option<Arc<Memory>>,
}

#[derive(Debug)]
struct Memory {
    links: Vec<Link>,
    schedule: Schedule,
    /// The schedule's max-min value.
    value: Mbps,
    /// By link, those that the heuristics ended with. Empty if they had none.
    weights: Vec<f64>,
}

impl Solver {
    /// One that knows nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// One that goes on from a schedule that was found elsewhere, whose slots are of `links` and whose rates are for
    /// the flows of `problem`. It keeps the slots that hold there, and as much of the rates as those carry.
    pub fn starting_from(problem: &Problem, links: &[Link], schedule: Schedule) -> Self {
        let found =
            Memory { links: links.to_vec(), schedule, value: Mbps(0.0), weights: Vec::new() };
        let mut memory = found.carried_to(problem);
        let Schedule { slots, flow_rates } = &mut memory.schedule;
        slots.retain(|slot| slot.share.is_normal() && slot.share > 0.0);
        if problem.airspace().is_none() {
            slots.iter_mut().for_each(|slot| slot.sends.clear());
        }
        if check_slots(problem, slots).is_err() {
            slots.retain(|slot| check_slots(problem, std::slice::from_ref(slot)).is_ok());
        }
        let total: f64 = slots.iter().map(|slot| slot.share).sum();
        slots.iter_mut().for_each(|slot| slot.share /= total);
        flow_rates.resize(problem.flows().len(), Mbps(0.0));
        let part = part_carried(problem, &memory.schedule);
        memory.schedule.flow_rates.iter_mut().for_each(|rate| rate.0 *= part);
        memory.value = Objective::MaxMin.value(&memory.schedule.flow_rates, problem.demands());
        Self { last: Some(Arc::new(memory)) }
    }

    /// [`schedule`](crate::schedule), from what the last call found. If that schedule holds for this problem
    /// too, the answer is never worse. If its slots do not, as in another network, they are forgotten.
    ///
    /// # Errors
    /// As [`schedule`](crate::schedule).
    pub fn schedule(
        &mut self,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Solution, ScheduleError> {
        let settings = &settings.restarted();
        let carried = self.last.as_ref().map(|last| last.carried_to(problem));
        let mut start = Start::default();
        if let Some(carried) =
            carried.as_ref().filter(|at| check_slots(problem, &at.schedule.slots).is_ok())
        {
            start.schedule =
                check_flows(problem, &carried.schedule).is_ok().then_some(&carried.schedule);
            start.earlier = Some((&carried.schedule.slots, carried.value));
            start.weights = carried.weights.clone();
        }
        let (solution, weights) = schedule_with(problem, settings, start, &mut |_| {})?;
        self.last = Some(Arc::new(Memory {
            links: problem.interference().links().to_vec(),
            value: Objective::MaxMin.value(&solution.schedule.flow_rates, problem.demands()),
            schedule: solution.schedule.clone(),
            weights,
        }));
        Ok(solution)
    }
}

impl Memory {
    /// In the terms of another problem. A new link is in no slot, and has no weight.
    fn carried_to(&self, problem: &Problem) -> Self {
        let links = problem.interference().links();
        let ends = |link: &Link| (link.from, link.to);
        let numbers: HashMap<_, LinkId> = links.iter().map(ends).zip((0..).map(LinkId)).collect();
        let renamed: Vec<Option<LinkId>> =
            self.links.iter().map(|link| numbers.get(&ends(link)).copied()).collect();
        let slot = |slot: &Slot| slot.renumbered(|link| *renamed.get(link.index())?);
        let slots = self.schedule.slots.iter().map(slot).collect();
        let mut schedule = Schedule::new(slots, self.schedule.flow_rates.clone());
        problem.state_sends(&mut schedule.slots);
        let mut weights = vec![0.0; if self.weights.is_empty() { 0 } else { links.len() }];
        for (link, &weight) in renamed.iter().zip(&self.weights) {
            link.inspect(|link| weights[link.index()] = weight);
        }
        Self { links: links.to_vec(), schedule, value: self.value, weights }
    }
}
