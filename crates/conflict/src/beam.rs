//! Radios, and the pairs of them that can serve a link.

use airtime_radio::{Band, Dbm, NodeId, Rate, Tuning};

use crate::Link;

/// A radio: one of a node's antennas, or any of its plain radios.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// Its node.
    pub node: NodeId,
    /// Its place in the equipment's antennas, or `None` for a plain radio.
    pub antenna: Option<u32>,
}

/// Two radios that have a rate and a channel in common.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Beam {
    /// The transmitter.
    pub from: End,
    /// The receiver.
    pub to: End,
    /// The channel that either must stay on.
    pub channel: Option<u32>,
    /// At full power, on the scale of signals between nodes.
    pub signal: Dbm,
    /// The fastest rate that the signal allows.
    pub top: Rate,
    /// Its place in [`Airspace::pairings`](crate::Airspace::pairings), or `None` for a wire.
    pub pairing: Option<u16>,
    /// Where channels' numbers do not say all, its place on the air. Two radios that may take several have
    /// a beam for each.
    pub tuning: Option<Tuning>,
    /// Whose signals it has.
    pub(crate) band: Band,
}

impl Beam {
    /// Stands for a wire among beams. It takes no radio, disturbs nothing and bears anything.
    pub fn of_wire(wire: &Link) -> Self {
        let [from, to] = [wire.from, wire.to].map(|node| End { node, antenna: None });
        Self {
            from,
            to,
            channel: None,
            signal: Dbm(0.0),
            top: Rate::new(wire.rate, Dbm(f64::NEG_INFINITY)),
            pairing: None,
            tuning: None,
            band: Band::of(0.0),
        }
    }

    /// Whether it [stands for a wire](Self::of_wire).
    #[inline]
    pub fn is_wired(&self) -> bool {
        self.pairing.is_none()
    }

    /// The band whose signals it has.
    pub fn band(&self) -> Band {
        self.band
    }

    /// The same beam, as if it overlapped all others of its band.
    #[must_use]
    pub fn untuned(self) -> Self {
        Self { tuning: None, ..self }
    }

    /// Whether it is faster than `other`, or as fast and louder.
    pub fn outranks(&self, other: &Self) -> bool {
        (self.top.speed, self.signal) > (other.top.speed, other.signal)
    }

    /// Whether the two can hear each other, if they are not kept apart by their channels' numbers.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        let tunings = self.tuning.as_ref().zip(other.tuning.as_ref());
        self.band == other.band
            && !(self.is_wired() || other.is_wired())
            && tunings.is_none_or(|(one, other)| one.overlaps(other))
    }
}
