//! Exact pricing under summed interference, by Russian-doll search.
//!
//! The links are ordered by a sweep across the network, and each suffix is solved in turn, shortest
//! first. The optimum of a suffix then bounds what it can add to any set. Unlike a bound from cliques,
//! that knows about sums of interference, however far they reach.

use airtime_conflict::Interference;
use airtime_mwis::Graph;

use crate::Deadline;

/// Prunes ties, which rounding would otherwise turn into exponential work.
const TIE: f64 = 1.0 + 1e-11;

/// The heaviest set found, and whether it is proved so. Weights must be positive.
pub(super) fn heaviest(
    graph: &Graph,
    summed: &Interference,
    weights: &[f64],
    deadline: &Deadline,
) -> (Vec<u32>, bool) {
    let (order, group_of) = sweep(graph, weights);
    let count = order.len();
    let by_link = summed.map_shares(|_, row| {
        order.iter().map(|&source| row[source as usize]).collect::<Vec<f64>>()
    });
    let suffered: Vec<&[f64]> = order.iter().map(|&victim| &by_link[victim as usize][..]).collect();
    let inflicted = |source: usize| {
        (0..count)
            .map(|victim| {
                if suffered[source][victim] > 1.0 {
                    f64::INFINITY
                } else {
                    suffered[victim][source]
                }
            })
            .collect()
    };
    let mut search = Search {
        inflicted: (0..count).map(inflicted).collect(),
        suffered,
        weights: order.iter().map(|&link| weights[link as usize]).collect(),
        group_of,
        dolls: vec![0.0; count],
        chosen: Vec::new(),
        loads: Vec::new(),
        open: Vec::new(),
        best: (0.0, Vec::new()),
        nodes: 0,
        deadline,
    };
    let mut is_proved = true;
    for first in (0..count).rev() {
        search.open = (first..count)
            .map(|place| Candidate { place: place as u32, load: 0.0, bound: 0.0 })
            .collect();
        is_proved = search.take(0, 0.0).is_some();
        if !is_proved {
            break;
        }
        search.dolls[first] = search.best.0;
    }
    (search.best.1.into_iter().map(|place| order[place]).collect(), is_proved)
}

#[derive(Clone, Copy)]
struct Candidate {
    place: u32,
    /// From the chosen links.
    load: f64,
    /// On what this candidate and the later ones can add.
    bound: f64,
}

struct Search<'a> {
    /// By victim, then source.
    suffered: Vec<&'a [f64]>,
    /// By source, then victim, and infinite for a conflict either way.
    inflicted: Vec<Vec<f64>>,
    weights: Vec<f64>,
    /// Each run of equal numbers is a clique, heaviest first.
    group_of: Vec<u32>,
    /// The optimum of the suffix from each place.
    dolls: Vec<f64>,
    chosen: Vec<usize>,
    /// The loads on the chosen links at each depth, one depth after the other.
    loads: Vec<f64>,
    /// The candidates at each depth, one depth after the other.
    open: Vec<Candidate>,
    best: (f64, Vec<usize>),
    nodes: u64,
    deadline: &'a Deadline,
}

impl Search<'_> {
    /// Adds the candidate `open[at]`, and explores with those after it. `None` if time ran out.
    fn take(&mut self, at: usize, weight: f64) -> Option<()> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(1024) && self.deadline.has_passed() {
            return None;
        }
        let (taken, start, depth) = (self.open[at], self.open.len(), self.chosen.len());
        let (place, inflicted) = (taken.place as usize, &self.inflicted[taken.place as usize]);
        let (weight, own_loads) = (weight + self.weights[place], self.loads.len());
        for (level, &member) in self.chosen.iter().enumerate() {
            self.loads.push(self.loads[own_loads - depth + level] + inflicted[member]);
        }
        self.loads.push(taken.load);
        self.chosen.push(place);
        if weight > self.best.0 * TIE {
            self.best = (weight, self.chosen.clone());
        }

        self.open.extend_from_within(at + 1..);
        let mut end = retain(&mut self.open[start..], |other| {
            other.load += inflicted[other.place as usize];
            other.load <= 1.0
        });
        // The latest members are the nearest to the candidates, and strike out the most.
        for (&member, load) in self.chosen.iter().zip(&self.loads[own_loads..]).rev() {
            let (suffered, room) = (self.suffered[member], 1.0 - load);
            end = retain(&mut self.open[start..start + end], |other| {
                suffered[other.place as usize] <= room
            });
        }
        self.open.truncate(start + end);
        self.bound_candidates(start);
        for next in start..start + end {
            if weight + self.open[next].bound <= self.best.0 * TIE {
                break;
            }
            self.take(next, weight)?;
        }
        self.open.truncate(start);
        self.loads.truncate(own_loads);
        self.chosen.pop();
        Some(())
    }

    /// A candidate's group gives one link at most, and the later groups no more than their own bound.
    fn bound_candidates(&mut self, start: usize) {
        let (mut group, mut later_groups, mut bound) = (u32::MAX, 0.0, 0.0);
        for candidate in self.open[start..].iter_mut().rev() {
            let place = candidate.place as usize;
            if self.group_of[place] != group {
                (group, later_groups) = (self.group_of[place], bound);
            }
            bound = self.dolls[place].min(self.weights[place] + later_groups);
            candidate.bound = bound;
        }
    }
}

/// Moves the candidates that are kept to the front, without branching, and returns their number.
#[inline(always)]
fn retain(candidates: &mut [Candidate], mut keep: impl FnMut(&mut Candidate) -> bool) -> usize {
    let mut kept = 0;
    for place in 0..candidates.len() {
        let mut candidate = candidates[place];
        let is_kept = keep(&mut candidate);
        candidates[kept] = candidate;
        kept += usize::from(is_kept);
    }
    kept
}

/// Cuts the links into cliques along a sweep that keeps its front short. Returns their order, and the
/// clique of each.
fn sweep(graph: &Graph, weights: &[f64]) -> (Vec<u32>, Vec<u32>) {
    let count = weights.len() as u32;
    let (mut order, mut group_of, mut is_placed) =
        (Vec::new(), Vec::new(), vec![false; weights.len()]);
    let mut placed_neighbors = vec![0usize; weights.len()];
    // The share of a link's neighbours that the sweep has passed, and on a tie the fewest still to come.
    let progress = |link: u32, placed: &[usize]| {
        let (degree, passed) = (graph.neighbors(link).len(), placed[link as usize]);
        (1000 * passed / degree.max(1), std::cmp::Reverse(degree - passed))
    };
    while let Some(seed) = (0..count)
        .filter(|&link| !is_placed[link as usize])
        .max_by_key(|&link| progress(link, &placed_neighbors))
    {
        let mut rivals: Vec<u32> = graph
            .neighbors(seed)
            .iter()
            .copied()
            .filter(|&link| !is_placed[link as usize])
            .collect();
        rivals.sort_by_key(|&link| std::cmp::Reverse(progress(link, &placed_neighbors)));
        let mut clique = vec![seed];
        for rival in rivals {
            if clique.iter().all(|&member| graph.neighbors(member).binary_search(&rival).is_ok()) {
                clique.push(rival);
            }
        }
        clique.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        for link in clique {
            is_placed[link as usize] = true;
            for &other in graph.neighbors(link) {
                placed_neighbors[other as usize] += 1;
            }
            order.push(link);
            group_of.push(seed);
        }
    }
    (order, group_of)
}
