//! Whole and real weights, and how both become whole numbers for the engine.

use crate::MwisError;

/// Sums of real weights are proved to this relative tolerance.
pub const REAL_TOLERANCE: f64 = 1e-9;

/// A type of vertex weight: `i64`, which is solved exactly, or `f64`, which is solved to a relative
/// [`REAL_TOLERANCE`].
pub trait Weight:
    sealed::Sealed + Copy + Default + PartialOrd + std::ops::Add<Output = Self> + Send + Sync
{
}

impl Weight for i64 {}
impl Weight for f64 {}

pub(crate) mod sealed {
    use super::*;

    /// Weights as whole multiples of a unit. Those of zero or less are zero.
    #[derive(Debug)]
    pub struct Scaled {
        pub(crate) weights: Vec<i64>,
        pub(crate) unit: f64,
        /// A set that is heavier by no more than this need not be looked for.
        pub(crate) slack: i64,
    }

    pub trait Sealed: Sized {
        const IS_WHOLE: bool;

        /// `degrees` has one entry per weight.
        fn scale(
            weights: &[Self],
            degrees: impl Iterator<Item = usize>,
        ) -> Result<Scaled, MwisError>;
        fn to_units(self, unit: f64) -> i64;
        fn from_units(units: i64, unit: f64) -> Self;
    }

    impl Sealed for i64 {
        const IS_WHOLE: bool = true;

        fn scale(weights: &[i64], _: impl Iterator<Item = usize>) -> Result<Scaled, MwisError> {
            let weights: Vec<i64> = weights.iter().map(|&weight| weight.max(0)).collect();
            weights
                .iter()
                .try_fold(0i64, |sum, &weight| sum.checked_add(weight))
                .ok_or(MwisError::Overflow)?;
            Ok(Scaled { weights, unit: 1.0, slack: 0 })
        }

        fn to_units(self, _: f64) -> i64 {
            self
        }

        fn from_units(units: i64, _: f64) -> i64 {
            units
        }
    }

    impl Sealed for f64 {
        const IS_WHOLE: bool = false;

        /// Weights are rounded up, in units of 2^-58 of their sum, so bounds stay true.
        fn scale(
            weights: &[f64],
            degrees: impl Iterator<Item = usize>,
        ) -> Result<Scaled, MwisError> {
            if let Some((&weight, vertex)) =
                weights.iter().zip(0..).find(|(weight, _)| !weight.is_finite())
            {
                return Err(MwisError::BadWeight { vertex, weight });
            }
            let total: f64 = weights.iter().map(|weight| weight.max(0.0)).sum();
            if total.is_infinite() {
                return Err(MwisError::Overflow);
            }
            // Dividing by a power of two is exact, so equal sums stay equal.
            let unit = 2f64.powf((total.log2().ceil() - 58.0).max(-1074.0));
            let whole =
                |&weight: &f64| if weight > 0.0 { (weight / unit).ceil() as i64 } else { 0 };
            let weights: Vec<i64> = weights.iter().map(whole).collect();
            // Some set weighs at least the sum of weight / (degree + 1), by the Caro-Wei bound.
            let surely: f64 = weights
                .iter()
                .zip(degrees)
                .filter(|(weight, _)| **weight > 0)
                .map(|(&weight, degree)| weight as f64 / (degree + 1) as f64)
                .sum();
            Ok(Scaled { weights, unit, slack: (surely * REAL_TOLERANCE / 2.0) as i64 })
        }

        fn to_units(self, unit: f64) -> i64 {
            (self / unit) as i64
        }

        fn from_units(units: i64, unit: f64) -> f64 {
            units as f64 * unit
        }
    }
}
