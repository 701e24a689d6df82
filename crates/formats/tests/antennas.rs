//! Pattern files against their formats' conventions, radio files, and results of format 2.

use std::path::Path;

use airtime_formats::{InputError, Nodes, read_antennas, read_radio, read_result};
use airtime_radio::{Antenna, Position, Radio, Rates};

fn here() -> Position {
    Position::new(0.0, 0.0, 100.0)
}

fn antenna(columns: &str, cells: &str, pattern: &str) -> Result<Antenna, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("antennas.csv");
    std::fs::write(&table, format!("Node,Pattern{columns}\nmast,beam.txt{cells}\n")).unwrap();
    std::fs::write(folder.path().join("beam.txt"), pattern).unwrap();
    let mut nodes = Nodes::new();
    nodes.push("mast", Some(here()), false).unwrap();
    read_antennas(&table, &nodes).map(|mut table| table.antennas.remove(0))
}

#[track_caller]
fn assert_gains(antenna: &Antenna, expected: &[([f64; 3], f64)]) {
    for &([x, y, z], gain) in expected {
        let found = antenna.gain_toward(here(), Position::new(x, y, z)).0;
        assert!((found - gain).abs() < 1e-9, "towards {x},{y},{z} the gain is {found}, not {gain}");
    }
}

/// It loses a tenth of a decibel for each degree clockwise, and a twentieth for each degree down.
fn planet(gain: &str) -> String {
    let block = |per_degree: f64| {
        (0..360)
            .map(|angle| format!("{angle}.0\t{:.2}\r\n", f64::from(angle) * per_degree))
            .collect::<String>()
    };
    format!(
        "NAME Test 1\r\nFREQUENCY 5200\r\nGAIN {gain}\r\nTILT MECHANICAL\r\nHORIZONTAL 360\r\n{}VERTICAL 360\r\n{}",
        block(0.1),
        block(0.05)
    )
}

#[test]
fn a_planet_file_runs_clockwise_and_downwards() {
    let north = antenna("", "", &planet("10 dBi")).unwrap();
    assert_gains(
        &north,
        &[
            ([0.0, 50.0, 100.0], 10.0),
            ([50.0, 0.0, 100.0], 1.0),
            ([-50.0, 0.0, 100.0], -17.0),
            ([0.0, 100.0, 0.0], 7.75),
        ],
    );
    let east_and_down = antenna(",azimuth,tilt", ",90,40", &planet("10 dBi")).unwrap();
    assert_gains(&east_and_down, &[([100.0, 0.0, 0.0], 9.75)]);
}

#[test]
fn a_bare_gain_is_over_a_dipole_and_the_table_wins() {
    for (stated, cell, dbi) in
        [("10", "", 12.15), ("10 dBd", "", 12.15), ("10,5dBi", "", 10.5), ("10", "4", 4.0)]
    {
        assert_eq!(antenna(",gain_dbi", &format!(",{cell}"), &planet(stated)).unwrap().gain.0, dbi);
    }
}

#[test]
fn an_ant_file_starts_at_the_zenith() {
    let azimuth = (0..360).map(|angle| -f64::from(angle) / 10.0);
    let elevation =
        (0..360).map(|angle: i32| if angle < 90 { -20.0 } else { -f64::from(angle - 90) / 20.0 });
    let text: String = azimuth.chain(elevation).map(|gain| format!("{gain}\n")).collect();
    let read = antenna(",gain", ",6", &text).unwrap();
    assert_gains(
        &read,
        &[
            ([0.0, 50.0, 100.0], 6.0),
            ([50.0, 0.0, 100.0], -3.0),
            ([0.0, 100.0, 0.0], 3.75),
            ([0.0, 100.0, 200.0], -14.0),
        ],
    );
}

/// A sector 65 degrees wide and 14 high, after 3GPP TR 38.901, whose first cut is level.
fn sector(tilt: f64, values: usize) -> String {
    let loss = |off: f64, width: f64| (12.0 * (off / width).powi(2)).min(30.0);
    let level = (0..360).map(|at: i32| loss(at.min(360 - at).into(), 65.0) + loss(tilt, 14.0));
    let upright = (-90..270).map(|down| loss(f64::from(down) - tilt, 14.0));
    level.chain(upright).take(values).map(|loss| format!("{}\n", -loss)).collect()
}

#[test]
fn a_tilt_that_both_cuts_hold_counts_once() {
    let level = -12.0 * (10.0f64 / 14.0).powi(2);
    let on_the_lobe = [0.0, 100.0, 100.0 - 100.0 * 10f64.to_radians().tan()];
    for values in [540, 541, 720] {
        assert_gains(
            &antenna("", "", &sector(10.0, values)).unwrap(),
            &[(on_the_lobe, 0.0), ([0.0, 50.0, 100.0], level), ([0.0, -50.0, 100.0], level - 30.0)],
        );
    }
}

