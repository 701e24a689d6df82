//! Grids that name the objective, routing, interference and radio.

use std::fs;
use std::path::{Path, PathBuf};

use airtime_runner::*;

fn parse(grid: &str) -> Result<Sweep, airtime_formats::InputError> {
    Sweep::parse(Path::new("s.toml"), &format!("topologies = 1\n[[grid]]\nnodes = [16]\n{grid}"))
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

#[test]
fn setups_share_their_networks_and_keep_their_order() {
    let grids = "[[grid]]\nnodes = [16]\nobjective = ['max-min', 'proportional', 'sum']\n\
        interference = ['pairwise', 'summed']\n[solver]\ngap = 0\nauto_time_limit_s = 300";
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path(), &parse(grids).unwrap()).unwrap();
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    let rows = store.rows().unwrap();
    assert!(rows.iter().all(|row| row.is_finished() && row.seed == rows[0].seed));
    let values: Vec<f64> = rows.iter().map(|row| row.value_mbps.unwrap()).collect();
    let [paper, pairwise, summed, fair, _, sum, _] = values[..] else { panic!("{values:?}") };
    assert!((pairwise / paper - 1.0).abs() < 1e-5 && pairwise < fair && 15.0 * fair < sum);
    assert!((summed / rows[0].auto_summed_mbps.unwrap() - 1.0).abs() < 1e-5);
    assert!(rows[1].auto_summed_mbps.is_none() && rows[2].auto_pairwise_s.is_none());

    let path = folder.path().join("jobs.csv");
    write_rows(&path, &rows).unwrap();
    let points: Vec<Point> = read_rows(&path).unwrap().iter().map(JobRow::point).collect();
    assert!(points.iter().eq(store.sweep().jobs().iter().map(|job| &job.point)));
}

#[test]
fn what_a_grid_leaves_out_is_as_it_would_be_with_no_setup() {
    let name = |grid| parse(grid).unwrap().jobs()[0].name();
    assert!(name("routing = ['auto']").ends_with("r24-g1-t0-max-min-auto-pairwise-802.11g"));
    assert!(
        name("radio = ['802.11n']\nmac = ['csma']")
            .ends_with("r26-g1-t0-csma-max-min-max-flow-summed-802.11n")
    );
}

#[test]
fn a_mistake_gets_the_line_of_its_key() {
    for (lines, word) in [
        ("objective = ['fair']", "no objective \"fair\""),
        ("routing = ['given']", "no routing \"given\""),
        ("interference = ['sinr']", "no interference \"sinr\""),
        ("radio = ['802.11z']", "nor a preset"),
        ("radio = '802.11n'", "sequence"),
        ("rate_mbps = [24]\nradio = ['802.11g', '802.11n']", "under 802.11n"),
        ("objective = ['sum']\nmac = ['csma']", "max-min"),
        ("routing = ['joint']\nmac = ['csma']", "not joint"),
        ("interference = ['pairwise']\nmac = ['csma']", "summed"),
        ("gateways = [16]", "gateways"),
        ("max_neighbors = [0]", "neighbours"),
        ("propagation = ['terrain']", "terrain"),
        ("channels = [0]\nrates = ['fixed']", "channels"),
        ("[[grid]]\nnodes = [16]\nrouting = []", "no empty list"),
        ("[solver]\ngap = -1", "gap"),
    ] {
        let error = parse(lines).unwrap_err();
        assert!(error.line == Some(4) && error.cause.contains(word), "{lines}: {error}");
    }
}

#[test]
fn a_store_keeps_its_radio_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("s.toml"), "[[grid]]\nnodes = [16]\nradio = ['r.toml'] # no newline").unwrap();
    let load = |radio: &str| {
        fs::write(path("r.toml"), radio).unwrap();
        Sweep::load(&path("s.toml"))
    };
    let radio = "power_dbm = 20\n[[rates]]\nmbps = 5\nsinr_db = 6.5\n";
    let sweep = load(radio).unwrap();
    Store::create(&path("store"), &sweep).unwrap();
    assert!(Store::create(&path("store"), &load(&format!("# why\n{radio}")).unwrap()).is_ok());
    assert!(Store::create(&path("store"), &load(&radio.replace("20", "21")).unwrap()).is_err());
    let error = load("\npower = 20").unwrap_err();
    assert!(error.line == Some(3) && error.cause.contains("r.toml, line 2"), "{error}");
    assert_eq!(Store::open(&path("store")).unwrap().sweep().jobs(), sweep.jobs());
}

#[test]
fn stores_of_every_version_open_and_export() {
    for (version, jobs) in [(1, 1), (2, 2), (3, 1), (4, 1)] {
        let store = Store::open(&fixture(&format!("store-{version}"))).unwrap();
        let (folder, settings) = (tempfile::tempdir().unwrap(), RunSettings::default());
        let written = Export::new(&store, folder.path(), &settings).unwrap().write(|_| {}).unwrap();
        assert_eq!((written.done, written.total), (jobs, jobs));
    }
    let store = Store::open(&fixture("store-4")).unwrap();
    let record = store.record(&store.sweep().jobs()[0]).unwrap().unwrap();
    assert!(record.routes.len() == 15 && record.job.radio_file.unwrap() == "power_dbm = 20\n");
}
