//! The page, and the files for other programs.

mod common;

use std::process::Command;

use common::{Sandbox, assert_close, on_routes};
use serde_json::Value;

const AWKWARD: &str = "id,lat,lon,gateway\n</script><img src=x>,41.88,-87.63,1\n=1+1,41.8808,-87.63,0\n塔,41.8792,-87.63,0\n";

fn five_cycle() -> String {
    on_routes("five-cycle") + " --rss data/networks/five-cycle/rss.csv"
}

#[test]
fn exports_keep_ids_as_text_and_read_back() {
    let sandbox = Sandbox::new();
    let flags = "--report r.html --csv s.csv --geojson n.geojson";
    let result = sandbox.write("n.csv", AWKWARD).json(&format!("schedule n.csv {flags}"));
    assert!(
        !sandbox.read("r.html").contains("<img") && sandbox.read("r.html").contains("27.00 Mbps")
    );
    assert!(sandbox.read("s.csv").contains(",0.5,</script><img src=x>,'=1+1,54.0\n"));
    assert_eq!(sandbox.json("schedule n.geojson")["nodes"], result["nodes"]);
    sandbox.refuses("schedule n.csv --csv n.csv", 2, &["also an input"]);
}

#[test]
fn the_conflict_graph_takes_all_the_time_to_colour() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{} --interference pairwise --gap 0 --metis c.graph", five_cycle()), 0);
    assert!(sandbox.read("c.graph").starts_with("5 5 10\n400000 "));
    assert_close(&sandbox.json("color c.graph --gap 0")["value"], 1e6);
}

#[test]
fn a_frame_costs_what_rounding_must() {
    // A slot holds two of the five links, so n slots give each link floor(2n / 5) at most.
    let sandbox = Sandbox::new();
    for (slots, each) in [(2, 0.0), (3, 1.0), (5, 2.0), (7, 2.0), (100, 40.0)] {
        let result = sandbox.json(&format!("{} --frame-slots {slots} --frame f.csv", five_cycle()));
        let value = result["frame"]["value"].as_f64().unwrap();
        assert!((value - 54.0 * each / f64::from(slots)).abs() < 1e-6, "{slots}: {value}");
    }
    assert!(sandbox.read("f.csv").contains("\n99,0.99,0.01,"));
}

#[test]
fn a_frame_is_a_schedule_that_verifies() {
    let sandbox = Sandbox::new();
    let mut result =
        sandbox.json(&format!("{} --frame-slots 50 --frame f.csv", on_routes("sparse-128")));
    let links = result["links"].as_array().unwrap().clone();
    let mut slots = vec![Vec::new(); 50];
    for row in sandbox.read("f.csv").lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let link = links.iter().position(|link| link["from"] == cells[3] && link["to"] == cells[4]);
        slots[cells[0].parse::<usize>().unwrap()].push(link.unwrap());
    }
    let value = result["frame"]["value"].clone();
    assert!(value.as_f64().unwrap() > 0.6 * result["value"].as_f64().unwrap(), "{value}");
    result["slots"] =
        slots.iter().map(|links| serde_json::json!({"share": 0.02, "links": links})).collect();
    result["flows"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|flow| flow["rate_mbps"] = value.clone());
    (result["value"], result["status"]) = (value, "time-limit".into());
    sandbox.write("frame.json", result.to_string()).run("verify frame.json", 0);
}

#[test]
fn radio_presets_set_the_rates() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "from,to,rssi\na,b,-70\n");
    for (radio, mbps) in [("802.11g", 48.0), ("802.11n", 26.0), ("802.15.4", 0.25)] {
        assert_close(
            &sandbox.json(&format!("schedule --rss s.csv --gateways 1 --radio {radio}"))["value"],
            mbps,
        );
    }
    assert!(sandbox.run("completions bash", 0).0.contains("--frame-slots"));
}

