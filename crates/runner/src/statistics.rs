//! Means over the topologies of each point, with bootstrap intervals as in the paper's Figure 1.

use airtime_formats::InputError;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::{Measurement, Outcome, Point, Store};

const RESAMPLES: usize = 2000;

/// A mean and its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// The mean of `samples` with its percentile bootstrap interval, or `None` with no samples.
    /// The same samples always give the same interval.
    pub fn of_mean(samples: &[f64]) -> Option<Self> {
        let count = (!samples.is_empty()).then_some(samples.len() as f64)?;
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let resample =
            |_| samples.iter().filter_map(|_| samples.choose(&mut rng)).sum::<f64>() / count;
        let mut means: Vec<f64> = (0..RESAMPLES).map(resample).collect();
        means.sort_by(f64::total_cmp);
        let (mean, tail) = (samples.iter().sum::<f64>() / count, RESAMPLES / 40);
        Some(Self { mean, low: means[tail], high: means[RESAMPLES - 1 - tail] })
    }
}

/// The jobs of one point. Estimates are over the finished ones, and the rest are counted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointSummary {
    /// The parameters.
    pub point: Point,
    /// Jobs that finished.
    pub finished: usize,
    /// Jobs that ran out of time.
    pub timed_out: usize,
    /// Jobs that ended in an error.
    pub failed: usize,
    /// Jobs that have not run.
    pub missing: usize,
    /// The time of ILP (6), averaged over each topology's rounds and then over the topologies.
    pub pricing_seconds: Option<Estimate>,
    /// The rounds of Algorithm 1.
    pub rounds: Option<Estimate>,
    /// The mean degree of the conflict graph.
    pub mean_degree: Option<Estimate>,
}

/// A summary of each point of the store's sweep, in order.
///
/// # Errors
/// If the store cannot be read.
pub fn summarize(store: &Store) -> Result<Vec<PointSummary>, InputError> {
    let mut summaries = Vec::new();
    for jobs in store.sweep().jobs().chunk_by(|a, b| a.point == b.point) {
        let mut outcomes = Vec::new();
        for job in jobs {
            outcomes.extend(store.record(job)?.map(|record| record.outcome));
        }
        let count =
            |is: fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| is(outcome)).count();
        let estimate = |figure: fn(&Measurement) -> Option<f64>| {
            Estimate::of_mean(
                &outcomes
                    .iter()
                    .filter_map(Outcome::finished)
                    .filter_map(figure)
                    .collect::<Vec<_>>(),
            )
        };
        summaries.push(PointSummary {
            point: jobs[0].point.clone(),
            finished: count(|outcome| matches!(outcome, Outcome::Finished(_))),
            timed_out: count(|outcome| matches!(outcome, Outcome::TimedOut(_))),
            failed: count(|outcome| matches!(outcome, Outcome::Failed(_))),
            missing: jobs.len() - outcomes.len(),
            pricing_seconds: estimate(|job| job.per_round(|round| round.pricing_s)),
            rounds: estimate(|job| Some(job.rounds.len() as f64)),
            mean_degree: estimate(|job| Some(job.mean_degree)),
        });
    }
    Ok(summaries)
}
