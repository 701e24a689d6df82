//! The kind of file that a table of nodes was made from, and the columns that were made for it.

use crate::heading::Heading;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    /// Delimited text, a workbook, or rows in JSON.
    Table,
    GeoJson,
    /// Any other JSON.
    Json,
    /// KML, KMZ or GPX.
    Xml,
    Shapefile,
}

/// The columns that hold what a map's file says outside of its named fields.
pub(super) const POINT_LON: &str = "point longitude";
pub(super) const POINT_LAT: &str = "point latitude";
pub(super) const THIRD_COORDINATE: &str = "third coordinate";
pub(super) const ABOVE_GROUND: &str = "point above ground";
pub(super) const ABOVE_SEA: &str = "point above sea level";
pub(super) const OWN_ID: &str = "feature id";

impl Heading {
    /// Whether a container made the column, and not the file's author.
    pub(super) fn is_reserved(&self) -> bool {
        [POINT_LON, POINT_LAT, THIRD_COORDINATE, ABOVE_GROUND, ABOVE_SEA, OWN_ID]
            .contains(&self.name.as_str())
    }
}
