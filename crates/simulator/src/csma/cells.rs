//! A network under contention: what its runs share.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;
use rand::distr::weighted::WeightedIndex;

use crate::air::hearing::Hearing;
use crate::air::stations::{Hop, Stations};
use crate::error::SimulationError;
use crate::scenario::Scenario;
use crate::settings::Settings;

/// An *outlet* is a station or a wire: whatever has a queue. The stations come first.
pub(crate) struct Cells<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) stations: Stations,
    pub(super) hearing: Hearing,
    pub(super) outlets: Vec<Outlet>,
    /// By link.
    pub(super) outlet_of: Vec<usize>,
    pub(super) packet_bits: f64,
    pub(super) rts: bool,
}

#[derive(Clone, Default)]
pub(super) struct Outlet {
    pub(super) links: Vec<usize>,
    /// The flows that start here, with their summed demand, and a draw among them by demand.
    pub(super) flows: Vec<usize>,
    pub(super) demand: f64,
    pub(super) draw: Option<WeightedIndex<f64>>,
}

impl<'a> Cells<'a> {
    pub(crate) fn new(
        scenario: &'a Scenario,
        settings: &Settings,
    ) -> Result<Self, SimulationError> {
        let mut stations = Stations::new(scenario, settings)?;
        let hearing = Hearing::new(&scenario.airspace, &mut stations);
        let mut outlets = vec![Outlet::default(); stations.list.len()];
        let mut outlet_of = Vec::new();
        for (link, hop) in stations.hops.iter().enumerate() {
            let outlet = hop.as_ref().map_or(outlets.len(), |hop| hop.from);
            outlets.resize_with(outlets.len().max(outlet + 1), Outlet::default);
            outlets[outlet].links.push(link);
            outlet_of.push(outlet);
        }
        for (place, flow) in scenario.flows.iter().enumerate() {
            let outlet = &mut outlets[outlet_of[scenario.steps[flow.steps.start].link as usize]];
            outlet.flows.push(place);
            outlet.demand += flow.demand;
        }
        for outlet in outlets.iter_mut().filter(|outlet| outlet.flows.len() > 1) {
            let demands = outlet.flows.iter().map(|&flow| scenario.flows[flow].demand);
            outlet.draw = WeightedIndex::new(demands).ok();
        }
        let (packet_bits, rts) = (settings.packet_bits(), settings.rts);
        Ok(Self { scenario, stations, hearing, outlets, outlet_of, packet_bits, rts })
    }

    /// Whether `listener` holds off for `sender`, when nothing else is on the air.
    pub(super) fn senses(&self, listener: usize, sender: usize) -> bool {
        let [own, other] = [listener, sender].map(|station| &self.stations.list[station]);
        let (power, ear) = (self.hearing.power(sender, listener), &self.hearing.ears[listener]);
        let locks = own.dial == other.dial && power as f32 * own.bearable >= ear.noise;
        listener == sender || locks || power >= ear.carrier_sense
    }

    /// The links whose senders cannot decode their ACKs, even when nothing else is on the air.
    pub(crate) fn unanswerable(&self) -> Vec<LinkId> {
        let is_deaf = |Hop { from, to, timing, .. }: &Hop| {
            self.hearing.power(*to, *from) as f32 * timing.ack.bearable
                < self.hearing.ears[*from].noise
        };
        let hops = (0..).map(LinkId).zip(&self.stations.hops);
        hops.filter(|(_, hop)| hop.as_ref().is_some_and(is_deaf)).map(|(link, _)| link).collect()
    }

    /// The load that would fill the time of the busiest station or wire, were there no contention.
    pub(super) fn busiest(&self) -> Mbps {
        let mut shares = vec![0.0; self.outlets.len()];
        for (link, demand) in self.scenario.link_demands().into_iter().enumerate() {
            let Some(hop) = &self.stations.hops[link] else {
                shares[self.outlet_of[link]] += demand / self.scenario.links[link].rate.0;
                continue;
            };
            let packets = hop.timing.most_packets();
            let mbps =
                packets as f64 * self.packet_bits / f64::from(hop.timing.exchange_us(packets));
            shares[hop.from] += demand / mbps;
            shares[hop.to] += demand / mbps;
        }
        Mbps(shares.into_iter().fold(0.0, f64::max).recip())
    }
}
