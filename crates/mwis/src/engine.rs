//! The native solver: reduce, split, and finish each kernel by what suits it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::bitset_search::{Kind, MOST_VERTICES, search_beside};
use crate::graph::ABSENT;
use crate::local_search::{LocalSearch, cover_bound};
use crate::reduce::Reducer;
use crate::weighted::{Aim, Answer, Weighted};
use crate::{Deadline, Limits, MwisError};

/// A graph this small gets a short bitset search first, which is quicker than reducing it.
const TINY: usize = 64;
const TINY_NODES: u64 = 100;
/// A kernel this small gets a longer one.
const SMALL: usize = 128;
const SMALL_NODES_PER_VERTEX: usize = 10;
/// Each step lets structions add more vertices, in the hope that the graph then collapses.
const ALLOWANCES: [usize; 6] = [2, 4, 8, 16, 32, 64];
/// A small graph may grow by this many edges before the next step is given up.
const SPARE_EDGES: usize = 2000;
const KICKS_PER_VERTEX: usize = 2;

/// Looks for good sets beside a bitset search, which prunes by their weight.
pub(crate) trait Guide: Sync {
    /// Works for a while, and returns a weight that has been reached.
    fn attend(&self) -> i64;
    /// Its best set, under a bound that says nothing.
    fn answer(&self) -> Answer;
}

/// A guide uses an engine in turn, so the engine is told how to start one.
pub(crate) type StartGuide = for<'a> fn(&'a Weighted, &'a Deadline) -> Box<dyn Guide + 'a>;

pub(crate) struct Engine<'a> {
    pub(crate) deadline: &'a Deadline,
    pub(crate) nodes: AtomicU64,
    pub(crate) needed_lp: AtomicBool,
    /// Called often during any long step.
    pub(crate) meanwhile: &'a (dyn Fn() + Sync),
    pub(crate) guide: Option<StartGuide>,
}

impl<'a> Engine<'a> {
    pub(crate) fn new(deadline: &'a Deadline) -> Self {
        Self {
            deadline,
            nodes: AtomicU64::new(0),
            needed_lp: AtomicBool::new(false),
            meanwhile: &|| (),
            guide: None,
        }
    }

    pub(crate) fn solve(&self, problem: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        if problem.len() <= TINY {
            let answer = self.search_bits(problem, aim, Some(TINY_NODES), &|| 0)?;
            if aim.is_met_by(&answer) {
                return Ok(answer);
            }
        }
        if is_unstructured(problem) {
            return self.finish_by_bits(problem, aim);
        }
        let mut reducer = Reducer::new(problem);
        reducer.run(usize::MAX, self.deadline);
        self.solve_kernel(problem, &reducer, aim)
    }

    /// Solves what `reducer` has left of `problem`, one component at a time.
    fn solve_kernel(
        &self,
        problem: &Weighted,
        reducer: &Reducer,
        aim: Aim,
    ) -> Result<Answer, MwisError> {
        let (kernel, trail) = reducer.kernel();
        let mut renamed = vec![ABSENT; kernel.len()];
        let part = |vertices: Vec<u32>| {
            let graph = kernel.graph.subgraph_with(&vertices, &mut renamed);
            (
                Weighted { graph, weights: vertices.iter().map(|&v| kernel.weight(v)).collect() },
                vertices,
            )
        };
        let parts: Vec<(Weighted, Vec<u32>)> =
            kernel.graph.components().into_iter().map(part).collect();
        // The slack is shared out, as the parts' errors add up.
        let aim = Aim { slack: aim.slack / parts.len().max(1) as i64, ..aim };
        let mut total = Answer { set: Vec::new(), weight: trail.offset, bound: trail.offset };
        let mut add = |answer: Answer| {
            total.set.extend(answer.set);
            total.weight += answer.weight;
            total.bound += answer.bound;
            (total.weight, total.bound)
        };
        if let Some(((largest, vertices), others)) = parts.split_last() {
            let solve = |(part, vertices): &(Weighted, Vec<u32>)| {
                Ok(self.finish(part, Aim::heaviest(aim.slack))?.renamed(vertices))
            };
            let mut reached = (trail.offset, trail.offset);
            for answer in others.par_iter().map(solve).collect::<Result<Vec<_>, MwisError>>()? {
                reached = add(answer);
            }
            let aim = Aim { goal: aim.less(reached.0).goal, ..aim.less(reached.1) };
            add(self.finish(largest, aim)?.renamed(vertices));
        }
        let set = trail.rebuild(&total.set);
        Ok(Answer { weight: problem.weight_of(&set), set, bound: total.bound })
    }

