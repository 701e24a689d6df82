//! What a GIS exports: shapefiles, and coordinates in a projection.

use airtime_formats::{Guard, Source, node_table_from};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::*;

const DEGREES: [[f64; 2]; 3] = [[-101.25, 44.5], [-101.25, 44.5025], [-101.2575, 44.505]];
/// The same in UTM zone 14, by PROJ.
const UTM: [[f64; 2]; 3] =
    [[321_129.191, 4_929_871.499], [321_136.838, 4_930_149.197], [320_548.295, 4_930_443.343]];
const WGS84: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

fn zone_14(meters_per_unit: f64) -> Vec<u8> {
    let easting = 500_000.0 / meters_per_unit;
    format!(
        r#"PROJCS["Zone_14",{WGS84},PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",{easting}],PARAMETER["Central_Meridian",-99.0],PARAMETER["Scale_Factor",0.9996],UNIT["Unit",{meters_per_unit}]]"#
    )
    .into()
}

/// `kind` is 1 for points and 11 for those with a third coordinate. An empty one is a null shape.
fn shp(kind: u32, points: &[impl AsRef<[f64]>]) -> Vec<u8> {
    let mut records = Vec::new();
    for (point, number) in points.iter().map(AsRef::as_ref).zip(1_u32..) {
        records.extend([number, 2 + 4 * point.len() as u32].map(u32::to_be_bytes).concat());
        records.extend(if point.is_empty() { 0 } else { kind }.to_le_bytes());
        records.extend(point.iter().flat_map(|axis| axis.to_le_bytes()));
    }
    let start = [9994, 0, 0, 0, 0, 0, 50 + records.len() as u32 / 2].map(u32::to_be_bytes).concat();
    [start, [1000, kind].map(u32::to_le_bytes).concat(), vec![0; 64], records].concat()
}

/// Each field is 8 bytes wide. A record starts with a space, or with a star if it is deleted.
fn dbf(fields: &[(&str, u8)], records: &[&[u8]]) -> Vec<u8> {
    let width = 1 + 8 * fields.len();
    let mut bytes = vec![3, 124, 1, 1, records.len() as u8, 0, 0, 0];
    bytes.extend([33 + 32 * fields.len() as u16, width as u16].map(u16::to_le_bytes).concat());
    bytes.resize(32, 0);
    for (name, kind) in fields {
        bytes.extend(format!("{name:\0<11}{}\0\0\0\0\x08{:\0<15}", *kind as char, "").bytes());
    }
    bytes.push(b'\r');
    for record in records {
        bytes.extend(record.iter().chain(&[b' '; 40]).take(width));
    }
    bytes
}

fn names() -> Vec<u8> {
    dbf(&[("NAME", b'C')], &[b" Silo", b" Barn", b" Mill"])
}

/// Reads the first of `files`.
fn read(files: &[(&str, Vec<u8>)]) -> Result<Nodes, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let table = read_node_table(&folder.path().join(files[0].0), &NodeOptions::default());
    table.map(|table| table.nodes).map_err(|error| error.to_string())
}

fn mercator([lon, lat]: [f64; 2]) -> [f64; 2] {
    [lon.to_radians(), (45.0 + lat / 2.0).to_radians().tan().ln()].map(|axis| axis * 6_378_137.0)
}

fn rows(header: &str, points: [[f64; 2]; 3], row: impl Fn(f64, f64) -> String) -> String {
    format!("{header}\n{}", points.map(|[x, y]| row(x, y)).join("\n"))
}

