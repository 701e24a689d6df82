//! A plan in the shape of a result, so that one piece of code draws, exports and rebuilds the network of both.

use std::collections::HashSet;

use airtime_network::RouteSource;
use airtime_radio::{Build, Rates};

use super::parts::{PlanLinkRecord, PlanRadioRecord};
use super::whole::PlanRecord;
use crate::built::{BuildRecord, BuiltLinkRecord};
use crate::equipment::{AntennaRecord, SendRecord};
use crate::parts::{LinkRecord, RoutingRecord, SlotRecord};
use crate::schedule::{BUILT_FORMAT, ScheduleRecord};

impl PlanRecord {
    /// Its nodes, radios, links and flows as a result has them. The radios go by their labels, and the links that
    /// limit the value have a price of 1. It is no schedule: each link has a slot of its own, which only says how
    /// it sends and for what share of the time.
    pub fn as_result(&self) -> ScheduleRecord {
        let antenna = |(radio, label): (&PlanRadioRecord, String)| AntennaRecord {
            name: Some(label),
            ..radio.antenna.clone()
        };
        let channels: HashSet<_> = self.radios.iter().map(|radio| radio.antenna.channel).collect();
        let source = if self.routes_given { RouteSource::Given } else { RouteSource::Balanced };
        let given = self.hardware.as_ref().map(|hardware| hardware.build.clone());
        let mut result = ScheduleRecord {
            format: BUILT_FORMAT,
            objective: "max-min".to_owned(),
            interference: "summed".to_owned(),
            value: self.value,
            bound: self.bound,
            routing: RoutingRecord::new(source.name().to_owned(), None),
            radio: self.radio.clone(),
            rates: Some(Rates::Fixed.name().to_owned()),
            channels: Some(channels.len().max(1) as u32),
            radios: Some(1),
            antennas: Some(self.radios.iter().zip(self.labels()).map(antenna).collect()),
            patterns: self.patterns.clone(),
            antenna_radios: self.antenna_radios.clone(),
            build: Some(BuildRecord {
                links: Some(self.built_links()),
                ..given.unwrap_or_default()
            }),
            without: self.without.clone(),
            without_places: self.without_places.clone(),
            traffic: self.traffic.clone(),
            propagation: self.propagation.clone(),
            seed: self.seed,
            urban: self.urban.clone(),
            terrain: self.terrain.clone(),
            origin: self.origin,
            nodes: self.nodes.clone(),
            unreachable: self.unreachable.clone(),
            links: self.links.iter().map(PlanLinkRecord::priced).collect(),
            flows: self.flows.clone(),
            ..ScheduleRecord::default()
        };
        let loads = self.links.iter().zip(result.link_loads()).zip(0..);
        result.slots =
            loads.filter_map(|((link, load), place)| self.slot(link, load, place)).collect();
        result
    }

    /// The rows of its table of links: one for each pair of nodes, or for each direction if the two differ in
    /// their radios or in a measured signal.
    pub fn built_links(&self) -> Vec<BuiltLinkRecord> {
        let mut rows = Vec::new();
        let mut listed = HashSet::new();
        for link in &self.links {
            let ends = [(&link.from, link.from_radio), (&link.to, link.to_radio)];
            if !listed.insert([ends[0].min(ends[1]), ends[0].max(ends[1])]) {
                continue;
            }
            let has_way_back = link.measured_dbm.is_some_and(|[there, back]| there != back);
            rows.extend((0..=usize::from(has_way_back)).map(|side| BuiltLinkRecord {
                from: ends[side].0.clone(),
                to: ends[1 - side].0.clone(),
                wired: link.wired,
                capacity_mbps:
                    Some(link.rate_mbps).filter(|&it| link.wired && it < Build::UNLIMITED.0),
                from_antenna: ends[side].1,
                to_antenna: ends[1 - side].1,
                rss_dbm: link.measured_dbm.map(|both| both[side]),
            }));
        }
        rows
    }

    /// The channel of a wireless link.
    pub fn channel_of(&self, link: &PlanLinkRecord) -> Option<u32> {
        self.radios.get(link.from_radio? as usize)?.antenna.channel
    }

    fn slot(&self, link: &PlanLinkRecord, load: f64, place: u32) -> Option<SlotRecord> {
        let mut slot = SlotRecord::new(load / link.rate_mbps, vec![place]);
        slot.sends.push(SendRecord {
            rate_mbps: link.rate_mbps,
            backoff_db: 0.0,
            channel: self.channel_of(link)?,
            from_antenna: link.from_radio,
            to_antenna: link.to_radio,
        });
        Some(slot)
    }
}

impl PlanLinkRecord {
    fn priced(&self) -> LinkRecord {
        let (from, to) = (self.from.clone(), self.to.clone());
        LinkRecord {
            wired: self.wired,
            ..LinkRecord::new(from, to, self.rate_mbps, self.limits.into())
        }
    }
}
