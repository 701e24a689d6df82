//! Terrain files, and the archives that they come in. An error is its cause, without the file's name.

mod geotiff;
mod hgt;
mod room;

use std::fs::File;
use std::io::{BufReader, Cursor, ErrorKind, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use self::room::room;
use crate::Raster;

/// Of one file, once it is unpacked.
const MOST_BYTES: u64 = 1 << 30;
/// A file may unpack to so many bytes, and a hundred times its size. Tiles that are all sea shrink by 1,000.
const SPARE_BYTES: u64 = 256 << 20;
/// The masks and counts that come in one archive with the heights of ASTER and ALOS.
const BY_PRODUCTS: [&str; 3] = ["_num.", "_msk.", "_stk."];
const TIFF_MARKS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];

/// Adds the rasters of a file to `rasters`.
pub(crate) fn read(path: &Path, rasters: &mut Vec<Raster>) -> Result<(), String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let file = File::open(path).map_err(unreadable)?;
    let mut allowance = SPARE_BYTES + 100 * file.metadata().map_err(unreadable)?.len();
    let mut file = BufReader::new(file);
    let mut mark = Vec::new();
    file.by_ref().take(4).read_to_end(&mut mark).map_err(unreadable)?;
    file.rewind().map_err(unreadable)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let raster = match &mark[..] {
        b"PK\x03\x04" | b"PK\x05\x06" => return read_archive(file, allowance, rasters),
        [0x1f, 0x8b, 8, _] => unpack(
            name.trim_end_matches(".gz"),
            MultiGzDecoder::new(file),
            &mut allowance,
            rasters,
        )?,
        mark if TIFF_MARKS.contains(&mark) => geotiff::read(file, room(rasters))?,
        _ => unpack(&name, file, &mut allowance, rasters)?,
    };
    rasters.push(raster);
    Ok(())
}

fn read_archive(
    file: impl Read + Seek,
    mut allowance: u64,
    rasters: &mut Vec<Raster>,
) -> Result<(), String> {
    let damaged = |error: zip::result::ZipError| format!("is not a sound zip archive: {error}");
    let mut archive = zip::ZipArchive::new(file).map_err(damaged)?;
    let before = rasters.len();
    for place in 0..archive.len() {
        let entry = archive.by_index(place).map_err(damaged)?;
        let whole_name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let name = whole_name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        // macOS adds a hidden twin of each file.
        let is_companion =
            name.starts_with('.') || BY_PRODUCTS.iter().any(|mark| name.contains(mark));
        if !is_companion && [".hgt", ".tif", ".tiff"].iter().any(|end| name.ends_with(end)) {
            let raster = unpack(&name, entry, &mut allowance, rasters);
            rasters
                .push(raster.map_err(|cause| {
                    format!("{:?} in it {cause}", format!("{whole_name:.200}"))
                })?);
        }
    }
    match rasters.len() > before {
        true => Ok(()),
        false => Err("is a zip archive with no .hgt or .tif file in it".to_owned()),
    }
}

/// `name` is in lower case. What is unpacked is taken from `allowance`.
fn unpack(
    name: &str,
    mut source: impl Read,
    allowance: &mut u64,
    rasters: &[Raster],
) -> Result<Raster, String> {
    let mut bytes = Vec::new();
    let mut read_up_to = |limit: u64, bytes: &mut Vec<u8>| {
        let rest = limit + 1 - bytes.len() as u64;
        let read = source.by_ref().take(rest.min(*allowance + 1)).read_to_end(bytes);
        let read = read.map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => {
                "does not fit in memory; crop it to the area of the nodes".to_owned()
            }
            _ => format!("is damaged or cut short: {error}"),
        })?;
        *allowance = allowance.checked_sub(read as u64).ok_or(
            "expands past the limit of 256 MiB plus 100 times the file; if that is real, unpack it first",
        )?;
        Ok::<_, String>(())
    };
    read_up_to(64, &mut bytes)?;
    if TIFF_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        read_up_to(MOST_BYTES, &mut bytes)?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err("is too large: it unpacks to over 1 GiB; crop it to the area of the nodes"
                .to_owned());
        }
        return geotiff::read(Cursor::new(bytes), room(rasters));
    }
    if !name.contains(".hgt") {
        return Err(format!(
            "is {}; terrain is an SRTM .hgt tile, or a GeoTIFF in degrees",
            kind_of(&bytes)
        ));
    }
    let corner = hgt::corner(name)?;
    read_up_to(hgt::MOST_BYTES, &mut bytes)?;
    hgt::read(corner, &bytes, room(rasters))
}

fn kind_of(start: &[u8]) -> &'static str {
    let kinds: [(&[u8], &str); 9] = [
        (b"\x89PNG", "a PNG picture"),
        (b"\xff\xd8\xff", "a JPEG picture"),
        (b"ncols", "an Esri ASCII grid"),
        (b"NCOLS", "an Esri ASCII grid"),
        (b"UHL1", "a DTED file"),
        (b"LASF", "a lidar point cloud"),
        (b"CDF", "a NetCDF file"),
        (b"\x89HDF", "an HDF or NetCDF file"),
        (b"<", "XML or a web page"),
    ];
    let known = kinds.into_iter().find(|(mark, _)| start.starts_with(mark));
    known.map_or(if start.is_empty() { "empty" } else { "of an unknown kind" }, |(_, kind)| kind)
}
