//! Very good sets without a proof. Tabu search gives a generation of sets, and the graph among the
//! vertices of the best ones is so sparse that the engine solves it at once. That often finds an optimum
//! which no single run would.
//!
//! A large graph is explored in windows: some members near each other are let go, and the others stay.

use std::collections::{BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engine::{Engine, StartGuide};
use crate::local_search::LocalSearch;
use crate::weighted::{Aim, Answer, Weighted};
use crate::{Deadline, tabu};

/// A graph up to this size is one window, and a larger one has windows of about half of it.
const WHOLE: usize = 600;
/// The runs of a generation, and how many of them are joined: on a whole graph, and in a window.
const ON_THE_WHOLE: (usize, usize) = (32, 12);
const IN_A_WINDOW: (usize, usize) = (6, 4);

pub(crate) struct Explorer<'a> {
    problem: &'a Weighted,
    rng: ChaCha8Rng,
    best: Answer,
    generation: Option<Generation>,
    /// For the engine that joins a generation.
    guide: Option<StartGuide>,
}

struct Generation {
    /// The members that stay.
    kept: Answer,
    /// The vertices that those leave free, and the graph among them.
    free: Vec<u32>,
    window: Weighted,
    runs: Vec<Answer>,
    time: Duration,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(problem: &'a Weighted, seed: u64) -> Self {
        let best = LocalSearch::new(problem, &[]).answer();
        Self { problem, rng: ChaCha8Rng::seed_from_u64(seed), best, generation: None, guide: None }
    }

    pub(crate) fn guided_by(self, guide: StartGuide) -> Self {
        Self { guide: Some(guide), ..self }
    }

    /// The best set so far, under a bound that says nothing.
    pub(crate) fn best(&self) -> &Answer {
        &self.best
    }

    /// Makes one run, and joins the generation if that completes it.
    pub(crate) fn step(&mut self, deadline: &Deadline) {
        let started = Instant::now();
        let mut generation = self.generation.take().unwrap_or_else(|| self.new_generation());
        let (size, joined) =
            if generation.kept.set.is_empty() { ON_THE_WHOLE } else { IN_A_WINDOW };
        let run = tabu::run(&generation.window, &mut self.rng);
        self.offer(&generation, &run);
        generation.runs.push(run);
        generation.time += started.elapsed();
        if generation.runs.len() < size {
            self.generation = Some(generation);
        } else if let Some(found) = generation.join(joined, &self.best, self.guide, deadline) {
            self.offer(&generation, &found);
        }
    }

    fn offer(&mut self, generation: &Generation, found: &Answer) {
        if generation.kept.weight + found.weight > self.best.weight {
            self.best = found.clone().renamed(&generation.free);
            self.best.set.extend(&generation.kept.set);
            self.best.weight += generation.kept.weight;
        }
    }

    fn new_generation(&mut self) -> Generation {
        let (kept, free) = match self.problem.len() <= WHOLE {
            true => (Vec::new(), self.problem.graph.vertices().collect()),
            false => self.window(),
        };
        Generation {
            kept: Answer { weight: self.problem.weight_of(&kept), set: kept, bound: i64::MAX },
            window: self.problem.subgraph(&free),
            free,
            runs: Vec::new(),
            time: Duration::ZERO,
        }
    }

    /// Lets members go, outwards from a random vertex, until enough vertices are free. Returns the
    /// members that stay, and the free vertices in order.
    fn window(&mut self) -> (Vec<u32>, Vec<u32>) {
        let graph = &self.problem.graph;
        let mut is_member = vec![false; self.problem.len()];
        for &member in &self.best.set {
            is_member[member as usize] = true;
        }
        let mut is_seen = vec![false; is_member.len()];
        let mut queue = VecDeque::from([self.rng.random_range(0..is_member.len()) as u32]);
        let mut free = BTreeSet::new();
        while free.len() < WHOLE / 2
            && let Some(vertex) = queue.pop_front()
        {
            let around = graph.neighbors(vertex);
            queue.extend(
                around
                    .iter()
                    .filter(|&&other| !std::mem::replace(&mut is_seen[other as usize], true)),
            );
            if std::mem::take(&mut is_member[vertex as usize]) {
                let is_free =
                    |&&other: &&u32| graph.neighbors(other).iter().all(|&v| !is_member[v as usize]);
                free.extend(around.iter().filter(is_free).take(WHOLE).chain([&vertex]));
            }
        }
        let kept = self.best.set.iter().copied().filter(|&member| is_member[member as usize]);
        (kept.collect(), free.into_iter().collect())
    }
}

impl Generation {
    /// The best set among the vertices of the best `count` runs and of `best`, in no more time than the runs took.
    fn join(
        &mut self,
        count: usize,
        best: &Answer,
        guide: Option<StartGuide>,
        deadline: &Deadline,
    ) -> Option<Answer> {
        self.runs.sort_by_key(|run| -run.weight);
        let held = best.set.iter().filter_map(|member| self.free.binary_search(member).ok());
        let found = self.runs.iter().take(count).flat_map(|run| run.set.iter().copied());
        let vertices: Vec<u32> =
            BTreeSet::from_iter(found.chain(held.map(|place| place as u32))).into_iter().collect();
        let deadline = deadline.within(self.time);
        let engine = Engine { guide, ..Engine::new(&deadline) };
        let joined = engine.solve(&self.window.subgraph(&vertices), Aim::heaviest(0)).ok()?;
        Some(Answer { bound: i64::MAX, ..joined.renamed(&vertices) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Graph;

    /// The longest cycle takes windows.
    #[test]
    fn it_reaches_the_optimum_of_a_weighted_cycle() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        for count in [5, 201, 901] {
            let weights: Vec<i64> = (0..count).map(|_| rng.random_range(1..1000)).collect();
            let on_a_path = |weights: &[i64]| {
                weights
                    .iter()
                    .fold((0, 0), |(before, best), weight| (best, (before + weight).max(best)))
                    .1
            };
            let optimum = on_a_path(&weights[1..]).max(on_a_path(&weights[..count as usize - 1]));
            let graph = Graph::from_edges(count as usize, (0..count).map(|v| (v, (v + 1) % count)))
                .unwrap();
            let problem = Weighted { graph, weights };
            let mut explorer = Explorer::new(&problem, 0);
            for _ in 0..20_000 {
                if explorer.best().weight < optimum {
                    explorer.step(&Deadline::never());
                }
            }
            let Answer { set, weight, .. } = explorer.best();
            assert_eq!((*weight, problem.weight_of(set)), (optimum, optimum));
            assert!(set.iter().all(|vertex| !set.contains(&((vertex + 1) % count))));
        }
    }
}
