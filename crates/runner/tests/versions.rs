//! What each version of the store holds opens, resumes and merges today.

use std::fs;
use std::path::{Path, PathBuf};

use airtime_runner::*;

const FINISHED: &str = "jobs/two-ray-n16-d6-r24-g1-t0.bin";
const FAILED: &str = "jobs/two-ray-n16-d1-r24-g1-t0.bin";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A copy of the store of version 1 that has only one of its jobs.
fn part_of_version_1(job: &str) -> (tempfile::TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("jobs")).unwrap();
    for name in ["sweep.bin", job] {
        fs::copy(fixture("store-1").join(name), folder.path().join(name)).unwrap();
    }
    let sweep = Store::open(folder.path()).unwrap().sweep().clone();
    let store = Store::create(folder.path(), &sweep).unwrap();
    (folder, store)
}

#[test]
fn a_store_of_version_1_resumes_with_the_same_networks() {
    let released = Store::open(&fixture("store-1")).unwrap().rows().unwrap();
    let (folder, store) = part_of_version_1(FAILED);
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    let kept = fs::read(folder.path().join(FAILED)).unwrap();
    assert_eq!(kept, fs::read(fixture("store-1").join(FAILED)).unwrap());
    let rows = store.rows().unwrap();
    assert_eq!(rows[0], released[0]);
    assert_eq!((rows[1].seed, rows[1].mean_degree), (released[1].seed, released[1].mean_degree));
    assert!((rows[1].value_mbps.unwrap() / released[1].value_mbps.unwrap() - 1.0).abs() < 1e-3);
}

#[test]
fn stores_of_version_1_merge() {
    let (_one, store) = part_of_version_1(FAILED);
    let (_other, shard) = part_of_version_1(FINISHED);
    store.merge(&shard).unwrap();
    assert_eq!(store.rows().unwrap(), Store::open(&fixture("store-1")).unwrap().rows().unwrap());
}

#[test]
fn a_folder_of_the_released_paper_preset_keeps_its_jobs() {
    let [released, paper] =
        ["paper-100", "paper"].map(|name| Sweep::load(Path::new(name)).unwrap());
    let folder = tempfile::tempdir().unwrap();
    Store::create(folder.path(), &released).unwrap();
    assert_eq!(Store::create(folder.path(), &paper).unwrap().sweep().jobs().len(), 12_100);
    assert!(Store::create(folder.path(), &Sweep::load(Path::new("study")).unwrap()).is_err());
    // The first job, as the released rows have it.
    assert_eq!(released.jobs()[0].seed, read_rows(&fixture("jobs-1.csv")).unwrap()[0].seed);
}

#[test]
fn the_two_editions_of_the_paper_preset_merge() {
    let stores = ["paper-100", "paper"].map(|name| {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path(), &Sweep::load(Path::new(name)).unwrap()).unwrap();
        (folder, store)
    });
    let [(_, released), (_, paper)] = &stores;
    let mut first_job = RunSettings::default();
    first_job.shard = Some(format!("1/{}", paper.sweep().jobs().len()).parse().unwrap());
    run(paper, &first_job, |_| {}).unwrap();
    released.merge(paper).unwrap();
    paper.merge(released).unwrap();
    assert_eq!(released.rows().unwrap().iter().filter(|row| row.is_finished()).count(), 1);
}

#[test]
fn a_released_baseline_of_curves_still_holds() {
    let baseline: Curves =
        serde_json::from_slice(&fs::read(fixture("regress-1.json")).unwrap()).unwrap();
    let text = "seed = 1\ntopologies = 3\n[solver]\ngap = 0\nauto_time_limit_s = 0.1\n[[grid]]\nnodes = [64]";
    let now = Curves::measure(&Sweep::parse(Path::new("regress.toml"), text).unwrap()).unwrap();
    let mut findings = now.compare(&baseline);
    findings.retain(|finding| !finding.curve.starts_with("time"));
    assert!(findings.iter().all(|finding| !finding.has_moved), "{findings:?}");
    findings.retain(|finding| !finding.detail.starts_with("not compared"));
    let compared: Vec<_> = findings.iter().map(|finding| finding.curve).collect();
    assert_eq!(compared, ["F of LP (7)", "max-min optimum", "conflict degree"]);
}

#[test]
fn rows_without_the_columns_of_radios_are_read() {
    let rows = read_rows(&fixture("jobs-1.csv")).unwrap();
    assert!(rows.len() == 2 && rows.iter().all(|row| row.point().choices.is_none()));
    assert_eq!((rows[1].links, rows[1].rounds), (Some(32.0), Some(18.0)));
}

#[test]
fn stores_of_version_2_still_open() {
    let rows = Store::open(&fixture("store-2")).unwrap().rows().unwrap();
    assert!(rows.len() == 2 && rows.iter().all(JobRow::is_finished));
    let choices = rows[1].point().choices.unwrap();
    assert_eq!(choices.to_string(), "adaptive rates, back-off 0/6 dB, 2 channels");
    assert!(
        rows[0].mean_pricing_s > Some(0.0) && rows[1].auto_summed_mbps > rows[0].auto_summed_mbps
    );
}

#[test]
fn stores_of_version_3_still_open() {
    let rows = Store::open(&fixture("store-3")).unwrap().rows().unwrap();
    assert!(rows.len() == 1 && rows[0].is_finished() && rows[0].mac == "csma");
    assert!(
        rows[0].sustained_mbps > Some(0.0) && rows[0].sustained_mbps < rows[0].auto_summed_mbps
    );
}

#[test]
fn a_baseline_from_before_the_simulator_is_held_to_the_other_curves() {
    let now: Curves = serde_json::from_str(include_str!("../../../data/regress.json")).unwrap();
    let mut baseline = now.clone();
    baseline.figures.retain(|name, _| !name.contains("802.11") && !name.contains("simulator"));
    let findings = now.compare(&baseline);
    assert!(findings.iter().all(|finding| !finding.has_moved));
    assert_eq!(
        findings.iter().filter(|finding| finding.detail.starts_with("not compared")).count(),
        2
    );
}
