//! Branch and bound on a bit matrix, for small or dense graphs.
//!
//! The bound splits weights over cliques: take a clique, charge its lightest remaining weight to the
//! bound and to every member, and repeat. Vertices drop out as their weight is used up, and the bound
//! at that moment holds for them and all before them. Only those past the best weight need a branch.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::bits::Bits;
use crate::weighted::{Aim, Answer, Weighted};
use crate::{Limits, MwisError};

/// The matrix takes 32 MB at this size.
pub(crate) const MOST_VERTICES: usize = 16_384;
const NODES_PER_ATTENDANCE: u64 = 256;

/// Sees the chosen vertices, and strikes out candidates that may not join them.
pub(crate) type Narrow<'a> = &'a mut dyn FnMut(&[u32], &mut Vec<u32>);

/// What is sought.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    IndependentSet,
    Clique,
}

/// Returns the answer and the nodes visited. With no limit on nodes and no `narrow`, it uses all threads.
pub(crate) fn search(
    problem: &Weighted,
    kind: Kind,
    aim: Aim,
    limits: &Limits,
    narrow: Option<Narrow<'_>>,
) -> Result<(Answer, u64), MwisError> {
    search_beside(problem, kind, aim, limits, narrow, &|| 0)
}

/// [`search`], which calls `companion` now and then, and looks for no set that is as light as it says.
pub(crate) fn search_beside(
    problem: &Weighted,
    kind: Kind,
    aim: Aim,
    limits: &Limits,
    narrow: Option<Narrow<'_>>,
    companion: &(dyn Fn() -> i64 + Sync),
) -> Result<(Answer, u64), MwisError> {
    let best_weight = AtomicI64::new(aim.floor);
    let shared = Shared { aim, limits, companion, best_weight, nodes: AtomicU64::new(0) };
    Ok(match problem.len() {
        0..=64 => Matrix::<1>::new(problem, kind).search(shared, narrow),
        65..=128 => Matrix::<2>::new(problem, kind).search(shared, narrow),
        129..=256 => Matrix::<4>::new(problem, kind).search(shared, narrow),
        257..=512 => Matrix::<8>::new(problem, kind).search(shared, narrow),
        513..=2048 => Matrix::<32>::new(problem, kind).search(shared, narrow),
        2049..=MOST_VERTICES => Matrix::<256>::new(problem, kind).search(shared, narrow),
        vertices => return Err(MwisError::TooManyVertices { vertices, limit: MOST_VERTICES }),
    })
}

struct Matrix<const WORDS: usize> {
    /// The vertex at each place.
    order: Vec<u32>,
    place_of: Vec<u32>,
    weights: Vec<i64>,
    /// The places that each place excludes, without its own.
    excludes: Vec<Bits<WORDS>>,
}

/// What the threads of one search share.
struct Shared<'a> {
    aim: Aim,
    limits: &'a Limits,
    companion: &'a (dyn Fn() -> i64 + Sync),
    best_weight: AtomicI64,
    nodes: AtomicU64,
}

impl<const WORDS: usize> Matrix<WORDS> {
    fn new(problem: &Weighted, kind: Kind) -> Self {
        let order = search_order(problem, kind);
        let mut place_of = vec![0; order.len()];
        for (&vertex, place) in order.iter().zip(0..) {
            place_of[vertex as usize] = place;
        }
        let row = |&vertex: &u32| {
            let mut adjacent = Bits::EMPTY;
            for &v in problem.graph.neighbors(vertex) {
                adjacent.insert(place_of[v as usize] as usize);
            }
            let mut row =
                if kind == Kind::Clique { Bits::below(order.len()) - adjacent } else { adjacent };
            row.remove(place_of[vertex as usize] as usize);
            row
        };
        let (excludes, weights) =
            order.iter().map(|vertex| (row(vertex), problem.weight(*vertex))).unzip();
        Self { order, place_of, weights, excludes }
    }

