//! What the summary, the page and the exports say of a network as it is built, against figures worked out by hand.

mod common;

use std::collections::HashMap;

use common::Sandbox;
use serde_json::Value;

/// At -60 dBm a link runs at 54 Mbps, and at -80 at 18. The slowest rate needs -87 with its guard.
const SIGNALS: &str = "from,to,rssi\ng,a,-60\na,b,-80\n";
const CHAIN: &str = "id,gateway,homes,line\ng,1,,10\na,0,0,\nb,0,1,\n=far,0,1,\n";
const ON_SIGNALS: &str = "schedule n.csv --rss s.csv --gap 0";

/// A mast with a wire to the hall, and a 5 GHz dish and a 2.4 GHz sector for two houses.
const SITES: &str = "id,lat,lon,z,gateway\nhall,47,8,5,1\nmast,47,8.001,30,0\nnorth,47.009,8.001,8,0\neast,47,8.005,8,0\n";
const RADIOS: &str = "node,name,aim,gain_dbi,beamwidth_deg,radio,channel\nmast,=dish,north,20,10,802.11ac-80,36\n\
                      north,roof,mast,20,10,802.11ac-80,40\nmast,sector,east,15,90,802.11g,6\neast,window,mast,15,90,802.11g,6\n";
const LINKS: &str =
    "from,to,kind,capacity_mbps,rss_dbm\nhall,mast,fibre,,\nmast,north,,,-70\nmast,east,,,-50\n";
const AS_BUILT: &str =
    "schedule n.csv --antennas a.csv --links l.csv --propagation terrain --gap 0";

fn chain() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", CHAIN).write("s.csv", SIGNALS);
    sandbox
}

fn village() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", SITES).write("a.csv", RADIOS).write("l.csv", LINKS);
    sandbox
}

/// By id, the other cells of each router, with the rates to one decimal.
fn routers(sandbox: &Sandbox, command: &str) -> HashMap<String, String> {
    sandbox.run(&format!("{command} --routers routers.csv"), 0);
    let text = sandbox.read("routers.csv");
    let header =
        "id,served,gateway,parent,hops,signal_dbm,margin_db,down_mbps,up_mbps,limiting_link\n";
    let row = |line: &str| {
        let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
        for rate in &mut cells[7..9] {
            *rate = format!("{:.1}", rate.parse::<f64>().unwrap());
        }
        (cells[0].clone(), cells[1..].join(","))
    };
    text.strip_prefix(header).unwrap().lines().map(row).collect()
}

/// The summary, the page's words without their tags, and the page's data.
fn shown(sandbox: &Sandbox, command: &str) -> (String, String, Value) {
    let summary = sandbox.run(&format!("{command} --report r.html"), 0).0;
    let page = sandbox.read("r.html");
    let words = between(&page, "</style>", "<script")
        .split('<')
        .filter_map(|part| Some(part.split_once('>')?.1));
    let data = between(&page, "application/json\">", "</script>");
    (summary, words.collect(), serde_json::from_str(data).unwrap())
}

#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no {start:?} in {text}")).1;
    rest.split_once(end).unwrap().0
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
}

#[test]
fn each_router_has_its_way_its_signal_and_its_rates() {
    let sandbox = chain();
    // 1 / (1/54 + 1/18) is 13.5.
    for routing in ["auto", "shortest", "max-flow", "joint"] {
        for (traffic, rates, limit) in
            [("down", "13.5,0.0", "a -> b"), ("up", "0.0,13.5", "b -> a")]
        {
            let rows = routers(
                &sandbox,
                &format!("{ON_SIGNALS} --demands homes --routing {routing} --traffic {traffic}"),
            );
            assert_eq!(rows["b"], format!("1,g,a,2,-80.0,7.0,{rates},{limit}"));
            assert_eq!(rows["a"], ",g,g,1,-60.0,27.0,0.0,0.0,");
            assert_eq!((&*rows["'=far"], rows.len()), ("0,,,,,,0.0,0.0,", 3));
        }
    }
    let both =
        routers(&sandbox, &format!("{ON_SIGNALS} --demands homes --traffic both --uplinks line"));
    assert!(both["b"].starts_with("1,g,a,2,-80.0,7.0,6.8,6.8,"), "{both:?}");
    let limited = routers(&sandbox, &format!("{ON_SIGNALS} --demands homes --uplinks line"));
    assert_eq!(limited["b"], "1,g,a,2,-80.0,7.0,10.0,0.0,uplink of g");
}

