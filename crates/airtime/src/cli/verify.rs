use std::path::PathBuf;
use std::time::Duration;

use airtime::formats::{InputError, Nodes, read_result, read_signals};
use airtime::{Deadline, Error, Evidence, Verdict};
use anyhow::bail;

use super::Output;
use super::city::city_of;
use super::failure::about;
use super::options::{ThreadOptions, seconds};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The JSON result of `airtime schedule`
    result: PathBuf,
    /// The measured signals that the result was computed from
    #[arg(long, value_name = "FILE")]
    rss: Option<PathBuf>,
    /// The buildings that an urban result was traced among
    #[arg(long, value_name = "FILE", conflicts_with = "rss")]
    buildings: Option<PathBuf>,
    /// Seconds for checking the bound; the schedule is always checked in full
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    time_limit: Duration,
    #[command(flatten)]
    threads: ThreadOptions,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    let (path, deadline) = (&arguments.result, Deadline::after(arguments.time_limit));
    let result = read_result(path)?;
    let mut nodes = Nodes::new();
    for node in &result.nodes {
        nodes.push(&node.id, None, false).map_err(|cause| InputError::new(path, cause))?;
    }
    let mut evidence = Evidence::default();
    evidence.city = city_of(arguments.buildings.as_deref(), result.origin)?;
    evidence.signals =
        arguments.rss.as_ref().map(|rss| read_signals(rss, &mut nodes)).transpose()?;
    tracing::info!("verifying");
    let proof = match airtime::verify(&result, &evidence, &deadline) {
        Ok(Verdict::Proved) => "is proved by its prices",
        Ok(Verdict::Rejected(reason)) => bail!("{} does not hold: {reason}", path.display()),
        Ok(_) => "could not be checked within --time-limit",
        Err(cause @ (Error::SignalsNeeded | Error::BuildingsNeeded)) => {
            return Err(about(path, &cause));
        }
        Err(other) => return Err(other.into()),
    };
    let (value, bound) = (result.value, result.bound);
    Ok(format!("The schedule holds, at {value:.7} Mbps. The bound of {bound:.7} Mbps {proof}.\n")
        .into())
}
