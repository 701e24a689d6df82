//! Units and indices as types, so that mixing them up does not compile.
//!
//! Logarithms and powers come from `libm`, which gives the same bits on every platform.

use std::fmt;
use std::ops::{Add, RangeInclusive, Sub};

/// What a flow may weigh, where a plain one weighs 1.
pub const DEMANDS: RangeInclusive<f64> = 1e-9..=1e9;

macro_rules! unit {
    ($(#[$doc:meta])* $name:ident, $symbol:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(pub f64);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)?;
                formatter.write_str(concat!(" ", $symbol))
            }
        }
    };
}

unit!(
    /// Power on a logarithmic scale. Silence is minus infinity.
    Dbm, "dBm"
);
unit!(
    /// A ratio of two powers on a logarithmic scale.
    Decibels, "dB"
);
unit!(
    /// Power on a linear scale, on which interference adds up.
    Milliwatts, "mW"
);
unit!(
    /// A length.
    Meters, "m"
);
unit!(
    /// A data rate in megabits per second.
    Mbps, "Mbps"
);

impl Dbm {
    /// The same power in milliwatts.
    pub fn to_milliwatts(self) -> Milliwatts {
        Milliwatts(Decibels(self.0).to_ratio())
    }
}

impl Meters {
    /// The wavelength at a frequency.
    pub fn wavelength_at(megahertz: f64) -> Self {
        Self(299.792_458 / megahertz)
    }
}

impl Decibels {
    /// The same ratio as a plain factor.
    pub fn to_ratio(self) -> f64 {
        libm::exp10(self.0 / 10.0)
    }
}

impl Milliwatts {
    /// The same power in dBm.
    pub fn to_dbm(self) -> Dbm {
        Dbm(10.0 * libm::log10(self.0))
    }
}

impl Add<Decibels> for Dbm {
    type Output = Dbm;
    fn add(self, gain: Decibels) -> Dbm {
        Dbm(self.0 + gain.0)
    }
}

impl Sub<Decibels> for Dbm {
    type Output = Dbm;
    fn sub(self, loss: Decibels) -> Dbm {
        Dbm(self.0 - loss.0)
    }
}

impl Sub for Dbm {
    type Output = Decibels;
    fn sub(self, other: Dbm) -> Decibels {
        Decibels(self.0 - other.0)
    }
}

/// A node's number, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The number as an index into a list of nodes.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Where an antenna is, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// Metres east.
    pub x: f64,
    /// Metres north.
    pub y: f64,
    /// Metres above the ground.
    pub z: f64,
}

impl Position {
    /// A position from metres east, north and up.
    pub fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    /// Degrees clockwise from north, from -180 to 180, and degrees up from the horizon.
    pub fn direction_to(self, there: Self) -> (f64, f64) {
        let [east, north, up] = [there.x - self.x, there.y - self.y, there.z - self.z];
        let elevation =
            if up == 0.0 { 0.0 } else { libm::atan2(up, libm::hypot(east, north)).to_degrees() };
        (libm::atan2(east, north).to_degrees(), elevation)
    }
}

impl NodeId {
    /// Two nodes in the same order whichever comes first.
    pub fn ascending([one, other]: [Self; 2]) -> [Self; 2] {
        [one.min(other), one.max(other)]
    }
}

impl Dbm {
    /// The first unsound cell of a square table of what each of so many `links` hears of each: its row, its column
    /// and its signal. No real signal is above 200 dBm, but an infinite one may keep two links apart.
    pub fn first_unsound(table: &[Self], links: usize) -> Option<(usize, usize, Self)> {
        let mut cells =
            table.iter().enumerate().map(|(place, &signal)| (place / links, place % links, signal));
        cells.find(|&(row, column, signal)| {
            !(signal.0 <= 200.0 || (signal.0 == f64::INFINITY && row != column))
        })
    }
}
