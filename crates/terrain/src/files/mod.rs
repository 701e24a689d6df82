//! Terrain files, and the archives that they come in. An error is its cause, without the file's name.

mod allowance;
mod geotiff;
mod hgt;
mod names;
mod room;

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use self::allowance::Allowance;
use self::room::room;
use crate::Raster;

/// Of one file, once it is unpacked.
const MOST_BYTES: u64 = 1 << 30;
const TIFF_MARKS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
const TAR_MARK: (usize, &[u8]) = (257, b"ustar");
/// Enough of a file to tell its kind.
const HEAD_BYTES: u64 = 512;

/// Adds the rasters of a file to `rasters`, and returns what to warn of.
pub(crate) fn read(path: &Path, rasters: &mut Vec<Raster>) -> Result<Vec<String>, String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let file = File::open(path).map_err(unreadable)?;
    let allowance = &Allowance::new(file.metadata().map_err(unreadable)?.len());
    let mut file = BufReader::new(file);
    let mut mark = Vec::new();
    file.by_ref().take(4).read_to_end(&mut mark).map_err(unreadable)?;
    file.rewind().map_err(unreadable)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let before = rasters.len();
    let mut reader = Reader { rasters, doubts: Vec::from_iter(names::doubt(&name)), allowance };
    match &mark[..] {
        b"PK\x03\x04" | b"PK\x05\x06" => reader.zip(file)?,
        [0x1f, 0x8b, 8, _] => reader.stream(&name, allowance.meter(MultiGzDecoder::new(file)))?,
        mark if TIFF_MARKS.contains(&mark) => reader.geotiff(file)?,
        _ => reader.stream(&name, file)?,
    }
    match reader.rasters.len() > before {
        true => Ok(reader.doubts),
        false => Err("is an archive with no .hgt or .tif file in it".to_owned()),
    }
}

/// Of one file that the user gave. The names that it takes are in lower case.
struct Reader<'a> {
    rasters: &'a mut Vec<Raster>,
    doubts: Vec<String>,
    allowance: &'a Allowance,
}

impl Reader<'_> {
    fn zip(&mut self, file: impl Read + Seek) -> Result<(), String> {
        let damaged = |error: zip::result::ZipError| format!("is not a sound zip archive: {error}");
        let mut archive = zip::ZipArchive::new(file).map_err(damaged)?;
        for place in 0..archive.len() {
            let entry = archive.by_index(place).map_err(damaged)?;
            self.member(&shortened(entry.name_raw()), self.allowance.meter(entry))?;
        }
        Ok(())
    }

    /// A tar archive, or one raster.
    fn stream(&mut self, name: &str, mut source: impl Read) -> Result<(), String> {
        let mut head = Vec::new();
        self.read_up_to(HEAD_BYTES, &mut source, &mut head)?;
        let is_tar = head.get(TAR_MARK.0..).is_some_and(|rest| rest.starts_with(TAR_MARK.1));
        let source = Cursor::new(head).chain(source);
        if !is_tar {
            return self.raster(name, source);
        }
        let allowance = self.allowance;
        let damaged = |error| allowance.cause(&error);
        for entry in tar::Archive::new(source).entries().map_err(damaged)? {
            let entry = entry.map_err(damaged)?;
            if entry.header().entry_type().is_file() {
                let name = shortened(&entry.path_bytes());
                self.member(&name, entry)?;
            }
        }
        Ok(())
    }

    /// A file in an archive, which is passed over unless its name is that of terrain.
    fn member(&mut self, whole_name: &str, source: impl Read) -> Result<(), String> {
        let name = whole_name.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        if !names::holds_heights(&name) {
            return Ok(());
        }
        self.doubts.extend(names::doubt(&name));
        self.raster(&name, source).map_err(|cause| format!("{whole_name:?} in it {cause}"))
    }

    fn raster(&mut self, name: &str, mut source: impl Read) -> Result<(), String> {
        let mut bytes = Vec::new();
        self.read_up_to(HEAD_BYTES, &mut source, &mut bytes)?;
        if TIFF_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
            self.read_up_to(MOST_BYTES, source, &mut bytes)?;
            if bytes.len() as u64 > MOST_BYTES {
                return Err(
                    "is too large: it unpacks to over 1 GiB; crop it to the area of the nodes"
                        .to_owned(),
                );
            }
            return self.geotiff(Cursor::new(bytes));
        }
        if !name.contains(".hgt") {
            return Err(format!(
                "is {}; terrain is an SRTM .hgt tile, or a GeoTIFF",
                kind_of(&bytes)
            ));
        }
        let corner = hgt::corner(name)?;
        self.read_up_to(hgt::MOST_BYTES, source, &mut bytes)?;
        let raster = hgt::read(corner, &bytes, room(self.rasters))?;
        self.rasters.push(raster);
        Ok(())
    }

    fn geotiff(&mut self, source: impl Read + Seek) -> Result<(), String> {
        let raster = geotiff::read(source, room(self.rasters), &mut self.doubts)?;
        self.rasters.push(raster);
        Ok(())
    }

    /// Fills `bytes` to one more than `limit`, if there are that many.
    fn read_up_to(&self, limit: u64, source: impl Read, bytes: &mut Vec<u8>) -> Result<(), String> {
        let read = source.take(limit + 1 - bytes.len() as u64).read_to_end(bytes);
        read.map(drop).map_err(|error| self.allowance.cause(&error))
    }
}

/// The end of a name in an archive, which may be of any length.
fn shortened(name: &[u8]) -> String {
    String::from_utf8_lossy(&name[name.len().saturating_sub(255)..]).into_owned()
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
