//! What an antenna loses away from its axis.

use std::sync::Arc;

use crate::error::check_range;
use crate::{Decibels, RadioError};

/// An antenna's loss against the angles from its axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// `min(12 (across / beamwidth)^2 + 12 (above / vertical)^2, front_to_back)`, as in table 7.3-1
    /// of 3GPP TR 38.901. A beamwidth is between the 3 dB points, and is infinite for no loss.
    Beam {
        /// In degrees.
        beamwidth: f64,
        /// In degrees.
        vertical_beamwidth: f64,
        /// The most that it loses.
        front_to_back: Decibels,
    },
    /// The sum of the losses in two measured cuts, but no more than the deepest in either.
    Measured(Arc<Cuts>),
}

impl Pattern {
    /// The front-to-back ratio of an antenna that gives none.
    pub const FRONT_TO_BACK: Decibels = Decibels(25.0);

    /// A beam that loses nothing in a plane for which it has no width.
    pub fn beam(
        beamwidth: Option<f64>,
        vertical: Option<f64>,
        front_to_back: Option<Decibels>,
    ) -> Self {
        Self::Beam {
            beamwidth: beamwidth.unwrap_or(f64::INFINITY),
            vertical_beamwidth: vertical.unwrap_or(f64::INFINITY),
            front_to_back: front_to_back.unwrap_or(Self::FRONT_TO_BACK),
        }
    }

    /// The loss at `across` degrees clockwise from the axis, from -180 to 180, and `above` it.
    pub fn loss(&self, across: f64, above: f64) -> Decibels {
        Decibels(match self {
            Self::Beam { beamwidth, vertical_beamwidth, front_to_back } => {
                let off = (across / beamwidth).powi(2) + (above / vertical_beamwidth).powi(2);
                (12.0 * off).min(front_to_back.0)
            }
            Self::Measured(cuts) => (between(&cuts.horizontal, across)
                + between(&cuts.vertical, -above))
            .min(cuts.deepest),
        })
    }

    /// Whether it loses nothing in any direction, and so needs no positions.
    pub fn is_isotropic(&self) -> bool {
        matches!(self, Self::Beam { beamwidth, vertical_beamwidth, .. }
            if beamwidth.is_infinite() && vertical_beamwidth.is_infinite())
    }

    /// The degrees across which it loses at most 3 dB more than on its axis.
    pub fn beamwidth(&self) -> f64 {
        match self {
            Self::Beam { beamwidth, .. } => beamwidth.min(360.0),
            Self::Measured(_) => {
                let loss = |across: i32| self.loss(across.into(), 0.0).0;
                (-180..180).filter(|&across| loss(across) - loss(0) <= 3.0).count() as f64
            }
        }
    }

    pub(crate) fn validate(&self) -> Result<(), RadioError> {
        let Self::Beam { beamwidth, vertical_beamwidth, front_to_back } = self else {
            return Ok(());
        };
        for width in
            [beamwidth, vertical_beamwidth].into_iter().filter(|width| **width != f64::INFINITY)
        {
            check_range("a beamwidth in degrees", *width, 0.01, 360.0)?;
        }
        check_range("a front-to-back ratio in dB", front_to_back.0, 0.0, 200.0)
    }
}

/// A horizontal and a vertical cut through a pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Cuts {
    name: String,
    horizontal: Vec<[f64; 2]>,
    vertical: Vec<[f64; 2]>,
    deepest: f64,
}

impl Cuts {
    /// From pairs of degrees and decibels of loss. Horizontal angles run clockwise from the axis, and
    /// vertical ones downwards from it. Between them the loss is interpolated.
    ///
    /// # Errors
    /// If a cut is empty, an angle is not within a turn or two, or a loss is negative.
    pub fn new(
        mut horizontal: Vec<[f64; 2]>,
        mut vertical: Vec<[f64; 2]>,
    ) -> Result<Self, RadioError> {
        let mut deepest = 0.0f64;
        for cut in [&mut horizontal, &mut vertical] {
            check_range("the number of angles in a pattern", cut.len() as f64, 1.0, 1e5)?;
            for [angle, loss] in cut.iter_mut() {
                check_range("an angle in degrees", *angle, -360.0, 360.0)?;
                check_range("a pattern's loss in dB", *loss, 0.0, 1e4)?;
                *angle = angle.rem_euclid(360.0);
                deepest = deepest.max(*loss);
            }
            cut.sort_by(|a, b| a[0].total_cmp(&b[0]));
            cut.dedup_by_key(|point| point[0]);
        }
        Ok(Self { name: "pattern".to_owned(), horizontal, vertical, deepest })
    }

    /// The same cuts under the name that results give them, such as their file's.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Their name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Degrees and decibels, by ascending angle from 0 to 360.
    pub fn horizontal(&self) -> &[[f64; 2]] {
        &self.horizontal
    }

    /// The same for the vertical cut.
    pub fn vertical(&self) -> &[[f64; 2]] {
        &self.vertical
    }
}

fn between(cut: &[[f64; 2]], angle: f64) -> f64 {
    let angle = angle.rem_euclid(360.0);
    let next = cut.partition_point(|point| point[0] <= angle);
    let [from, low] = cut[(next + cut.len() - 1) % cut.len()];
    let [to, high] = cut[next % cut.len()];
    let span = (to - from).rem_euclid(360.0);
    if span == 0.0 { low } else { low + (high - low) * (angle - from).rem_euclid(360.0) / span }
}
