//! Silence, DIMACS and workbooks, held to what their writers mean.

use std::io::{Cursor, Write};
use std::path::Path;

use airtime_formats::*;
use airtime_radio::*;

const SILENT: f64 = f64::NEG_INFINITY;

fn with_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    read(file.path())
}

#[track_caller]
fn check_error<T>(outcome: Result<T, InputError>, words: &str) {
    let error = outcome.err().unwrap().to_string();
    assert!(error.contains(words), "{error}");
}

/// From node 1 to node 2, and back.
fn both_ways(bytes: impl AsRef<[u8]>) -> Result<[f64; 2], InputError> {
    let mut nodes = Nodes::new();
    let signals = with_file(bytes, |path| read_signals(path, &mut nodes))?;
    let [a, b] = ["1", "2"].map(|id| nodes.find(id).unwrap());
    Ok([signals.signal(a, b).0, signals.signal(b, a).0])
}

#[test]
fn minus_infinity_is_silent_in_every_form() {
    for form in [
        ",1,2\n1,,?\n2,-60,\n",
        "?,?\n-60,?\n",
        "from,to,rss_dbm\n1,2,?\n2,1,-60\n",
        "time,from,to,rss_dbm\nt,1,2,?\nt,2,1,-58\nt,2,1,?\nt,2,1,-62\n",
    ] {
        for spelling in ["-inf", "-Inf", "-INF", "-Infinity", "\u{2212}inf", "-\u{221e}", "-1.#INF"]
        {
            let text = form.replace('?', spelling);
            assert_eq!(both_ways(&text).unwrap(), [SILENT, -60.0], "{text}");
        }
    }
    for blank in ["", "NA", "nan"] {
        assert_eq!(both_ways(format!(",1,2\n1,,{blank}\n2,-60,\n")).unwrap(), [-60.0; 2]);
    }
    assert_eq!(both_ways("from,to,rss_dbm\n1,2,-inf\n1,2,-60\n").unwrap(), [-60.0; 2]);
    check_error(both_ways("from,to,rss_dbm\n1,2,-inf\n2,1,20\n"), "losses");
    check_error(both_ways("from,to,rss_dbm\n1,2,inf\n"), "not a number");
}

#[test]
fn one_way_pairs_survive_writing() {
    let text = ",a,b,c,d\na,,-inf,-61,-inf\nb,-60,,-70,\nc,-inf,-71,,-80\nd,-inf,,,\n";
    let mut nodes = Nodes::new();
    let signals = with_file(text, |path| read_signals(path, &mut nodes)).unwrap();
    let again = with_file("", |path| {
        write_signals(path, &nodes, &signals).unwrap();
        read_signals(path, &mut nodes).unwrap()
    });
    let expected = [
        [SILENT, SILENT, -61.0, SILENT],
        [-60.0, SILENT, -70.0, SILENT],
        [SILENT, -71.0, SILENT, -80.0],
        [SILENT, SILENT, -80.0, SILENT],
    ];
    let ids = [0, 1, 2, 3].map(NodeId);
    assert_eq!(ids.map(|from| ids.map(|to| again.signal(from, to).0)), expected);
}

fn dimacs(vertices: u32, promised: usize, edges: &[(u32, u32)]) -> Result<GraphFile, InputError> {
    let lines: String = edges.iter().map(|(a, b)| format!("e {a} {b}\n")).collect();
    with_file(format!("p edge {vertices} {promised}\n{lines}"), read_graph)
}

#[test]
fn half_a_file_is_told_from_a_header_that_counts_twice() {
    check_error(dimacs(4, 6, &[(1, 2), (1, 3), (1, 4)]), "line 4: the file ends after 3 of its 6");
    let pairs = (1..=30).flat_map(|a| (1..=30).map(move |b| (a, b)));
    let both: Vec<(u32, u32)> = pairs.filter(|(a, b)| a != b && (a + b) % 3 == 0).collect();
    let (upward, downward): (Vec<_>, Vec<_>) = both.iter().partition(|(a, b)| a < b);
    for edges in [&upward, &downward] {
        assert_eq!(dimacs(30, 2 * edges.len(), edges).unwrap().edges.len(), edges.len());
    }
    for edges in [&upward, &downward, &both] {
        let half = edges.len() / 2;
        check_error(dimacs(30, 2 * half, &edges[..half]), "cut short");
    }
}

