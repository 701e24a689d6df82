//! The two-ray model: `power * (wavelength / 4 pi d)^2`, times `(crossover / d)^2` past the
//! crossover. It is written in squared distances so that it needs no root and no logarithm.

use crate::{Dbm, Meters};

#[derive(Clone, Copy, Debug)]
pub(crate) struct TwoRay {
    milliwatts_at_one_meter: f64,
    inverse_squared_crossover: f64,
}

impl TwoRay {
    pub(crate) fn new(power: Dbm, wavelength: Meters, crossover: Meters) -> Self {
        let spreading = wavelength.0 / (4.0 * std::f64::consts::PI);
        Self {
            milliwatts_at_one_meter: power.to_milliwatts().0 * spreading * spreading,
            inverse_squared_crossover: 1.0 / (crossover.0 * crossover.0),
        }
    }

    #[inline(always)]
    pub(crate) fn milliwatts(&self, squared_distance: f64) -> f64 {
        let squared_distance = squared_distance.max(1.0);
        let ground_loss = (squared_distance * self.inverse_squared_crossover).max(1.0);
        self.milliwatts_at_one_meter / (squared_distance * ground_loss)
    }

    pub(crate) fn squared_range(&self, milliwatts: f64) -> f64 {
        let free_space = self.milliwatts_at_one_meter / milliwatts;
        free_space.min((free_space / self.inverse_squared_crossover).sqrt())
    }
}
