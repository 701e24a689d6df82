//! Very good sets without a proof, by simulated annealing. A vertex that joins pushes out its neighbours.
//!
//! The search cools and is heated again without end, each time more slowly, so it can be stopped and
//! taken up at any sweep.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::local_search::LocalSearch;
use crate::weighted::{Answer, Weighted};

/// Temperatures, as shares of the mean weight in the set.
const HOTTEST: f64 = 0.25;
const COLDEST: f64 = 0.04;
/// Sweeps over all vertices in the first cooling, and in the slowest.
const FIRST_COOLING: usize = 32;
const SLOWEST_COOLING: usize = 1 << 13;
/// The losses that may be borne are drawn from a table of this many.
const LOSSES: usize = 1024;

pub(crate) struct Annealer<'a> {
    problem: &'a Weighted,
    rng: ChaCha8Rng,
    chosen: Vec<bool>,
    /// Each vertex's weight, less that of its chosen neighbours.
    gains: Vec<i64>,
    weight: i64,
    /// Exponentially distributed with a mean of 1, in random order.
    losses: Vec<f32>,
    sweep: usize,
    cooling: usize,
    best: Answer,
}

impl<'a> Annealer<'a> {
    pub(crate) fn new(problem: &'a Weighted) -> Self {
        let best = LocalSearch::new(problem, &[]).answer();
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let draw = |_| -((rng.next_u32() as f32 + 1.0) / 4_294_967_296.0).ln();
        let losses: Vec<f32> = (0..LOSSES).map(draw).collect();
        let mut annealer = Self {
            problem,
            rng,
            chosen: vec![false; problem.len()],
            gains: problem.weights.clone(),
            weight: 0,
            losses,
            sweep: 0,
            cooling: FIRST_COOLING,
            best: best.clone(),
        };
        best.set.iter().for_each(|&vertex| annealer.flip(vertex));
        annealer
    }

    /// The best set so far, under a bound that says nothing.
    pub(crate) fn best(&self) -> &Answer {
        &self.best
    }

    /// Offers each vertex a place once.
    pub(crate) fn sweep(&mut self) {
        let usual = self.best.weight as f64 / self.best.set.len().max(1) as f64;
        let progress = self.sweep as f64 / self.cooling as f64;
        let temperature = (usual * HOTTEST * (COLDEST / HOTTEST).powf(progress)) as f32;
        let mut draw = self.rng.next_u32() as usize;
        let stride = self.rng.next_u32() as usize | 1;
        for vertex in 0..self.problem.len() {
            draw = draw.wrapping_add(stride) % LOSSES;
            if self.gains[vertex] as f32 > -temperature * self.losses[draw] && !self.chosen[vertex]
            {
                self.force(vertex as u32);
            }
        }
        self.sweep += 1;
        if self.sweep == self.cooling {
            self.sweep = 0;
            self.cooling = (self.cooling + self.cooling / 2).min(SLOWEST_COOLING);
        }
        // In a large graph some part is always astray, so the end of a cooling is polished too.
        if self.sweep == 0 || self.weight > self.best.weight {
            let set: Vec<u32> = self
                .problem
                .graph
                .vertices()
                .filter(|&vertex| self.chosen[vertex as usize])
                .collect();
            self.best.merge(LocalSearch::new(self.problem, &set).answer());
        }
    }

    fn force(&mut self, vertex: u32) {
        for &other in self.problem.graph.neighbors(vertex) {
            if self.chosen[other as usize] {
                self.flip(other);
            }
        }
        self.flip(vertex);
    }

    fn flip(&mut self, vertex: u32) {
        self.chosen[vertex as usize] ^= true;
        let weight = self.problem.weight(vertex);
        let change = if self.chosen[vertex as usize] { weight } else { -weight };
        self.weight += change;
        for &other in self.problem.graph.neighbors(vertex) {
            self.gains[other as usize] -= change;
        }
    }
}
