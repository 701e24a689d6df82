use std::path::{Path, PathBuf};
use std::time::Instant;

use airtime::conflict::{Airspace, Model};
use airtime::formats::{
    FlowTable, Guard, GuardError, InputError, NodeOptions, Nodes, Route, ScheduleRecord,
    read_flows, read_routes_in,
};
use airtime::planner::PlanError;
use airtime::radio::{Propagation, Radio};
use airtime::scheduler::{Method, Objective};
use airtime::{Error, Interrupt, Network, Routing, Settings, TdmaFrame};
use airtime_report::{some_of, summary};

use super::Output;
use super::equipment::{EquipmentOptions, TrafficOptions};
use super::exports::Exports;
use super::failure::{BadUsage, about};
use super::gateways::GatewayOptions;
use super::given::Given;
use super::nodes::ColumnOptions;
use super::options::{GapOption, RadioOptions, ThreadOptions, TimeLimit, choice};
use super::terrain::advice_on_range;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A table, KML, KMZ, GPX or JSON of sites, with x,y in metres or lat,lon; optionally id, z and gateway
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
    #[arg(long, value_enum, default_value = "auto")]
    routing: RoutingName,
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
    traffic: TrafficOptions,
    #[command(flatten)]
    exports: Exports,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RoutingName {
    /// The best single paths that can be found in the time
    Auto,
    /// The paper's LP (7) and Algorithm 3
    MaxFlow,
    /// The least sum of 1/rate
    Shortest,
    /// Split each flow over any paths, and bound the capacity over all routes
    Joint,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let interrupt = super::signals::answer_early()?;
    arguments.threads.start()?;
    let (result, written) = solve(arguments, &Given::default(), &interrupt)?.write(arguments);
    // A file that cannot be written must not cost the answer too.
    let mut output = Output { text: Vec::new(), failure: written.err() };
    if arguments.json {
        result.write_json(&mut output.text)?;
    } else {
        output.text = summary(&result).into_bytes();
    }
    Ok(output)
}

/// A result whose files are still to be written.
pub(super) struct Solved {
    guard: Guard,
    network: Network,
    result: ScheduleRecord,
    frame: Option<TdmaFrame>,
}

impl Solved {
    pub(super) fn write(self, arguments: &Arguments) -> (ScheduleRecord, anyhow::Result<()>) {
        let written =
            arguments.exports.write(self.guard, &self.network, &self.result, self.frame.as_ref());
        (self.result, written)
    }
}

pub(super) fn solve(
    arguments: &Arguments,
    given: &Given,
    interrupt: &Interrupt,
) -> anyhow::Result<Solved> {
    let started = Instant::now();
    let deadline = arguments.time_limit.start(interrupt);
    anyhow::ensure!(
        arguments.method != Method::Paper || !arguments.equipment.are_used(),
        BadUsage(
            "--method paper knows only one rate, one power, one channel and plain radios; leave it out"
        )
    );
    arguments.equipment.check()?;
    let mut guard = arguments.guard(&[])?;
    let mut settings = arguments.settings();
    let network = arguments.network(given, &mut settings, interrupt)?;
    arguments.exports.check(&network)?;
    if arguments.radio.propagation == Propagation::Urban && deadline.has_passed() {
        tracing::warn!(
            "tracing rays used up the time limit; run again with its signals cached, or raise --time-limit"
        );
    }
    let antennas = arguments.equipment.antenna_table(network.nodes())?;
    if !antennas.pattern_files.is_empty() {
        guard = arguments.guard(&antennas.pattern_files)?;
    }
    let flows = arguments
        .traffic
        .flows
        .as_ref()
        .map(|path| read_flows(path, network.nodes()))
        .transpose()?;
    settings.scheduler.deadline = deadline;
    settings.equipment = arguments.equipment.equipment(antennas);
    settings.traffic.pairs = flows.iter().flat_map(|flows| flows.pairs.clone()).collect();
    if let Some(path) = &arguments.routes {
        settings.routing = Routing::Given(given_routes(path, &network, &settings)?);
    }
    let advice = || {
        advice_on_range(&network, arguments.rss.is_none().then_some(arguments.radio.propagation))
    };
    let mut result = airtime::schedule(&network, &settings).map_err(|error| {
        match (&error, &arguments.nodes) {
            (Error::NothingReachable { .. }, Some(path)) => {
                InputError::new(path, format_args!("{error}{}", advice())).into()
            }
            _ => about_flows(&error, flows.as_ref(), network.nodes())
                .unwrap_or_else(|| arguments.locate(error)),
        }
    })?;
    let frame = arguments.exports.round(&network, &result, interrupt)?;
    result.frame = frame.as_ref().map(TdmaFrame::record);
    if let Some(frame) = frame.as_ref().filter(|frame| frame.value == 0.0) {
        let enough = frame.enough_slots.map_or(String::new(), |enough| format!(" to {enough}"));
        tracing::warn!("rounding left some link with no slot; raise --frame-slots{enough}");
    }
    result.seconds.total = started.elapsed().as_secs_f64();
    if !result.unreachable.is_empty() {
        let (count, examples) = (result.unreachable.len(), some_of(&result.unreachable));
        tracing::warn!(
            "no gateway can reach {count} of the routers, so they get no flow: {examples}{}",
            advice()
        );
    }
    Ok(Solved { guard, network, result, frame })
}