#[test]
fn a_shapefile_in_any_system_gives_the_same_nodes() {
    let in_feet = UTM.map(|point| point.map(|axis| axis / 0.3048));
    let zipped = zip(&[
        ("roads.shp", &shp(3, &[[]])),
        ("gis/Poles.SHP", &shp(1, &UTM)),
        ("gis/Poles.dbf", &names()),
        ("gis/Poles.prj", &zone_14(1.0)),
        ("__MACOSX/gis/._Poles.SHP", b""),
    ]);
    for files in [
        vec![("a.shp", shp(1, &DEGREES)), ("a.dbf", names()), ("a.prj", WGS84.into())],
        vec![("a.b.SHP", shp(1, &UTM)), ("a.b.DBF", names()), ("a.b.PRJ", zone_14(1.0))],
        vec![("a.shp", shp(1, &in_feet)), ("a.dbf", names()), ("a.prj", zone_14(0.3048))],
        vec![("a.shp", shp(1, &DEGREES)), ("a.dbf", names())],
        vec![("a.shp", shp(1, &DEGREES.map(mercator))), ("a.dbf", names())],
        vec![("a.zip", zipped)],
    ] {
        let (read, twin) = (read(&files).unwrap(), nodes(TWIN));
        assert_eq!(ids(&read), ids(&twin));
        for (at, wanted) in read.positions().unwrap().iter().zip(twin.positions().unwrap()) {
            assert!((at.x - wanted.x).hypot(at.y - wanted.y) < 0.01, "{}: {at:?}", files[0].0);
        }
    }
    let in_memory =
        Source::bytes("a.shp", shp(1, &UTM)).with_attachment(Source::bytes("a.dbf", names()));
    let table = node_table_from(&in_memory, &NodeOptions::default()).unwrap();
    assert_eq!((ids(&table.nodes)[2], table.nodes.projection()), ("Mill", None));
}

#[test]
fn attributes_stay_with_their_points() {
    let [silo, barn, mill] = DEGREES.map(Vec::from);
    let points = shp(1, &[silo.clone(), silo, vec![], barn, mill]);
    let fields = [("POLE_NO", b'N'), ("BUILT", b'D'), ("HEIGHT_FT", b'F'), ("GATEWAY", b'L')];
    let records: [&[u8]; 5] = [
        b"*   6.000",
        b"    7.00000000000    50.0T",
        b"    8.000",
        b"    9.00020240101********F",
        b"   10.000         1.0e+02?",
    ];
    let nodes =
        read(&[("a.shp", points), ("a.dbf", dbf(&fields, &records)), ("a.prj", WGS84.into())])
            .unwrap();
    assert_eq!((ids(&nodes), gateways(&nodes)), (vec!["7", "9", "10"], vec!["7"]));
    assert_eq!(levels(&nodes), [(15.24, None), (1.5, None), (30.48, None)]);
}

#[test]
fn names_are_in_the_code_page_that_is_given() {
    for (page, bytes, name) in [
        ("UTF-8", " Mühle".as_bytes(), "Mühle"),
        ("1252", b" M\xfchle", "Mühle"),
        ("88591\r\n", b" M\xfchle", "Mühle"),
        ("ANSI 1251", b" \xc4\xee\xec", "Дом"),
        ("", " Mühle".as_bytes(), "Mühle"),
    ] {
        let table = dbf(&[("name", b'C')], &[bytes]);
        let files = [("a.shp", shp(1, &UTM[..1])), ("a.dbf", table), ("a.cpg", page.into())];
        assert_eq!(ids(&read(&files).unwrap()), [name]);
    }
}

#[test]
fn third_coordinates_are_in_the_unit_of_heights() {
    let points = UTM.map(|[x, y]| [x, y, 1000.0, 0.0]);
    let in_feet = [zone_14(1.0), br#",VERTCS["NAVD",UNIT["Foot",0.3048]]"#.into()].concat();
    for (system, altitude) in [(zone_14(1.0), 1000.0), (in_feet, 304.8)] {
        let nodes = read(&[("a.shp", shp(11, &points)), ("a.prj", system)]).unwrap();
        assert_eq!(levels(&nodes), [(1.5, Some(altitude)); 3]);
    }
}

#[test]
fn a_shapefile_that_cannot_be_read_says_why() {
    let points = || ("a.shp", shp(1, &UTM));
    let bonne = String::from_utf8(zone_14(1.0)).unwrap().replace("Transverse_Mercator", "Bonne");
    for (files, words) in [
        (vec![("a.shp", shp(5, &[[]]))], "of the type Polygon, and nodes must be points"),
        (vec![("a.shp", shp(1, &UTM)[..150].to_vec())], "is a damaged ESRI shapefile"),
        (vec![("a.shp", shp(1, &UTM[..2])), ("a.dbf", names())], "2 shapes, but its .dbf has 3"),
        (vec![points(), ("a.dbf", names()[..70].to_vec())], "damaged .dbf: it is cut short"),
        (vec![points(), ("a.prj", bonne.into())], "\"Zone_14\", whose projection \"Bonne\""),
        (vec![points(), ("a.prj", WGS84.into())], "is nowhere in \"GCS_WGS_1984\""),
        (vec![("a.zip", zip(&[("a.shp", &points().1), ("b.shp", &points().1)]))], "several"),
    ] {
        let error = read(&files).unwrap_err();
        assert!(error.contains(words) && error.contains(files[0].0), "{error}");
    }
}

#[test]
fn no_damage_to_a_shapefile_panics() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..1500 {
        let mut files = [shp(1, &UTM), names(), zone_14(1.0)];
        let file = &mut files[rng.random_range(0..3)];
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..file.len());
            file[place] = [0, 8, b'0', b'[', 0xff, rng.random()][rng.random_range(0..6)];
        }
        let [shapes, table, system] = files;
        let source = Source::bytes("a.shp", shapes)
            .with_attachment(Source::bytes("a.dbf", table))
            .with_attachment(Source::bytes("a.prj", system));
        drop(node_table_from(&source, &NodeOptions::default()));
    }
}

