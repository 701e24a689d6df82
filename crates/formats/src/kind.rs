//! What a file is, when it is nothing that can be read here.

use std::io::Cursor;
use std::path::Path;

use zip::ZipArchive;

use crate::InputError;

pub(crate) const ZIP_MARK: &[u8] = b"PK\x03\x04";
pub(crate) const SHAPEFILE_MARK: &[u8] = b"\0\0\x27\x0a";

const FROM_GIS: &str = "export the layer as GeoJSON in WGS 84, or as CSV";
const FROM_SHEET: &str = "save it as .xlsx with no password, or as CSV";
const FROM_DOCUMENT: &str = "copy its table into a spreadsheet, and save that as CSV";
const NO_DATA: &str = "give the data itself, for instance as CSV";
const UNPACK: &str = "unpack it, and give the file that is meant";

/// The offset and bytes that mark a kind of file, its name, and what to do with it.
const MARKS: &[(usize, &[u8], &str, &str)] = &[
    (0, SHAPEFILE_MARK, "an ESRI shapefile, which can only give nodes", FROM_GIS),
    (68, b"GPKG", "a GeoPackage", FROM_GIS),
    (0, b"SQLite format 3\0", "an SQLite database or a GeoPackage", FROM_GIS),
    (0, b"fgb\x03", "a FlatGeobuf file", FROM_GIS),
    (4, b"\x0a\x09OSMHeader", "an OpenStreetMap PBF extract", FROM_GIS),
    (0, b"AC10", "an AutoCAD drawing", FROM_GIS),
    (0, b"LASF", "a LAS point cloud", FROM_GIS),
    (0, b"MsRcd\0", "a Garmin GDB file", "export its waypoints as GPX"),
    (8, b".FIT", "a Garmin FIT file", "export its waypoints as GPX"),
    (0, b"\xd0\xcf\x11\xe0", "an old .xls or Office file, or one with a password", FROM_SHEET),
    (4, b"Standard Jet DB", "an Access database", "export the table as CSV"),
    (4, b"Standard ACE DB", "an Access database", "export the table as CSV"),
    (0, b"PAR1\x15", "a Parquet file", "export the table as CSV"),
    (0, b"\x89HDF", "an HDF5 file", "export the table as CSV"),
    (0, b"\x93NUMPY", "a NumPy array", "export the table as CSV"),
    (0, b"MATLAB 5.0 MAT", "a MATLAB file", "export the table as CSV"),
    (0, b"%PDF-", "a PDF document", FROM_DOCUMENT),
    (0, b"{\\rtf", "an RTF document", FROM_DOCUMENT),
    (0, b"\x89PNG", "a PNG image", NO_DATA),
    (0, b"\xff\xd8\xff", "a JPEG image", NO_DATA),
    (0, b"GIF87a", "a GIF image", NO_DATA),
    (0, b"GIF89a", "a GIF image", NO_DATA),
    (8, b"WEBPVP8", "a WebP image", NO_DATA),
    (4, b"ftypheic", "a HEIC image", NO_DATA),
    (0, b"II*\0", "a TIFF image", NO_DATA),
    (0, b"MM\0*", "a TIFF image", NO_DATA),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (0, b"\xfd7zXZ", "an xz archive", UNPACK),
    (4, b"1AY&SY", "a bzip2 archive", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
];

/// How the name of a file in a zip archive ends, what that makes the archive, and what to do.
const ZIPPED: &[(&str, &str, &str)] = &[
    (".shp", "a zipped ESRI shapefile, which can only give nodes", FROM_GIS),
    (".gdbtable", "a zipped ESRI geodatabase", FROM_GIS),
    (".qgs", "a QGIS project", FROM_GIS),
    (".kml", "a KMZ file, which can only give nodes", FROM_GIS),
    ("workbook.xml", "an .xlsx workbook, which can only give a table", "save it as text"),
    ("workbook.bin", "an .xlsb workbook", FROM_SHEET),
    ("meta-inf/manifest.xml", "an OpenDocument file, such as .ods", FROM_SHEET),
    (".iwa", "an Apple Numbers or Pages file", FROM_SHEET),
    ("word/document.xml", "a Word document", FROM_DOCUMENT),
    ("ppt/presentation.xml", "a PowerPoint presentation", FROM_DOCUMENT),
];

/// Fails if the bytes are of a known kind that is not text.
pub(crate) fn refuse_binary(path: &Path, bytes: &[u8]) -> Result<(), InputError> {
    if let Some(names) = zipped_names(bytes) {
        let has = |end: &str| names.iter().any(|name| name.to_lowercase().ends_with(end));
        let some: Vec<String> = names.iter().take(4).map(|name| format!("{name:.60}")).collect();
        return Err(match ZIPPED.iter().find(|(end, ..)| has(end)) {
            Some((_, kind, advice)) => named(path, kind, advice),
            None => named(path, &format!("a zip archive of {some:?}"), UNPACK),
        });
    }
    let is_marked = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|at| at.starts_with(mark));
    // Text may start with the same letters as a mark, but has no zero bytes.
    let has_zeros = bytes.iter().take(1024).any(|&byte| byte == 0);
    let is_telling = |mark: &[u8]| has_zeros || !mark.iter().all(u8::is_ascii_alphanumeric);
    if let Some((.., kind, advice)) =
        MARKS.iter().find(|(at, mark, ..)| is_marked(*at, mark) && is_telling(mark))
    {
        return Err(named(path, kind, advice));
    }
    match bytes {
        // A version, and then a date.
        [0x03 | 0x30 | 0x83, _, 1..=12, 1..=31, ..] if has_zeros => Err(named(
            path,
            "a dBASE table (.dbf), as in a shapefile",
            "give the .shp for nodes, or export it as CSV",
        )),
        _ => Ok(()),
    }
}

