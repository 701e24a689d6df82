//! The files that go with a shapefile's `.shp`: those beside it under the same name.

use std::path::{Path, PathBuf};

/// The attributes, the index, the coordinate system and the code page.
const ENDINGS: [&str; 4] = ["dbf", "shx", "prj", "cpg"];

/// The names that the side file with this `ending` may have. None unless `path` is a `.shp`.
pub(crate) fn side_names(path: &Path, ending: &str) -> Vec<PathBuf> {
    let ends_in = |path: &Path, wanted: &str| {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(wanted))
    };
    let unpacked = if ends_in(path, "gz") { path.with_extension("") } else { path.to_owned() };
    let endings = [ending.to_owned(), ending.to_uppercase(), format!("{ending}.gz")];
    let names = endings.iter().map(|ending| unpacked.with_extension(ending));
    names.filter(|_| ends_in(&unpacked, "shp")).collect()
}

/// Every name under which a file would be read along with `path`.
pub(crate) fn all_side_names(path: &Path) -> impl Iterator<Item = PathBuf> {
    ENDINGS.into_iter().flat_map(move |ending| side_names(path, ending))
}
