//! Files as GDAL writes them and as portals pack them. All hold one made-up hillside.

use std::path::Path;

use airtime_terrain::{Degrees, Missing, Terrain};

/// Latitude, longitude, and the height that GDAL reads there.
const SITES: [[f64; 3]; 3] =
    [[35.603, -105.996, 410.0], [35.606, -105.993, 419.0], [35.6075, -105.9971, 417.9]];

/// The height at each site, and the warnings.
fn read(name: &str) -> ([Result<f64, Missing>; 3], String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_writer(log.reopen().unwrap()).finish();
    let terrain = tracing::subscriber::with_default(subscriber, || Terrain::read(&[path]).unwrap());
    let heights = SITES.map(|[north, east, _]| terrain.height(Degrees::new(north, east)));
    (heights, std::fs::read_to_string(&log).unwrap())
}

#[test]
fn heights_are_metres_whatever_the_scale_unit_projection_or_archive() {
    for (name, warning) in [
        ("plain.tif.gz", None),
        ("scale_compound.tif.gz", None),
        ("offset_compound.tif.gz", None),
        ("unit_dm.tif.gz", None),
        ("miniswhite.tif.gz", None),
        ("usgs1m_utm.tif", None),
        ("stateplane_navd88_ftus.tif", None),
        ("stateplane_ft_2d.tif", Some("no unit, and are taken to be in feet")),
        ("rasters_COP30.tar.gz", Some("include trees and roofs")),
        ("copernicus.zip", Some("include trees and roofs")),
    ] {
        let (heights, said) = read(name);
        for (height, [.., wanted]) in heights.into_iter().zip(SITES) {
            assert!(
                height.is_ok_and(|height| (height - wanted).abs() < 0.11),
                "{name}: {height:?}"
            );
        }
        assert_eq!(said.lines().count(), usize::from(warning.is_some()), "{name}: {said}");
        assert!(said.contains(warning.unwrap_or_default()), "{name}: {said}");
    }
}

#[test]
fn what_is_masked_or_left_out_is_a_void() {
    for name in ["mask.tif.gz", "mask_big_endian.tif", "sparse.tif.gz", "sparse_raw.tif.gz"] {
        let ([first, hidden, last], _) = read(name);
        assert!(matches!(hidden, Err(Missing::Void(_))), "{name}: {hidden:?}");
        assert!(
            (first.unwrap() - 410.0).abs() < 0.1 && (last.unwrap() - 417.9).abs() < 0.1,
            "{name}"
        );
    }
}
