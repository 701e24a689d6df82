use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use airtime_conflict::Model;
use airtime_deadline::Interrupt;
use airtime_formats::{Direction, Route, ScheduleRecord, Source};
use airtime_planner::{Placement, Routing};
use airtime_radio::{
    Antenna, BuiltLink, Decibels, Mbps, NodeId, Propagation, Radio, Rates, Signals,
};
use airtime_scheduler::{Method, Objective};
use airtime_terrain::Terrain;
use airtime_urban::City;

use super::input::{Columns, Demands, Input, Pick, Site, Uplinks};
use super::spelling::Spelling;

/// A network, and all that is to be known before it is [solved](crate::solve). Each field has the default
/// and the meaning of the flag of `airtime schedule` with its name. Nothing is read until it is solved.
///
/// ```
/// use airtime::{Input, Request};
///
/// let mut request = Request::default();
/// request.rss = Some(Input::bytes("survey", "from,to,rss_dbm\nhall,barn,-60\nbarn,farm,-60\n"));
/// request.gateways = Some(1);
/// let answer = airtime::solve(&request)?;
/// assert_eq!(answer.network.nodes().id(answer.plan.gateways[0]), "barn");
/// # Ok::<(), airtime::RequestError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The nodes. With none, they are those of `rss`, and signals that are a value number them from 0.
    pub sites: Option<Input<Vec<Site>>>,
    /// Measured signals, in place of `propagation`.
    pub rss: Option<Input<Signals>>,
    /// The pairs of `links` that conflict, beside those that share a node. The network is then a graph with no
    /// signals, and each wireless link needs its rate. With no sites, the nodes are those of the links.
    pub conflicts: Option<Input<Vec<[[NodeId; 2]; 2]>>>,
    /// The same, where links conflict if fewer than so many others lie between them.
    pub conflict_hops: Option<u32>,
    /// Default: all are guessed.
    pub columns: Columns,

    /// The radio of every node. Default: 802.11g.
    pub radio: Input<Radio>,
    /// How signals follow from positions. Default: two-ray.
    pub propagation: Propagation,
    /// The ground of terrain propagation. Default: a smooth earth.
    pub terrain: Option<Input<Arc<Terrain>, Vec<PathBuf>>>,
    /// GeoJSON polygons with heights, in place of the buildings of `city`.
    pub buildings: Option<Source>,
    /// The city of urban propagation. Default: the generated downtown, with no cache.
    pub city: City,

    /// The gateways, in place of those that the sites mark.
    pub marked_gateways: Option<Pick>,
    /// How many gateways to choose, if none is marked.
    pub gateways: Option<usize>,
    /// How many to choose beside those that are marked.
    pub add_gateways: Option<usize>,
    /// Default: hops for `gateways`, and throughput for `add_gateways`.
    pub placement: Option<Placement>,
    /// The nodes on which a gateway may be put. Default: all.
    pub candidates: Option<Pick>,

    /// Default: down, from the gateways.
    pub traffic: Direction,
    /// Default: 1 for each router.
    pub demands: Option<Demands>,
    /// Sources, destinations and demands, in place of a flow for each router.
    pub flows: Option<Input<Vec<(NodeId, NodeId, f64)>>>,
    /// Fixed paths, in place of `routing`.
    pub routes: Option<Input<Vec<Route>>>,
    /// Default: auto.
    pub routing: Routing,
    /// An earlier result, whose routes and slots `auto` or `joint` begin from as far as they still exist.
    pub start: Option<Input<ScheduleRecord>>,

    /// Default: fixed, at each link's top rate.
    pub rates: Rates,
    /// The steps below full power that a transmission may take.
    pub backoff: Vec<Decibels>,
    /// Orthogonal channels. Default: those that the antennas name, or else one.
    pub channels: Option<u32>,
    /// Plain radios at each node that has no antenna. Default 1.
    pub radios: u32,
    /// The radios that have antennas of their own.
    pub antennas: Option<Input<Vec<Antenna>>>,
    /// Whether slots say how each link sends, as in format 2, even if the radios have no choice.
    pub lists_sends: bool,

    /// The only links that carry traffic. Default: every pair that has a rate.
    pub links: Option<Input<Vec<BuiltLink>>>,
    /// The only nodes that forward others' traffic, beside the gateways. Default: all.
    pub relays: Option<Pick>,
    /// Default: no limits.
    pub uplinks: Option<Uplinks>,
    /// The ids of nodes to leave out, with their antennas, links and flows. Other fields number the nodes as
    /// if these stayed, and the answer as if they had never been.
    pub without: Vec<String>,
    /// Wireless links whose top rate is lower are left out.
    pub min_rate: Option<Mbps>,

    /// Default: max-min.
    pub objective: Objective,
    /// Default: summed. That of a graph is pairwise, whatever this says.
    pub interference: Model,
    /// Whether acknowledgements interfere. Default: no.
    pub acks: bool,
    /// Default: auto.
    pub method: Method,
    /// Also find the best TDMA frame of so many equal slots. That may take 5 s beyond `time_limit`.
    pub frame_slots: Option<u16>,

    /// Stop once `bound / throughput - 1` is at most this. Default 0.001.
    pub gap: f64,
    /// For reading, routing and scheduling. Default: 30 s, or until neither the value nor the bound moves.
    pub time_limit: Option<Duration>,
    /// Raising it ends the search with the best answer so far.
    pub interrupt: Interrupt,
    /// Seeds the shadowing and every random choice. Default 0.
    pub seed: u64,
    /// How messages name these fields.
    pub spelling: Spelling,
}