#[test]
fn a_router_that_gets_nothing_is_not_served_and_has_no_way() {
    let sandbox = chain();
    for routing in ["shortest", "joint"] {
        let rows = routers(&sandbox, &format!("{ON_SIGNALS} --objective sum --routing {routing}"));
        assert_eq!(
            [&rows["a"], &rows["b"]],
            ["1,g,g,1,-60.0,27.0,54.0,0.0,g -> a", "0,,,,,,0.0,0.0,"]
        );
    }
}

#[test]
fn pairs_have_no_gateway_and_those_with_no_flow_ask_for_nothing() {
    let sandbox = chain();
    let rows =
        routers(sandbox.write("f.csv", "from,to\na,b\n"), &format!("{ON_SIGNALS} --flows f.csv"));
    assert_eq!(rows["a"], "1,,b,1,-80.0,7.0,0.0,18.0,a -> b");
    assert_eq!(rows["b"], "1,,a,1,-80.0,7.0,18.0,0.0,a -> b");
    assert_eq!(rows["'=far"], ",,,,,,0.0,0.0,");
}

#[test]
fn a_split_flow_is_summed_and_its_fullest_path_described() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\ng,0,0,1\nh,900,0,1\na,0,900,0\n");
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\ng,a,fibre,10\nh,a,fibre,30\n");
    let rows = routers(&sandbox, "schedule n.csv --links l.csv --routing joint --gap 0");
    assert_eq!(rows["a"], "1,h,h,1,,,40.0,0.0,h -> a");
}

#[test]
fn the_table_of_routers_destroys_nothing() {
    let sandbox = chain();
    sandbox.refuses(&format!("{ON_SIGNALS} --routers n.csv"), 2, &["also an input"]);
    sandbox.write("routers.csv", "id,served\n");
    routers(&sandbox, ON_SIGNALS);
    routers(&sandbox, ON_SIGNALS);
    assert_eq!(sandbox.read("routers.csv.~1~"), "id,served\n");
    assert!(!sandbox.path("routers.csv.~2~").exists());
}

#[test]
fn a_link_with_all_the_time_and_little_load_is_not_busy() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,gateway,plan\nG,1,\nH,1,\nT,0,0\nA,0,100\nB,0,1\nC,0,50\n");
    sandbox
        .write("s.csv", "from,to,rssi\nG,A,-60\nH,B,-60\nH,C,-60\n")
        .write("r.csv", "G,A\nH,B\n");
    let (summary, words, data) =
        shown(&sandbox, &format!("{ON_SIGNALS} --routes r.csv --demands plan"));
    assert_says(
        &summary,
        &[
            "for 2 of 3 routers",
            "1 unserved for want of a route: C",
            "G -> A, 54 Mbps, 100.0% utilised",
            "H -> B, 54 Mbps, 1.0% utilised",
        ],
    );
    assert_says(&words, &["Give a route to the 1 unserved router: C."]);
    assert!(!words.contains("--add-gateways") && !words.contains("short of"), "{words}");
    assert_eq!([&data["links"][0]["utilisation"], &data["links"][1]["utilisation"]], [1.0, 0.01]);
}