fn given_routes(path: &Path, network: &Network, settings: &Settings) -> anyhow::Result<Vec<Route>> {
    let nodes = network.nodes();
    let equipment = settings.equipment.clone().unwrap_or_default();
    let airspace = Airspace::new(
        network.radio(),
        network.signals(),
        network.antenna_positions(),
        &equipment,
        settings.interference,
    );
    Ok(read_routes_in(path, nodes, &airspace.map_err(Error::from)?, &settings.traffic)?)
}

/// Names the line of a pair that cannot be routed.
fn about_flows(error: &Error, flows: Option<&FlowTable>, nodes: &Nodes) -> Option<anyhow::Error> {
    let &Error::Plan(PlanError::NoPath { from, to }) = error else { return None };
    let cause = format!("no chain of links leads from {:?} to {:?}", nodes.id(from), nodes.id(to));
    Some(flows?.error_about(from, to, cause).into())
}

impl Arguments {
    fn guard(&self, patterns: &[PathBuf]) -> Result<Guard, GuardError> {
        let mut guard = self.radio.guard();
        let named =
            [&self.nodes, &self.rss, &self.routes, &self.equipment.antennas, &self.traffic.flows];
        named.into_iter().flatten().chain(patterns).for_each(|path| guard.reads(path));
        self.exports.admit(&mut guard)?;
        Ok(guard)
    }

    /// The nodes' demands and candidates go into `settings`.
    fn network(
        &self,
        given: &Given,
        settings: &mut Settings,
        interrupt: &Interrupt,
    ) -> anyhow::Result<Network> {
        let radio = self.radio.radio()?;
        let mut table = match (given.nodes(radio.antenna_height)?, &self.nodes) {
            (None, Some(path)) => self.columns.read(path, self.node_options(&radio))?,
            (table, _) => table.unwrap_or_default(),
        };
        let signals = match (given.signals(&mut table.nodes)?, &self.rss) {
            (None, Some(path)) => Some(self.columns.read_signals(path, &mut table.nodes)?),
            (signals, _) => signals,
        };
        given.mark(&mut table)?;
        settings.traffic.demands = table.demands;
        settings.candidates = table.candidates;
        match signals {
            Some(signals) => {
                Network::measured(table.nodes, radio, signals).map_err(|error| self.locate(error))
            }
            None => self.radio.network(
                &self.nodes.clone().unwrap_or_default(),
                table.nodes,
                radio,
                interrupt,
            ),
        }
    }

    fn node_options(&self, radio: &Radio) -> NodeOptions {
        let mut options = NodeOptions::default();
        options.height = radio.antenna_height;
        options.demands = self.traffic.demands.clone();
        options.candidates = self.gateways.candidates.clone();
        options.has_terrain = self.radio.terrain.is_given();
        options.has_signals = self.rss.is_some();
        options.guesses_gateways = !self.gateways.replace_guesses()
            && self.routes.is_none()
            && self.traffic.flows.is_none();
        options
    }

    /// Those that need no file.
    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        self.gateways.apply(&mut settings);
        settings.traffic.direction = self.traffic.traffic;
        settings.routing = match self.routing {
            RoutingName::Auto => Routing::Auto,
            RoutingName::MaxFlow => Routing::MaxFlow,
            RoutingName::Shortest => Routing::Shortest,
            RoutingName::Joint => Routing::Joint,
        };
        settings.interference = airtime::conflict::Settings::new(self.interference, self.acks);
        settings.scheduler.objective = self.objective;
        settings.scheduler.method = self.method;
        settings.scheduler.gap = self.gap.gap;
        settings.scheduler.seed = self.radio.seed;
        settings.scheduler.stops_when_settled = !self.time_limit.is_given();
        settings
    }

    /// Names the file that an error about the network comes from.
    fn locate(&self, error: Error) -> anyhow::Error {
        match (self.nodes.as_ref().or(self.rss.as_ref()), error) {
            (_, error @ (Error::Routing(_) | Error::Schedule(_))) | (None, error) => error.into(),
            (Some(path), error) => about(path, &error),
        }
    }
}
