//! Upper bounds on antennas' gains, from a table by direction. They cost a twentieth of the exact
//! gain, and serve for sources so faint that a little too much does no harm.

use std::collections::HashMap;
use std::sync::Arc;

use airtime_radio::{Antenna, Decibels, Pattern};

/// On each side of the axis. None is wider than a degree.
const BINS: usize = 256;
/// Each bin is widened by this, in degrees, so that rounding cannot leave a direction outside it.
const OVERLAP: f64 = 1e-6;

/// One radio's gain over a plain one, as a ratio.
#[derive(Clone, Debug)]
pub(crate) struct Gain {
    pub(crate) peak: f64,
    /// Over all directions.
    pub(crate) mean: f64,
    /// East and north.
    axis: [f64; 2],
    /// Shares of the peak: clockwise from the axis, and then the other way. None if all are 1.
    table: Option<Arc<Table>>,
}

type Table = [[f32; BINS]; 2];

impl Gain {
    pub(crate) const PLAIN: Self = Self { peak: 1.0, mean: 1.0, axis: [0.0, 1.0], table: None };

    /// One for each antenna. Those with the same pattern share a table.
    pub(crate) fn of_all(antennas: &[Antenna], plain: Decibels) -> Vec<Self> {
        let mut tables = HashMap::new();
        let gain = |antenna: &Antenna| {
            let (table, mean) = tables.entry(key(&antenna.pattern)).or_insert_with(|| {
                let table = tabulate(&antenna.pattern);
                let mean = table.as_flattened().iter().sum::<f32>() / (2 * BINS) as f32;
                (Arc::new(table), f64::from(mean))
            });
            let peak = Decibels(antenna.gain.0 - plain.0).to_ratio();
            let (east, north) = antenna.azimuth.to_radians().sin_cos();
            let table = (!antenna.pattern.is_isotropic()).then(|| table.clone());
            Self { peak, mean: peak * *mean, axis: [east, north], table }
        };
        antennas.iter().map(gain).collect()
    }

    /// No less than the gain towards a place so far east and north, at any height.
    #[inline]
    pub(crate) fn toward(&self, [east, north]: [f64; 2]) -> f64 {
        let along = east * self.axis[0] + north * self.axis[1];
        let across = east * self.axis[1] - north * self.axis[0];
        let size = along.abs() + across.abs();
        let Some(table) = self.table.as_ref().filter(|_| size > 0.0) else { return self.peak };
        // This falls from 1 to -1 as the angle grows, and needs no arctangent.
        let slant = along / size;
        let bin = (((1.0 - slant) * (BINS / 2) as f64) as usize).min(BINS - 1);
        self.peak * f64::from(table[usize::from(across < 0.0)][bin])
    }
}

fn key(pattern: &Pattern) -> [u64; 2] {
    match pattern {
        Pattern::Beam { beamwidth, front_to_back, .. } => {
            [beamwidth.to_bits(), front_to_back.0.to_bits()]
        }
        Pattern::Measured(cuts) => [u64::MAX, Arc::as_ptr(cuts) as u64],
        _ => [u64::MAX; 2],
    }
}

fn tabulate(pattern: &Pattern) -> Table {
    let edge = |bin: usize| {
        let slant = 1.0 - bin as f64 / (BINS / 2) as f64;
        (1.0 - slant.abs()).atan2(slant).to_degrees()
    };
    [1.0, -1.0].map(|side| {
        std::array::from_fn(|bin| {
            let [near, far] = [edge(bin) - OVERLAP, edge(bin + 1) + OVERLAP].map(|at| side * at);
            let loss = least_loss(pattern, near.min(far), near.max(far));
            (Decibels(-loss).to_ratio() as f32).next_up()
        })
    })
}

/// Between two angles from the axis, in degrees, at any elevation.
fn least_loss(pattern: &Pattern, from: f64, to: f64) -> f64 {
    match pattern {
        Pattern::Beam { .. } => pattern.loss(0f64.clamp(from, to), 0.0).0,
        Pattern::Measured(cuts) => {
            let clearest = cuts.vertical().iter().min_by(|a, b| a[1].total_cmp(&b[1]));
            let above = clearest.map_or(0.0, |[below, _]| -below);
            // A cut is straight between its points.
            let points = cuts.horizontal().iter().map(|&[angle, _]| angle);
            let within = points.filter(|angle| (angle - from).rem_euclid(360.0) <= to - from);
            let losses = within.chain([from, to]).map(|angle| pattern.loss(angle, above).0);
            losses.fold(f64::INFINITY, f64::min)
        }
        _ => 0.0,
    }
}
