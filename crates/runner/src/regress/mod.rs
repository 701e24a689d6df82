//! Timing curves against a baseline.
//!
//! Times are kept as ratios to a calibration load that runs between the jobs, so that a slower or a
//! busier machine moves no curve.

mod calibration;
mod probes;
mod sample;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use self::calibration::calibrate;
use self::sample::{
    Figure, LATER_CURVES, OPTIMA, ROUND_CURVES, SIMULATED_CURVES, Sample, TIMES, WORK,
};
use crate::analysis::power_law;
use crate::networks::Networks;
use crate::workers::one_thread;
use crate::{RunnerError, Sweep};

const PASSES: usize = 3;
const OPTIMUM_TOLERANCE: f64 = 1e-5;
const WORK_TOLERANCE: f64 = 0.15;
const MOST_SLOWDOWN: f64 = 1.8;
const MOST_STEEPENING: f64 = 0.3;

/// What a curve's ratios to its baseline show, and whether that is allowed.
type Test = fn(&Curves, &str, &[f64]) -> (String, bool);

/// Each figure of each job of a sweep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Curves {
    /// The number of nodes of each job.
    pub nodes: Vec<u32>,
    /// By name, one value for each job. Times are in calibration loads.
    pub figures: BTreeMap<String, Vec<f64>>,
}

/// One comparison of a curve with its baseline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The curve's name.
    pub curve: &'static str,
    /// What was found, and what is allowed.
    pub detail: String,
    /// Whether the curve has moved too far.
    pub has_moved: bool,
}

impl Curves {
    /// Runs the sweep's jobs three times over on one thread, and keeps the least of each figure, as
    /// noise only ever adds. A figure that is missing is zero.
    ///
    /// # Errors
    /// If no thread can be started, or the sweep has an axis of radios, of ways of access or of a setup.
    pub fn measure(sweep: &Sweep) -> Result<Self, RunnerError> {
        let jobs = sweep.jobs();
        if jobs.iter().any(|job| !job.point.times_the_paper()) {
            return Err(RunnerError::CurvesOfRadios);
        }
        let pool = one_thread()?;
        let networks = Networks::of(jobs, &Default::default())?;
        let mut samples: Vec<Vec<Option<Sample>>> = jobs.iter().map(|_| Vec::new()).collect();
        let mut units = vec![f64::INFINITY; jobs.len()];
        let total = PASSES * jobs.len();
        for (done, (place, job)) in jobs.iter().enumerate().cycle().take(total).enumerate() {
            tracing::info!(progress = "overall", "measuring: {done} of {total} jobs done");
            let sample = || {
                let sample = Sample::measure(job, &networks);
                sample.inspect_err(|cause| tracing::warn!("{} failed: {cause}", job.name())).ok()
            };
            let (before, sample, after) = pool.install(|| (calibrate(), sample(), calibrate()));
            samples[place].push(sample);
            units[place] = units[place].min((before + after) / 2.0);
        }
        let curve = |&(name, figure): &Figure, units: &[f64]| {
            let value = |sample: &Option<Sample>| sample.as_ref().and_then(figure).unwrap_or(0.0);
            let least =
                |own: &[Option<Sample>]| own.iter().map(value).fold(f64::INFINITY, f64::min);
            (
                name.to_owned(),
                samples.iter().zip(units).map(|(own, unit)| least(own) / unit).collect(),
            )
        };
        let ones = vec![1.0; jobs.len()];
        let counts = OPTIMA.iter().chain(&WORK).map(|figure| curve(figure, &ones));
        let figures = counts.chain(TIMES.iter().map(|figure| curve(figure, &units))).collect();
        Ok(Self { nodes: sweep.jobs().iter().map(|job| job.point.nodes).collect(), figures })
    }

    /// Holds optima exactly, work closely, and each time's level and fitted exponent. Getting faster
    /// or flatter is no failure, and nor is a curve that is newer than the baseline.
    pub fn compare(&self, baseline: &Self) -> Vec<Finding> {
        let kinds: [(&[Figure], Test); 3] =
            [(&OPTIMA, Self::test_optimum), (&WORK, Self::test_work), (&TIMES, Self::test_time)];
        let lacks =
            |curves: &[&str]| curves.iter().all(|&curve| !baseline.figures.contains_key(curve));
        let is_newer = |curve| match SIMULATED_CURVES.contains(&curve) {
            true => lacks(&SIMULATED_CURVES),
            false => {
                lacks(&LATER_CURVES)
                    && (LATER_CURVES.contains(&curve) || ROUND_CURVES.contains(&curve))
            }
        };
        let finding = |curve: &'static str, test: Test| {
            let (detail, holds) = match is_newer(curve) {
                true => ("not compared: the baseline is older than this curve".to_owned(), true),
                false => test(self, curve, &self.ratios(baseline, curve)),
            };
            Finding { curve, detail, has_moved: !holds }
        };
        let curves = kinds.into_iter().flat_map(|(figures, test)| {
            figures.iter().map(move |&(curve, _)| finding(curve, test))
        });
        curves.collect()
    }

    /// A curve that either side lacks is not a number, which fails every test.
    fn ratios(&self, baseline: &Self, curve: &str) -> Vec<f64> {
        match (self.figures.get(curve), baseline.figures.get(curve)) {
            (Some(now), Some(then)) if self.nodes == baseline.nodes => {
                now.iter().zip(then).map(|(now, then)| now / then).collect()
            }
            _ => vec![f64::NAN],
        }
    }

    fn test_optimum(&self, _: &str, ratios: &[f64]) -> (String, bool) {
        let same = 1.0 - OPTIMUM_TOLERANCE..=1.0 + OPTIMUM_TOLERANCE;
        let wrong = ratios.iter().filter(|ratio| !same.contains(*ratio)).count();
        (format!("differs in {wrong} of {} jobs", self.nodes.len()), wrong == 0)
    }

    fn test_work(&self, _: &str, ratios: &[f64]) -> (String, bool) {
        let level = geometric_mean(ratios);
        (
            format!("x {level:.3} (within {WORK_TOLERANCE} of 1)"),
            (level - 1.0).abs() <= WORK_TOLERANCE,
        )
    }

    fn test_time(&self, curve: &str, ratios: &[f64]) -> (String, bool) {
        let exponent = |values: &[f64]| {
            power_law(self.nodes.iter().map(|&nodes| f64::from(nodes)).zip(values.iter().copied()))
                .1
        };
        let level = geometric_mean(ratios);
        let steeper = exponent(ratios);
        let now = self.figures.get(curve).map_or(f64::NAN, |now| exponent(now));
        let is_level = level <= MOST_SLOWDOWN;
        let is_flat = steeper <= MOST_STEEPENING;
        let mut detail = format!(
            "x {level:.2} (up to {MOST_SLOWDOWN}), exponent {now:.2}: {steeper:+.2} (up to +{MOST_STEEPENING})"
        );
        detail += if level > MOST_SLOWDOWN { ", slower" } else { "" };
        detail += if steeper > MOST_STEEPENING { ", steeper" } else { "" };
        (detail, is_level && is_flat)
    }
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
