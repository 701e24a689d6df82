use std::ops::Range;

use airtime_conflict::{Airspace, Link, LinkId, Mode, Model};
use airtime_radio::{DEMANDS, NodeId};

use crate::error::SimulationError;

/// A network, the flows that cross it, and any schedule that it has.
///
/// A link has the radios and the channel that the slots give it. One that is in no slot has its
/// [best beam](Airspace::best_beam), on the first channel.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) airspace: Airspace,
    pub(crate) links: Vec<Link>,
    /// The flows' paths, one after another.
    pub(crate) steps: Vec<Step>,
    pub(crate) flows: Vec<Flow>,
    /// The distinct transmissions of the slots.
    pub(crate) ways: Vec<Way>,
    /// By link, its places in `ways`.
    pub(crate) ways_of: Vec<Vec<u32>>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) order: Vec<u32>,
}

/// One hop of one flow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) flow: u32,
    pub(crate) link: u32,
    pub(crate) is_last: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub(crate) steps: Range<usize>,
    pub(crate) demand: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    pub(crate) link: u32,
    pub(crate) mode: Mode,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) share: f64,
    pub(crate) ways: Vec<u32>,
}

impl Scenario {
    /// Each flow is the list of links on its path. Interference is summed, whatever the airspace's rules.
    ///
    /// # Errors
    /// If there is no flow, a flow is empty or names a link that does not exist, or a link is not one of
    /// the airspace's.
    pub fn new(
        airspace: &Airspace,
        links: &[Link],
        paths: &[Vec<LinkId>],
    ) -> Result<Self, SimulationError> {
        let is_stray =
            |link: &Link| !link.is_wired() && airspace.link(link.from, link.to).is_none();
        if let Some(link) = links.iter().position(is_stray) {
            return Err(SimulationError::NoRadios { link: LinkId(link as u32) });
        }
        let (mut steps, mut flows) = (Vec::new(), Vec::new());
        for (flow, path) in paths.iter().enumerate() {
            if path.iter().max().is_none_or(|link| link.index() >= links.len()) {
                return Err(SimulationError::BadFlow { flow });
            }
            flows.push(Flow { steps: steps.len()..steps.len() + path.len(), demand: 1.0 });
            steps.extend(path.iter().zip(1..).map(|(link, hops)| Step {
                flow: flow as u32,
                link: link.0,
                is_last: hops == path.len(),
            }));
        }
        flows.first().ok_or(SimulationError::NoFlows)?;
        Ok(Self {
            airspace: airspace.under(airtime_conflict::Settings::new(Model::Summed, false)),
            links: links.to_vec(),
            steps,
            flows,
            ways: Vec::new(),
            ways_of: vec![Vec::new(); links.len()],
            slots: Vec::new(),
            order: Vec::new(),
        })
    }

    /// One flow along each path. The links are in the order of their first use.
    ///
    /// # Errors
    /// If there is no path, one is empty, or a hop has no link.
    pub fn on_paths(airspace: &Airspace, paths: &[Vec<NodeId>]) -> Result<Self, SimulationError> {
        let (links, flows) = airspace.links_on_paths(paths)?;
        Self::new(airspace, &links, &flows)
    }

    /// Lets each flow offer the load times its demand, which is otherwise 1.
    ///
    /// # Errors
    /// Unless there is one demand for each flow, from 1e-9 to 1e9.
    pub fn with_demands(mut self, demands: &[f64]) -> Result<Self, SimulationError> {
        let are_sound = demands.iter().all(|demand| DEMANDS.contains(demand));
        if demands.len() != self.flows.len() || !are_sound {
            return Err(SimulationError::BadDemands);
        }
        self.flows.iter_mut().zip(demands).for_each(|(flow, &demand)| flow.demand = demand);
        Ok(self)
    }

    /// Adds transmissions that run together for this share of the time.
    ///
    /// # Errors
    /// If the share is not from 0 to 1, or a mode is not between the nodes of its link.
    pub fn add_slot(
        &mut self,
        share: f64,
        sends: &[(LinkId, Mode)],
    ) -> Result<(), SimulationError> {
        let is_of_link = |(link, Mode { beam, .. }): &(LinkId, Mode)| {
            self.links.get(link.index()).is_some_and(|link| {
                !link.is_wired() && [link.from, link.to] == [beam.from.node, beam.to.node]
            })
        };
        if !((0.0..=1.0 + 1e-6).contains(&share) && sends.iter().all(is_of_link)) {
            return Err(SimulationError::BadSlot { slot: self.slots.len() });
        }
        let ways = sends.iter().map(|&(link, mode)| self.place_of(link, mode)).collect();
        self.slots.push(Slot { share, ways });
        Ok(())
    }

    /// Has [`Mac::Frame`](crate::Mac::Frame) run the slots of these places again and again, whatever
    /// their shares.
    ///
    /// # Errors
    /// If there is no such slot.
    pub fn with_order(self, order: Vec<u32>) -> Result<Self, SimulationError> {
        match order.iter().all(|&slot| (slot as usize) < self.slots.len()) {
            true => Ok(Self { order, ..self }),
            false => Err(SimulationError::BadFrame),
        }
    }

    /// The units of demand of all flows.
    pub fn demand(&self) -> f64 {
        self.flows.iter().map(|flow| flow.demand).sum()
    }

    /// By link, the units of demand that cross it.
    pub(crate) fn link_demands(&self) -> Vec<f64> {
        let mut demands = vec![0.0; self.links.len()];
        for step in &self.steps {
            demands[step.link as usize] += self.flows[step.flow as usize].demand;
        }
        demands
    }

    fn place_of(&mut self, link: LinkId, mode: Mode) -> u32 {
        let own = &mut self.ways_of[link.index()];
        let known = own.iter().copied().find(|&way| self.ways[way as usize].mode == mode);
        known.unwrap_or_else(|| {
            own.push(self.ways.len() as u32);
            self.ways.push(Way { link: link.0, mode });
            self.ways.len() as u32 - 1
        })
    }
}
