//! Every solver against enumeration on small random graphs.

use std::time::Duration;

use airtime_mwis::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn weighted_graphs() -> impl Strategy<Value = (Graph, Vec<f64>)> {
    (1u32..13, 0.1..0.9).prop_flat_map(|(count, density)| {
        let pairs: Vec<_> = (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let present = prop::collection::vec(prop::bool::weighted(density), pairs.len());
        let weight = prop_oneof![(-1..4).prop_map(f64::from), 0.0..3.0];
        (present, prop::collection::vec(weight, count as usize)).prop_map(
            move |(present, weights)| {
                let edges =
                    pairs.iter().zip(present).filter(|(_, kept)| *kept).map(|(&pair, _)| pair);
                (Graph::from_edges(count as usize, edges).unwrap(), weights)
            },
        )
    })
}

fn all_pairs(graph: &Graph, set: &[u32], adjacent: bool) -> bool {
    set.iter().all(|&a| set.iter().all(|&b| a == b || graph.neighbors(a).contains(&b) == adjacent))
}

fn enumerate(weights: &[f64], allowed: impl Fn(&[u32]) -> bool) -> f64 {
    let members = |mask: u32| (0..weights.len() as u32).filter(|v| mask >> v & 1 == 1).collect();
    let sets = (0..1 << weights.len()).map(members).filter(|set: &Vec<u32>| allowed(set));
    sets.map(|set| set.iter().map(|&v| weights[v as usize]).sum()).fold(0.0, f64::max)
}

fn check_optimal(solution: &Solution, weights: &[f64], allowed: impl Fn(&[u32]) -> bool) {
    assert!(allowed(&solution.vertices));
    assert_eq!((solution.status, solution.bound), (Status::Optimal, solution.weight));
    assert!((solution.weight - enumerate(weights, allowed)).abs() < 1e-8);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn branch_and_bound_obeys_a_further_rule((graph, weights) in weighted_graphs(), most in 0usize..9) {
        let narrow = |chosen: &[u32], rest: &mut Vec<u32>| rest.retain(|_| chosen.len() < most);
        let best = branch_and_bound(&graph, &weights, &Limits::default(), narrow).unwrap();
        check_optimal(&best, &weights, |set| set.len() <= most && all_pairs(&graph, set, false));
    }

    #[test]
    fn the_solver_is_exact_under_changing_weights((graph, mut weights) in weighted_graphs()) {
        let mut solver = Solver::new(&graph);
        for scale in [1.0, 1e-300, 1e300, 1.0] {
            weights.rotate_left(1);
            let scaled: Vec<f64> = weights.iter().map(|weight| weight * scale).collect();
            let mut best = solver.solve(&scaled, &Deadline::never()).unwrap();
            (best.weight, best.bound) = (best.weight / scale, best.bound / scale);
            check_optimal(&best, &weights, |set| all_pairs(&graph, set, false));
            let sets = solver.good_sets(&scaled, 4).unwrap();
            let weight_of = |set: &Vec<u32>| set.iter().map(|&v| weights[v as usize]).sum::<f64>();
            prop_assert!(sets.len() <= 4 && (weight_of(&sets[0]) - best.weight).abs() <= 1e-8 * best.weight);
            prop_assert!(sets.array_windows().all(|[a, b]| a != b && weight_of(a) >= weight_of(b) - 1e-8 * best.weight));
            prop_assert!(sets.iter().all(|set| all_pairs(&graph, set, false)));
        }
    }

    #[test]
    fn the_heaviest_clique_is_found((graph, weights) in weighted_graphs()) {
        let best = heaviest_clique(&graph, &weights, &Limits::default()).unwrap();
        check_optimal(&best, &weights, |set| all_pairs(&graph, set, true));
    }

    #[test]
    fn stopped_searches_keep_a_true_bound((graph, weights) in weighted_graphs(), nodes in 0u64..5) {
        let now = Deadline::after(Duration::ZERO);
        for limits in [Limits::new(&Deadline::never(), Some(nodes)), Limits::new(&now, None)] {
            let set = branch_and_bound(&graph, &weights, &limits, |_, _| {}).unwrap();
            let clique = heaviest_clique(&graph, &weights, &limits).unwrap();
            for (found, adjacent) in [(set, false), (clique, true)] {
                prop_assert!(all_pairs(&graph, &found.vertices, adjacent));
                let optimum = enumerate(&weights, |set| all_pairs(&graph, set, adjacent));
                prop_assert!(found.bound >= optimum - 1e-9);
            }
        }
    }

    #[test]
    fn the_cover_has_every_edge_in_a_maximal_clique((graph, _) in weighted_graphs()) {
        let (cover, vertices) = (clique_cover(&graph), 0..graph.vertex_count() as u32);
        for clique in &cover {
            prop_assert!(all_pairs(&graph, clique, true));
            let extends = |v| clique.iter().all(|member| graph.neighbors(v).contains(member));
            prop_assert!(!vertices.clone().any(extends));
        }
        for a in vertices {
            for b in graph.neighbors(a) {
                prop_assert!(cover.iter().any(|clique| clique.contains(&a) && clique.contains(b)));
            }
        }
    }

    #[cfg(feature = "highs")]
    #[test]
    fn both_integer_programs_find_the_optimum((graph, weights) in weighted_graphs()) {
        for formulation in [Formulation::Edges, Formulation::Cliques] {
            let mut solver = IlpSolver::new(&graph, formulation).unwrap();
            let stopped = solver.solve(&weights, &Deadline::after(Duration::ZERO)).unwrap();
            let best = solver.solve(&weights, &Deadline::never()).unwrap();
            check_optimal(&best, &weights, |set| all_pairs(&graph, set, false));
            prop_assert!(stopped.bound >= best.weight - 1e-9);
            if !best.vertices.is_empty() {
                solver.forbid(&best.vertices).unwrap();
                let second = solver.solve(&weights, &Deadline::never()).unwrap();
                let lacks_one = |set: &[u32]| best.vertices.iter().any(|v| !set.contains(v));
                check_optimal(&second, &weights, |set| lacks_one(set) && all_pairs(&graph, set, false));
            }
        }
    }
}

#[test]
fn a_petgraph_graph_converts() {
    let theirs = petgraph::graph::DiGraph::<(), ()>::from_edges([(0, 2), (2, 0), (1, 2)]);
    assert_eq!(Graph::from_petgraph(&theirs), Graph::from_edges(3, [(0, 2), (1, 2)]));
}

#[test]
fn bad_graphs_and_weights_are_errors() {
    assert_eq!(Graph::from_edges(2, [(1, 1)]), Err(MwisError::Loop { vertex: 1 }));
    let outside = MwisError::UnknownVertex { vertex: 2, vertices: 2 };
    assert_eq!(Graph::from_edges(2, [(0, 2)]), Err(outside));
    let edge = Graph::from_edges(2, [(0, 1)]).unwrap();
    let solve = |weights: &[f64]| heaviest_clique(&edge, weights, &Limits::default()).unwrap_err();
    assert_eq!(solve(&[1.0]), MwisError::WeightCount { weights: 1, vertices: 2 });
    assert!(matches!(solve(&[1.0, f64::NAN]), MwisError::BadWeight { vertex: 1, .. }));
}
