//! `sweep --export`, and the commands that repeat a sweep's rows.

mod common;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use airtime::conflict::{Interference, LinkId, Model, Settings, links_on_paths};
use airtime::formats::{Weights, read_graph, read_nodes};
use airtime::radio::{Radio, Signals};
use common::{Sandbox, assert_close};

const SOLVER: &str =
    "topologies = 1\n[solver]\ngap = 0\nauto_time_limit_s = 300\ndowntown_km2 = 0.1\n";
const THREE: &str = "topologies = 3\n[[grid]]\nnodes = [16]\n";
const FIRST: &str = "two-ray-n16-d6-r24-g1-t0";

type Row = HashMap<String, String>;

/// No cell of these tables has a comma.
fn table(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    let text = sandbox.read(name);
    let cells = |line: &str| line.split(',').map(str::to_owned).collect::<Vec<_>>();
    let header = cells(text.lines().next().unwrap());
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

/// Exports into the sandbox itself, where the index's commands are to be run.
fn exported(grids: &str) -> (Sandbox, Vec<Row>) {
    let sandbox = Sandbox::new();
    sandbox.write("loud.toml", "base = \"802.11n\"\npower_dbm = 23\n");
    sandbox.write("s.toml", format!("{SOLVER}{grids}")).run("sweep s.toml --out s --export .", 0);
    let index = table(&sandbox, "index.csv");
    (sandbox, index)
}

/// Runs a row's commands, and holds the last to the row's value.
#[track_caller]
fn assert_repeats(sandbox: &Sandbox, row: &Row) {
    let mut commands: Vec<&str> = row["command"].split(" && ").collect();
    let last = commands.pop().unwrap();
    for command in commands {
        sandbox.run(command.strip_prefix("airtime ").unwrap(), 0);
    }
    let value = row["value_mbps"].parse().or_else(|_| row["auto_summed_mbps"].parse());
    assert_close(&sandbox.json(last.strip_prefix("airtime ").unwrap())["value"], value.unwrap());
}

/// By enumeration, among sets that grow from `set` by later vertices.
fn heaviest(weights: &[i64], set: &[LinkId], is_allowed: &impl Fn(&[LinkId]) -> bool) -> i64 {
    let later = set.last().map_or(0, |last| last.index() + 1)..weights.len();
    let with = |vertex: usize| {
        let grown = [set, &[LinkId(vertex as u32)]].concat();
        is_allowed(&grown).then(|| weights[vertex] + heaviest(weights, &grown, is_allowed))
    };
    later.filter(|&vertex| weights[vertex] > 0).filter_map(with).max().unwrap_or(0)
}

/// The links of a two-ray job, from its files alone.
fn interference(sandbox: &Sandbox, job: &Row) -> Interference {
    let (folder, radio) = (&job["job"], Radio::default());
    let nodes = read_nodes(&sandbox.path(folder).join("nodes.csv"), radio.antenna_height).unwrap();
    let signals = Signals::two_ray(&radio, nodes.positions().unwrap()).unwrap();
    let hop = |link: &Row| ["from", "to"].map(|end| nodes.find(&link[end]).unwrap()).to_vec();
    let link = |row: &Row| links_on_paths(&radio, &signals, &[hop(row)]).unwrap().0[0];
    let links = table(sandbox, &format!("{folder}/links.csv")).iter().map(link).collect();
    let model = if job["interference"] == "summed" { Model::Summed } else { Model::Pairwise };
    Interference::new(&signals, links, Settings::new(model, false)).unwrap()
}

/// Every file under `folder` by name, but for the tables of rounds, which hold times.
fn files(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = PathBuf::from(path.file_name().unwrap());
        if path.is_dir() {
            found.extend(files(&path).into_iter().map(|(inner, text)| (name.join(inner), text)));
        } else if !path.ends_with("rounds.csv") {
            found.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    found.sort();
    found
}

#[test]
fn each_graph_has_its_stated_optimum_and_heaviest_slot() {
    let (sandbox, index) = exported(
        "[[grid]]\nnodes = [40]\n[[grid]]\nnodes = [40]\ngateways = [6]\n\
        objective = ['max-min', 'sum']\ninterference = ['pairwise', 'summed']\n\
        [[grid]]\nnodes = [20]\nobjective = ['proportional']\n",
    );
    let mut below_optimum = 0;
    for job in &index {
        let rounds = table(&sandbox, &format!("{}/rounds.csv", job["job"]));
        assert!(job["rounds"] == rounds.len().to_string() && job["rounds_outcome"] == "finished");
        let air = interference(&sandbox, job);
        for round in &rounds {
            let name = format!("{}/{}", job["job"], round["graph"]);
            let graph = read_graph(&sandbox.path(&name)).unwrap();
            let Weights::Whole(weights) = &graph.weights else { panic!("{name}") };
            let is_independent = |set: &[LinkId]| {
                let has_edge = |a: &LinkId, b: &LinkId| graph.edges.binary_search(&(a.0, b.0));
                set.iter().all(|a| set.iter().all(|b| has_edge(a, b).is_err()))
            };
            let [optimum, slot] =
                ["optimum", "heaviest_slot"].map(|column| round[column].parse::<i64>().unwrap());
            assert_eq!(heaviest(weights, &[], &is_independent), optimum, "{name}");
            assert_eq!(sandbox.json(&format!("mwis {name}"))["weight"], optimum);
            let vertices = round["vertices"].split(' ').map(|word| word.parse::<u32>().unwrap());
            let set: Vec<LinkId> = vertices.map(|vertex| LinkId(vertex - 1)).collect();
            let weight: i64 = set.iter().map(|vertex| weights[vertex.index()]).sum();
            assert!(is_independent(&set) && weight == optimum);
            assert!((heaviest(weights, &[], &|set| air.is_feasible(set)) - slot).abs() <= 100);
            assert_eq!(round["proof"] == "native", slot < optimum);
            below_optimum += usize::from(slot < optimum);
        }
        let last = rounds.last().unwrap()["value_mbps"].parse::<f64>().unwrap();
        assert_close(&last.into(), job["value_mbps"].parse().unwrap());
    }
    assert!(index.len() == 6 && below_optimum > 0);
}

#[test]
fn a_row_is_repeated_by_its_command_and_from_its_files() {
    let (sandbox, index) = exported(
        "[[grid]]\nnodes = [24]\npropagation = ['two-ray', 'shadowing', 'urban']\n\
        [[grid]]\nnodes = [16]\nobjective = ['proportional']\nradio = ['802.11ac-40', 'loud.toml']\n\
        [[grid]]\nnodes = [12]\nrouting = ['shortest']\nrates = ['adaptive']\nchannels = [2]\n\
        [[grid]]\nnodes = [12]\nrates = ['adaptive']\n",
    );
    assert_eq!(index.len(), 7);
    let elsewhere = Sandbox::new();
    fs::rename(sandbox.path("loud.toml"), elsewhere.path("loud.toml")).unwrap();
    index.iter().for_each(|job| assert_repeats(&sandbox, job));
    let (jobs, rounds) = (table(&sandbox, "s/jobs.csv"), table(&sandbox, "s/rounds.csv"));
    for job in &jobs {
        assert_repeats(&elsewhere, job);
        let own = rounds.iter().filter(|round| round["job"] == job["job"]).count();
        assert_eq!(own as f64, job["rounds"].parse().unwrap_or(0.0));
    }
    assert!(sandbox.read("s/figure-9.svg").contains("proportional, max-flow, pairwise, loud.toml"));
}

#[test]
fn routes_that_were_searched_for_are_exported_as_they_were_found() {
    let (sandbox, index) =
        exported("[[grid]]\nnodes = [8]\nrouting = ['auto', 'joint']\nauto_time_limit_s = 1\n");
    let [auto, joint] = &index[..] else { panic!("{index:?}") };
    let result = sandbox.json(auto["command"].strip_prefix("airtime ").unwrap());
    let [value, bound] = ["value_mbps", "bound_mbps"].map(|it| auto[it].parse::<f64>().unwrap());
    assert!((value - 1e-5..=bound + 1e-5).contains(&result["value"].as_f64().unwrap()));
    assert!(joint["rounds"].is_empty() && joint["command"].contains("--routing joint"));
}

#[test]
fn the_columns_are_in_the_manual() {
    let (sandbox, index) = exported("[[grid]]\nnodes = [16]\n");
    let page = include_str!("../../../docs/sweeps.md");
    let rounds = format!("{}/rounds.csv", index[0]["job"]);
    for name in ["s/jobs.csv", "s/rounds.csv", "index.csv", &rounds] {
        for column in table(&sandbox, name)[0].keys() {
            assert!(page.contains(&format!("`{column}`")), "{column} of {name}");
        }
    }
}

#[test]
fn shards_and_a_later_export_write_what_one_run_does() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", THREE).run("sweep s.toml --out s --export whole --jobs 3", 0);
    let whole = files(&sandbox.path("whole"));
    let stored = sandbox.read("s/rounds.csv");
    sandbox.run("sweep s.toml --out s --export later", 0);
    assert!(files(&sandbox.path("later")) == whole && sandbox.read("s/rounds.csv") == stored);

    let shards = ["1/2", "2/2", "1/1"].map(|shard| {
        let mut command =
            sandbox.command(&format!("sweep s.toml --out t --export parts --shard {shard}"));
        command.stdout(std::process::Stdio::null()).spawn().unwrap()
    });
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    assert!(files(&sandbox.path("parts")) == whole);
}

#[test]
fn an_export_resumes_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    let export = "sweep s.toml --out s --export x";
    sandbox.write("s.toml", THREE).run(export, 0);
    sandbox.write(&format!("x/{FIRST}/links.csv"), "edited").write(&format!("x/{FIRST}/mine"), "1");
    let before = files(&sandbox.path("x"));
    fs::remove_file(sandbox.path("x/index.csv")).unwrap();
    fs::remove_file(sandbox.path(&format!("x/{FIRST}/round-0000.graph"))).unwrap();
    // As a kill leaves it.
    let draft = sandbox.path("x/.two-ray-n16-d6-r24-g1-t1.unfinished");
    fs::rename(sandbox.path("x/two-ray-n16-d6-r24-g1-t1"), draft).unwrap();
    assert!(sandbox.run(export, 0).0.contains("Exported 3 jobs"));
    assert!(files(&sandbox.path("x")) == before);

    sandbox.write("other.toml", format!("seed = 1\n{THREE}"));
    sandbox.refuses("sweep other.toml --export x", 2, &[FIRST, "another sweep"]);
    fs::create_dir_all(sandbox.path("y").join(FIRST)).unwrap();
    sandbox.refuses("sweep other.toml --export y", 2, &[FIRST, "in the way"]);
    sandbox.write("index.csv", "mine").refuses("sweep other.toml --export .", 2, &["in the way"]);
    assert!(!sandbox.path("sweeps/other/jobs").exists() && files(&sandbox.path("x")) == before);
}

#[test]
fn a_job_that_failed_is_left_out_and_one_that_timed_out_says_so() {
    let sandbox = Sandbox::new();
    let sweep = "topologies = 1\n[solver]\ntime_limit_s = 0\n[[grid]]\nnodes = [32]\nmax_neighbors = [1, 6]";
    let (_, warned) = sandbox.write("s.toml", sweep).run("sweep s.toml --export x", 0);
    let [job] = &table(&sandbox, "x/index.csv")[..] else { panic!() };
    assert!(job["rounds_outcome"] == "timed-out" && job["value_mbps"].is_empty());
    assert!(warned.contains("cannot be found again"), "{warned}");
}
