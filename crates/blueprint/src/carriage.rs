//! A plan's flows on its links and uplinks.

use airtime_conflict::{Airspace, Link, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::{Build, Mbps};
use airtime_simulator::{Scenario, Settings};

use crate::error::BlueprintError;
use crate::plan::Plan;

pub(crate) struct Carriage {
    /// Each direction that is in use, in the order of first use. Uplinks come last.
    pub(crate) links: Vec<Link>,
    /// The number that are no uplinks.
    pub(crate) own: usize,
    /// By link, the units of demand that cross it.
    pub(crate) demands: Vec<f64>,
    flows: Vec<Vec<LinkId>>,
}

impl Carriage {
    /// `airspace` is that of the plan.
    pub(crate) fn new(plan: &Plan, airspace: &Airspace) -> Result<Self, BlueprintError> {
        let paths: Vec<_> = plan.routes.iter().map(|route| route.path.clone()).collect();
        let (mut links, mut flows) = airspace.links_on_paths(&paths)?;
        let own = links.len();
        airspace.add_uplinks(&mut links, &mut flows, &plan.gateways);
        if links.iter().all(|link| link.is_wired() && link.rate == Build::UNLIMITED) {
            return Err(BlueprintError::Unlimited);
        }
        let mut demands = vec![0.0; links.len()];
        for (flow, route) in flows.iter().zip(&plan.routes) {
            flow.iter().for_each(|link| demands[link.index()] += route.demand);
        }
        Ok(Self { links, own, demands, flows })
    }

    /// For a simulation of it.
    pub(crate) fn settings(&self, seed: u64, deadline: &Deadline) -> Settings {
        let mut settings = Settings::default();
        (settings.seed, settings.deadline, settings.bound) =
            (seed, deadline.clone(), self.wires_allow());
        settings
    }

    /// The most that the wires and uplinks allow each unit of demand, if there are any.
    pub(crate) fn wires_allow(&self) -> Option<Mbps> {
        let wires = self.links.iter().zip(&self.demands).filter(|(link, _)| link.is_wired());
        wires.map(|(link, demand)| link.rate.0 / demand).reduce(f64::min).map(Mbps)
    }

    pub(crate) fn scenario(
        &self,
        plan: &Plan,
        airspace: &Airspace,
    ) -> Result<Scenario, BlueprintError> {
        let demands: Vec<f64> = plan.routes.iter().map(|route| route.demand).collect();
        Ok(Scenario::new(airspace, &self.links, &self.flows)?.with_demands(&demands)?)
    }
}
