//! Sweeps, their store and their statistics.

use std::path::Path;

use airtime_runner::*;

const TINY: &str = "seed = 3\ntopologies = 2\n[[grid]]\nnodes = [16, 24]\n";

fn parse(text: &str) -> Result<Sweep, airtime_formats::InputError> {
    Sweep::parse(Path::new("sweep.toml"), text)
}

fn values(store: &Store) -> Vec<Option<f64>> {
    let value = |job| {
        store.record(job).unwrap().map(|record| record.outcome.finished().unwrap().value_mbps)
    };
    store.sweep().jobs().iter().map(value).collect()
}

fn finished(text: &str) -> (tempfile::TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path(), &parse(text).unwrap()).unwrap();
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    (folder, store)
}

#[test]
fn shards_add_up_to_the_whole_sweep() {
    let (_folder, whole) = finished(TINY);
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path(), whole.sweep()).unwrap();
    let mut settings = RunSettings::default();
    for (shard, stored) in [("2/3", 1), ("1/3", 3), ("3/3", 4)] {
        settings.shard = Some(shard.parse().unwrap());
        run(&store, &settings, |_| {}).unwrap();
        assert_eq!(values(&store).iter().flatten().count(), stored);
    }
    assert_eq!(values(&store), values(&whole));
    assert!(["0/3", "4/3", "3", "a/b"].iter().all(|text| text.parse::<Shard>().is_err()));
}

#[test]
fn only_damaged_jobs_are_run_again() {
    let (folder, store) = finished(TINY);
    let (jobs, before) = (store.sweep().jobs(), values(&store));
    let untouched = store.record(&jobs[1]).unwrap();
    let path = folder.path().join("jobs").join(jobs[0].name() + ".bin");
    let mut bytes = std::fs::read(&path).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(&path, &bytes).unwrap();
    assert_eq!(summarize(&store).unwrap()[0].missing, 1);
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    assert_eq!((values(&store), store.record(&jobs[1]).unwrap()), (before, untouched));

    let mut newer = std::fs::read(&path).unwrap();
    newer[8] = 200;
    std::fs::write(&path, &newer).unwrap();
    assert!(store.record(&jobs[0]).unwrap_err().cause.contains("upgrade"));
}

#[test]
fn a_changed_sweep_is_kept_apart() {
    let (folder, _) = finished(TINY);
    assert!(Store::create(folder.path(), &parse(&format!("# a comment\n{TINY}")).unwrap()).is_ok());
    let error =
        Store::create(folder.path(), &parse(&TINY.replace("seed = 3", "seed = 4")).unwrap());
    assert!(error.unwrap_err().to_string().contains("different sweep"));
}

#[test]
fn jobs_that_fail_or_time_out_are_counted() {
    let (folder, store) = finished(
        "topologies = 1\n[solver]\ntime_limit_s = 0\n[[grid]]\nnodes = [32]\nmax_neighbors = [1, 6]",
    );
    let counts: Vec<_> =
        summarize(&store).unwrap().iter().map(|p| (p.failed, p.timed_out, p.finished)).collect();
    assert_eq!(counts, [(1, 0, 0), (0, 1, 0)]);
    write_csv(&store, &folder.path().join("jobs.csv")).unwrap();
    let csv = std::fs::read_to_string(folder.path().join("jobs.csv")).unwrap();
    assert!(csv.lines().count() == 3 && csv.contains(",failed,") && csv.contains(",timed-out,"));
}

#[test]
fn mistakes_in_a_sweep_file_are_named() {
    let misspelt = parse("[[grid]]\nnodes = [32]\nneighbours = [6]").unwrap_err();
    assert!(misspelt.line == Some(3) && misspelt.cause.contains("neighbours"));
    assert!(
        parse("[[grid]]\nnodes = [32]\nrate_mbps = [11]").unwrap_err().cause.contains("11 Mbps")
    );
    assert!(
        parse("[[grid]]\nnodes = [32]\npropagation = [\"fog\"]").unwrap_err().cause.contains("fog")
    );
    assert!(parse("seed = 1").unwrap_err().cause.contains("0 jobs"));
    assert!(
        Sweep::load(Path::new("quick")).unwrap().jobs().iter().any(|job| job.point.nodes == 2048)
    );
}

#[test]
fn stores_of_format_1_still_open() {
    let store =
        Store::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/store-1")).unwrap();
    let points = summarize(&store).unwrap();
    assert_eq!(
        points.iter().map(|point| (point.failed, point.finished)).collect::<Vec<_>>(),
        [(1, 0), (0, 1)]
    );
}

#[test]
fn the_bootstrap_interval_matches_the_normal_one() {
    let samples: Vec<f64> = (0..400).map(|i| f64::from(i % 2)).collect();
    let Estimate { mean, low, high, .. } = Estimate::of_mean(&samples).unwrap();
    let half_width = 1.96 * 0.5 / 20.0;
    assert!(
        mean == 0.5
            && (high - mean - half_width).abs() < 0.006
            && (mean - low - half_width).abs() < 0.006
    );
    assert_eq!(Estimate::of_mean(&[]), None);
}
