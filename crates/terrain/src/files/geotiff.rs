//! GeoTIFF (OGC 19-008r4): one band of heights on a grid of degrees, with GDAL's tags for voids and scale.

use std::io::{Read, Seek};

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::room::{Room, check_memory};
use crate::{Degrees, Raster};

const GDAL_METADATA: u16 = 42112;
/// Samples of the tiles that may lie east of the image, beyond as many as it has.
const MOST_PADDING: u64 = 1 << 24;
const METERS_PER_FOOT: f64 = 0.3048;

/// The keys that are read, each followed by its values.
const MODEL: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const RASTER_KIND: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const ANGULAR_UNIT: u16 = 2054;
const DEGREE: [u16; 2] = [9102, 9122];
const PROJECTED_SYSTEM: u16 = 3072;
const VERTICAL_SYSTEM: u16 = 4096;
/// NAVD88, NGVD29 and mean sea level in feet, each with its unit.
const SYSTEMS_IN_FEET: [(u16, u16); 5] =
    [(6360, 9003), (8228, 9002), (5702, 9003), (8050, 9002), (8052, 9003)];
const VERTICAL_UNIT: u16 = 4099;
const METERS_IN: [(u16, f64); 3] = [(9001, 1.0), (9002, METERS_PER_FOOT), (9003, 1200.0 / 3937.0)];

const TO_DEGREES: &str = "convert it, as with `gdalwarp -t_srs EPSG:4326 in.tif out.tif`";

pub(super) fn read(source: impl Read + Seek, room: Room) -> Result<Raster, String> {
    let mut file = GeoTiff(Decoder::new(source).map_err(damaged)?);
    let keys = file.keys()?;
    keys.check_degrees()?;
    let (columns, rows) = file.0.dimensions().map_err(damaged)?;
    let columns = columns as usize;
    room.admit(columns, rows as usize)?;
    let Ok(ColorType::Gray(bits)) = file.0.colortype() else {
        return Err("is a picture, or has several bands; terrain is one band of heights".to_owned());
    };
    // Other numbers than f32 are held twice while they are converted.
    let bytes = if bits == 32 { 4 } else { 4 + usize::from(bits / 8) };
    check_memory(columns * rows as usize * bytes)?;
    file.check_tiles(columns as u64, rows.into())?;
    let (mut first, mut step) = file.grid()?;
    if keys.get(RASTER_KIND) != Some(PIXEL_IS_POINT) {
        first.latitude += 0.5 * step.latitude;
        first.longitude += 0.5 * step.longitude;
    }
    let mut heights = file.heights(keys.meters_per_unit()?)?;
    if step.latitude > 0.0 {
        heights.reverse();
        for row in heights.chunks_mut(columns.max(1)) {
            row.reverse();
        }
        first.latitude += step.latitude * (f64::from(rows) - 1.0);
    }
    step.latitude = step.latitude.abs();
    Raster::new(first, step, columns, heights).map_err(|error| error.to_string())
}

fn damaged(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(cause) => format!(
            "is a kind of TIFF that cannot be read ({cause}); convert it, as with `gdal_translate -co COMPRESS=DEFLATE in.tif out.tif`"
        ),
        other => format!("is a damaged TIFF: {other}"),
    }
}

struct GeoTiff<R: Read + Seek>(Decoder<R>);

impl<R: Read + Seek> GeoTiff<R> {
    fn keys(&mut self) -> Result<Keys, String> {
        let keys = self.0.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(damaged)?;
        Ok(Keys(keys.unwrap_or_default()))
    }

    /// A tile is decoded at its full width, however little of it is in the image.
    fn check_tiles(&self, columns: u64, rows: u64) -> Result<(), String> {
        let (width, height) = self.0.chunk_dimensions();
        if u64::from(width) * rows > 2 * columns * rows + MOST_PADDING {
            return Err(format!(
                "is a damaged TIFF: it has tiles of {width} x {height} samples, for {columns} x {rows} in all"
            ));
        }
        Ok(())
    }

    fn numbers(&mut self, tag: Tag) -> Result<Vec<f64>, String> {
        let value = self.0.find_tag(tag).map_err(damaged)?;
        value.map_or(Ok(Vec::new()), |value| value.into_f64_vec().map_err(damaged))
    }

    fn text(&mut self, tag: Tag) -> Result<String, String> {
        let value = self.0.find_tag(tag).map_err(damaged)?;
        value.map_or(Ok(String::new()), |value| value.into_string().map_err(damaged))
    }

