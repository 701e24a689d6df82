//! What surfaces do to a wave, by Fresnel's equations.

use std::ops::RangeInclusive;

use num_complex::Complex64;

use crate::UrbanError;
use crate::error::check_range;

const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const VACUUM_PERMITTIVITY: f64 = 8.854_187_812_8e-12;
const STEPS: usize = 1024;
/// Where P.2040 gives each material.
const GIGAHERTZ_RANGES: [(Material, &str, RangeInclusive<f64>); 2] =
    [(Material::CONCRETE, "concrete", 1.0..=100.0), (Material::BRICK, "brick", 1.0..=40.0)];

/// A material in the form of Recommendation ITU-R P.2040: a relative permittivity, and a conductivity
/// of `c * f^d` siemens per metre at `f` GHz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub(crate) permittivity: f64,
    pub(crate) c: f64,
    pub(crate) d: f64,
}

impl Material {
    /// P.2040's concrete, which it gives for 1 to 100 GHz.
    pub const CONCRETE: Self = Self::new(5.24, 0.0462, 0.7822);
    /// P.2040's brick, which it gives for 1 to 40 GHz.
    pub const BRICK: Self = Self::new(3.91, 0.0238, 0.16);

    /// A material from its permittivity and the two constants of its conductivity.
    pub const fn new(permittivity: f64, c: f64, d: f64) -> Self {
        Self { permittivity, c, d }
    }

    /// Warns if these are P.2040's constants, and it does not give them for this wavelength.
    pub(crate) fn warn_outside_range(self, wavelength: f64) {
        let gigahertz = SPEED_OF_LIGHT / wavelength / 1e9;
        for (material, name, range) in GIGAHERTZ_RANGES {
            if material == self && !range.contains(&gigahertz) {
                tracing::warn!(
                    "ITU-R P.2040 gives {name} for {} to {} GHz, and the radio is at {gigahertz:.3} GHz; its losses are extrapolated",
                    range.start(),
                    range.end()
                );
            }
        }
    }

    fn complex_permittivity(self, wavelength: f64) -> Result<Complex64, UrbanError> {
        let hertz = SPEED_OF_LIGHT / wavelength;
        let conductivity = self.c * (hertz / 1e9).powf(self.d);
        check_range("a permittivity", self.permittivity, 1.0, 1e3)?;
        check_range("a conductivity in S/m", conductivity, 0.0, 1e9)?;
        Ok(Complex64::new(
            self.permittivity,
            -conductivity / (std::f64::consts::TAU * hertz * VACUUM_PERMITTIVITY),
        ))
    }
}

/// Antennas are vertical, so the field lies along a wall and in the plane of incidence on a floor.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Orientation {
    Upright,
    Level,
}

/// A surface's coefficients, tabulated against the cosine of the angle from its normal.
pub(crate) struct Surface {
    reflection: Vec<Complex64>,
    transmission: Vec<f64>,
}

impl Surface {
    pub(crate) fn new(
        material: Material,
        orientation: Orientation,
        thickness: f64,
        wavelength: f64,
    ) -> Result<Self, UrbanError> {
        let permittivity = material.complex_permittivity(wavelength)?;
        let coefficients = |step: usize| {
            let cosine = (step as f64 / STEPS as f64).max(1e-9);
            let inside = (permittivity - (1.0 - cosine * cosine)).sqrt();
            let outside = if orientation == Orientation::Level {
                permittivity * cosine
            } else {
                cosine.into()
            };
            let reflection = (outside - inside) / (outside + inside);
            // In through one face, along the refracted ray, and out through the other.
            let absorption =
                (2.0 * std::f64::consts::TAU / wavelength * thickness * inside.im).exp();
            (reflection, (1.0 - reflection * reflection).norm_sqr() * absorption)
        };
        let (reflection, transmission) = (0..=STEPS + 1).map(coefficients).unzip();
        Ok(Self { reflection, transmission })
    }

    /// The factor on the field.
    #[inline]
    pub(crate) fn reflection(&self, cosine: f64) -> Complex64 {
        interpolate(&self.reflection, cosine.min(1.0) * STEPS as f64)
    }

    /// The factor on the power.
    #[inline]
    pub(crate) fn transmission(&self, cosine: f64) -> f64 {
        interpolate(&self.transmission, cosine.min(1.0) * STEPS as f64)
    }
}

#[inline(always)]
pub(crate) fn interpolate<T>(table: &[T], place: f64) -> T
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let below = place as u32;
    let part = place - f64::from(below);
    table[below as usize] * (1.0 - part) + table[below as usize + 1] * part
}
