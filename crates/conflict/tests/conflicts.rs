//! Conflicts against the SINR rule written out a second time.

use airtime_conflict::*;
use airtime_radio::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn decodes(signals: &Signals, victim: &Link, source: &Link, acks: bool) -> bool {
    let milliwatts = |from| 10f64.powf(signals.signal(from, victim.to).0 / 10.0);
    let loudest = milliwatts(source.from).max(if acks { milliwatts(source.to) } else { 0.0 });
    let sinr_db = 10.0 * (milliwatts(victim.from) / (loudest + 10f64.powf(-9.5))).log10();
    sinr_db >= RateTable::ieee_802_11g().find(victim.rate).unwrap().sensitivity.0 + 95.0
}

fn networks() -> Vec<Signals> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut coordinate = || rng.random_range(0.0..3000.0);
    let sites: Vec<_> = (0..40).map(|_| Position::new(coordinate(), coordinate(), 1.5)).collect();
    let model = |&model| Signals::modelled(&Radio::default(), &sites, model, 3).unwrap();
    let pairs = (0..20).flat_map(|a| (0..20).map(move |b| (NodeId(a), NodeId(b))));
    let lopsided = pairs
        .filter(|(a, b)| a != b)
        .map(|(a, b)| Reading::new(a, b, Dbm(rng.random_range(-140.0..-60.0))));
    [Propagation::TwoRay, Propagation::Shadowing]
        .iter()
        .map(model)
        .chain([Signals::measured(20, lopsided).unwrap()])
        .collect()
}

#[test]
fn the_conflict_graph_follows_the_sinr_rule() {
    for signals in networks() {
        for acks in [false, true] {
            let links = candidate_links(&Radio::default(), &signals, &[NodeId(0)]);
            assert!(links.len() > 50 && links.iter().all(|link| link.to != NodeId(0)));
            let mut expected = Vec::new();
            for (a, x) in links.iter().enumerate() {
                for (b, y) in links.iter().enumerate().skip(a + 1) {
                    let touch = [x.from, x.to].iter().any(|node| [y.from, y.to].contains(node));
                    if touch || !decodes(&signals, x, y, acks) || !decodes(&signals, y, x, acks) {
                        expected.push((LinkId(a as u32), LinkId(b as u32)));
                    }
                }
            }
            let mean_degree = 2.0 * expected.len() as f64 / links.len() as f64;
            let settings = Settings::new(Model::Pairwise, acks);
            let model = Interference::new(&signals, links, settings).unwrap();
            let graph = model.conflict_graph();
            assert_eq!(graph.edges().collect::<Vec<_>>(), expected);
            assert_eq!(graph.mean_degree(), mean_degree);
            assert_eq!(graph.to_petgraph().edge_count(), expected.len());
        }
    }
}

#[test]
fn rows_of_shares_equal_single_shares() {
    for signals in networks() {
        let links = candidate_links(&Radio::default(), &signals, &[]);
        let model = Interference::new(&signals, links, Settings::new(Model::Summed, true)).unwrap();
        let same = model.map_shares(|victim, shares| {
            shares.iter().zip(0..).all(|(&share, y)| share == model.share(victim, LinkId(y)))
        });
        assert!(same.iter().all(|&same| same));
    }
}

#[test]
fn two_tolerable_interferers_can_be_too_much_together() {
    let own = [(0, 1, -60.0), (2, 3, -60.0), (4, 5, -60.0)];
    let readings = own.into_iter().chain([(2, 1, -85.0), (4, 1, -85.0)]);
    let readings = readings.map(|(a, b, dbm)| Reading::new(NodeId(a), NodeId(b), Dbm(dbm)));
    let signals = Signals::measured(6, readings).unwrap();
    let paths = own.map(|(a, b, _)| vec![NodeId(a), NodeId(b)]);
    let (links, _) = links_on_paths(&Radio::default(), &signals, &paths).unwrap();
    let under =
        |model| Interference::new(&signals, links.clone(), Settings::new(model, false)).unwrap();
    let all = [LinkId(0), LinkId(1), LinkId(2)];
    assert!(under(Model::Pairwise).is_feasible(&all));
    assert!(under(Model::Summed).is_feasible(&all[..2]));
    assert!(!under(Model::Summed).is_feasible(&all));

    let (from, to) = (NodeId(0), NodeId(5));
    let missing = links_on_paths(&Radio::default(), &signals, &[vec![from, to]]);
    assert_eq!(missing, Err(ConflictError::NoSuchLink { path: 0, from, to }));
}
