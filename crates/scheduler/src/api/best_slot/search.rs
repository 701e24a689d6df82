//! Branch and bound: a link is in or out, and the rates follow. Annealing runs beside it.

use std::mem::replace;

use airtime_shannon::Frontier;

use super::annealing::Annealer;
use super::bound::Bounder;
use super::links::Links;
use crate::Deadline;

/// Prunes ties, which rounding would otherwise turn into exponential work.
pub(super) const TIE: f64 = 1.0 + 1e-10;
/// Annealing comes after this many nodes, and again each time that they double; this many times as many sweeps.
const FIRST_ANNEALING: usize = 16;
const SWEEPS_PER_NODE: usize = 2;
/// That is most of the time. So once this many runs in a row have found nothing, they are cut by this factor,
/// until the search proves long and a better slot may be all that it can give.
const FRUITLESS_RUNS: usize = 3;
const FRUITLESS_CUT: usize = 8;
/// A node takes time in the square of the links, so larger problems anneal first, for this many sweeps.
const MANY_LINKS: usize = 32;
const FIRST_SWEEPS: usize = 200;
/// Work is nodes times the square of the links. A short search is quickest depth first. After this much it
/// takes the highest bound first, so that the bound of the whole falls.
const DEPTH_FIRST_WORK: usize = 1 << 19;
const LONG_WORK: usize = 1 << 28;

/// The slots that hold `members`, and any of `candidates`.
struct Node {
    members: Vec<usize>,
    candidates: Vec<usize>,
    /// By link, from the members.
    heard: Vec<f64>,
}

/// When annealing comes between the nodes, and for how long.
#[derive(Default)]
struct Timetable {
    /// The runs in a row that have found nothing, and the best weight after the last.
    fruitless: usize,
    last_weight: f64,
}

impl Timetable {
    fn after(
        &mut self,
        nodes: usize,
        is_long: bool,
        annealer: &mut Annealer<'_>,
        deadline: &Deadline,
    ) {
        if nodes < FIRST_ANNEALING || !nodes.is_power_of_two() {
            return;
        }
        let cut = if self.fruitless < FRUITLESS_RUNS || is_long { 1 } else { FRUITLESS_CUT };
        annealer.run(SWEEPS_PER_NODE * nodes / cut, &deadline.fraction(0.5));
        let has_gained = annealer.best.0 > replace(&mut self.last_weight, annealer.best.0) * TIE;
        self.fruitless = if has_gained { 0 } else { self.fruitless + 1 };
    }
}

/// The members of the best slot, and a bound unless it is proved the best. It stops once the bound is down to
/// what is `enough` for that slot's weight.
pub(super) fn heaviest(
    links: &Links,
    enough: impl Fn(f64) -> f64,
    deadline: &Deadline,
) -> (Vec<usize>, Option<f64>) {
    let mut annealer = Annealer::new(links, deadline);
    let tops = links.ladders.iter().filter_map(|ladder| ladder.last());
    let root = Node {
        members: Vec::new(),
        candidates: (0..links.len()).collect(),
        heard: vec![0.0; links.len()],
    };
    if links.len() > MANY_LINKS {
        annealer.run(FIRST_SWEEPS, &deadline.fraction(0.5));
    }
    let mut open = Frontier::default();
    open.push(tops.map(|rung| rung.worth).sum(), root);
    let mut bounder = Bounder::default();
    let mut nodes = 0;
    let mut timetable = Timetable::default();
    let mut left_out = 0.0_f64;
    while !deadline.has_passed()
        && let Some((mut bound, mut node)) = open.pop()
    {
        let cutoff = enough(annealer.best.0).max(annealer.best.0 * TIE);
        if bound <= cutoff {
            left_out = left_out.max(bound);
            continue;
        }
        let (own, place) =
            bounder.bound(links, &node.candidates, &node.members, &node.heard, deadline);
        bound = bound.min(own);
        if bound <= cutoff {
            left_out = left_out.max(bound);
        } else {
            let link = node.candidates.remove(place);
            let (child, weight) = node.with(links, link);
            if weight > annealer.best.0 {
                annealer.best = (weight, child.members.clone());
            }
            let parts = [node, child].into_iter().filter(|part| !part.candidates.is_empty());
            parts.for_each(|part| open.push(bound, part));
        }
        nodes += 1;
        if nodes == 1 + DEPTH_FIRST_WORK / links.len().pow(2) {
            open.widen(2 * size_of::<f64>() * links.len());
        }
        timetable.after(nodes, nodes > LONG_WORK / links.len().pow(2), &mut annealer, deadline);
    }
    let bound = open.bound().unwrap_or(0.0).max(left_out);
    let (weight, members) = annealer.best;
    (members, (bound > weight * TIE).then_some(bound))
}

impl Node {
    /// The node that has `link` too, and its members' weight.
    fn with(&self, links: &Links, link: usize) -> (Self, f64) {
        let members = [&self.members[..], &[link]].concat();
        let heard: Vec<f64> = self
            .heard
            .iter()
            .zip(links.powers_from(link))
            .map(|(heard, more)| heard + more)
            .collect();
        let can_join = |&candidate: &usize| {
            let powers = links.powers_from(candidate);
            let bears =
                |link: usize, more: f64| heard[link] + more <= links.ladders[link][0].tolerance;
            bears(candidate, 0.0) && members.iter().all(|&member| bears(member, powers[member]))
        };
        let candidates = self.candidates.iter().copied().filter(can_join).collect();
        let weight = members.iter().filter_map(|&member| links.worth(member, heard[member])).sum();
        (Self { members, candidates, heard }, weight)
    }
}
