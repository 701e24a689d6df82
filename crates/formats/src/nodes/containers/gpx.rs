//! The waypoints of GPX.

use std::path::Path;

use super::records::Record;
use crate::InputError;
use crate::limits::{MOST_ROWS, too_many_rows};
use crate::nodes::origin::{ABOVE_SEA, POINT_LAT, POINT_LON};
use crate::table::Place;
use crate::xml::walk;

/// From the likeliest to be sites to the least.
const POINTS: [&str; 3] = ["wpt", "rtept", "trkpt"];

/// A file with no waypoints gives the points of its routes, or else the named points of its tracks.
pub(super) fn waypoints(path: &Path, text: &str) -> Result<Vec<Record>, InputError> {
    let mut found: [Vec<Record>; 3] = Default::default();
    let mut fields = Vec::new();
    walk(path, text, |element, around| {
        if let Some(kind) = POINTS.iter().position(|&name| name == element.name) {
            let mut record =
                Record { place: Place::Line(element.line), fields: std::mem::take(&mut fields) };
            record.add(POINT_LAT, element.attribute("lat").unwrap_or_default());
            record.add(POINT_LON, element.attribute("lon").unwrap_or_default());
            if element.name != "trkpt" || record.fields.iter().any(|(name, _)| name == "name") {
                found[kind].push(record);
            }
            if found[kind].len() > MOST_ROWS {
                return Err(InputError::at(path, element.line, too_many_rows()));
            }
        } else if around.iter().any(|outer| POINTS.contains(&outer.name.as_str())) {
            let name = match element.name.as_str() {
                "ele" => ABOVE_SEA,
                // The first is the geoid's height, and the others are not names.
                "geoidheight" | "time" | "text" => return Ok(()),
                name => name,
            };
            fields.extend(
                (!element.text().is_empty()).then(|| (name.to_owned(), element.text().to_owned())),
            );
        }
        Ok(())
    })?;
    let mut kinds = found.into_iter().zip(POINTS).filter(|(records, _)| !records.is_empty());
    let (records, kind) = kinds.next().ok_or_else(|| {
        InputError::new(
            path,
            "is GPX with no waypoints; mark each site as one, as a track gives no sites",
        )
    })?;
    let others: usize = kinds.map(|(records, _)| records.len()).sum();
    if kind != "wpt" {
        tracing::warn!(
            "{}: there are no waypoints, so each <{kind}> is taken as a node",
            path.display()
        );
    } else if others > 0 {
        tracing::warn!("{}: {others} points of routes and tracks are left out", path.display());
    }
    Ok(records)
}
