use std::path::{Path, PathBuf};
use std::time::Duration;

use airtime::formats::{InputError, Nodes, ScheduleRecord, read_result};
use airtime::{Claim, Deadline, Error, Evidence, Interrupt, Verdict};
use airtime_report::decimal;
use anyhow::{anyhow, bail};

use super::Output;
use super::city::city_of;
use super::failure::about;
use super::given::Given;
use super::nodes::ColumnOptions;
use super::options::{ThreadOptions, seconds};
use super::terrain::TerrainOption;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The JSON result of `airtime schedule`
    result: PathBuf,
    #[command(flatten)]
    evidence: EvidenceOptions,
    /// Seconds for checking the bound; the schedule is always checked in full
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    time_limit: Duration,
    /// Fail if the bound cannot be checked in that time
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    threads: ThreadOptions,
}

/// What a result does not hold.
#[derive(clap::Args)]
pub(super) struct EvidenceOptions {
    /// The measured signals that the result was computed from
    #[arg(long, value_name = "FILE")]
    rss: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnOptions,
    /// The buildings that an urban result was traced among
    #[arg(long, value_name = "FILE", conflicts_with = "rss")]
    buildings: Option<PathBuf>,
    #[command(flatten)]
    terrain: TerrainOption,
}

impl EvidenceOptions {
    /// For `result`, which came from `path`.
    pub(super) fn read(
        &self,
        path: &Path,
        result: &ScheduleRecord,
        given: &Given,
        interrupt: &Interrupt,
    ) -> anyhow::Result<Evidence> {
        let mut nodes = Nodes::new();
        for node in &result.nodes {
            nodes.push(&node.id, None, false).map_err(|cause| InputError::new(path, cause))?;
        }
        let mut city = city_of(self.buildings.as_deref(), result.origin)?;
        city.tracing.interrupt = interrupt.clone();
        let signals = match (given.signals(&mut nodes)?, &self.rss) {
            (None, Some(rss)) => Some(self.columns.read_signals(rss, &mut nodes)?),
            (signals, _) => signals,
        };
        Ok(Evidence { signals, city, terrain: self.terrain.read()? })
    }
}

/// Why the result in `path` could not be checked.
pub(super) fn unchecked(path: &Path, cause: Error) -> anyhow::Error {
    match cause {
        Error::SignalsNeeded | Error::BuildingsNeeded | Error::TerrainNeeded { .. } => {
            about(path, &cause)
        }
        other => {
            anyhow::Error::from(other).context(format!("{} could not be checked", path.display()))
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    let path = &arguments.result;
    let interrupt = super::signals::answer_early()?;
    let deadline = Deadline::after(arguments.time_limit).with_interrupt(&interrupt);
    let result = read_result(path)?;
    let evidence = arguments.evidence.read(path, &result, &Given::default(), &interrupt)?;
    tracing::info!("verifying");
    let audit =
        airtime::audit(&result, &evidence, &deadline).map_err(|cause| unchecked(path, cause))?;
    let proof = match &audit.verdict {
        Verdict::Proved => "is proved by its prices",
        Verdict::Rejected(reason) => bail!("{} does not hold: {reason}", path.display()),
        _ if deadline.is_interrupted() => "was not checked, as the check was interrupted",
        _ => "could not be checked within --time-limit",
    };
    let [value, bound] = [result.value, result.bound].map(|mbps| decimal(mbps, 7));
    let mut text =
        format!("The schedule holds, at {value} Mbps. The bound of {bound} Mbps {proof}.\n");
    text.extend(audit.unchecked.iter().map(|claim| format!("Not checked: {claim}.\n")));
    text +=
        "Taken as given: the nodes, the radio, the method, the times and why the search stopped.\n";
    let is_short = arguments.strict
        && (audit.verdict != Verdict::Proved || audit.unchecked.contains(&Claim::FrameBound));
    let failure = is_short.then(|| anyhow!("the bound of {} was not checked", path.display()));
    Ok(Output { text: text.into_bytes(), failure })
}
