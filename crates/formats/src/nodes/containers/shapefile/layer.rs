//! The files of one shapefile, from beside each other or from a zip archive.

use std::io::{Cursor, Read};
use std::path::Path;

use shapefile::{ShapeReader, ShapeType};
use zip::ZipArchive;

use crate::error::warn;
use crate::limits::{expands_too_far, expansion_limit};
use crate::side_files::side_names;
use crate::text::bytes_of;
use crate::{InputError, Source};

/// Of the start of a `.shp`, which says what shapes it holds.
const HEADER_BYTES: u64 = 100;

pub(super) struct Layer {
    pub(super) shapes: Vec<u8>,
    pub(super) attributes: Option<Vec<u8>>,
    pub(super) index: Option<Vec<u8>>,
    pub(super) system: Option<String>,
    pub(super) code_page: Option<String>,
}

impl Layer {
    /// `shapes` are the bytes of `source`.
    pub(super) fn beside(source: &Source, shapes: Vec<u8>) -> Result<Self, InputError> {
        Self::with(shapes, |ending| {
            let names = side_names(source.name(), ending);
            let found = names.iter().find_map(|name| source.beside(name));
            found.as_ref().map(bytes_of).transpose()
        })
    }

    /// The one layer of points among `names`, which are those of the archive's files.
    pub(super) fn zipped(path: &Path, bytes: &[u8], names: &[String]) -> Result<Self, InputError> {
        let damaged = |cause: &dyn std::fmt::Display| {
            InputError::new(path, format_args!("is a damaged zip archive: {cause}"))
        };
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
        let mut start_of = |name: &str, most: u64| {
            let file = archive.by_name(name).map_err(|cause| damaged(&cause))?;
            let mut start = Vec::new();
            file.take(most).read_to_end(&mut start).map_err(|cause| damaged(&cause))?;
            Ok::<_, InputError>(start)
        };
        let layers: Vec<&String> = names.iter().filter(|name| is_shp(name)).collect();
        let mut of_points = Vec::new();
        for &name in &layers {
            let header = ShapeReader::new(Cursor::new(start_of(name, HEADER_BYTES)?));
            of_points
                .extend(header.is_ok_and(|it| are_points(it.header().shape_type)).then_some(name));
        }
        let name = match of_points[..] {
            [name] => name,
            [] => {
                return Err(InputError::new(
                    path,
                    "is a zipped ESRI shapefile with no layer of points",
                ));
            }
            _ => {
                let cause = format_args!(
                    "has several shapefiles of points, {of_points:?}; unpack it, and give the one that is meant"
                );
                return Err(InputError::new(path, cause));
            }
        };
        if layers.len() > 1 {
            warn(path, format_args!("the nodes are taken from {name:?}, its only layer of points"));
        }
        let limit = expansion_limit(bytes.len());
        let mut room = limit;
        let mut whole = |name: &str| {
            let file = start_of(name, room + 1)?;
            room =
                room.checked_sub(file.len() as u64).ok_or_else(|| expands_too_far(path, limit))?;
            Ok(file)
        };
        Self::with(whole(name)?, |ending| {
            let wanted = format!("{}{ending}", &name[..name.len() - "shp".len()]);
            let found = names.iter().find(|name| name.eq_ignore_ascii_case(&wanted));
            found.map(|name| whole(name)).transpose()
        })
    }

    /// `side` reads the file with an ending, if there is one.
    fn with(
        shapes: Vec<u8>,
        mut side: impl FnMut(&str) -> Result<Option<Vec<u8>>, InputError>,
    ) -> Result<Self, InputError> {
        let text = |bytes: Vec<u8>| {
            let (text, ..) = encoding_rs::UTF_8.decode(&bytes[..bytes.len().min(1 << 16)]);
            Some(text.trim().to_owned()).filter(|text| !text.is_empty())
        };
        Ok(Self {
            shapes,
            attributes: side("dbf")?,
            index: side("shx")?,
            system: side("prj")?.and_then(text),
            code_page: side("cpg")?.and_then(text),
        })
    }
}

pub(super) fn is_shp(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".shp")
}

pub(super) fn are_points(kind: ShapeType) -> bool {
    use ShapeType::*;
    matches!(kind, Point | PointM | PointZ | Multipoint | MultipointM | MultipointZ)
}
