//! The commands on a stored result. The request gives what that does not hold: signals, buildings and
//! terrain. Errors call the result `name`.

use std::iter::repeat;
use std::path::Path;

use airtime_deadline::Deadline;
use airtime_formats::{InputError, Nodes, ScheduleRecord, Stored};
use airtime_radio::{Dbm, Signals};

use super::page::stated_page;
use crate::error::Error;
use crate::network::Network;
use crate::request::{Input, Request, RequestError};
use crate::verify::{self, Audit, Evidence, network_of};

/// `airtime verify`.
pub fn audit(
    name: &Path,
    stored: &Stored,
    request: &Request,
    deadline: &Deadline,
) -> anyhow::Result<Audit> {
    let result = stored.as_result();
    let evidence = evidence(name, &result, request)?;
    tracing::info!("verifying");
    let audit = match stored.plan() {
        Some(plan) => verify::audit_plan(plan, &evidence, deadline),
        None => verify::audit(&result, &evidence, deadline),
    };
    audit.map_err(|cause| match cause {
        Error::SignalsNeeded
        | Error::GraphHasNoSignals
        | Error::BuildingsNeeded
        | Error::TerrainNeeded { .. } => RequestError::about(name, cause, request.spelling).into(),
        other => {
            anyhow::Error::from(other).context(format!("{} could not be checked", name.display()))
        }
    })
}

/// The report.
pub fn page_of(name: &Path, stored: &Stored, request: &Request) -> anyhow::Result<String> {
    stated_page(&stated_network(name, &stored.as_result(), request)?, stored, None)
}

pub(super) fn stated_network(
    name: &Path,
    result: &ScheduleRecord,
    request: &Request,
) -> Result<Network, RequestError> {
    network_of(result, &evidence(name, result, request)?)
        .map_err(|cause| RequestError::about(name, cause, request.spelling))
}

fn evidence(
    name: &Path,
    result: &ScheduleRecord,
    request: &Request,
) -> Result<Evidence, RequestError> {
    if request.rss.is_some() && request.buildings.is_some() {
        return Err(RequestError::usage("`buildings` cannot be used with `rss`", request.spelling));
    }
    Ok(Evidence {
        signals: measured_signals(name, result, request)?,
        city: request.read_city(result.origin)?,
        terrain: request.read_terrain()?,
    })
}

/// Those among the result's nodes. They are read as `schedule` read them, with any nodes that it left out.
fn measured_signals(
    name: &Path,
    result: &ScheduleRecord,
    request: &Request,
) -> Result<Option<Signals>, InputError> {
    let is_cut_down = matches!(&request.rss, Some(Input::Value(signals)) if signals.node_count() == result.nodes.len());
    let places =
        result.without_places.iter().map(|&place| place as usize).chain(repeat(usize::MAX));
    let mut left_out = result.without.iter().zip(places).filter(|_| !is_cut_down).peekable();
    let mut nodes = Nodes::new();
    let add = |nodes: &mut Nodes, id| {
        nodes.push(id, None, false).map_err(|cause| InputError::new(name, cause))
    };
    let mut kept = Vec::new();
    for node in &result.nodes {
        while let Some((id, _)) = left_out.next_if(|&(_, place)| place <= nodes.len()) {
            add(&mut nodes, id)?;
        }
        kept.push(add(&mut nodes, &node.id)?);
    }
    for (id, _) in left_out {
        add(&mut nodes, id)?;
    }
    let signals = request.measured_signals(&mut nodes, Dbm(result.radio.noise_dbm))?;
    Ok(signals.map(|all| if all.node_count() > kept.len() { all.among(&kept) } else { all }))
}
