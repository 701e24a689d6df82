//! The numbers that steer the search: who works at which sizes, and for how much of the time. The
//! constants of one heuristic's own steps stand beside it.

use std::time::Duration;

// Sizes.

/// With more modes than this the packer has a near field, as a table of all pairs would pass 256 MB.
pub(crate) const MOST_IN_A_TABLE: usize = 8000;
/// Searches that have no near field take a table of up to 2.5 GB.
pub(crate) const MOST_IN_ANY_TABLE: usize = 25_000;
/// With more beams than this the annealer's table would pass 580 MB, and the packer makes the choices.
pub(crate) const MOST_TO_ANNEAL: usize = 12_000;
/// With more links than this the simplex method is too slow, even for the last of a gap.
pub(crate) const MOST_FOR_SIMPLEX: usize = 700;
/// Under proportional fairness, or with a choice of rate, its columns are dense. It is then slower than
/// descent with more links than this.
pub(crate) const MOST_FOR_DENSE_SIMPLEX: usize = 200;
/// With no more links than this it ends sooner than the packer would, and so goes before the race.
pub(crate) const MOST_FOR_SIMPLEX_FIRST: usize = 48;

/// If the links times those in a slot are more than this, the improver is slow, and waits until the
/// packer has slowed too.
pub(crate) const MOST_TO_IMPROVE_EARLY: f64 = 4e5;

// Gaps.

/// Past this gap, most of it is the bound's.
pub(crate) const WIDE_GAP: f64 = 0.05;
/// Within this gap a clique or a region may well be the optimum, which only the exact workers can meet.
pub(crate) const NARROW_GAP: f64 = 0.01;
/// Within this one, even a slow simplex method is worth a thread.
pub(crate) const NEARLY_CLOSED: f64 = 1e-3;
/// A heuristic that has reached less than this share of the best value has lost the race.
pub(crate) const BEHIND: f64 = 0.995;

// Time.

/// Without the conflict graph an answer is poor, so it gets this long even after the deadline.
pub(crate) const GRACE: Duration = Duration::from_millis(50);
/// The share of the time left for each step that only bounds, before there is any schedule.
pub(crate) const OPENING_SHARE: f64 = 0.2;
/// For the first search of an island. It is enough for those that have airtime to spare.
pub(crate) const FIRST_VISIT_PER_LINK: Duration = Duration::from_micros(500);
/// The share of a thread that is left to a worker with poor chances.
pub(crate) const SLIM: f64 = 0.05;
/// The packer closes most gaps before the turns are this long. Then the slower workers join.
pub(crate) const TURN_FOR_HELP: Duration = Duration::from_millis(60);
/// With more links than this and a narrower gap than this, the packers often meet the bound in a few
/// seconds if they keep every thread. The others then wait until the search has slowed.
pub(crate) const MANY_LINKS: usize = 1000;
pub(crate) const IN_PACKERS_REACH: f64 = 0.15;
/// It has slowed when a turn of this length gains less than this share.
pub(crate) const LONG_TURN: Duration = Duration::from_secs(2);
pub(crate) const SLOW_GAIN: f64 = 0.005;
/// After a turn that gains less than this, the gap is likely to be the bound's.
pub(crate) const FLAT_GAIN: f64 = 1e-4;