#[test]
fn an_ant_file_may_have_no_vertical_cut() {
    let aside = -12.0 * (45.0f64 / 65.0).powi(2);
    let flat = antenna("", "", &sector(0.0, 360)).unwrap();
    assert_gains(&flat, &[([0.0, 100.0, 0.0], 0.0), ([50.0, 50.0, 100.0], aside)]);
}

#[test]
fn planet_files_are_read_as_makers_write_them() {
    let plain = planet("10 dBi");
    for (usual, other) in [
        ("NAME Test 1", "742215"),
        ("TILT MECHANICAL", "HORIZONTAL BEAMWIDTH 65"),
        ("HORIZONTAL 360", "HORIZONTAL 360 0"),
        (" 360\r", "\r"),
        ("GAIN 10 dBi", "GAIN (dBi) 10"),
        ("GAIN 10 dBi", "Gain[dBi]: 10"),
        ("GAIN 10 dBi", "GAIN=10 (dBi)"),
    ] {
        assert_eq!(
            antenna("", "", &plain.replace(usual, other)),
            antenna("", "", &plain),
            "{other}"
        );
    }
    assert_eq!(antenna("", "", &planet("16 dB")).unwrap().gain.0, 18.15);
}

#[test]
fn a_pattern_is_found_by_a_path_from_windows() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("antennas.csv");
    std::fs::create_dir(folder.path().join("patterns")).unwrap();
    std::fs::write(folder.path().join("patterns/beam.msi"), planet("10 dBi")).unwrap();
    std::fs::write(&table, "node,pattern\nmast,.\\patterns\\beam.msi\n").unwrap();
    let mut nodes = Nodes::new();
    nodes.push("mast", Some(here()), false).unwrap();
    assert_eq!(read_antennas(&table, &nodes).unwrap().antennas[0].gain.0, 10.0);
}

#[test]
fn a_damaged_pattern_names_its_line() {
    let whole = planet("10");
    for (text, line, words) in [
        (whole.replace("\n7.0\t0.70", "\n7.0\tx"), 13, "expected an angle and a loss"),
        (whole.replace("\n7.0\t0.70", "\n7.0\t-0.70"), 13, "below the peak"),
        (whole.replace("\n7.0\t0.70", "\n6.0\t0.70"), 13, "angles rise"),
        (whole.replace("\r\n7.0\t0.70", ""), 365, "359 of its 360"),
        (whole.replace("VERTICAL 360", "VERTICAL 300"), 667, "outside the count"),
        (whole.replace("GAIN 10", "GAIN high"), 3, "GAIN takes a number"),
        (whole[..whole.find("VERTICAL").unwrap()].to_owned(), 365, "no VERTICAL block"),
        ("0\n".repeat(719), 719, "719 values"),
        ("0\n-1\n3\n".to_owned(), 3, "0 dB or less"),
    ] {
        let error = antenna("", "", &text).unwrap_err();
        assert!(
            error.path.ends_with("beam.txt")
                && error.line == Some(line)
                && error.cause.contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_radio_file_takes_a_frequency_and_a_gain() {
    let folder = tempfile::tempdir().unwrap();
    let read = |text: &str| {
        std::fs::write(folder.path().join("radio.toml"), text).unwrap();
        read_radio(&folder.path().join("radio.toml"))
    };
    let radio = read("frequency_mhz = 5000\nantenna_gain_dbi = 3\n").unwrap();
    assert!((radio.wavelength.0 - 0.059_958_491_6).abs() < 1e-12);
    assert_eq!(radio.link_threshold().0, Radio::default().link_threshold().0 - 6.0);
    assert_eq!(read("wavelength_m = 0.1\nfrequency_mhz = 5000\n").unwrap_err().line, Some(2));
    assert_eq!(read("frequency_mhz = 5.18e9\n").unwrap_err().line, Some(1));
}

/// Checks that nothing of a stored result is lost, and gives its radios.
fn equipment_in(fixture: &str) -> airtime_radio::Equipment {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture);
    let result = read_result(&path).unwrap();
    let mut written = Vec::new();
    result.write_json(&mut written).unwrap();
    let as_json = |bytes: &[u8]| serde_json::from_slice::<serde_json::Value>(bytes).unwrap();
    assert_eq!(as_json(&written), as_json(&std::fs::read(path).unwrap()));
    let mut nodes = Nodes::new();
    result.nodes.iter().for_each(|node| _ = nodes.push(&node.id, None, node.gateway).unwrap());
    result.equipment(&nodes).unwrap().unwrap()
}

#[test]
fn a_result_of_format_3_opens_whole() {
    let antennas = equipment_in("result-3.json").antennas;
    assert_eq!(antennas.len(), 15);
    assert!(antennas.iter().all(|antenna| antenna.name.is_some() && antenna.radio.is_some()));
}

#[test]
fn a_result_of_format_2_opens_whole() {
    let equipment = equipment_in("result-2.json");
    assert_eq!(
        (equipment.rates, equipment.channel_numbers(), equipment.antennas.len()),
        (Rates::Adaptive, vec![36, 149], 2)
    );
}
