//! `cargo xtask ns3`: builds the program that `airtime simulate --ns3` writes, and holds the simulator to it.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::measure::{Run, number};
use crate::process::{on_two_threads, run};
use crate::table::{Row, read_table};
use crate::workspace::Workspace;

/// What ns-3 delivered, for the tests that run without it.
const RECORDED: &str = "data/contention/ns3.tsv";
const TOLERANCE: f64 = 0.05;

/// The program for ns-3, built.
pub(crate) struct Judge {
    airtime: PathBuf,
    program: PathBuf,
}

/// A result, with flags of `simulate`, in a folder that has its scenario for ns-3.
pub(crate) struct Case<'a> {
    judge: &'a Judge,
    folder: PathBuf,
    flags: String,
}

/// With `record`, it first renews the values of ns-3.
pub(crate) fn check(workspace: &Workspace, record: bool) -> Result<()> {
    let judge = Judge::build(workspace, workspace.build()?)?;
    let path = workspace.root.join(RECORDED);
    let rows: Vec<(usize, Row)> = read_table(&path)?.into_iter().enumerate().collect();
    let delivered = on_two_threads(&rows, |(place, row)| {
        let folder = workspace.scratch(&format!("ns3-{place}"))?;
        let mut schedule = judge.airtime("schedule", &row["schedule"]);
        Run::of(schedule.current_dir(&workspace.root).arg("-o").arg(folder.join("result.json")))?;
        let case = Case::new(&judge, folder, &row["simulate"])?;
        let mbps = |run: Run| Ok::<_, anyhow::Error>(number(&run.json()?["delivered_mbps"]));
        Ok([mbps(case.ours("")?)?, mbps(case.theirs("")?)?])
    })?;
    let (mut table, mut wrong) = ("schedule\tsimulate\tns3_mbps\n".to_owned(), 0);
    for ((_, row), [ours, theirs]) in rows.iter().zip(delivered) {
        let (schedule, simulate) = (&row["schedule"], &row["simulate"]);
        let recorded = if record { theirs } else { row["ns3_mbps"].parse()? };
        let holds = [ours, recorded].iter().all(|mbps| (mbps / theirs - 1.0).abs() <= TOLERANCE);
        let verdict = if holds { "ok" } else { "DIFFERS" };
        println!(
            "{verdict}: ours {ours:.2}, ns-3 {theirs:.2}, recorded {recorded:.2} Mbps; {schedule}; {simulate}"
        );
        table += &format!("{schedule}\t{simulate}\t{theirs:.2}\n");
        wrong += usize::from(!holds);
    }
    if record {
        std::fs::write(&path, table)?;
    }
    ensure!(wrong == 0, "{wrong} cases differ from ns-3 by over {}%", 100.0 * TOLERANCE);
    Ok(())
}

impl Judge {
    pub(crate) fn build(workspace: &Workspace, airtime: PathBuf) -> Result<Self> {
        let folder = workspace.scratch("ns3")?;
        let judge = Self { airtime, program: folder.join("wifi") };
        let nodes = workspace.root.join("data/contention/one-link.csv");
        Run::of(judge.airtime("schedule", "-o").arg(folder.join("result.json")).arg(nodes))?;
        Case::new(&judge, folder.clone(), "")?;
        run(Command::new("sh").arg(folder.join("build.sh")))
            .context("the program for ns-3 needs g++ and Debian's libns3-dev")?;
        Ok(judge)
    }

    fn airtime(&self, subcommand: &str, flags: &str) -> Command {
        let mut command = Command::new(&self.airtime);
        command.args([subcommand, "--quiet"]).args(flags.split_whitespace());
        command
    }
}

impl<'a> Case<'a> {
    /// `folder` has a `result.json`.
    pub(crate) fn new(judge: &'a Judge, folder: PathBuf, flags: &str) -> Result<Self> {
        let case = Self { judge, folder, flags: flags.to_owned() };
        case.ours("--ns3 .")?;
        Ok(case)
    }

    /// On one thread.
    pub(crate) fn ours(&self, flags: &str) -> Result<Run> {
        let flags = format!("result.json --json --threads 1 {} {flags}", self.flags);
        self.run(self.judge.airtime("simulate", &flags))
    }

    /// `words` may give a load, seconds and a seed.
    pub(crate) fn theirs(&self, words: &str) -> Result<Run> {
        let mut command = Command::new(&self.judge.program);
        command.arg("scenario.txt").args(words.split_whitespace());
        self.run(command)
    }

    fn run(&self, mut command: Command) -> Result<Run> {
        Run::of(command.current_dir(&self.folder))
    }
}

/// For each flow of either simulator's output, the packets offered and delivered.
pub(crate) fn packets(output: &Value) -> impl Iterator<Item = [f64; 2]> {
    let flows = output["flows"].as_array().into_iter().flatten();
    flows.map(|flow| [number(&flow["offered"]), number(&flow["delivered"])])
}
