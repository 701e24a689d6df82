//! The radios and the settings of a plan, and every call of the scheduler.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use airtime_conflict::{Airspace, Interference, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::{Build, Equipment, NodeId, Rates};
use airtime_routing::Reach;
use airtime_scheduler::{Method, Objective, Problem, Solver};

use crate::error::PlanError;
use crate::outcome::{Outcome, Routes};
use crate::settings::Settings;

/// Clones have their own settings, and share the rest.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) airspace: Airspace,
    pub(crate) settings: Settings,
    shared: Rc<Shared>,
}

#[derive(Default)]
struct Shared {
    reach: OnceCell<Reach>,
    scheduling_time: Cell<Duration>,
}

impl Context {
    pub(crate) fn new(airspace: Airspace, settings: Settings) -> Self {
        Self { airspace, settings, shared: Rc::default() }
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.settings.scheduler.deadline
    }

    pub(crate) fn scheduling_time(&self) -> Duration {
        self.shared.scheduling_time.get()
    }

    /// It is found on first use, as given routes need none.
    pub(crate) fn reach(&self) -> &Reach {
        self.shared.reach.get_or_init(|| Reach::new(&self.airspace))
    }

    /// Whether the radios can lower their rate or their power.
    pub(crate) fn is_adaptive(&self) -> bool {
        let equipment = self.airspace.equipment();
        equipment.rates != Rates::Fixed || equipment.steps().len() > 1
    }

    /// The same radios at top rates and full power. `None` if they have no such choice.
    pub(crate) fn at_top_rates(&self) -> Result<Option<Self>, PlanError> {
        if !self.is_adaptive() {
            return Ok(None);
        }
        let mut equipment = self.airspace.equipment().clone();
        equipment.rates = Rates::Fixed;
        equipment.backoffs.clear();
        let mut fixed =
            Self { airspace: self.airspace.with_equipment(&equipment)?, ..self.clone() };
        fixed.settings.equipment = (equipment != Equipment::default()).then_some(equipment);
        fixed.settings.equipment = fixed.settings.stated_equipment();
        Ok(Some(fixed))
    }

    /// Routes that were found [at top rates](Self::at_top_rates), as routes of these radios.
    pub(crate) fn adopt(&self, routes: Routes) -> Result<Routes, PlanError> {
        let demands = routes.problem.demands().to_vec();
        let problem = self.problem_on(&routes.paths, &routes.gateways)?.with_demands(demands)?;
        Ok(Routes { problem, ..routes })
    }

    /// `gateways` is ascending.
    pub(crate) fn problem_on(
        &self,
        paths: &[Vec<NodeId>],
        gateways: &[NodeId],
    ) -> Result<Problem, PlanError> {
        let (mut links, mut flows) = self.airspace.links_on_paths(paths)?;
        self.airspace.add_uplinks(&mut links, &mut flows, gateways);
        let is_unlimited = |flow: &Vec<LinkId>| {
            let mut links = flow.iter().map(|link| &links[link.index()]);
            !flow.is_empty() && links.all(|link| link.is_wired() && link.rate == Build::UNLIMITED)
        };
        if let Some(flow) = flows.iter().position(is_unlimited)
            && (self.settings.scheduler.objective != Objective::MaxMin
                || flows.iter().all(is_unlimited))
        {
            return Err(PlanError::Unlimited {
                from: paths[flow][0],
                to: paths[flow][paths[flow].len() - 1],
            });
        }
        self.problem_over(links, flows)
    }

    pub(crate) fn problem_over(
        &self,
        links: Vec<Link>,
        flows: Vec<Vec<LinkId>>,
    ) -> Result<Problem, PlanError> {
        Ok(match self.settings.equipment {
            Some(_) => Problem::in_airspace(&self.airspace, links, flows)?,
            None => Problem::new(
                Interference::new(self.airspace.signals(), links, self.settings.interference)?,
                flows,
            )?,
        })
    }

    /// The user's settings, but by the tuned method and until `deadline`.
    pub(crate) fn trial(&self, deadline: Deadline) -> airtime_scheduler::Settings {
        let mut settings = self.settings.scheduler.clone();
        settings.method = Method::Auto;
        settings.deadline = deadline;
        settings
    }

    /// Goes on from the slots and prices of `solver`. On the same routes it never ends behind them.
    pub(crate) fn solve(
        &self,
        routes: Routes,
        mut solver: Solver,
        settings: &airtime_scheduler::Settings,
    ) -> Result<Outcome, PlanError> {
        let started = Instant::now();
        let solution = solver.schedule(&routes.problem, settings)?;
        self.shared.scheduling_time.update(|time| time + started.elapsed());
        Ok(Outcome { routes, solution, solver, idle_links: Vec::new() })
    }

    /// Goes on from `earlier` under the same objective, and keeps the better of the two bounds.
    pub(crate) fn resume(
        &self,
        earlier: Outcome,
        settings: &airtime_scheduler::Settings,
    ) -> Result<Outcome, PlanError> {
        let Outcome { routes, solution: earlier, solver, .. } = earlier;
        let mut later = self.solve(routes, solver, settings)?;
        if earlier.bound < later.solution.bound {
            later.solution.bound = earlier.bound;
            later.solution.prices = earlier.prices;
            later.solution.proof = earlier.proof;
            later.solution.judge(settings.gap, &settings.deadline);
        }
        Ok(later)
    }
}
