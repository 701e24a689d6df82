use std::sync::Arc;

use airtime_formats::{antennas_from, antennas_with};
use airtime_radio::{Antenna, NodeId, Radio};

use super::*;

fn read(text: &str) -> Result<Vec<Antenna>, InputError> {
    antennas_from(&source(text), &nodes()).map(|table| table.antennas)
}

#[test]
fn headings_units_and_ids_are_read_as_people_write_them() {
    let twin = "node,azimuth_deg,gain_dbi,beamwidth_deg\nSilo,90,16,60\nKiln 7,90,14,30\n";
    let under = |header: &str| format!("{header}\n{}", twin.split_once('\n').unwrap().1);
    for header in [
        "Site,Antenna Azimuth,Antenna Gain,HPBW",
        "Tower,Az,Peak gain (dBi),H-BW",
        "SITEID,ANTAZIMUTH,MAXGAIN,HORIZBEAMWIDTH",
        "Location,Direction (°),dBi,3dB Beam Width",
        "Standort,Azimut,Gewinn,Öffnungswinkel",
        "Pole No.,Aim,Ant. Gain [dB],Az BW (deg)",
    ] {
        check_twin(read, &under(header), twin, "guessed that");
    }
    for (text, words) in [
        ("node;azimuth;gain;beamwidth\nSilo;90°;16 dBi;60 deg\nKiln 7;E;14,0dBi;30º\n", ""),
        ("node,bearing,gain,beamwidth\nSILO,090° T,16,60\nkiln-07,east,14,30\n", "second way"),
        ("node,azimuth,Gain (dBd),beamwidth\nSilo,90,13.85,60\nKiln 7,90,14 dBi,30\n", "converted"),
    ] {
        check_twin(read, text, twin, words);
    }
    let worded = "node,azimuth,tilt,gain,channel\nSilo,90° (E),3° down,10 (dBd),5.18 GHz\nDairy,TBD,2 up,,Ch 1\n";
    let plain =
        "node,azimuth,tilt,gain,channel,frequency_mhz\nSilo,90,3,12.15,,5180\nDairy,,-2,,1,\n";
    check_twin(read, worded, plain, "");
    check_twin(read, "node,power\nSilo,100 mW\nDairy,1 W\n", "node,power\nSilo,20\nDairy,30\n", "");
    check_error(|| read("node,gain\nSilo,16 dBm\n"), &["line 2", "give it in dBi"]);
}

#[test]
fn columns_about_something_else_change_nothing() {
    let twin = "node,azimuth,channel\nSilo,90,36\nDairy,270,36\n";
    for (heading, cells) in [
        ("radio", ["LiteBeam 5AC", "Rocket"]),
        ("aim", ["the ridge", "town"]),
        ("peers", ["Dairy", "Silo"]),
        ("Power consumption (W)", ["8", "7"]),
        ("Frequency", ["5 GHz", "5.8 GHz"]),
        ("Direction", ["uplink", "downlink"]),
        ("Beam", ["1", "2"]),
    ] {
        let rows = twin.lines().zip([heading, cells[0], cells[1]]);
        let text: String = rows.map(|(row, cell)| format!("{row},{cell}\n")).collect();
        check_twin(read, &text, twin, "not used");
    }
}

#[test]
fn a_column_can_be_chosen_or_left_out() {
    let options = choosing(&[("node", Some("Where")), ("azimuth", Some("3")), ("gain", None)]);
    let text = source("Where,gain,Q\nSilo,9,45\n");
    let table = heard(|| antennas_with(&text, &nodes(), None, &options)).0.unwrap();
    assert_eq!(table.antennas, read("node,azimuth\nSilo,45\n").unwrap());
}

#[test]
fn directions_that_are_odd_or_missing_are_guessed_aloud() {
    let beams = |rows: &str| format!("node,azimuth,beamwidth\n{rows}");
    check_twin(read, &beams("Silo,0,360°\n"), &beams("Silo,,\n"), "omnidirectional");
    check_twin(read, &beams("Silo,omni,Omni\n"), &beams("Silo,,\n"), "");
    let aimed = beams("Silo,90,90\nDairy,270,30\nForge,0,30\nKiln 7,90,30\n");
    let unaimed = beams("Silo,90,90\nDairy,,30\nForge,,30\nKiln 7,,30\n");
    let is_turned = |antenna: &Antenna, to: f64| (antenna.azimuth - to).abs() < 1e-9;
    let (found, said) = heard(|| read(&unaimed).unwrap());
    assert!(is_turned(&found[1], 270.0) && said.contains("no azimuth"), "{said}");
    check_twin(
        read,
        &beams("Dairy,,30\nForge,,30\n"),
        &beams("Dairy,270,30\nForge,0,30\n"),
        "1 point north",
    );
    check_twin(read, &aimed, &aimed, "");

    let tilted = |heading: &str, [tower, home]: [i32; 2]| {
        format!(
            "node,azimuth,beamwidth,vertical beamwidth,{heading}\nSilo,90,60,8,{tower}\nDairy,270,9,9,{home}\n"
        )
    };
    let twin = tilted("tilt_deg", [3, -3]);
    check_twin(read, &tilted("Tilt", [3, -3]), &twin, "");
    check_twin(read, &tilted("Tilt", [-3, 3]), &twin, "taken as downwards");
    check_twin(read, &tilted("Uptilt", [-3, 3]), &twin, "`tilt`");
    let (kept, said) = heard(|| read(&tilted("tilt_deg", [-3, 3])).unwrap());
    assert!(kept[0].tilt == -3.0 && said.contains("upward"), "{said}");
}

