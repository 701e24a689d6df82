//! Files that are small for what they ask. Each gets an answer or a short refusal, within 1 GB.
#![cfg(target_os = "linux")]

mod common;

use std::process::Command;

use common::Sandbox;

const NODES: &str = "id,lon,lat,z,gateway\nA,10.5,45.5,10,1\nB,10.503,45.5,10,0\n";
const MARKET: &str = "%%MatrixMarket matrix coordinate pattern general\n";

/// Runs `line` with `content` in the file `f`. The limit on processor time only ends quadratic work.
#[track_caller]
fn check(line: &str, content: impl AsRef<[u8]>, code: i32, words: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", NODES).write("f", content);
    sandbox
        .write("a.csv", "node,pattern\nA,f\n")
        .write("d.csv", "id,x,y,gateway,d\nA,0,0,1,0\nB,9,0,0,9\n");
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("ulimit -v 1000000; ulimit -t 60; exec \"$0\" {line} --threads 1"));
    shell.arg(env!("CARGO_BIN_EXE_airtime")).env("AIRTIME_CACHE", sandbox.path("cache"));
    let output = shell.current_dir(sandbox.path("")).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(code), "{line}\n{said:.2000}");
    assert!(said.len() < 3000 && said.contains(words), "{line}\n{said:.2000}");
}

fn answers(line: &str, content: impl AsRef<[u8]>) {
    check(line, content, 0, "optimal");
}

#[track_caller]
fn refuses(line: &str, content: impl AsRef<[u8]>, words: &str) {
    check(line, content, 2, words);
}

fn kml(in_folder: &str, in_placemark: &str) -> String {
    let site = |name, longitude, gateway, more| {
        format!(
            "<Placemark><name>{name}</name><ExtendedData>{more}<Data name=\"gateway\"><value>{gateway}</value></Data>\
            </ExtendedData><Point><coordinates>{longitude},45.5</coordinates></Point></Placemark>"
        )
    };
    let sites = site("A", 10.5, 1, in_placemark) + &site("B", 10.503, 0, "");
    format!("<kml><Folder>{in_folder}{sites}</Folder></kml>")
}

