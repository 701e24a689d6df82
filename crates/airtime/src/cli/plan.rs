use std::path::PathBuf;

use airtime::blueprint::Access;
use airtime::callers::Planned;
use airtime::{Input, PlanRequest};
use airtime_report::{plan_summary, printable};
use clap::builder::{PossibleValue, PossibleValuesParser, Resettable, TypedValueParser};

use super::network::NetworkOptions;
use super::options::{ThreadOptions, TimeLimit};
use super::output::Output;
use super::signals;

#[derive(clap::Args)]
#[command(mut_arg("channels", |flag| flag.help("Orthogonal channels, of which each radio stays on one [default: those that the antennas name, or else 1]")))]
// These are taken only to be refused with a reason.
#[command(mut_arg("conflicts", |flag| flag.hide(true)), mut_arg("conflict_hops", |flag| flag.hide(true)))]
#[command(mut_arg("add_gateways", |flag| {
    let flag = flag.conflicts_with(Resettable::Reset).conflicts_with("flows");
    flag.help("Choose this many beside those that the nodes mark")
}))]
pub(super) struct Arguments {
    /// How radios get the air
    #[arg(long, default_value = "csma", value_parser = mac())]
    mac: Access,
    /// The share of the raw rate that polled gear delivers [default: 0.7]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    efficiency: Option<f64>,
    /// The numbers of the channels that radios may take, such as 1,6,11
    #[arg(long, value_name = "N,...", value_delimiter = ',', conflicts_with = "channels")]
    channel_list: Vec<u32>,
    /// An earlier plan. Few of its radios are changed, unless more changes pay, and the changes are listed
    #[arg(long, value_name = "PLAN.json")]
    start: Option<PathBuf>,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the plan as JSON in place of the summary
    #[arg(long)]
    json: bool,
    /// A folder for plan.json, report.html, plan.kml, routers.csv, and the installer's radios.csv, links.csv and routes.csv
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    network: NetworkOptions,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let mut request = PlanRequest::new(arguments.network.request()?);
    request.set_mac(arguments.mac, arguments.efficiency)?;
    request.channel_list.clone_from(&arguments.channel_list);
    request.start = arguments.start.as_ref().map(Input::file);
    request.network.time_limit = arguments.time_limit.time_limit;
    request.network.interrupt = signals::answer_early()?;
    arguments.threads.start()?;
    let (plan, written) = Planned::new(&request, arguments.output.as_deref())?.write();
    let mut summary = plan_summary(&plan);
    if let Some(folder) = arguments.output.as_ref().filter(|_| written.is_ok()) {
        let folder = printable(&folder.to_string_lossy());
        summary += &format!(
            "Files       in {folder}: open report.html; the installer's are radios.csv and links.csv\n"
        );
    }
    let output = if arguments.json { Output::json(&plan)? } else { summary.into() };
    Ok(Output { failure: written.err(), ..output })
}

fn mac() -> impl TypedValueParser<Value = Access> {
    let help = |mac: Access| match mac {
        Access::Csma => "A Wi-Fi mesh; the value is what a simulation of 802.11 sustains",
        _ => "A provider's gear, where an access radio hands out turns",
    };
    let values = Access::ALL.iter().map(|&mac| PossibleValue::new(mac.name()).help(help(mac)));
    PossibleValuesParser::new(values).try_map(|given| {
        Access::ALL.iter().copied().find(|mac| mac.name() == given).ok_or("unknown")
    })
}
