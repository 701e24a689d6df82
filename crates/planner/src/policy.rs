//! How the planner spends its time. A *share* is of the time that is left when a step begins, so shares
//! nest: each step hands its own deadline to the steps within it.

use std::time::Duration;

use airtime_deadline::Deadline;

use crate::outcome::Routes;

// A plan.

/// A schedule is checked and stored after the search, and that too must end within the limit. Radios
/// with choices take the second time, as each transmission then says how it is sent.
const CHECKING_PER_NODE: [Duration; 2] = [Duration::from_micros(45), Duration::from_micros(90)];
/// Choosing gateways by hops seldom needs it, and a schedule is worth more than its last moves.
pub(crate) const GATEWAY_SHARE: f64 = 0.5;
/// There is no answer until each pair of nodes has a path, so that search may overrun by this much.
pub(crate) const PAIRS_GRACE: Duration = Duration::from_secs(2);
/// LP (7) was asked for by name, so it gets most of the time.
pub(crate) const MAX_FLOW_SHARE: f64 = 0.8;

pub(crate) fn before_checking(deadline: &Deadline, nodes: usize, has_choices: bool) -> Deadline {
    let checking = CHECKING_PER_NODE[usize::from(has_choices)] * nodes as u32;
    deadline
        .remaining()
        .map_or(deadline.clone(), |left| deadline.within(left - checking.min(left / 4)))
}

// `auto` routing.

/// For trying routes. Better ones gain more than a longer search on any of them does.
pub(crate) const SEARCH_SHARE: f64 = 0.7;
/// Of the search, for one routing, so that one which does not finish leaves time for others.
const ROUTING_SHARE: f64 = 0.2;
/// In about this long for each link, a trial ranks routes as a full search would.
const TRIAL_PER_LINK: Duration = Duration::from_millis(1);
/// Of the search, the most for one trial, so that several fit. But with less than half its time and
/// [`SHORTEST_TRIAL`] it has no whole frame to show.
const TRIAL_SHARE: f64 = 0.1;
const SHORTEST_TRIAL: Duration = Duration::from_millis(20);
/// Of the search, the least for one trial, which makes use of a long time limit.
const LEAST_TRIAL_SHARE: f64 = 0.001;
/// Another routing and its trial start only if there is this many times as long as the first trial took.
pub(crate) const ROOM_FOR_TRIAL: u32 = 2;
/// With so wide a gap the scheduler has not begun to pack its slots, so a trial needs this many times as long.
const GAP_OF_NO_SCHEDULE: f64 = 20.0;
const GROWTH_FROM_NO_SCHEDULE: u32 = 4;
/// Other routes seldom gain this much. If a trial leaves a wider gap, more time for it may gain more, so
/// it is made again for twice as long, or under another objective gets all the time.
pub(crate) const WIDE_GAP: f64 = 0.3;
/// If that gains this much, the shorter trial said little about its routes.
const STILL_RISING: f64 = 0.05;
/// Of the search, the most for such a longer trial. If that is too little, no other routes are tried.
const LONGER_TRIAL_SHARE: f64 = 0.25;
/// Past so many links in use, LP (7) is not solved in a routing's share of the usual time. It is slower
/// for pairs, and for antennas, which have many more candidate links.
pub(crate) const MAX_FLOW_LINKS: usize = 2500;
pub(crate) const SLOW_MAX_FLOW_LINKS: usize = 300;
/// With no more links than this, trials are quick enough to balance antennas by a second estimate too.
pub(crate) const SECOND_ESTIMATE_LINKS: usize = 300;
/// Trials are for max-min, and its routes gain other objectives only a percent or two. So those give the
/// search this part of its time, and compare its routes with the shortest for this share each.
pub(crate) const OBJECTIVE_SEARCH_SHARE: f64 = 0.6;
const OBJECTIVE_SHARE: f64 = 0.07;
const LONGEST_OBJECTIVE_TRIAL: Duration = Duration::from_secs(10);
/// Radios that choose their rate or power take the routes of the same at top rates if nothing refines them. Those get this share.
pub(crate) const AUTO_TOP_RATES_SHARE: f64 = 0.6;

/// The times of a search for routes.
pub(crate) struct SearchTimes {
    pub(crate) routing: Duration,
    pub(crate) trial: Duration,
    longest_trial: Duration,
    /// If the first trial takes longer, no other fits.
    pub(crate) first_of_several: Duration,
}

impl SearchTimes {
    pub(crate) fn new(search_end: &Deadline, links: usize) -> Self {
        let budget = search_end.remaining().unwrap_or(Duration::MAX / 2);
        let full_trial = TRIAL_PER_LINK * links as u32;
        let trial = full_trial
            .min(budget.mul_f64(TRIAL_SHARE))
            .max(full_trial / 2 + SHORTEST_TRIAL)
            .max(search_end.remaining().unwrap_or_default().mul_f64(LEAST_TRIAL_SHARE));
        Self {
            routing: budget.mul_f64(ROUTING_SHARE),
            trial,
            longest_trial: budget.mul_f64(LONGER_TRIAL_SHARE),
            first_of_several: budget / (1 + ROOM_FOR_TRIAL),
        }
    }

