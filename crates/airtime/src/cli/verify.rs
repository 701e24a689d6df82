use std::path::PathBuf;
use std::time::Duration;

use airtime::callers::audit;
use airtime::formats::read_result;
use airtime::{Claim, Deadline, Verdict};
use airtime_report::decimal;
use anyhow::{anyhow, bail};

use super::evidence::EvidenceOptions;
use super::options::{ThreadOptions, seconds};
use super::output::Output;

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
