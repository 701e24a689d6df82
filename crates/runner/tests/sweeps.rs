//! Sweeps, their store and their statistics.

use std::path::Path;

use airtime_runner::*;

const TINY: &str =
    "seed = 3\ntopologies = 2\n[solver]\nauto_time_limit_s = 0.1\n[[grid]]\nnodes = [16, 24]\n";

fn parse(text: &str) -> Result<Sweep, airtime_formats::InputError> {
    Sweep::parse(Path::new("sweep.toml"), text)
}

fn values(store: &Store) -> Vec<Option<f64>> {
    let value = |job| {
        store.record(job).unwrap().map(|record| record.outcome.finished().unwrap().paper.value_mbps)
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
    assert_eq!(PointRows::group(&store.rows().unwrap())[0].count("missing"), 1);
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
    let rows = store.rows().unwrap();
    assert_eq!(
        rows.iter().map(|row| row.outcome.as_str()).collect::<Vec<_>>(),
        ["failed", "timed-out"]
    );
    assert!(PointRows::group(&rows).iter().all(|point| point.mean(|row| row.rounds).is_none()));
    write_rows(&folder.path().join("jobs.csv"), &rows).unwrap();
    assert_eq!(read_rows(&folder.path().join("jobs.csv")).unwrap(), rows);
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
    let rows = store.rows().unwrap();
    assert_eq!(
        rows.iter().map(|row| row.outcome.as_str()).collect::<Vec<_>>(),
        ["failed", "finished"]
    );
    assert!(rows[1].links == Some(15.0) && rows[1].auto_summed_mbps > Some(0.0));
}

#[test]
fn the_bootstrap_interval_matches_the_normal_one() {
    let samples: Vec<f64> = (0..400).map(|i| f64::from(i % 2)).collect();
    let Estimate { value: mean, low, high, .. } = Estimate::of_mean(&samples).unwrap();
    let half_width = 1.96 * 0.5 / 20.0;
    assert!(
        mean == 0.5
            && (high - mean - half_width).abs() < 0.006
            && (mean - low - half_width).abs() < 0.006
    );
    assert_eq!(Estimate::of_mean(&[]), None);
}

#[test]
fn a_median_is_known_while_most_runs_have_ended() {
    let with_endless = |count: u32| {
        let time = |run: u32| if run > 100 - count { f64::INFINITY } else { run.into() };
        Estimate::of_median(&(1..=100).map(time).collect::<Vec<_>>()).unwrap()
    };
    // The ranks of a 95% interval lie about the root of the count from the middle.
    let Estimate { value, low, high, .. } = with_endless(30);
    assert!(value == 50.5 && (low - 40.5).abs() <= 2.0 && (high - 60.5).abs() <= 2.0);
    assert_eq!(with_endless(30), with_endless(0));
    assert!(with_endless(45).value == 50.5 && with_endless(45).high.is_infinite());
    assert_eq!(Estimate::of_median(&[]), None);
}

#[test]
fn the_paper_preset_has_the_points_of_the_study_and_over_10_000_jobs() {
    let [paper, study] = ["paper", "study"].map(|name| Sweep::load(Path::new(name)).unwrap());
    let points = |sweep: &Sweep| {
        sweep
            .jobs()
            .iter()
            .filter(|job| job.topology == 0)
            .map(|job| job.point.clone())
            .collect::<Vec<_>>()
    };
    assert!(points(&paper) == points(&study) && paper.jobs().len() > 10_000);
    for jobs in paper.jobs().chunk_by(|a, b| a.point == b.point) {
        let is_plotted = jobs[0].point.propagation == "urban" || jobs[0].point.is_baseline();
        assert!(!is_plotted || jobs.len() == 100, "{}", jobs[0].name());
    }
    let even = Sweep::load(Path::new("paper-100")).unwrap();
    assert!(points(&even) == points(&study) && even.jobs().len() == 100 * points(&even).len());
}

#[test]
fn fits_recover_known_parameters() {
    let (alpha, beta, t0) = (2e-8, 1.7, 0.004);
    let mut rows = Vec::new();
    for nodes in [32u32, 64, 128, 256, 512, 1024, 2048] {
        for (cap, topology) in
            [3, 6, 12].into_iter().flat_map(|cap| (0..40).map(move |topology| (cap, topology)))
        {
            let (mut row, degree) = (JobRow::default(), 5.0 * f64::from(cap));
            (row.propagation, row.outcome) = ("two-ray".to_owned(), "finished".to_owned());
            (row.nodes, row.max_neighbors, row.rate_mbps, row.gateways) =
                (nodes, cap, 24.0, nodes / 16);
            let noise = 1.0 + 0.1 * (f64::from(topology) - 19.5) / 20.0;
            (row.mean_degree, row.mean_pricing_s) =
                (Some(degree), Some(noise * (t0 + alpha * f64::from(nodes).powf(beta) * degree)));
            rows.push(row);
        }
    }
    let fits = fit(&PointRows::group(&rows), "two-ray").unwrap();
    let (k, power) = (fits.k[6].1, fits.degree_exponent[6].1);
    for (estimate, truth) in [
        (fits.a, 30.0 * alpha),
        (fits.b, beta),
        (fits.t0, t0),
        (fits.alpha.unwrap(), alpha),
        (fits.beta.unwrap(), beta),
        (k, alpha * 2048f64.powf(beta)),
        (power, 1.0),
    ] {
        assert!(
            (estimate.value / truth - 1.0).abs() < 0.01
                && estimate.low < truth
                && truth < estimate.high,
            "{estimate:?} for {truth}"
        );
    }
    assert!(fits.b.high - fits.b.low < 0.1 && fit(&PointRows::group(&rows), "urban").is_none());
}

#[test]
fn a_curve_that_moves_is_named() {
    let baseline = Curves::measure(
        &parse("topologies = 1\n[solver]\nauto_time_limit_s = 0.05\n[[grid]]\nnodes = [48, 96]")
            .unwrap(),
    )
    .unwrap();
    let moved = |curve: &str, factors: [f64; 2]| {
        let mut now = baseline.clone();
        now.figures
            .get_mut(curve)
            .unwrap()
            .iter_mut()
            .zip(factors)
            .for_each(|(value, factor)| *value *= factor);
        now.compare(&baseline)
            .into_iter()
            .filter(|finding| finding.has_moved)
            .map(|finding| finding.curve)
            .collect::<Vec<_>>()
    };
    assert!(
        moved("time of ILP (6)", [1.4, 1.5]).is_empty()
            && moved("time of ILP (6)", [0.3, 0.1]).is_empty()
    );
    for (curve, factors) in [
        ("time of ILP (6)", [3.0, 3.0]),
        ("time of LP (7)", [0.8, 1.2]),
        ("rounds", [1.3, 1.3]),
        ("max-min optimum", [1.0, 1.0001]),
        ("optimum at adaptive rates", [1.0, 1.0001]),
        ("time of adaptive rates, annealing", [2.0, 2.0]),
        ("time of the semidefinite bound", [0.8, 1.2]),
    ] {
        assert_eq!(moved(curve, factors), [curve]);
    }

    let has_moved = |then: &Curves| baseline.compare(then).iter().any(|finding| finding.has_moved);
    let mut released = baseline.clone();
    released.figures.remove("semidefinite bound");
    assert!(has_moved(&released), "a baseline that lost one curve is damaged");
    let is_later = |name: &str| {
        ["adaptive", "annealing", "semidefinite", "802.11", "simulator"]
            .iter()
            .any(|word| name.contains(word))
    };
    released.figures.retain(|name, _| !is_later(name));
    assert!(released.figures.len() == 12 && !has_moved(&released));
}

#[test]
fn the_rows_in_data_are_the_finished_jobs_of_their_presets() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data");
    for (preset, file) in
        [("paper", "paper.csv.gz"), ("radios", "radios.csv"), ("wifi", "wifi.csv")]
    {
        let rows = read_rows(&data.join(file)).unwrap();
        let sweep = Sweep::load(Path::new(preset)).unwrap();
        let jobs = sweep.jobs().iter().map(|job| (job.point.clone(), job.seed));
        assert!(rows.iter().map(|row| (row.point(), row.seed)).eq(jobs), "{file}");
        assert!(rows.iter().all(JobRow::is_finished), "{file}");
    }
}
