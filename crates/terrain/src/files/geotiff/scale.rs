//! From the numbers of a GeoTIFF to metres: (number * factor + offset) * unit.

use std::io::{Read, Seek};

use airtime_crs::{GeoKeys, System};
use tiff::tags::Tag;

use super::tiff_file::TiffFile;

const GDAL_METADATA: u16 = 42112;
const METERS_PER_FOOT: f64 = 0.3048;
/// The names of a unit. Those of over two letters may be part of a word.
const UNITS: [(&[&str], f64); 6] = [
    (&["ft", "ftus", "usft", "foot", "feet"], METERS_PER_FOOT),
    (&["mm", "millimet"], 1e-3),
    (&["cm", "centimet"], 1e-2),
    (&["dm", "decimet"], 1e-1),
    (&["km", "kilomet"], 1e3),
    (&["m", "met", "masl"], 1.0),
];

pub(super) struct Scale {
    void: Option<f32>,
    factor: f64,
    offset: f64,
    meters_per_unit: f64,
}

impl Scale {
    /// Adds to `doubts` if the unit is a guess.
    pub(super) fn of(
        file: &mut TiffFile<impl Read + Seek>,
        keys: &GeoKeys,
        system: &System,
        doubts: &mut Vec<String>,
    ) -> Result<Self, String> {
        let void = file.text(Tag::GdalNodata)?.trim().parse::<f64>().ok().map(|void| void as f32);
        let metadata = file.text(Tag::from_u16_exhaustive(GDAL_METADATA))?;
        let number =
            |role: &str| gdal_item(&metadata, role).and_then(|text| text.parse::<f64>().ok());
        let (factor, offset) = match (number("scale"), number("offset")) {
            // With no system of heights, programs write anything on the third axis.
            (None, None) if keys.has_vertical_system() => third_axis(file)?.unwrap_or((1.0, 0.0)),
            (factor, offset) => (factor.unwrap_or(1.0), offset.unwrap_or(0.0)),
        };
        let name = gdal_item(&metadata, "unittype").unwrap_or_default();
        let meters_per_unit = unit(keys, name, system, doubts)?;
        Ok(Self { void, factor, offset, meters_per_unit })
    }

    /// NaN for a void.
    pub(super) fn meters(&self, number: f32) -> f32 {
        match Some(number) == self.void {
            true => f32::NAN,
            false => {
                ((f64::from(number) * self.factor + self.offset) * self.meters_per_unit) as f32
            }
        }
    }
}

/// The factor and the offset in the tags that place the raster, where GDAL keeps them if it can.
fn third_axis(file: &mut TiffFile<impl Read + Seek>) -> Result<Option<(f64, f64)>, String> {
    let scale = file.numbers(Tag::ModelPixelScaleTag)?;
    let tie = file.numbers(Tag::ModelTiepointTag)?;
    Ok(match (&scale[..], &tie[..]) {
        (&[_, _, factor, ..], &[_, _, number, _, _, height, ..]) if factor != 0.0 => {
            Some((factor, height - number * factor))
        }
        _ => None,
    })
}

/// The metres in the unit of the heights, which the band calls `name`.
fn unit(
    keys: &GeoKeys,
    name: &str,
    system: &System,
    doubts: &mut Vec<String>,
) -> Result<f64, String> {
    let of_keys = keys.vertical_unit().map_err(|code| {
        format!("has heights in the unit EPSG:{code}, and they must be in metres or feet")
    })?;
    let across = system.meters_per_unit().filter(|meters| (meters - METERS_PER_FOOT).abs() < 1e-3);
    let (meters, doubt) = match (of_keys, meters_in(name), across) {
        (Some(keyed), Some(named), _) if (keyed / named - 1.0).abs() > 1e-3 => {
            // Metres are what programs write when they are told nothing.
            let meters = if keyed == 1.0 { named } else { keyed };
            (meters, format!("two units are given for the heights, and that of {meters:.4} m is taken"))
        }
        (Some(meters), ..) | (None, Some(meters), _) => return Ok(meters),
        (None, None, Some(feet)) => (
            feet,
            "the heights have no unit, and are taken to be in feet as the map is; if they are metres, say so, as with `gdal_edit -units m in.tif`".to_owned(),
        ),
        (None, None, None) if name.is_empty() => return Ok(1.0),
        (None, None, None) => {
            (1.0, format!("the heights' unit {:?} is taken for metres", format!("{name:.40}")))
        }
    };
    doubts.push(doubt);
    Ok(meters)
}

fn meters_in(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let has = |unit: &&str| {
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        words.any(|word| word == *unit || (unit.len() > 2 && word.contains(unit)))
    };
    UNITS.iter().find(|(names, _)| names.iter().any(has)).map(|&(_, meters)| meters)
}

/// The text of `<Item role="ROLE">`.
fn gdal_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let (_, rest) = metadata.split_once(&format!("role=\"{role}\""))?;
    Some(rest.split_once('>')?.1.split_once('<')?.0.trim())
}