/// What differs between the models of a slot, as their searches differ in cost.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) first_turn: Duration,
    /// Turns lengthen by this factor, so that any one step gets its time in the end.
    pub(crate) turn_growth: f64,
    /// With no more beams than this, exact pricing of the whole has a chance whatever the gap.
    pub(crate) most_for_exact: usize,
    /// With no more links than this, the simplex method runs whatever the gap.
    pub(crate) most_for_simplex: usize,
    /// New slots in a round of column generation.
    pub(crate) slots_per_round: usize,
    /// Whether some of their searches start from nothing. Annealing leaves its start in any case.
    pub(crate) starts_afresh: bool,
    /// The greatest sum comes from a slot or two, so it searches this many times as hard.
    pub(crate) sum_effort: usize,
    /// And starts again after this long, and then after twice as long each time.
    pub(crate) first_for_sum: Duration,
    /// The links of the first and the largest region, and the factor from each to the next.
    pub(crate) regions: [usize; 2],
    pub(crate) region_growth: f64,
    /// Whether they are solved again, as the annealer's weights rank the links better in each turn.
    pub(crate) repeats_regions: bool,
    /// Their claim on a thread in a small network, when the gap is mostly the bound's.
    pub(crate) vital_regions: f64,
    /// A region that is still open after so long a turn is the last.
    pub(crate) longest_for_region: Duration,
    /// A region is solved to this share of the whole's gap. The packer can only use an exact one.
    pub(crate) region_slack: f64,
    /// The semidefinite bound is not worth its time while other bounds leave a narrower gap than this.
    pub(crate) least_for_semidefinite: f64,
    /// Whether a wide gap is the annealer's to close, even before it has passed the packer.
    pub(crate) packer_yields: bool,
}

impl Pace {
    pub(crate) fn region_after(&self, size: usize) -> usize {
        (size as f64 * self.region_growth) as usize
    }
}

pub(crate) const AT_TOP_RATES: Pace = Pace {
    first_turn: Duration::from_millis(20),
    turn_growth: 1.5,
    most_for_exact: 150,
    most_for_simplex: MOST_FOR_SIMPLEX,
    slots_per_round: 40,
    starts_afresh: true,
    sum_effort: 50,
    first_for_sum: Duration::MAX,
    regions: [24, 150],
    region_growth: 1.5,
    repeats_regions: false,
    vital_regions: 0.5,
    longest_for_region: Duration::from_secs(1),
    region_slack: 0.0,
    least_for_semidefinite: 0.0,
    packer_yields: false,
};

pub(crate) const WITH_CHOICES: Pace = Pace {
    most_for_exact: 72,
    most_for_simplex: MOST_FOR_DENSE_SIMPLEX,
    slots_per_round: 12,
    starts_afresh: false,
    sum_effort: 1,
    first_for_sum: Duration::from_millis(300),
    regions: [16, 400],
    region_growth: 1.2,
    repeats_regions: true,
    vital_regions: 1.1,
    longest_for_region: Duration::MAX,
    region_slack: 1.0 / 30.0,
    least_for_semidefinite: 0.1,
    ..AT_TOP_RATES
};

/// After a region that was too hard, this part of the next turn is for smaller ones of other links.
pub(crate) const ELSEWHERE_SHARE: f64 = 0.15;
/// But at least this, which lets a short last turn use the annealer's final weights.
pub(crate) const LEAST_FOR_ELSEWHERE: Duration = Duration::from_millis(60);
/// Past this gap, a region that is too hard is unlikely to pay.
pub(crate) const HOPELESS_GAP: f64 = 0.4;

/// The annealer cools its frame once in each turn, which is of no use in less time than this.
pub(crate) fn shortest_cooling(beams: usize) -> Duration {
    Duration::from_millis(100).max(Duration::from_micros(600) * beams as u32)
}

// Open routes.

/// With more candidate links than this the simplex master is too slow. The greatest sum uses few of them.
pub(crate) const MOST_FOR_OPEN_SIMPLEX: usize = 3000;
pub(crate) const MOST_FOR_OPEN_SUM: usize = 20_000;
/// Under summed interference, with more than this it can only help once the gap is narrow.
pub(crate) const MOST_FOR_OPEN_SUMMED: usize = 300;
/// The router weighs each link for each stream in each slot, which for more streams is most of its work.
pub(crate) const MOST_STREAMS: usize = 64;

/// In less time than this the router's frame has not taken shape.
pub(crate) fn shortest_routing(flows: usize) -> Duration {
    Duration::from_millis(40).max(Duration::from_millis(2) * flows as u32)
}
