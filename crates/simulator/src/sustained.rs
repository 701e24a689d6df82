//! The search for the sustained rate.
//!
//! Loads lie on a ladder whose rungs are 2% apart, from a load that cannot be carried downwards. Short trials
//! find the region. Then each of three seeds looks for a rung that holds under one that does not.

use std::sync::{Mutex, PoisonError};

use airtime_radio::Mbps;

use crate::error::SimulationError;
use crate::run::{DELIVERY, Run};
use crate::settings::Mac;
use crate::trial::Lab;

const RUNG: f64 = 1.02;
/// A thousandth of the top. If that is not sustained, nothing is.
const LOWEST_RUNG: u32 = 350;
const SEEDS: u64 = 3;
const PACKETS: f64 = 1000.0;
const SCOUT_PACKETS: f64 = 250.0;
/// A factor of two.
const SCOUT_STRIDE: u32 = 35;

/// An estimate of the greatest load at which every flow delivers [95%](DELIVERY) of its packets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sustained {
    /// The median over the seeds. It is 0 if even a thousandth of what the links could carry is lost,
    /// and `None` if the deadline came before any load was found to hold.
    pub load: Option<Mbps>,
    /// That load or 0, and the least that failed or cannot be carried. They are 2% apart once the search
    /// has ended.
    pub bracket: [Mbps; 2],
    /// What each seed found, ascending, if its search has ended.
    pub by_seed: Vec<Mbps>,
    /// The trial at the top of the bracket, which shows who starves first.
    pub beyond: Option<Run>,
}

/// The search of one seed.
struct Climb {
    stream: u64,
    packets: f64,
    /// The rung to try while either end is open, and the way to the one after.
    next: u32,
    stride: u32,
    /// It ends when the two are so many rungs apart.
    precision: u32,
    held: Option<(u32, Run)>,
    failed: Option<(u32, Run)>,
    /// The trial that the deadline cut short.
    unfinished: Option<Run>,
}

struct Ladder<'a> {
    lab: Lab<'a>,
    top: Mbps,
}

/// Returns the estimate, the trial at that load or the nearest that there is, and whether the search has ended.
pub(crate) fn sustained(lab: Lab<'_>) -> Result<(Sustained, Run, bool), SimulationError> {
    let most = lab.access.capacity().0 / DELIVERY;
    let top = Mbps(lab.settings.bound.map_or(most, |bound| bound.0.min(most)));
    if top.0 <= 0.0 {
        // Some link has no slot. Any load shows which flows need it.
        let load = lab.settings.ceiling.filter(|load| load.0 > 0.0).unwrap_or(Mbps(0.1));
        let run = lab.run(load, lab.seconds_for(load, 20.0), false)?.run;
        let (zero, beyond) = (Mbps(0.0), Some(run.clone()));
        return Ok((
            Sustained { load: Some(zero), bracket: [zero; 2], by_seed: vec![], beyond },
            run,
            true,
        ));
    }
    let ladder = Ladder { lab, top };
    let mut scout = Climb::new(SEEDS, SCOUT_PACKETS, [SCOUT_STRIDE; 2], 2);
    while ladder.step(&mut scout)? {}
    let start = scout.held.as_ref().map_or(LOWEST_RUNG, |(rung, _)| rung.saturating_sub(1));
    let mut climbs: Vec<Climb> =
        (0..SEEDS).map(|seed| Climb::new(seed, PACKETS, [start, 1], 1)).collect();
    ladder.climb_together(&mut climbs)?;
    let has_ended = climbs.iter().all(|climb| climb.rung().is_none());
    let (sustained, run) = ladder.conclude(climbs, scout);
    Ok((sustained, run, has_ended))
}

