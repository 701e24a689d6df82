//! Presets against published rates, what a radio file makes of them, and when two-ray is doubted.

mod common;

use airtime::formats::{InputError, Source, radio_from};
use airtime::radio::{Dbm, Decibels, Radio};
use common::Sandbox;
use serde_json::json;

fn read(text: &str) -> Result<Radio, InputError> {
    radio_from(&Source::bytes("radio", text))
}

/// Mbps and dBm.
fn rates(radio: &Radio) -> Vec<(f64, f64)> {
    radio.rates.rates().iter().map(|rate| (rate.speed.0, rate.sensitivity.0)).collect()
}

fn pair(meters: u32, heights: [f64; 2]) -> String {
    format!("id,x,y,z,gateway\ng,0,0,{},1\na,{meters},0,{},0\n", heights[0], heights[1])
}

#[test]
fn wide_presets_have_the_published_rates() {
    for (name, width, count, slowest, fastest) in [
        ("802.11ac-160", 160.0, 10, (58.5, -73.0), (780.0, -48.0)),
        ("802.11ax-160", 160.0, 12, (72.1, -73.0), (1201.0, -43.0)),
        ("802.11be", 20.0, 14, (8.6, -82.0), (172.1, -46.0)),
        ("802.11be-40", 40.0, 14, (17.2, -79.0), (344.1, -43.0)),
        ("802.11be-80", 80.0, 14, (36.0, -76.0), (720.6, -40.0)),
        ("802.11be-160", 160.0, 14, (72.1, -73.0), (1441.2, -37.0)),
        ("802.11be-320", 320.0, 14, (144.1, -70.0), (2882.4, -34.0)),
    ] {
        let radio = Radio::preset(name).unwrap();
        let rates = rates(&radio);
        assert_eq!((rates.len(), rates[0], rates[count - 1]), (count, slowest, fastest), "{name}");
        assert_eq!(radio.width_mhz, Some(width));
    }
    for name in Radio::PRESETS {
        let radio = read(&format!("base = {name:?}")).unwrap();
        assert_eq!(radio.width_mhz.is_some(), name.contains('-'));
        assert_eq!(Some(radio), Radio::preset(name));
    }
    assert_eq!(read("base = '802.11ax'\nwidth_mhz = 80").ok(), Radio::preset("802.11ax-80"));
}

#[test]
fn rates_follow_the_streams_and_the_noise() {
    let tripled = rates(&read("base = '802.11ac-80'\nstreams = 3").unwrap());
    assert_eq!((tripled[0], tripled[9]), ((87.9, -76.0), (1170.0, -51.0)));
    let own = "noise_dbm = -90\nstreams = 2\n[[rates]]\nmbps = 5\nsinr_db = 4\n[[rates]]\nmbps = 9\nsensitivity_dbm = -70";
    assert_eq!(rates(&read(own).unwrap()), [(10.0, -86.0), (18.0, -70.0)]);
    // In the paper, 6 Mbps needs 5 dB and 54 Mbps 23 dB.
    for noise in [-105.0, -60.0] {
        let moved = rates(&read(&format!("noise_dbm = {noise}")).unwrap());
        assert_eq!((moved[0], moved[6]), ((6.0, noise + 5.0), (54.0, noise + 23.0)));
    }
}

#[test]
fn the_crossover_follows_the_frequency_unless_it_is_given() {
    for (text, meters) in [
        ("frequency_mhz = 5180", 486.0),
        ("wavelength_m = 0.0625", 450.0),
        ("base = '802.11ax-40'\nfrequency_mhz = 2400", 225.0),
        ("frequency_mhz = 5180\ncrossover_m = 300", 300.0),
    ] {
        assert_eq!(read(text).unwrap().crossover.0, meters, "{text}");
    }
}

#[test]
fn the_power_meets_the_limit_on_eirp() {
    let text = "power_dbm = 27\nantenna_gain_dbi = 16\nmax_eirp_dbm = 36\nwidth_mhz = 20";
    let radio = read(text).unwrap();
    assert_eq!(radio.power, Dbm(20.0));
    let capped = |gain| radio.capped_power(Dbm(27.0), Decibels(gain)).0;
    assert_eq!([capped(3.0), capped(23.0)], [27.0, 13.0]);

    let sandbox = Sandbox::new();
    sandbox.write("n.csv", pair(300, [1.5; 2])).write("r.toml", text);
    let stored = &sandbox.json("schedule n.csv --radio r.toml -o r.json")["radio"];
    assert_eq!([&stored["max_eirp_dbm"], &stored["width_mhz"]], [&json!(36.0), &json!(20.0)]);
    sandbox.run("verify r.json", 0);
    let plain = &sandbox.json("schedule n.csv")["radio"];
    assert!(plain.get("max_eirp_dbm").is_none() && plain.get("width_mhz").is_none());
}

#[test]
fn a_mistake_names_its_line() {
    for (text, words) in [
        ("base = '802.11z'", "not a preset (802.11g, "),
        ("streams = 0", "from 1 to 16"),
        ("streams = 1.5", "whole number"),
        ("rates = [{ mbps = 6 }]", "sensitivity_dbm or sinr_db"),
        ("rates = [{ mbps = 6, sinr_db = 5, sensitivity_dbm = -90 }]", "not both"),
    ] {
        let error = read(&format!("guard_db = 3\n{text}")).unwrap_err();
        assert!(error.line == Some(2) && error.cause.contains(words), "{error}");
    }
    for text in ["wavelength_m = 0", "noise_dbm = nan", "width_mhz = -20", "max_eirp_dbm = 1e3"] {
        assert!(read(text).unwrap_err().cause.contains("must be between"), "{text}");
    }
}

#[test]
fn a_doubtful_radio_gets_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", pair(50, [1.5; 2]));
    let said =
        |text| sandbox.write("r.toml", text).run("schedule n.csv --radio r.toml --quiet", 0).1;
    assert_eq!(said("base = '802.11ac-40'\nnoise_dbm = -80\nmax_eirp_dbm = 30"), "");
    for (text, words) in [
        ("noise_dbm = -70\nrates = [{ mbps = 18, sensitivity_dbm = -90 }]", "below the noise"),
        ("max_eirp_dbm = 20\nantenna_gain_dbi = 6", "from 18.0 to 14.0 dBm"),
        ("base = '802.11ac-80'\nwidth_mhz = 40", "rates stay those of 802.11ac-80"),
    ] {
        let said = said(text);
        assert!(said.lines().count() == 1 && said.contains(words), "{said}");
    }
}

#[test]
fn high_antennas_under_two_ray_are_pointed_out_once() {
    let sandbox = Sandbox::new();
    sandbox.write("free.toml", "crossover_m = 1e5");
    let out_of_reach = format!("{}far,9000,0,30,0\n", pair(300, [30.0; 2]));
    for (nodes, flags, code, times) in [
        (pair(500, [30.0; 2]), "", 0, 1),
        (pair(400, [30.0, 0.0]), "--propagation shadowing", 0, 1),
        (out_of_reach, "", 0, 1),
        (pair(4000, [30.0; 2]), "", 2, 1),
        (pair(500, [1.5; 2]), "", 0, 0),
        (pair(100, [30.0; 2]), "", 0, 0),
        (pair(500, [30.0; 2]), "--propagation terrain", 0, 0),
        (pair(500, [30.0; 2]), "--radio free.toml", 0, 0),
    ] {
        let said = sandbox.write("n.csv", &nodes).run(&format!("schedule n.csv {flags}"), code).1;
        assert_eq!(said.matches("--propagation terrain").count(), times, "{nodes}{flags}\n{said}");
    }
}
