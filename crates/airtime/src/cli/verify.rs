use std::path::PathBuf;
use std::time::Duration;

use airtime::callers::audit;
use airtime::formats::{PlanRecord, ScheduleRecord, Source, stored_from};
use airtime::{Audit, Claim, Deadline, Verdict};
use airtime_report::decimal;
use anyhow::{anyhow, bail};

use super::evidence::EvidenceOptions;
use super::options::{ThreadOptions, seconds};
use super::output::Output;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The JSON result of `airtime schedule`, or a plan
    result: PathBuf,
    #[command(flatten)]
    evidence: EvidenceOptions,
    /// Seconds for checking the bound, or a Wi-Fi plan's value; all else is always checked in full
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    time_limit: Duration,
    /// Fail if that cannot be checked in that time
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
    let stored = stored_from(&Source::file(path))?;
    let audit = audit(path, &stored, &request, &deadline)?;
    if let Verdict::Rejected(reason) = &audit.verdict {
        bail!("{} does not hold: {reason}", path.display());
    }
    let (finding, given, claim) = match stored.plan() {
        Some(plan) => {
            (of_plan(plan, &audit), "the hardware, the usual rule's value, the changes", "value")
        }
        None => (of_result(&stored.as_result(), &audit, &deadline), "the method", "bound"),
    };
    let mut text = finding + "\n";
    text.extend(audit.unchecked.iter().map(|claim| format!("Not checked: {claim}.\n")));
    text += &format!(
        "Taken as given: the nodes, the radio, {given}, the times and why the search stopped.\n"
    );
    let is_short = arguments.strict
        && (audit.verdict != Verdict::Proved || audit.unchecked.contains(&Claim::FrameBound));
    let failure = is_short.then(|| anyhow!("the {claim} of {} was not checked", path.display()));
    Ok(Output { text: text.into_bytes(), failure })
}

fn of_result(result: &ScheduleRecord, audit: &Audit, deadline: &Deadline) -> String {
    let proof = match audit.verdict {
        Verdict::Proved => "is proved by its prices",
        _ if deadline.is_interrupted() => "was not checked, as the check was interrupted",
        _ => "could not be checked within --time-limit",
    };
    let [value, bound] = [result.value, result.bound].map(|mbps| decimal(mbps, 7));
    format!("The schedule holds, at {value} Mbps. The bound of {bound} Mbps {proof}.")
}

fn of_plan(plan: &PlanRecord, audit: &Audit) -> String {
    let [value, bound] = [plan.value, plan.bound].map(|mbps| decimal(mbps, 7));
    let value = match audit.verdict {
        Verdict::Proved if plan.is_polled() => format!(", and its cells carry {value} Mbps"),
        Verdict::Proved => format!(", and its simulation sustains {value} Mbps again"),
        _ => String::new(),
    };
    let is_checked = !audit.unchecked.contains(&Claim::Hardware);
    let ceiling =
        if is_checked { format!(" The ceiling of {bound} Mbps holds.") } else { String::new() };
    format!("The plan can be built{value}.{ceiling}")
}
