use std::path::PathBuf;
use std::time::Duration;

use airtime::callers::SimulationOutputs;
use airtime::formats::{Source, stored_from};
use airtime::radio::Mbps;
use airtime::simulator::{Mac, Settings};
use airtime_report::{printable, simulation_summary};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::evidence::EvidenceOptions;
use super::options::{ThreadOptions, seconds};
use super::output::Output;
use crate::request::search_deadline;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The JSON result of `airtime schedule`, or a plan, whose routes are kept
    result: PathBuf,
    /// How links get the air
    #[arg(long, default_value = "csma", value_parser = mac())]
    mac: Mac,
    /// What each unit of demand offers [default: find the greatest at which every flow delivers 95% of its packets]
    #[arg(long, value_name = "MBPS", allow_negative_numbers = true)]
    load: Option<f64>,
    /// Simulated seconds to count, after one of warm-up [default: 10 with --load, or else about 1,000 packets a flow]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seconds: Option<f64>,
    /// The size of a packet, without the headers of the link
    #[arg(long, value_name = "BYTES", default_value_t = Settings::default().packet_bytes)]
    packet_bytes: u32,
    /// Send RTS and CTS before all data
    #[arg(long)]
    rts: bool,
    /// Seeds arrivals and backoffs. The same seed gives the same result on any number of threads
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Seconds for the whole command, after which what is known so far is given [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the simulation as JSON in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    evidence: EvidenceOptions,
    #[command(flatten)]
    outputs: SimulationOutputs,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    let mut request = arguments.evidence.request()?;
    request.interrupt = super::signals::answer_early()?;
    let mut settings = Settings::default();
    settings.mac = arguments.mac.clone();
    settings.load = arguments.load.map(Mbps);
    settings.seconds = arguments.seconds;
    settings.packet_bytes = arguments.packet_bytes;
    settings.rts = arguments.rts;
    settings.seed = arguments.seed;
    let limit = arguments.time_limit.unwrap_or(Duration::MAX);
    settings.deadline = search_deadline(Some(limit)).with_interrupt(&request.interrupt);

    let stored = stored_from(&Source::file(&arguments.result))?;
    let simulated = arguments.outputs.simulate(&arguments.result, &stored, &request, &settings)?;
    let (simulation, written) = simulated.write();
    let mut summary = simulation_summary(&stored.as_result(), &simulation);
    if let Some(folder) = arguments.outputs.ns3.as_ref().filter(|_| written.is_ok()) {
        summary += &format!(
            "ns-3        in {}, run `sh build.sh && ./wifi`\n",
            printable(&folder.to_string_lossy())
        );
    }
    let output = if arguments.json { Output::json(&simulation)? } else { summary.into() };
    Ok(Output { failure: written.err(), ..output })
}

fn mac() -> impl TypedValueParser<Value = Mac> {
    let help = |mac: &Mac| match mac {
        Mac::Csma => "802.11's contention, with aggregation from 802.11n on",
        Mac::Frame => "The result's frame, or else its schedule in turn",
        Mac::MaxWeight => "In each slot the heaviest set, by differences in queue length",
        _ => "The same weights, heaviest link first",
    };
    let values = Mac::ALL.iter().map(|mac| PossibleValue::new(mac.name()).help(help(mac)));
    PossibleValuesParser::new(values).try_map(|given| Mac::from_name(&given).ok_or("unknown"))
}
