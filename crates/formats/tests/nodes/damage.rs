//! Any angle reads back, and no damage panics or leaves a node nowhere.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::containers::{GPX, KML, MESHVIEWER};
use crate::*;

const SAMPLES: [&str; 9] = [
    KML,
    GPX,
    MESHVIEWER,
    r#"[{"id": 1, "coordinates": [-73.99, 40.72, 12]}, {"id": 2, "coordinates": [-73.98, 40.72]}]"#,
    "Pole\tGPS\tType\na\t44°30'N 101°15'W\tPOP\nb\tN44 30.1 W101 15.2\tDN\nc\t4430.2N,10115.1W\tDN\n",
    "name,geom,Mast (ft)\na,POINT Z (11.5 48.1 3),12'6\"\nb,SRID=3857;POINT(1280174 6123507),40\n",
    "Nr;Ost;Nord;Höhe\n1;583.000,5;4.507.000;512\n2;583.090;4.507.000;\n",
    "# id x y gateway\na 0 0 1\n\"b c\" 90 m 0 a\n",
    "1 44.5 -101.25\n2 44.51 -101.25\n",
];
#[rustfmt::skip]
const PIECES: [&str; 22] = [
    "", ",", ";", "\"", "\n", "\t", " ", "-", "0", ".", "9e307", "99999999999999999999", "é", "°", "N", "<", ">",
    "&", "[", "{", "(", "</Point>",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_damage_panics(
        sample in 0..=SAMPLES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, 0..PIECES.len()), 1..5),
    ) {
        let zipped = || zip(&[("doc.kml", KML.as_bytes())]);
        let mut bytes = SAMPLES.get(sample).map_or_else(zipped, |text| text.as_bytes().to_vec());
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..(at + removed).min(bytes.len()), PIECES[piece].bytes());
        }
        if let Ok(NodeTable { nodes, .. }) = read_with(bytes, &NodeOptions::default()) {
            let mut sites = nodes.positions().unwrap_or_default().iter();
            prop_assert!(!nodes.is_empty() && sites.all(|at| (at.x + at.y + at.z).is_finite()));
        }
    }

    #[test]
    fn any_angle_reads_back(lat in -3_200_000..3_200_000, lon in -6_400_000..6_400_000, form in 0..5) {
        // The angles are in tenths of a second.
        let written = |tenths: i32, sides: [char; 2], width: usize| {
            let (side, sign) = if tenths < 0 { (sides[1], "-") } else { (sides[0], "") };
            let size = tenths.unsigned_abs();
            let (degrees, minutes, seconds) = (size / 36_000, size / 600 % 60, f64::from(size % 600) / 10.0);
            match form {
                0 => format!("{degrees}°{minutes}′{seconds}″{side}"),
                1 => format!("{side} {degrees} {:.8}", f64::from(size % 36_000) / 600.0),
                2 => format!("{sign}{degrees}:{minutes:02}:{seconds}"),
                3 => format!("{degrees:0width$}{minutes:02}{seconds:04.1}{side}"),
                _ => format!("{:.10} {side}", f64::from(size) / 36_000.0).replace('.', ","),
            }
        };
        let cells = [written(lat, ['N', 'S'], 2), written(lon, ['E', 'W'], 3)];
        let twin = format!("lat,lon\n{},{}", f64::from(lat) / 36_000.0, f64::from(lon) / 36_000.0);
        check_places(&format!("lat\tlon\n{}", cells.join("\t")), &twin);
        if form != 2 {
            check_places(&format!("id\tposition\na\t{}", cells.join(" ")), &twin);
        }
    }
}
