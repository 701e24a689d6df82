//! One short run of tabu search, from a random set. The vertex that gains most joins and pushes out its
//! neighbours, even at a loss, and those may not come back for some steps.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::weighted::{Answer, Weighted};

const STEPS_PER_VERTEX: usize = 2;
const BANNED_STEPS: std::ops::Range<u32> = 7..14;
/// What a member has in place of the end of its ban.
const MEMBER: u32 = u32::MAX;

/// The best set of the run, under a bound that says nothing. It takes time in the square of the vertices.
pub(crate) fn run(problem: &Weighted, rng: &mut ChaCha8Rng) -> Answer {
    let count = problem.len();
    let mut state =
        State { problem, gains: problem.weights.clone(), banned_until: vec![0; count], weight: 0 };
    let mut best = Answer { bound: i64::MAX, ..Answer::default() };
    for step in 1..=((1 + STEPS_PER_VERTEX) * count) as u32 {
        let next = match step as usize <= count {
            true => Some(rng.random_range(0..count))
                .filter(|&vertex| state.banned_until[vertex] != MEMBER),
            false => state.most_gaining(step),
        };
        next.inspect(|&vertex| state.admit(vertex as u32, step, rng));
        if state.weight > best.weight && step as usize >= count {
            best.weight = state.weight;
            best.set.clear();
            best.set.extend(
                problem
                    .graph
                    .vertices()
                    .filter(|&vertex| state.banned_until[vertex as usize] == MEMBER),
            );
        }
    }
    best
}

struct State<'a> {
    problem: &'a Weighted,
    /// Each vertex's weight, less that of the members beside it.
    gains: Vec<i64>,
    banned_until: Vec<u32>,
    weight: i64,
}

impl State<'_> {
    fn most_gaining(&self, step: u32) -> Option<usize> {
        let mut most = (i64::MIN, None);
        for (vertex, (&gain, &until)) in self.gains.iter().zip(&self.banned_until).enumerate() {
            // One test that is rarely true runs quicker than two.
            if (gain > most.0) & (until < step) {
                most = (gain, Some(vertex));
            }
        }
        most.1
    }

    fn admit(&mut self, vertex: u32, step: u32, rng: &mut ChaCha8Rng) {
        for &other in self.problem.graph.neighbors(vertex) {
            if self.banned_until[other as usize] == MEMBER {
                self.banned_until[other as usize] = step + rng.random_range(BANNED_STEPS);
                self.add(other, -self.problem.weight(other));
            }
        }
        self.banned_until[vertex as usize] = MEMBER;
        self.add(vertex, self.problem.weight(vertex));
    }

    fn add(&mut self, vertex: u32, weight: i64) {
        self.weight += weight;
        for &other in self.problem.graph.neighbors(vertex) {
            self.gains[other as usize] -= weight;
        }
    }
}
