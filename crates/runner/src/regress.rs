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
const PASSES: usize = 3;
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
    /// Runs the sweep's jobs three times over on one thread, and keeps the least of each figure, as
    /// noise only ever adds. A figure that is missing is zero.
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn measure(sweep: &Sweep) -> Result<Self, RunnerError> {
        let (pool, jobs) = (one_thread()?, sweep.jobs());
        let (mut rows, mut units) = (vec![Vec::new(); jobs.len()], vec![f64::INFINITY; jobs.len()]);
        let generator = airtime_topology::Generator::new(Default::default(), Default::default());
        let total = PASSES * jobs.len();
        for (done, (place, job)) in jobs.iter().enumerate().cycle().take(total).enumerate() {
            tracing::info!(progress = "overall", "measuring: {done} of {total} jobs done");
            let (before, outcome, after) = pool.install(|| {
                (calibrate(), run_job(job, &generator, &Deadline::never()), calibrate())
            });
            let record = JobRecord { job: job.clone(), machine: this_machine(None), outcome };
            rows[place].push(JobRow::new(job, Some(&record)));
            units[place] = units[place].min((before + after) / 2.0);
        }
        let curve = |&(name, figure): &Figure, units: &[f64]| {
            let value = |row: &JobRow| figure(row).filter(|_| row.is_finished()).unwrap_or(0.0);
            let least = |rows: &Vec<JobRow>| rows.iter().map(value).fold(f64::INFINITY, f64::min);
            (
                name.to_owned(),
                rows.iter().zip(units).map(|(rows, unit)| least(rows) / unit).collect(),
            )
        };
        let ones = vec![1.0; jobs.len()];
        let counts = OPTIMA.iter().chain(&WORK).map(|figure| curve(figure, &ones));
        let figures = counts.chain(TIMES.iter().map(|figure| curve(figure, &units))).collect();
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