    /// What to do about a trial that ran out of time with this `gap`.
    pub(crate) fn judge(&self, gap: f64) -> Verdict {
        let longer =
            self.trial * if gap > GAP_OF_NO_SCHEDULE { GROWTH_FROM_NO_SCHEDULE } else { 2 };
        if gap <= WIDE_GAP {
            Verdict::LongEnough
        } else if longer <= self.longest_trial {
            Verdict::TryFor(longer)
        } else {
            Verdict::NoTimeForTrials
        }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    LongEnough,
    TryFor(Duration),
    NoTimeForTrials,
}

/// Whether a longer trial, which had this `gain` and left this `gap`, shows that the shorter was too short.
pub(crate) fn was_too_short(gain: f64, gap: f64) -> bool {
    gain >= STILL_RISING || gap > GAP_OF_NO_SCHEDULE
}

pub(crate) fn objective_trial(deadline: &Deadline) -> Duration {
    let share = deadline.remaining().map_or(Duration::MAX, |left| left.mul_f64(OBJECTIVE_SHARE));
    share.min(LONGEST_OBJECTIVE_TRIAL)
}

/// For one run of the scheduler that only ranks some routes.
pub(crate) fn trial_end(deadline: &Deadline, routes: &Routes) -> Deadline {
    let links = routes.links().len() as u32;
    deadline.fraction(TRIAL_SHARE).within(TRIAL_PER_LINK * links + SHORTEST_TRIAL)
}

// Routes that the scheduler chooses.

/// Of its time, for listing the candidates. Each later step passes over them all, so if listing them takes longer
/// it would get nowhere.
pub(crate) const LISTING_SHARE: f64 = 0.1;
pub(crate) const LISTING_GRACE: Duration = Duration::from_millis(20);
/// With more links than this, only those of least detour are candidates: for single paths, and for split flows,
/// whose bound needs all.
pub(crate) const MOST_CANDIDATES: [usize; 2] = [100_000, 400_000];
/// With more nodes than this its frame takes too long to take shape. Each source of pairs has its own potentials,
/// so those take the second.
const MOST_TO_REROUTE: [usize; 2] = [1300, 300];
/// For each flow: what split flows need to beat balanced paths, what single paths do, and after how long those
/// gain little.
const SPLITTING_PER_FLOW: Duration = Duration::from_millis(5);
const REROUTING_PER_FLOW: [Duration; 2] = [Duration::from_millis(12), Duration::from_millis(150)];
/// For balanced paths, where it follows them.
pub(crate) const BALANCING_SHARE: f64 = 0.25;
/// Other routes must gain this much, or the gap that was asked for if that is less.
pub(crate) const LEAST_GAIN: f64 = 1e-3;
/// With no more flows than this, detours alone come to nearly every forest.
const FEW_FLOWS: usize = 8;
/// With more than the first they are tried only with patience, and with more than the second never.
const MOST_FOR_DETOURS: [usize; 2] = [30, 160];

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) nodes: usize,
    pub(crate) flows: usize,
    pub(crate) has_pairs: bool,
}

impl Size {
    fn allows(self, per_flow: Duration, deadline: &Deadline) -> bool {
        self.nodes <= MOST_TO_REROUTE[usize::from(self.has_pairs)]
            && deadline.remaining().is_none_or(|left| left > per_flow * self.flows as u32)
    }
}

/// Whether the scheduler's single paths are worth their time.
pub(crate) fn can_reroute(size: Size, deadline: &Deadline) -> bool {
    size.flows > FEW_FLOWS && size.allows(REROUTING_PER_FLOW[0], deadline)
}

/// The same for its split flows.
pub(crate) fn can_split(size: Size, deadline: &Deadline) -> bool {
    size.allows(SPLITTING_PER_FLOW, deadline)
}

/// It leaves some of the search to any detours, and most of it where they are quick.
pub(crate) fn rerouting_end(
    search_end: &Deadline,
    flows: usize,
    is_patient: bool,
    has_detours: bool,
) -> Deadline {
    let share = match has_detours {
        true if flows <= MOST_FOR_DETOURS[0] => 0.3,
        true => 0.6,
        false => 1.0,
    };
    let per_flow = if is_patient { REROUTING_PER_FLOW[1] } else { 2 * REROUTING_PER_FLOW[0] };
    // Few flows have few forests.
    search_end
        .fraction(share)
        .within(per_flow.mul_f64(flows as f64 * (flows as f64 / 100.0).min(1.0)))
}

