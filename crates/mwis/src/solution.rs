use crate::{Deadline, Weight};

/// A set of vertices, and how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<W = f64, V = u32> {
    /// Ascending.
    pub vertices: Vec<V>,
    /// The sum of their weights.
    pub weight: W,
    /// No set is heavier, to the tolerance of the [`Weight`] type. Equal to `weight` when optimal.
    pub bound: W,
    /// Why the search ended.
    pub status: Status,
    /// Branch-and-bound nodes visited.
    pub search_nodes: u64,
}

impl<W: Weight> Solution<W> {
    /// `open_bound` is the bound of a search that was cut short.
    pub(crate) fn new(
        mut vertices: Vec<u32>,
        weights: &[W],
        open_bound: Option<W>,
        search_nodes: u64,
    ) -> Self {
        vertices.sort_unstable();
        let weight =
            vertices.iter().fold(W::default(), |sum, &vertex| sum + weights[vertex as usize]);
        let (bound, status) = match open_bound {
            Some(bound) if bound > weight => (bound, Status::Stopped),
            _ => (weight, Status::Optimal),
        };
        Self { vertices, weight, bound, status, search_nodes }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The set is proved heaviest.
    Optimal,
    /// The set is heavier than the goal, and the search went no further.
    GoalReached,
    /// A limit was reached. The set is the best found, and the bound still holds.
    Stopped,
    /// HiGHS finished, but cannot tell whole weights this large apart. The bound allows for that.
    WithinTolerance,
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
