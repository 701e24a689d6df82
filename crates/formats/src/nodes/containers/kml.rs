//! The placemarks of KML and KMZ that are points.

use std::io::{Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use super::records::Record;
use crate::InputError;
use crate::heading::Heading;
use crate::limits::{MOST_ROWS, expands_too_far, expansion_limit, too_many_rows};
use crate::nodes::origin::{ABOVE_GROUND, ABOVE_SEA, POINT_LAT, POINT_LON};
use crate::table::Place;
use crate::text::decode;
use crate::xml::{Element, walk};

pub(super) fn is_kmz(names: &[String]) -> bool {
    names.iter().any(|name| is_kml(name))
}

pub(super) fn placemarks(path: &Path, text: &str) -> Result<Vec<Record>, InputError> {
    let mut found = Placemarks::default();
    walk(path, text, |element, around| found.visit(path, element, around))?;
    found.finish(path)
}

/// Those of every KML file in the archive, as the main one may only link to the others.
pub(super) fn zipped_placemarks(path: &Path, bytes: &[u8]) -> Result<Vec<Record>, InputError> {
    let damaged = |cause: &dyn std::fmt::Display| {
        InputError::new(path, format_args!("is a damaged KMZ file: {cause}"))
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let limit = expansion_limit(bytes.len());
    let mut room = limit;
    let mut found = Placemarks::default();
    for place in 0..archive.len() {
        let file = archive.by_index(place).map_err(|cause| damaged(&cause))?;
        if file.name().is_ok_and(|name| is_kml(&name)) {
            let mut expanded = Vec::new();
            file.take(room + 1).read_to_end(&mut expanded).map_err(|cause| damaged(&cause))?;
            room = room
                .checked_sub(expanded.len() as u64)
                .ok_or_else(|| expands_too_far(path, limit))?;
            walk(path, &decode(path, expanded)?, |element, around| {
                found.visit(path, element, around)
            })?;
        }
    }
    found.finish(path)
}

fn is_kml(name: &str) -> bool {
    name.to_lowercase().ends_with(".kml") && !name.starts_with("__MACOSX")
}

#[derive(Default)]
struct Placemarks {
    records: Vec<Record>,
    shapes: usize,
    demand_points: usize,
    has_links: bool,
    /// The names of the open folders, each with its depth.
    folders: Vec<(usize, String)>,
    /// Of the open placemark.
    fields: Vec<(String, String)>,
    description: String,
    points: Vec<Point>,
    /// The first that is not empty, of the open `Data`.
    value: String,
    /// The open point.
    point: Point,
}

#[derive(Default)]
struct Point {
    coordinates: String,
    altitude_mode: String,
}

impl Placemarks {
    fn visit(
        &mut self,
        path: &Path,
        element: &Element,
        around: &[Element],
    ) -> Result<(), InputError> {
        let Some(parent) = around.last() else { return Ok(()) };
        let text = || element.text().to_owned();
        let mut add =
            |name: Option<&str>| self.fields.extend(name.map(|name| (name.to_owned(), text())));
        match (parent.name.as_str(), element.name.as_str()) {
            ("Placemark", "name") => add(Some("name")),
            ("Data", "value") if self.value.is_empty() => self.value = text(),
            (_, "Data") => {
                let value = std::mem::take(&mut self.value);
                self.fields.extend(element.attribute("name").map(|name| (name.to_owned(), value)));
            }
            (_, "SimpleData") => add(element.attribute("name")),
            ("ExtendedData", name) if !element.text().is_empty() => add(Some(name)),
            ("Placemark", "description") => self.description = text(),
            ("Point", "coordinates") => self.point.coordinates = text(),
            ("Point", "altitudeMode") => self.point.altitude_mode = text(),
            (_, "Point") if self.records.len() + self.points.len() == MOST_ROWS => {
                return Err(InputError::at(path, element.line, too_many_rows()));
            }
            (_, "Point") => self.points.push(std::mem::take(&mut self.point)),
            ("Folder", "name") => {
                self.folders.pop_if(|(depth, _)| *depth == around.len());
                self.folders.push((around.len(), format!("{:.100}", element.text())));
            }
            (_, "Folder") => self.folders.retain(|&(depth, _)| depth <= around.len()),
            (_, "NetworkLink") => self.has_links = true,
            (_, "Placemark") => self.end_placemark(path, element.line)?,
            // A document's or a folder's own data is no placemark's.
            ("Document" | "Folder", "ExtendedData") => self.fields.clear(),
            _ => {}
        }
        Ok(())
    }

    fn end_placemark(&mut self, path: &Path, line: u64) -> Result<(), InputError> {
        let mut fields = std::mem::take(&mut self.fields);
        fields.extend(fields_in(&std::mem::take(&mut self.description)));
        fields.extend(self.folders.last().map(|(_, name)| ("folder".to_owned(), name.clone())));
        let points = std::mem::take(&mut self.points);
        // Planning tools export the places that want service beside the sites that give it.
        let is_demand = |(name, value): &(String, String)| {
            value.eq_ignore_ascii_case("demand") && name != "folder" && Heading::new(name).is_type()
        };
        if points.is_empty() {
            self.shapes += 1;
        } else if fields.iter().any(is_demand) {
            self.demand_points += 1;
            return Ok(());
        }
        for Point { coordinates, altitude_mode } in points {
            let mut record =
                Record { place: Place::Line(line), fields: std::mem::take(&mut fields) };
            let axes: Vec<&str> = coordinates
                .split(|at: char| at == ',' || at.is_whitespace())
                .filter(|axis| !axis.is_empty())
                .collect();
            if matches!(axes.len(), 1 | 4..) {
                let cause = format_args!(
                    "{coordinates:.60?} is not longitude,latitude or longitude,latitude,altitude"
                );
                return Err(InputError::at(path, line, cause));
            }
            // By default a point is clamped to the ground, and its third coordinate means nothing.
            let third = match altitude_mode.as_str() {
                "relativeToGround" | "relativeToSeaFloor" => Some(ABOVE_GROUND),
                "absolute" => Some(ABOVE_SEA),
                _ => None,
            };
            for (name, axis) in
                [POINT_LON, POINT_LAT].into_iter().chain(third).zip(axes.into_iter().chain([""; 2]))
            {
                record.add(name, axis);
            }
            self.records.push(record);
        }
        Ok(())
    }

    fn finish(self, path: &Path) -> Result<Vec<Record>, InputError> {
        if self.records.is_empty() {
            let advice = match self.has_links {
                true => "it links to another file, which is not fetched, so export the data itself",
                false => "mark each site with one",
            };
            return Err(InputError::new(
                path,
                format_args!("has no placemarks that are points; {advice}"),
            ));
        }
        let counts =
            [(self.shapes, "that are not points"), (self.demand_points, "of the type \"demand\"")];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let left_out: Vec<String> = counts.map(|(count, kind)| format!("{count} {kind}")).collect();
        if !left_out.is_empty() {
            tracing::warn!(
                "{}: some placemarks are left out: {}",
                path.display(),
                left_out.join(", and ")
            );
        }
        Ok(self.records)
    }
}

/// What a description says in lines of `name: value`, or in a table's rows of two cells.
fn fields_in(description: &str) -> Vec<(String, String)> {
    let mut plain = String::new();
    for (place, part) in description.split('<').enumerate() {
        let (tag, text) = part.split_once('>').filter(|_| place > 0).unwrap_or(("", part));
        let name = tag.split([' ', '\n']).next().unwrap_or_default().trim_end_matches('/');
        match name.to_lowercase().as_str() {
            "br" | "p" | "/p" | "tr" | "/tr" | "li" | "div" => plain.push('\n'),
            "/td" | "/th" => plain.push('\t'),
            _ => {}
        }
        plain += if place > 0 && text.trim().is_empty() && text.contains('\n') { "" } else { text };
    }
    let field = |line: &str| {
        let (name, value) = line.split_once('\t').or_else(|| line.split_once([':', '=']))?;
        let heading = Heading::new(name);
        // A placemark has its own name and position.
        (heading.is_about_height() || heading.is_about_gateways() || heading.is_type())
            .then(|| (name.trim().to_owned(), value.trim().to_owned()))
    };
    plain.lines().filter_map(field).collect()
}
