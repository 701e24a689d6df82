//! What the page says would help, held to solving again, and the headline when routers are left out.

mod common;

use common::Sandbox;

const SOLVE: &str = "schedule n.csv --rss s.csv --routing shortest --gap 0";
/// All traffic passes the relay, whose link from the gateway runs at 18 Mbps.
const STAR: &str = "from,to,rssi\ngate,relay,-80\nrelay,b,-60\nrelay,c,-60\n";
const STAR_NODES: &str = "id,gateway\ngate,1\nrelay,0\nb,0\nc,0\n";

/// The value, and the page's words without their tags.
fn solve(sandbox: &Sandbox, command: &str) -> (f64, String) {
    let value = sandbox.json(&format!("{command} --report r.html"))["value"].as_f64().unwrap();
    let page = sandbox.read("r.html");
    let body = between(&page, "</style>", "<script");
    (value, body.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect())
}

#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let rest = text.split_once(start).unwrap_or_else(|| panic!("no {start:?} in {text}")).1;
    rest.split_once(end).unwrap().0
}

#[track_caller]
fn number(text: &str, start: &str, end: &str) -> f64 {
    between(text, start, end).parse().unwrap()
}

#[test]
fn a_link_gains_what_is_promised_from_the_decibels_that_are_asked() {
    let sandbox = Sandbox::new();
    let (before, words) = solve(sandbox.write("n.csv", STAR_NODES).write("s.csv", STAR), SOLVE);
    let line = between(&words, "gate → relay from 18 to 24 Mbps", "\n");
    let (decibels, promised) = (number(line, "takes ", " dB"), number(line, "about +", "%"));
    let gain_with = |more: f64| {
        sandbox.write("s.csv", STAR.replace("-80", &(more - 80.0).to_string()));
        100.0 * (solve(&sandbox, SOLVE).0 / before - 1.0)
    };
    assert!((gain_with(decibels) - promised).abs() <= 0.5, "{line}");
    assert!(gain_with(decibels - 0.2).abs() < 1e-6, "{line}");
}

#[test]
fn the_best_link_of_the_rooftops_gains_about_what_is_promised() {
    let sandbox = Sandbox::new();
    sandbox.run("rss data/rooftops.csv -o s.csv", 0);
    let command = SOLVE.replace("n.csv", "data/rooftops.csv");
    let (before, words) = solve(&sandbox, &command);
    let line = between(&words, "Faster links.", "\n").split_once("%.").unwrap().1;
    let pair = between(line, "", " from").replace(" → ", ",") + ",";
    let signals = sandbox.read("s.csv");
    let old = between(&signals, &format!("\n{pair}"), "\n");
    let new = old.parse::<f64>().unwrap() + number(line, "takes ", " dB");
    sandbox.write("s.csv", signals.replace(&format!("{pair}{old}"), &format!("{pair}{new}")));
    let gain = 100.0 * (solve(&sandbox, &command).0 / before - 1.0);
    assert!((0.5..1.1).contains(&(gain / number(line, "about +", "%"))), "{gain}: {line}");
}

#[test]
fn no_more_is_promised_than_a_radio_elsewhere_allows() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,gateway\ng,1\nh,1\na,0\nb,0\nc,0\n");
    // One cell gives 18 Mbps, and the other 1 / (1/48 + 1/36), which is below the first's next rate.
    sandbox.write("s.csv", "from,to,rssi\ng,a,-80\nh,b,-70\nh,c,-74\n");
    let (before, words) = solve(&sandbox, SOLVE);
    assert!(words.contains("A radio at h would then be the limit."), "{words}");
    sandbox.write("s.csv", "from,to,rssi\ng,a,-77\nh,b,-70\nh,c,-74\n");
    let gain = 100.0 * (solve(&sandbox, SOLVE).0 / before - 1.0);
    assert!((gain - number(&words, "about +", "%")).abs() <= 0.5, "{gain}: {words}");
}

#[test]
fn a_full_radio_gains_nothing_from_a_channel_and_wants_a_gateway_there() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", STAR_NODES).write("s.csv", STAR);
    for traffic in ["down", "up", "both"] {
        let command = format!("{SOLVE} --traffic {traffic}");
        let (before, words) = solve(&sandbox, &command);
        assert!(words.contains("radio, at relay, needs 100% of the time"), "{words}");
        assert!(
            (solve(&sandbox, &format!("{command} --channels 2")).0 / before - 1.0).abs() < 1e-6
        );
        // 3/18 of 3/18 + 2/54.
        assert!(words.contains("One at relay,") && words.contains("about 82% of"), "{words}");
    }
}

#[test]
fn a_channel_gains_no_more_than_its_ceiling() {
    // Two cells that share no node, but drown each other. The slower needs 3/4 of the time.
    let signals = "from,to,rssi\ng,a,-60\nh,b,-80\ng,b,-88\nh,a,-80\n";
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,gateway\ng,1\nh,1\na,0\nb,0\n").write("s.csv", signals);
    let (before, words) = solve(&sandbox, SOLVE);
    let gain = 100.0 * (solve(&sandbox, &format!("{SOLVE} --channels 2")).0 / before - 1.0);
    let ceiling = number(&words, "channel could raise the bound by ", "%");
    assert!((gain - ceiling).abs() <= 0.5, "{gain}: {words}");
    assert!(words.contains("75% from h (1 router), 25% from g"), "{words}");
}

#[test]
fn headlines_count_the_served_and_the_page_says_what_the_rest_lack() {
    let sandbox = Sandbox::new();
    let nodes = "id,gateway,homes\ngate,1,\nrelay,0,0\nb,0,1\nc,0,1\nfar,0,1\n";
    sandbox.write("n.csv", nodes).write("s.csv", format!("{STAR}b,far,-91.5\nc,far,-95\n"));
    for (flags, headline) in [
        ("", "Mbps per router for 3 of 4 routers"),
        ("--objective proportional", "Mbps per router for 3 of 4 routers"),
        ("--objective sum", ", with 3 of 4 routers in reach"),
        ("--demands homes", " for 2 of 3 routers"),
    ] {
        let summary = sandbox.run(&format!("{SOLVE} {flags} --report r.html"), 0).0;
        assert!(summary.lines().next().unwrap().contains(headline), "{summary}");
        assert!(between(&sandbox.read("r.html"), "<h1>", "</h1>").contains(headline), "{flags}");
    }
    assert!(solve(&sandbox, SOLVE).1.contains("far is 4.6 dB short of a link with b."));
    sandbox.write("s.csv", format!("{STAR}b,far,-86.9\n"));
    let summary = sandbox.run(SOLVE, 0).0;
    assert!(summary.lines().next().unwrap().contains("Mbps per router, "), "{summary}");
}

#[test]
fn an_added_gateway_is_listed_with_its_gain_and_marked() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", STAR_NODES).write("s.csv", STAR);
    let summary = sandbox.run(&format!("{SOLVE} --add-gateways 1 --report r.html"), 0).0;
    // From 1 / (3/18 + 2/54) to 54 / 2.
    let page = sandbox.read("r.html");
    for words in ["to those that gave 4.909 Mbps", "relay: 27.00 Mbps, +450.0%"] {
        assert!(summary.contains(words) && page.contains(words), "{summary}");
    }
    assert!(page.contains(r#"{"added":true,"gateway":true,"id":"relay""#));
}