/// Uses each control, and writes what it saw where the test can find it.
const DRIVER: &str = r#"<script>
const seen = { errors: [] };
try {
  const picture = () => { map.draw(); return byId("map").toDataURL(); };
  const top = () => +byId("links").tBodies[0].rows[0].cells[3].textContent;
  const whole = picture();
  const started = performance.now();
  for (let step = 0; step < 20; step++) {
    slider.value = 1 + step % data.slots.length;
    slider.dispatchEvent(new Event("input"));
    map.draw();
    byId("map").getContext("2d").getImageData(0, 0, 1, 1);
  }
  seen.millisecondsPerStep = (performance.now() - started) / 20;
  const slot = picture();
  byId("zoom-in").click();
  seen.pictures = new Set([whole, slot, picture()]).size;
  seen.slot = byId("slot-text").textContent;
  const load = byId("links").tHead.rows[0].cells[3].firstChild;
  seen.loads = [(load.click(), top()), (load.click(), top())];
  seen.rows = byId("links").tBodies[0].rows.length;
  seen.first = byId("links").tBodies[0].rows[0].cells[0].textContent;
  seen.images = document.images.length;

  const click = (canvas, [x, y]) => {
    const { left, top } = canvas.getBoundingClientRect();
    canvas.dispatchEvent(new MouseEvent("click", { clientX: left + 1 + x, clientY: top + 1 + y }));
  };
  const opened = () => byId("link").hidden ? null : byId("link-name").textContent;
  const row = byId("links").tBodies[0].rows[0];
  row.click();
  seen.rowOpens = opened() === `${row.cells[0].textContent} \u2192 ${row.cells[1].textContent}`;
  byId("link-close").click();
  seen.closes = opened() === null;
  const link = data.links[0];
  map.fit([data.nodes[link.from], data.nodes[link.to]]);
  click(byId("map"), [0, 1].map(axis => (map.pixel(link.from)[axis] + map.pixel(link.to)[axis]) / 2));
  seen.mapOpens = opened() === nameOf(data, link);
  seen.profile = { text: byId("profile-text").textContent, bulge: profile?.bulge(0.5), zone: profile?.zone(0.5), length: profile?.length };
  seen.legend = byId("legend").textContent;

  map.fit();
  const gateway = data.nodes.findIndex(node => node.gateway);
  const [x, y] = map.pixel(gateway);
  const colors = () => [-20, 20].map(down => String(byId("map").getContext("2d").getImageData(x + 12, y + down, 1, 1).data));
  const withSectors = colors();
  map.sectors.ofNode.clear();
  map.draw();
  seen.sectorNorthAndSouth = colors().map((color, side) => color !== withSectors[side]);

  const isOn = (place, link) => data.slots[place]?.links.includes(link);
  seen.bars = [chart.bars.slice(0, chart.rows.length).flat().length, chart.rows.flatMap(link => data.slots.filter((_, place) => isOn(place, link) && !isOn(place - 1, link))).length];
  seen.barsMatch = chart.rows.every((link, row) =>
    Math.abs(chart.bars[row].reduce((sum, [start, end]) => sum + end - start, 0) - data.links[link].airtime) < 1e-3);
  seen.topRowIsPriced = data.links[chart.rows[0]].price > 0;
  byId("rows-after").click();
  seen.page = byId("rows-text").textContent;
} catch (error) { seen.errors.push(String(error)); }
document.title = [...new TextEncoder().encode(JSON.stringify(seen))].join(" ");
</script>"#;

