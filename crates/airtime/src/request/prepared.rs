//! A request whose inputs have been read.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use airtime_deadline::Deadline;
use airtime_formats::{FlowTable, InputError, antennas_with, flows_with, links_from, routes_from};
use airtime_planner::{PlanError, Routing, Settings};
use airtime_radio::{Build, Equipment, NodeId, Propagation};
use airtime_routing::RoutingError;

use super::built::{explain_links, warn_of_links};
use super::error::RequestError;
use super::fields::Request;
use super::input::Input;
use super::purpose::Purpose;
use super::sites::{about, is_demand, of_those_kept};
use super::start::start_among;
use super::values;
use crate::error::Error;
use crate::network::Network;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(30);
/// The rest of the limit is for checking and writing.
const SEARCH_SHARE: f64 = 0.98;
/// Routes and a first packed schedule take less than this, and so much more for each node.
const GRACE: Duration = Duration::from_millis(500);
const GRACE_PER_NODE: Duration = Duration::from_micros(600);

pub(crate) struct Prepared<'a> {
    pub(crate) request: &'a Request,
    pub(crate) started: Instant,
    pub(crate) network: Network,
    pub(crate) settings: Settings,
    /// Read for the antennas, and not named by the request itself.
    pub(crate) pattern_files: Vec<PathBuf>,
    flow_table: Option<FlowTable>,
    purpose: Purpose,
}

impl<'a> Prepared<'a> {
    /// Starts the clock, reads every input and works out the signals.
    pub(crate) fn new(request: &'a Request, purpose: Purpose) -> Result<Self, RequestError> {
        let started = Instant::now();
        request.check(purpose)?;
        let mut settings = settings_of(request);
        let network = network_of(request, &mut settings)?;
        let mut prepared = Self {
            request,
            started,
            network,
            settings,
            pattern_files: Vec::new(),
            flow_table: None,
            purpose,
        };
        prepared.read_antennas()?;
        prepared
            .network
            .signals_for(prepared.settings.equipment.as_ref())
            .map_err(|error| request.locate(error))?;
        prepared.allow_for_signals();
        prepared.read_links()?;
        prepared.read_flows()?;
        prepared.read_routes()?;
        let start =
            request.start.as_ref().map(|start| start_among(start, prepared.network.nodes()));
        prepared.settings.start = start.transpose()?;
        Ok(prepared)
    }

    /// Names the input, and for a pair that cannot be routed the line, that `error` is about.
    pub(crate) fn explain(&self, error: Error) -> RequestError {
        let nodes = self.network.nodes();
        match error {
            Error::NothingReachable { .. }
                if self.settings.build != Build::default() || self.request.is_graph() =>
            {
                let reason = "no router can be reached from a gateway over the links that `links`, `min_rate` and `relays` allow";
                RequestError::usage(reason, self.request.spelling)
            }
            Error::Plan(PlanError::Unlimited { from, to }) => {
                let [from, to] = [from, to].map(|node| nodes.id(node));
                let cause = format!(
                    "only wires with no limit lie between {from:?} and {to:?}, so the value has no limit either; give one of them a capacity_mbps, or the gateway an uplink"
                );
                InputError::new(
                    self.request
                        .links
                        .as_ref()
                        .map_or(Path::new("links"), |links| links.name("links")),
                    cause,
                )
                .into()
            }
            Error::Plan(PlanError::NoRelay { node, .. }) => {
                let routes = self
                    .request
                    .routes
                    .as_ref()
                    .map_or(Path::new("routes"), |routes| routes.name("routes"));
                InputError::new(
                    routes,
                    format!("a route passes through {:?}, which is no relay", nodes.id(node)),
                )
                .into()
            }
            Error::Plan(PlanError::NoPath { from, to }) if self.request.flows.is_some() => {
                let [source, sink] = [from, to].map(|node| nodes.id(node));
                self.about_pair(
                    from,
                    to,
                    format!("no chain of links leads from {source:?} to {sink:?}"),
                )
            }
            Error::Routing(RoutingError::BadFlow { .. }) => {
                self.about_odd_demand().unwrap_or_else(|| self.request.locate(error))
            }
            _ => self.request.locate(error),
        }
    }