    /// Solves a connected graph that no rule shrinks.
    fn finish(&self, problem: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        (self.meanwhile)();
        if self.deadline.has_passed() {
            return Ok(self.first_answer(problem, aim, 0));
        }
        if is_unstructured(problem) {
            return self.finish_by_bits(problem, aim);
        }
        if problem.len() <= SMALL {
            let nodes = (SMALL_NODES_PER_VERTEX * problem.len()) as u64;
            let answer = self.search_bits(problem, aim, Some(nodes), &|| 0)?;
            if aim.is_met_by(&answer) {
                return Ok(answer);
            }
        }
        let mut reducer = Reducer::new(problem);
        let edges = problem.graph.edge_count();
        for allowance in ALLOWANCES {
            reducer.allow(allowance);
            reducer.run(4 * edges + 10 * SPARE_EDGES, &self.deadline.fraction(0.25));
            if 10 * reducer.remaining() <= 9 * problem.len() && reducer.edge_count() <= 2 * edges {
                return self.solve_kernel(problem, &reducer, aim);
            }
            if reducer.edge_count() > edges + edges / 12 + SPARE_EDGES || self.deadline.has_passed()
            {
                break;
            }
        }
        self.finish_by_lp(problem, aim)
    }

    #[cfg(feature = "highs")]
    fn finish_by_lp(&self, problem: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        let first = self.first_answer(problem, aim, KICKS_PER_VERTEX);
        if aim.is_met_by(&first) || self.deadline.has_passed() {
            return Ok(first);
        }
        self.needed_lp.store(true, Relaxed);
        let mut relaxation = crate::lp::Relaxation::new(&problem.graph, self.deadline)?;
        crate::lp::branch_and_cut(self, problem, &mut relaxation, first, aim)
    }

    #[cfg(not(feature = "highs"))]
    fn finish_by_lp(&self, problem: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        self.finish_by_bits(problem, aim)
    }

    pub(crate) fn finish_by_bits(&self, problem: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        // On a small graph the search itself finds good sets sooner than kicks do.
        let kicks = if problem.len() > 4 * SMALL { KICKS_PER_VERTEX } else { 0 };
        let mut answer = self.first_answer(problem, aim, kicks);
        if !aim.is_met_by(&answer) && problem.len() <= MOST_VERTICES && !self.deadline.has_passed()
        {
            let guide = self.guide.map(|start| start(problem, self.deadline));
            let attend = || {
                (self.meanwhile)();
                guide.as_ref().map_or(0, |guide| guide.attend())
            };
            let found = self.search_bits(problem, aim.above(answer.weight), None, &attend)?;
            if let Some(guide) = &guide {
                answer.merge(guide.answer());
            }
            answer.merge(found);
        }
        Ok(answer)
    }

    fn first_answer(&self, problem: &Weighted, aim: Aim, kicks_per_vertex: usize) -> Answer {
        let mut search = LocalSearch::new(problem, &[]);
        search.improve(kicks_per_vertex * problem.len(), aim.goal, &self.deadline.fraction(0.5));
        Answer { bound: cover_bound(problem), ..search.answer() }
    }

    fn search_bits(
        &self,
        problem: &Weighted,
        aim: Aim,
        most_nodes: Option<u64>,
        attend: &(dyn Fn() -> i64 + Sync),
    ) -> Result<Answer, MwisError> {
        let limits = Limits::new(self.deadline, most_nodes);
        let (answer, nodes) =
            search_beside(problem, Kind::IndependentSet, aim, &limits, None, attend)?;
        self.nodes.fetch_add(nodes, Relaxed);
        Ok(answer)
    }
}

#[cfg(feature = "highs")]
impl crate::lp::Caller for Engine<'_> {
    fn deadline(&self) -> &Deadline {
        self.deadline
    }

    fn meanwhile(&self) {
        (self.meanwhile)();
    }

    fn count_node(&self) {
        self.nodes.fetch_add(1, Relaxed);
    }

    fn solve_part(&self, part: &Weighted, aim: Aim) -> Result<Answer, MwisError> {
        self.solve(part, aim)
    }
}

/// Whether a graph is like a dense random one, on which reductions and the clique LP do nothing:
/// two neighbours of a vertex are then hardly more often adjacent than any two vertices.
fn is_unstructured(problem: &Weighted) -> bool {
    const SAMPLES: usize = 256;
    let graph = &problem.graph;
    let count = problem.len();
    let degree = 2.0 * graph.edge_count() as f64 / count as f64;
    let density = degree / count as f64;
    if !(degree >= 10.0 && density >= 0.04 && count <= MOST_VERTICES) {
        return false;
    }
    let is_triangle = |sample: usize| {
        let around = graph.neighbors((sample * 7919 % count) as u32);
        let pick = |stride: usize| around.get(sample * stride % around.len().max(1));
        pick(104_729)
            .zip(pick(15_485_863))
            .filter(|(a, b)| a != b)
            .map(|(&a, &b)| graph.is_edge(a, b))
    };
    let (pairs, triangles) = (0..SAMPLES)
        .filter_map(is_triangle)
        .fold((0.0, 0.0), |(n, t), is| (n + 1.0, t + f64::from(is)));
    density > 0.5 || triangles <= pairs * (density + 0.15)
}
