//! Transmissions with every choice made, so that what any two do to each other is one number again.

use airtime_radio::{Decibels, Milliwatts, NodeId, Rate, Signals};

use crate::gains::Gain;
use crate::{Airspace, Beam, End, Link};

/// Lets a load that is on a threshold decode, however its sum was rounded.
const ON_THE_LINE: f64 = 1.0 + 1e-10;

/// One way for a link to send: a beam with its rate, power and channel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// Its two radios.
    pub beam: Beam,
    /// At most the beam's top rate.
    pub rate: Rate,
    /// Below full power.
    pub backoff: Decibels,
    /// The channel's number.
    pub channel: u32,
    /// Which of its node's plain radios each end is, from 0. An antenna is always 0.
    pub radios: [u32; 2],
}

impl Mode {
    /// At the beam's top rate and full power.
    pub fn new(beam: Beam, channel: u32) -> Self {
        Self { beam, rate: beam.top, backoff: Decibels(0.0), channel, radios: [0; 2] }
    }

    /// The most interference under which it decodes. Negative if it cannot even run alone.
    pub fn tolerance(&self, airspace: &Airspace) -> Milliwatts {
        if self.beam.is_wired() {
            return Milliwatts(f64::INFINITY);
        }
        let radio = airspace.radio_of(&self.beam);
        let noise = radio.plain_noise().0;
        let bare = radio.tolerance(self.beam.signal - self.backoff, self.rate).0;
        Milliwatts((bare + noise) * ON_THE_LINE - noise)
    }

    fn shares_a_radio(&self, other: &Self) -> bool {
        let radios =
            |mode: &Self| [(mode.beam.from, mode.radios[0]), (mode.beam.to, mode.radios[1])];
        radios(self).iter().any(|radio| radios(other).contains(radio))
    }
}

/// Some modes of one airspace.
#[derive(Debug)]
pub(crate) struct Modes {
    pub(crate) airspace: Airspace,
    pub(crate) list: Vec<Mode>,
    /// For each mode, its sender and its receiver.
    ends: Vec<[Station; 2]>,
    /// Only modes in one lane can hear each other. It is their channel, or in a tuned airspace their band.
    pub(crate) lanes: Vec<u32>,
    /// For each mode, the nodes whose signals at its receiver were measured. Empty if none were.
    surveyed: Vec<Vec<NodeId>>,
    /// The greatest [`Modes::peak_sent`].
    pub(crate) loudest: f64,
}

#[derive(Debug)]
struct Station {
    /// East and north.
    place: [f64; 2],
    gain: Gain,
    /// Over a plain radio's, with the mode's back-off. 0 for a receiver that sends no ACKs.
    power: f64,
}

impl Modes {
    pub(crate) fn new(airspace: &Airspace, list: Vec<Mode>) -> Self {
        let station = |mode: &Mode, end: End, sends: bool| Station {
            place: airspace.place(end.node),
            gain: airspace.gain_bound(end).clone(),
            power: f64::from(sends)
                * Decibels(airspace.extra_power(end) - mode.backoff.0).to_ratio(),
        };
        let acks = airspace.settings().acks;
        let ends =
            |mode: &Mode| [station(mode, mode.beam.from, true), station(mode, mode.beam.to, acks)];
        let ends = list.iter().map(ends).collect();
        let lane =
            |mode: &Mode| if airspace.is_tuned() { mode.beam.band.number() } else { mode.channel };
        let lanes = list.iter().map(lane).collect();
        let roll = airspace.roll();
        let surveyed = list.iter().filter(|_| roll.has_signals());
        let surveyed = surveyed.map(|mode| roll.surveyed_at(mode.beam.to).to_vec()).collect();
        let mut modes =
            Self { airspace: airspace.clone(), list, ends, lanes, surveyed, loudest: 0.0 };
        modes.loudest = (0..modes.list.len()).map(|mode| modes.peak_sent(mode)).fold(0.0, f64::max);
        modes
    }

    pub(crate) fn links(&self) -> Vec<Link> {
        let link = |mode: &Mode| Link {
            from: mode.beam.from.node,
            to: mode.beam.to.node,
            rate: mode.rate.speed,
            tolerance: Milliwatts(mode.tolerance(&self.airspace).0.max(f64::MIN_POSITIVE)),
        };
        self.list.iter().map(link).collect()
    }

    /// What one mode puts on the receiver of another, in milliwatts. Infinite if they share a radio.
    pub(crate) fn heard(&self, victim: usize, source: usize) -> f64 {
        let [hearing, sending] = [&self.list[victim], &self.list[source]];
        if hearing.shares_a_radio(sending) {
            f64::INFINITY
        } else if self.lanes[victim] != self.lanes[source] {
            0.0
        } else {
            let full = self.airspace.interference(&hearing.beam, &sending.beam).0;
            full * Decibels(-sending.backoff.0).to_ratio()
        }
    }

    /// Those of its band.
    #[inline]
    pub(crate) fn signals(&self, mode: usize) -> &Signals {
        self.airspace.signals().in_band(self.list[mode].beam.band)
    }

    /// What these nodes put on the mode's receiver need not follow from the signals between nodes.
    #[inline]
    pub(crate) fn surveyed(&self, mode: usize) -> &[NodeId] {
        self.surveyed.get(mode).map_or(&[], Vec::as_slice)
    }

    /// Whether their channels keep two modes from hearing each other.
    #[inline]
    pub(crate) fn are_apart(&self, one: usize, other: usize) -> bool {
        self.lanes[one] != self.lanes[other]
            || (self.airspace.is_tuned() && !self.list[one].beam.overlaps(&self.list[other].beam))
    }

    /// No less than what antennas and power multiply the signal between two modes' nodes by, if the
    /// modes are on one channel.
    #[inline]
    pub(crate) fn boost_bound(&self, victim: usize, source: usize) -> f64 {
        let listener = &self.ends[victim][1];
        let from = |talker: &Station| {
            let [east, north] = [0, 1].map(|axis| listener.place[axis] - talker.place[axis]);
            talker.power * talker.gain.toward([east, north]) * listener.gain.toward([-east, -north])
        };
        let [sender, receiver] = &self.ends[source];
        if receiver.power > 0.0 { from(sender).max(from(receiver)) } else { from(sender) }
    }

    /// What a mode sends in its loudest direction, over a plain radio.
    pub(crate) fn peak_sent(&self, mode: usize) -> f64 {
        self.ends[mode].iter().map(|end| end.power * end.gain.peak).fold(0.0, f64::max)
    }

    /// The same over all directions.
    pub(crate) fn mean_sent(&self, mode: usize) -> f64 {
        self.ends[mode].iter().map(|end| end.power * end.gain.mean).fold(0.0, f64::max)
    }

    pub(crate) fn receiver(&self, mode: usize) -> &Gain {
        &self.ends[mode][1].gain
    }
}