impl Ladder<'_> {
    fn load(&self, rung: u32) -> Mbps {
        Mbps((0..rung).fold(self.top.0, |load, _| load / RUNG))
    }

    /// Runs one trial, and returns whether there may be more.
    fn step(&self, climb: &mut Climb) -> Result<bool, SimulationError> {
        let Some(rung) = climb.rung() else { return Ok(false) };
        let [low, high] = self.bracket(climb);
        tracing::info!(
            progress = "overall",
            "the sustained rate is {:.4} to {:.4} Mbps",
            low.0,
            high.0
        );
        let trial = self.lab.trial(self.load(rung), climb.packets, climb.stream)?;
        tracing::debug!(seed = climb.stream, load = trial.run.load.0, seconds = trial.run.seconds, holds = ?trial.holds, "trial");
        match trial.holds {
            Some(true) => {
                (climb.held, climb.next) =
                    (Some((rung, trial.run)), rung.saturating_sub(climb.stride))
            }
            Some(false) => {
                (climb.failed, climb.next) = (Some((rung, trial.run)), rung + climb.stride)
            }
            None => climb.unfinished = Some(trial.run),
        }
        climb.stride *= 2;
        Ok(trial.holds.is_some())
    }

    /// The climbs take turns on the threads, trial by trial, so that all get as far.
    fn climb_together(&self, climbs: &mut [Climb]) -> Result<(), SimulationError> {
        if let Mac::Custom(_) = self.lab.settings.mac {
            for climb in climbs {
                while self.step(climb)? {}
            }
            return Ok(());
        }
        let outcome = Mutex::new(Ok(()));
        rayon::scope_fifo(|scope| {
            climbs.iter_mut().for_each(|climb| self.spawn(scope, climb, &outcome))
        });
        outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn spawn<'s>(
        &'s self,
        scope: &rayon::ScopeFifo<'s>,
        climb: &'s mut Climb,
        outcome: &'s Mutex<Result<(), SimulationError>>,
    ) {
        scope.spawn_fifo(move |scope| match self.step(climb) {
            Ok(true) => self.spawn(scope, climb, outcome),
            Ok(false) => {}
            Err(error) => *outcome.lock().unwrap_or_else(PoisonError::into_inner) = Err(error),
        });
    }

    fn bracket(&self, climb: &Climb) -> [Mbps; 2] {
        let load = |end: &Option<(u32, Run)>| end.as_ref().map(|(rung, _)| self.load(*rung));
        [load(&climb.held).unwrap_or_default(), load(&climb.failed).unwrap_or(self.top)]
    }

    /// By the median of the climbs that have ended, or else by the scout.
    fn conclude(&self, mut climbs: Vec<Climb>, scout: Climb) -> (Sustained, Run) {
        climbs.retain(|climb| climb.rung().is_none());
        climbs.sort_by(|a, b| self.bracket(a)[0].0.total_cmp(&self.bracket(b)[0].0));
        let by_seed: Vec<Mbps> = climbs.iter().map(|climb| self.bracket(climb)[0]).collect();
        let middle = climbs.len().saturating_sub(1) / 2;
        let chosen = climbs.into_iter().nth(middle).unwrap_or(scout);
        let bracket = self.bracket(&chosen);
        let load = (chosen.held.is_some() || chosen.rung().is_none()).then_some(bracket[0]);
        let beyond = chosen.failed.map(|(_, run)| run);
        let run = chosen.held.map(|(_, run)| run).or(beyond.clone()).or(chosen.unfinished);
        (Sustained { load, bracket, by_seed, beyond }, run.expect("each climb begins a trial"))
    }
}

impl Climb {
    fn new(stream: u64, packets: f64, [next, stride]: [u32; 2], precision: u32) -> Self {
        Self {
            stream,
            packets,
            next,
            stride,
            precision,
            held: None,
            failed: None,
            unfinished: None,
        }
    }

    /// The next to try, or `None` at the end.
    fn rung(&self) -> Option<u32> {
        match (&self.held, &self.failed) {
            (Some((held, _)), Some((failed, _))) => {
                (held - failed > self.precision).then(|| held.midpoint(*failed))
            }
            (Some((0, _)), None) | (None, Some((LOWEST_RUNG, _))) => None,
            _ => Some(self.next.min(LOWEST_RUNG)),
        }
    }
}
