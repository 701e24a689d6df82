//! The one place where the names in a record become types.

use airtime_network::{Direction, RouteSource};
use airtime_radio::Rates;
use airtime_records::ScheduleRecord;

/// What a result was solved for.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) objective: Objective,
    /// `None` if a later version found the routes in a way of its own.
    pub(crate) source: Option<RouteSource>,
    pub(crate) direction: Direction,
    pub(crate) rates: Rates,
    /// Whether the flows run between named pairs, and not between routers and gateways.
    pub(crate) has_pairs: bool,
    /// Whether only the links of a table may carry traffic.
    pub(crate) lists_links: bool,
}

/// As the scheduler's, which this crate must not link.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Objective {
    MaxMin,
    Proportional,
    Sum,
}

impl Terms {
    pub(crate) fn of(result: &ScheduleRecord) -> Self {
        let traffic = result.traffic.as_ref();
        Self {
            objective: match result.objective.as_str() {
                "max-min" => Objective::MaxMin,
                "sum" => Objective::Sum,
                _ => Objective::Proportional,
            },
            source: result.routing.source(),
            direction: traffic
                .and_then(|traffic| traffic.direction.parse().ok())
                .unwrap_or_default(),
            rates: result.rates.as_deref().and_then(Rates::from_name).unwrap_or_default(),
            has_pairs: traffic.is_some_and(|traffic| !traffic.pairs.is_empty()),
            lists_links: result.graph.is_some()
                || result.build.as_ref().is_some_and(|build| build.links.is_some()),
        }
    }

    /// Whether the user gave the routes. A router with none is then unserved, though it may be in reach.
    pub(crate) fn has_given_routes(self) -> bool {
        self.source == Some(RouteSource::Given)
    }

    /// Whether a flow may have several paths.
    pub(crate) fn may_split(self) -> bool {
        self.source == Some(RouteSource::Joint)
    }
}
