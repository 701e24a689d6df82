//! Branch and bound for the heaviest set of mutually compatible vertices, on a bit matrix.
//!
//! The bound splits weights over groups of mutually exclusive vertices: take a group, charge its
//! lightest remaining weight to the bound and to every member, and repeat. Vertices drop out as
//! their weight is used up, and the bound at that moment holds for them and all before them.

use crate::Limits;

/// Prunes ties, which rounding would otherwise turn into exponential work.
const TIE: f64 = 1.0 + 1e-12;

/// For each vertex, a row of bits for the vertices that it excludes.
pub(crate) struct Exclusions {
    words: usize,
    bits: Vec<u64>,
}

impl Exclusions {
    /// Every vertex excludes every other if `full`, and none otherwise.
    pub(crate) fn new(vertices: usize, full: bool) -> Self {
        let words = vertices.div_ceil(64);
        Self { words, bits: vec![if full { u64::MAX } else { 0 }; vertices * words] }
    }

    pub(crate) fn flip(&mut self, vertex: usize, other: usize) {
        self.bits[vertex * self.words + other / 64] ^= 1 << (other % 64);
    }

    fn row(&self, vertex: usize) -> &[u64] {
        &self.bits[vertex * self.words..][..self.words]
    }
}

pub(crate) struct Outcome {
    /// The heaviest set found above the floor.
    pub(crate) set: Option<Vec<usize>>,
    /// A bound on all sets, if the search was cut short.
    pub(crate) open_bound: Option<f64>,
    pub(crate) nodes: u64,
}

/// Looks for a set heavier than `floor`. Weights must be positive.
///
/// `narrow` sees the chosen vertices and may strike out candidates that cannot join them.
pub(crate) fn search(
    exclusions: &Exclusions,
    weights: &[f64],
    floor: f64,
    limits: &Limits,
    narrow: impl FnMut(&[usize], &mut Vec<usize>),
) -> Outcome {
    let mut search = Search {
        exclusions,
        weights,
        limits,
        narrow,
        chosen: Vec::new(),
        best_weight: floor,
        residual: vec![0.0; weights.len()],
        outcome: Outcome { set: None, open_bound: None, nodes: 0 },
    };
    search.expand(0.0, (0..weights.len()).collect());
    search.outcome
}

struct Search<'a, F> {
    exclusions: &'a Exclusions,
    weights: &'a [f64],
    limits: &'a Limits,
    narrow: F,
    chosen: Vec<usize>,
    best_weight: f64,
    residual: Vec<f64>,
    outcome: Outcome,
}

impl<F: FnMut(&[usize], &mut Vec<usize>)> Search<'_, F> {
    fn expand(&mut self, weight: f64, mut candidates: Vec<usize>) {
        self.outcome.nodes += 1;
        if weight > self.best_weight * TIE {
            self.best_weight = weight;
            self.outcome.set = Some(self.chosen.clone());
        }
        (self.narrow)(&self.chosen, &mut candidates);
        let mut ranked = self.rank(&candidates);
        while let Some((vertex, bound)) = ranked.pop() {
            if weight + bound <= self.best_weight * TIE {
                return;
            }
            if !self.is_out_of_budget() {
                let excluded = self.exclusions.row(vertex);
                let rest = ranked.iter().map(|&(other, _)| other);
                let compatible = rest.filter(|other| excluded[other / 64] >> (other % 64) & 1 == 0);
                self.chosen.push(vertex);
                self.expand(weight + self.weights[vertex], compatible.collect());
                self.chosen.pop();
                if self.outcome.open_bound.is_none() {
                    continue;
                }
            }
            // Each level overwrites this on the way up, and the root's covers all that is left.
            self.outcome.open_bound = Some(weight + bound);
            return;
        }
    }

    fn is_out_of_budget(&self) -> bool {
        let nodes = self.outcome.nodes;
        self.limits.search_nodes.is_some_and(|most| nodes >= most)
            || (nodes % 16 == 1 && self.limits.deadline.has_passed())
    }

    /// Orders the candidates, each with a bound on sets among it and those before it.
    fn rank(&mut self, candidates: &[usize]) -> Vec<(usize, f64)> {
        let words = self.exclusions.words;
        let mut buffer = vec![0u64; 2 * words];
        let (unranked, joinable) = buffer.split_at_mut(words);
        for &vertex in candidates {
            unranked[vertex / 64] |= 1 << (vertex % 64);
            self.residual[vertex] = self.weights[vertex];
        }
        let mut ranked = Vec::with_capacity(candidates.len());
        let (mut group, mut bound) = (Vec::new(), 0.0);
        while unranked.iter().any(|&word| word != 0) {
            joinable.copy_from_slice(unranked);
            let mut lightest = f64::INFINITY;
            for word in 0..words {
                while joinable[word] != 0 {
                    let vertex = word * 64 + joinable[word].trailing_zeros() as usize;
                    joinable[word] &= joinable[word] - 1;
                    let excluded = &self.exclusions.row(vertex)[word..];
                    joinable[word..].iter_mut().zip(excluded).for_each(|(bits, row)| *bits &= row);
                    lightest = lightest.min(self.residual[vertex]);
                    group.push(vertex);
                }
            }
            bound += lightest;
            for vertex in group.drain(..) {
                self.residual[vertex] -= lightest;
                if self.residual[vertex] <= 0.0 {
                    unranked[vertex / 64] &= !(1 << (vertex % 64));
                    ranked.push((vertex, bound));
                }
            }
        }
        ranked
    }
}
