//! The integer programs of Wang and Bohacek (WICON 2008), section 3.2: maximise the sum of
//! `weight[x] * v[x]` over binary `v`, with at most one vertex per edge (5) or per clique (6).

use airtime_lp::{Column, Program, Row, Sense};

use crate::cover::{Growth, cover};
use crate::detached::Detached;
use crate::weighted::scale_by_degrees;
use crate::{Deadline, Graph, MwisError, REAL_TOLERANCE, Solution, Status, Weight};

/// HiGHS has absolute tolerances near 1e-6, so the heaviest vertex is scaled to this weight.
const HEAVIEST: f64 = 1e4;

/// HiGHS keeps to the deadline on a graph with no more edges than this.
const MOST_EDGES_IN_PLACE: usize = 10_000;

/// Which rows keep the set independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// ILP (5): one row per edge.
    Edges,
    /// ILP (6): one row per clique of [`clique_cover`](crate::clique_cover).
    Cliques,
    /// ILP (6) on a plainer cover, which grows each clique by the lowest vertex that covers a new edge to
    /// its first. On some graphs HiGHS is several times quicker with it.
    PlainCliques,
}

/// One graph's integer program on HiGHS, for any number of weightings. It uses one thread.
///
/// If HiGHS overruns a deadline on a large graph, the solve returns without it, and HiGHS goes on in
/// the background until it next looks at the time.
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
    degrees: Vec<usize>,
    program: Detached,
    /// Whether all rows were written in time.
    is_whole: bool,
}

impl IlpSolver {
    /// Writes the program for `graph`.
    pub fn new(graph: &Graph, formulation: Formulation) -> Result<Self, MwisError> {
        Self::until(graph, formulation, &Deadline::never())
    }

    /// [`IlpSolver::new`], but if the deadline comes first, each solve stops at once with no set.
    pub fn until(
        graph: &Graph,
        formulation: Formulation,
        deadline: &Deadline,
    ) -> Result<Self, MwisError> {
        let mut program = Program::new(Sense::Maximize)?;
        program.add_columns(&vec![Column::binary(0.0); graph.vertex_count()])?;
        let edges_up_from = |low: u32| {
            let higher = graph.neighbors(low).iter().filter(move |&&high| high > low);
            higher.map(move |&high| at_most(1, &[low, high]))
        };
        let in_time = graph.vertices().take_while(|_| !deadline.has_passed());
        let cliques = |growth| {
            cover(graph, growth, deadline).iter().map(|clique| at_most(1, clique)).collect()
        };
        let rows: Vec<Row> = match formulation {
            Formulation::Edges => in_time.flat_map(edges_up_from).collect(),
            Formulation::Cliques => cliques(Growth::MostNewEdges),
            Formulation::PlainCliques => cliques(Growth::Plain),
        };
        let is_whole = !deadline.has_passed();
        if is_whole {
            program.add_rows(&rows)?;
        }
        let degrees = graph.vertices().map(|vertex| graph.neighbors(vertex).len()).collect();
        Ok(Self { degrees, program: Detached::new(program), is_whole })
    }

    /// Bars these distinct vertices from all being chosen together, in every later solve.
    ///
    /// # Errors
    /// If a vertex repeats or does not exist.
    pub fn forbid(&mut self, vertices: &[u32]) -> Result<(), MwisError> {
        let row = [at_most(vertices.len().saturating_sub(1), vertices)];
        Ok(self
            .program
            .program(&Deadline::never())?
            .map_or(Ok(()), |program| program.add_rows(&row))?)
    }

    /// The heaviest independent set under `weights`, or the best one found by the deadline.
    /// HiGHS works in floating point, so whole weights above ten million are only solved to a
    /// relative [`REAL_TOLERANCE`]. The bound allows for that, and the status says so.
    ///
    /// # Errors
    /// If there is not one finite weight per vertex, or HiGHS fails.
    pub fn solve<W: Weight>(
        &mut self,
        given: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        let scaled = scale_by_degrees(self.degrees.iter().copied(), given)?;
        let weights: Vec<f64> = scaled.weights.iter().map(|&weight| weight as f64).collect();
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        if heaviest == 0.0 {
            return Ok(Solution::new(Vec::new(), given, None, 0));
        }
        let total: i64 = scaled.weights.iter().sum();
        // Small whole weights go in as they are, so that HiGHS can round its bounds.
        let unit = if (1.0..=1e7).contains(&heaviest) { 1.0 } else { heaviest / HEAVIEST };
        let costs: Vec<f64> = weights.iter().map(|weight| weight / unit).collect();
        let Some(solved) = self.run(&costs, deadline)? else {
            return Ok(Solution::new(
                Vec::new(),
                given,
                Some(W::from_units(total, scaled.unit)),
                0,
            ));
        };
        let taken = solved.values.iter().zip(&weights).zip(0..);
        let set = taken
            .filter(|((value, weight), _)| **value > 0.5 && **weight > 0.0)
            .map(|(_, vertex)| vertex);
        let set: Vec<u32> = set.collect();
        let is_solved = solved.status == airtime_lp::Status::Optimal;
        let bound = match is_solved {
            true => set.iter().map(|&vertex| scaled.weights[vertex as usize]).sum(),
            false => solved.bound.map_or(total, |bound| (bound * unit).ceil() as i64),
        };
        let doubt =
            if W::IS_WHOLE && unit != 1.0 { (bound as f64 * REAL_TOLERANCE) as i64 } else { 0 };
        let bound = W::from_units(bound.saturating_add(doubt).min(total), scaled.unit);
        let open_bound = (!is_solved || doubt > 0).then_some(bound);
        let mut solution = Solution::new(set, given, open_bound, solved.search_nodes);
        if is_solved && solution.status == Status::Stopped {
            solution.status = Status::WithinTolerance;
        }
        Ok(solution)
    }

    /// `None` if the program was not written in time, or HiGHS overruns the deadline.
    fn run(
        &mut self,
        costs: &[f64],
        deadline: &Deadline,
    ) -> Result<Option<airtime_lp::Solution>, MwisError> {
        let Some(program) = self.program.program(deadline)?.filter(|_| self.is_whole) else {
            return Ok(None);
        };
        program.set_costs(costs)?;
        if self.degrees.iter().sum::<usize>() <= 2 * MOST_EDGES_IN_PLACE {
            return Ok(Some(program.solve(deadline)?));
        }
        Ok(self.program.solve(deadline)?)
    }
}

fn at_most(count: usize, vertices: &[u32]) -> Row {
    Row::at_most(count as f64, vertices.iter().map(|&vertex| (vertex as usize, 1.0)).collect())
}
