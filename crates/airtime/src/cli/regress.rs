use std::path::PathBuf;

use airtime::formats::{Guard, InputError, read_text, write_atomically};
use airtime_runner::{Curves, Finding, Sweep};
use anyhow::anyhow;

use super::output::Output;
use super::signals;
use crate::callers::own_files;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The sweep to run
    sweep: PathBuf,
    /// The JSON file of the curves to compare with
    baseline: PathBuf,
    /// Write the baseline in place of comparing with it
    #[arg(long)]
    bless: bool,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    signals::quit_cleanly()?;
    let sweep = Sweep::load(&arguments.sweep)?;
    let path = &arguments.baseline;
    if arguments.bless {
        let mut guard = Guard::default();
        guard.reads(&arguments.sweep);
        guard.writes(path, own_files::is_baseline)?;
        let json = serde_json::to_string_pretty(&Curves::measure(&sweep)?)?;
        guard.make_room()?;
        write_atomically(path, |file| writeln!(file, "{json}"))?;
        return Ok(format!("Wrote {}\n", path.display()).into());
    }
    let baseline: Curves = serde_json::from_str(&read_text(path)?)
        .map_err(|cause| InputError::at(path, cause.line() as u64, cause))?;
    let findings = Curves::measure(&sweep)?.compare(&baseline);
    let line = |finding: &Finding| {
        format!(
            "{:<35}{:<7}{}\n",
            finding.curve,
            if finding.has_moved { "MOVED" } else { "ok" },
            finding.detail
        )
    };
    let moved: Vec<&str> =
        findings.iter().filter(|finding| finding.has_moved).map(|finding| finding.curve).collect();
    let failure = (!moved.is_empty()).then(|| {
        anyhow!(
            "these curves moved: {}. If that is meant, run again with --bless",
            moved.join("; ")
        )
    });
    Ok(Output { text: findings.iter().map(line).collect::<String>().into_bytes(), failure })
}
