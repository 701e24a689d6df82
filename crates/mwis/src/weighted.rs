//! A graph with positive whole weights: what every part of the engine works on.

use crate::weight::sealed::Scaled;
use crate::{Graph, MwisError, Solution, Weight};

/// The weights add up to at most `i64::MAX`, so no sum of distinct ones overflows.
#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    pub(crate) graph: Graph,
    pub(crate) weights: Vec<i64>,
}

impl Weighted {
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn weight(&self, vertex: u32) -> i64 {
        self.weights[vertex as usize]
    }

    pub(crate) fn weight_of(&self, set: &[u32]) -> i64 {
        set.iter().map(|&vertex| self.weight(vertex)).sum()
    }

    /// Vertex `i` of the result is `vertices[i]`.
    pub(crate) fn subgraph(&self, vertices: &[u32]) -> Self {
        Self {
            graph: self.graph.subgraph(vertices),
            weights: vertices.iter().map(|&v| self.weight(v)).collect(),
        }
    }
}

/// Checks a caller's weights, and makes them whole.
pub(crate) fn scale<W: Weight>(graph: &Graph, weights: &[W]) -> Result<Scaled, MwisError> {
    scale_by_degrees(graph.vertices().map(|vertex| graph.neighbors(vertex).len()), weights)
}

pub(crate) fn scale_by_degrees<W: Weight>(
    degrees: impl ExactSizeIterator<Item = usize>,
    weights: &[W],
) -> Result<Scaled, MwisError> {
    if weights.len() != degrees.len() {
        return Err(MwisError::WeightCount { weights: weights.len(), vertices: degrees.len() });
    }
    W::scale(weights, degrees)
}

impl Scaled {
    /// The vertices of positive weight, and the graph among them.
    pub(crate) fn positive_part(&self, graph: &Graph) -> (Vec<u32>, Weighted) {
        let vertices: Vec<u32> =
            graph.vertices().filter(|&vertex| self.weights[vertex as usize] > 0).collect();
        let weights = vertices.iter().map(|&vertex| self.weights[vertex as usize]).collect();
        let graph = graph.subgraph(&vertices);
        (vertices, Weighted { graph, weights })
    }

    /// The caller's view of an answer whose vertices are already the caller's.
    pub(crate) fn solution<W: Weight>(
        &self,
        answer: Answer,
        weights: &[W],
        nodes: u64,
    ) -> Solution<W> {
        let open_bound = answer.is_open().then(|| W::from_units(answer.bound, self.unit));
        Solution::new(answer.set, weights, open_bound, nodes)
    }
}

/// An independent set, and a bound on all others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    pub(crate) set: Vec<u32>,
    pub(crate) weight: i64,
    pub(crate) bound: i64,
}

impl Answer {
    pub(crate) fn is_open(&self) -> bool {
        self.bound > self.weight
    }

    /// Takes the better set and the better bound of two answers on one graph.
    pub(crate) fn merge(&mut self, other: Answer) {
        if other.weight > self.weight {
            (self.set, self.weight) = (other.set, other.weight);
        }
        self.bound = self.bound.min(other.bound).max(self.weight);
    }

    /// From the vertices of a subgraph to those of the whole.
    pub(crate) fn renamed(mut self, vertices: &[u32]) -> Self {
        for vertex in &mut self.set {
            *vertex = vertices[*vertex as usize];
        }
        self
    }
}

/// Which sets are of interest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    /// Sets of at most this weight are of no interest. If none is heavier, the answer's bound is at most this.
    pub(crate) floor: i64,
    /// The search may stop at the first set that is heavier than this.
    pub(crate) goal: i64,
    /// Gains of at most this over the best set are not sought, so bounds may be this much too low.
    pub(crate) slack: i64,
}

impl Aim {
    pub(crate) fn heaviest(slack: i64) -> Self {
        Self { floor: 0, goal: i64::MAX, slack }
    }

    /// The aim for what is left once `gain` is in hand.
    pub(crate) fn less(self, gain: i64) -> Self {
        Self { floor: (self.floor - gain).max(0), goal: self.goal.saturating_sub(gain), ..self }
    }

    pub(crate) fn above(self, weight: i64) -> Self {
        Self { floor: self.floor.max(weight), ..self }
    }

    /// Whether no set under `bound` is of interest.
    pub(crate) fn rules_out(self, bound: i64) -> bool {
        bound - self.slack <= self.floor
    }

    pub(crate) fn is_met_by(self, answer: &Answer) -> bool {
        answer.weight > self.goal || answer.bound <= self.floor.max(answer.weight)
    }
}
