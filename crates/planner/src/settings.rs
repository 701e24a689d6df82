use std::time::Duration;

use airtime_deadline::Deadline;
use airtime_network::{Route, Traffic};
use airtime_radio::Equipment;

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

/// How to route and schedule a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How many gateways to choose if the nodes mark none. Default: none, which is then an error.
    pub gateways: Option<usize>,
    /// Default: auto.
    pub routing: Routing,
    /// Default: one flow down to each router.
    pub traffic: Traffic,
    /// What the radios can do. With it, each slot says how its links send. Default: none, which is one
    /// plain radio at each node.
    pub equipment: Option<Equipment>,
    /// Default: summed, without ACKs.
    pub interference: airtime_conflict::Settings,
    /// The objective, method, gap and seed, and a deadline that covers routing too.
    /// By default that deadline is 30 s after each call.
    pub scheduler: airtime_scheduler::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        let mut scheduler = airtime_scheduler::Settings::default();
        scheduler.deadline = Deadline::per_call(Duration::from_secs(30));
        Self {
            gateways: None,
            routing: Routing::Auto,
            traffic: Traffic::default(),
            equipment: None,
            interference: Default::default(),
            scheduler,
        }
    }
}
