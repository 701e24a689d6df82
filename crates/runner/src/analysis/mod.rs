//! Means over the topologies of each point, and the paper's fits, with bootstrap intervals.

mod fits;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

pub(crate) use self::fits::power_law;
pub use self::fits::{Fits, fit};
use crate::{JobRow, Point};

const RESAMPLES: usize = 1000;

/// A figure and its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure from all the data.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// The mean of `samples` with its percentile bootstrap interval, or `None` with no samples.
    /// The same samples always give the same interval.
    pub fn of_mean(samples: &[f64]) -> Option<Self> {
        Self::bootstrap(samples, |values| values.iter().sum::<f64>() / values.len() as f64)
    }

    /// The median of `samples`, likewise. A sample may be infinite, as for a run that never ended.
    pub fn of_median(samples: &[f64]) -> Option<Self> {
        Self::bootstrap(samples, |mut values| {
            values.sort_by(f64::total_cmp);
            f64::midpoint(values[values.len() / 2], values[(values.len() - 1) / 2])
        })
    }

    /// `statistic` is never given an empty list.
    fn bootstrap(samples: &[f64], statistic: fn(Vec<f64>) -> f64) -> Option<Self> {
        let value = (!samples.is_empty()).then(|| statistic(samples.to_vec()))?;
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let resample = |_| {
            statistic(samples.iter().filter_map(|_| samples.choose(&mut rng).copied()).collect())
        };
        Some(Self::from_resamples(value, (0..RESAMPLES).map(resample).collect()))
    }

    fn from_resamples(value: f64, mut resamples: Vec<f64>) -> Self {
        resamples.sort_by(f64::total_cmp);
        let tail = resamples.len() / 40;
        Self {
            value,
            low: *resamples.get(tail).unwrap_or(&value),
            high: *resamples.iter().rev().nth(tail).unwrap_or(&value),
        }
    }
}

/// The jobs of one point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointRows {
    /// The parameters.
    pub point: Point,
    /// Every job, whatever came of it.
    pub rows: Vec<JobRow>,
}

impl PointRows {
    /// Groups rows by their point, in order of first appearance.
    pub fn group(rows: &[JobRow]) -> Vec<Self> {
        let mut points: Vec<Self> = Vec::new();
        for row in rows {
            let point = row.point();
            match points.iter_mut().rev().find(|known| known.point == point) {
                Some(known) => known.rows.push(row.clone()),
                None => points.push(Self { point, rows: vec![row.clone()] }),
            }
        }
        points
    }

    /// How many jobs had this [`JobRow::outcome`].
    pub fn count(&self, outcome: &str) -> usize {
        self.rows.iter().filter(|row| row.outcome == outcome).count()
    }

    /// The mean of a figure over the finished jobs.
    pub fn mean(&self, figure: impl Fn(&JobRow) -> Option<f64>) -> Option<Estimate> {
        Estimate::of_mean(&self.samples(figure))
    }

    /// The median of a figure over the finished jobs.
    pub fn median(&self, figure: impl Fn(&JobRow) -> Option<f64>) -> Option<Estimate> {
        Estimate::of_median(&self.samples(figure))
    }

    fn samples(&self, figure: impl Fn(&JobRow) -> Option<f64>) -> Vec<f64> {
        self.rows.iter().filter(|row| row.is_finished()).filter_map(figure).collect()
    }
}
