//! What is guessed about a file of signals, a radio or a graph is said, and results use its labels.

mod common;

use common::Sandbox;
use serde_json::json;

#[test]
fn each_guess_about_signals_is_said_once() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,gateway\na,1\nb,0\nc,0\n");
    let said =
        |text: &str| sandbox.write("s.csv", text).run("schedule n.csv --rss s.csv --quiet", 0).1;
    let clean = "from,to,rssi,pdr\na,b,-60,1\nb,a,-60,1\nb,c,-70,1\nc,b,-70,1\n";
    assert_eq!(said(clean), "");
    for (rows, words) in [
        ("a,b,-62,1\n", "repeated readings get their mean (1 in all"),
        ("a,a,-20,1\nb,b,-20,1\n", "line 6: \"a\" is at both ends; 2 such"),
        ("guest,a,-90,1\n", "\"guest\" is not one of the nodes"),
        ("a,c,,\n", "there is no signal"),
        ("a,c,0,\n", "0 is taken as no signal"),
        ("a,C,-90,1\nc,a,-90,1\n", "\"C\" as \"c\""),
        ("a,c,-90,1\n", "take the signal of the reverse"),
        ("a,c,-64,0.02\n", "deliver under half"),
        ("a,c,-64,0\nc,a,-64,1\n", "tried and never heard"),
    ] {
        let said = said(&format!("{clean}{rows}"));
        assert!(said.lines().count() == 1 && said.contains(words), "{rows}{said}");
    }
    assert!(said("a,b,-60\nb,c,-70\n").contains("there is no header"));
}

#[test]
fn a_radio_file_that_sets_nothing_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("n.csv", "id,x,y,gateway\na,0,0,1\nb,500,0,0\n");
    let line = "schedule n.csv --radio r.toml --quiet";
    assert!(sandbox.write("r.toml", "# power_dbm = 20\n").run(line, 0).1.contains("sets nothing"));
    let value = |radio: &str| sandbox.write("r.toml", radio).json(line)["value"].clone();
    assert_eq!(value("gain_dbi = 8"), value("tx_power_dbm = 34"));
    assert_ne!(value("gain_dbi = 8"), value(""));
}

#[test]
fn results_call_vertices_as_the_file_does() {
    let sandbox = Sandbox::new();
    let numbered = sandbox.write("g", "0 7\n7 30\n").json("mwis g");
    assert_eq!((&numbered["vertices"], numbered.get("names")), (&json!([0, 30]), None));
    assert_eq!(sandbox.json("color g")["vertices"], json!([0, 7, 30]));
    assert!(sandbox.run("mwis g", 0).1.contains("is read as an edge list"));

    let named = sandbox.write("g", "source,target\nmill,silo\nsilo,barn\n").json("mwis g");
    assert_eq!((&named["vertices"], &named["names"]), (&json!([1, 3]), &json!(["mill", "barn"])));
    assert!(sandbox.run("mwis g", 0).0.contains("mill, barn"));
    let sets = sandbox.json("color g")["sets"].clone();
    assert!(sets.as_array().unwrap().iter().any(|set| set["names"] == json!(["silo"])));

    assert!(sandbox.write("g", "p edge 2 1\ne 1 2\n").json("color g").get("vertices").is_none());
    assert!(sandbox.write("g", "3 6\n2 3\n1 3\n1 2\n").run("mwis g", 0).1.contains("as METIS"));
}

#[test]
fn a_flag_chooses_the_columns_of_signals() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "p,q,rssi_a,rssi_b,pdr\na,b,-60,-85,0.1\n");
    sandbox.refuses("schedule --rss s.csv --gateways 1", 2, &["--column"]);
    let file =
        "--rss s.csv --column from=p --column to=2 --column signal=rssi_b --column delivery=none";
    assert_eq!(sandbox.json(&format!("schedule {file} --gateways 1 -o r.json"))["value"], 6.0);
    sandbox.run(&format!("verify r.json {file}"), 0);
}

#[test]
fn a_weight_under_another_name_in_graphml_is_pointed_out() {
    let sandbox = Sandbox::new();
    let file = include_str!("../../../data/inputs/graphml-with-weights/g.graphml");
    for (name, weight, words) in [
        ("weight", 12, ""),
        ("demand", 12, "\"demand\" is taken"),
        ("age", 3, "passed over: \"age\""),
    ] {
        sandbox.write("g", file.replace("weight", name));
        assert_eq!(sandbox.json("mwis g")["weight"], weight);
        let said = sandbox.run("color g --quiet", 0).1;
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{said}");
    }
}

#[test]
fn the_other_demands_say_whether_a_mark_sets_off_thousands() {
    let sandbox = Sandbox::new();
    for (delimiter, [x, one, other], expected, words) in [
        (";", ["90", "2.048", "512,5"], 2048.0, "set off thousands"),
        ("\t", ["90,5", "2.048", "512"], 2048.0, "set off thousands"),
        (";", ["90", "2.048", "1.024.000"], 2048.0, "set off thousands"),
        (";", ["90", "2,048", "512.5"], 2048.0, "set off thousands"),
        (";", ["90", "2.048", "512"], 2.048, "and not thousands"),
        (";", ["90,5", "2.048", "0.5"], 2.048, ""),
        (";", ["90", "2,048", "512"], 2.048, ""),
        (",", ["90", "2.048", "512"], 2.048, ""),
    ] {
        let nodes = format!("id|x|y|gateway|kb\ng|0|0|1|\na|{x}|0|0|{one}\nb|0|90|0|{other}\n");
        let flows = format!("from|to|demand|km\ng|a|{one}|{x}\ng|b|{other}|1\n");
        sandbox.write("n.csv", nodes.replace('|', delimiter));
        sandbox.write("f.csv", flows.replace('|', delimiter));
        for flags in ["--demands kb", "--flows f.csv"] {
            let (result, said) = sandbox.run(&format!("schedule n.csv {flags} --json --quiet"), 0);
            let result: serde_json::Value = serde_json::from_str(&result).unwrap();
            assert_eq!(result["flows"][0]["demand"], expected, "{nodes}{flags}");
            assert_eq!(said.matches("the mark in").count(), words.len().min(1), "{nodes}{said}");
            assert!(said.contains(words), "{nodes}{said}");
        }
    }
}

#[test]
fn a_column_can_be_chosen_in_each_table() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.csv", "id,x,y\na,0,0\nb,1500,0\n")
        .write("a.csv", "node,G\na,20\nb,20\n")
        .write("f.csv", "P,Q,demand\na,b,2\n");
    let line = "schedule n.csv --antennas a.csv --flows f.csv --column gain_dbi=G";
    assert_eq!(sandbox.json(line)["value"], 27.0);
    let result = sandbox.json(&format!("{line} --column flows.demand=none --column flows.from=Q"));
    assert_eq!(result["value"], 54.0);
    sandbox.refuses(&format!("{line} --column flows.gain=G"), 2, &["flows have from, to, demand"]);
    sandbox.refuses(
        &format!("{line} --column antennas.tilt=T"),
        2,
        &["a.csv, line 1", "no T column"],
    );
}
