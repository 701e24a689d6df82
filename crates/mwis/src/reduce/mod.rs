//! Exact reductions: each turns the graph into another whose optimum is lower by a known amount,
//! and from whose heaviest set one of the original can be rebuilt.
//!
//! All look at one vertex, the centre, and at which independent sets among its neighbours *outweigh*
//! it. Any other choice of neighbours can be swapped for the centre at no loss.
//!
//! | Rule | When | What |
//! |---|---|---|
//! | domination | a neighbour is in no outweighing set | drop the neighbour |
//! | neighbourhood removal | no set outweighs the centre | take the centre |
//! | simplicial | the neighbours form a clique | take the centre's weight off each |
//! | twins | another vertex has the same neighbours | merge the two |
//! | struction | few sets outweigh the centre | replace the centre and its neighbours by one vertex per set |
//!
//! Folding is the struction with one outweighing set.

mod neighborhood;
mod struction;
mod trail;

use std::collections::VecDeque;

use self::neighborhood::{Marks, Neighborhood};
use self::trail::Step;
pub(crate) use self::trail::Trail;
use crate::weighted::Weighted;
use crate::{Deadline, Graph};

/// Vertices with more neighbours are not looked at, which keeps a hub from costing quadratic time.
const LARGEST_DEGREE: usize = 512;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    Simplicial,
    /// Neighbourhood removal is this, and then the simplicial rule with no neighbours.
    Domination,
    Twins,
    Struction,
}

const CHEAP_RULES: [Rule; 2] = [Rule::Simplicial, Rule::Domination];
const COSTLY_RULES: [Rule; 2] = [Rule::Twins, Rule::Struction];

/// A graph under reduction. New vertices get new numbers, so the lists stay sorted.
#[derive(Clone)]
pub(crate) struct Reducer {
    /// These may still name vertices that are gone.
    neighbors: Vec<Vec<u32>>,
    /// Zero for a vertex that is gone.
    weights: Vec<i64>,
    remaining: usize,
    /// How much the weights may still grow in total.
    headroom: i64,
    trail: Trail,
    /// Vertices whose surroundings changed: for the cheap rules, and then for the costly ones.
    queues: [Queue; 2],
    marks: Marks,
    /// A struction must add fewer vertices than it removes, plus this many.
    allowance: usize,
    edges_made: usize,
}

#[derive(Clone, Default)]
struct Queue {
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl Queue {
    fn push(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.is_waiting[vertex as usize], true) {
            self.waiting.push_back(vertex);
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.waiting.pop_front().inspect(|&vertex| self.is_waiting[vertex as usize] = false)
    }
}

impl Reducer {
    pub(crate) fn new(problem: &Weighted) -> Self {
        let vertices = problem.graph.vertices();
        let mut heaviest_first: Vec<u32> = vertices.clone().collect();
        heaviest_first.sort_by_key(|&vertex| -problem.weight(vertex));
        let queue = Queue { waiting: heaviest_first.into(), is_waiting: vec![true; problem.len()] };
        Self {
            neighbors: vertices.map(|vertex| problem.graph.neighbors(vertex).to_vec()).collect(),
            weights: problem.weights.clone(),
            remaining: problem.len(),
            headroom: i64::MAX - problem.weights.iter().sum::<i64>(),
            trail: Trail::new(problem.len()),
            queues: [queue.clone(), queue],
            marks: Marks::new(problem.len()),
            allowance: 0,
            edges_made: 0,
        }
    }

    pub(crate) fn remaining(&self) -> usize {
        self.remaining
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.neighbors.iter().flatten().filter(|&&other| self.weights[other as usize] > 0).count()
            / 2
    }

    /// Lets structions grow the graph. With an allowance, only `budget` ends a run for sure.
    pub(crate) fn allow(&mut self, allowance: usize) {
        self.allowance = allowance;
        let mut alive: Vec<u32> = self.alive().collect();
        alive.sort_by_key(|&vertex| self.neighbors[vertex as usize].len());
        for vertex in alive {
            self.queues[1].push(vertex);
        }
    }

    /// Applies the rules until none applies, the deadline passes, or structions have made more than
    /// `budget` edges.
    pub(crate) fn run(&mut self, budget: usize, deadline: &Deadline) {
        self.edges_made = 0;
        for visit in 1u64.. {
            let next = self.queues[0].pop().map(|vertex| (vertex, false));
            let Some((centre, thorough)) = next.or_else(|| Some((self.queues[1].pop()?, true)))
            else {
                return;
            };
            if self.edges_made > budget || (visit % 64 == 0 && deadline.has_passed()) {
                return;
            }
            if self.weights[centre as usize] > 0 {
                self.try_rules(if thorough { &COSTLY_RULES } else { &CHEAP_RULES }, centre);
            }
        }
    }

    /// Applies one rule at one vertex, and returns whether it changed anything.
    #[cfg(test)]
    pub(crate) fn apply(&mut self, rule: Rule, centre: u32) -> bool {
        self.try_rules(&[rule], centre)
    }