    fn search(&self, shared: Shared<'_>, narrow: Option<Narrow<'_>>) -> (Answer, u64) {
        let Shared { aim, limits, .. } = shared;
        let everyone = Bits::below(self.order.len());
        let descend = |chosen: Vec<u32>, open, narrow| {
            pulp::Arch::new().dispatch(Descent {
                matrix: self,
                shared: &shared,
                chosen,
                open,
                narrow,
            })
        };
        let answers = if narrow.is_some()
            || limits.search_nodes.is_some()
            || rayon::current_num_threads() == 1
        {
            vec![descend(Vec::new(), everyone, narrow)]
        } else {
            let mut branches = Vec::new();
            let mut open = everyone;
            self.rank(everyone, aim.floor, &mut vec![0; self.order.len()], &mut branches);
            let subtrees = branches.into_iter().rev().map(|(place, bound)| {
                open.remove(place as usize);
                (place, bound, open - self.excludes[place as usize])
            });
            let explore = |(place, bound, open): (u32, i64, Bits<WORDS>)| {
                if aim.above(shared.best_weight.load(Relaxed)).rules_out(bound) {
                    return Answer::default();
                }
                if limits.deadline.has_passed() {
                    return Answer { bound, ..Answer::default() };
                }
                let descent = Descent {
                    matrix: self,
                    shared: &shared,
                    chosen: vec![place],
                    open,
                    narrow: None,
                };
                let answer = pulp::Arch::new().dispatch(descent);
                Answer { bound: answer.bound.min(bound), ..answer }
            };
            subtrees.par_bridge().map(explore).collect()
        };
        let bound = answers
            .iter()
            .map(|answer| answer.bound)
            .fold(shared.best_weight.load(Relaxed), i64::max);
        let best = answers.into_iter().max_by_key(|answer| answer.weight).unwrap_or_default();
        (
            Answer { bound: bound.max(best.weight), ..best }.renamed(&self.order),
            shared.nodes.into_inner(),
        )
    }

    /// Appends the places that need a branch, each with a bound on sets among it and those before it.
    #[inline(always)]
    fn rank(
        &self,
        mut open: Bits<WORDS>,
        harmless: i64,
        residual: &mut [i64],
        branches: &mut Vec<(u32, i64)>,
    ) {
        open.iter().for_each(|place| residual[place] = self.weights[place]);
        let mut bound = 0;
        while !open.is_empty() {
            let (mut joinable, mut clique, mut lightest) = (open, Bits::<WORDS>::EMPTY, i64::MAX);
            for word in 0..WORDS {
                while joinable.word(word) != 0 {
                    let place = 64 * word + joinable.word(word).trailing_zeros() as usize;
                    clique.insert_in(word, place);
                    lightest = lightest.min(residual[place]);
                    joinable = joinable & self.excludes[place];
                }
            }
            bound += lightest;
            for word in 0..WORDS {
                let (mut members, mut spent) = (clique.word(word), 0);
                while members != 0 {
                    let bit = members.trailing_zeros() as usize;
                    members &= members - 1;
                    residual[64 * word + bit] -= lightest;
                    spent |= u64::from(residual[64 * word + bit] == 0) << bit;
                }
                open.remove_in(word, spent);
                while bound > harmless && spent != 0 {
                    branches.push((64 * word as u32 + spent.trailing_zeros(), bound));
                    spent &= spent - 1;
                }
            }
        }
    }
}

/// The search below one node, compiled once for each set of vector instructions.
struct Descent<'a, 'n, const WORDS: usize> {
    matrix: &'a Matrix<WORDS>,
    shared: &'a Shared<'a>,
    chosen: Vec<u32>,
    open: Bits<WORDS>,
    narrow: Option<Narrow<'n>>,
}

struct Level<const WORDS: usize> {
    open: Bits<WORDS>,
    weight: i64,
    /// Where its branches start in the common stack.
    first_branch: usize,
    /// The bound of the branch that is being explored, which covers those still to come.
    bound: i64,
}

