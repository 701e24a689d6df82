//! How long a link's frames last, and what SINR each needs. Lengths are those of IEEE 802.11-2020,
//! clauses 17, 19 and 21, of 802.11ax and be for one user and one stream, and of 802.15.4's O-QPSK.

use airtime_conflict::{Airspace, Mode};
use airtime_radio::{Radio, Rate, Standard};

use crate::error::SimulationError;

pub(crate) const SIFS: u32 = 16;
/// The packets that a block ACK covers.
pub(crate) const WINDOW: usize = 64;
const LEGACY_PREAMBLE: u32 = 20;
/// The SERVICE field and the tail.
const EXTRA_BITS: f64 = 22.0;
const LONGEST_AGGREGATE_US: u32 = 5484;
const LONGEST_FRAME_US: f64 = 1e7;
/// An MSDU has 2,304 bytes, of which LLC and SNAP take 8.
const MOST_WIFI_BYTES: u32 = 2296;
const DELIMITER_BYTES: u32 = 4;
const RTS_BYTES: u32 = 20;
const ACK_BYTES: u32 = 14;
const REQUEST_BYTES: u32 = 24;
const BLOCK_ACK_BYTES: u32 = 32;

/// 802.15.4 has frames of 127 bytes, of which its header and checksum take 11.
const LOW_RATE_HEADER_BYTES: u32 = 11;
const MOST_LOW_RATE_BYTES: u32 = 116;
const LOW_RATE_PREAMBLE: u32 = 192;
const LOW_RATE_TURNAROUND: u32 = 192;
const LOW_RATE_ACK: u32 = 352;

/// One kind of frame on one link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// With the preamble.
    pub(crate) us: u32,
    pub(crate) preamble: u32,
    /// The most noise and interference that it bears, over its signal.
    pub(crate) bearable: f32,
}

/// The frames of one link.
#[derive(Clone, Debug)]
pub(crate) struct Timing {
    /// With one packet, with two, and so on.
    data: Vec<Shape>,
    pub(crate) rts: Shape,
    pub(crate) cts: Shape,
    pub(crate) ack: Shape,
    pub(crate) request: Shape,
    pub(crate) block_ack: Shape,
    pub(crate) has_block_acks: bool,
    /// Between a frame and its answer.
    gap: u32,
}

impl Timing {
    pub(crate) fn new(
        airspace: &Airspace,
        mode: &Mode,
        packet_bytes: u32,
    ) -> Result<Self, SimulationError> {
        let standard_of = |end| airspace.radio_at(end).standard;
        let standard = standard_of(mode.beam.from).min(standard_of(mode.beam.to));
        let is_low_rate = standard == Standard::LowRate;
        let most = if is_low_rate { MOST_LOW_RATE_BYTES } else { MOST_WIFI_BYTES };
        if !(1..=most).contains(&packet_bytes) {
            let standard = standard.name();
            return Err(SimulationError::BadPacket { bytes: packet_bytes, most, standard });
        }
        if 8.0 * f64::from(packet_bytes + 50) / mode.rate.speed.0 > LONGEST_FRAME_US {
            return Err(SimulationError::TooSlow { rate: mode.rate.speed });
        }
        let radio = airspace.radio_of(&mode.beam);
        // The sender must decode the answers, so they have its thresholds.
        let sender = airspace.radio_at(mode.beam.from);
        let control = |radio, mbps, bytes| control_frame(radio, standard, mbps, bytes);
        let answers = answer_mbps(radio, standard, mode.rate);
        let data = |(us, preamble)| Shape { us, preamble, bearable: bearable(radio, mode.rate) };
        let ack = control(sender, answers, ACK_BYTES);
        Ok(Self {
            data: data_lengths(standard, mode.rate, packet_bytes).into_iter().map(data).collect(),
            rts: control(radio, 6.0, RTS_BYTES),
            cts: control(sender, 6.0, ACK_BYTES),
            ack: if is_low_rate { Shape { us: LOW_RATE_ACK, ..ack } } else { ack },
            request: control(radio, answers, REQUEST_BYTES),
            block_ack: control(sender, answers, BLOCK_ACK_BYTES),
            has_block_acks: standard >= Standard::N,
            gap: if is_low_rate { LOW_RATE_TURNAROUND } else { SIFS },
        })
    }

    /// The most packets in one frame.
    #[inline]
    pub(crate) fn most_packets(&self) -> usize {
        self.data.len()
    }

