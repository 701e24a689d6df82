//! The figures in `docs/performance.md`, as Markdown tables. Times are of the whole process, and the
//! two sides of a ratio are measured in turns, as machines are noisy.

mod fresh;
mod gateways;
mod hard;
mod mwis;
mod python;
mod radios;
mod results;
mod schedule;
mod terrain;
mod urban;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::workspace::Workspace;

type Group = fn(&mut Bench) -> Result<()>;
const GROUPS: [(&str, Group); 12] = [
    ("schedule", schedule::run),
    ("hard", hard::run),
    ("fresh", fresh::run),
    ("frames", hard::frames),
    ("radios", radios::run),
    ("routing", hard::routing),
    ("scale", hard::scale),
    ("mwis", mwis::run),
    ("urban", urban::run),
    ("terrain", terrain::run),
    ("gateways", gateways::run),
    ("python", python::run),
];

const NO_GOAL: (&str, bool) = ("", true);

struct Bench {
    workspace: Workspace,
    airtime: PathBuf,
    /// The folder of public data, which the project does not ship.
    reference: Option<PathBuf>,
    /// Other solvers, as a name and a shell command.
    peers: Vec<(String, String)>,
    missed: usize,
}

pub(crate) fn run(mut arguments: &[&str]) -> Result<()> {
    let (mut chosen, mut reference, mut peers) = (Vec::new(), None, Vec::new());
    loop {
        arguments = match arguments {
            [] => break,
            ["--reference", folder, rest @ ..] => {
                reference = Some(PathBuf::from(folder));
                rest
            }
            ["--peer", peer, rest @ ..] => {
                let (name, command) = peer.split_once('=').context("a peer is NAME=COMMAND")?;
                peers.push((name.to_owned(), command.to_owned()));
                rest
            }
            [name, rest @ ..] if GROUPS.iter().any(|(group, _)| group == name) => {
                chosen.push(*name);
                rest
            }
            [other, ..] => bail!(
                "{other:?} is no option, and the groups are {:?}",
                GROUPS.map(|(name, _)| name)
            ),
        };
    }
    let workspace = Workspace::prepare()?;
    let mut bench = Bench { airtime: workspace.build()?, workspace, reference, peers, missed: 0 };
    for (name, group) in
        GROUPS.iter().filter(|(name, _)| chosen.is_empty() || chosen.contains(name))
    {
        println!("\n## {name}");
        group(&mut bench)?;
    }
    ensure!(bench.missed == 0, "{} requirements were missed", bench.missed);
    Ok(())
}

impl Bench {
    fn airtime(&self, subcommand: &str, file: Option<&Path>, flags: &str) -> Command {
        let mut command = Command::new(&self.airtime);
        command.args([subcommand, "--quiet"]).args(file).args(flags.split_whitespace());
        command
    }

    /// `airtime schedule` on two threads, for a network in `data/`.
    fn schedule(&self, network: &str, on_its_routes: bool, flags: &str) -> Command {
        let folder = self.workspace.root.join("data/networks").join(network);
        let mut command = self.airtime("schedule", Some(&folder.join("nodes.csv")), flags);
        command.args(["--json", "--threads", "2"]);
        if on_its_routes {
            command.arg("--routes").arg(folder.join("routes.csv"));
        }
        command
    }

    fn heading(&self) {
        println!("\n| Work | Measured | Required | Target |\n|---|---|---|---|");
    }

    /// Each goal is its wording and whether it was met.
    fn row(&mut self, work: &str, measured: &str, required: (&str, bool), target: (&str, bool)) {
        self.missed += usize::from(!required.1);
        let goal = |(goal, met): (&str, bool)| {
            if met { goal.to_owned() } else { format!("{goal}: **missed**") }
        };
        println!("| {work} | {measured} | {} | {} |", goal(required), goal(target));
    }
}
