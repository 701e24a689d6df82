use airtime_radio::Meters;

use crate::TerrainError;

/// The ground along a path, at evenly spaced points from one end to the other.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub(crate) length: Meters,
    pub(crate) heights: Vec<f64>,
    pub(crate) longest_void: Meters,
}

impl Profile {
    /// A profile from heights in metres above sea level.
    ///
    /// # Errors
    /// If there are fewer than three, a number is not finite, or the length is negative.
    pub fn new(length: Meters, heights: Vec<f64>) -> Result<Self, TerrainError> {
        let is_sound = (0.0..f64::INFINITY).contains(&length.0)
            && heights.len() >= 3
            && heights.iter().all(|height| height.is_finite());
        let profile = Self { length, heights, longest_void: Meters(0.0) };
        is_sound.then_some(profile).ok_or(TerrainError::BadProfile)
    }

    /// The distance between the ends, along the earth.
    pub fn length(&self) -> Meters {
        self.length
    }

    /// Metres above sea level, both ends included.
    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    /// The longest stretch that had no heights, and was taken as an even slope.
    pub fn longest_void(&self) -> Meters {
        self.longest_void
    }

    /// Replaces each run of NaN by a straight line. The ends are known.
    pub(crate) fn bridge_voids(&mut self) {
        let spacing = self.length.0 / (self.heights.len() - 1) as f64;
        let mut known = 0;
        for place in 1..self.heights.len() {
            if self.heights[place].is_nan() {
                continue;
            }
            let steps = (place - known) as f64;
            let rise = (self.heights[place] - self.heights[known]) / steps;
            for void in known + 1..place {
                self.heights[void] = self.heights[known] + rise * (void - known) as f64;
                self.longest_void.0 = self.longest_void.0.max(steps * spacing);
            }
            known = place;
        }
    }
}
