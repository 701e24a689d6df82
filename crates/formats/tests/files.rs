//! Files as they come, and what is said about bad ones.

use std::path::{Path, PathBuf};

use airtime_formats::*;
use airtime_radio::*;

fn with_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input");
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

fn nodes(bytes: impl AsRef<[u8]>) -> Result<Nodes, InputError> {
    with_file(bytes, |path| read_nodes(path, Meters(1.5)))
}

#[track_caller]
fn check_error<T: std::fmt::Debug>(outcome: Result<T, InputError>, line: Option<u64>, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.line == line && error.cause.contains(words), "{error}");
}

const PLAIN: &str = "id,x,y,gateway\na,0,0,1\nb,-90.5,0,0\nfar,5000,0,0\n";

#[test]
fn other_spellings_give_the_same_nodes() {
    let plain = nodes(PLAIN).unwrap();
    assert_eq!(plain.positions().unwrap()[1], Position::new(-90.5, 0.0, 1.5));
    assert_eq!(plain.gateways(), [NodeId(0)]);
    let utf16: Vec<u8> =
        format!("\u{feff}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(nodes(utf16).unwrap(), plain);
    for text in [
        format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")),
        PLAIN.replace(',', "\t"),
        PLAIN.replace(',', ";").replace('.', ","),
        PLAIN.replace('-', "\u{2212}"),
        "\nGateway,Note, Y ,X,Site ID\nyes,\"1, 2\",0,0,a\n,,,,\n,,0,-90.5, b\nFALSE,,0,5e3,far"
            .to_owned(),
    ] {
        assert_eq!(nodes(&text).unwrap(), plain, "{text}");
    }
}

#[test]
fn degrees_become_metres() {
    // At 45 degrees, a degree is 111,131.8 m of latitude and 78,846.8 m of longitude on WGS 84.
    let nodes = nodes("id,Latitude,Longitude\no,45,10\nnorth,45.01,10\neast,45,10.01\n").unwrap();
    let [origin, north, east] = nodes.positions().unwrap() else { panic!() };
    assert_eq!((origin.x, origin.y), (0.0, 0.0));
    assert!((north.y - 1111.318).abs() < 0.01 && north.x.abs() < 0.01);
    assert!((east.x - 788.468).abs() < 0.01 && east.y.abs() < 0.1);
    let (across, _) = Projection::new(0.0, 179.999).to_meters(0.0, -179.999).unwrap();
    assert!((across - 222.64).abs() < 0.01);
}

#[test]
fn bad_nodes_are_named_with_their_line() {
    check_error(nodes(""), None, "is empty");
    check_error(nodes("id,x,y\n"), None, "no nodes");
    check_error(nodes("gateway\n1\n"), Some(1), "no id column");
    check_error(nodes("id,x\na,0\n"), Some(1), "no y column");
    check_error(nodes("id,x,y,X\na,0,0,0\n"), Some(1), "could be the x column");
    check_error(nodes("id,x,y\r\na,0,0\r\nb,1\r\n"), Some(3), "y is empty");
    check_error(nodes("id,x,y\na,NaN,0\n"), Some(2), "not a number");
    check_error(nodes("id,x,y\na,1,5,2,5\n"), Some(2), "5 cells under a header of 3");
    check_error(nodes("id,x,y,note\na,0,0,\"open\nb,1,1,\n"), Some(2), "never closes");
    check_error(nodes("id,gateway\na,maybe\n"), Some(2), "write 1 for a gateway");
    check_error(nodes("id,lat,lon\na,4000,10\n"), Some(2), "not degrees");
    check_error(nodes("id,lat,lon\na,41,-87\nb,5,5\nc,41,-87\n"), Some(3), "500 km");
    check_error(nodes(b"id,x,y\na,0,0\nb\0,0,0\n"), Some(3), "not UTF-8");
    check_error(read_nodes(Path::new("no/such/file"), Meters(1.5)), None, "cannot be read");
}

#[test]
fn signals_name_their_own_nodes_or_must_match() {
    let read = |text: &str, nodes: &mut Nodes| with_file(text, |path| read_signals(path, nodes));
    let mut found = Nodes::new();
    let signals = read("from,to,rss_dbm\nq,p,-60.5\n", &mut found).unwrap();
    assert_eq!((found.id(NodeId(1)), signals.signal(NodeId(1), NodeId(0))), ("p", Dbm(-60.5)));
    check_error(
        read("from,to,rss_dbm\nq,r,-60\n", &mut found),
        Some(2),
        "\"r\" is not one of the nodes",
    );
    let repeated = read("from,to,rss_dbm\nq,p,-60\np,q,-61\nq,p,-62\n", &mut found).unwrap();
    assert_eq!(repeated.signal(NodeId(0), NodeId(1)), Dbm(-61.0));
    check_error(read("from,to,rss_dbm\nq,q,-60\n", &mut found), Some(2), "both ends");
    check_error(read("from,to,rss_dbm\nq,p,60\n", &mut found), Some(2), "loss");
    check_error(read("from,to\nq,p\n", &mut found), Some(1), "no rss_dbm column");
}

#[test]
fn routes_must_follow_links() {
    let (nodes, radio) = (nodes(PLAIN).unwrap(), Radio::default());
    let signals = Signals::two_ray(&radio, nodes.positions().unwrap()).unwrap();
    let read = |text: &str| with_file(text, |path| read_routes(path, &nodes, &radio, &signals));
    assert_eq!(
        read("a,b,,\n\nb, a,Demand = 2.5\n").unwrap(),
        [Route::new(vec![NodeId(0), NodeId(1)], 1.0), Route::new(vec![NodeId(1), NodeId(0)], 2.5)]
    );
    check_error(read("a,b,demand=0\n"), Some(1), "above zero");
    check_error(read("a,b\nb,far\n"), Some(2), "no link from \"b\" to \"far\"");
    check_error(read("from,to\n"), Some(1), "no header");
    check_error(read("a,b,a\n"), Some(1), "twice");
    check_error(read("a\n"), Some(1), "at least two");
    check_error(read("\n"), None, "no routes");
}

#[test]
fn a_radio_file_overrides_the_defaults() {
    let read = |text: &str| with_file(text, read_radio);
    let radio = read("power_dbm = 20\nrates = [{ mbps = 5.5, sensitivity_dbm = -88 }]").unwrap();
    assert_eq!((radio.power, radio.noise, radio.rates.rates().len()), (Dbm(20.0), Dbm(-95.0), 1));
    check_error(read("power_dbm = 20\npwer = 3"), Some(2), "pwer");
    check_error(read("guard_db = -1"), None, "guard");
}

#[test]
fn written_files_read_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/file.csv");
    let mut written = nodes("id,x,y,z,gateway\n\"a,\"\"1\",0.1,1e-7,3,1\nb,333.3,0,,0\n").unwrap();
    write_nodes(&path, &written).unwrap();
    assert_eq!(read_nodes(&path, Meters(0.0)).unwrap(), written);
    let model = Signals::modelled(
        &Radio::default(),
        written.positions().unwrap(),
        Propagation::Shadowing,
        4,
    )
    .unwrap();
    write_signals(&path, &written, &model).unwrap();
    let read = read_signals(&path, &mut written).unwrap();
    assert_eq!(read.signal(NodeId(1), NodeId(0)), model.signal(NodeId(1), NodeId(0)));
}

#[test]
fn a_failed_write_leaves_the_old_file_alone() {
    with_file("old", |path| {
        let failing = |file: &mut dyn std::io::Write| {
            file.write_all(b"half").and(Err(std::io::Error::other("full")))
        };
        assert!(write_atomically(path, failing).is_err());
        assert_eq!(std::fs::read(path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    });
}

#[test]
fn results_of_format_1_still_open() {
    let result = read_result(
        &PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/result-1.json"),
    )
    .unwrap();
    assert_eq!((result.status.as_str(), result.value, result.slots.len()), ("optimal", 27.0, 2));
    assert_eq!(Radio::try_from(&result.radio).unwrap(), Radio::default());
    check_error(with_file("{\"format\": 99}", read_result), None, "upgrade");
    check_error(with_file("{\"format\": 1,\n\"status\": ", read_result), Some(2), "not a result");
}
