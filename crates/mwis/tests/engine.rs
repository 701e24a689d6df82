//! The whole engine on graphs too large to enumerate: against HiGHS, closed forms and itself.

use std::time::Duration;

use airtime_mwis::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Points in a unit square, joined within the distance that gives about `degree` neighbours.
fn geometric(count: u32, degree: f64, rng: &mut ChaCha8Rng) -> Graph {
    let points: Vec<(f64, f64)> = (0..count).map(|_| rng.random()).collect();
    let reach = (degree / f64::from(count) / std::f64::consts::PI).sqrt();
    let near = |&(a, b): &(u32, u32)| {
        let ((ax, ay), (bx, by)) = (points[a as usize], points[b as usize]);
        (ax - bx).hypot(ay - by) < reach
    };
    Graph::from_edges(
        count as usize,
        (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).filter(near),
    )
    .unwrap()
}

fn random(count: u32, degree: f64, rng: &mut ChaCha8Rng) -> Graph {
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    Graph::from_edges(count as usize, pairs.filter(|_| rng.random_bool(degree / f64::from(count))))
        .unwrap()
}

fn solve(graph: &Graph, weights: &[i64], deadline: &Deadline) -> Solution<i64> {
    let best = Solver::new(graph).solve(weights, deadline).unwrap();
    assert!(
        best.vertices
            .iter()
            .all(|&v| graph.neighbors(v).iter().all(|u| !best.vertices.contains(u)))
    );
    assert_eq!(best.weight, best.vertices.iter().map(|&v| weights[v as usize]).sum());
    best
}

#[cfg(feature = "highs")]
#[test]
fn the_engine_agrees_with_highs() {
    for seed in 0..36 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let graph = match seed % 4 {
            0 => random(110, 5.0, &mut rng),
            1 => random(45, 14.0, &mut rng),
            _ => geometric(rng.random_range(70..300), rng.random_range(6.0..40.0), &mut rng),
        };
        let range = [-1..=2, 1..=1, 90..=100][seed as usize % 3].clone();
        let weights: Vec<i64> =
            (0..graph.vertex_count()).map(|_| rng.random_range(range.clone())).collect();
        let expected = IlpSolver::new(&graph, Formulation::Cliques)
            .unwrap()
            .solve(&weights, &Deadline::never())
            .unwrap()
            .weight;
        let best = solve(&graph, &weights, &Deadline::never());
        assert_eq!(
            (best.weight, best.bound, best.status),
            (expected, expected, Status::Optimal),
            "seed {seed}"
        );

        // Times 2^48 and plus 1, a double could not tell the largest optimal set from the others.
        let huge: Vec<i64> = weights.iter().map(|&weight| (weight << 48) + 1).collect();
        let ranked: Vec<i64> = weights.iter().map(|&weight| weight * 1000 + 1).collect();
        let (huge, ranked) =
            (solve(&graph, &huge, &Deadline::never()), solve(&graph, &ranked, &Deadline::never()));
        assert_eq!(huge.weight, (expected << 48) + ranked.weight % 1000);

        let thirds: Vec<f64> = weights.iter().map(|&weight| weight as f64 / 3.0).collect();
        let real = Solver::new(&graph).solve(&thirds, &Deadline::never()).unwrap();
        assert!(
            real.status == Status::Optimal
                && (3.0 * real.weight / expected as f64 - 1.0).abs() < REAL_TOLERANCE
        );
    }
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for graph in
        [geometric(600, 25.0, &mut rng), random(120, 15.0, &mut rng), random(130, 5.0, &mut rng)]
    {
        let weights: Vec<i64> =
            (0..graph.vertex_count()).map(|_| rng.random_range(80..=100)).collect();
        let optimum = solve(&graph, &weights, &Deadline::never()).weight;
        for microseconds in [0, 300, 1000, 3000, 10_000, 30_000, 100_000] {
            let found =
                solve(&graph, &weights, &Deadline::after(Duration::from_micros(microseconds)));
            assert!(
                optimum / 2 < found.weight && found.weight <= optimum && optimum <= found.bound
            );
            assert_eq!(found.status == Status::Optimal, found.bound == found.weight);
        }
        let above =
            |goal| Solver::new(&graph).solve_above(&weights, goal, &Deadline::never()).unwrap();
        assert_eq!(above(optimum / 2).status, Status::GoalReached);
        assert!(above(optimum - 1).weight == optimum && above(optimum * 9 / 10).bound >= optimum);
        assert_eq!((above(optimum).weight, above(optimum).status), (optimum, Status::Optimal));
    }
}

#[test]
fn long_cycles_and_large_stars_have_their_closed_forms() {
    let count = 50_001;
    let optimum = |edges: Vec<_>| {
        Solver::new(&Graph::from_edges(50_001, edges).unwrap())
            .solve(&[1; 50_001], &Deadline::never())
    };
    assert_eq!(optimum((0..count).map(|v| (v, (v + 1) % count)).collect()).unwrap().weight, 25_000);
    assert_eq!(optimum((1..count).map(|v| (0, v)).collect()).unwrap().weight, 50_000);
}

#[test]
fn weights_may_fill_63_bits_and_no_more() {
    let path = Graph::from_edges(3, [(0, 1), (1, 2)]).unwrap();
    let half = i64::MAX / 2;
    assert_eq!(solve(&path, &[half, half, 1], &Deadline::never()).weight, half + 1);
    assert_eq!(
        Solver::new(&path).solve(&[half, half, 2], &Deadline::never()),
        Err(MwisError::Overflow)
    );
}

#[test]
fn a_stable_graph_keeps_its_own_ids() {
    let mut graph = petgraph::stable_graph::StableUnGraph::<f64, ()>::default();
    let [a, gone, b, c] = [1.5, 9.0, 2.0, 1.0].map(|weight| graph.add_node(weight));
    graph.extend_with_edges([(a, b), (b, c), (gone, a)]);
    graph.remove_node(gone);
    assert_eq!(heaviest_independent_set(&graph, |node| graph[node]).unwrap().vertices, [a, c]);
}
