//! The radios as they are fixed for a run. A *station* is one radio on one channel.

use airtime_conflict::{Airspace, End, Mode};
use airtime_radio::{Band, Dbm, Decibels, Milliwatts, NodeId, Standard, Tuning};

use super::timing::{Timing, bearable};
use crate::error::SimulationError;
use crate::scenario::Scenario;
use crate::settings::Settings;

/// What makes the air busy, in each 20 MHz of a channel: IEEE 802.11-2020, 17.3.10.6.
const CARRIER_SENSE: Dbm = Dbm(-82.0);

/// The stations, and the two that each link joins.
pub(crate) struct Stations {
    pub(crate) list: Vec<Station>,
    pub(crate) dials: Vec<Dial>,
    /// By link. A wire has none, and nor has a link that no flow takes.
    pub(crate) hops: Vec<Option<Hop>>,
}

/// Powers are on the scale of signals between nodes.
#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub(crate) end: End,
    /// Its place among the dials.
    pub(crate) dial: usize,
    pub(crate) standard: Standard,
    pub(crate) width_mhz: f64,
    pub(crate) noise: Milliwatts,
    pub(crate) carrier_sense: Milliwatts,
    /// The most noise and interference, over a frame's signal, under which it locks on.
    pub(crate) bearable: f32,
}

/// A place on the air. Stations on one can decode each other.
#[derive(Clone, Copy)]
pub(crate) struct Dial {
    pub(crate) band: Band,
    channel: u32,
    tuning: Option<Tuning>,
}

/// A wireless link, at its top rate and full power.
pub(crate) struct Hop {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) mode: Mode,
    pub(crate) timing: Timing,
}

impl Stations {
    pub(crate) fn new(scenario: &Scenario, settings: &Settings) -> Result<Self, SimulationError> {
        let airspace = &scenario.airspace;
        let mut stations = Self { list: Vec::new(), dials: Vec::new(), hops: Vec::new() };
        let mut at_nodes = vec![Vec::new(); airspace.signals().node_count()];
        let first_channel = airspace.equipment().channel_numbers()[0];
        for (link, demand) in scenario.link_demands().into_iter().enumerate() {
            let mode = (demand > 0.0).then(|| fixed_mode(scenario, link, first_channel));
            let hop = mode.transpose()?.flatten().map(|mode| {
                let dial = stations.place_of(Dial::of(&mode));
                let mut place = |end: End| {
                    stations.station(airspace, end, dial, &mut at_nodes[end.node.index()])
                };
                let [from, to] = [place(mode.beam.from)?, place(mode.beam.to)?];
                let is_low_rate = |at: usize| stations.list[at].standard == Standard::LowRate;
                if !settings.mac.has_slots() && (is_low_rate(from) || is_low_rate(to)) {
                    return Err(SimulationError::NotWifi);
                }
                let timing = Timing::new(airspace, &mode, settings.packet_bytes)?;
                Ok(Hop { from, to, mode, timing })
            });
            stations.hops.push(hop.transpose()?);
        }
        Ok(stations)
    }

    pub(crate) fn node(&self, station: usize) -> NodeId {
        self.list[station].end.node
    }

    /// Station `i` becomes the one that was `order[i]`. Returns the new place of each.
    pub(super) fn reorder(&mut self, order: &[u32]) -> Vec<u32> {
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| places[old as usize] = new);
        self.list = order.iter().map(|&old| self.list[old as usize]).collect();
        for hop in self.hops.iter_mut().flatten() {
            [hop.from, hop.to] = [hop.from, hop.to].map(|old| places[old] as usize);
        }
        places
    }

    fn place_of(&mut self, dial: Dial) -> usize {
        self.dials.iter().position(|known| known.is_like(&dial)).unwrap_or_else(|| {
            self.dials.push(dial);
            self.dials.len() - 1
        })
    }

    /// `at_node` has the stations of the same node so far.
    fn station(
        &mut self,
        airspace: &Airspace,
        end: End,
        dial: usize,
        at_node: &mut Vec<usize>,
    ) -> Result<usize, SimulationError> {
        let same_end = at_node.iter().copied().filter(|&known| self.list[known].end == end);
        if let Some(known) = same_end.clone().find(|&known| self.list[known].dial == dial) {
            return Ok(known);
        }
        if same_end.count() >= airspace.capacity(end) as usize {
            return Err(SimulationError::RadioHops { node: end.node });
        }
        at_node.push(self.list.len());
        self.list.push(Station::new(airspace, end, dial));
        Ok(self.list.len() - 1)
    }
}

impl Station {
    fn new(airspace: &Airspace, end: End, dial: usize) -> Self {
        let (plain, own) = (airspace.radio(), airspace.radio_at(end));
        let width = airspace.antenna(end).map_or(own.width_mhz, |at| at.band_and_width(plain).1);
        let width_mhz = width.unwrap_or(20.0);
        let sensed = CARRIER_SENSE + Decibels(10.0 * (width_mhz / 20.0).log10());
        Self {
            end,
            dial,
            standard: own.standard,
            width_mhz,
            noise: (own.noise - plain.both_gains()).to_milliwatts(),
            carrier_sense: (sensed - plain.both_gains()).to_milliwatts(),
            bearable: bearable(own, own.rates.rates()[0]),
        }
    }
}

impl Dial {
    fn of(mode: &Mode) -> Self {
        Self { band: mode.beam.band(), channel: mode.channel, tuning: mode.beam.tuning }
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.agrees(other, Tuning::overlaps)
    }

    fn is_like(&self, other: &Self) -> bool {
        self.agrees(other, Tuning::is_like)
    }

    fn agrees(&self, other: &Self, test: fn(&Tuning, &Tuning) -> bool) -> bool {
        match (&self.tuning, &other.tuning) {
            (Some(one), Some(other)) => test(one, other),
            _ => self.channel == other.channel,
        }
    }
}

/// `None` for a wire.
fn fixed_mode(
    scenario: &Scenario,
    link: usize,
    first_channel: u32,
) -> Result<Option<Mode>, SimulationError> {
    let own = scenario.links[link];
    let mut modes = scenario.ways_of[link].iter().map(|&way| {
        let Mode { beam, channel, .. } = scenario.ways[way as usize].mode;
        Mode::new(beam, channel)
    });
    match modes.next() {
        Some(first) if modes.all(|mode| mode == first) => Ok(Some(first)),
        Some(_) => Err(SimulationError::LinkHops { from: own.from, to: own.to }),
        None if own.is_wired() => Ok(None),
        None => {
            let beam = scenario.airspace.best_beam(own.from, own.to);
            Ok(beam.map(|beam| Mode::new(beam, beam.channel.unwrap_or(first_channel))))
        }
    }
}
