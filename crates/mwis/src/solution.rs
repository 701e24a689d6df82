use crate::Deadline;

/// A set of vertices, and how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Ascending.
    pub vertices: Vec<u32>,
    /// The sum of their weights.
    pub weight: f64,
    /// No set is heavier, to a relative 1e-9. Equal to `weight` when optimal.
    pub bound: f64,
    /// Why the search ended.
    pub status: Status,
    /// Branch-and-bound nodes visited.
    pub search_nodes: u64,
}

impl Solution {
    /// `open_bound` is the bound of a search that was cut short.
    pub(crate) fn new(
        mut vertices: Vec<u32>,
        weights: &[f64],
        open_bound: Option<f64>,
        search_nodes: u64,
    ) -> Self {
        vertices.sort_unstable();
        let weight = vertices.iter().fold(0.0, |sum, &vertex| sum + weights[vertex as usize]);
        let bound = open_bound.map_or(weight, |bound| bound.max(weight));
        let status = if bound > weight { Status::Stopped } else { Status::Optimal };
        Self { vertices, weight, bound, status, search_nodes }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The set is proved heaviest.
    Optimal,
    /// A limit was reached. The set is the best found, and the bound still holds.
    Stopped,
}

/// When a search gives up. By default it never does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Stop at this deadline.
    pub deadline: Deadline,
    /// Stop after about this many search nodes. Unlike a deadline, this gives the same answer in
    /// every run.
    pub search_nodes: Option<u64>,
}

impl Limits {
    /// Stop at `deadline` or after about `search_nodes` nodes, whichever comes first.
    pub fn new(deadline: &Deadline, search_nodes: Option<u64>) -> Self {
        Self { deadline: deadline.clone(), search_nodes }
    }
}

/// A graph or weights that cannot be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum MwisError {
    #[error("there is no vertex {vertex} in a graph of {vertices}")]
    UnknownVertex { vertex: u32, vertices: usize },
    #[error("vertex {vertex} has an edge to itself")]
    Loop { vertex: u32 },
    #[error("there are {weights} weights for {vertices} vertices")]
    WeightCount { weights: usize, vertices: usize },
    #[error("vertex {vertex} has the weight {weight}, which is not finite")]
    BadWeight { vertex: u32, weight: f64 },
    #[cfg(feature = "highs")]
    #[error(transparent)]
    Lp(#[from] airtime_lp::LpError),
}

pub(crate) fn check_weights(weights: &[f64], vertices: usize) -> Result<(), MwisError> {
    if weights.len() != vertices {
        return Err(MwisError::WeightCount { weights: weights.len(), vertices });
    }
    match weights.iter().zip(0..).find(|(weight, _)| !weight.is_finite()) {
        Some((&weight, vertex)) => Err(MwisError::BadWeight { vertex, weight }),
        None => Ok(()),
    }
}
