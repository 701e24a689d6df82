//! What the name of a file says about its heights. Names are in lower case, with no folder.

/// The masks and counts that come in one archive with the heights of ASTER and ALOS.
const BY_PRODUCTS: [&str; 3] = ["_num.", "_msk.", "_stk."];
/// The masks of editing, filling and water, the errors, and the previews.
const BY_PRODUCTS_OF_COPERNICUS: [&str; 5] = ["_edm.", "_flm.", "_wbm.", "_hem.", "_ql."];
/// As Copernicus itself and OpenTopography call it.
const COPERNICUS: [&str; 4] = ["copernicus_dsm", "cop30", "cop90", "cop-dem"];

/// Whether a file in an archive is terrain.
pub(super) fn holds_heights(name: &str) -> bool {
    let has = |marks: &[&str]| marks.iter().any(|mark| name.contains(mark));
    // macOS adds a hidden twin of each file, and OpenTopography its shaded pictures.
    let is_companion = name.starts_with('.')
        || name.starts_with("viz.")
        || has(&BY_PRODUCTS)
        || (has(&COPERNICUS) && has(&BY_PRODUCTS_OF_COPERNICUS));
    !is_companion && [".hgt", ".tif", ".tiff"].iter().any(|end| name.ends_with(end))
}

/// A warning, if the heights are not those of the bare ground.
pub(super) fn doubt(name: &str) -> Option<String> {
    COPERNICUS.iter().any(|mark| name.contains(mark)).then(|| {
        "the heights of Copernicus include trees and roofs, so a mast among them is taken to stand on top".to_owned()
    })
}
