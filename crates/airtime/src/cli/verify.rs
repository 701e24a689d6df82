use std::path::PathBuf;
use std::time::Duration;

use airtime::callers::{audit, user_cache};
use airtime::formats::{Source, read_result};
use airtime::{Claim, Deadline, Input, Request, Verdict};
use airtime_report::decimal;
use anyhow::{anyhow, bail};

use super::nodes::ColumnOptions;
use super::options::{ThreadOptions, request_by_flags, seconds};
use super::output::Output;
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
struct EvidenceOptions {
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
    fn request(&self) -> anyhow::Result<Request> {
        let mut request = request_by_flags();
        request.rss = self.rss.as_ref().map(Input::file);
        request.buildings = self.buildings.as_ref().map(Source::file);
        request.city.tracing.cache = user_cache();
        self.columns.apply(&mut request)?;
        self.terrain.apply(&mut request);
        Ok(request)
    }
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    let path = &arguments.result;
    let mut request = arguments.evidence.request()?;
    request.interrupt = super::signals::answer_early()?;
    let deadline = Deadline::after(arguments.time_limit).with_interrupt(&request.interrupt);
    let result = read_result(path)?;
    let audit = audit(path, &result, &request, &deadline)?;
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
