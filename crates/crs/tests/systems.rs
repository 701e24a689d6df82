//! Places are held to those that PROJ gives. `places.tsv` has one for each of some systems.

use airtime_crs::{GeoKeys, System, vertical_unit_in_wkt, web_mercator};

struct Place {
    epsg: u32,
    point: [f64; 2],
    degrees: [f64; 2],
    /// As ESRI writes it, with no code and no shift of the datum.
    text: &'static str,
}

fn places() -> impl Iterator<Item = Place> {
    include_str!("places.tsv").lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        let pair = |first: usize| [first, first + 1].map(|at| cells[at].parse().unwrap());
        Place { epsg: cells[0].parse().unwrap(), point: pair(1), degrees: pair(3), text: cells[5] }
    })
}

fn place(epsg: u32) -> Place {
    places().find(|place| place.epsg == epsg).unwrap()
}

#[track_caller]
fn check(system: &System, place: &Place) {
    let meters_to = |[lon, lat]: [f64; 2]| {
        111_200.0
            * ((lon - place.degrees[0]) * lat.to_radians().cos()).hypot(lat - place.degrees[1])
    };
    // For older datums PROJ chooses among several shifts.
    let tolerance = match place.epsg {
        4230 | 26713 => 15.0,
        27700 | 28992 | 31467 | 27572 | 4807 | 2263 | 2227 | 5070 => 3.0,
        _ => 0.05,
    };
    let off = meters_to(system.to_degrees(place.point).unwrap());
    assert!(off < tolerance && system.doubt().is_none(), "{}: {off} m", system.name());
    let there_and_back = system.to_degrees(system.coordinates_of(place.degrees).unwrap());
    assert!(meters_to(there_and_back.unwrap()) < 0.02, "{}", system.name());
}

fn keys(codes: &[[u16; 2]], reals: &[(u16, f64)], citation: &str) -> GeoKeys {
    let mut directory = vec![1, 1, 0, 0, 1026, 34737, citation.len() as u16, 0];
    directory.extend(codes.iter().flat_map(|&[key, code]| [key, 0, 1, code]));
    directory.extend(reals.iter().zip(0..).flat_map(|(&(key, _), at)| [key, 34736, 1, at]));
    GeoKeys::new(directory, reals.iter().map(|&(_, real)| real).collect(), citation.to_owned())
}

#[test]
fn codes_and_text_lead_to_the_same_places() {
    for place in places() {
        check(&System::from_wkt(place.text).unwrap(), &place);
        // Only the text says that this one is in grads.
        if place.epsg != 4807 {
            check(&System::from_epsg(place.epsg).unwrap(), &place);
        }
    }
}

#[test]
fn web_mercator_has_many_names() {
    let berlin = place(3857);
    let old = r#"PROJCS["WGS 84 / Pseudo-Mercator",GEOGCS["WGS 84",DATUM["WGS_1984",
        SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],
        PROJECTION["Mercator_1SP"],PARAMETER["scale_factor",1],UNIT["metre",1]]"#;
    check(&System::from_wkt(old).unwrap(), &berlin);
    check(&System::from_epsg(102_100).unwrap(), &berlin);
    let [lon, lat] = web_mercator::to_degrees(berlin.point);
    assert!((lon - 13.4).hypot(lat - 52.5) < 1e-6);
}

#[test]
fn keys_may_define_a_system_of_their_own() {
    let own = |more: &[[u16; 2]]| [&[[1024, 1], [3072, 32767]], more].concat();
    let long_island = [
        (3078, 41.0 + 2.0 / 60.0),
        (3079, 40.0 + 40.0 / 60.0),
        (3085, 40.0 + 10.0 / 60.0),
        (3084, -74.0),
        (3086, 984_250.0),
    ];
    let britain = [(3081, 49.0), (3080, -2.0), (3092, 0.999_601_271_7), (3082, 4e5), (3083, -1e5)];
    let albers = [
        (3078, 29.5),
        (3079, 45.5),
        (3081, 23.0),
        (3080, -96.0),
        (2057, 6_378_137.0),
        (2059, 298.257_222_101),
    ];
    let of_arcgis = format!("ESRI PE String = {}|", place(28992).text);
    for (epsg, keys) in [
        (32734, keys(&own(&[[2048, 4326], [3074, 16134]]), &[], "")),
        (2263, keys(&own(&[[2048, 4269], [3075, 8], [3076, 9003]]), &long_island, "")),
        (27700, keys(&own(&[[2048, 32767], [2050, 6277], [3075, 1]]), &britain, "")),
        (5070, keys(&own(&[[3075, 11]]), &albers, "")),
        (28992, keys(&[[1024, 32767]], &[], &of_arcgis)),
        // The same state plane has this code in metres.
        (2263, keys(&[[1024, 1], [3072, 32118], [3076, 9003]], &[], "")),
    ] {
        check(&keys.system().unwrap(), &place(epsg));
    }
}

#[test]
fn heights_may_have_a_unit() {
    let heights =
        r#"VERTCS["NAVD_1988",VDATUM["NAVD"],PARAMETER["Direction",1.0],UNIT["Foot",0.3048]]"#;
    let both = format!("{},{heights}", place(32734).text);
    check(&System::from_wkt(&both).unwrap(), &place(32734));
    assert_eq!([&both, place(2263).text].map(vertical_unit_in_wkt), [Some(0.3048), None]);
}

#[test]
fn what_is_not_known_is_named() {
    let cape_town = place(32734).text;
    for (system, words) in [
        (System::from_epsg(1234), "EPSG:1234, which is not known"),
        (System::from_epsg(4978), "not that of a map"),
        (
            System::from_wkt(&cape_town.replace("Transverse_Mercator", "Bonne")),
            "projection \"Bonne\"",
        ),
        (
            System::from_wkt(r#"LOCAL_CS["Mine grid",UNIT["metre",1]]"#),
            "\"Mine grid\", which is not placed",
        ),
        (
            System::from_wkt(&format!("{}{}", "PROJCS[".repeat(5000), "]".repeat(5000))),
            "not placed",
        ),
        (keys(&[[1024, 1], [3075, 25]], &[], "Round|").system(), "\"Round\", whose projection"),
    ] {
        let error = system.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let odd_datum = System::from_wkt(&place(27700).text.replace("D_OSGB_1936", "D_Atlantis"));
    assert!(odd_datum.unwrap().doubt().unwrap().contains("taken for WGS 84"));
}
