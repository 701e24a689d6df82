//! Named nodes on terrain.

use airtime_deadline::Interrupt;
use airtime_formats::Nodes;
use airtime_radio::{Meters, NodeId, Radio, Signals};
use airtime_terrain::{Ground, TerrainError};

use crate::error::Error;

/// Returns the ground's height under each node, in whole centimetres, and turns heights above sea level
/// into heights above that ground.
pub(crate) fn stand_on(ground: &Ground, nodes: &mut Nodes) -> Result<Vec<f64>, Error> {
    let positions = (0..).map(NodeId).zip(nodes.positions().unwrap_or_default());
    let elevations = positions.map(|(site, &position)| {
        let elevation = ground.elevation_at(position);
        elevation
            .map(|ground| centimeters(ground.0))
            .map_err(|missing| by_id(TerrainError::Site { site, missing }, nodes))
    });
    let elevations: Vec<f64> = elevations.collect::<Result<_, _>>()?;
    convert_altitudes(nodes, &elevations);
    Ok(elevations)
}

/// An altitude is often that of the ground itself, and terrain is only true to some metres, so none
/// puts an antenna below the height that it has already.
fn convert_altitudes(nodes: &mut Nodes, elevations: &[f64]) {
    let mut converted = 0;
    let mut too_low = 0;
    for (node, ground) in (0..).map(NodeId).zip(elevations) {
        let Some(altitude) = nodes.altitude(node) else { continue };
        let height = centimeters(altitude.0 - ground);
        converted += 1;
        if height > nodes.positions_mut()[node.index()].z {
            nodes.set_height(node, Meters(height));
        } else {
            too_low += 1;
        }
    }
    match (converted, too_low) {
        (0, _) => {}
        (_, 0) => tracing::warn!(
            "heights above sea level became heights above the terrain, for {converted} of the nodes"
        ),
        _ => tracing::warn!(
            "heights above sea level became heights above the terrain, for {converted} of the nodes; {too_low} of those are at or under the ground, and stand at the default height"
        ),
    }
}

pub(crate) fn signals(
    ground: &Ground,
    nodes: &Nodes,
    radio: &Radio,
    interrupt: &Interrupt,
) -> Result<Signals, Error> {
    let sites = nodes.positions().unwrap_or_default();
    airtime_terrain::signals(ground, radio, sites, interrupt).map_err(|error| by_id(error, nodes))
}

pub(crate) fn centimeters(meters: f64) -> f64 {
    (meters * 100.0).round() / 100.0
}

fn by_id(error: TerrainError, nodes: &Nodes) -> Error {
    let reason = match error {
        TerrainError::BadSite { site } => {
            format!("the node {:?} is below the ground", nodes.id(site))
        }
        TerrainError::Site { site, missing } => format!("the node {:?} {missing}", nodes.id(site)),
        TerrainError::Path { from, to, missing } => {
            format!("part of the path from {:?} to {:?} {missing}", nodes.id(from), nodes.id(to))
        }
        other => return other.into(),
    };
    Error::OffTerrain { reason }
}
