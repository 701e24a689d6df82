//! A record lists paths. Under joint routing a flow may have several, or under the greatest sum none.

use std::collections::HashSet;

use airtime_network::{Flow, Nodes};
use airtime_records::ScheduleRecord;

use crate::terms::Terms;

/// The Mbps of each flow, over all its paths.
pub(crate) fn flow_rates(result: &ScheduleRecord) -> Vec<f64> {
    let by_flow = Terms::of(result).may_split().then(|| rates_of_traffic(result)).flatten();
    by_flow.unwrap_or_else(|| result.flows.iter().map(|flow| flow.rate_mbps).collect())
}

/// With no positions. `None` if an id repeats.
pub(crate) fn nodes_of(result: &ScheduleRecord) -> Option<Nodes> {
    let mut nodes = Nodes::new();
    for node in &result.nodes {
        nodes.push(&node.id, None, node.gateway).ok()?;
    }
    Some(nodes)
}

/// `None` if the result's paths are not those of its traffic.
fn rates_of_traffic(result: &ScheduleRecord) -> Option<Vec<f64>> {
    let nodes = nodes_of(result)?;
    let (flows, places) = result.flows_of_paths(&nodes)?;
    let mut rates = vec![0.0; flows.len()];
    for (place, path) in places.into_iter().zip(&result.flows) {
        rates[place] += path.rate_mbps;
    }
    let unreachable: HashSet<_> =
        result.unreachable.iter().filter_map(|id| nodes.find(id)).collect();
    let is_in_reach =
        |flow: &Flow| flow.router().is_none_or(|router| !unreachable.contains(&router));
    let served = flows.iter().zip(rates).filter(|(flow, rate)| *rate > 0.0 || is_in_reach(flow));
    Some(served.map(|(_, rate)| rate).collect())
}
