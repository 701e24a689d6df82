//! Reading a request, choosing its gateways, and the search.

use std::time::Duration;

use airtime_blueprint::{BlueprintError, Channels, Outcome, Plan, Settings, design};
use airtime_formats::{InputError, PlanRecord, RadioRecord, plan_from};
use airtime_planner::Routing;
use airtime_radio::{Antenna, Build, Equipment, NodeId};
use airtime_simulator::SimulationError;

use super::gateways::gateways;
use super::record::record;
use super::request::PlanRequest;
use super::stated::start_among;
use super::wording::{in_words, warn_of_unserved};
use crate::error::Error;
use crate::network::Network;
use crate::request::{Input, Prepared, Purpose, RequestError};

/// What a second assessment may take beyond the time limit.
const REASSESSING: Duration = Duration::from_secs(5);

/// A plan that has been checked, and how good it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanAnswer {
    /// The plan, its value, its ceiling, and what the usual rule gives.
    pub outcome: Outcome,
    /// The nodes that it numbers, and their signals.
    pub network: Network,
    /// The same as it is stored and [verified](crate::audit_plan).
    pub record: PlanRecord,
}

/// A request whose inputs have been read.
pub(crate) struct PreparedPlan<'a> {
    pub(crate) inputs: Prepared<'a>,
    request: &'a PlanRequest,
    start: Option<Plan>,
}

/// Chooses whatever a request leaves open: the links, a path for each flow, and each radio's channel and aim.
/// Guesses, and routers that cannot be served, go out as `tracing` warnings.
///
/// ```
/// use airtime::blueprint::Access;
/// use airtime::{PlanRequest, Request, Site};
///
/// let mut request = PlanRequest::new(Request::new([
///     Site::gateway("hall", [0.0, 0.0]),
///     Site::router("farm", [90.0, 0.0]),
///     Site::router("mill", [-90.0, 0.0]),
/// ]));
/// request.network.radios = 2;
/// request.channel_list = vec![1, 6, 11];
/// request.mac = Access::Polled { efficiency: 0.5 };
/// let answer = airtime::plan(&request)?;
/// assert_eq!(answer.record.value, 27.0); // each has a link of 54 Mbps to itself
/// # Ok::<(), airtime::RequestError>(())
/// ```
///
/// # Errors
/// If fields do not go together, an input makes no sense, given routes cannot be built, or nothing can be served.
pub fn plan(request: &PlanRequest) -> Result<PlanAnswer, RequestError> {
    request.check()?;
    answer(prepare(request)?)
}

/// The request has been checked.
pub(crate) fn prepare(request: &PlanRequest) -> Result<PreparedPlan<'_>, RequestError> {
    // A fault in it should not wait for the signals.
    let start = match &request.start {
        Some(Input::Read(source)) => Some(plan_from(source)?),
        Some(Input::Value(start)) => Some(start.clone()),
        None => None,
    };
    let inputs = Prepared::new(&request.network, Purpose::Plan)?;
    let among = |(start, input): (PlanRecord, &Input<PlanRecord>)| {
        if start.radio != RadioRecord::from(inputs.network.radio()) {
            tracing::warn!(
                "{}: this plan was for another radio; its value and its changes are as if this one had taken that one's place",
                input.name("start").display()
            );
        }
        start_among(&start, inputs.network.nodes())
            .map_err(|cause| InputError::new(input.name("start"), cause))
    };
    let start = start.zip(request.start.as_ref()).map(among).transpose()?;
    Ok(PreparedPlan { inputs, request, start })
}

pub(crate) fn answer(prepared: PreparedPlan<'_>) -> Result<PlanAnswer, RequestError> {
    let PreparedPlan { inputs, request, start } = prepared;
    let gateways = gateways(&inputs, start.as_ref()).map_err(|error| inputs.explain(error))?;
    let settings = settings_of(&inputs, request, start);
    warn_of_channels(&inputs.network, &settings.equipment, &request.channel_list);
    let outcome =
        designed(&inputs.network, &gateways, &settings).map_err(|error| explain(&inputs, error))?;
    let mut record = record(&inputs.network, &settings, &outcome);
    warn_of_unserved(&record.unserved);
    record.seconds = inputs.started.elapsed().as_secs_f64();
    Ok(PlanAnswer { outcome, network: inputs.network, record })
}

