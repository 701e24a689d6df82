//! The kinds of file that hold nodes, told apart by content. Each becomes a table.

mod geojson;
mod gpx;
pub(crate) mod json;
mod json_rows;
mod kml;
mod meshviewer;
mod plain_text;
mod records;
mod shapefile;

use super::NodeOptions;
use super::ends::is_coordinate_of_an_end;
use super::origin::Container;
use crate::heading::is_known;
use crate::kind::{root_element, zipped_names};
use crate::table::{Table, is_workbook};
use crate::text::{bytes_of, decode};
use crate::{InputError, Source};

pub(super) fn open<'a>(
    source: &'a Source,
    options: &NodeOptions,
) -> Result<(Table<'a>, Container), InputError> {
    let chosen = options.columns.iter().filter_map(|choice| choice.column.as_deref());
    let others = [&options.demands, &options.candidates, &options.relays, &options.uplinks];
    let named: Vec<&str> = chosen.chain(others.into_iter().flat_map(Option::as_deref)).collect();
    let is_heading = |cell: &str| {
        is_known(cell) || is_coordinate_of_an_end(cell) || named.contains(&cell.trim())
    };
    let path = source.name();
    let bytes = bytes_of(source)?;
    let (records, container) = if zipped_names(&bytes).is_some_and(|names| kml::is_kmz(&names)) {
        (kml::zipped_placemarks(path, &bytes)?, Container::Xml)
    } else if shapefile::is_shapefile(&bytes) {
        return Ok((shapefile::table(source, bytes)?, Container::Shapefile));
    } else if is_workbook(&bytes) {
        return Ok((Table::of_workbook(path, &bytes, &is_heading)?, Container::Table));
    } else {
        let text = plain_text::json_in_a_printout(decode(path, bytes)?);
        match root_element(&text).as_deref() {
            Some("kml" | "Document" | "Folder") => (kml::placemarks(path, &text)?, Container::Xml),
            Some("gpx") => (gpx::waypoints(path, &text)?, Container::Xml),
            _ if json::is_json(&text) => {
                let root = json::parse(path, &text)?;
                match json_rows::table(path, &root) {
                    Some(table) => return Ok((table, Container::Table)),
                    None => {
                        let (mut records, container) = json::nodes(path, &root)?;
                        meshviewer::keep_the_mesh(path, &root, &mut records, options)?;
                        (records, container)
                    }
                }
            }
            _ => {
                let text = plain_text::mended(path, text)?;
                return Ok((Table::of_plain_text(path, text, &is_heading)?, Container::Table));
            }
        }
    };
    Ok((records::table_of(path, &records, &named), container))
}
