//! Flows, routes and signals.

use airtime_formats::{SignalOptions, flows_from, flows_with, read_routes, signals_from};
use airtime_radio::{Dbm, NodeId, Radio, Signals};

use super::*;

const TWIN: &str = "from,to,demand\nSilo,Forge,6\nKiln 7,Dairy,1.5\n";

fn read(text: &str) -> Result<Vec<(NodeId, NodeId, f64)>, InputError> {
    flows_from(&source(text), &nodes()).map(|table| table.pairs)
}

/// Among the first three nodes.
fn signals(text: &str) -> Result<Vec<Dbm>, InputError> {
    let signals = signals_from(&source(text), &mut nodes(), &SignalOptions::default())?;
    Ok([(0, 1), (1, 0), (1, 2), (0, 2)].map(|(a, b)| signals.signal(NodeId(a), NodeId(b))).to_vec())
}

#[test]
fn a_list_of_flows_may_have_any_headings() {
    for header in [
        "Source,Destination,Mbps",
        "Src Node,Dst Node,Traffic (Mbit/s)",
        "Site A,Site B,Required throughput",
        "node0,node1,Weight factor (Mbps)",
        "AP,Client,Load",
        "SRCID,DSTID,DATARATE",
        "Anfang,Ende,Bedarf",
        "A list of flows",
    ] {
        check_twin(read, &TWIN.replace("from,to,demand", header), TWIN, "is `demand`");
    }
    check_twin(
        read,
        "to,from,Load (kbps)\nforge,SILO,6000\nDairy,Kiln 7,1.5 Mbps\n",
        TWIN,
        "second way",
    );
    check_twin(read, "from,to,distance\nSilo,Forge,900\n", "from,to\nSilo,Forge\n", "not used");
    let options = choosing(&[("demand", None), ("from", Some("to")), ("to", Some("from"))]);
    let pairs = heard(|| flows_with(&source(TWIN), &nodes(), &options)).0.unwrap().pairs;
    assert_eq!(pairs, read("from,to\nForge,Silo\nDairy,Kiln 7\n").unwrap());
    check_error(
        || read("from,to\nSilo,Silo\nSilo,Barn\n"),
        &["line 2: this flow", "line 3: \"Barn\""],
    );
}

#[test]
fn a_matrix_of_traffic_is_a_list() {
    for text in [
        ",Silo,Dairy,Forge,Kiln 7\nSilo,0,0,6,0\nDairy,0,0,0,0\nForge,0,0,0,0\nKiln 7,0,1.5,0,0\n",
        "Peak hour\nFrom/To;forge;dairy;Total;Notes\nSilo;6;-;6;video\nKiln 7;;1,5;1,5;\nTotal;6;1,5;7,5\n",
        "Silo,Forge,Dairy\nSilo,x,6,\nKiln 7,0,0,1.5\n",
        "to \\ from (kbps),Silo,Kiln 7\nForge,6000,0\nDairy,0,1500\n",
    ] {
        check_twin(read, text, TWIN, "matrix of traffic");
    }
    check_error(|| read(",Silo,Dairy,Barn\nSilo,0,1,2\n"), &["line 1: \"Barn\" is not one"]);
}

#[test]
fn routes_match_ids_loosely_and_name_every_bad_hop() {
    let routes = |text: &str, nodes: &Nodes| {
        let radio = Radio::default();
        let spots = nodes.positions().unwrap().iter();
        let near: Vec<_> =
            spots.map(|at| airtime_radio::Position::new(0.4 * at.x, 0.4 * at.y, 2.0)).collect();
        let file = NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read_routes(file.path(), nodes, &radio, &Signals::two_ray(&radio, &near).unwrap())
    };
    check_twin(|text| routes(text, &nodes()), "SILO,kiln_7\n", "Silo,Kiln 7\n", "second way");
    let rest = nodes_without(&["Dairy"]);
    check_twin(
        |text| routes(text, &rest),
        "Silo,Dairy\nSilo,Forge\n",
        "Silo,Forge\n",
        "is dropped",
    );
    check_error(
        || routes("Silo,Dairy,Kiln 7\nSilo,Forge\nKiln 7,Dairy\n", &nodes()),
        &["line 1: there is no link from \"Dairy\"", "line 3: there is no link from \"Kiln 7\""],
    );
}

#[test]
fn ratios_are_over_the_noise() {
    let twin = "from,to,rss_dbm\nSilo,Dairy,-64\nDairy,Forge,-95\nSilo,Forge,-97\n";
    for text in [
        "from,to,snr\nSilo,Dairy,31\nDairy,Forge,0\nSilo,Forge,-2\n",
        "Node A;Node B;Avg SINR (dB)\nSilo;Dairy;31 dB\nDairy;Forge;0\nSilo;Forge;-2\n",
        "src,dst,SNR,Noise floor\nSilo,Dairy,26,-90\nDairy,Forge,0,\nSilo,Forge,3,-100\n",
        "SNR,Silo,Dairy,Forge\nSilo,,31,-2\nDairy,31,,0\nForge,-2,0,\n",
    ] {
        check_twin(signals, text, twin, "noise");
    }
    check_twin(
        signals,
        "from,to,snr,rssi\nSilo,Dairy,3,-64\nDairy,Forge,3,-95\nSilo,Forge,3,-97\n",
        twin,
        "",
    );
    check_twin(
        signals,
        "from,to,RSS (dBW)\nSilo,Dairy,-94\nDairy,Forge,-125\nSilo,Forge,-127\n",
        twin,
        "signal",
    );
}

#[test]
fn remarks_beside_a_matrix_of_signals_are_named() {
    let twin = ",Silo,Dairy,Forge\nSilo,,-60,-70\nDairy,-61,,-80\nForge,-70,-80,\n";
    for (heading, words) in [(",Remarks", "\"Remarks\""), ("", "column 5")] {
        let text = format!(
            ",Silo,Dairy,Forge{heading}\nSilo,,-60,-70,mast\nDairy,-61,,-80\nForge,-70,-80,,wet leaves\n"
        );
        check_twin(signals, &text, twin, words);
        let mut own = Nodes::new();
        heard(|| signals_from(&source(&text), &mut own, &SignalOptions::default())).0.unwrap();
        assert_eq!(own.len(), 3);
    }
}

#[test]
fn rows_of_a_node_that_is_left_out_go_in_silence() {
    let rest = nodes_without(&["dairy"]);
    let flows = |text: &str| flows_from(&source(text), &rest).map(|table| table.pairs);
    check_twin(flows, TWIN, "from,to,demand\nSilo,Forge,6\n", "");
    let square = "0,-60,-70,-71\n-60,0,-80,-81\n-70,-80,0,-82\n-71,-81,-82,0\n";
    let list = "from,to,rss\nSilo,Dairy,-60\nSilo,Forge,-70\n";
    let options = SignalOptions::default();
    for (text, mut nodes) in [(square, rest.clone()), (list, rest)] {
        let (found, said) = heard(|| signals_from(&source(text), &mut nodes, &options).unwrap());
        assert_eq!((found.signal(NodeId(0), NodeId(1)), &*said), (Dbm(-70.0), ""));
    }
}