fn settings_of(inputs: &Prepared<'_>, request: &PlanRequest, start: Option<Plan>) -> Settings {
    let (given, mut settings) = (&inputs.settings, Settings::default());
    settings.access = request.mac;
    settings.equipment = given.equipment.clone().unwrap_or_default();
    settings.channels = match request.network.channels {
        Some(count) => Channels::Count(count),
        None if request.channel_list.is_empty() => Channels::Named,
        None => Channels::List(request.channel_list.clone()),
    };
    settings.build = given.build.clone();
    settings.traffic = given.traffic.clone();
    settings.routes =
        if let Routing::Given(routes) = &given.routing { Some(routes.clone()) } else { None };
    settings.start = start;
    settings.seed = request.network.seed;
    settings.deadline = given.scheduler.deadline.clone();
    settings.is_patient = request.network.time_limit.is_some();
    settings
}

fn designed(network: &Network, gateways: &[NodeId], settings: &Settings) -> Result<Outcome, Error> {
    let world =
        network.airspace(Some(&settings.equipment), &Build::default(), Default::default())?;
    let mut outcome = design(&world, gateways, settings)?;
    // A band has the signals of its first antenna's frequency, and that antenna may not be needed.
    let (used, radio) = (outcome.airspace.equipment(), network.radio());
    let at_hand = settings.equipment.other_bands(radio);
    if used.other_bands(radio).iter().any(|band| !at_hand.contains(band)) {
        outcome.airspace = network.airspace_of(&outcome.plan, &settings.build)?;
        let grace = settings.deadline.at_least(REASSESSING);
        outcome.assessment =
            outcome.plan.assess(&outcome.airspace, settings.access, settings.seed, &grace)?;
        outcome.value = outcome.assessment.value.unwrap_or(outcome.value);
    }
    Ok(outcome)
}

/// Names the input that an error is about, and gives its nodes their ids.
fn explain(inputs: &Prepared<'_>, error: Error) -> RequestError {
    let (request, nodes) = (inputs.request, inputs.network.nodes());
    let Error::Blueprint(cause) = &error else { return inputs.explain(error) };
    let input = match cause {
        BlueprintError::NoGateway => return inputs.explain(Error::NoGateway),
        BlueprintError::Simulation(SimulationError::NotWifi) => {
            let reason = "these radios are not Wi-Fi, so they need `mac` polled";
            return RequestError::usage(reason, request.spelling);
        }
        BlueprintError::Unsound(_) => return error.into(),
        BlueprintError::NoLink { .. }
        | BlueprintError::NoRelay { .. }
        | BlueprintError::TooManyPeers { .. }
        | BlueprintError::Unbuildable { .. } => request.routes.as_ref().map(|it| it.name("routes")),
        _ => None,
    };
    let cause = Error::NoPlan { reason: in_words(cause, nodes) };
    RequestError::about(input.unwrap_or(request.network_name()), cause, request.spelling)
}

fn warn_of_channels(network: &Network, equipment: &Equipment, channels: &[u32]) {
    let plain = Antenna::new(NodeId(0));
    let has = |channel: u32| {
        let mut radios = [&plain].into_iter().chain(&equipment.antennas);
        radios.any(|radio| radio.band_and_width(network.radio()).0.has_wifi_channel(channel))
    };
    let strange: Vec<u32> = channels.iter().copied().filter(|&channel| !has(channel)).collect();
    if !strange.is_empty() {
        tracing::warn!(
            "channels {strange:?} are none of Wi-Fi's in the bands of these radios, so they are only labels, and overlap nothing"
        );
    }
    let tuned = |&channel: &u32| {
        let mut antenna = Antenna::new(NodeId(0));
        antenna.channel = Some(channel);
        antenna
    };
    let mut listed = Equipment::default();
    listed.antennas = channels.iter().map(tuned).collect();
    if let Some([one, other]) = listed.doubtful_channels(network.radio()) {
        tracing::warn!(
            "channels {one} and {other} count as orthogonal, though in Wi-Fi they overlap; give the radio a width_mhz to count that"
        );
    }
}
