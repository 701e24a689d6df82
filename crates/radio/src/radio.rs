use crate::error::check_range;
use crate::two_ray::TwoRay;
use crate::{Dbm, Decibels, Mbps, Meters, Milliwatts, RadioError, Rate, RateTable};

/// The radio that every node carries. The defaults are the paper's (section 4).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Radio {
    /// Transmit power. Default 18 dBm.
    pub power: Dbm,
    /// Noise at a receiver. Default -95 dBm, at which 6 Mbps needs 5 dB and 54 Mbps 23 dB.
    pub noise: Dbm,
    /// Margin kept above a sensitivity when a link's rate is chosen. Default 3 dB.
    pub guard: Decibels,
    /// Default 0.125 m, or 2.4 GHz.
    pub wavelength: Meters,
    /// Distance at which loss steepens from 20 to 40 dB per decade. Default 225 m.
    /// It does not follow the antenna heights.
    pub crossover: Meters,
    /// Height of a node that gives none. Default 1.5 m.
    pub antenna_height: Meters,
    /// Standard deviation of shadowing, where that model is used. Default 4 dB.
    pub shadowing: Decibels,
    /// Default 802.11g.
    pub rates: RateTable,
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            power: Dbm(18.0),
            noise: Dbm(-95.0),
            guard: Decibels(3.0),
            wavelength: Meters(0.125),
            crossover: Meters(225.0),
            antenna_height: Meters(1.5),
            shadowing: Decibels(4.0),
            rates: RateTable::ieee_802_11g(),
        }
    }
}

/// Mbps and dBm: the standard's minimum sensitivities for MCS 0 to 7, on one stream at 20 MHz.
const IEEE_802_11N: [(f64, f64); 8] = [
    (6.5, -82.0),
    (13.0, -79.0),
    (19.5, -77.0),
    (26.0, -74.0),
    (39.0, -70.0),
    (52.0, -66.0),
    (58.5, -65.0),
    (65.0, -64.0),
];
/// Thermal noise over 20 MHz, and the 10 dB noise figure that those sensitivities assume.
const IEEE_802_11N_NOISE: Dbm = Dbm(-91.0);
/// In the delivery table of the 6TiSCH simulator, 93% of packets arrive at -88 dBm and none at -97.
const IEEE_802_15_4: [(f64, f64); 1] = [(0.25, -88.0)];
const IEEE_802_15_4_NOISE: Dbm = Dbm(-97.0);

impl Radio {
    /// The names that [`preset`](Self::preset) knows.
    pub const PRESETS: &[&str] = &["802.11g", "802.11n", "802.15.4"];

    /// A common radio at 2.4 GHz: 802.11g (the default), 802.11n at 20 MHz, or 802.15.4 at 0 dBm.
    pub fn preset(name: &str) -> Option<Self> {
        let table = |rows: &[(f64, f64)]| {
            RateTable::new(rows.iter().map(|&(mbps, dbm)| Rate::new(Mbps(mbps), Dbm(dbm)))).ok()
        };
        let plain = Self::default();
        Some(match name {
            "802.11g" => plain,
            "802.11n" => Self { noise: IEEE_802_11N_NOISE, rates: table(&IEEE_802_11N)?, ..plain },
            "802.15.4" => {
                let rates = table(&IEEE_802_15_4)?;
                Self { power: Dbm(0.0), noise: IEEE_802_15_4_NOISE, rates, ..plain }
            }
            _ => return None,
        })
    }

    /// Checks that every setting is in a physical range.
    ///
    /// # Errors
    /// Names the first one that is not.
    pub fn validate(&self) -> Result<(), RadioError> {
        check_range("the power in dBm", self.power.0, -100.0, 100.0)?;
        check_range("the noise in dBm", self.noise.0, -200.0, 0.0)?;
        check_range("the guard in dB", self.guard.0, 0.0, 100.0)?;
        check_range("the wavelength in m", self.wavelength.0, 1e-4, 1e4)?;
        check_range("the crossover in m", self.crossover.0, 1.0, 1e9)?;
        check_range("the antenna height in m", self.antenna_height.0, 0.0, 1e5)?;
        check_range("the shadowing in dB", self.shadowing.0, 0.0, 30.0)
    }

    /// The fastest rate whose sensitivity is strictly below `signal` less the guard.
    pub fn rate_for(&self, signal: Dbm) -> Option<Rate> {
        self.rates.rates().iter().rev().copied().find(|rate| signal - self.guard > rate.sensitivity)
    }

    /// The signal that a pair must exceed to have any rate.
    pub fn link_threshold(&self) -> Dbm {
        let sensitivities = self.rates.rates().iter().map(|rate| rate.sensitivity.0);
        Dbm(sensitivities.fold(f64::INFINITY, f64::min)) + self.guard
    }

    /// The most interference under which `signal` still decodes at `rate`.
    ///
    /// The rate's SINR threshold is its sensitivity less the noise.
    pub fn tolerance(&self, signal: Dbm, rate: Rate) -> Milliwatts {
        let threshold = rate.sensitivity - self.noise;
        Milliwatts((signal - threshold).to_milliwatts().0 - self.noise.to_milliwatts().0)
    }

    /// The distance at which the two-ray signal has fallen to `signal`.
    pub fn range(&self, signal: Dbm) -> Meters {
        Meters(TwoRay::new(self).squared_range(signal.to_milliwatts().0).sqrt())
    }
}
