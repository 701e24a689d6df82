//! The integer programs of Wang and Bohacek (WICON 2008), section 3.2: maximise the sum of
//! `weight[x] * v[x]` over binary `v`, with at most one vertex per edge (5) or per clique (6).

use airtime_lp::{Column, Program, Row, Sense};

use crate::weighted::scale;
use crate::{Deadline, Graph, MwisError, Solution, Weight, clique_cover};

/// HiGHS has absolute tolerances near 1e-6, so the heaviest vertex is scaled to this weight.
const HEAVIEST: f64 = 1e4;

/// Which rows keep the set independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// ILP (5): one row per edge.
    Edges,
    /// ILP (6): one row per clique of [`clique_cover`].
    Cliques,
}

/// One graph's integer program on HiGHS, for any number of weightings. It uses one thread.
///
/// ```
/// # use airtime_mwis::{Deadline, Formulation, Graph, IlpSolver};
/// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// let mut solver = IlpSolver::new(&path, Formulation::Cliques)?;
/// assert_eq!(solver.solve(&[2.0, 3.0, 2.0], &Deadline::never())?.vertices, [0, 2]);
/// assert_eq!(solver.solve(&[2.0, 5.0, 2.0], &Deadline::never())?.vertices, [1]);
/// # Ok::<(), airtime_mwis::MwisError>(())
/// ```
pub struct IlpSolver {
    graph: Graph,
    program: Program,
}

impl IlpSolver {
    /// Writes the program for `graph`.
    pub fn new(graph: &Graph, formulation: Formulation) -> Result<Self, MwisError> {
        let mut program = Program::new(Sense::Maximize)?;
        program.add_columns(&vec![Column::binary(0.0); graph.vertex_count()])?;
        let edges_up_from = |low: u32| {
            let higher = graph.neighbors(low).iter().filter(move |&&high| high > low);
            higher.map(move |&high| at_most(1, &[low, high]))
        };
        let rows: Vec<Row> = match formulation {
            Formulation::Edges => graph.vertices().flat_map(edges_up_from).collect(),
            Formulation::Cliques => clique_cover(graph).iter().map(|q| at_most(1, q)).collect(),
        };
        program.add_rows(&rows)?;
        Ok(Self { graph: graph.clone(), program })
    }

    /// Bars these distinct vertices from all being chosen together, in every later solve.
    ///
    /// # Errors
    /// If a vertex repeats or does not exist.
    pub fn forbid(&mut self, vertices: &[u32]) -> Result<(), MwisError> {
        Ok(self.program.add_rows(&[at_most(vertices.len().saturating_sub(1), vertices)])?)
    }

    /// The heaviest independent set under `weights`, or the best one found by the deadline.
    /// HiGHS works in floating point, so whole weights too are only solved to a relative 1e-9.
    ///
    /// # Errors
    /// If there is not one finite weight per vertex, or HiGHS fails.
    pub fn solve<W: Weight>(
        &mut self,
        given: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        let scaled = scale(&self.graph, given)?;
        let weights: Vec<f64> = scaled.weights.iter().map(|&weight| weight as f64).collect();
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        if heaviest == 0.0 {
            return Ok(Solution::new(Vec::new(), given, None, 0));
        }
        // Small whole weights go in as they are, so that HiGHS can round its bounds.
        let unit = if (1.0..=1e7).contains(&heaviest) { 1.0 } else { heaviest / HEAVIEST };
        self.program.set_costs(&weights.iter().map(|weight| weight / unit).collect::<Vec<_>>())?;
        let solved = self.program.solve(deadline)?;
        let taken = solved.values.iter().zip(&weights).zip(0..);
        let set = taken
            .filter(|((value, weight), _)| **value > 0.5 && **weight > 0.0)
            .map(|(_, vertex)| vertex);
        let open_bound = (solved.status != airtime_lp::Status::Optimal).then(|| {
            let bound = solved.bound.map_or(i64::MAX, |bound| (bound * unit).ceil() as i64);
            W::from_units(bound.min(scaled.weights.iter().sum()), scaled.unit)
        });
        Ok(Solution::new(set.collect(), given, open_bound, solved.search_nodes))
    }
}

fn at_most(count: usize, vertices: &[u32]) -> Row {
    Row::at_most(count as f64, vertices.iter().map(|&vertex| (vertex as usize, 1.0)).collect())
}