/// So many in a row that gain nothing end the search for detours. With a choice of rate or power they are slow.
pub(crate) fn detour_trials(flows: usize, is_patient: bool, is_adaptive: bool) -> usize {
    match flows {
        ..=FEW_FLOWS => 100,
        _ if flows > MOST_FOR_DETOURS[usize::from(is_patient && !is_adaptive)] => 0,
        _ if is_patient => 8000 / flows,
        _ if is_adaptive => 0,
        _ => 30,
    }
}

// `joint` routing.

/// For the flow program under the cliques, and then for single paths. Where the scheduler chooses the routes it can be
/// counted on for max-min to and from the gateways. Otherwise those two may be the bound and the answer.
pub(crate) fn joint_shares(can_split: bool, counts_on_split: bool) -> [f64; 2] {
    match can_split {
        true if counts_on_split => [0.15, 0.12],
        true => [0.4, 0.25],
        false => [0.3, 0.85],
    }
}

/// For the scheduler's choice. The rest is for a better schedule on those routes.
pub(crate) const OPEN_SHARE: f64 = 0.9;

// A simpler problem that goes first.

/// It needs room for about so many trials. Without that it gives much less than it would alone, and what
/// follows has no time to make that up.
const TRIALS_OF_SIMPLER: u32 = 3;

/// Whatever its size, what follows needs this much to set out from its answer.
const MOST_FOR_SIMPLER: f64 = 0.9;

/// The deadlines of a simpler problem.
pub(crate) struct Simpler {
    pub(crate) search_end: Deadline,
    pub(crate) end: Deadline,
}

impl Simpler {
    /// It gets `share` of the time. With many `flows` it gets more, up to the very search that it would
    /// have alone.
    pub(crate) fn new(deadline: &Deadline, share: f64, flows: usize) -> Self {
        let needed = TRIALS_OF_SIMPLER * TRIAL_PER_LINK * flows as u32;
        let share = deadline
            .remaining()
            .map_or(share, |left| needed.div_duration_f64(left).min(1.0).max(share));
        Self {
            search_end: deadline.fraction(SEARCH_SHARE * share),
            end: deadline.fraction(share.min(MOST_FOR_SIMPLER)),
        }
    }
}

// Gateways for throughput.

/// For the gateways by hops, which are only the start.
pub(crate) const HOPS_SHARE: f64 = 0.2;
/// For the search, and half of it if gateways are added, as their gains take time too.
pub(crate) const SITING_SHARE: f64 = 0.6;
/// Of the search, for one round of proposals, so that they can still be judged.
pub(crate) const PROPOSAL_SHARE: f64 = 0.5;
/// For gateways that may yet lose to those by hops, which then need as long.
pub(crate) const RIVAL_SHARE: f64 = 0.5;
/// For the plans that tell what each added gateway gains, and of that for putting them in order.
pub(crate) const GAINS_SHARE: f64 = 0.5;
pub(crate) const ORDERING_SHARE: f64 = 0.2;
/// Gateways differ by more than routes do, so their trials can be shorter.
const LAYOUT_TRIAL_PER_NODE: Duration = Duration::from_micros(700);
const SHORTEST_LAYOUT_TRIAL: Duration = Duration::from_millis(50);

pub(crate) fn layout_trial(search_end: &Deadline, nodes: usize) -> Duration {
    let budget = search_end.remaining().unwrap_or(Duration::MAX / 2);
    (LAYOUT_TRIAL_PER_NODE * nodes as u32)
        .max(SHORTEST_LAYOUT_TRIAL)
        .min(budget.mul_f64(TRIAL_SHARE))
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn trials_that_say_little_grow_or_give_way_to_the_final_search() {
        let times = SearchTimes::new(&Deadline::after(Duration::from_secs(21)), 1875);
        assert_eq!(times.judge(0.06), Verdict::LongEnough);
        assert_eq!(times.judge(1.0), Verdict::TryFor(2 * times.trial));
        // One link at a time, which is what 2,000 nodes with sectors may have after a trial.
        assert_eq!(times.judge(6.48 / 0.02), Verdict::NoTimeForTrials);
        assert!(was_too_short(0.0, 6.48 / 0.02) && was_too_short(0.2, 1.0));
        assert!(!was_too_short(0.01, 1.0));
    }

    #[test]
    fn a_large_simpler_problem_keeps_its_whole_search() {
        let shares = |flows| {
            let Simpler { search_end, end } = Simpler::new(&Deadline::after(HOUR), 0.6, flows);
            [search_end, end]
                .map(|at| (100.0 * at.remaining().unwrap().div_duration_f64(HOUR)).round())
        };
        assert_eq!(shares(2000), [42.0, 60.0]);
        assert_eq!(shares(2_000_000), [70.0, 90.0]);
    }
}
