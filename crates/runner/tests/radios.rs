//! Sweeps over rates, power, channels and radios.

use std::path::Path;

use airtime_runner::*;

fn parse(text: &str) -> Result<Sweep, airtime_formats::InputError> {
    Sweep::parse(Path::new("sweep.toml"), text)
}

#[test]
fn all_radios_get_the_same_network_and_more_freedom_never_gives_less() {
    let text = "topologies = 1\n[solver]\ngap = 0\nauto_time_limit_s = 300\n[[grid]]\nnodes = [12]\n\
        [[grid]]\nnodes = [12]\nrates = [\"fixed\", \"adaptive\"]\nbackoff_db = [[0], [6]]\n\
        [[grid]]\nnodes = [12]\nchannels = [3]\nradios = [3]\n";
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path(), &parse(text).unwrap()).unwrap();
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    let rows = store.rows().unwrap();
    for row in &rows {
        assert!(row.is_finished() && row.has_closed_summed(), "{row:?}");
        assert_eq!((row.seed, row.routing_mbps), (rows[0].seed, rows[0].routing_mbps));
    }
    let values: Vec<f64> = rows.iter().map(|row| row.auto_summed_mbps.unwrap()).collect();
    let [timed, plain, power, rates, both, tripled] = values[..] else { panic!("{values:?}") };
    let is_at_most = |low: f64, high: f64| low <= high * (1.0 + 1e-5);
    assert!((plain / timed - 1.0).abs() < 1e-5 && (tripled / plain - 3.0).abs() < 1e-5);
    assert!([power, rates].iter().all(|&one| is_at_most(plain, one) && is_at_most(one, both)));

    let path = folder.path().join("jobs.csv");
    write_rows(&path, &rows).unwrap();
    let points: Vec<Point> = read_rows(&path).unwrap().iter().map(JobRow::point).collect();
    assert!(points.iter().eq(store.sweep().jobs().iter().map(|job| &job.point)));
    std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace(",0 6,", ",0 six,"))
        .unwrap();
    assert_eq!(read_rows(&path).unwrap_err().line, Some(4));
}

#[test]
fn equal_radios_are_one_point_and_a_point_gets_the_longest_limit() {
    let text = "topologies = 1\n[[grid]]\nnodes = [16]\nbackoff_db = [[6, 3], [0, 3, 6]]\n\
        [[grid]]\nnodes = [16]\nbackoff_db = [[3, 6]]\nauto_time_limit_s = 9\n";
    let sweep = parse(text).unwrap();
    let [job] = sweep.jobs() else { panic!("{:?}", sweep.jobs()) };
    assert_eq!(job.name(), "two-ray-n16-d6-r24-g1-t0-fixed-b0_3_6-c1-x1");
    assert_eq!(job.settings.auto_time_limit_s, 9.0);
    assert!(matches!(Curves::measure(&sweep), Err(RunnerError::CurvesOfRadios)));
}

#[test]
fn mistakes_in_the_axes_are_named() {
    for (line, word) in [
        ("rates = [\"turbo\"]", "turbo"),
        ("rates = []", "no empty list"),
        ("backoff_db = [[-3]]", "back-off"),
        ("backoff_db = [[nan]]", "back-off"),
        ("backoff_db = [3, 6]", "sequence"),
        ("channels = [0]", "channels"),
        ("radios = [0]", "radios"),
        ("auto_time_limit_s = -1", "auto_time_limit_s"),
    ] {
        let error = parse(&format!("[[grid]]\nnodes = [16]\n{line}")).unwrap_err();
        assert!(error.cause.contains(word), "{line}: {error}");
    }
}
