//! Tables as people save them give what a clean file gives, and no input panics.

use std::io::{Cursor, Write};
use std::path::Path;

use airtime_formats::*;
use airtime_radio::*;
use flate2::{Compression, write::GzEncoder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn with_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    read(file.path())
}

fn nodes(bytes: impl AsRef<[u8]>) -> Result<Nodes, InputError> {
    with_file(bytes, |path| read_nodes(path, Meters(1.5)))
}

/// The signal from each of `ids` to each other one.
fn signals(bytes: impl AsRef<[u8]>, ids: [&str; 3]) -> Result<Vec<f64>, InputError> {
    let mut nodes = Nodes::new();
    let signals = with_file(bytes, |path| read_signals(path, &mut nodes))?;
    let [a, b, c] = ids.map(|id| nodes.find(id).unwrap());
    Ok([(a, b), (b, a), (a, c), (c, a), (b, c)].map(|(from, to)| signals.signal(from, to).0).into())
}

#[track_caller]
fn check_error<T: std::fmt::Debug>(outcome: Result<T, InputError>, words: &str) {
    let error = outcome.unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// One sheet, whose first row is empty.
fn workbook(rows: &str) -> Vec<u8> {
    let cell = |(text, column): (&str, char), row| match text.parse::<f64>() {
        _ if text.is_empty() => String::new(),
        Ok(_) => format!("<c r=\"{column}{row}\"><v>{text}</v></c>"),
        _ => format!("<c r=\"{column}{row}\" t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let row = |(line, row): (&str, u32)| {
        let cells: String = line.split(',').zip('A'..).map(|at| cell(at, row)).collect();
        format!("<row r=\"{row}\">{cells}</row>")
    };
    let rows: String = rows.lines().zip(2..).map(row).collect();
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id=\"r1\" Type=\"{kinds}/{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let sheets = "<sheets><sheet name=\"Roofs\" sheetId=\"1\" r:id=\"r1\"/></sheets>";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", format!("<workbook xmlns:r=\"{kinds}\">{sheets}</workbook>")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const PLAIN: &str = "id,lat,lon,z,gateway\nCafé Müller,41.88,-87.63,12.5,1\nÉglise,41.881,-87.63,,0\nÉcole,41.881,-87.63,3,0\n";
const POINTS: &str = r#"{"type": "FeatureCollection", "features": [
    {"geometry": {"type": "Point", "coordinates": [-87.63, 41.88, 12.5]}, "properties": {"Name": "Café Müller", "gateway": true}},
    {"geometry": {"type": "LineString", "coordinates": []}, "properties": null},
    {"geometry": {"type": "Point", "coordinates": [-87.63, 41.881, 0]}, "properties": {"Name": "Église"}},
    {"geometry": {"type": "Point", "coordinates": [-87.63, 41.881, 3]}, "properties": {"Name": "École", "gateway": null}}]}"#;
const MATRIX: &str = ",a,b,c\na,0,-60,-70.5\nb,-62,0,\nc,NA,,0\n";
const TRACE: &str = "{\"channels\": [11, 12, 13, 14], \"node_count\": 3}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n\
    t,a,b,11,-58,1.0,100\nt,a,b,12,-62,0.5,100\nt,a,b,13,,0,100\nt,b,a,11,-62,1,100\nt,a,c,11,-70.5,1,100\nt,b,c,11,-99,0.0,100\nt,,,11,-50,1,100\n";

#[test]
fn every_form_gives_the_same_nodes() {
    let plain = nodes(PLAIN).unwrap();
    assert_eq!((plain.id(NodeId(0)), plain.positions().unwrap()[0].z), ("Café Müller", 12.5));
    let semicolons = PLAIN.replace(',', ";").replace('.', ",");
    let synonyms =
        PLAIN.replace("id,lat,lon,z,gateway", "Name,LATITUDE, lng ,Height (m),Is gateway?");
    for bytes in [
        encoding_rs::WINDOWS_1252.encode(&semicolons).0.into_owned(),
        PLAIN.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("Rooftops, by street, \"north\nSurveyed 2026, May, June\n\n{semicolons}").into(),
        format!("sep=;\n{semicolons}").into(),
        synonyms.clone().into(),
        PLAIN
            .replace("gateway\n", "gateway,name,elevation\n")
            .replace(",1\n", ",x,other,180\n")
            .into(),
        gzip(PLAIN.as_bytes()),
        POINTS.into(),
        workbook(&format!("Rooftops\n\n{synonyms}")),
    ] {
        assert_eq!(nodes(&bytes).unwrap(), plain, "{}", String::from_utf8_lossy(&bytes));
    }
    let russian = encoding_rs::WINDOWS_1251.encode("id,x,y\nБиблиотека,0,0\nВокзал,90,0\n").0;
    assert_eq!(nodes(russian).unwrap().id(NodeId(1)), "Вокзал");
    assert_eq!(nodes("id,x,y,height (ft)\n塔,0,0,100\n").unwrap().positions().unwrap()[0].z, 30.48);
}

