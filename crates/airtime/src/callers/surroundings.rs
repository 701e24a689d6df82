//! What a result leaves out for its size: the signals among its nodes, and the conflicts among its links.

use std::path::Path;

use airtime_conflict::LinkId;
use airtime_formats::{InputError, Stored};
use airtime_radio::Signals;
use airtime_scheduler::Problem;

use super::checks::stated_network;
use crate::network::Network;
use crate::request::{Request, RequestError};
use crate::stated::problem_of;

/// `airtime rss`: the nodes of `request`, with the signals of its model.
pub fn modelled(request: &Request) -> Result<Network, RequestError> {
    request.check_model()?;
    let radio = request.read_radio()?;
    let nodes = request.node_table(radio.antenna_height, false)?.nodes;
    if nodes.positions().is_none() {
        let cause = "has no positions; add x,y or lat,lon columns";
        return Err(InputError::new(request.network_name(), cause).into());
    }
    request.modelled(nodes, radio)
}

/// The signals among the nodes of a result or a plan, in their order.
pub fn signals_in(name: &Path, stored: &Stored, request: &Request) -> anyhow::Result<Signals> {
    let result = stored.as_result();
    if result.graph.is_some() {
        anyhow::bail!(InputError::new(
            name,
            "is of a network given as a graph, which has no signals"
        ));
    }
    Ok(stated_network(name, &result, request)?.signals().clone())
}

/// For each link of a result, the others that it can never run beside.
pub fn conflicts_in(
    name: &Path,
    stored: &Stored,
    request: &Request,
) -> anyhow::Result<Vec<Vec<LinkId>>> {
    let result = stored.as_result();
    let mut lists = rivals(&problem_of(&stated_network(name, &result, request)?, &result)?);
    // Uplinks come after the result's links, and conflict with nothing.
    lists.truncate(result.links.len());
    Ok(lists)
}

/// For each link, the others that it can never run beside, whatever its radios choose. Ascending.
pub(super) fn rivals(problem: &Problem) -> Vec<Vec<LinkId>> {
    let links = problem.interference().links();
    if let Some(airspace) = problem.airspace() {
        return airspace.rivals(links);
    }
    let graph = problem.interference().conflict_graph();
    (0..links.len() as u32).map(|link| graph.conflicts(LinkId(link)).to_vec()).collect()
}
