//! A request and its answer, against closed forms and the command.

mod common;

use std::time::Duration;

use airtime::formats::{Direction, Route};
use airtime::radio::{Antenna, Decibels, Meters, NodeId, Radio};
use airtime::scheduler::Objective;
use airtime::{
    Deadline, Demands, Error, Input, Pick, Rates, Request, Routing, Site, Spelling, Status,
    Verdict, solve,
};
use airtime_report::{Change, advice, summary};
use common::Sandbox;

const STAR: &str = "id,x,y,gateway,homes\nhall,0,0,1,\nfarm,90,0,0,1\nmill,-90,0,0,2\n";

/// Two links of 54 Mbps that share a node.
fn star() -> Request {
    Request::new([
        Site::gateway("hall", [0.0, 0.0]),
        Site::router("farm", [90.0, 0.0]),
        Site::router("mill", [-90.0, 0.0]),
    ])
}

fn star_with(change: impl FnOnce(&mut Request)) -> Request {
    let mut request = star();
    change(&mut request);
    request
}

fn network(name: &str) -> Request {
    let root = env!("CARGO_MANIFEST_DIR");
    Request::from_file(format!("{root}/../../data/networks/{name}/nodes.csv"))
}

#[track_caller]
fn check_gives(request: &Request, mbps: f64) {
    let answer = solve(request).unwrap();
    assert_eq!(answer.status, Status::Optimal);
    assert!((answer.throughput.0 / mbps - 1.0).abs() < 1e-6, "{}", answer.throughput);
    let verdict = airtime::verify(&answer.record(), &Default::default(), &Deadline::never());
    assert_eq!(verdict, Ok(Verdict::Proved));
}

#[test]
fn values_bytes_files_and_the_command_agree() {
    let sandbox = Sandbox::new();
    let printed =
        sandbox.write("n.csv", STAR).json("schedule n.csv --rates adaptive --frame-slots 5");
    let in_memory = star_with(|it| it.sites = Some(Input::bytes("sites", STAR)));
    for mut request in [star(), in_memory, Request::from_file(sandbox.path("n.csv"))] {
        request.rates = Rates::Adaptive;
        request.frame_slots = Some(5);
        let record = serde_json::to_value(solve(&request).unwrap().record()).unwrap();
        for field in ["format", "status", "value", "bound", "nodes", "links", "flows"] {
            assert_eq!(record[field], printed[field], "{field}");
        }
        // One link gets two slots of five.
        common::assert_close(&record["frame"]["value"], 54.0 * 2.0 / 5.0);
    }
}

#[test]
fn each_input_may_be_a_value_or_bytes() {
    let [hall, farm, mill] = [0, 1, 2].map(NodeId);
    check_gives(&star_with(|it| it.demands = Some(Demands::Values(vec![0.0, 1.0, 2.0]))), 18.0);
    let by_column = star_with(|it| {
        it.sites = Some(Input::bytes("sites", STAR));
        it.demands = Some(Demands::Column("homes".into()));
    });
    check_gives(&by_column, 18.0);
    let pairs = Input::Value(vec![(hall, farm, 1.0), (mill, hall, 2.0), (mill, farm, 0.0)]);
    for flows in [pairs, Input::bytes("flows", "from,to,demand\nhall,farm,1\nmill,hall,2\n")] {
        check_gives(&star_with(|it| it.flows = Some(flows)), 18.0);
    }
    let path = Input::Value(vec![Route::new(vec![farm, hall, mill], 1.0)]);
    for routes in [path, Input::bytes("routes", "farm,hall,mill\n")] {
        check_gives(&star_with(|it| it.routes = Some(routes)), 27.0);
    }
    let on_channel = |(node, channel)| {
        let mut antenna = Antenna::new(node);
        antenna.channel = Some(channel);
        antenna
    };
    let two_radios =
        Input::Value([(hall, 1), (hall, 6), (farm, 1), (mill, 6)].map(on_channel).into());
    let table = Input::bytes("antennas", "node,channel\nhall,1\nhall,6\nfarm,1\nmill,6\n");
    for antennas in [two_radios, table] {
        check_gives(&star_with(|it| it.antennas = Some(antennas)), 54.0);
    }
    let radio = "rates = [{ mbps = 10, sensitivity_dbm = -80 }]";
    check_gives(&star_with(|it| it.radio = Input::bytes("radio", radio)), 5.0);
}