impl<const WORDS: usize> pulp::WithSimd for Descent<'_, '_, WORDS> {
    type Output = Answer;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) -> Answer {
        let matrix = self.matrix;
        let shared = self.shared;
        let depth = self.chosen.len();
        let mut open = self.open;
        let mut weight = self.chosen.iter().map(|&p| matrix.weights[p as usize]).sum();
        let mut levels = Vec::<Level<WORDS>>::new();
        let mut branches = Vec::new();
        let (mut best, mut residual, mut nodes) =
            (Answer::default(), vec![0; matrix.order.len()], 0);
        'search: loop {
            if weight > best.weight {
                (best.set, best.weight) = (self.chosen.clone(), weight);
                shared.best_weight.fetch_max(weight, Relaxed);
            }
            if nodes % NODES_PER_ATTENDANCE == NODES_PER_ATTENDANCE - 1 {
                shared.best_weight.fetch_max((shared.companion)(), Relaxed);
            }
            let best_weight = shared.best_weight.load(Relaxed);
            let must_stop = shared.must_stop(best_weight, nodes);
            if must_stop && let Some(root) = levels.first() {
                best.bound = root.bound;
                break;
            }
            nodes += 1;
            if self.narrow.is_some() {
                open = self.narrowed(open);
            }
            let harmless = best_weight.saturating_add(shared.aim.slack);
            levels.push(Level { open, weight, first_branch: branches.len(), bound: 0 });
            matrix.rank(open, harmless - weight, &mut residual, &mut branches);
            loop {
                let Some(level) = levels.last_mut() else { break 'search };
                match branches[level.first_branch..].last() {
                    Some(&(place, bound)) if level.weight + bound > harmless => {
                        branches.pop();
                        level.bound = level.weight + bound;
                        level.open.remove(place as usize);
                        open = level.open - matrix.excludes[place as usize];
                        weight = level.weight + matrix.weights[place as usize];
                        self.chosen.truncate(depth + levels.len() - 1);
                        self.chosen.push(place);
                        break;
                    }
                    _ => branches.truncate(level.first_branch),
                }
                levels.pop();
            }
        }
        shared.nodes.fetch_add(nodes, Relaxed);
        best
    }
}

impl<const WORDS: usize> Descent<'_, '_, WORDS> {
    fn narrowed(&mut self, open: Bits<WORDS>) -> Bits<WORDS> {
        let order = &self.matrix.order;
        let chosen: Vec<u32> = self.chosen.iter().map(|&place| order[place as usize]).collect();
        let mut candidates: Vec<u32> = open.iter().map(|place| order[place]).collect();
        if let Some(narrow) = &mut self.narrow {
            narrow(&chosen, &mut candidates);
        }
        let mut allowed = Bits::EMPTY;
        let places =
            candidates.iter().filter_map(|&vertex| self.matrix.place_of.get(vertex as usize));
        for &place in places {
            allowed.insert(place as usize);
        }
        allowed & open
    }
}

impl Shared<'_> {
    #[inline(always)]
    fn must_stop(&self, best_weight: i64, nodes: u64) -> bool {
        best_weight > self.aim.goal
            || self.limits.search_nodes.is_some_and(|most| nodes >= most)
            || (nodes % 32 == 1 && self.limits.deadline.has_passed())
    }
}

/// Last come the vertices with the least compatible weight among those before them, as they are
/// branched on first and leave the smallest subtrees.
fn search_order(problem: &Weighted, kind: Kind) -> Vec<u32> {
    let graph = &problem.graph;
    // What a removal takes from a neighbour's compatible weight, less what it takes from all.
    let sign = if kind == Kind::Clique { 1 } else { -1 };
    let own = |vertex: u32| if kind == Kind::Clique { problem.weight(vertex) } else { 0 };
    let mut compatible: Vec<i64> =
        graph.vertices().map(|v| sign * problem.weight_of(graph.neighbors(v)) + own(v)).collect();
    let mut order: Vec<u32> = graph.vertices().collect();
    for last in (1..order.len()).rev() {
        let least =
            (0..=last).min_by_key(|&place| compatible[order[place] as usize]).unwrap_or(last);
        order.swap(least, last);
        let removed = sign * problem.weight(order[last]);
        graph
            .neighbors(order[last])
            .iter()
            .for_each(|&other| compatible[other as usize] -= removed);
    }
    order
}
