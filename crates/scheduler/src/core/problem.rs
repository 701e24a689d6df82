use std::borrow::Cow;

use airtime_conflict::{Airspace, Interference, Link, LinkId};
use airtime_radio::{DEMANDS, Decibels, NodeId};

use super::settings::geometric_mean;
use crate::{Objective, ScheduleError, Slot, Transmission};

/// Links, how they interfere, and the flows that cross them.
#[derive(Clone, Debug)]
pub struct Problem {
    interference: Interference,
    flows: Vec<Vec<LinkId>>,
    demands: Vec<f64>,
    airspace: Option<Airspace>,
}

impl Problem {
    /// Each flow is the list of links on its path.
    ///
    /// # Errors
    /// If there is no flow, or a flow is empty or names a link that does not exist.
    pub fn new(interference: Interference, flows: Vec<Vec<LinkId>>) -> Result<Self, ScheduleError> {
        if flows.is_empty() {
            return Err(ScheduleError::NoFlows);
        }
        let links = interference.links().len();
        for (flow, path) in flows.iter().enumerate() {
            let &link = path.iter().max().ok_or(ScheduleError::EmptyFlow { flow })?;
            if link.index() >= links {
                return Err(ScheduleError::UnknownLink { flow, link, links });
            }
        }
        Ok(Self { interference, demands: vec![1.0; flows.len()], flows, airspace: None })
    }

    /// One flow along each path, among radios that have a choice of rate, power, channel or antenna.
    /// Each slot of its schedules says how each of its links [sends](crate::Slot::sends).
    ///
    /// ```
    /// use airtime_scheduler::conflict::Airspace;
    /// use airtime_scheduler::radio::{Equipment, NodeId, Position, Radio, Signals};
    /// use airtime_scheduler::{Problem, Settings, schedule};
    ///
    /// // With two radios and two channels, a gateway serves both its routers at once.
    /// let radio = Radio::default();
    /// let signals = Signals::two_ray(&radio, &[0.0, 90.0, -90.0].map(|x| Position::new(x, 0.0, 1.5)))?;
    /// let mut equipment = Equipment::default();
    /// equipment.channels = 2;
    /// equipment.radios = 2;
    /// let airspace = Airspace::new(&radio, &signals, None, &equipment, Default::default())?;
    /// let problem = Problem::on_paths(&airspace, &[vec![NodeId(0), NodeId(1)], vec![NodeId(0), NodeId(2)]])?;
    ///
    /// let solution = schedule(&problem, &Settings::default())?;
    /// assert!((solution.value.0 - 54.0).abs() < 1e-9 && solution.gap() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no path, one is empty, or a hop has no pair of radios with a rate and a channel.
    pub fn on_paths(airspace: &Airspace, paths: &[Vec<NodeId>]) -> Result<Self, ScheduleError> {
        let (links, flows) = airspace.links_on_paths(paths)?;
        Self::in_airspace(airspace, links, flows)
    }

    /// As [`Problem::on_paths`], for flows over a list of links, of which some may carry nothing.
    ///
    /// # Errors
    /// As [`Problem::new`], and if a link is not the [`Airspace::link`] between its nodes.
    pub fn in_airspace(
        airspace: &Airspace,
        links: Vec<Link>,
        flows: Vec<Vec<LinkId>>,
    ) -> Result<Self, ScheduleError> {
        let is_stray =
            |link: &Link| airspace.link(link.from, link.to).is_none_or(|own| own.rate != link.rate);
        if let Some(link) = links.iter().position(is_stray) {
            return Err(ScheduleError::StrayLink { link: LinkId(link as u32) });
        }
        let interference = Interference::new(airspace.signals(), links, airspace.settings())?;
        Ok(Self { airspace: Some(airspace.clone()), ..Self::new(interference, flows)? })
    }