    /// What is left, and the way back from its sets.
    pub(crate) fn kernel(&self) -> (Weighted, Trail) {
        let alive: Vec<u32> = self.alive().collect();
        let mut renamed = vec![u32::MAX; self.weights.len()];
        for (&vertex, name) in alive.iter().zip(0..) {
            renamed[vertex as usize] = name;
        }
        let list = |&vertex: &u32| {
            self.neighbors[vertex as usize]
                .iter()
                .map(|&other| renamed[other as usize])
                .filter(|&name| name != u32::MAX)
        };
        let graph = Graph::from_sorted(alive.iter().map(list));
        let weights = alive.iter().map(|&vertex| self.weights[vertex as usize]).collect();
        (Weighted { graph, weights }, self.trail.clone().ending_at(alive, self.weights.len()))
    }

    /// Applies the first of `rules` that changes anything.
    fn try_rules(&mut self, rules: &[Rule], centre: u32) -> bool {
        match self.tidy(centre) {
            0..=64 => self.try_rules_in::<1>(rules, centre),
            65..=128 => self.try_rules_in::<2>(rules, centre),
            129..=LARGEST_DEGREE => self.try_rules_in::<8>(rules, centre),
            _ => false,
        }
    }

    fn try_rules_in<const WORDS: usize>(&mut self, rules: &[Rule], centre: u32) -> bool {
        let around =
            Neighborhood::<WORDS>::of(centre, &self.neighbors, &self.weights, &mut self.marks);
        let before = (self.remaining, self.weights.len());
        rules.iter().any(|rule| {
            match rule {
                Rule::Simplicial if around.is_clique() => self.transfer(centre),
                Rule::Simplicial => {}
                Rule::Domination => {
                    for vertex in around.dominated() {
                        self.delete(vertex);
                    }
                }
                Rule::Twins => self.merge_twin(centre),
                Rule::Struction => self.try_struction(&around),
            }
            before != (self.remaining, self.weights.len())
        })
    }

    /// The simplicial rule. With no neighbours left, this takes the centre.
    fn transfer(&mut self, centre: u32) {
        let weight = self.weights[centre as usize];
        let rivals = self.neighbors[centre as usize].clone();
        self.delete(centre);
        for &rival in &rivals {
            if self.weights[rival as usize] <= weight {
                self.delete(rival);
            } else {
                self.weights[rival as usize] -= weight;
                self.wake_around(rival);
            }
        }
        self.trail.push(weight, Step::TakeUnless { centre, rivals });
    }

    fn merge_twin(&mut self, centre: u32) {
        let mine = &self.neighbors[centre as usize];
        let Some(&common) = mine.iter().min_by_key(|&&other| self.neighbors[other as usize].len())
        else {
            return;
        };
        let is_alive = |vertex: &&u32| self.weights[**vertex as usize] > 0;
        let is_twin = |&&other: &&u32| {
            other != centre && self.neighbors[other as usize].iter().filter(is_alive).eq(mine)
        };
        let mut candidates =
            self.neighbors[common as usize].iter().take(LARGEST_DEGREE).filter(is_alive);
        let Some(&twin) = candidates.find(is_twin) else { return };
        self.weights[centre as usize] += self.weights[twin as usize];
        self.delete(twin);
        self.wake(centre);
        self.trail.push(0, Step::Follow { leader: centre, twin });
    }

    fn delete(&mut self, vertex: u32) {
        self.weights[vertex as usize] = 0;
        self.remaining -= 1;
        for other in std::mem::take(&mut self.neighbors[vertex as usize]) {
            self.wake(other);
        }
    }

    fn create(&mut self, weight: i64, neighbors: Vec<u32>) -> u32 {
        let vertex = self.weights.len() as u32;
        for &other in &neighbors {
            self.neighbors[other as usize].push(vertex);
        }
        self.edges_made += neighbors.len();
        self.neighbors.push(neighbors);
        self.weights.push(weight);
        self.remaining += 1;
        for queue in &mut self.queues {
            queue.is_waiting.push(false);
        }
        self.marks.grow();
        self.wake(vertex);
        vertex
    }

    fn wake(&mut self, vertex: u32) {
        if self.weights[vertex as usize] > 0 {
            for queue in &mut self.queues {
                queue.push(vertex);
            }
        }
    }

    fn wake_around(&mut self, vertex: u32) {
        for place in 0..self.neighbors[vertex as usize].len().min(LARGEST_DEGREE) {
            self.wake(self.neighbors[vertex as usize][place]);
        }
    }

    /// Drops the vertices that are gone from a list, and returns its length.
    fn tidy(&mut self, vertex: u32) -> usize {
        let list = &mut self.neighbors[vertex as usize];
        let mut kept = 0;
        for place in 0..list.len() {
            list[kept] = list[place];
            kept += usize::from(self.weights[list[place] as usize] > 0);
        }
        list.truncate(kept);
        kept
    }

    fn alive(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.weights).filter(|(_, weight)| **weight > 0).map(|(vertex, _)| vertex)
    }
}
