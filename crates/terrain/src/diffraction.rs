//! The delta-Bullington method of ITU-R P.1812, section 4.3.4:
//!
//! ```text
//! loss = Bullington(profile) + max(0, spherical(smooth earth) - Bullington(smooth earth))
//! ```
//!
//! The smooth earth is fitted to the profile, as in section 5.6 of the Recommendation's Attachment 1.
//! Here a place along the path is a fraction `t` of its length, and its *intrusion* is how far the ground
//! rises above the straight line between the antennas.

use airtime_radio::{Decibels, Meters};

use crate::spherical::spherical_loss;
use crate::{EFFECTIVE_EARTH_RADIUS, Profile};

/// The formulas divide by the antennas' heights.
const LOWEST_ANTENNA: f64 = 0.01;

/// The median loss beyond free space, between antennas at these heights above the ends of `profile`.
/// It takes time in proportion to the points, and is the same in both directions.
///
/// ```
/// use airtime_radio::Meters;
/// use airtime_terrain::{Profile, diffraction_loss};
///
/// // A ridge that grazes the line of sight costs a knife edge's 6 dB, and as much again for its breadth.
/// let ridge = Profile::new(Meters(1000.0), vec![0.0, 0.0, 30.0, 0.0, 0.0])?;
/// let loss = diffraction_loss(&ridge, [Meters(30.0); 2], Meters(0.125));
/// assert!((loss.0 - 12.4).abs() < 0.1);
/// # Ok::<(), airtime_terrain::TerrainError>(())
/// ```
pub fn diffraction_loss(profile: &Profile, antennas: [Meters; 2], wavelength: Meters) -> Decibels {
    Diffraction::new(wavelength, profile.heights.len()).loss(profile, antennas)
}

/// What many paths share.
pub(crate) struct Diffraction {
    wavelength: f64,
    /// One over each whole number, and over its root, which spares the loops all division.
    inverses: Vec<[f64; 2]>,
    sea_level: Vec<f64>,
}

/// The greatest of a path's intrusions, each divided in one way.
#[derive(Clone, Copy)]
struct Obstacles {
    /// By 1.
    highest: f64,
    /// By `t`: the horizon of the first antenna.
    from_start: f64,
    /// By `1 - t`.
    from_end: f64,
    /// By the root of `t (1 - t)`, which is the shape of the Fresnel zone.
    in_zone: f64,
}

impl Diffraction {
    pub(crate) fn new(wavelength: Meters, most_points: usize) -> Self {
        let inverses =
            (0..most_points).map(|step| [step as f64, (step as f64).sqrt()].map(f64::recip));
        Self {
            wavelength: wavelength.0,
            inverses: inverses.collect(),
            sea_level: vec![0.0; most_points],
        }
    }

    pub(crate) fn loss(&self, profile: &Profile, antennas: [Meters; 2]) -> Decibels {
        let length = profile.length.0;
        if length < self.wavelength {
            return Decibels(0.0);
        }
        let heights = &profile.heights[..];
        let steps = heights.len() - 1;
        let ground = [heights[0], heights[steps]];
        let tops = [0, 1].map(|end| ground[end] + antennas[end].0.max(LOWEST_ANTENNA));
        let surface = self.smooth_surface(heights, tops);
        let above_smooth = [0, 1].map(|end| tops[end] - surface[end].min(ground[end]));

        let bulge = length * length / (2.0 * EFFECTIVE_EARTH_RADIUS.0);
        let actual = self.bullington(self.obstacles(heights, tops, bulge), length);
        let spherical = spherical_loss(length, above_smooth, self.wavelength);
        if spherical <= 0.0 {
            return Decibels(actual);
        }
        let smooth = self.obstacles(&self.sea_level[..=steps], above_smooth, bulge);
        Decibels(actual + (spherical - self.bullington(smooth, length)).max(0.0))
    }

    /// The ends of the least-squares line through the ground, lowered by whatever blocks the path.
    fn smooth_surface(&self, heights: &[f64], tops: [f64; 2]) -> [f64; 2] {
        let steps = heights.len() - 1;
        // The trapezoids' sums, with each height's two terms taken together.
        let mut sum = 0.0;
        let mut weighted = 0.0;
        for (step, height) in (1..).zip(&heights[1..steps]) {
            sum += height;
            weighted += f64::from(step) * height;
        }
        let count = steps as f64;
        let area = (2.0 * sum + heights[0] + heights[steps]) / count;
        let moment =
            (6.0 * weighted + heights[0] + (3.0 * count - 1.0) * heights[steps]) / (count * count);
        let fitted = [2.0 * area - moment, moment - area];
        let Obstacles { highest, from_start, from_end, .. } = self.obstacles(heights, tops, 0.0);
        if highest <= 0.0 {
            return fitted;
        }
        let start_share = from_start / (from_start + from_end);
        [fitted[0] - highest * start_share, fitted[1] - highest * (1.0 - start_share)]
    }

    /// The earth's curve adds `bulge * t * (1 - t)` to the ground.
    #[inline(always)]
    fn obstacles(&self, heights: &[f64], [start, end]: [f64; 2], bulge: f64) -> Obstacles {
        let steps = heights.len() - 1;
        let stride = self.inverses[steps][0];
        let inverses = &self.inverses[1..steps];
        let mut most = [f64::NEG_INFINITY; 4];
        let mut t = 0.0;
        for ((ground, near), far) in
            heights[1..steps].iter().zip(inverses).zip(inverses.iter().rev())
        {
            t += stride;
            let intrusion = ground - start + t * (bulge - (end - start) - bulge * t);
            for (most, factor) in most.iter_mut().zip([1.0, near[0], far[0], near[1] * far[1]]) {
                // One instruction, where `max` would look for NaN too.
                *most = if intrusion * factor > *most { intrusion * factor } else { *most };
            }
        }
        let [highest, from_start, from_end, in_zone] = most;
        let steps = steps as f64;
        Obstacles {
            highest,
            from_start: from_start * steps,
            from_end: from_end * steps,
            in_zone: in_zone * steps,
        }
    }

    /// Section 4.3.1: one knife edge, where the two horizons cross or else where the zone is most blocked.
    fn bullington(&self, obstacles: Obstacles, length: f64) -> f64 {
        let edge = match obstacles.highest < 0.0 {
            true => obstacles.in_zone,
            false => (obstacles.from_start * obstacles.from_end).sqrt(),
        };
        let knife = knife_edge(edge * (2.0 / (self.wavelength * length)).sqrt());
        knife + (1.0 - libm::exp(-knife / 6.0)) * (10.0 + 0.02 * length / 1e3)
    }
}

/// J, of the diffraction parameter.
fn knife_edge(parameter: f64) -> f64 {
    let shifted = parameter - 0.1;
    match parameter > -0.78 {
        true => 6.9 + 20.0 * libm::log10((shifted * shifted + 1.0).sqrt() + shifted),
        false => 0.0,
    }
}
