//! One folder of expected values, and how the product is held to each kind of row in it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};
use serde_json::Value;

use crate::checker::{Checker, verdict};
use crate::measure::{Run, number};
use crate::table::Row;
use crate::workspace::Workspace;

const TOLERANCE: f64 = 1e-5;
/// For runs that go on until the limit. What is asked of them holds wherever they stop.
const OPEN_SECONDS: &str = "5";
/// For runs that must close, which take seconds. It only ends one that hangs.
const GUARD_SECONDS: &str = "1800";

pub(super) struct Suite {
    pub(super) folder: PathBuf,
    checker: Checker,
    /// The project's own, for any folder of cases.
    input_checker: PathBuf,
    airtime: PathBuf,
    result: PathBuf,
}

impl Suite {
    pub(super) fn new(workspace: &Workspace, folder: &Path, checker: Checker) -> Result<Self> {
        Ok(Self {
            folder: folder.to_owned(),
            checker,
            input_checker: workspace.root.join("xtask/tools/check_inputs.py"),
            airtime: workspace.build()?,
            result: workspace.scratch("check")?.join("result.json"),
        })
    }

    pub(super) fn optimum(&self, row: &Row, method: &str) -> Result<String> {
        let at_least: f64 = row["at_least"].parse()?;
        let at_most: f64 = row["at_most"].parse()?;
        let limit = if at_least == at_most { GUARD_SECONDS } else { OPEN_SECONDS };
        let flags = format!(
            "--interference {} --objective {} --method {method} --gap 0 --time-limit {limit} {}",
            row["interference"], row["objective"], row["flags"]
        );
        let files: &[&str] = if flags.contains("joint") { &["rss"] } else { &["rss", "routes"] };
        let (result, verdict) = self.network(&row["network"], files, &flags)?;
        let value = number(&result["value"]);
        let bound = number(&result["bound"]);
        ensure!(value <= at_most * (1.0 + TOLERANCE), "the value {value} is above {at_most}");
        ensure!(bound >= at_least * (1.0 - TOLERANCE), "the bound {bound} is below {at_least}");
        let is_optimum = result["status"] == "optimal" && value >= at_least * (1.0 - TOLERANCE);
        ensure!(at_least < at_most || is_optimum, "{} at {value}", result["status"]);
        Ok(verdict)
    }

    pub(super) fn inputs(&self, cases: &str) -> Result<String> {
        let mut script = Command::new("python3");
        script.arg("-B").arg(&self.input_checker).arg(&self.airtime);
        verdict(script.arg("--cases").arg(self.folder.join(cases)))
    }

    pub(super) fn radio_optimum(&self, row: &Row) -> Result<String> {
        let flags = format!("--gap 0 --time-limit {GUARD_SECONDS}");
        let (result, verdict) = self.with_radios(row, &flags, &["--strict"])?;
        let value = number(&result["value"]);
        let is_expected = (value / row["optimum"].parse::<f64>()? - 1.0).abs() <= TOLERANCE;
        ensure!(result["status"] == "optimal" && is_expected, "{} at {value}", result["status"]);
        Ok(verdict)
    }

    /// How soon it reaches the row's value depends on the machine, and is left to `bench radios`.
    pub(super) fn radio_bound(&self, row: &Row) -> Result<String> {
        let (result, verdict) = self.with_radios(row, "--time-limit 2", &["--time-limit", "1"])?;
        let bound = number(&result["bound"]);
        let at_least = row["at_least"].parse::<f64>()?;
        ensure!(bound >= at_least * (1.0 - TOLERANCE), "the bound {bound} is below {at_least}");
        Ok(verdict)
    }

    /// Runs in the network's folder, as a row's flags name files there.
    fn with_radios(&self, row: &Row, flags: &str, checks: &[&str]) -> Result<(Value, String)> {
        let mut schedule = self.schedule(Path::new("nodes.csv"));
        schedule.current_dir(self.folder.join("networks").join(&row["network"]));
        schedule.args(["--routes", row.get("routes").map_or("routes.csv", String::as_str)]);
        schedule.args(row["flags"].split_whitespace()).args(flags.split_whitespace());
        let result = Run::of(&mut schedule)?.json()?;
        verdict(Command::new(&self.airtime).arg("verify").arg(&self.result).args(checks))?;
        let verdict = verdict(&mut self.checker.on_format(&result["format"], &self.result))?;
        Ok((result, verdict))
    }

    pub(super) fn routing(&self, row: &Row) -> Result<String> {
        let flags = format!(
            "--routing max-flow --interference pairwise --time-limit {GUARD_SECONDS} {}",
            row["flags"]
        );
        let (result, verdict) = self.network(&row["network"], &["rss"], &flags)?;
        let value = number(&result["routing"]["value"]);
        let expected: f64 = row["value"].parse()?;
        ensure!((value / expected - 1.0).abs() <= 1e-4, "F is {value}, not {expected}");
        Ok(verdict)
    }

    pub(super) fn graph(&self, row: &Row) -> Result<String> {
        let (flags, field): (&[&str], _) = match row["problem"].as_str() {
            "mwis" => (&["mwis"], "weight"),
            "clique" => (&["mwis", "--clique"], "weight"),
            _ => (&["color", "--gap", "0"], "value"),
        };
        let mut command = Command::new(&self.airtime);
        command
            .args(flags)
            .args(["--quiet", "--json", "--time-limit", GUARD_SECONDS])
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

    /// With `least_mbps`, it has 30 s to reach that.
    pub(super) fn city(
        &self,
        file: &str,
        gateways: usize,
        least_mbps: Option<f64>,
    ) -> Result<String> {
        let mut schedule = self.schedule(&self.folder.join("real").join(file));
        let limit = if least_mbps.is_some() { "30" } else { OPEN_SECONDS };
        schedule.args(["--time-limit", limit, "--gateways", &gateways.to_string()]);
        let result = Run::of(&mut schedule)?.json()?;
        let nodes = result["nodes"].as_array().into_iter().flatten();
        let chosen = nodes.filter(|node| node["gateway"] == true).count();
        ensure!(chosen == gateways, "there are {chosen} gateways");
        ensure!(
            number(&result["value"]) > least_mbps.unwrap_or(0.0),
            "the value is {}",
            result["value"]
        );
        verdict(&mut self.checker.on(&self.result))
    }

    /// A checker that passed everything would make the other rows worthless.
    pub(super) fn false_claim(&self) -> Result<String> {
        let (mut result, _) = self.network("small-28", &["routes"], "")?;
        // At half its value, the result is still a schedule, but it is not optimal.
        let halve = |field: &mut Value| *field = (number(field) / 2.0).into();
        halve(&mut result["value"]);
        halve(&mut result["bound"]);
        let flows = result["flows"].as_array_mut().into_iter().flatten();
        for flow in flows {
            halve(&mut flow["rate_mbps"]);
        }
        let claim = self.result.with_file_name("false-claim.json");
        std::fs::write(&claim, result.to_string())?;
        match verdict(&mut self.checker.on(&claim)) {
            Err(said) if said.to_string().contains("do not prove") => {
                Ok(format!("refused: {said}"))
            }
            other => bail!("the checker gave {other:?}"),
        }
    }

    /// Schedules a network with those of `files` that it has, and checks the result.
    fn network(&self, name: &str, files: &[&str], flags: &str) -> Result<(Value, String)> {
        let file =
            |stem: &str| self.folder.join("networks").join(name).join(stem).with_extension("csv");
        let mut schedule = self.schedule(&file("nodes"));
        let mut checker = self.checker.on(&self.result);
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
}
