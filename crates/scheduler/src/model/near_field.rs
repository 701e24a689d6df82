//! Interference without a table of all pairs: each link's loud sources exactly, and a reserve of its
//! tolerance for all the rest.

use airtime_conflict::LinkId;
use rayon::prelude::*;

use super::instance::Instance;
use super::shares::{FULL, Pair};
use crate::Deadline;

/// A source that uses less than this share of a link's tolerance is far.
const FAR: f64 = 1.0 / 400.0;
/// Where more sources than this are near, the limit for far ones is raised.
const MOST_NEAR: usize = 1200;
/// The far field varies little from slot to slot, as it is the sum of many small parts.
const RESERVE_PER_MEAN: f64 = 1.35;
const RESERVE_PER_LOUDEST: f64 = 4.0;

pub(crate) struct NearField {
    /// For each link, ascending: the others that it is near to, or that are near to it.
    rows: Vec<Vec<(u32, Pair)>>,
    /// The part of each link's tolerance that is kept for its far field.
    pub(crate) reserves: Vec<u32>,
}

impl NearField {
    /// `airtime` is the share of the time for which each link is expected to run. `None` if the
    /// deadline comes first.
    pub(crate) fn until(instance: &Instance, airtime: &[f64], deadline: &Deadline) -> Option<Self> {
        let in_time = || (!deadline.has_passed()).then_some(());
        let split = |near: &[(LinkId, f64)], mut mean: f64| {
            let mut limit = FAR;
            while near.iter().filter(|(_, share)| *share >= limit).count() > MOST_NEAR
                && limit < 1.0
            {
                limit *= 1.5;
            }
            let mut kept = Vec::with_capacity(near.len().min(MOST_NEAR));
            for &(source, share) in near {
                if share >= limit {
                    kept.push((source.0, Pair::suffering(share)));
                } else {
                    mean += share * airtime[source.index()];
                }
            }
            let reserve = RESERVE_PER_MEAN * mean + (RESERVE_PER_LOUDEST * limit).min(4.0 * mean);
            (kept, (reserve.min(0.9) * f64::from(FULL)).ceil() as u32)
        };
        let (mut rows, reserves): (Vec<_>, Vec<_>) = match &instance.summed {
            Some(summed) => {
                summed.map_near_shares_until(deadline, FAR, airtime, split)?.into_iter().unzip()
            }
            None => (vec![Vec::new(); airtime.len()], vec![0; airtime.len()]),
        };
        let mut inflicted = vec![Vec::new(); rows.len()];
        for (row, victim) in rows.iter().zip(0..) {
            in_time()?;
            for &(source, pair) in row {
                inflicted[source as usize].push((victim, pair.reversed()));
            }
        }
        rows.par_iter_mut().zip(inflicted).enumerate().try_for_each(
            |(link, (row, inflicted))| {
                row.extend(inflicted);
                row.extend(
                    instance
                        .graph
                        .neighbors(link as u32)
                        .iter()
                        .map(|&other| (other, Pair::CONFLICT)),
                );
                row.sort_by_key(|&(other, _)| other);
                row.dedup_by(|later, kept| {
                    (later.0 == kept.0).then(|| kept.1 = kept.1.with(later.1)).is_some()
                });
                row.shrink_to_fit();
                in_time()
            },
        )?;
        Some(Self { rows, reserves })
    }

    pub(crate) fn row(&self, link: u32) -> &[(u32, Pair)] {
        &self.rows[link as usize]
    }

    pub(crate) fn pair(&self, link: u32, other: u32) -> Pair {
        let row = self.row(link);
        row.binary_search_by_key(&other, |&(near, _)| near).map_or(Pair::NONE, |place| row[place].1)
    }
}