    /// Where row 0 and column 0 lie, and the signed steps from one to the next.
    fn grid(&mut self) -> Result<(Degrees, Degrees), String> {
        let matrix = self.numbers(Tag::ModelTransformationTag)?;
        let tie = self.numbers(Tag::ModelTiepointTag)?;
        let scale = self.numbers(Tag::ModelPixelScaleTag)?;
        match (&matrix[..], &tie[..], &scale[..]) {
            (_, &[column, row, _, east, north, _, ..], &[width, height, ..]) => Ok((
                Degrees::new(north + row * height, east - column * width),
                Degrees::new(-height, width),
            )),
            (&[width, 0.0, _, east, 0.0, height, _, north, ..], ..) => {
                Ok((Degrees::new(north, east), Degrees::new(height, width)))
            }
            ([], [], _) => Err("is a plain TIFF, which does not say where it lies".to_owned()),
            _ => Err(format!("is rotated, or placed by control points; {TO_DEGREES}")),
        }
    }

    fn heights(mut self, meters_per_unit: Option<f64>) -> Result<Vec<f32>, String> {
        let void = self.text(Tag::GdalNodata)?.trim().parse::<f64>().ok().map(|void| void as f32);
        let metadata = self.text(Tag::from_u16_exhaustive(GDAL_METADATA))?;
        let number =
            |role: &str| gdal_item(&metadata, role).and_then(|text| text.parse::<f64>().ok());
        let scale = number("scale").unwrap_or(1.0);
        let offset = number("offset").unwrap_or(0.0);
        let unit = gdal_item(&metadata, "unittype").unwrap_or_default().to_lowercase();
        let is_in_feet = ["ft", "foot", "feet"].iter().any(|name| unit.contains(name));
        let meters = meters_per_unit.unwrap_or(if is_in_feet { METERS_PER_FOOT } else { 1.0 });

        fn floats<T>(values: Vec<T>, convert: impl Fn(T) -> f32) -> Vec<f32> {
            values.into_iter().map(convert).collect()
        }
        // Only now, as these also bound what the size of a tag may claim.
        let mut limits = Limits::default();
        limits.decoding_buffer_size = 2 << 30;
        limits.intermediate_buffer_size = 1 << 30;
        let mut heights = match self.0.with_limits(limits).read_image().map_err(damaged)? {
            DecodingResult::F32(values) => values,
            DecodingResult::F64(values) => floats(values, |value| value as f32),
            DecodingResult::I16(values) => floats(values, f32::from),
            DecodingResult::U16(values) => floats(values, f32::from),
            DecodingResult::I32(values) => floats(values, |value| value as f32),
            DecodingResult::U32(values) => floats(values, |value| value as f32),
            _ => return Err("holds shades, or numbers of an odd size; heights are whole numbers of 16 or 32 bits, or reals of 32 or 64".to_owned()),
        };
        for height in &mut heights {
            *height = match Some(*height) == void {
                true => f32::NAN,
                false => ((f64::from(*height) * scale + offset) * meters) as f32,
            };
        }
        Ok(heights)
    }
}

/// The text of `<Item role="ROLE">`.
fn gdal_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let (_, rest) = metadata.split_once(&format!("role=\"{role}\""))?;
    Some(rest.split_once('>')?.1.split_once('<')?.0.trim())
}

/// The directory of keys: a header, and then four numbers for each key.
struct Keys(Vec<u16>);

impl Keys {
    fn get(&self, wanted: u16) -> Option<u16> {
        let entries = self.0.as_chunks().0.iter().skip(1);
        entries
            .copied()
            .find_map(|[key, place, _, value]| (key == wanted && place == 0).then_some(value))
    }

    fn check_degrees(&self) -> Result<(), String> {
        let system = self.get(PROJECTED_SYSTEM);
        if self.get(MODEL).map_or(system.is_some(), |model| model != GEOGRAPHIC) {
            let named = system.filter(|&code| code < 32767).map(|code| format!(" (EPSG:{code})"));
            return Err(format!(
                "is projected{}, and terrain must be in degrees; {TO_DEGREES}",
                named.unwrap_or_default()
            ));
        }
        match self.get(ANGULAR_UNIT).is_none_or(|unit| DEGREE.contains(&unit)) {
            true => Ok(()),
            false => Err(format!("has angles that are not degrees; {TO_DEGREES}")),
        }
    }

    fn meters_per_unit(&self) -> Result<Option<f64>, String> {
        let meters_in = |unit: u16| {
            let known = METERS_IN.into_iter().find(|&(code, _)| code == unit);
            known.map(|(_, meters)| meters).ok_or_else(|| {
                format!("has heights in the unit EPSG:{unit}, and they must be in metres or feet")
            })
        };
        let system = self.get(VERTICAL_SYSTEM);
        let implied = SYSTEMS_IN_FEET
            .into_iter()
            .find(|&(code, _)| Some(code) == system)
            .map(|(_, unit)| unit);
        self.get(VERTICAL_UNIT).or(implied).map(meters_in).transpose()
    }
}
