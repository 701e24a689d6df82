//! What a plan delivers.

use std::collections::HashSet;

use airtime_conflict::{Airspace, Beam, Link};
use airtime_deadline::Deadline;
use airtime_network::Route;
use airtime_radio::{Dbm, Decibels, Mbps, NodeId};
use airtime_simulator::{Run, Scenario, Simulation, simulate};

use crate::access::Access;
use crate::carriage::Carriage;
use crate::error::BlueprintError;
use crate::plan::Plan;
use crate::polled::Cells;

/// A link or a cell is full if it is this near to it.
const FULL: f64 = 1.0 - 1e-9;

/// A plan's value, and how each link fares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// What each unit of demand gets. `None` if a simulation was cut short before any load had held.
    pub value: Option<Mbps>,
    /// Each direction that is in use, in the order of first use.
    pub links: Vec<LinkUse>,
    /// Under contention, the simulation that the value is from.
    pub simulation: Option<Simulation>,
}

/// One direction of a link.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkUse {
    /// The transmitter.
    pub from: NodeId,
    /// The receiver.
    pub to: NodeId,
    /// Their radios, by their places in the plan. A wire has none.
    pub radios: Option<[u32; 2]>,
    /// The rate that it runs at, or a wire's capacity. It is 0 if other cells drown it.
    pub rate: Mbps,
    /// What the receiver hears, antennas included.
    pub signal: Option<Dbm>,
    /// Under polled access, that over the noise and the other cells.
    pub sinr: Option<Decibels>,
    /// At the plan's value, the share of the time for which its cell or wire is taken, or under contention
    /// for which its sender finds the air busy.
    pub busy: f64,
    /// Whether its cell or wire is full, or under contention whether a flow starves there at a higher load.
    pub is_limit: bool,
}

impl Plan {
    /// Checks it, and works out its value. `airspace` is [its own](Self::airspace). Only a simulation takes
    /// the seed and heeds the deadline.
    ///
    /// # Errors
    /// If it breaks a rule, only wires with no limit carry its traffic, or it cannot be simulated.
    pub fn assess(
        &self,
        airspace: &Airspace,
        access: Access,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<Assessment, BlueprintError> {
        access.validate()?;
        self.check(airspace, access)?;
        let carriage = Carriage::new(self, airspace)?;
        if let Some(efficiency) = access.efficiency() {
            return Ok(polled(&Cells::new(self, airspace), airspace, &carriage, efficiency));
        }
        let settings = carriage.settings(seed, deadline);
        let simulation = simulate(&carriage.scenario(self, airspace)?, &settings)?;
        Ok(contended(simulation, airspace, &carriage))
    }

    /// Its flows, for [`simulate`], with the most that its wires and uplinks allow. Given that as the
    /// bound, a simulation repeats [that of the plan](Self::assess).
    ///
    /// # Errors
    /// As [`Plan::assess`].
    pub fn scenario(
        &self,
        airspace: &Airspace,
    ) -> Result<(Scenario, Option<Mbps>), BlueprintError> {
        self.check(airspace, Access::Csma)?;
        let carriage = Carriage::new(self, airspace)?;
        Ok((carriage.scenario(self, airspace)?, carriage.wires_allow()))
    }

    /// The same without the flows that cross a link with no rate, and its airspace. `None` if none is left.
    pub(crate) fn without_dead(
        self,
        world: &Airspace,
        access: Access,
    ) -> Result<Option<(Self, Airspace)>, BlueprintError> {
        if self.routes.is_empty() {
            return Ok(None);
        }
        let airspace = self.airspace(world)?;
        let cells = access.efficiency().map(|_| Cells::new(&self, &airspace));
        let has_rate = |&[from, to]: &[NodeId; 2]| match (airspace.link(from, to), &cells) {
            (Some(link), Some(cells)) if !link.is_wired() => {
                airspace.best_beam(from, to).and_then(|beam| cells.rate(&beam)).is_some()
            }
            (link, _) => link.is_some(),
        };
        let hops = self.routes.iter().flat_map(|route| route.path.array_windows().copied());
        let mut dead: HashSet<[NodeId; 2]> = hops.collect();
        dead.retain(|hop| !has_rate(hop));
        if dead.is_empty() {
            return Ok(Some((self, airspace)));
        }
        let is_alive = |route: &Route| route.path.array_windows().all(|hop| !dead.contains(hop));
        self.with_only(is_alive).without_dead(world, access)
    }
}

fn polled(cells: &Cells, airspace: &Airspace, carriage: &Carriage, efficiency: f64) -> Assessment {
    let mut taken = vec![0.0; cells.count()];
    let mut links = Vec::new();
    for (link, demand) in carriage.links[..carriage.own].iter().zip(&carriage.demands) {
        let (mut own, beam) = use_of(link, airspace);
        if let Some(beam) = &beam {
            (own.rate, own.sinr) = (cells.rate(beam).unwrap_or_default(), Some(cells.sinr(beam)));
            taken[cells.cell_of(beam)] += demand / own.rate.0;
        }
        links.push((own, beam, demand));
    }
    let by_air = efficiency / taken.iter().copied().fold(0.0, f64::max);
    let value = carriage.wires_allow().map_or(by_air, |by_wire| by_wire.0.min(by_air));
    let busy = |(mut own, beam, demand): (LinkUse, Option<Beam>, &f64)| {
        let need =
            beam.map_or(demand / own.rate.0, |beam| taken[cells.cell_of(&beam)] / efficiency);
        own.busy = (value * need).min(1.0);
        own.is_limit = own.busy >= FULL;
        own
    };
    let links = links.into_iter().map(busy).collect();
    Assessment { value: Some(Mbps(value)), links, simulation: None }
}

fn contended(simulation: Simulation, airspace: &Airspace, carriage: &Carriage) -> Assessment {
    let sustained = simulation.sustained.as_ref();
    let counted = carriage.links[..carriage.own].iter().zip(&simulation.run.links);
    let busy =
        counted.map(|(link, count)| LinkUse { busy: count.busy, ..use_of(link, airspace).0 });
    let mut links: Vec<LinkUse> = busy.collect();
    for link in sustained.iter().flat_map(|it| &it.beyond).flat_map(Run::starving_links) {
        if let Some(own) = links.get_mut(link.index()) {
            own.is_limit = true;
        }
    }
    Assessment { value: sustained.and_then(|it| it.load), links, simulation: Some(simulation) }
}

/// At its top rate, and idle.
fn use_of(link: &Link, airspace: &Airspace) -> (LinkUse, Option<Beam>) {
    let beam = (!link.is_wired()).then(|| airspace.best_beam(link.from, link.to)).flatten();
    let own = LinkUse {
        from: link.from,
        to: link.to,
        radios: beam.and_then(|beam| Some([beam.from.antenna?, beam.to.antenna?])),
        rate: link.rate,
        signal: beam.map(|beam| beam.signal + airspace.radio().both_gains()),
        sinr: None,
        busy: 0.0,
        is_limit: false,
    };
    (own, beam)
}