#[test]
fn the_status_says_what_ended_the_search() {
    let mut request = network("dense-512");
    request.routing = Routing::Shortest;
    request.time_limit = Some(Duration::ZERO);
    assert_eq!(solve(&request).unwrap().status, Status::TimeLimit);
    request.time_limit = Some(Duration::MAX);
    request.gap = 1e6;
    assert_eq!(solve(&request).unwrap().status, Status::WithinGap);
    request.gap = 0.0;
    request.interrupt.raise();
    assert_eq!(solve(&request).unwrap().status, Status::Interrupted);
}

#[test]
fn an_error_keeps_its_type_and_spells_fields_as_its_caller_does() {
    let mut request = star_with(|it| it.marked_gateways = Some(Pick::Ids(Vec::new())));
    let error = solve(&request).unwrap_err();
    assert!(error.cause == Error::NoGateway && error.is_bad_input());
    assert!(error.to_string().ends_with("or pass gateways COUNT"), "{error}");
    request.spelling = Spelling::Flags;
    assert!(solve(&request).unwrap_err().to_string().ends_with("or pass --gateways COUNT"));
}

#[test]
fn bad_values_are_refused_with_their_field() {
    let [hall, stranger] = [0, 9].map(NodeId);
    let route = |path: &[NodeId]| Some(Input::Value(vec![Route::new(path.to_vec(), 1.0)]));
    for (request, words) in [
        (Request::default(), "must be sites"),
        (Request::new([]), "nodes: "),
        (Request::new([0.0, 9.0].map(|x| Site::gateway("a", [x, 0.0]))), "used twice"),
        (Request::new([Site::gateway("a", [f64::NAN, 0.0])]), "node 0"),
        (star_with(|it| it.gap = f64::NAN), "gap"),
        (star_with(|it| it.radios = 0), "radios"),
        (star_with(|it| it.channels = Some(0)), "channels"),
        (star_with(|it| it.frame_slots = Some(0)), "frame_slots"),
        (star_with(|it| it.backoff = vec![Decibels(-3.0)]), "backoff"),
        (star_with(|it| it.demands = Some(Demands::Column("homes".into()))), "not a table"),
        (star_with(|it| it.routes = route(&[hall, stranger])), "routes: node 9"),
        (star_with(|it| it.routes = route(&[hall])), "two nodes"),
        (star_with(|it| it.flows = Some(Input::Value(vec![(hall, hall, 1.0)]))), "flows: "),
        (star_with(|it| it.antennas = Some(Input::Value(vec![Antenna::new(stranger)]))), "node 9"),
        (
            star_with(|it| it.flows = Some(Input::bytes("mine", "from,to\nhall,x\n"))),
            "mine, line 2",
        ),
    ] {
        let error = solve(&request).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
fn a_frame_is_the_same_from_the_answer_and_from_its_record() {
    for routing in [Routing::Shortest, Routing::Joint] {
        let mut request = network("small-28");
        request.routing = routing;
        request.frame_slots = Some(200);
        request.time_limit = Some(Duration::MAX);
        let answer = solve(&request).unwrap();
        let result = answer.record();
        let verdict = airtime::verify(&result, &Default::default(), &Deadline::never());
        assert_eq!(verdict, Ok(Verdict::Proved));
        let stated =
            airtime::tdma_frame(&answer.network, &result, 200, &Deadline::never()).unwrap();
        let own = answer.frame.unwrap();
        assert!(
            own.value <= stated.bound * (1.0 + 1e-9) && stated.value <= own.bound * (1.0 + 1e-9)
        );
        assert!(own.value > 0.0);
    }
}

/// With one link at a time, each of the cells would get a sixteenth of its rate.
#[test]
fn signals_that_use_the_limit_up_leave_time_for_a_real_schedule() {
    let cell = |place: u32| {
        let x = 100_000 * place;
        format!("g{place},{x},0,1\nr{place},{x},50,0\n")
    };
    let cells: String = (0..16).map(cell).collect();
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", format!("id,x,y,gateway\n{cells}"));
    let (json, warnings) =
        sandbox.run("schedule n.csv --propagation terrain --time-limit 0 --json", 0);
    assert!(warnings.contains("used up the time limit") && warnings.contains("raise --time-limit"));
    common::assert_close(&serde_json::from_str::<serde_json::Value>(&json).unwrap()["value"], 54.0);
    let (_, warnings) = sandbox.run("schedule n.csv --propagation terrain --time-limit inf", 0);
    assert_eq!(warnings, "");
}

/// Two chains of two hops lead from `s` to `t`, and the ends have a radio for each.
#[test]
fn the_summary_counts_flows_and_not_their_paths() {
    let mut request = Request::default();
    request.rss =
        Some(Input::bytes("rss", "from,to,rss_dbm\ns,a,-60\na,t,-60\ns,b,-60\nb,t,-60\n"));
    request.flows = Some(Input::bytes("flows", "from,to\ns,t\n"));
    request.routing = Routing::Joint;
    for (objective, words) in [
        (Objective::MaxMin, "joint: 1 flow on 2 paths over 4 links"),
        (Objective::Sum, "54.00 Mbps in all, on 1 of 1 flow"),
        (Objective::Proportional, "flows get 54.00 to 54.00"),
    ] {
        request.objective = objective;
        let text = summary(&solve(&request).unwrap().record());
        assert!(text.contains(words), "{text}");
    }
    let both_ways = star_with(|it| {
        it.routing = Routing::Joint;
        it.traffic = Direction::Both;
    });
    assert!(summary(&solve(&both_ways).unwrap().record()).contains("joint: 4 flows over 4 links"));
}

/// All traffic passes the relay, whose link from the gateway takes 3/18 of each 3/18 + 2/54.
#[test]
fn advice_is_data() {
    let mut request = Request::default();
    let signals = "from,to,rssi\ngate,relay,-80\nrelay,b,-60\nrelay,c,-60\n";
    request.rss = Some(Input::bytes("rss", signals));
    request.marked_gateways = Some(Pick::Ids(vec!["gate".into()]));
    let result = solve(&request).unwrap().record();
    let remedies = advice(&result, &Default::default()).remedies;
    let Change::Gateway(site) = remedies[0].change else { panic!("{remedies:?}") };
    assert_eq!((&*result.nodes[site.node].id, site.routers), ("relay", 3));
    assert!((site.share - 9.0 / 11.0).abs() < 1e-6);
    let Change::FasterLinks(links) = &remedies[1].change else { panic!("{remedies:?}") };
    let faster = (3.0 / 18.0 + 2.0 / 54.0) / (3.0 / 24.0 + 2.0 / 54.0) - 1.0;
    assert!(links[0].rate.0 == 24.0 && (links[0].gain.rise - faster).abs() < 1e-6, "{links:?}");
}

#[test]
fn a_site_stands_at_the_height_of_the_radio_unless_it_has_its_own() {
    let mut mast = Site::gateway("mast", [0.0, 0.0]);
    mast.height = Some(Meters(20.0));
    let result = solve(&Request::new([mast, Site::router("farm", [90.0, 0.0])])).unwrap().record();
    let heights = [0, 1].map(|node| result.nodes[node].z_m.unwrap());
    assert_eq!(heights, [20.0, Radio::default().antenna_height.0]);
}
