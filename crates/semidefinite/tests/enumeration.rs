//! Certificates against every feasible set, and the bound against closed forms.

use airtime_semidefinite::{Certificate, Deadline, Flow, Program, Relaxation, Vertex};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn one_flow(links: u32, time: f64) -> Program {
    Program {
        links: links as usize,
        vertices: (0..links).map(|link| Vertex { link, airtime: 1.0, time }).collect(),
        flows: vec![Flow { importance: 1.0, usage: (0..links).map(|link| (link, 1.0)).collect() }],
    }
}

fn solved(
    program: Program,
    share: impl Fn(usize, usize) -> f64 + Sync,
    steps: usize,
) -> Relaxation {
    let mut relaxation = Relaxation::new(program, share, &Deadline::never()).unwrap();
    (0..steps).for_each(|_| relaxation.step());
    relaxation
}

/// The greatest sum of caps over the feasible sets, as a share of the limit.
fn fullest(certificate: &Certificate, share: impl Fn(usize, usize) -> f64 + Sync) -> f64 {
    let caps = certificate.caps(&share, &Deadline::never()).unwrap();
    let sets = (0..1u32 << caps.len())
        .map(|mask| (0..caps.len()).filter(|x| mask >> x & 1 == 1).collect::<Vec<_>>());
    let load = |x: usize, set: &[usize]| {
        set.iter().filter(|&&y| y != x).map(|&y| share(x, y)).sum::<f64>()
    };
    let feasible = sets.filter(|set| set.iter().all(|&x| load(x, set) <= 1.0));
    let weights = feasible.map(|set| set.iter().map(|&x| caps[x].gain - caps[x].cost).sum());
    weights.fold(0.0, f64::max) / certificate.limit()
}

#[test]
fn no_feasible_set_outweighs_a_certificate_at_any_step() {
    let mut tight = 0;
    for seed in 0..150 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let loudest = rng.random_range(0.4..1.4f64);
        let shares: Vec<f64> = (0..100).map(|_| loudest * rng.random::<f64>().powi(2)).collect();
        let mut program = one_flow(10, 0.3);
        program.flows[0].usage.iter_mut().for_each(|(_, need)| *need = rng.random_range(0.5..2.0));
        let relaxation = solved(program, |x, y| shares[10 * x + y], rng.random_range(8..200));
        let Some(draft) = relaxation.draft() else { continue };
        let share = |x: usize, y: usize| shares[10 * draft.vertices[x] + draft.vertices[y]];
        for certificate in [&draft.certificate, &draft.certificate.scaled(1e-3)] {
            assert!(fullest(certificate, share) <= 1.0 + 1e-12, "seed {seed}");
        }
        tight += usize::from(fullest(&draft.certificate, share) > 0.95);
    }
    assert!(tight > 30, "only {tight} certificates were nearly tight");
}

/// Lovász (1979), corollary 5. The longest ring is past the size at which the basis is complete.
#[test]
fn odd_rings_reach_the_lovasz_number() {
    for count in [5, 7, 11, 151] {
        let share =
            |x: usize, y: usize| if [1, count - 1].contains(&x.abs_diff(y)) { 2.0 } else { 0.0 };
        let cosine = (std::f64::consts::PI / count as f64).cos();
        let excess = solved(one_flow(count as u32, 0.4), share, 400).bound()
            / (cosine / (1.0 + cosine))
            - 1.0;
        assert!((-1e-4..1e-2).contains(&excess), "{count} links: {excess}");
    }
}

/// No two of these conflict, but only three can run at once.
#[test]
fn it_sees_interference_that_only_adds_up() {
    let bound = solved(one_flow(12, 0.2), |_, _| 0.5, 400).bound();
    assert!((bound / 0.25 - 1.0).abs() < 2e-3, "{bound}");
}

/// In a clique each flow gets the time in proportion to its importance, on its link's best vertex.
#[test]
fn flows_share_a_clique_by_their_importance() {
    let vertex = |(link, airtime)| Vertex { link, airtime, time: 0.3 };
    let flow = |(link, importance)| Flow { importance, usage: vec![(link, 1.0)] };
    let vertices = [(0, 1.0), (1, 1.0), (1, 0.5)].map(vertex).into();
    let program = Program { links: 2, vertices, flows: [(0, 3.0), (1, 1.0)].map(flow).into() };
    let bound = solved(program, |_, _| f64::INFINITY, 400).bound();
    assert!((bound / (0.75f64.powf(0.75) * 0.25f64.powf(0.25)) - 1.0).abs() < 2e-3, "{bound}");
}
