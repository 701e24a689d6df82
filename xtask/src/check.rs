//! Holds the product to a folder of reference material: `networks/` and `graphs/` with expected values, `real/`
//! with public data, and `tools/check_schedule.py`, a checker that shares no code with it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::measure::{Run, gap, number};
use crate::table::{Row, read_table};
use crate::workspace::Workspace;

const TOLERANCE: f64 = 1e-5;
/// Networks whose optimum is unknown run until the limit, so they get a short one.
const OPEN_SECONDS: &str = "5";
const PAPER_NETWORKS: [&str; 4] = ["three-links", "five-cycle", "groetzsch", "small-28"];
/// File, gateways, and the widest gap allowed.
pub(crate) const CITIES: [(&str, &str, f64); 2] =
    [("chicago-loop-signals.csv", "24", 0.02), ("linknyc-kiosks.csv", "140", 0.10)];

pub(crate) fn check(workspace: &Workspace, folder: &Path) -> Result<()> {
    let reference = Reference {
        airtime: workspace.build()?,
        folder,
        result: workspace.scratch("reference")?.join("result.json"),
    };
    let (mut passed, mut failed) = (0, 0);
    let mut report = |name: String, outcome: Result<String>| {
        *(if outcome.is_ok() { &mut passed } else { &mut failed }) += 1;
        println!("{name:<62} {}", outcome.unwrap_or_else(|error| format!("FAILED: {error:#}")));
    };
    for row in read_table(&folder.join("networks/expected.tsv"))?.iter() {
        let name = ["network", "interference", "objective", "flags"]
            .map(|key| row[key].as_str())
            .join(" ");
        report(name.clone(), reference.optimum(row, "auto"));
        let is_sparse_pairwise =
            row["network"].starts_with("sparse") && row["interference"] == "pairwise";
        if (is_sparse_pairwise || PAPER_NETWORKS.contains(&row["network"].as_str()))
            && !row["flags"].contains("joint")
        {
            report(name + " --method paper", reference.optimum(row, "paper"));
        }
    }
    for row in read_table(&folder.join("networks/expected-routing.tsv"))? {
        report(format!("{} LP (7)", row["network"]), reference.routing(&row));
    }
    for row in read_table(&folder.join("graphs/expected.tsv"))? {
        report(row["file"].clone(), reference.graph(&row));
    }
    for (file, gateways, widest) in CITIES {
        report(file.to_owned(), reference.city(file, gateways, widest));
    }
    println!("reference: {passed} passed, {failed} failed");
    ensure!(failed == 0, "some results do not match the reference");
    Ok(())
}

struct Reference<'a> {
    airtime: PathBuf,
    folder: &'a Path,
    result: PathBuf,
}

impl Reference<'_> {
    fn optimum(&self, row: &Row, method: &str) -> Result<String> {
        let (at_least, at_most): (f64, f64) = (row["at_least"].parse()?, row["at_most"].parse()?);
        let limit = if at_least == at_most { "60" } else { OPEN_SECONDS };
        let flags = format!(
            "--interference {} --objective {} --method {method} --gap 0 --time-limit {limit} {}",
            row["interference"], row["objective"], row["flags"]
        );
        let files: &[&str] = if flags.contains("joint") { &["rss"] } else { &["rss", "routes"] };
        let (result, verdict) = self.network(&row["network"], files, &flags)?;
        let (value, bound) = (number(&result["value"]), number(&result["bound"]));
        ensure!(value <= at_most * (1.0 + TOLERANCE), "the value {value} is above {at_most}");
        ensure!(bound >= at_least * (1.0 - TOLERANCE), "the bound {bound} is below {at_least}");
        let is_optimum = result["status"] == "optimal" && value >= at_least * (1.0 - TOLERANCE);
        ensure!(at_least < at_most || is_optimum, "{} at {value}", result["status"]);
        Ok(verdict)
    }

    fn routing(&self, row: &Row) -> Result<String> {
        let flags =
            format!("--routing max-flow --interference pairwise --time-limit 120 {}", row["flags"]);
        let (result, verdict) = self.network(&row["network"], &["rss"], &flags)?;
        let (value, expected): (f64, f64) =
            (number(&result["routing"]["value"]), row["value"].parse()?);
        ensure!((value / expected - 1.0).abs() <= 1e-4, "F is {value}, not {expected}");
        Ok(verdict)
    }

    fn graph(&self, row: &Row) -> Result<String> {
        let (flags, field): (&[&str], _) = match row["problem"].as_str() {
            "mwis" => (&["mwis"], "weight"),
            "clique" => (&["mwis", "--clique"], "weight"),
            _ => (&["color", "--gap", "0"], "value"),
        };
        let mut command = Command::new(&self.airtime);
        command
            .args(flags)
            .args(["--quiet", "--json"])
            .arg(self.folder.join("graphs").join(&row["file"]));
        let result = Run::of(&mut command)?.json()?;
        let (numerator, denominator) =
            row["optimum"].split_once('/').unwrap_or((&row["optimum"], "1"));
        let expected = numerator.parse::<f64>()? / denominator.parse::<f64>()?;
        let tolerance = if field == "value" { 1e-6 } else { 1e-10 };
        let is_expected = (number(&result[field]) / expected - 1.0).abs() <= tolerance;
        ensure!(
            result["status"] == "optimal" && is_expected,
            "{} at {}",
            result["status"],
            result[field]
        );
        Ok(format!("optimal at {}", result[field]))
    }

    fn city(&self, file: &str, gateways: &str, widest: f64) -> Result<String> {
        let nodes = self.folder.join("real").join(file);
        let run = Run::of(self.schedule(&nodes).args(["--gateways", gateways]))?;
        ensure!(
            run.seconds <= 30.0 && run.megabytes <= 1000.0,
            "it took {:.1} s and {:.0} MB",
            run.seconds,
            run.megabytes
        );
        let gap = gap(&run.json()?);
        ensure!(gap <= widest, "the gap is {gap}");
        verdict(&mut self.checker())
    }

    /// Schedules a network with those of `files` that it has, and checks the result.
    fn network(&self, name: &str, files: &[&str], flags: &str) -> Result<(Value, String)> {
        let file =
            |stem: &str| self.folder.join("networks").join(name).join(stem).with_extension("csv");
        let (mut schedule, mut checker) = (self.schedule(&file("nodes")), self.checker());
        for &stem in files.iter().filter(|stem| file(stem).exists()) {
            schedule.arg(format!("--{stem}")).arg(file(stem));
            checker.arg(format!("--{stem}")).arg(file(stem));
        }
        let result = Run::of(schedule.args(flags.split_whitespace()))?.json()?;
        Ok((result, verdict(checker.arg("--nodes").arg(file("nodes")))?))
    }

    fn schedule(&self, nodes: &Path) -> Command {
        let mut command = Command::new(&self.airtime);
        command.arg("schedule").arg(nodes).args(["--quiet", "--json", "-o"]).arg(&self.result);
        command
    }

    fn checker(&self) -> Command {
        let mut command = Command::new("python3");
        command.arg(self.folder.join("tools/check_schedule.py")).arg(&self.result);
        command
    }
}

pub(crate) fn verdict(checker: &mut Command) -> Result<String> {
    let output = checker.output()?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().to_owned();
    ensure!(output.status.success(), "{said}");
    Ok(said)
}
