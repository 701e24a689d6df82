use crate::error::check_range;
use crate::two_ray::TwoRay;
use crate::{Band, Dbm, Decibels, Mbps, Meters, Milliwatts, RadioError, Rate, RateTable, Standard};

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
    /// The gain of a plain radio's antenna, in every direction. Signals are those between nodes, and
    /// the methods here add this at both ends. Default 0 dBi.
    pub antenna_gain: Decibels,
    /// Default 802.11g.
    pub rates: RateTable,
    /// The width of its channel in MHz, if that is known. Default: unknown.
    pub width_mhz: Option<f64>,
    /// Each radio's power is lowered until power plus gain meets this. Default: no limit.
    pub max_eirp: Option<Dbm>,
    /// What `power` was before it was lowered for that. An antenna of less gain may send up to this.
    pub uncapped_power: Option<Dbm>,
    /// Whose timing its frames have in a simulation. Default 802.11g.
    pub standard: Standard,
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
            antenna_gain: Decibels(0.0),
            rates: RateTable::ieee_802_11g(),
            width_mhz: None,
            max_eirp: None,
            uncapped_power: None,
            standard: Standard::G,
        }
    }
}

impl Radio {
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
        check_range("the antenna gain in dBi", self.antenna_gain.0, -60.0, 60.0)?;
        check_range("a width in MHz", self.width_mhz.unwrap_or(1.0), 1e-3, 1e5)?;
        check_range(
            "the most EIRP in dBm",
            self.max_eirp.map_or(0.0, |most| most.0),
            -40.0,
            100.0,
        )?;
        check_range("the shadowing in dB", self.shadowing.0, 0.0, 30.0)
    }

    /// The same radio at another wavelength. The crossover goes with the frequency, in whole metres.
    #[must_use]
    pub fn at_wavelength(self, wavelength: Meters) -> Self {
        if wavelength == self.wavelength {
            return self;
        }
        let crossover = (self.crossover.0 * self.wavelength.0 / wavelength.0).round();
        Self { wavelength, crossover: Meters(crossover.clamp(1.0, 1e9)), ..self }
    }

    /// `power`, lowered if need be until it meets [`max_eirp`](Self::max_eirp) behind an antenna of `gain`.
    pub fn capped_power(&self, power: Dbm, gain: Decibels) -> Dbm {
        self.max_eirp.map_or(power, |most| Dbm(power.0.min((most - gain).0)))
    }

    /// The fastest rate whose sensitivity is strictly below `signal` less the guard.
    pub fn rate_for(&self, signal: Dbm) -> Option<Rate> {
        let signal = signal + self.both_gains();
        self.rates.rates().iter().rev().copied().find(|rate| signal - self.guard > rate.sensitivity)
    }

    /// The signal that a pair must exceed to have any rate.
    pub fn link_threshold(&self) -> Dbm {
        self.threshold_for(Mbps(0.0)).expect("a table has a rate")
    }

    /// The signal that a pair must exceed for a rate of `least` or more, if there is such a rate.
    pub fn threshold_for(&self, least: Mbps) -> Option<Dbm> {
        let rates = self.rates.rates().iter().filter(|rate| rate.speed >= least);
        let sensitivity = rates.map(|rate| rate.sensitivity.0).reduce(f64::min)?;
        Some(Dbm(sensitivity) + self.guard - self.both_gains())
    }

    /// The most interference under which `signal` still decodes at `rate`.
    ///
    /// The rate's SINR threshold is its sensitivity less the noise.
    pub fn tolerance(&self, signal: Dbm, rate: Rate) -> Milliwatts {
        let threshold = rate.sensitivity - self.noise;
        Milliwatts((signal - threshold).to_milliwatts().0 - self.plain_noise().0)
    }

    /// The noise, on the scale of signals between nodes.
    pub fn plain_noise(&self) -> Milliwatts {
        (self.noise - self.both_gains()).to_milliwatts()
    }

    /// What two plain radios add to the signal between their nodes.
    pub fn both_gains(&self) -> Decibels {
        Decibels(2.0 * self.antenna_gain.0)
    }

    /// The distance at which the two-ray signal has fallen to `signal`.
    pub fn range(&self, signal: Dbm) -> Meters {
        Meters(self.two_ray().squared_range(signal.to_milliwatts().0).sqrt())
    }

    /// The band of its wavelength.
    pub fn band(&self) -> Band {
        Band::of(Meters::wavelength_at(1.0).0 / self.wavelength.0)
    }

    pub(crate) fn two_ray(&self) -> TwoRay {
        TwoRay::new(self.power, self.wavelength, self.crossover)
    }
}