#[test]
fn geometry_is_passed_over_and_weights_are_not() {
    for (lines, weights) in [
        ("d 2 L2\nv 0.1 0.2\nv 0.3 0.4\nv 0.5 0.6\n", [1, 1, 1]),
        ("v 1 7\nv 2 8\nv 3 9\nd 2 LINF\nx MINLENGTH 0.5\nn 2 4\n", [1, 4, 1]),
        ("v 0.1 0.2 0.3\nv 0.3 0.4 0.5\nv 0.5 0.6 0.7\n", [1, 1, 1]),
        ("v 1 7\nv 3 9\nx SEED 5\n", [7, 1, 9]),
    ] {
        let graph = with_file(format!("p edge 3 1\n{lines}e 1 2\n"), read_graph).unwrap();
        assert_eq!(
            (graph.edges, graph.weights),
            (vec![(0, 1)], Weights::Whole(weights.into())),
            "{lines}"
        );
    }
    check_error(
        with_file("p edge 3 0\nv 1 7\nv 2.5 8\n", read_graph),
        "line 3: \"2.5\" is not a vertex",
    );
}

/// Sheets by state and rows. `=` is a formula with no stored value, and `=5` one whose value is 5.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |text: &str| match text.strip_prefix('=') {
        Some("") => "<c><f>1+1</f><v/></c>".to_owned(),
        Some("\"\"") => "<c t=\"str\"><f>\"\"</f><v></v></c>".to_owned(),
        Some(value) => format!("<c><f>1+1</f><v>{value}</v></c>"),
        None => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id=\"r{id}\" Type=\"{kinds}/{kind}\" Target=\"{target}\"/>")
    };
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    };
    let mut listing = String::new();
    let mut relations = String::new();
    for ((state, rows), id) in sheets.iter().zip(1..) {
        let file = format!("worksheets/sheet{id}.xml");
        let rows: String = rows.lines().map(row).collect();
        add(&format!("xl/{file}"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
        listing +=
            &format!("<sheet name=\"S{id}\" sheetId=\"{id}\" state=\"{state}\" r:id=\"r{id}\"/>");
        relations += &relation(id, "worksheet", &file);
    }
    let root = relation(1, "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!("<workbook xmlns:r=\"{kinds}\"><sheets>{listing}</sheets></workbook>"),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    archive.finish().unwrap().into_inner()
}

fn nodes(sheets: &[(&str, &str)]) -> Result<Nodes, InputError> {
    with_file(workbook(sheets), |path| read_nodes(path, Meters(1.5)))
}

#[test]
fn a_hidden_sheet_never_beats_a_visible_one() {
    for state in ["hidden", "veryHidden"] {
        let old = (state, "id,x,y,z,gateway\nold,0,0,3,1");
        assert_eq!(nodes(&[old, ("visible", "id,x,y\nnew,0,0")]).unwrap().id(NodeId(0)), "new");
        assert_eq!(nodes(&[("visible", ""), old]).unwrap().id(NodeId(0)), "old");
    }
}

#[test]
fn a_formula_with_no_value_is_an_error_where_it_is_read() {
    let with_row = |row: &str| nodes(&[("visible", &format!("id,x,y,z,gateway,notes\n{row}"))]);
    let height = |row: &str| with_row(row).unwrap().positions().unwrap()[0].z;
    assert_eq!([height("a,0,0,=12,1,="), height("a,0,0,=\"\",1")], [12.0, 1.5]);
    for (row, cell) in
        [("=,0,0,3,1", "A2"), ("a,0,0,=,1", "D2"), ("a,0,0,3,=", "E2"), ("=,=,=", "B2")]
    {
        check_error(
            with_row(row),
            &format!("line 2: cell {cell} is a formula with no stored value"),
        );
    }
    for (rows, cell) in [
        (",1,2\n1,,=\n2,-60,", "C2"),
        ("from,to,rss_dbm\n1,2,=", "C2"),
        ("time,from,to,rss_dbm,pdr\nt,1,2,-60,=", "E2"),
    ] {
        check_error(
            both_ways(workbook(&[("visible", rows)])),
            &format!("cell {cell} is a formula"),
        );
    }
}
