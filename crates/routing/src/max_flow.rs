//! LP (7): the greatest F such that each router takes in F more than it sends on, and around every
//! candidate link x the airtime of x and of all links in conflict with it sums to at most 1.

use airtime_conflict::{ConflictIndex, Interference, LinkId};
use airtime_deadline::Deadline;
use airtime_radio::{Mbps, NodeId};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::conflicts::Pinned;
use crate::error::RoutingError;
use crate::limits::{Limit, Separator};
use crate::mesh::Mesh;
use crate::program::FlowProgram;
use crate::residual::single_paths;
use crate::sharing::Sharing;

impl Mesh {
    /// LP (7) for these flows, with as much airtime around each link as there are channels, and at each
    /// node as it has radios. Returns a path for each flow by Algorithm 3, and the LP's value per unit of
    /// demand unless the deadline came first.
    ///
    /// # Errors
    /// If a flow has no path, or HiGHS fails.
    pub fn max_flow(
        &self,
        seed: u64,
        deadline: &Deadline,
    ) -> Result<(Vec<Vec<NodeId>>, Option<Mbps>), RoutingError> {
        // The shortest paths are where the LP starts, and so its best flow if there is no time for more.
        let shortest = self.task.all_shortest()?;
        let real =
            |paths: Vec<_>| paths.into_iter().map(|path| self.without_portals(path)).collect();
        let Some(links) = self.links(deadline) else { return Ok((real(shortest), None)) };
        let signals = match self.pinned {
            Pinned::Few if !self.airspace.is_plain() => self.airspace.sketch()?,
            _ => self.airspace.signals().clone(),
        };
        let candidates = self.conflicts(&signals, links)?;
        let Some(rows) = Neighborhoods::until(&candidates, deadline) else {
            return Ok((real(shortest), None));
        };
        let mut program = FlowProgram::new(&self.task, &candidates, Sharing::Equal, Some(&rows))?;
        let solved = program.optimum(deadline)?;
        let flow = solved.as_ref().unwrap_or(program.best());
        let paths = single_paths(&self.task, candidates.links(), flow, shortest, seed);
        Ok((real(paths), solved.map(|flow| Mbps(program.unit(&flow).0 / self.task.mean_demand()))))
    }
}

/// The rows (7c).
struct Neighborhoods<'a> {
    index: ConflictIndex<'a>,
    links: usize,
}

impl<'a> Neighborhoods<'a> {
    /// `None` if the deadline comes first.
    fn until(candidates: &'a Interference, deadline: &Deadline) -> Option<Self> {
        Some(Self {
            index: ConflictIndex::until(candidates, deadline)?,
            links: candidates.links().len(),
        })
    }

    fn around(&self, link: LinkId) -> impl Iterator<Item = usize> {
        self.index.conflicts(link).into_iter().chain([link]).map(LinkId::index)
    }
}

impl Separator for Neighborhoods<'_> {
    /// The most violated row of each crowded neighbourhood.
    fn separate(
        &self,
        airtimes: &[(LinkId, f64)],
        allowed: f64,
        deadline: &Deadline,
    ) -> (f64, Vec<Limit>) {
        // Conflict is symmetric, so each link with flow adds its airtime to its own neighbourhood.
        // A fixed split keeps the sums the same on any number of threads.
        let parts = airtimes.par_chunks(airtimes.len().div_ceil(8).max(1)).map(|part| {
            let mut sums = vec![0.0; self.links];
            for &(link, airtime) in part {
                (!deadline.has_passed()).then_some(())?;
                for other in self.around(link) {
                    sums[other] += airtime;
                }
            }
            Some(sums)
        });
        let Some(parts) = parts.collect::<Option<Vec<Vec<f64>>>>() else {
            return (f64::INFINITY, Vec::new());
        };
        let congestion: Vec<f64> =
            (0..self.links).map(|link| parts.iter().map(|sums| sums[link]).sum()).collect();
        let mut violated: Vec<usize> =
            (0..self.links).filter(|&link| congestion[link] > allowed).collect();
        violated.sort_by(|&a, &b| congestion[b].total_cmp(&congestion[a]));
        let mut served = FixedBitSet::with_capacity(self.links);
        let mut rows = Vec::new();
        for link in violated {
            if !served.contains(link) && !deadline.has_passed() {
                let mut row = FixedBitSet::with_capacity(self.links);
                row.extend(self.around(LinkId(link as u32)));
                served.union_with(&row);
                rows.push(Limit::Group(row));
            }
        }
        (congestion.into_iter().fold(0.0, f64::max), rows)
    }
}
