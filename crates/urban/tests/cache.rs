//! What a release left in a user's cache is still found.

use std::path::Path;

use airtime_radio::{Dbm, Meters, NodeId, Position, Radio};
use airtime_urban::{Building, Material, Scene, Settings, UrbanError, trace};

/// Looks in a copy of the fixture. The interrupt is raised, so any tracing is an error.
fn cached_signal(mut settings: Settings) -> Result<Dbm, UrbanError> {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cache-1");
    let folder = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(fixture).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    settings.cache = Some(folder.path().to_owned());
    settings.interrupt.raise();

    let outline = vec![[0.0, 0.0], [80.25, 0.0], [80.25, 80.0], [0.0, 80.0]];
    let yard = vec![[30.0, 30.0], [50.0, 30.0], [40.0, 50.0]];
    let bridge = vec![[90.0, 0.0], [99.0, 0.0], [99.0, 9.0]];
    let scene = Scene::new(vec![
        Building::new(vec![outline, yard], 0.0, 60.0),
        Building::new(vec![bridge], 7.0, 10.5),
    ])?;
    let sites =
        [(-10.0, 40.0), (-10.0, -30.0), (1e-7, -10.0)].map(|(x, y)| Position::new(x, y, 1.5));
    Ok(trace(&scene, &Radio::default(), &sites, &settings)?.signal(NodeId(0), NodeId(1)))
}

#[test]
fn caches_of_format_1_open_without_tracing() {
    let mut unusual = Settings::default();
    unusual.reflections = 0;
    unusual.ground = None;
    unusual.corner_diffraction = false;
    unusual.penetration = false;
    unusual.wall = Material::new(6.0, 1e-5, 1.25);
    unusual.floor_thickness = Meters(1.0);
    unusual.indoor_db_per_meter = 2.0;
    // Free space over 70 m: 18 dBm + 20 log10(0.125 / (4 pi 70)).
    assert_eq!(cached_signal(unusual), Ok(Dbm(-58.95)));
    assert!(cached_signal(Settings::default()).is_ok());
}

#[test]
fn other_settings_have_another_key() {
    let mut settings = Settings::default();
    settings.roof_diffraction = false;
    assert_eq!(cached_signal(settings), Err(UrbanError::Interrupted));
}
