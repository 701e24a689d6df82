use std::ops::RangeInclusive;

use airtime_deadline::Deadline;
use airtime_radio::{Dbm, Decibels};

use crate::error::ShannonError;

/// Far wider than any real one, so that gains in any unit will do. Products of ratios still fit a float.
const NOISES_DBM: RangeInclusive<f64> = -300.0..=200.0;
const GAPS_DB: RangeInclusive<f64> = 0.0..=100.0;

/// The powers that a link may send at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Power {
    /// Full power, or none.
    #[default]
    OnOff,
    /// Any fraction of full power.
    Continuous,
}

impl Power {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::OnOff, Self::Continuous];

    /// Its name, as users type it.
    pub fn name(self) -> &'static str {
        match self {
            Self::OnOff => "on-off",
            Self::Continuous => "continuous",
        }
    }
}

/// The model, and when to stop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// At every receiver, from -300 to 200 dBm. Default -90.
    pub noise: Dbm,
    /// How far the codes fall short of capacity, from 0 to 100 dB. Default 0.
    pub gap: Decibels,
    /// Default: on-off.
    pub power: Power,
    /// Stop once the bound is within this of the weight, in the weight's units. Anything below a
    /// billionth of the weight means that. Default 0.01.
    pub tolerance: f64,
    /// When it passes, the best slot and bound so far are returned. Default: never.
    pub deadline: Deadline,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            noise: Dbm(-90.0),
            gap: Decibels(0.0),
            power: Power::OnOff,
            tolerance: 0.01,
            deadline: Deadline::never(),
        }
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), ShannonError> {
        if !NOISES_DBM.contains(&self.noise.0) {
            return Err(ShannonError::BadNoise { dbm: self.noise.0 });
        }
        if !GAPS_DB.contains(&self.gap.0) {
            return Err(ShannonError::BadGap { db: self.gap.0 });
        }
        if !(0.0..).contains(&self.tolerance) {
            return Err(ShannonError::BadTolerance { tolerance: self.tolerance });
        }
        Ok(())
    }
}
