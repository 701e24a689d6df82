//! GeoTIFF (OGC 19-008r4): one band of heights on a grid, with GDAL's ways to give voids and scale.

mod placement;
mod samples;
mod scale;
mod tiff_file;

use std::io::{Read, Seek};

use airtime_crs::GeoKeys;
use tiff::tags::Tag;

use self::placement::{Placement, TO_DEGREES};
use self::scale::Scale;
use self::tiff_file::TiffFile;
use super::room::Room;
use crate::Raster;

/// Adds to `doubts` whatever had to be guessed.
pub(super) fn read(
    source: impl Read + Seek,
    room: Room,
    doubts: &mut Vec<String>,
) -> Result<Raster, String> {
    let mut file = TiffFile::open(source)?;
    // In a file of degrees nothing depends on these two, so damage to them need not stop it.
    let keys = GeoKeys::new(
        file.whole_numbers(Tag::GeoKeyDirectoryTag)?,
        file.numbers(Tag::GeoDoubleParamsTag).unwrap_or_default(),
        file.text(Tag::GeoAsciiParamsTag).unwrap_or_default(),
    );
    let system = keys.system().map_err(|unknown| format!("{unknown}; {TO_DEGREES}"))?;
    doubts.extend(system.doubt());
    let [rows, columns] = file.size()?;
    room.admit(columns, rows)?;
    samples::check(&mut file)?;
    let placement = Placement::of(&mut file, &keys)?;
    let scale = Scale::of(&mut file, &keys, &system, doubts)?;
    let mut heights = samples::read(file)?;
    for height in &mut heights {
        *height = scale.meters(*height);
    }
    placement.raster(&system, columns, heights)
}
