//! The native solver's public face.

use std::sync::atomic::Ordering::Relaxed;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef};

use crate::companion::{Companion, start_guide};
use crate::engine::{Engine, Guide};
use crate::local_search::{LocalSearch, cover_bound};
use crate::weight::sealed::Scaled;
#[cfg(feature = "highs")]
use crate::weighted::Weighted;
use crate::weighted::{Aim, Answer, scale};
use crate::{Deadline, Graph, MwisError, Solution, Status, Weight};

/// One rare weighting that needs the LP must not send all later ones there.
#[cfg(feature = "highs")]
const FIRST_DOUBT: usize = 4;

/// The heaviest independent set of a petgraph graph, under its own node ids. Direction is ignored.
///
/// ```
/// let mut graph = petgraph::graph::UnGraph::<i64, ()>::new_undirected();
/// let [a, b, c] = [2, 3, 2].map(|weight| graph.add_node(weight));
/// graph.extend_with_edges([(a, b), (b, c)]);
///
/// let best = airtime_mwis::heaviest_independent_set(&graph, |node| graph[node])?;
/// assert_eq!((best.vertices, best.weight), (vec![a, c], 4));
/// # Ok::<(), airtime_mwis::MwisError>(())
/// ```
///
/// It runs until it has a proof. For a time limit, use [`Solver`] on [`Graph::from_petgraph`].
///
/// # Errors
/// If the graph has a loop, or the weights are not finite or overflow.
pub fn heaviest_independent_set<G, W>(
    graph: G,
    mut weight: impl FnMut(G::NodeId) -> W,
) -> Result<Solution<W, G::NodeId>, MwisError>
where
    G: IntoEdgeReferences + IntoNodeReferences + NodeIndexable,
    W: Weight,
{
    // A hole among the indices is a vertex of weight zero, which is never chosen.
    let mut weights = vec![W::default(); graph.node_bound()];
    for node in graph.node_references() {
        weights[graph.to_index(node.id())] = weight(node.id());
    }
    let vertex = |node| graph.to_index(node) as u32;
    let edges = graph.edge_references().map(|edge| (vertex(edge.source()), vertex(edge.target())));
    let copy = Graph::from_edges(weights.len(), edges)?;
    let Solution { vertices, weight, bound, status, search_nodes } =
        Solver::new(&copy).solve(&weights, &Deadline::never())?;
    let vertices = vertices.into_iter().map(|vertex| graph.from_index(vertex as usize)).collect();
    Ok(Solution { vertices, weight, bound, status, search_nodes })
}

/// The exact solver, for one graph and any number of weightings. It uses the current rayon pool.
///
/// A strong local search runs beside a long proof, so a search that is cut short still has a very good set.
///
/// It remembers its last answer as a start for the next. Once a weighting has needed the clique LP,
/// it also keeps that LP's cover, cuts and basis.
///
/// ```
/// # use airtime_mwis::{Deadline, Graph, Solver};
/// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// let mut solver = Solver::new(&path);
/// assert_eq!(solver.solve(&[2, 3, 2], &Deadline::never())?.vertices, [0, 2]);
/// assert_eq!(solver.solve(&[0.2, 0.5, 0.2], &Deadline::never())?.vertices, [1]);
/// # Ok::<(), airtime_mwis::MwisError>(())
/// ```
pub struct Solver<'a> {
    graph: &'a Graph,
    last: Vec<u32>,
    /// Whether the last weighting needed the LP, so that the next is likely to.
    is_hard: bool,
    /// The weightings in a row that were taken as hard. Whenever that doubles, one is tried as if it were not.
    #[cfg(feature = "highs")]
    hard_streak: usize,
    #[cfg(feature = "highs")]
    relaxation: Option<crate::lp::Relaxation>,
}