#[test]
fn radios_go_by_their_names_and_wires_as_wires() {
    let sandbox = village();
    let files = "--csv s.csv --geojson n.geojson --routers routers.csv";
    let (summary, words, data) = shown(&sandbox, &format!("{AS_BUILT} {files}"));
    let built = ["3 listed links (1 wired)", "1 channel at 2.4 GHz and 1 channel at 5 GHz"];
    assert_says(&summary, &built);
    assert_says(
        &summary,
        &["antenna sector to window, 54.3% utilised", "antenna =dish to roof, 100.0%"],
    );
    assert_says(&words, &built);
    assert_says(&words, &["The busiest radio, "]);
    assert_eq!(
        [&data["antennas"][0]["name"], &data["antennas"][0]["radio"]],
        ["=dish", "802.11ac-80"]
    );
    let links = data["links"].as_array().unwrap();
    let to = |node: u32| links.iter().find(|link| link["to"] == node).unwrap();
    assert!(to(1)["wired"] == true && to(1)["rate"].is_null() && to(1)["signal"].is_null());
    assert!(
        to(2)["signal"] == -70.0
            && to(2)["wavelength"].as_f64().unwrap() < 0.06
            && to(3)["wavelength"].is_null()
    );
    assert_says(
        &sandbox.read("s.csv"),
        &["to_antenna,from_radio,to_radio\n", ",0,1,'=dish,roof\n", ",2,3,sector,window\n"],
    );
    assert_says(
        &sandbox.read("n.geojson"),
        &[r#""rate_mbps":null"#, r#""wired":true"#, r#""to_radio":"window""#, r#""utilisation":"#],
    );
    assert_says(
        &sandbox.read("routers.csv"),
        &["\nmast,1,hall,hall,1,,,", "\neast,1,hall,mast,2,-50.0,37.0,"],
    );
}

#[test]
fn the_kml_draws_each_radio_along_its_azimuth() {
    let sandbox = village();
    sandbox.run(&format!("{AS_BUILT} --kml n.kml"), 0);
    let kml = sandbox.read("n.kml");
    let wires = between(&kml, "<Folder><name>Wires</name>", "</Folder>");
    assert!(wires.contains("hall → mast") && !wires.contains("rate_mbps"), "{wires}");
    let dish = between(&kml, "<name>mast: =dish</name>", "</Placemark>");
    assert_says(
        dish,
        &["\"name\">=dish<", "\"channel\">36<", "\"radio\">802.11ac-80<", "\"aim\">north<"],
    );
    assert_says(&kml, &["\"from_radio\">sector<"]);
    for (radio, [east, north]) in [("=dish", [0.0, 1.0]), ("sector", [1.0, 0.0])] {
        let own = between(&kml, &format!("<name>mast: {radio}</name>"), "</Placemark>");
        let corner = |text: &str| text.split(',').map(|axis| axis.parse().unwrap()).collect();
        let ring: Vec<Vec<f64>> =
            between(own, "<coordinates>", "<").split(' ').map(corner).collect();
        assert_eq!([&ring[0], &ring[ring.len() - 1]], [&[8.001, 47.0, 30.0]; 2]);
        let tip = &ring[ring.len() / 2];
        let way = [(tip[0] - 8.001) * 47f64.to_radians().cos(), tip[1] - 47.0];
        assert!(
            (way[0] * east + way[1] * north) / way[0].hypot(way[1]) > 0.999,
            "{radio}: {way:?}"
        );
    }
    assert_eq!(
        sandbox.json("schedule n.kml --propagation terrain")["nodes"].as_array().unwrap().len(),
        4
    );
}

#[test]
fn a_link_gains_the_rate_of_its_own_radio_from_the_decibels_that_are_asked() {
    let sandbox = village();
    let command = format!("{AS_BUILT} --without east");
    let (summary, words, _) = shown(&sandbox, &command);
    assert_says(&summary, &["without east"]);
    let line = between(&words, "mast → north from ", "\n");
    let [rate, decibels] = [(" to ", " Mbps"), ("takes ", " dB")]
        .map(|(start, end)| between(line, start, end).parse::<f64>().unwrap());
    let value_with = |more: f64| {
        sandbox.write("l.csv", LINKS.replace("-70", &(more - 70.0).to_string()));
        sandbox.json(&command)["value"].as_f64().unwrap()
    };
    assert!(
        (value_with(decibels) / rate - 1.0).abs() < 1e-6
            && value_with(decibels - 0.2) < 0.99 * rate,
        "{line}"
    );
}

#[test]
fn a_full_wire_or_uplink_is_the_bottleneck_and_no_radio_would_help() {
    let sandbox = chain();
    sandbox.write("l.csv", "from,to,kind,capacity_mbps\ng,a,vpn,4\na,b,,\n");
    for (flags, in_summary, advice) in [
        (
            "--uplinks line",
            "1 uplink:\n              the uplink of g, 10 Mbps down, 100.0%",
            "The uplink of g, at 10 Mbps, is 100%",
        ),
        (
            "--links l.csv",
            "1 wire:\n              g -> a, a wire of 4 Mbps, 100.0%",
            "The wire g → a, at 4 Mbps, is 100%",
        ),
    ] {
        for more in ["", "--channels 2", "--routing joint", "--frame-slots 8"] {
            let command = format!("{ON_SIGNALS} --demands homes {flags} {more} --metis c.graph");
            let (summary, words, _) = shown(&sandbox, &command);
            assert_says(&summary, &[in_summary]);
            assert_says(&words, &[advice]);
            assert!(
                ["Faster", "Another channel", "Another radio"].iter().all(|it| !words.contains(it)),
                "{words}"
            );
            let edges = usize::from(flags.contains("line"));
            assert!(sandbox.read("c.graph").starts_with(&format!("2 {edges} 10\n")), "{command}");
            sandbox.run("color c.graph", 0);
        }
    }
}

#[test]
fn no_more_is_promised_than_an_uplink_allows() {
    let sandbox = chain();
    sandbox.write("n.csv", CHAIN.replace(",10", ",14.85"));
    let (_, words, _) = shown(&sandbox, &format!("{ON_SIGNALS} --demands homes --uplinks line"));
    assert_says(
        &words,
        &["raise the bound by about 10%. A wire or an uplink would then be the limit."],
    );
}

#[test]
fn only_links_that_are_allowed_are_near_misses() {
    let sandbox = chain();
    sandbox.write("s.csv", format!("{SIGNALS}a,=far,-88\nb,=far,-91\n"));
    let words = |flags: &str| shown(&sandbox, &format!("{ON_SIGNALS} {flags}")).1;
    assert_says(&words(""), &["=far is 1.1 dB short of a link with a."]);
    sandbox.write("l.csv", "from,to\ng,a\na,b\nb,=far\n");
    assert_says(&words("--links l.csv"), &["=far is 4.1 dB short of a link with b."]);
    sandbox.write("l.csv", "from,to\ng,a\na,b\n");
    assert!(!words("--links l.csv").contains("short of"));
    // 24 Mbps needs -78 with its guard.
    assert_says(&words("--min-rate 24"), &["b is 2.1 dB short of a link with a."]);
}

#[test]
fn a_network_of_wires_alone_has_every_output() {
    let sandbox = village();
    sandbox.write(
        "l.csv",
        "from,to,kind,capacity_mbps\nhall,mast,fibre,90\nmast,north,fibre,\nmast,east,fibre,50\n",
    );
    let files = "--csv s.csv --geojson n.geojson --kml n.kml --metis c.graph --routers routers.csv --frame-slots 4 --frame f.csv";
    for radios in ["", "--antennas a.csv"] {
        let (summary, words, _) =
            shown(&sandbox, &format!("schedule n.csv --links l.csv {radios} {files}"));
        assert_says(
            &summary,
            &["30.00 Mbps per router", "mast -> east, a wire of 50 Mbps, 60.0% utilised"],
        );
        assert!(!words.contains("dB") && !summary.contains("1000000"), "{words}{summary}");
        assert!(sandbox.read("c.graph").starts_with("3 0 10\n"));
    }
}
