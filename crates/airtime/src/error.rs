use airtime_blueprint::BlueprintError;
use airtime_conflict::ConflictError;
use airtime_formats::InputError;
use airtime_planner::PlanError;
use airtime_radio::{Dbm, RadioError};
use airtime_routing::RoutingError;
use airtime_scheduler::ScheduleError;
use airtime_simulator::SimulationError;
use airtime_terrain::TerrainError;
use airtime_topology::TopologyError;
use airtime_urban::UrbanError;

/// A network that cannot be scheduled, or a result that cannot be checked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("the nodes have no positions")]
    NoPositions,
    #[error("there are signals for {signals} nodes, but {nodes} nodes")]
    SignalCount { signals: usize, nodes: usize },
    #[error("the network has no gateway")]
    NoGateway,
    #[error("every node is a gateway, so there is nothing to schedule; use fewer gateways")]
    NoRouter,
    #[error(
        "no router can be reached from a gateway: a link needs a signal above {threshold}; check that positions are in metres, and signals in dBm"
    )]
    NothingReachable { threshold: Dbm },
    #[error("the result was computed from measured signals")]
    SignalsNeeded,
    #[error("the result does not hold on this network: {reason}")]
    OtherNetwork { reason: String },
    #[error(transparent)]
    Radio(#[from] RadioError),
    #[error("the result was traced among real buildings")]
    BuildingsNeeded,
    #[error(transparent)]
    Urban(#[from] UrbanError),
    #[error(transparent)]
    Topology(#[from] TopologyError),
    #[error(transparent)]
    Conflict(#[from] ConflictError),
    #[error(transparent)]
    Routing(#[from] RoutingError),
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    /// An error of the planner that has no variant of its own here.
    #[error(transparent)]
    Plan(PlanError),
    #[error("the nodes are in metres, so nothing says where on the terrain they stand")]
    NoDegrees,
    #[error("the result was computed over terrain{}", listed(files))]
    TerrainNeeded { files: Vec<String> },
    /// A node or a path that the terrain does not hold, with the nodes' ids.
    #[error("{reason}")]
    OffTerrain { reason: String },
    #[error(transparent)]
    Terrain(#[from] TerrainError),
    /// An input of a request that cannot be read, or that makes no sense.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Fields of a request that are out of range, or that do not go together.
    #[error("{reason}")]
    BadRequest { reason: String },
    #[error(transparent)]
    Simulation(SimulationError),
    /// A schedule that only [`Mac::Frame`](airtime_simulator::Mac::Frame) can run, with the nodes' ids.
    #[error("{what}, which only its schedule can do")]
    Hopping { what: String },
    #[error(transparent)]
    Blueprint(#[from] BlueprintError),
    /// Why there is no plan, with the nodes' ids.
    #[error("{reason}")]
    NoPlan { reason: String },
    #[error("the result is of a graph, which it holds in full, so it takes no signals")]
    GraphHasNoSignals,
    #[error(
        "a graph cannot be simulated, as packets are heard and lost by signals, and it has none"
    )]
    GraphHasNoPackets,
}

impl Error {
    /// Whether the user can mend it.
    pub(crate) fn is_bad_input(&self) -> bool {
        match self {
            Self::Schedule(error) => matches!(
                error,
                ScheduleError::TooManyLinks { .. } | ScheduleError::TooManyRates { .. }
            ),
            Self::Routing(_)
            | Self::Blueprint(BlueprintError::Unsound(_))
            | Self::Urban(UrbanError::Interrupted)
            | Self::Terrain(TerrainError::Interrupted) => false,
            _ => true,
        }
    }
}

fn listed(files: &[String]) -> String {
    if files.is_empty() { String::new() } else { format!(" ({})", files.join(", ")) }
}

impl From<PlanError> for Error {
    fn from(error: PlanError) -> Self {
        match error {
            PlanError::NoGateway => Self::NoGateway,
            PlanError::NoRouter => Self::NoRouter,
            PlanError::NothingReachable { threshold } => Self::NothingReachable { threshold },
            PlanError::Topology(error) => error.into(),
            PlanError::Conflict(error) => error.into(),
            PlanError::Routing(error) => error.into(),
            PlanError::Schedule(error) => error.into(),
            other => Self::Plan(other),
        }
    }
}
