//! Branch and bound: a link is in or out, and the rates follow. Annealing runs beside it.

use super::annealing::Annealer;
use super::bound::Bounder;
use super::links::Links;
use crate::Deadline;

/// Prunes ties, which rounding would otherwise turn into exponential work.
const TIE: f64 = 1.0 + 1e-10;
/// Annealing comes after this many nodes, and again each time that they double; this many times as many sweeps.
const FIRST_ANNEALING: usize = 16;
const SWEEPS_PER_NODE: usize = 2;
/// A node takes time in the square of the links, so larger problems anneal first, for this many sweeps.
const MANY_LINKS: usize = 32;
const FIRST_SWEEPS: usize = 200;

/// The slots that hold `members`, and any of `candidates`.
struct Node {
    members: Vec<usize>,
    candidates: Vec<usize>,
    /// By link, from the members.
    heard: Vec<f64>,
    bound: f64,
}

/// The members of the best slot, and a bound unless it is proved the best.
pub(super) fn heaviest(links: &Links, deadline: &Deadline) -> (Vec<usize>, Option<f64>) {
    let mut annealer = Annealer::new(links, deadline);
    let tops = links.ladders.iter().filter_map(|ladder| ladder.last());
    let root = Node {
        members: Vec::new(),
        candidates: (0..links.len()).collect(),
        heard: vec![0.0; links.len()],
        bound: tops.map(|rung| rung.worth).sum(),
    };
    if links.len() > MANY_LINKS {
        annealer.run(FIRST_SWEEPS, &deadline.fraction(0.5));
    }
    let mut open = vec![root];
    let mut bounder = Bounder::default();
    let mut nodes = 0;
    let mut next_annealing = FIRST_ANNEALING;
    while !deadline.has_passed()
        && let Some(mut node) = open.pop()
    {
        if node.candidates.is_empty() || node.bound <= annealer.best.0 * TIE {
            continue;
        }
        let (bound, place) =
            bounder.bound(links, &node.candidates, &node.members, &node.heard, deadline);
        node.bound = node.bound.min(bound);
        if node.bound > annealer.best.0 * TIE {
            let link = node.candidates.remove(place);
            let (child, weight) = node.with(links, link);
            if weight > annealer.best.0 {
                annealer.best = (weight, child.members.clone());
            }
            open.extend([node, child]);
        }
        nodes += 1;
        if nodes == next_annealing {
            annealer.run(SWEEPS_PER_NODE * nodes, &deadline.fraction(0.5));
            next_annealing *= 2;
        }
    }
    let bounds = open.iter().filter(|node| !node.candidates.is_empty()).map(|node| node.bound);
    let bound = bounds.fold(0.0, f64::max);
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
        (Self { members, candidates, heard, bound: self.bound }, weight)
    }
}
