use std::path::PathBuf;

use airtime::callers::{Outputs, ROUTINGS};
use airtime::conflict::Model;
use airtime::scheduler::{Method, Objective};
use airtime::{Input, Request, Routing};
use airtime_report::summary;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::built::BuiltOptions;
use super::equipment::{EquipmentOptions, TrafficOptions};
use super::gateways::GatewayOptions;
use super::nodes::ColumnOptions;
use super::options::{GapOption, RadioOptions, ThreadOptions, TimeLimit, choice, request_by_flags};
use super::output::Output;
use super::signals;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A table, KML, KMZ, GPX, JSON or shapefile of sites, with x,y in metres or lat,lon; optionally id, z and gateway
    #[arg(required_unless_present = "rss")]
    nodes: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnOptions,
    /// Measured signals in place of a model: from,to,rss_dbm, a square matrix, or a K7 trace
    #[arg(long, value_name = "FILE", conflicts_with_all = ["propagation", "buildings", "files"])]
    rss: Option<PathBuf>,
    /// Fixed routes: CSV with one flow per line, as the node ids along its path
    #[arg(long, value_name = "FILE", conflicts_with = "routing")]
    routes: Option<PathBuf>,
    /// How to find a path for each flow
    #[arg(long, default_value = "auto", value_parser = routing())]
    routing: Routing,
    /// What to maximise: the smallest flow rate, the geometric mean, or the sum
    #[arg(long, default_value = "max-min", value_parser = choice(Objective::ALL, Objective::name))]
    objective: Objective,
    /// Whether a link must bear all other links together, or each one alone
    #[arg(long, default_value = "summed", value_parser = choice(Model::ALL, Model::name))]
    interference: Model,
    /// Count acknowledgements as interference
    #[arg(long)]
    acks: bool,
    /// The tuned solver, or the paper's Algorithm 1
    #[arg(long, default_value = "auto", value_parser = choice(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    gap: GapOption,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the result as JSON in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    radio: RadioOptions,
    #[command(flatten)]
    gateways: GatewayOptions,
    #[command(flatten)]
    equipment: EquipmentOptions,
    #[command(flatten)]
    built: BuiltOptions,
    #[command(flatten)]
    traffic: TrafficOptions,
    #[command(flatten)]
    outputs: Outputs,
    /// Find the best TDMA frame of this many equal slots, with its own bound and its delays
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Files to write")]
    frame_slots: Option<u16>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let mut request = arguments.request()?;
    request.interrupt = signals::answer_early()?;
    arguments.threads.start()?;
    let (result, written) = arguments.outputs.solve(&request)?.write();
    let mut output = Output { text: Vec::new(), failure: written.err() };
    if arguments.json {
        result.write_json(&mut output.text)?;
    } else {
        output.text = summary(&result).into_bytes();
    }
    Ok(output)
}

impl Arguments {
    fn request(&self) -> anyhow::Result<Request> {
        let mut request = request_by_flags();
        request.sites = self.nodes.as_ref().map(Input::file);
        request.rss = self.rss.as_ref().map(Input::file);
        request.routes = self.routes.as_ref().map(Input::file);
        request.routing = self.routing.clone();
        request.objective = self.objective;
        request.interference = self.interference;
        request.acks = self.acks;
        request.method = self.method;
        request.gap = self.gap.gap;
        request.time_limit = self.time_limit.time_limit;
        request.frame_slots = self.frame_slots;
        self.columns.apply(&mut request)?;
        self.radio.apply(&mut request)?;
        self.gateways.apply(&mut request);
        self.equipment.apply(&mut request);
        self.built.apply(&mut request);
        self.traffic.apply(&mut request);
        Ok(request)
    }
}

fn routing() -> impl TypedValueParser<Value = Routing> {
    let values = ROUTINGS.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|given| {
        let known = ROUTINGS.into_iter().find(|(_, name, _)| *name == given);
        known.map(|(routing, ..)| routing).ok_or("unknown")
    })
}
