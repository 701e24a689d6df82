//! Bytes in memory are read as the file that holds them is.

use std::fmt::Debug;
use std::io::{Cursor, Write};

use airtime_conflict::{Airspace, Settings};
use airtime_formats::*;
use airtime_radio::{Equipment, NodeId, Radio, Signals};

const NODES: &str = "id,x,y,gateway\na,0,0,1\nb,90,0,0\n";

fn nodes() -> Nodes {
    node_table_from(&Source::bytes("nodes", NODES), &NodeOptions::default()).unwrap().nodes
}

/// `good` must be read alike from both, and `bad` refused under the name of the bytes.
fn check<T: PartialEq + Debug>(
    read: impl Fn(&Source) -> Result<T, InputError>,
    good: &str,
    bad: &str,
) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, good).unwrap();
    assert_eq!(read(&Source::bytes("table", good)).unwrap(), read(&file.path().into()).unwrap());
    let error = read(&Source::bytes("table", bad)).unwrap_err().to_string();
    assert!(error.starts_with("table, line 2: "), "{error}");
}

#[test]
fn every_reader_takes_bytes() {
    let nodes = nodes();
    let radio = Radio::default();
    let signals = Signals::two_ray(&radio, nodes.positions().unwrap()).unwrap();
    let airspace =
        Airspace::new(&radio, &signals, None, &Equipment::default(), Settings::default()).unwrap();
    check(|it| node_table_from(it, &NodeOptions::default()), NODES, "id,x,y\na,0,1 1");
    check(|it| flows_from(it, &nodes).map(|flows| flows.pairs), "from,to\na,b", "from,to\na,c");
    check(|it| antennas_from(it, &nodes), "node,gain\na,3", "node,gain\na,high");
    check(|it| routes_from(it, &nodes, &airspace, &Traffic::default()), "a,b", "a,b\na,c");
    check(radio_from, "power_dbm = 3", "\npower = 3");
    check(graph_from, "p edge 2 1\ne 1 2", "p edge 2 1\ne 1 3");
    let signal = |source: &Source| {
        let signals = signals_from(source, &mut nodes.clone(), &SignalOptions::default())?;
        Ok(signals.signal(NodeId(0), NodeId(1)))
    };
    check(signal, "from,to,rss_dbm\na,b,-60", "from,to,rss_dbm\na,b,loud");
    let house = r#"{"geometry":{"type":"Polygon","coordinates":[[[8,47],[8.001,47],[8,47.001]]]}}"#;
    check(|it| Ok(buildings_from(it, None)?.0.buildings()[0].rings.clone()), house, "{\n]");
}

#[test]
fn a_pattern_may_be_attached() {
    let table = Source::bytes("antennas", "node,pattern\na,sector.msi\nb,sector.msi\n");
    let error = antennas_from(&table, &nodes()).unwrap_err();
    assert_eq!(error.to_string(), "antennas, line 2: there is no pattern file sector.msi");
    let pattern = "GAIN 16 dBi\nHORIZONTAL 2\n0 0\n180 20\nVERTICAL 2\n0 0\n180 20\n";
    let table = table.with_attachment(Source::bytes("sector.msi", pattern));
    let AntennaTable { antennas, pattern_files, .. } = antennas_from(&table, &nodes()).unwrap();
    assert_eq!(antennas[1].gain.0, 16.0);
    assert!(pattern_files.is_empty());
}

#[test]
fn sheets_that_share_one_part_are_not_read_for_ever() {
    let workbook = |count: usize| {
        let sheets: String =
            (0..count).map(|at| format!("<sheet name=\"{at}\" r:id=\"one\"/>")).collect();
        let cell = |text: &str| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
        let rows = [["from", "to"], ["a", "b"]]
            .map(|row| format!("<row>{}</row>", row.map(cell).concat()));
        let link = |kind: &str, target: &str| {
            let kind = format!(
                "http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
            );
            format!(
                "<Relationships><Relationship Id=\"one\" Type=\"{kind}\" Target=\"{target}\"/></Relationships>"
            )
        };
        let padding = " ".repeat(4 << 20);
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in [
            ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
            ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/one.xml")),
            ("xl/workbook.xml", format!("<workbook><sheets>{sheets}</sheets></workbook>")),
            (
                "xl/worksheets/one.xml",
                format!("<worksheet><sheetData>{padding}{}</sheetData></worksheet>", rows.concat()),
            ),
        ] {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        Source::bytes("book", zip.finish().unwrap().into_inner())
    };
    assert_eq!(flows_from(&workbook(2), &nodes()).unwrap().pairs.len(), 1);
    assert!(flows_from(&workbook(2000), &nodes()).unwrap_err().cause.contains("share their cells"));
}
