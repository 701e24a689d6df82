//! The commands on a stored result. The request gives what that does not hold: signals, buildings and
//! terrain. Errors call the result `name`.

use std::path::Path;

use airtime_deadline::Deadline;
use airtime_formats::{InputError, Nodes, ScheduleRecord};
use airtime_radio::{Dbm, NodeId};

use super::page::page;
use crate::error::Error;
use crate::request::{Request, RequestError};
use crate::verify::{self, Audit, Evidence, network_of};

/// `airtime verify`.
pub fn audit(
    name: &Path,
    result: &ScheduleRecord,
    request: &Request,
    deadline: &Deadline,
) -> anyhow::Result<Audit> {
    let evidence = evidence(name, result, request)?;
    tracing::info!("verifying");
    verify::audit(result, &evidence, deadline).map_err(|cause| match cause {
        Error::SignalsNeeded | Error::BuildingsNeeded | Error::TerrainNeeded { .. } => {
            RequestError::about(name, cause, request.spelling).into()
        }
        other => {
            anyhow::Error::from(other).context(format!("{} could not be checked", name.display()))
        }
    })
}

/// The report.
pub fn page_of(name: &Path, result: &ScheduleRecord, request: &Request) -> anyhow::Result<String> {
    let network = network_of(result, &evidence(name, result, request)?)
        .map_err(|cause| RequestError::about(name, cause, request.spelling))?;
    let nodes = network.nodes();
    let (equipment, build) = (result.equipment(nodes)?, result.build_among(nodes)?);
    Ok(page(&network, &network.airspace(equipment.as_ref(), &build, Default::default())?, result))
}

fn evidence(
    name: &Path,
    result: &ScheduleRecord,
    request: &Request,
) -> Result<Evidence, RequestError> {
    if request.rss.is_some() && request.buildings.is_some() {
        return Err(RequestError::usage("`buildings` cannot be used with `rss`", request.spelling));
    }
    let mut nodes = Nodes::new();
    for node in &result.nodes {
        nodes.push(&node.id, None, false).map_err(|cause| InputError::new(name, cause))?;
    }
    // A table of signals may name the nodes that were left out.
    let is_table = request.rss.as_ref().is_some_and(|rss| rss.source().is_some());
    for id in result.without.iter().filter(|_| is_table) {
        nodes.push(id, None, false).map_err(|cause| InputError::new(name, cause))?;
    }
    let kept: Vec<NodeId> = (0..result.nodes.len() as u32).map(NodeId).collect();
    let signals = request.measured_signals(&mut nodes, Dbm(result.radio.noise_dbm))?;
    Ok(Evidence {
        city: request.read_city(result.origin)?,
        signals: signals
            .map(|all| if all.node_count() > kept.len() { all.among(&kept) } else { all }),
        terrain: request.read_terrain()?,
    })
}