impl<'a> Solver<'a> {
    /// A solver for `graph`. This does no work yet.
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            last: Vec::new(),
            is_hard: false,
            #[cfg(feature = "highs")]
            hard_streak: 0,
            #[cfg(feature = "highs")]
            relaxation: None,
        }
    }

    /// The heaviest independent set, or the best one found by the deadline, with a true bound.
    ///
    /// Without the `highs` feature, a kernel of over 16,384 vertices is not searched, and the status
    /// is then [`Status::Stopped`].
    ///
    /// # Errors
    /// If there is not one finite weight per vertex, their sum overflows, or HiGHS fails.
    pub fn solve<W: Weight>(
        &mut self,
        weights: &[W],
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        self.search(weights, None, deadline)
    }

    /// As [`Solver::solve`], but stops at the first set that is heavier than `goal`.
    pub fn solve_above<W: Weight>(
        &mut self,
        weights: &[W],
        goal: W,
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        self.search(weights, Some(goal), deadline)
    }

    /// Up to `count` distinct maximal sets near the last answer, heaviest first, by local search.
    /// The first is no lighter than the last answer.
    ///
    /// # Errors
    /// If there is not one finite weight per vertex, or their sum overflows.
    pub fn good_sets<W: Weight>(
        &self,
        weights: &[W],
        count: usize,
    ) -> Result<Vec<Vec<u32>>, MwisError> {
        let (vertices, problem) = scale(self.graph, weights)?.positive_part(self.graph);
        let mut search = LocalSearch::new(&problem, &self.last_among(&vertices));
        let mut found = vec![search.answer()];
        for _ in 0..count.min(problem.len()) * 8 {
            search.kick();
            found.push(search.answer());
            search.undo();
        }
        found.sort_unstable_by(|a, b| b.weight.cmp(&a.weight).then(a.set.cmp(&b.set)));
        found.dedup_by(|a, b| a.set == b.set);
        Ok(found.into_iter().take(count).map(|answer| answer.renamed(&vertices).set).collect())
    }

    fn search<W: Weight>(
        &mut self,
        weights: &[W],
        goal: Option<W>,
        deadline: &Deadline,
    ) -> Result<Solution<W>, MwisError> {
        let scaled = scale(self.graph, weights)?;
        let (vertices, problem) = scaled.positive_part(self.graph);
        // Real weights were rounded up, so the goal is raised by what that can add.
        let in_units = |goal: W| goal.to_units(scaled.unit).saturating_add(scaled.slack);
        let aim = Aim { goal: goal.map_or(i64::MAX, in_units), ..Aim::heaviest(scaled.slack) };
        let insurance = Companion::insurance(&problem, deadline);
        let meanwhile = || _ = insurance.attend();
        let engine =
            Engine { meanwhile: &meanwhile, guide: Some(start_guide), ..Engine::new(deadline) };
        let mut answer = Answer { bound: i64::MAX, ..Answer::default() };
        if goal.is_some() || self.is_hard {
            answer = Answer {
                bound: cover_bound(&problem),
                ..LocalSearch::new(&problem, &self.last_among(&vertices)).answer()
            };
        }
        let mut answer = answer.renamed(&vertices);
        if !aim.is_met_by(&answer) {
            let is_dense = 2 * vertices.len() > weights.len();
            answer = match self.solve_warm(&engine, &scaled, &answer, aim, is_dense)? {
                Some(warm) => warm,
                None => {
                    answer.merge(
                        engine.solve(&problem, aim.above(answer.weight))?.renamed(&vertices),
                    );
                    self.is_hard = engine.needed_lp.load(Relaxed);
                    answer
                }
            };
        }
        if answer.is_open() {
            answer.merge(insurance.answer().renamed(&vertices));
        }
        answer.set.retain(|&vertex| scaled.weights[vertex as usize] > 0);
        let mut solution = scaled.solution(answer, weights, engine.nodes.into_inner());
        if solution.status == Status::Stopped && goal.is_some_and(|goal| solution.weight > goal) {
            solution.status = Status::GoalReached;
        }
        self.last.clone_from(&solution.vertices);
        Ok(solution)
    }

    /// Branch and cut on the whole graph from the last basis, if that is likely to pay.
    #[cfg(feature = "highs")]
    fn solve_warm(
        &mut self,
        engine: &Engine<'_>,
        scaled: &Scaled,
        start: &Answer,
        aim: Aim,
        is_dense: bool,
    ) -> Result<Option<Answer>, MwisError> {
        self.hard_streak = if self.is_hard { self.hard_streak + 1 } else { 0 };
        let is_in_doubt = self.hard_streak >= FIRST_DOUBT && self.hard_streak.is_power_of_two();
        if !self.is_hard || !is_dense || is_in_doubt {
            return Ok(None);
        }
        let relaxation = match &mut self.relaxation {
            Some(kept) => kept,
            none => none.insert(crate::lp::Relaxation::new(self.graph, engine.deadline)?),
        };
        let whole = Weighted { graph: self.graph.clone(), weights: scaled.weights.clone() };
        crate::lp::branch_and_cut(engine, &whole, relaxation, start.clone(), aim).map(Some)
    }

    #[cfg(not(feature = "highs"))]
    fn solve_warm(
        &mut self,
        _: &Engine<'_>,
        _: &Scaled,
        _: &Answer,
        _: Aim,
        _: bool,
    ) -> Result<Option<Answer>, MwisError> {
        Ok(None)
    }

    /// The places in `vertices` of the last answer's members.
    fn last_among(&self, vertices: &[u32]) -> Vec<u32> {
        self.last
            .iter()
            .filter_map(|vertex| vertices.binary_search(vertex).ok())
            .map(|place| place as u32)
            .collect()
    }
}