impl Request {
    /// The defaults for these sites.
    pub fn new(sites: impl IntoIterator<Item = Site>) -> Self {
        Self { sites: Some(Input::Value(sites.into_iter().collect())), ..Self::default() }
    }

    /// The defaults for the sites in a table, KML, KMZ, GPX or JSON file.
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        Self { sites: Some(Input::file(path)), ..Self::default() }
    }

    /// Whether links and conflicts are given, in place of signals.
    pub(crate) fn is_graph(&self) -> bool {
        self.conflicts.is_some() || self.conflict_hops.is_some()
    }

    /// Whether slots must say how their links send.
    pub(super) fn has_equipment(&self) -> bool {
        self.lists_sends
            || self.rates != Rates::Fixed
            || !self.backoff.is_empty()
            || self.channels.is_some()
            || self.radios != 1
            || self.antennas.is_some()
    }

    /// The files that it names. Those may name pattern files too.
    #[cfg(feature = "cli")]
    pub(crate) fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        let sources = [
            self.sites.as_ref().and_then(Input::source),
            self.rss.as_ref().and_then(Input::source),
            self.radio.source(),
            self.buildings.as_ref(),
            self.flows.as_ref().and_then(Input::source),
            self.routes.as_ref().and_then(Input::source),
            self.start.as_ref().and_then(Input::source),
            self.antennas.as_ref().and_then(Input::source),
            self.links.as_ref().and_then(Input::source),
            self.conflicts.as_ref().and_then(Input::source),
        ];
        let terrain = self.terrain.iter().filter_map(Input::source).flatten();
        sources.into_iter().flatten().filter_map(Source::path).chain(terrain.map(PathBuf::as_path))
    }
}

impl Default for Request {
    fn default() -> Self {
        let scheduler = airtime_scheduler::Settings::default();
        Self {
            sites: None,
            rss: None,
            conflicts: None,
            conflict_hops: None,
            columns: Columns::default(),
            radio: Input::Value(Radio::default()),
            propagation: Propagation::TwoRay,
            terrain: None,
            buildings: None,
            city: City::default(),
            marked_gateways: None,
            gateways: None,
            add_gateways: None,
            placement: None,
            candidates: None,
            traffic: Direction::Down,
            demands: None,
            flows: None,
            routes: None,
            routing: Routing::Auto,
            start: None,
            rates: Rates::Fixed,
            backoff: Vec::new(),
            channels: None,
            radios: 1,
            antennas: None,
            lists_sends: false,
            links: None,
            relays: None,
            uplinks: None,
            without: Vec::new(),
            min_rate: None,
            objective: scheduler.objective,
            interference: Model::Summed,
            acks: false,
            method: scheduler.method,
            frame_slots: None,
            gap: scheduler.gap,
            time_limit: None,
            interrupt: Interrupt::new(),
            seed: scheduler.seed,
            spelling: Spelling::Fields,
        }
    }
}