#[test]
fn frequencies_come_in_any_unit() {
    let twin = "node,frequency_mhz\nSilo,5180\nDairy,5745\n";
    for text in [
        "site,frequency\nSilo,5180\nDairy,5745 MHz\n",
        "site,Freq (GHz)\nSilo,5.18\nDairy,5.745\n",
        "site;Center Freq\nSilo;5,18\nDairy;5,745\n",
        "site,freq\nSilo,5180000000\nDairy,5745000\n",
    ] {
        check_twin(read, text, twin, "`frequency`");
    }
}

#[test]
fn a_row_may_stand_for_many_radios() {
    let text = "node,name,count,aim,peers,radio,frequency_mhz,width_mhz\n\
        kind=home,dish,,Silo,1,802.11ac-40,5190,40\nSilo,sector,2,,,own.toml,,\nKind = shed,cpe,,,,own.toml,,\n";
    let text = source(text).with_attachment(Source::bytes("own.toml", "power_dbm = 9"));
    let (all, said) = heard(|| antennas_from(&text, &nodes()).unwrap().antennas);
    let named: Vec<_> = all.iter().map(|it| (it.node.0, it.name.as_deref().unwrap())).collect();
    assert_eq!(named, [(1, "dish"), (2, "dish"), (0, "sector"), (0, "sector"), (3, "cpe")]);
    let dish = &all[1];
    assert_eq!((dish.aim, dish.peers), (Some(NodeId(0)), Some(1)));
    assert_eq!((dish.frequency_mhz, dish.width_mhz), (Some(5190.0), Some(40.0)));
    assert_eq!(dish.radio.as_deref(), Radio::preset("802.11ac-40").as_ref());
    let [one, other] = [2, 4].map(|place| all[place].radio.as_ref().unwrap());
    assert!(Arc::ptr_eq(one, other) && one.power.0 == 9.0 && said.is_empty(), "{said}");
}

#[test]
fn bad_rows_are_named_together() {
    let text = "node,aim,channel,count,radio\nSilo,Silo\nDairy,Barn\nForge,auto\nSilo,,auto\n\
        kind=mast\nSilo,,,1.5\nSilo,,,,802.11zz\nsize=3\nDairy,Barn\n";
    check_error(
        || read(text),
        &[
            "t, line 2: this antenna at \"Silo\" is aimed at its own node",
            "line 3: the aim \"Barn\" is not one of the nodes (also line 10)",
            "line 4: the aim is auto",
            "line 5: the channel is auto",
            "line 6: no node has \"mast\"",
            "line 7: count is 1.5",
            "line 8: the radio \"802.11zz\"",
            "line 9: \"size=3\" is not one of the nodes",
        ],
    );
    let many: String = (0..15).map(|number| format!("n{number}\n")).collect();
    check_error(|| read(&format!("node\n{many}")), &["line 11: \"n9\"", "5 more: line 12,"]);
    let bare = node_table_from(&source("id\na\nb\n"), &NodeOptions::default()).unwrap().nodes;
    check_error(|| antennas_from(&source("node,aim\na,b\n"), &bare), &["line 2", "need positions"]);
}

#[test]
fn a_dish_outlives_the_node_that_it_points_at() {
    let text = source("node,aim,beamwidth\nSilo,Dairy,9\nDairy,Silo,9\nkind=shed,Silo,9\n");
    let rest = nodes_without(&["Dairy", "Kiln 7"]);
    let (left, said) = heard(|| antennas_from(&text, &rest).unwrap().antennas);
    assert_eq!((left.len(), left[0].aim, left[0].azimuth, &*said), (1, None, 90.0, ""));
    assert!((left[0].tilt - 0.055f64.atan().to_degrees()).abs() < 1e-3);
}

#[test]
fn a_column_is_known_however_far_down_its_first_cell_lies() {
    let rows = (0..3000).map(|node| format!("n{node},{node},0\n"));
    let sites = "id,x,y\n".to_owned() + &rows.collect::<String>();
    let nodes = node_table_from(&source(&sites), &NodeOptions::default()).unwrap().nodes;
    let rows: String = (1..3000).map(|node| format!("n{node},,,\n")).collect();
    let text = format!("node,Az,peers,radio\n{rows}n0,90,1,802.11n\n");
    let antennas = antennas_from(&source(&text), &nodes).unwrap().antennas;
    let last = antennas.iter().find(|antenna| antenna.node == NodeId(0)).unwrap();
    assert_eq!((last.azimuth, last.peers, last.radio.is_some()), (90.0, Some(1), true));
}
