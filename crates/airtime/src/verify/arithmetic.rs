//! The claims that follow from a result's own numbers, with no signals.

use airtime_conflict::Model;
use airtime_formats::{BUILT_FORMAT, RouteSource, ScheduleRecord};
use airtime_planner::router_value;
use airtime_radio::{Mbps, Propagation};
use airtime_scheduler::{Method, OPTIMAL_GAP, Objective, Status, Stop};

use super::claim::Claim;
use crate::network::{GRAPH, MEASURED};
use crate::stated::{Checked, named};

const ROUNDING: f64 = 1e-9;

/// What kind of problem a result answers.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub(super) objective: Objective,
    pub(super) source: RouteSource,
}

impl Heading {
    pub(super) fn check(result: &ScheduleRecord, unchecked: &mut Vec<Claim>) -> Checked<Self> {
        let method = &result.routing.method;
        let heading = Self {
            objective: named(Objective::ALL, Objective::name, &result.objective)?,
            source: result
                .routing
                .source()
                .ok_or_else(|| format!("{method:?} is no way of routing"))?,
        };
        heading.check_names(result)?;
        heading.check_value(result)?;
        check_status(result, unchecked)?;
        Ok(heading)
    }

    fn check_names(self, result: &ScheduleRecord) -> Checked<()> {
        if !result.method.is_empty() {
            named(Method::ALL, Method::name, &result.method)?;
        }
        if result.graph.is_some() != (result.propagation == GRAPH) {
            return Err("it has only one of a graph and the propagation \"graph\"".into());
        }
        let suits_a_graph = result.format == BUILT_FORMAT
            && result.interference == Model::Pairwise.name()
            && !result.acks;
        if result.graph.is_some() && !suits_a_graph {
            return Err("a graph needs format 3, pairwise interference and no ACKs".into());
        }
        let is_urban = ![MEASURED, GRAPH].contains(&&*result.propagation)
            && named(Propagation::ALL, Propagation::name, &result.propagation)?
                == Propagation::Urban;
        if result.urban.is_some() && !is_urban {
            return Err("it has a city, but its propagation is not urban".into());
        }
        if result.terrain.is_some() != (result.propagation == Propagation::Terrain.name()) {
            return Err("it has only one of a ground and terrain propagation".into());
        }
        if result.routing.value.is_some() && self.source != RouteSource::MaxFlow {
            return Err("it has a value of LP (7), but its routes are not from max-flow".into());
        }
        let has_demands = result.flows.iter().any(|flow| flow.demand.is_some());
        let may_have = self.source == RouteSource::Given
            || (result.traffic.is_some() && self.source != RouteSource::Joint);
        if has_demands && !may_have {
            return Err("a flow has a demand, but the routes were not given".into());
        }
        if result.traffic.is_some() && self.source == RouteSource::Given {
            return Err("it has traffic to route, but its routes were given".into());
        }
        Ok(())
    }

    fn check_value(self, result: &ScheduleRecord) -> Checked<()> {
        let flows = result.flows.iter();
        let rates: Vec<Mbps> = flows.clone().map(|flow| Mbps(flow.rate_mbps)).collect();
        let is_split = self.source == RouteSource::Joint;
        let value = if is_split && result.traffic.is_some() {
            // This takes the flows that are served, so the check of the routes does it.
            Mbps(result.value)
        } else if self.source == RouteSource::Given || result.traffic.is_some() {
            let demands: Vec<f64> = flows.map(|flow| flow.demand.unwrap_or(1.0)).collect();
            self.objective.value(&rates, &demands)
        } else {
            router_value(self.objective, flows.map(|flow| flow.path.last()), &rates)
        };
        check_value_is(result, value)?;
        if !(result.bound.is_finite() && result.bound >= value.0 * (1.0 - ROUNDING)) {
            return Err("the bound is below the value".into());
        }
        Ok(())
    }
}

pub(super) fn check_value_is(result: &ScheduleRecord, Mbps(value): Mbps) -> Checked<()> {
    if !(value.is_finite() && (value - result.value).abs() <= ROUNDING * value) {
        return Err(format!("the flows give {value} Mbps, not the stated {}", result.value).into());
    }
    Ok(())
}

fn check_status(result: &ScheduleRecord, unchecked: &mut Vec<Claim>) -> Checked<()> {
    let status = named(Status::ALL, Status::name, &result.status)?;
    let widest = match (status, result.wanted_gap) {
        (Status::Optimal, _) => OPTIMAL_GAP,
        (Status::WithinGap, Some(wanted)) => wanted.max(OPTIMAL_GAP),
        (Status::WithinGap, None) => {
            unchecked.push(Claim::WantedGap);
            f64::INFINITY
        }
        _ => f64::INFINITY,
    };
    if result.bound > result.value * (1.0 + widest) * (1.0 + ROUNDING) {
        return Err(
            format!("the status is {}, but the gap is {}", result.status, result.gap()).into()
        );
    }
    let Some(stop) = &result.stopped_by else { return Ok(()) };
    match (status, stop.parse()) {
        (Status::Interrupted, Ok(Stop::Signal)) => Ok(()),
        (Status::TimeLimit, Ok(Stop::TimeLimit | Stop::Stall | Stop::Settled)) => Ok(()),
        _ => Err(format!("the status is {}, but it was stopped by {stop:?}", result.status).into()),
    }
}