    /// Sound demands can leave the range once pairs are turned round, added up and weighed by their nodes.
    fn about_odd_demand(&self) -> Option<RequestError> {
        let nodes = self.network.nodes();
        let flows = self.settings.traffic.flows(nodes.len(), nodes.gateways());
        let flow = flows.into_iter().find(|flow| !is_demand(flow.demand))?;
        let (from, to) = flow.from.zip(flow.to)?;
        let cause = format!(
            "the demands from {:?} to {:?} come to {:e} in all, which is not from 1e-9 to 1e9",
            nodes.id(from),
            nodes.id(to),
            flow.demand
        );
        Some(self.about_pair(from, to, cause))
    }

    fn about_pair(&self, from: NodeId, to: NodeId, cause: String) -> RequestError {
        match &self.flow_table {
            Some(table) => table.error_about(from, to, cause).into(),
            None => about("flows", cause).into(),
        }
    }

    /// Signals cannot be cut short. If they took most of the limit, the search still gets the time for
    /// a first real schedule, as one link at a time is of no use to anyone.
    fn allow_for_signals(&mut self) {
        let work = match self.request.propagation {
            Propagation::Urban => "tracing rays",
            Propagation::Terrain => "working out the signals over the terrain",
            _ => return,
        };
        let grace = GRACE + GRACE_PER_NODE * self.network.nodes().len() as u32;
        let deadline = &mut self.settings.scheduler.deadline;
        if deadline.remaining().is_none_or(|left| left >= grace.min(self.started.elapsed())) {
            return;
        }
        *deadline = Deadline::after(grace).with_interrupt(&self.request.interrupt);
        let is_cached = self.request.propagation == Propagation::Urban
            && self.request.city.tracing.cache.is_some();
        tracing::warn!(
            "{work} used up the time limit, so the search gets {:.1} s more for a first {}; {}{}",
            grace.as_secs_f64(),
            if self.purpose == Purpose::Plan { "plan" } else { "schedule" },
            if is_cached { "run again with its signals cached, or " } else { "" },
            self.request.spelling.of("raise `time_limit`"),
        );
    }

    fn read_antennas(&mut self) -> Result<(), InputError> {
        let nodes = self.network.nodes();
        let antennas = match &self.request.antennas {
            None => Vec::new(),
            Some(Input::Value(antennas)) => values::antennas(antennas, nodes)?,
            Some(Input::Read(source)) => {
                let mut options =
                    self.request.table_options("antennas", &self.request.columns.antennas);
                options.leaves_open = self.purpose == Purpose::Plan;
                let table =
                    antennas_with(source, nodes, self.network.antenna_positions(), &options)?;
                self.pattern_files = [table.pattern_files, table.radio_files].concat();
                table.antennas
            }
        };
        self.settings.equipment = self.request.equipment(antennas);
        if let Some(equipment) = &self.settings.equipment {
            self.request.warn_of_radios(&self.network, equipment, self.purpose);
        }
        Ok(())
    }

    /// The radios as far as they decide which links there can be.
    fn linkable(&self) -> Option<Equipment> {
        let equipment = self.settings.equipment.as_ref();
        equipment.map(|own| if self.purpose == Purpose::Plan { own.at_best() } else { own.clone() })
    }

    fn read_links(&mut self) -> Result<(), Error> {
        let (nodes, equipment) = (self.network.nodes(), self.linkable());
        let Settings { build, interference, .. } = &mut self.settings;
        let antennas = equipment.as_ref().map_or(&[][..], |equipment| &equipment.antennas);
        let mut table = None;
        let links = match (&self.request.links, &self.request.antennas) {
            (None, _) => return Ok(()),
            _ if self.request.is_graph() => return Ok(()),
            (Some(Input::Value(links)), Some(Input::Value(given))) => {
                values::links(links, given, nodes)?
            }
            (Some(Input::Value(links)), _) => values::links(links, &[], nodes)?,
            (Some(Input::Read(source)), _) => {
                let options = self.request.table_options("links", &self.request.columns.links);
                table.insert(links_from(source, nodes, antennas, &options)?).links.clone()
            }
        };
        build.links = Some(links.clone());
        let airspace = (self.network.airspace(equipment.as_ref(), build, *interference))
            .map_err(|error| explain_links(error, &links, table.as_ref(), antennas, nodes))?;
        warn_of_links(&airspace, nodes);
        Ok(())
    }

