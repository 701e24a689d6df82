//! A store replaces nothing but its own damaged files.

use std::fs;
use std::path::Path;

use airtime_runner::*;

const TINY: &str = "topologies = 1\n[solver]\nauto_time_limit_s = 0.05\n[[grid]]\nnodes = [16]\n";

fn create(folder: &Path, text: &str) -> Result<Store, String> {
    let sweep = Sweep::parse(Path::new("sweep.toml"), text).unwrap();
    Store::create(folder, &sweep).map_err(|error| error.to_string())
}

#[test]
fn without_its_manifest_a_folder_still_belongs_to_its_sweep() {
    let folder = tempfile::tempdir().unwrap();
    let store = create(folder.path(), TINY).unwrap();
    run(&store, &RunSettings::default(), |_| {}).unwrap();
    let rows = store.rows().unwrap();
    let manifest = folder.path().join("sweep.bin");
    let intact = fs::read(&manifest).unwrap();
    for damaged in [None, Some(&intact[..0]), Some(&intact[..20])] {
        damaged
            .map_or_else(|| fs::remove_file(&manifest), |bytes| fs::write(&manifest, bytes))
            .unwrap();
        // The first has jobs of the same names, and the second of others.
        for other in [format!("seed = 1\n{TINY}"), TINY.replace("16", "24")] {
            assert!(create(folder.path(), &other).unwrap_err().contains("different sweep"));
            assert_eq!(fs::read(&manifest).ok().as_deref(), damaged);
        }
        create(folder.path(), TINY).unwrap();
        assert_eq!(Store::open(folder.path()).unwrap().rows().unwrap(), rows);
    }
}

#[test]
fn files_of_others_are_not_replaced() {
    let job = "jobs/two-ray-n16-d6-r24-g1-t0.bin";
    for name in ["sweep.bin", job] {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("jobs")).unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        assert!(create(folder.path(), TINY).unwrap_err().contains("not a file that a sweep wrote"));
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), b"mine");
    }

    let folder = tempfile::tempdir().unwrap();
    let store = create(folder.path(), TINY).unwrap();
    fs::create_dir(folder.path().join("jobs")).unwrap();
    fs::write(folder.path().join(job), "mine").unwrap();
    assert!(run(&store, &RunSettings::default(), |_| {}).is_err());
    assert_eq!(fs::read(folder.path().join(job)).unwrap(), b"mine");
}
