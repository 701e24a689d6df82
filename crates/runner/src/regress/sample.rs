//! One run of one job, and the figures that are read from it.

use airtime_deadline::Deadline;

use super::probes::Probes;
use crate::networks::Networks;
use crate::routed::Routed;
use crate::timed::Fallible;
use crate::{Job, JobRow, timing};

pub(super) struct Sample {
    row: JobRow,
    probes: Probes,
}

pub(super) type Figure = (&'static str, fn(&Sample) -> Option<f64>);

pub(super) const OPTIMA: [Figure; 3] = [
    ("F of LP (7)", |sample| sample.row.routing_mbps),
    ("max-min optimum", |sample| sample.row.value_mbps),
    ("optimum at adaptive rates", |sample| Some(sample.probes.exact?.mbps)),
];
pub(super) const WORK: [Figure; 7] = [
    ("rounds", |sample| sample.row.rounds),
    ("simplex iterations", |sample| sample.row.mean_simplex_iterations),
    ("priced links", |sample| sample.row.mean_priced_links),
    ("conflict degree", |sample| sample.row.mean_degree),
    ("value after annealing", |sample| Some(sample.probes.annealing?.mbps)),
    ("semidefinite bound", |sample| Some(sample.probes.semidefinite?.mbps)),
    ("delivery under 802.11", |sample| Some(sample.probes.simulation?.mbps)),
];
pub(super) const TIMES: [Figure; 10] = [
    ("time of LP (7)", |sample| sample.row.routing_s),
    ("time of ILP (6)", |sample| sample.row.mean_pricing_s),
    ("time of the master", |sample| sample.row.mean_master_s),
    ("time of native MWIS", |sample| sample.row.mean_native_s),
    ("time of native MWIS, dense", |sample| sample.row.dense_native_s),
    ("time of the tuned path", |sample| sample.row.auto_pairwise_s),
    ("time of adaptive rates, exact", |sample| Some(sample.probes.exact?.seconds)),
    ("time of adaptive rates, annealing", |sample| Some(sample.probes.annealing?.seconds)),
    ("time of the semidefinite bound", |sample| Some(sample.probes.semidefinite?.seconds)),
    ("time of the simulator", |sample| Some(sample.probes.simulation?.seconds)),
];
/// The baselines of the first release have none of these.
pub(super) const LATER_CURVES: [&str; 6] =
    [OPTIMA[2].0, WORK[4].0, WORK[5].0, TIMES[6].0, TIMES[7].0, TIMES[8].0];
/// Nor can they judge these. The paper's method then took other rounds, and more of them, and on small
/// networks the native solver was timed with cold caches.
pub(super) const ROUND_CURVES: [&str; 5] =
    [WORK[0].0, WORK[1].0, WORK[2].0, TIMES[2].0, TIMES[3].0];
/// Those of the second release have none of these.
pub(super) const SIMULATED_CURVES: [&str; 2] = [WORK[6].0, TIMES[9].0];

impl Sample {
    pub(super) fn measure(job: &Job, networks: &Networks) -> Fallible<Self> {
        let mut routed = Routed::new(job, networks, &Deadline::never())?;
        let outcome = timing::measure(&routed)?;
        let row = JobRow::of_job(job).with_timing(outcome.finished().ok_or("it ran out of time")?);
        Ok(Self { row, probes: Probes::measure(&mut routed) })
    }
}
