use airtime_simulator::conflict::Airspace;
use airtime_simulator::radio::{Equipment, Mbps, NodeId, Position, Radio, Signals};
use airtime_simulator::{Mac, Run, Scenario, Settings, simulate};

pub(crate) fn airspace_with(radio: &Radio, sites: &[[f64; 2]], equipment: &Equipment) -> Airspace {
    let sites: Vec<Position> = sites.iter().map(|&[x, y]| Position::new(x, y, 1.5)).collect();
    let signals = Signals::two_ray(radio, &sites).unwrap();
    Airspace::new(radio, &signals, Some(&sites), equipment, Default::default()).unwrap()
}

pub(crate) fn airspace(preset: &str, sites: &[[f64; 2]]) -> Airspace {
    airspace_with(&Radio::preset(preset).unwrap(), sites, &Equipment::default())
}

pub(crate) fn in_a_row(xs: &[f64]) -> Vec<[f64; 2]> {
    xs.iter().map(|&x| [x, 0.0]).collect()
}

pub(crate) fn paths(paths: &[&[u32]]) -> Vec<Vec<NodeId>> {
    paths.iter().map(|path| path.iter().copied().map(NodeId).collect()).collect()
}

pub(crate) fn scenario(airspace: &Airspace, routes: &[&[u32]]) -> Scenario {
    Scenario::on_paths(airspace, &paths(routes)).unwrap()
}

/// At the preset's top rate.
pub(crate) fn one_link(preset: &str) -> Scenario {
    scenario(&airspace(preset, &in_a_row(&[0.0, 2.0])), &[&[0, 1]])
}

/// Two senders at 18 Mbps that cannot sense each other, and the receiver between them.
pub(crate) fn hidden_pair() -> Scenario {
    scenario(&airspace("802.11g", &in_a_row(&[0.0, -390.0, 390.0])), &[&[1, 0], &[2, 0]])
}

pub(crate) fn at_load(mac: Mac, mbps: f64, seconds: f64) -> Settings {
    let mut settings = Settings::default();
    settings.mac = mac;
    settings.load = Some(Mbps(mbps));
    settings.seconds = Some(seconds);
    settings
}

pub(crate) fn run(scenario: &Scenario, settings: &Settings) -> Run {
    simulate(scenario, settings).unwrap().run
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not within {share} of {expected}");
}
