//! What every group of benchmarks is given, and the table that it fills.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::workspace::Workspace;

pub(super) const NO_GOAL: (&str, bool) = ("", true);

pub(super) struct Bench {
    pub(super) workspace: Workspace,
    pub(super) airtime: PathBuf,
    /// The folder of public data, which the project does not ship.
    pub(super) reference: Option<PathBuf>,
    /// Other solvers, as a name and a shell command.
    pub(super) peers: Vec<(String, String)>,
    pub(super) missed: usize,
}

impl Bench {
    pub(super) fn airtime(&self, subcommand: &str, file: Option<&Path>, flags: &str) -> Command {
        let mut command = Command::new(&self.airtime);
        command.args([subcommand, "--quiet"]).args(file).args(flags.split_whitespace());
        command
    }

    /// `airtime schedule` on two threads, for a network in `data/`.
    pub(super) fn schedule(&self, network: &str, on_its_routes: bool, flags: &str) -> Command {
        let folder = self.workspace.root.join("data/networks").join(network);
        let mut command = self.airtime("schedule", Some(&folder.join("nodes.csv")), flags);
        command.args(["--json", "--threads", "2"]);
        if on_its_routes {
            command.arg("--routes").arg(folder.join("routes.csv"));
        }
        command
    }

    pub(super) fn heading(&self) {
        println!("\n| Work | Measured | Required | Target |\n|---|---|---|---|");
    }

    /// Each goal is its wording and whether it was met.
    pub(super) fn row(
        &mut self,
        work: &str,
        measured: &str,
        required: (&str, bool),
        target: (&str, bool),
    ) {
        self.missed += usize::from(!required.1);
        let goal = |(goal, met): (&str, bool)| {
            if met { goal.to_owned() } else { format!("{goal}: **missed**") }
        };
        println!("| {work} | {measured} | {} | {} |", goal(required), goal(target));
    }
}
