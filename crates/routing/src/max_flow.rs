//! LP (7): the greatest F such that each router takes in F more than it sends on, and around every
//! candidate link x the airtime of x and of all links in conflict with it sums to at most 1.
//!
//! We send one unit to each router and minimise the worst such sum, the *congestion*, which is 1/F.
//! Only the bottleneck is pinned by that, so ties go to the least total airtime.

use airtime_conflict::{ConflictIndex, Interference, LinkId};
use airtime_lp::LpError;
use airtime_radio::Mbps;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::Deadline;
use crate::relaxation::{Flow, Goal, Limit, Relaxation, Separator};
use crate::shortest::Forest;

/// The worth of the mean router's airtime against congestion while the flow is first sought. It
/// keeps flows short, which leaves few rows violated, and is seldom enough to cost any F.
pub(crate) const AIRTIME_WORTH: f64 = 0.01;
const SAME_CONGESTION: f64 = 1.0 + 1e-7;

pub(crate) struct MaxFlow {
    /// In units of one router's traffic.
    pub(crate) on_links: Vec<(LinkId, f64)>,
    /// F, unless the deadline came first.
    pub(crate) value: Option<Mbps>,
}

pub(crate) fn max_flow(
    candidates: &Interference,
    forest: &Forest,
    deadline: &Deadline,
) -> Result<MaxFlow, LpError> {
    let mut relaxation = Relaxation::new(candidates.links(), forest, false)?;
    let Some(mut rows) = Neighborhoods::until(candidates, deadline) else {
        return Ok(MaxFlow { value: None, on_links: relaxation.best().on_links.clone() });
    };

    let airtime = AIRTIME_WORTH / forest.routers().count() as f64;
    Ok(match least_congested(&mut relaxation, &mut rows, airtime, deadline)? {
        Some(flow) => MaxFlow { value: Some(relaxation.value(&flow)), on_links: flow.on_links },
        None => MaxFlow { value: None, on_links: relaxation.best().on_links.clone() },
    })
}

/// The flow of least congestion and then of least airtime, or `None` if the deadline comes first.
pub(crate) fn least_congested(
    relaxation: &mut Relaxation<'_>,
    separator: &mut impl Separator,
    airtime: f64,
    deadline: &Deadline,
) -> Result<Option<Flow>, LpError> {
    let mut solve = |goal| relaxation.solve(goal, separator, deadline);
    let Some(blended) = solve(Goal::Blend { airtime })? else { return Ok(None) };
    let enough = blended.congestion / SAME_CONGESTION;
    let Some(least) = solve(Goal::Congestion { enough })? else { return Ok(None) };
    if least.congestion >= enough {
        // The blend lost no F, so among the optimal flows it has the least airtime.
        return Ok(Some(blended));
    }
    Ok(solve(Goal::Airtime { congestion: least.congestion })?.or(Some(least)))
}

/// The rows (7c).
pub(crate) struct Neighborhoods<'a> {
    index: ConflictIndex<'a>,
    links: usize,
}

impl<'a> Neighborhoods<'a> {
    /// `None` if the deadline comes first.
    pub(crate) fn until(candidates: &'a Interference, deadline: &Deadline) -> Option<Self> {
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
        &mut self,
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
                self.around(link).for_each(|other| sums[other] += airtime);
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
        let (mut served, mut rows) = (FixedBitSet::with_capacity(self.links), Vec::new());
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