#[test]
fn no_output_replaces_a_part_of_a_shapefile() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.DBF"), names()).unwrap();
    let mut guard = Guard::default();
    guard.reads(&folder.path().join("a.shp"));
    for (name, is_free) in [("a.DBF", false), ("a.prj", false), ("a.shx", false), ("a.csv", true)] {
        assert_eq!(guard.writes(&folder.path().join(name), |_| true).is_ok(), is_free, "{name}");
    }
}

#[test]
fn web_mercator_becomes_degrees_where_it_is_said_or_unmistakable() {
    let plain = |x: f64, y: f64| format!("{x},{y}");
    let around =
        |[lon, lat]: [f64; 2]| [[lon, lat], [lon, lat + 0.003], [lon - 0.004, lat + 0.005]];
    let [sydney, lima, durban, paris] =
        [[151.2, -33.9], [-77.0, -12.1], [31.0, -29.9], [2.35, 48.85]];
    let forms: [(_, _, &dyn Fn(f64, f64) -> String); 7] = [
        (DEGREES[0], "x,y", &plain),
        (sydney, "POINT_X,POINT_Y", &plain),
        (lima, "Northing;Easting", &|x, y| format!("{y};{x}").replace('.', ",")),
        (durban, "geometry,z", &|x, y| format!("POINT ({x} {y}),1.5")),
        (paris, "x_3857,y_3857", &plain),
        (paris, "WebMercatorX,WebMercatorY", &plain),
        (paris, "x,y,SRID", &|x, y| format!("{x},{y},EPSG:3857")),
    ];
    for (place, header, row) in forms {
        let points = around(place);
        check_places(&rows(header, points.map(mercator), row), &rows("lon,lat", points, plain));
    }
}

#[test]
fn grids_stay_metres() {
    // UTM both ways round, Gauss-Krüger in China, Albers in America and Australia, Krovak and Lo.
    for [x, y] in [
        UTM[0],
        [4_930_000.0, 321_000.0],
        [15_550_000.0, 4_250_000.0],
        [-2_270_000.0, 1_950_000.0],
        [1_760_000.0, -3_830_000.0],
        [-743_000.0, -1_043_000.0],
        [-53_000.0, -3_755_000.0],
        [-900.0, 1200.0],
    ] {
        let nodes = nodes(format!("x,y\n{x},{y}\n{},{y}\n", x + 300.0));
        assert_eq!((nodes.projection(), nodes.positions().unwrap()[0].x), (None, x));
    }
    let text = rows("x,y", DEGREES.map(mercator), |x, y| format!("{x},{y}"));
    assert_eq!(nodes_with(text, &choosing(&["x=x"])).projection(), None);
}

#[test]
fn geojson_may_name_a_projection() {
    let collection = |name: &str, points: [[f64; 2]; 3]| {
        let points = points
            .map(|point| format!(r#"{{"geometry":{{"type":"Point","coordinates":{point:?}}}}}"#));
        format!(
            r#"{{"crs":{{"properties":{{"name":"{name}"}}}},"features":[{}]}}"#,
            points.join(",")
        )
    };
    check_places(&collection("urn:ogc:def:crs:EPSG::32614", UTM), TWIN);
    check_places(&collection("EPSG:3857", DEGREES.map(mercator)), TWIN);
    check_places(&collection("EPSG:3857", DEGREES), TWIN);
    check_error(collection("EPSG:1234", UTM), "EPSG:1234, which is not known");
}