    fn read_flows(&mut self) -> Result<(), InputError> {
        let nodes = self.network.nodes();
        self.settings.traffic.pairs = match &self.request.flows {
            None => Vec::new(),
            Some(Input::Value(pairs)) => values::pairs(pairs, nodes)?,
            Some(Input::Read(source)) => {
                let options = self.request.table_options("flows", &self.request.columns.flows);
                self.flow_table.insert(flows_with(source, nodes, &options)?).pairs.clone()
            }
        };
        Ok(())
    }

    fn read_routes(&mut self) -> Result<(), Error> {
        let nodes = self.network.nodes();
        let routes = match (&self.request.routes, &self.request.routing) {
            (Some(Input::Read(source)), _) => {
                let airspace = self.network.airspace(
                    self.linkable().as_ref(),
                    &self.settings.build,
                    self.settings.interference,
                )?;
                routes_from(source, nodes, &airspace, &self.settings.traffic)?
            }
            (Some(Input::Value(routes)), _) | (None, Routing::Given(routes)) => {
                values::routes(routes, nodes)?
            }
            (None, _) => return Ok(()),
        };
        self.settings.routing = Routing::Given(routes);
        Ok(())
    }
}

/// Those that need no input. The deadline counts from now.
fn settings_of(request: &Request) -> Settings {
    let mut settings = Settings::default();
    settings.gateways = request.gateways;
    settings.added_gateways = request.add_gateways;
    settings.placement = request.placement;
    settings.build.min_rate = request.min_rate;
    settings.routing = request.routing.clone();
    settings.traffic.direction = request.traffic;
    settings.interference = airtime_conflict::Settings::new(request.interference, request.acks);
    settings.scheduler.objective = request.objective;
    settings.scheduler.method = request.method;
    settings.scheduler.gap = request.gap;
    settings.scheduler.seed = request.seed;
    settings.scheduler.stops_when_settled = request.time_limit.is_none();
    settings.is_patient = request.time_limit.is_some();
    settings.scheduler.deadline =
        search_deadline(request.time_limit).with_interrupt(&request.interrupt);
    settings
}

/// When a search must end, for its command to end within `time_limit` from now.
pub(crate) fn search_deadline(time_limit: Option<Duration>) -> Deadline {
    Deadline::after(time_limit.unwrap_or(DEFAULT_TIME_LIMIT)).fraction(SEARCH_SHARE)
}

/// The nodes' demands, candidates, relays and uplinks go into `settings`, and so do the wires of a graph.
fn network_of(request: &Request, settings: &mut Settings) -> Result<Network, RequestError> {
    let radio = request.read_radio()?;
    let needs_gateways =
        request.gateways.is_none() && request.routes.is_none() && request.flows.is_none();
    let mut table = request.node_table(radio.antenna_height, needs_gateways)?;
    let (signals, wires) = match request.read_graph(&mut table.nodes)? {
        Some((graph, wires)) => (Some(graph.into()), wires),
        None => (request.measured_signals(&mut table.nodes, radio.noise)?, Vec::new()),
    };
    request.mark(&mut table)?;
    table.leave_out(&request.without, request.network_name())?;
    let wires = values::links(&wires, &[], &table.nodes)?;
    settings.build.links = (!wires.is_empty()).then_some(wires);
    settings.build.relays = table.relays;
    settings.build.uplinks = table.uplinks;
    settings.traffic.demands = table.demands;
    settings.candidates = table.candidates;
    match signals {
        Some(signals) => {
            let signals = of_those_kept(signals, &table.nodes);
            settings.interference = settings.interference.among(&signals);
            Network::measured(table.nodes, radio, signals).map_err(|error| request.locate(error))
        }
        None => request.modelled(table.nodes, radio),
    }
}
