//! Good sets without a proof: greedy choice, then swaps, then random kicks that are undone if they lose.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Deadline;
use crate::weighted::{Answer, Weighted};

pub(crate) struct LocalSearch<'a> {
    problem: &'a Weighted,
    rng: ChaCha8Rng,
    chosen: Vec<bool>,
    /// The weight of each vertex's chosen neighbours.
    against: Vec<i64>,
    weight: i64,
    /// Vertices that may now outweigh their chosen neighbours.
    promising: Vec<u32>,
    /// The flips since the last kick.
    flips: Vec<u32>,
}

impl<'a> LocalSearch<'a> {
    /// Starts from the independent set `start`, and climbs.
    pub(crate) fn new(problem: &'a Weighted, start: &[u32]) -> Self {
        let mut search = Self {
            problem,
            rng: ChaCha8Rng::seed_from_u64(0),
            chosen: vec![false; problem.len()],
            against: vec![0; problem.len()],
            weight: 0,
            promising: Vec::new(),
            flips: Vec::new(),
        };
        for &vertex in start {
            search.flip(vertex);
        }
        let worth =
            |v: u32| problem.weight(v) as f32 / (problem.graph.neighbors(v).len() + 1) as f32;
        let mut ranked: Vec<(u32, u32)> =
            problem.graph.vertices().map(|v| (worth(v).to_bits(), v)).collect();
        ranked.sort_unstable();
        search.promising = ranked.into_iter().map(|(_, vertex)| vertex).collect();
        search.climb(None);
        search
    }

    /// Kicks up to `kicks` times, or until the weight is above `goal`.
    pub(crate) fn improve(&mut self, kicks: usize, goal: i64, deadline: &Deadline) {
        for kick in 0..kicks {
            if self.weight > goal || (kick % 64 == 0 && deadline.has_passed()) {
                return;
            }
            let before = self.weight;
            self.kick();
            if self.weight < before {
                self.undo();
            }
        }
    }

    /// Forces a random vertex in, and climbs around it.
    pub(crate) fn kick(&mut self) {
        self.flips.clear();
        let vertex = self.rng.random_range(0..self.problem.len().max(1));
        if self.chosen.get(vertex) == Some(&false) {
            self.force(vertex as u32);
            self.climb(Some(vertex as u32));
        }
    }

    /// Takes back the last kick.
    pub(crate) fn undo(&mut self) {
        for vertex in std::mem::take(&mut self.flips).into_iter().rev() {
            self.flip(vertex);
        }
        self.promising.clear();
    }

    /// The set, under a bound that says nothing.
    pub(crate) fn answer(&self) -> Answer {
        let set =
            self.problem.graph.vertices().filter(|&vertex| self.chosen[vertex as usize]).collect();
        Answer { set, weight: self.weight, bound: i64::MAX }
    }

    fn climb(&mut self, kept: Option<u32>) {
        while let Some(vertex) = self.promising.pop() {
            if self.gains(vertex)
                && !kept.is_some_and(|kept| self.problem.graph.is_edge(kept, vertex))
            {
                self.force(vertex);
            }
        }
    }

    fn gains(&self, vertex: u32) -> bool {
        self.problem.weight(vertex) > self.against[vertex as usize] && !self.chosen[vertex as usize]
    }

    fn force(&mut self, vertex: u32) {
        self.flip(vertex);
        for &other in self.problem.graph.neighbors(vertex) {
            if self.against[vertex as usize] == 0 {
                break;
            }
            if self.chosen[other as usize] {
                self.flip(other);
            }
        }
    }

    fn flip(&mut self, vertex: u32) {
        self.chosen[vertex as usize] ^= true;
        let change =
            if self.chosen[vertex as usize] { 1 } else { -1 } * self.problem.weight(vertex);
        self.weight += change;
        self.flips.push(vertex);
        for &other in self.problem.graph.neighbors(vertex) {
            self.against[other as usize] += change;
            if change < 0 && self.gains(other) {
                self.promising.push(other);
            }
        }
    }
}

/// A quick bound: each vertex in turn charges its remaining weight to a clique around it.
pub(crate) fn cover_bound(problem: &Weighted) -> i64 {
    let graph = &problem.graph;
    let mut residual = problem.weights.clone();
    let (mut bound, mut adjacent_members) = (0, vec![0; problem.len()]);
    let mut order: Vec<u32> = graph.vertices().collect();
    order.sort_by_key(|&vertex| graph.neighbors(vertex).len());
    for vertex in order {
        let charge = std::mem::take(&mut residual[vertex as usize]);
        if charge == 0 {
            continue;
        }
        bound += charge;
        let mut rivals: Vec<u32> =
            graph.neighbors(vertex).iter().copied().filter(|&v| residual[v as usize] > 0).collect();
        rivals.sort_unstable_by_key(|&rival| -residual[rival as usize].min(charge));
        for &rival in &rivals {
            adjacent_members[rival as usize] = 0;
        }
        let mut members = 0u32;
        for rival in rivals {
            if adjacent_members[rival as usize] == members {
                members += 1;
                residual[rival as usize] -= charge.min(residual[rival as usize]);
                // Counts away from the rivals go stale, and are reset before they are read.
                let counts = graph.neighbors(rival).iter().take(4096);
                for &v in counts {
                    adjacent_members[v as usize] = adjacent_members[v as usize].wrapping_add(1)
                }
            }
        }
    }
    bound
}