/// Fails if the text is HTML or XML.
pub(crate) fn refuse_markup(path: &Path, text: &str) -> Result<(), InputError> {
    let Some(root) = root_element(text) else { return Ok(()) };
    let (kind, advice) = match root.to_lowercase().as_str() {
        "html" | "head" | "meta" | "body" | "table" | "div" => {
            ("an HTML page", "download the data itself, or save the page's table as CSV")
        }
        "kml" => ("a KML file, which can only give nodes", FROM_GIS),
        "gpx" => ("a GPX file, which can only give nodes", FROM_GIS),
        "osm" => ("OpenStreetMap XML", FROM_GIS),
        "featurecollection" | "citymodel" => ("a GML file", FROM_GIS),
        "qgis" => ("a QGIS project", FROM_GIS),
        "workbook" => ("an XML spreadsheet", FROM_SHEET),
        "svg" => ("an SVG image", NO_DATA),
        _ => return Err(named(path, &format!("XML of the kind <{root:.40}>"), NO_DATA)),
    };
    Err(named(path, kind, advice))
}

/// The name of the first element, with no prefix, if the text is markup.
pub(crate) fn root_element(text: &str) -> Option<String> {
    use quick_xml::events::Event;

    let text = text.trim();
    let is_declared = text.starts_with("<?") || text.starts_with("<!");
    if !(is_declared || (text.starts_with('<') && (text.contains("</") || text.ends_with("/>")))) {
        return None;
    }
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().into_inner().to_owned());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// The files in a zip archive, if the bytes are a sound one.
pub(crate) fn zipped_names(bytes: &[u8]) -> Option<Vec<String>> {
    let archive = bytes.starts_with(ZIP_MARK).then(|| ZipArchive::new(Cursor::new(bytes)))?.ok()?;
    let names = archive.file_names().filter_map(Result::ok);
    let is_file = |name: &String| !name.ends_with('/') && !name.starts_with("__MACOSX");
    Some(names.map(String::from).filter(is_file).collect())
}

fn named(path: &Path, kind: &str, advice: &str) -> InputError {
    InputError::new(path, format_args!("is {kind}; {advice}"))
}
