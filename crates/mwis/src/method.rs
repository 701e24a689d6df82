//! One call for either problem by any solver.

use crate::bitset_search::MOST_VERTICES;
use crate::{Deadline, Graph, Limits, MwisError, Solution, Solver, Weight, heaviest_clique};

/// Which solver to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Solver`].
    #[default]
    Native,
    /// One of the paper's integer programs, on HiGHS.
    #[cfg(feature = "highs")]
    Ilp(crate::Formulation),
}

impl Method {
    /// The heaviest independent set, or the best one found by the deadline, with a true bound.
    ///
    /// # Errors
    /// If there is not one finite weight per vertex, their sum overflows, or HiGHS fails.
    pub fn independent_set<W: Weight>(
        self,
        graph: &Graph,
        weights: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        match self {
            Self::Native => Solver::new(graph).solve(weights, deadline),
            #[cfg(feature = "highs")]
            Self::Ilp(formulation) => {
                crate::IlpSolver::until(graph, formulation, deadline)?.solve(weights, deadline)
            }
        }
    }

    /// The heaviest clique: the heaviest independent set of the complement. The native solver takes a
    /// sparse or large graph as it is, by [`heaviest_clique`].
    ///
    /// # Errors
    /// As [`Method::independent_set`], and if the complement, or a single search, would have over
    /// 16,384 vertices.
    pub fn clique<W: Weight>(
        self,
        graph: &Graph,
        weights: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        let vertices = graph.vertex_count();
        // The complement of a larger graph would take over a gigabyte.
        let is_large = vertices > MOST_VERTICES;
        let is_sparse = 20 * graph.edge_count() < vertices * vertices;
        if self == Self::Native && (is_large || is_sparse) {
            return heaviest_clique(graph, weights, &Limits::new(deadline, None));
        }
        if is_large {
            return Err(MwisError::TooManyVertices { vertices, limit: MOST_VERTICES });
        }
        match graph.complement_until(deadline) {
            Some(complement) => self.independent_set(&complement, weights, deadline),
            None => heaviest_clique(graph, weights, &Limits::new(deadline, None)),
        }
    }
}
