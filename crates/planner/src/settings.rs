use std::time::Duration;

use airtime_deadline::Deadline;
use airtime_network::{Route, Traffic};
use airtime_radio::{Build, Equipment, NodeId};

use crate::start::Start;

/// Where the flows' paths come from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Routing {
    /// The best single path for each flow that can be found in the time.
    #[default]
    Auto,
    /// The paper's: LP (7), then Algorithm 3.
    MaxFlow,
    /// The least sum of 1/rate.
    Shortest,
    /// Each flow may split over any paths, and the bound holds for all routes.
    Joint,
    /// One flow on each of these paths. They need not start at gateways.
    Given(Vec<Route>),
}

impl Routing {
    /// Each that needs no paths, with its name in files and on the command line.
    pub const NAMED: [(&str, Self); 4] = [
        ("auto", Self::Auto),
        ("max-flow", Self::MaxFlow),
        ("shortest", Self::Shortest),
        ("joint", Self::Joint),
    ];
}

/// What gateways are chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// The fewest hops to each router: the paper's Algorithm 2.
    Hops,
    /// The most throughput that a search can find, while it serves every router that `Hops` does.
    Throughput,
}

impl Placement {
    /// Every way.
    pub const ALL: &[Self] = &[Self::Hops, Self::Throughput];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hops => "hops",
            Self::Throughput => "throughput",
        }
    }
}

/// How to route and schedule a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How many gateways to choose if the nodes mark none. Default: none, which is then an error.
    pub gateways: Option<usize>,
    /// How many to choose beside those that the nodes mark, in place of `gateways`. The plan then says what
    /// each one gains. Default: none.
    pub added_gateways: Option<usize>,
    /// Default: none, which is hops for `gateways` and throughput for `added_gateways`.
    pub placement: Option<Placement>,
    /// The nodes on which a gateway may be put. Default: none, which allows all.
    pub candidates: Option<Vec<NodeId>>,
    /// Default: auto.
    pub routing: Routing,
    /// Whether `auto` goes on seeking routes for as long as that may pay, and not only briefly. Default: no.
    pub is_patient: bool,
    /// What `auto` and `joint` begin from. They never end below what of it still holds. Default: none.
    pub start: Option<Start>,
    /// Default: one flow down to each router.
    pub traffic: Traffic,
    /// What the radios can do. With it, each slot says how its links send. Default: none, which is one
    /// plain radio at each node.
    pub equipment: Option<Equipment>,
    /// The links that exist, the uplinks and the relays. A link with a measured signal makes each slot say how
    /// its links send, as `equipment` does. Default: no limits.
    pub build: Build,
    /// Default: summed, without ACKs.
    pub interference: airtime_conflict::Settings,
    /// The objective, method, gap and seed, and a deadline that covers routing too.
    /// By default that deadline is 30 s after each call.
    pub scheduler: airtime_scheduler::Settings,
}

impl Settings {
    pub(crate) fn placement_in_force(&self) -> Placement {
        let is_adding = self.added_gateways.is_some();
        self.placement.unwrap_or(if is_adding { Placement::Throughput } else { Placement::Hops })
    }

    /// The radios, if each slot has to say how its links send.
    pub fn stated_equipment(&self) -> Option<Equipment> {
        self.equipment.clone().or_else(|| self.build.has_signals().then(Equipment::default))
    }
}

impl Default for Settings {
    fn default() -> Self {
        let mut scheduler = airtime_scheduler::Settings::default();
        scheduler.deadline = Deadline::per_call(Duration::from_secs(30));
        Self {
            gateways: None,
            added_gateways: None,
            placement: None,
            candidates: None,
            routing: Routing::Auto,
            is_patient: false,
            start: None,
            traffic: Traffic::default(),
            equipment: None,
            build: Build::default(),
            interference: Default::default(),
            scheduler,
        }
    }
}