#[test]
fn what_is_ambiguous_is_named() {
    check_error(nodes("id,lat,lon\na,-122.4,37.7\n"), "swapped");
    check_error(nodes("id\tx\ty\na\t1,234\t0\n"), "not a number");
    check_error(nodes("a,0,0\nid,x,y\nb,90,0\n"), "line 1: this looks like data");
    check_error(nodes(workbook("Title\nid,x,y\na,0,oops")), "line 4: y is \"oops\"");
    check_error(
        nodes(POINTS.replace("null}}]", "\"maybe\"}}]")),
        "feature 4: gateway is \"maybe\"",
    );
    check_error(signals("from,to,path loss\na,b,80\n", ["a"; 3]), "losses");
    check_error(signals("from,to,rssi\na,b,20\n", ["a"; 3]), "losses");
    check_error(signals(MATRIX.replace("\nc,", "\nd,"), ["a"; 3]), "the same ids");
    assert_eq!(signals(MATRIX.replace("NA", "0"), ["a", "b", "c"]).unwrap()[3], f64::NEG_INFINITY);
    check_error(
        signals(MATRIX.replace("-62,0,", "-62"), ["a"; 3]),
        "line 3: there are 1 signals for 3",
    );
}

#[test]
fn every_form_gives_the_same_signals() {
    let expected = [-60.0, -62.0, -70.5, -70.5, f64::NEG_INFINITY];
    for bytes in [
        "Survey\nTX;RX;RSSI (dBm)\na;b;\u{2212}60\nb;a;-62\na;c;-70,5\n".into(),
        MATRIX.into(),
        format!("Survey\n{}", &MATRIX[1..]).into(),
        workbook(&format!("from{MATRIX}")),
        TRACE.into(),
        gzip(TRACE.as_bytes()),
    ] {
        let bytes: Vec<u8> = bytes;
        assert_eq!(
            signals(&bytes, ["a", "b", "c"]).unwrap(),
            expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    assert_eq!(signals("0,-60,-70.5\n-62,0,\n,,0\n", ["1", "2", "3"]).unwrap(), expected);
}

#[test]
fn limits_are_kept() {
    check_error(nodes(gzip(&[b'\n'; 1 << 20]).repeat(100)), "expands past its limit");
    check_error(nodes(workbook(&"a".repeat(40 << 20))), "expands past its limit");
    check_error(nodes(&gzip(PLAIN.as_bytes())[..40]), "damaged gzip");
    check_error(nodes(&workbook(PLAIN)[..300]), "not an .xlsx workbook");
    check_error(nodes(format!("{{\"features\": {}", "[".repeat(100_000))), "recursion limit");
}

#[test]
fn metres_become_degrees_again() {
    let projection = Projection::new(61.2, 179.99);
    let (east, north) = projection.to_meters(61.3, -179.8).unwrap();
    let (lat, lon) = projection.to_degrees(east, north).unwrap();
    assert!((lat - 61.3).abs() < 1e-9 && (lon + 179.8).abs() < 1e-9, "{lat} {lon}");
}

const SAMPLES: [&str; 11] = [
    PLAIN,
    POINTS,
    MATRIX,
    TRACE,
    "0,-60\n-62,0\n",
    "from,to,rss_dbm\na,b,-60\nb,a,-61\n",
    "a,b,demand=2\nb,a\n",
    "% comment\n3 2 10\n5 2\n1.5 1 3\n2 2\n",
    "c comment\np edge 3 2\nn 1 5\ne 1 2\ne 2 3\n",
    "power_dbm = 20\nrates = [{ mbps = 5.5, sensitivity_dbm = -88 }]\n",
    r#"{"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.001, 0], [0, 0.001], [0, 0]]]}, "properties": {"height": "12'6\""}}"#,
];
const PIECES: [&str; 16] = [
    "",
    ",",
    ";",
    "\"",
    "\n",
    "\r",
    "\t",
    "-",
    "0",
    "9e307",
    "99999999999999999999",
    "é",
    " ",
    "[",
    "a",
    "\u{feff}",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_damage_panics_and_every_error_names_the_file(
        sample in 0..SAMPLES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, 0..PIECES.len()), 1..5),
    ) {
        let mut bytes = SAMPLES[sample].as_bytes().to_vec();
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..(at + removed).min(bytes.len()), PIECES[piece].bytes());
        }
        let (known, radio) = (nodes("id,x,y\na,0,0\nb,90,0\n").unwrap(), Radio::default());
        let heard = Signals::two_ray(&radio, known.positions().unwrap()).unwrap();
        with_file(bytes, |path| {
            let errors = [
                read_nodes(path, Meters(1.5)).err(),
                read_signals(path, &mut Nodes::new()).err(),
                read_signals(path, &mut known.clone()).err(),
                read_routes(path, &known, &radio, &heard).err(),
                read_graph(path).err(),
                read_radio(path).err(),
                read_buildings(path, None).err(),
                read_result(path).err(),
            ];
            assert!(errors.into_iter().flatten().all(|error| error.path == path));
        });
    }
}
