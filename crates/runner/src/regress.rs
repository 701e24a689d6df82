//! Timing curves against a baseline.
//!
//! Times are kept as ratios to a calibration load that runs between the jobs, so that a slower or a
//! busier machine moves no curve.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use airtime_deadline::Deadline;
use serde::{Deserialize, Serialize};

use crate::analysis::power_law;
use crate::job::run_job;
use crate::run::{one_thread, this_machine};
use crate::{JobRecord, JobRow, RunnerError, Sweep};

type Figure = (&'static str, fn(&JobRow) -> Option<f64>);

const OPTIMA: [Figure; 2] =
    [("F of LP (7)", |row| row.routing_mbps), ("max-min optimum", |row| row.value_mbps)];
const WORK: [Figure; 4] = [
    ("rounds", |row| row.rounds),
    ("simplex iterations", |row| row.mean_simplex_iterations),
    ("priced links", |row| row.mean_priced_links),
    ("conflict degree", |row| row.mean_degree),
];
const TIMES: [Figure; 6] = [
    ("time of LP (7)", |row| row.routing_s),
    ("time of ILP (6)", |row| row.mean_pricing_s),
    ("time of the master", |row| row.mean_master_s),
    ("time of native MWIS", |row| row.mean_native_s),
    ("time of native MWIS, dense", |row| row.dense_native_s),
    ("time of the tuned path", |row| row.auto_pairwise_s),
];
const OPTIMUM_TOLERANCE: f64 = 1e-5;
const WORK_TOLERANCE: f64 = 0.15;
const MOST_SLOWDOWN: f64 = 1.8;
const MOST_STEEPENING: f64 = 0.3;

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
    /// Runs the sweep's jobs one after the other, on one thread. A figure that is missing is zero.
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn measure(sweep: &Sweep) -> Result<Self, RunnerError> {
        let (pool, mut figures) = (one_thread()?, BTreeMap::<String, Vec<f64>>::new());
        for (job, done) in sweep.jobs().iter().zip(0..) {
            tracing::info!(
                progress = "overall",
                "measuring: {done} of {} jobs done",
                sweep.jobs().len()
            );
            let (before, outcome, after) = pool.install(|| {
                (calibrate(), run_job(job, &Default::default(), &Deadline::never()), calibrate())
            });
            let row = JobRow::new(
                job,
                Some(&JobRecord { job: job.clone(), machine: this_machine(None), outcome }),
            );
            let units = OPTIMA
                .iter()
                .chain(&WORK)
                .map(|figure| (figure, 1.0))
                .chain(TIMES.iter().map(|figure| (figure, (before + after) / 2.0)));
            for ((name, figure), unit) in units {
                figures
                    .entry((*name).to_owned())
                    .or_default()
                    .push(figure(&row).filter(|_| row.is_finished()).unwrap_or(0.0) / unit);
            }
        }
        Ok(Self { nodes: sweep.jobs().iter().map(|job| job.point.nodes).collect(), figures })
    }

    /// Holds optima exactly, work closely, and each time's level and fitted exponent. Getting faster
    /// or flatter is no failure.
    pub fn compare(&self, baseline: &Self) -> Vec<Finding> {
        // A curve that either side lacks is not a number, which fails every test below.
        let ratios = |name: &str| match (self.figures.get(name), baseline.figures.get(name)) {
            (Some(now), Some(then)) if self.nodes == baseline.nodes => {
                now.iter().zip(then).map(|(now, then)| now / then).collect()
            }
            _ => vec![f64::NAN],
        };
        let level = |ratios: &[f64]| {
            (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
        };
        let finding = |curve, detail, holds: bool| Finding { curve, detail, has_moved: !holds };
        let mut findings = Vec::new();
        for (name, _) in OPTIMA {
            let wrong = ratios(name)
                .into_iter()
                .filter(|ratio| {
                    !(1.0 - OPTIMUM_TOLERANCE..=1.0 + OPTIMUM_TOLERANCE).contains(ratio)
                })
                .count();
            findings.push(finding(
                name,
                format!("differs in {wrong} of {} jobs", self.nodes.len()),
                wrong == 0,
            ));
        }
        for (name, _) in WORK {
            let level = level(&ratios(name));
            findings.push(finding(
                name,
                format!("x {level:.3} (within {WORK_TOLERANCE} of 1)"),
                (level - 1.0).abs() <= WORK_TOLERANCE,
            ));
        }
        for (name, _) in TIMES {
            let ratios = ratios(name);
            let exponent = |values: &[f64]| {
                power_law(
                    self.nodes.iter().map(|&nodes| f64::from(nodes)).zip(values.iter().copied()),
                )
                .1
            };
            let (level, steeper, now) = (
                level(&ratios),
                exponent(&ratios),
                self.figures.get(name).map_or(f64::NAN, |now| exponent(now)),
            );
            let detail = format!(
                "x {level:.2} (up to {MOST_SLOWDOWN}), exponent {now:.2}: {steeper:+.2} (up to +{MOST_STEEPENING})"
            );
            findings.push(finding(
                name,
                detail,
                level <= MOST_SLOWDOWN && steeper <= MOST_STEEPENING,
            ));
        }
        findings
    }
}

/// Seconds for a fixed mix of sorting, scattered reads and floating point, much like a solver's.
fn calibrate() -> f64 {
    let once = |_| {
        let started = Instant::now();
        let mut keys: Vec<u32> =
            (0..1u32 << 17).map(|key| key.wrapping_mul(2_654_435_761)).collect();
        let values: Vec<f64> = keys.iter().map(|&key| f64::from(key).sqrt()).collect();
        keys.sort_unstable();
        black_box(
            (0..16)
                .map(|shift| {
                    keys.iter()
                        .map(|&key| values[(key >> shift) as usize % values.len()])
                        .sum::<f64>()
                })
                .sum::<f64>(),
        );
        started.elapsed().as_secs_f64()
    };
    (0..8).map(once).sum::<f64>() / 8.0
}
