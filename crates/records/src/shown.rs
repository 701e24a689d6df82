//! What the summary, the page and the exports all say of a result's wires and radios.

use std::collections::HashMap;

use airtime_radio::{Build, Meters, Radio};

use crate::equipment::AntennaRecord;
use crate::parts::LinkRecord;
use crate::radio::RadioRecord;
use crate::schedule::ScheduleRecord;

/// The colours that maps give to the channels in turn. They are Okabe and Ito's and Paul Tol's, which survive
/// colour blindness.
pub const CHANNEL_COLORS: [&str; 10] = [
    "#cc79a7", "#56b4e9", "#009e73", "#e69f00", "#332288", "#777777", "#882255", "#999933",
    "#0072b2", "#663300",
];

/// One direction of a gateway's uplink.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UplinkUse<'a> {
    /// The gateway's id.
    pub node: &'a str,
    /// Whether it carries the traffic that starts at the gateway, and not that which ends there.
    pub is_down: bool,
    /// What it could carry.
    pub capacity_mbps: f64,
    /// What it does carry.
    pub load_mbps: f64,
    /// Its price in the proof of the bound.
    pub price: f64,
}

impl UplinkUse<'_> {
    /// Its load over its capacity.
    pub fn utilisation(&self) -> f64 {
        self.load_mbps / self.capacity_mbps
    }
}

impl LinkRecord {
    /// Its rate, unless it is a wire with no limit.
    pub fn limit_mbps(&self) -> Option<f64> {
        (!self.wired || self.rate_mbps < Build::UNLIMITED.0).then_some(self.rate_mbps)
    }
}

impl RadioRecord {
    /// The name of its preset, or else its frequency and its top rate.
    pub fn label(&self) -> String {
        let is_own =
            |name: &&&str| Radio::preset(name).is_some_and(|preset| Self::from(&preset) == *self);
        let described = || {
            let megahertz = Meters::wavelength_at(1.0).0 / self.wavelength_m;
            let top = self.rates.iter().map(|rate| rate.mbps).fold(0.0, f64::max);
            format!("{megahertz:.0} MHz, up to {top} Mbps")
        };
        Radio::PRESETS.iter().find(is_own).map_or_else(described, |name| (*name).to_owned())
    }
}

impl ScheduleRecord {
    /// Both directions of each gateway's uplink that has a limit, down first.
    pub fn uplink_uses(&self) -> Vec<UplinkUse<'_>> {
        let Some(build) = &self.build else { return Vec::new() };
        let gateways = self.nodes.iter().filter(|node| node.gateway);
        let mut loads: HashMap<&String, [f64; 2]> =
            gateways.map(|node| (&node.id, [0.0; 2])).collect();
        for flow in &self.flows {
            for (way, end) in [flow.path.first(), flow.path.last()].into_iter().enumerate() {
                if let Some(load) = end.and_then(|id| loads.get_mut(id)) {
                    load[way] += flow.rate_mbps;
                }
            }
        }
        let uplinks =
            build.uplinks.iter().filter_map(|uplink| Some((uplink, loads.get(&uplink.node)?)));
        let ways = uplinks.flat_map(|(uplink, loads)| {
            [(0, uplink.down_price), (1, uplink.up_price)].map(|(way, price)| UplinkUse {
                node: &uplink.node,
                is_down: way == 0,
                capacity_mbps: uplink.capacity_mbps,
                load_mbps: loads[way],
                price,
            })
        });
        ways.collect()
    }

    /// Whether any of its antennas has a name.
    pub fn names_radios(&self) -> bool {
        self.antennas.iter().flatten().any(|antenna| antenna.name.is_some())
    }

    /// The name of the antenna at this place, or else the place.
    pub fn radio_name(&self, place: u32) -> String {
        let antenna = self.antennas.as_ref().and_then(|all| all.get(place as usize));
        antenna.and_then(|antenna| antenna.name.clone()).unwrap_or_else(|| place.to_string())
    }

    /// For each antenna, the [label](RadioRecord::label) of its radio.
    pub fn radio_labels(&self) -> Vec<String> {
        let plain = self.radio.label();
        let own: Vec<String> = self.antenna_radios.iter().map(RadioRecord::label).collect();
        let label = |antenna: &AntennaRecord| {
            antenna.radio.and_then(|place| own.get(place as usize)).unwrap_or(&plain).clone()
        };
        self.antennas.iter().flatten().map(label).collect()
    }
}