    #[inline]
    pub(crate) fn data(&self, packets: usize) -> Shape {
        self.data[packets - 1]
    }

    /// The answer to a frame of so many packets.
    #[inline]
    pub(crate) fn answer(&self, packets: usize) -> Shape {
        if packets == 1 { self.ack } else { self.block_ack }
    }

    /// A frame, its answer, and the gap after each.
    pub(crate) fn exchange_us(&self, packets: usize) -> u32 {
        self.data(packets).us + self.answer(packets).us + 2 * self.gap
    }

    /// The packets of the exchanges that fit in this time.
    pub(crate) fn packets_in(&self, us: u32) -> u64 {
        let (most, full) = (self.most_packets(), self.exchange_us(self.most_packets()));
        let last = (1..most).take_while(|&packets| self.exchange_us(packets) <= us % full).count();
        (most * (us / full) as usize + last) as u64
    }
}

pub(crate) fn bearable(radio: &Radio, rate: Rate) -> f32 {
    (radio.noise - rate.sensitivity).to_ratio() as f32
}

/// The rate of `radio` that is as robust as a control frame of 6, 12 or 24 Mbps. From 802.11n on, the
/// slowest rate has the modulation and the code of 6 Mbps.
pub(crate) fn like_control(radio: &Radio, standard: Standard, mbps: f64) -> Rate {
    let rates = radio.rates.rates();
    let is_as_slow = |rate: &&Rate| legacy_mbps(radio, standard, **rate) <= mbps * 1.02;
    *rates.iter().rfind(is_as_slow).unwrap_or(&rates[0])
}

fn legacy_mbps(radio: &Radio, standard: Standard, rate: Rate) -> f64 {
    let scale = if standard >= Standard::N { 6.0 / radio.rates.rates()[0].speed.0 } else { 1.0 };
    rate.speed.0 * scale
}

fn answer_mbps(radio: &Radio, standard: Standard, data: Rate) -> f64 {
    let most = legacy_mbps(radio, standard, data) * 1.02;
    [24.0, 12.0].into_iter().find(|&mbps| mbps <= most).unwrap_or(6.0)
}

fn control_frame(radio: &Radio, standard: Standard, mbps: f64, bytes: u32) -> Shape {
    Shape {
        us: LEGACY_PREAMBLE + symbols_us(bytes, mbps, 4.0),
        preamble: LEGACY_PREAMBLE,
        bearable: bearable(radio, like_control(radio, standard, mbps)),
    }
}

/// The length and the preamble of a frame with one packet, with two, and so on.
fn data_lengths(standard: Standard, rate: Rate, packet_bytes: u32) -> Vec<(u32, u32)> {
    let mbps = rate.speed.0;
    let (preamble, symbol_us, most_bytes) = match standard {
        Standard::LowRate => {
            let us = (8.0 * f64::from(packet_bytes + LOW_RATE_HEADER_BYTES) / mbps).ceil();
            return vec![(LOW_RATE_PREAMBLE + us as u32, LOW_RATE_PREAMBLE)];
        }
        Standard::G => (LEGACY_PREAMBLE, 4.0, 0),
        Standard::N => (36, 4.0, 65_535),
        Standard::Ac => (40, 4.0, 1_048_575),
        Standard::Ax => (44, 13.6, 1_048_575),
        _ => (48, 13.6, 1_048_575),
    };
    // The header, LLC, SNAP and the checksum, and from 802.11n on the QoS field.
    let framed = packet_bytes + if standard == Standard::G { 36 } else { 38 };
    let part = framed + DELIMITER_BYTES;
    let length = |bytes| (preamble + symbols_us(bytes, mbps, symbol_us), preamble);
    let aggregates = (1..WINDOW as u32)
        .map(|padded| padded * part.next_multiple_of(4) + part)
        .take_while(|&bytes| bytes <= most_bytes)
        .map(length)
        .take_while(|&(us, _)| us <= LONGEST_AGGREGATE_US);
    let single = length(if standard >= Standard::Ac { part } else { framed });
    [single].into_iter().chain(aggregates).collect()
}

fn symbols_us(bytes: u32, mbps: f64, symbol_us: f64) -> u32 {
    let symbols = (EXTRA_BITS + 8.0 * f64::from(bytes)) / (mbps * symbol_us);
    ((symbols - 1e-9).ceil() * symbol_us).round() as u32
}