#[test]
fn a_long_name_is_not_copied_for_each_value() {
    let long = "n".repeat(1 << 20);
    let data = format!("<Data name=\"{long}\">{}</Data>", "<value/>".repeat(50_000));
    answers("schedule f", kml("", &data));
    let repeats = "B,90,0,0,\n".repeat(5000);
    answers("schedule f", format!("id,x,y,gateway,note\nA,0,0,1,{long}\n{repeats}"));
    let points = "[10.5,45.5],".repeat(5000);
    let geometry = format!(r#"{{"type":"MultiPoint","coordinates":[{points}[10.5,45.5]]}}"#);
    refuses("schedule f", format!(r#"{{"id":"{long}","geometry":{geometry}}}"#), "gateway");
}

#[test]
fn repetition_costs_no_square() {
    answers(
        "schedule f",
        kml(&("<name>S</name>".repeat(400_000) + &"<Folder/>".repeat(400_000)), ""),
    );
    let commas = ",".repeat(400_000);
    let readings = "A,B,-60\n".repeat(400_000);
    answers("schedule n.csv --rss f", format!("from,to,rss_dbm{commas}\n{readings}"));
    let heights: String = (0..100_000).map(|column| format!(",height {column}")).collect();
    refuses(
        "schedule f",
        format!("id,x,y{heights}\nA,0,0\n"),
        "f, line 1: there are 100003 columns",
    );
    refuses("schedule n.csv --flows f", format!("from,to{heights}\nA,B\n"), "100002 columns");
}

#[test]
fn odd_shapes_of_signals_take_little_memory() {
    let line = "schedule n.csv --rss f";
    refuses(line, ",".repeat(8_000_000) + "a\n" + &"a,1\n".repeat(2_000_000), "f, line 1");
    // This one letter stands for eighteen.
    refuses(line, format!("from,to,rss\n{},B,-60\n", "\u{fdfa}".repeat(5_000_000)), "f, line 2");
}

#[test]
fn a_pile_of_buildings_is_refused() {
    let ring = "[10.5,45.5],[10.501,45.5],[10.5,45.501],";
    let feature = |properties: &str, polygons: String| {
        format!(
            r#"{{"properties":{{{properties}}},"geometry":{{"type":"MultiPolygon","coordinates":[{polygons}]}}}}"#
        )
    };
    let polygon = |turns: usize| format!("[[{}[10.5,45.5]]]", ring.repeat(turns));
    let outline = feature("", polygon(20_000));
    let parts = feature(r#""building:part":"yes""#, vec![polygon(1); 20_000].join(","));
    let city = format!(r#"{{"features":[{outline},{parts}]}}"#);
    refuses("schedule n.csv --propagation urban --buildings f", city, "lie on top of each other");
}

#[test]
fn rows_and_cells_are_limited() {
    let limit = "the limit is 1000000 rows";
    refuses("schedule f", format!("x,y\n{}", "1,1\n".repeat(4_000_000)), limit);
    refuses("schedule f", kml("", &"<Point/>".repeat(2_000_000)), limit);
    refuses(
        "schedule n.csv --antennas f",
        format!("node\n{}", "A\n".repeat(8_000_000)),
        "f, line 258: the limit is 256 antennas",
    );
    refuses("schedule n.csv --routes f", "A,B\n".repeat(4_000_000), limit);
    let wide = format!("x,y{}\n{}", ",a".repeat(1500), "1,1\n".repeat(100_000));
    refuses("schedule f", wide, "the limit is 30000000 cells");
    refuses("schedule n.csv --antennas a.csv", "0\n".repeat(8_000_000), "f, line 72001");
    refuses("schedule n.csv --radio f", format!("a=[{}]", "{},".repeat(5_000_000)), "1 MiB");
    let objects = format!("{{\"features\":[{}0]}}", "{\"a\":1},".repeat(2_000_000));
    refuses("schedule f", &objects, "more objects and lists than the limit");
    refuses("schedule n.csv --propagation urban --buildings f", objects, "more objects");
}

#[test]
fn long_walls_do_not_fill_the_memory() {
    let wall = |step: u32| {
        let [west, east] = [10.51, 10.54].map(|edge| edge + f64::from(step) * 1e-5);
        format!("[[[{west},45.51],[{east},45.53],[{east},45.53001],[{west},45.51]]]")
    };
    let walls: Vec<String> = (0..1500).map(wall).collect();
    let city =
        format!(r#"{{"geometry":{{"type":"MultiPolygon","coordinates":[{}]}}}}"#, walls.join(","));
    answers("schedule n.csv --propagation urban --buildings f", city);
}

#[test]
fn a_header_does_not_decide_the_memory_of_a_graph() {
    let claim = "20000000";
    for graph in [
        format!("{MARKET}{claim} {claim} 1\n1 2\n"),
        format!("p edge {claim} 1\ne 1 2\n"),
        format!("{claim} 1\n2\n1\n"),
        format!("# Nodes: {claim}\n1 2\n"),
    ] {
        refuses("mwis f", &graph, "f: claims 20000000 vertices");
        refuses("color f", &graph, "f: claims 20000000 vertices");
    }
    check("mwis f", format!("{MARKET}2000002 2000002 1\n1 2\n"), 0, "Weight  2000001");
}

/// A GeoTIFF of one deflated tile of reals, with next to no data.
fn tiff(side: u32, tile: u32, numbers_in_scale: u32) -> Vec<u8> {
    let (long, double) = (4, 12);
    let plain = [(256, side), (257, side), (258, 32), (259, 8), (262, 1), (322, tile), (323, tile)];
    let plain = plain.into_iter().chain([(324, 8), (325, 8), (339, 3)]);
    let mut tags: Vec<(u16, u16, u32, u32)> =
        plain.map(|(tag, value)| (tag, long, 1, value)).collect();
    tags.extend([(33550, double, numbers_in_scale, 8), (33922, double, 6, 32)]);
    let mut bytes = [*b"II*\0", 80u32.to_le_bytes()].concat();
    bytes.extend([1e-3, 1e-3, 0.0, 0.0, 0.0, 0.0, 10.0, 46.0, 0.0].map(f64::to_le_bytes).concat());
    bytes.extend((tags.len() as u16).to_le_bytes());
    for (tag, kind, count, value) in tags {
        bytes.extend([tag, kind].map(u16::to_le_bytes).concat());
        bytes.extend([count, value].map(u32::to_le_bytes).concat());
    }
    bytes.extend([0; 4]);
    bytes
}

#[test]
fn a_header_does_not_decide_the_memory_of_terrain() {
    let line = "schedule n.csv --propagation terrain --terrain f";
    refuses(line, tiff(16, 0x7fff_fff0, 3), "f: is a damaged TIFF: it has tiles of 2147483632");
    refuses(line, tiff(16_384, 16_384, 3), "f: needs 1024 MiB of memory");
    refuses(line, tiff(16, 16, 60_000_000), "f: is a damaged TIFF");
}

#[test]
fn demands_that_grow_too_large_are_refused_at_their_line() {
    let flows = "from,to,demand\nA,B,1e9\nB,A,1e9\nA,B,1e9\n";
    refuses(
        "schedule n.csv --flows f",
        flows,
        "f, line 4: the demands from \"A\" to \"B\" add up to 2e9",
    );
    refuses("schedule d.csv --demands d --routes f", "\nA,B,demand=1e9\n", "f, line 2");
    refuses("schedule d.csv --demands d --flows f", "from,to,demand\nA,B,1e9\n", "f, line 2");
    let both = "from,to,demand\nA,B,1e9\nB,A,1e9\n";
    refuses("schedule n.csv --traffic up --flows f", both, "f, line 3");
}

#[test]
fn a_huge_cell_is_not_repeated() {
    let cell = "\u{e9}".repeat(1 << 19);
    for (line, content, words) in [
        ("schedule n.csv --flows f", format!("from,to\nA,{cell}\n"), "is not one of the nodes"),
        ("schedule n.csv --antennas f", format!("node,gain\nA,{cell}\n"), "which is not a number"),
        ("schedule n.csv --routes f", format!("A,B\nA,{cell}\n"), "f, line 2"),
        ("schedule n.csv --rss f", format!("from,to,rss\nA,B,{cell}\n"), "f, line 2"),
        ("schedule f", format!("id,x,y\nA,0,{cell}\n"), "f, line 2"),
        ("schedule n.csv --radio f", format!("{} = 1", "k".repeat(1 << 19)), "f, line 1"),
        ("mwis f", format!("{MARKET}2 2 1\n1 {cell}\n"), "is not a vertex"),
        ("mwis f", format!("p edge 2 1\n{cell}\n"), "f, line 2"),
    ] {
        refuses(line, content, words);
    }
    let spaces = " ".repeat(1 << 20);
    answers("schedule f", format!("id,x,y,gateway,mast{spaces}height\nA,0,0,1,5\nB,90,0,0,5\n"));
}
