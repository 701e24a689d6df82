//! A network in slots: what its runs share.

use airtime_conflict::Mode;
use airtime_radio::Mbps;

use super::pace::slot_us;
use super::room::Rules;
use super::timetable::Timetable;
use crate::air::stations::Stations;
use crate::air::timing::Timing;
use crate::error::SimulationError;
use crate::scenario::Scenario;
use crate::settings::{Mac, Policy, Settings};

pub(crate) struct Slots<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) packet_bits: f64,
    pub(super) slot_us: u32,
    /// Under `frame` the scenario's ways, and otherwise one for each link. A wire has none.
    pub(super) sends: Vec<Option<Send>>,
    pub(super) steps_of: Vec<Vec<u32>>,
    pub(super) wires: Vec<usize>,
    pub(super) rule: Rule,
}

pub(super) struct Send {
    pub(super) link: usize,
    pub(super) mode: Mode,
    /// In one slot.
    pub(super) packets: u64,
}

pub(super) enum Rule {
    Frame(Timetable),
    Pressure { rules: Rules, is_greedy: bool },
    Custom(Policy),
}

impl<'a> Slots<'a> {
    pub(crate) fn new(
        scenario: &'a Scenario,
        settings: &Settings,
    ) -> Result<Self, SimulationError> {
        let timed = |link: usize, mode: Mode| {
            Ok(Some((link, mode, Timing::new(&scenario.airspace, &mode, settings.packet_bytes)?)))
        };
        let (rule, sends): (_, Vec<_>) = if let Mac::Frame = settings.mac {
            let sends = scenario.ways.iter().map(|way| timed(way.link as usize, way.mode));
            let sends = sends.collect::<Result<_, SimulationError>>()?;
            (Rule::Frame(Timetable::new(scenario)?), sends)
        } else {
            let mut stations = Stations::new(scenario, settings)?;
            let rule = match &settings.mac {
                Mac::Custom(policy) => Rule::Custom(policy.clone()),
                mac => Rule::Pressure {
                    rules: Rules::new(scenario, &mut stations),
                    is_greedy: matches!(mac, Mac::Greedy),
                },
            };
            let hops = stations.hops.into_iter().enumerate();
            (rule, hops.map(|(link, hop)| hop.map(|hop| (link, hop.mode, hop.timing))).collect())
        };
        let slot_us = slot_us(sends.iter().flatten().map(|(.., timing)| timing));
        let send = |(link, mode, timing): (_, _, Timing)| Send {
            link,
            mode,
            packets: timing.packets_in(slot_us),
        };
        let mut steps_of = vec![Vec::new(); scenario.links.len()];
        scenario.steps.iter().zip(0..).for_each(|(at, step)| steps_of[at.link as usize].push(step));
        Ok(Self {
            scenario,
            packet_bits: settings.packet_bits(),
            slot_us,
            sends: sends.into_iter().map(|own| own.map(send)).collect(),
            steps_of,
            wires: (0..scenario.links.len()).filter(|&at| scenario.links[at].is_wired()).collect(),
            rule,
        })
    }

    pub(super) fn most_packets(&self) -> u64 {
        self.sends.iter().flatten().map(|send| send.packets).max().unwrap_or(1)
    }

    /// What a link would send in a slot with no overhead, as a wire does.
    pub(super) fn raw_packets(&self, link: usize) -> f64 {
        self.scenario.links[link].rate.0 * f64::from(self.slot_us) / self.packet_bits
    }

    /// The greatest load that each link has the slots for.
    pub(super) fn most_load(&self) -> Mbps {
        let mut packets = vec![0.0; self.scenario.links.len()];
        self.wires.iter().for_each(|&wire| packets[wire] = self.raw_packets(wire));
        let mut add = |send: &Option<Send>, share: f64| {
            send.iter().for_each(|send| packets[send.link] += share * send.packets as f64);
        };
        if let Rule::Frame(timetable) = &self.rule {
            for (slot, &share) in self.scenario.slots.iter().zip(&timetable.shares) {
                slot.ways.iter().for_each(|&way| add(&self.sends[way as usize], share));
            }
        } else {
            self.sends.iter().for_each(|send| add(send, 1.0));
        }
        let used = packets.into_iter().zip(self.scenario.link_demands()).filter(|at| at.1 > 0.0);
        let least = used.map(|(packets, demand)| packets / demand).fold(f64::INFINITY, f64::min);
        Mbps(least * self.packet_bits / f64::from(self.slot_us))
    }
}