fn in_a_browser(sandbox: &Sandbox, command: &str) -> Value {
    let links =
        sandbox.json(&format!("{command} --report r.html"))["links"].as_array().unwrap().len();
    sandbox.write("driven.html", sandbox.read("r.html") + DRIVER);
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    // Its own sandbox cannot start as root or in most containers, and the page is ours.
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--window-size=1200,900"]);
    browser.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let page = browser.arg("--dump-dom").arg(sandbox.path("driven.html")).output().unwrap().stdout;
    let page = String::from_utf8(page).unwrap();
    let title = page.split("<title>").nth(1).unwrap().split('<').next().unwrap();
    let bytes: Vec<u8> = title.split(' ').map(|byte| byte.parse().unwrap()).collect();
    let seen: Value = serde_json::from_slice(&bytes).unwrap();
    assert!(
        seen["errors"][0].is_null() && seen["pictures"] == 3 && seen["rows"] == links,
        "{seen}"
    );
    assert!(seen["images"] == 0 && seen["slot"].as_str().unwrap().starts_with("Slot "), "{seen}");
    for check in ["rowOpens", "closes", "mapOpens", "barsMatch", "topRowIsPriced"] {
        assert_eq!(seen[check], true, "{check}: {seen}");
    }
    seen
}

#[test]
#[ignore = "needs Chromium; .ci/run runs it"]
#[allow(clippy::print_stdout, reason = "docs/performance.md reports the time")]
fn the_page_works_in_chromium() {
    let sandbox = Sandbox::new();
    let large = in_a_browser(&sandbox, &on_routes("sparse-2048"));
    assert!(large["loads"][0].as_f64() > large["loads"][1].as_f64(), "{large}");
    let [sorted, unsorted] = [0, 1].map(|order| large["bars"][order].as_u64().unwrap());
    assert!(2 * sorted < unsorted, "{large}");
    assert!(large["page"].as_str().unwrap().starts_with("Links 31 to 60 of "), "{large}");
    println!("milliseconds per slot at 2,048 nodes: {}", large["millisecondsPerStep"]);
    let awkward = in_a_browser(sandbox.write("n.csv", AWKWARD), "schedule n.csv");
    assert_eq!(awkward["first"], "</script><img src=x>");
    sandbox.write("s.csv", "from,to,rssi\na,b,-60\nb,c,-60\nc,d,-60\ne,f,-60\n");
    in_a_browser(&sandbox, "schedule --rss s.csv --gateways 1");
}

#[test]
#[ignore = "needs Chromium; .ci/run runs it"]
fn the_page_shows_terrain_and_sectors_in_chromium() {
    // A plain at 500 m, with a ridge of 530 m along 10.48 N, a fifth of the way from the mast.
    let height = |row: usize| if row.abs_diff(624) <= 1 { 530i16 } else { 500 };
    let tile: Vec<u8> = (0..1201).flat_map(|row| height(row).to_be_bytes().repeat(1201)).collect();
    let sandbox = Sandbox::new();
    sandbox
        .write("N10E020.hgt", tile)
        .write("n.csv", "id,lat,lon,z,gateway\nfarm,10.52,20.5,20,0\nmast,10.47,20.5,20,1\n")
        .write("a.csv", "node,azimuth_deg,gain_dbi,beamwidth_deg\nmast,0,20,120\nfarm,180,25,10\n");
    let flags = "--propagation terrain --terrain N10E020.hgt --antennas a.csv";
    let seen = in_a_browser(&sandbox, &format!("schedule n.csv {flags}"));
    assert_eq!(seen["sectorNorthAndSouth"], serde_json::json!([true, false]), "{seen}");
    assert!(seen["legend"].as_str().unwrap().contains("ground from 500 to 530 m"), "{seen}");
    let text = seen["profile"]["text"].as_str().unwrap();
    assert!(text.starts_with("At 1.") && text.contains("is 10.3 m above the line"), "{text}");
    // 0.05 degrees are 5,531 m. Then come d^2 / 8R, and half the root of wavelength x d.
    for (figure, meters) in [("length", 5531.0), ("bulge", 0.450), ("zone", 13.15)] {
        assert!((seen["profile"][figure].as_f64().unwrap() / meters - 1.0).abs() < 0.01, "{seen}");
    }
    assert!(sandbox.read("r.html").len() < 250_000);
}
