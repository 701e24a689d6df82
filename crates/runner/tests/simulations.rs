//! Jobs that have a way of access.

use std::path::Path;

use airtime_runner::*;

fn parse(grid: &str) -> Result<Sweep, String> {
    let text = format!("topologies = 1\n[[grid]]\nnodes = [16]\n{grid}");
    Sweep::parse(Path::new("mine.toml"), &text).map_err(|error| error.to_string())
}

#[test]
fn each_way_of_access_has_the_same_network_and_stays_below_its_optimum() {
    let sweep = parse("mac = ['csma', 'greedy', 'max-weight', 'frame']").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path(), &sweep).unwrap();
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    let rows = store.rows().unwrap();
    assert!(rows.iter().all(|row| row.is_finished() && row.seed == rows[0].seed));
    assert!(rows.iter().all(|row| row.sustained_mbps < row.auto_summed_bound_mbps));
    assert!(rows[1..3].iter().all(|row| row.sustained_mbps > rows[0].sustained_mbps));
    assert!(rows[0].sustained_low_mbps > Some(0.0) && rows[2].proved_share == Some(1.0));

    write_rows(&folder.path().join("jobs.csv"), &rows).unwrap();
    let read = read_rows(&folder.path().join("jobs.csv")).unwrap();
    assert!(read.iter().zip(sweep.jobs()).all(|(row, job)| row.point() == job.point));
}

#[test]
fn a_way_of_access_that_cannot_run_is_refused() {
    assert!(parse("mac = ['aloha']").unwrap_err().contains("no mac \"aloha\""));
    assert!(parse("mac = ['csma']\nchannels = [3]").unwrap_err().contains("hops"));
    assert!(parse("mac = []").unwrap_err().contains("no jobs"));
    assert!(parse("mac = ['frame']\nchannels = [3]").is_ok());
    assert!(matches!(
        Curves::measure(&parse("mac = ['csma']").unwrap()),
        Err(RunnerError::CurvesOfRadios)
    ));
}
