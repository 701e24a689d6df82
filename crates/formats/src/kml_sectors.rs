//! The shapes of antennas on a map. They show directions, and their size says nothing of range.

use std::collections::HashMap;

use crate::export::rounded;
use crate::{AntennaRecord, NodeRecord, ScheduleRecord};

/// A shape reaches this part of the median link's length.
const PART_OF_A_LINK: f64 = 0.2;
const LEAST_REACH_METERS: f64 = 10.0;
/// A dish would be too thin to see.
const LEAST_DEGREES: f64 = 4.0;
/// A pattern is drawn down to this many decibels below its peak.
const DEPTH_DB: f64 = 25.0;
const ARC_STEPS: u32 = 18;
const MOST_CORNERS: usize = 120;

/// For each antenna whose node has a place in degrees, a closed ring of longitude, latitude and height as KML
/// spells them: a wedge for a beamwidth, a lobe for a pattern, and else a circle.
pub(crate) fn rings(result: &ScheduleRecord) -> Vec<Option<String>> {
    let nodes: HashMap<&str, &NodeRecord> =
        result.nodes.iter().map(|node| (&*node.id, node)).collect();
    let reach = reach(result, &nodes);
    let ring = |antenna: &AntennaRecord| {
        let node = nodes.get(&*antenna.node)?;
        let corner = |&[degrees, radius]: &[f64; 2]| {
            let (east, north) = (antenna.azimuth_deg + degrees).to_radians().sin_cos();
            let meters = reach * radius;
            let (lat, lon) =
                result.origin?.to_degrees(node.x_m? + meters * east, node.y_m? + meters * north)?;
            Some(format!("{},{},{}", rounded(lon), rounded(lat), node.z_m.unwrap_or(0.0)))
        };
        let outline = outline(antenna, result);
        // KML's rings run anticlockwise.
        let corners = outline.iter().rev().chain(outline.last()).map(corner);
        Some(corners.collect::<Option<Vec<_>>>()?.join(" "))
    };
    result.antennas.iter().flatten().map(ring).collect()
}

fn reach(result: &ScheduleRecord, nodes: &HashMap<&str, &NodeRecord>) -> f64 {
    let lengths = result.links.iter().filter(|link| !link.wired).filter_map(|link| {
        let [from, to] = [nodes.get(&*link.from)?, nodes.get(&*link.to)?];
        Some((to.x_m? - from.x_m?).hypot(to.y_m? - from.y_m?))
    });
    let mut lengths: Vec<f64> = lengths.collect();
    lengths.sort_by(f64::total_cmp);
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or(0.0);
    (PART_OF_A_LINK * median).max(LEAST_REACH_METERS)
}

/// Degrees clockwise from the axis, each with a radius of at most 1.
fn outline(antenna: &AntennaRecord, result: &ScheduleRecord) -> Vec<[f64; 2]> {
    let arc = |width: f64, radius| {
        (0..=ARC_STEPS)
            .map(move |step| [width * (f64::from(step) / f64::from(ARC_STEPS) - 0.5), radius])
    };
    let cut =
        antenna.pattern.as_ref().and_then(|name| Some(&result.patterns.get(name)?.horizontal));
    if let Some(cut) = cut.filter(|cut| cut.len() > 2) {
        let loudest = |part: &[[f64; 2]]| part.iter().copied().min_by(|a, b| a[1].total_cmp(&b[1]));
        let corners = cut.chunks(cut.len().div_ceil(MOST_CORNERS)).filter_map(loudest);
        return corners
            .map(|[degrees, loss]| [degrees, (1.0 - loss / DEPTH_DB).max(0.05)])
            .collect();
    }
    match antenna.beamwidth_deg.filter(|&width| width < 360.0) {
        Some(width) => arc(width.max(LEAST_DEGREES), 1.0).chain([[0.0; 2]]).collect(),
        None => arc(360.0, 0.4).skip(1).collect(),
    }
}
