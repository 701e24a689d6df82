//! What every group of benchmarks is given, and the table that it fills.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::earlier::{Comparison, Earlier};
use crate::measure::Run;
use crate::workspace::Workspace;

pub(super) const NO_GOAL: (&str, bool) = ("", true);

pub(super) struct Bench {
    pub(super) workspace: Workspace,
    pub(super) airtime: PathBuf,
    /// The folder of public data, which the project does not ship.
    pub(super) reference: Option<PathBuf>,
    /// Other solvers, as a name and a shell command.
    pub(super) peers: Vec<(String, String)>,
    pub(super) earlier: Option<Earlier>,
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

    /// Runs `schedule`, and then the same by the earlier release, if there is one. Runs of one command
    /// count as one work, whatever their seeds.
    pub(super) fn timed(&self, command: &mut Command) -> Result<Run> {
        let words: Vec<_> = command.get_args().map(|word| word.to_string_lossy()).collect();
        let mut named = Vec::new();
        let mut rest = words.iter().skip(1);
        while let Some(word) = rest.next() {
            let path = Path::new(&**word);
            match &**word {
                "--quiet" | "--json" => {}
                "--threads" | "--seed" | "--routes" => drop(rest.next()),
                _ if word.ends_with("/nodes.csv") => {
                    named.extend(path.parent().and_then(Path::file_name))
                }
                _ => named.extend(path.file_name()),
            }
        }
        let work = named.join(" ".as_ref()).to_string_lossy().into_owned();
        let run = Run::of(command)?;
        if let Some(earlier) = &self.earlier {
            earlier.repeat(&work, command, &run)?;
        }
        Ok(run)
    }

    /// Adds a row for each work that the earlier release has run since the last call.
    pub(super) fn compare_with_earlier(&mut self) {
        for Comparison { work, measured, holds } in
            self.earlier.iter().flat_map(Earlier::comparisons).collect::<Vec<_>>()
        {
            let work = format!("`{work}` against the earlier release");
            self.row(&work, &measured, (Earlier::GOAL, holds), NO_GOAL);
        }
    }

    /// A folder with a generated network, which is named for its size.
    pub(super) fn generated(&self, nodes: usize, seed: u64) -> Result<PathBuf> {
        let folder = self.workspace.scratch(&format!("generated-{nodes}"))?;
        let flags = format!("--nodes {nodes} --seed {seed} --threads 2 -o");
        Run::of(self.airtime("generate", None, &flags).arg(&folder))?;
        Ok(folder)
    }

    /// `airtime schedule` on two threads, for the network in such a folder.
    pub(super) fn schedule_in(&self, folder: &Path, flags: &str) -> Command {
        let flags = format!("--json --threads 2 {flags}");
        self.airtime("schedule", Some(&folder.join("nodes.csv")), &flags)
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
