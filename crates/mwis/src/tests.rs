//! The engine's parts against enumeration. From outside, small graphs never reach most of them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::local_search::{LocalSearch, cover_bound};
use crate::reduce::{Reducer, Rule};
use crate::weighted::Weighted;
use crate::{Deadline, Graph};

/// Up to 18 vertices, with weights that tie, that vary, or that nearly fill 63 bits.
fn problems(count: u64) -> impl Iterator<Item = Weighted> {
    (0..count).map(|seed| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (size, density) = (rng.random_range(1..=18), rng.random_range(0.1..0.7));
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<_> = pairs.filter(|_| rng.random_bool(density)).collect();
        let most = i64::MAX / i64::from(size);
        let range = [1..=1, 1..=3, 1..=1000, most - 3..=most, 1..=most][seed as usize % 5].clone();
        let weights = (0..size).map(|_| rng.random_range(range.clone())).collect();
        Weighted { graph: Graph::from_edges(size as usize, edges).unwrap(), weights }
    })
}

fn optimum(problem: &Weighted) -> (i64, Vec<u32>) {
    fn best_among(problem: &Weighted, open: &[u32]) -> (i64, Vec<u32>) {
        let Some((&first, rest)) = open.split_first() else { return (0, Vec::new()) };
        let compatible: Vec<u32> =
            rest.iter().copied().filter(|&v| !problem.graph.is_edge(first, v)).collect();
        let (weight, set) = best_among(problem, &compatible);
        best_among(problem, rest).max((weight + problem.weight(first), [set, vec![first]].concat()))
    }
    best_among(problem, &problem.graph.vertices().collect::<Vec<_>>())
}

#[track_caller]
fn check_set(problem: &Weighted, set: &[u32], weight: i64) {
    assert!(set.iter().all(|&a| set.iter().all(|&b| !problem.graph.is_edge(a, b))), "{problem:?}");
    assert_eq!(problem.weight_of(set), weight, "{problem:?}");
}

#[track_caller]
fn check_reduction(problem: &Weighted, reducer: &Reducer) {
    let (kernel, trail) = reducer.kernel();
    let ((kernel_weight, kernel_set), (weight, _)) = (optimum(&kernel), optimum(problem));
    assert!(kernel.weights.iter().try_fold(trail.offset, |sum, &w| sum.checked_add(w)).is_some());
    assert_eq!(kernel_weight + trail.offset, weight, "{problem:?}");
    check_set(problem, &trail.rebuild(&kernel_set), weight);
}

#[test]
fn each_rule_alone_keeps_the_optimum() {
    for rule in [Rule::Domination, Rule::Simplicial, Rule::Twins, Rule::Struction] {
        let mut applied = 0;
        for problem in problems(600) {
            for centre in problem.graph.vertices().take(6) {
                let mut reducer = Reducer::new(&problem);
                reducer.allow(centre as usize % 2 * 8);
                if reducer.apply(rule, centre) {
                    check_reduction(&problem, &reducer);
                    applied += 1;
                }
            }
        }
        assert!(applied >= 50, "{rule:?} applied only {applied} times");
    }
}

#[test]
fn a_path_folds_and_a_heavy_centre_is_taken() {
    let path = |weights: [i64; 3]| Weighted {
        graph: Graph::from_edges(3, [(0, 1), (1, 2)]).unwrap(),
        weights: weights.to_vec(),
    };
    let mut folded = Reducer::new(&path([2, 3, 2]));
    assert!(folded.apply(Rule::Struction, 1));
    assert_eq!((folded.kernel().0.weights, folded.kernel().1.offset), (vec![1], 3));
    let mut taken = Reducer::new(&path([2, 4, 2]));
    assert!(taken.apply(Rule::Domination, 1) && taken.apply(Rule::Simplicial, 1));
    assert_eq!((taken.remaining(), taken.kernel().1.rebuild(&[])), (0, vec![1]));
}

#[test]
fn the_rules_together_keep_the_optimum() {
    for problem in problems(1500) {
        let mut reducer = Reducer::new(&problem);
        for allowance in [0, 8] {
            reducer.allow(allowance);
            reducer.run(200, &Deadline::never());
            check_reduction(&problem, &reducer);
        }
    }
}

#[test]
fn local_search_and_the_cover_bound_bracket_the_optimum() {
    for problem in problems(500) {
        let mut search = LocalSearch::new(&problem, &[]);
        search.improve(50, i64::MAX, &Deadline::never());
        check_set(&problem, &search.answer().set, search.answer().weight);
        assert!(cover_bound(&problem) >= optimum(&problem).0);
    }
}

#[cfg(feature = "highs")]
#[test]
fn branch_and_cut_is_exact_from_a_cold_or_a_warm_start() {
    use crate::weighted::{Aim, Answer};

    let never = Deadline::never();
    for mut problem in problems(400) {
        let mut relaxation = crate::lp::Relaxation::new(&problem.graph, &never).unwrap();
        for _ in 0..2 {
            let (engine, nothing) = (
                crate::engine::Engine::new(&never),
                Answer { bound: i64::MAX, ..Answer::default() },
            );
            let answer = crate::lp::branch_and_cut(
                &engine,
                &problem,
                &mut relaxation,
                nothing,
                Aim::heaviest(0),
            )
            .unwrap();
            check_set(&problem, &answer.set, optimum(&problem).0);
            assert_eq!(answer.bound, answer.weight);
            problem.weights.reverse();
            problem.weights[0] = 0;
        }
    }
}