    /// Lets flows weigh differently. The objective is then of each flow's rate over its demand, and
    /// the geometric mean is weighted by the demands, so a flow of demand 2 counts as two flows of 1.
    ///
    /// # Errors
    /// Unless there is one demand per flow, from 1e-9 to 1e9.
    pub fn with_demands(self, demands: Vec<f64>) -> Result<Self, ScheduleError> {
        if demands.len() != self.flows.len()
            || !demands.iter().all(|demand| DEMANDS.contains(demand))
        {
            return Err(ScheduleError::BadDemands);
        }
        Ok(Self { demands, ..self })
    }

    /// Each flow's demand, which is 1 unless it was set.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// The radios, if they have any choice.
    pub fn airspace(&self) -> Option<&Airspace> {
        self.airspace.as_ref()
    }

    /// The links and their interference. With an [`Airspace`] only the links count, and its rules
    /// say which can run together.
    pub fn interference(&self) -> &Interference {
        &self.interference
    }

    /// Each flow's links.
    pub fn flows(&self) -> &[Vec<LinkId>] {
        &self.flows
    }

    /// What one unit of the objective costs at one price for each link. If no slot's sum of rate times
    /// price is above some weight, no value is above that weight over this.
    ///
    /// # Panics
    /// If some link of a flow has no price.
    pub fn spend(&self, objective: Objective, prices: &[f64]) -> f64 {
        let demands = self.demands_under(objective);
        let cost = |path: &Vec<LinkId>| path.iter().map(|link| prices[link.index()]).sum::<f64>();
        let costs = self.flows.iter().map(cost);
        match objective {
            Objective::MaxMin => costs.zip(&*demands).map(|(cost, demand)| cost * demand).sum(),
            Objective::Proportional => {
                demands.iter().sum::<f64>() * geometric_mean(costs, &demands)
            }
            Objective::Sum => costs.fold(f64::INFINITY, f64::min),
        }
    }

    /// The links that are wires, ascending. They carry their capacity all the time, and are in no slot.
    pub fn wires(&self) -> impl Iterator<Item = LinkId> {
        let links = (0..).map(LinkId).zip(self.interference.links());
        links.filter(|(_, link)| link.is_wired()).map(|(wire, _)| wire)
    }

    /// The same with each wire's capacity divided by `parts`.
    pub(crate) fn with_part_of_wires(self, parts: f64) -> Result<Self, ScheduleError> {
        if self.wires().next().is_none() {
            return Ok(self);
        }
        let mut links = self.interference.links().to_vec();
        self.wires().for_each(|wire| links[wire.index()].rate.0 /= parts);
        let (signals, rules) = (self.interference.signals(), self.interference.settings());
        Ok(Self { interference: Interference::new(signals, links, rules)?, ..self })
    }

    pub(crate) fn demands_under(&self, objective: Objective) -> Cow<'_, [f64]> {
        match objective {
            Objective::Sum => vec![1.0; self.flows.len()].into(),
            _ => self.demands().into(),
        }
    }

    /// Other flows, of demand 1, over some of the links. Link `i` there is `links[i]` here.
    pub(crate) fn among(
        &self,
        links: &[LinkId],
        flows: Vec<Vec<LinkId>>,
    ) -> Result<Self, ScheduleError> {
        Ok(Self {
            airspace: self.airspace.clone(),
            ..Self::new(self.interference.among(links), flows)?
        })
    }

    /// The same flows, with radios that have the same top rates, or with no choices at all.
    pub(crate) fn with_airspace(&self, airspace: Option<Airspace>) -> Self {
        Self { airspace, ..self.clone() }
    }

    /// Where the radios have choices, a slot of plain radios is one at top rates on the first channel.
    pub(crate) fn state_sends(&self, slots: &mut [Slot]) {
        let send = |link: &LinkId| {
            Some(Transmission::new(
                self.interference.links().get(link.index())?.rate,
                Decibels(0.0),
                0,
            ))
        };
        for slot in slots.iter_mut().filter(|slot| self.airspace.is_some() && slot.sends.is_empty())
        {
            slot.sends = slot.links.iter().filter_map(send).collect();
        }
    }

    /// How many transmissions `node` can be in at once.
    pub(crate) fn radios_at(&self, node: NodeId) -> f64 {
        self.airspace().map_or(1.0, |airspace| airspace.radios_at(node).into())
    }
}
