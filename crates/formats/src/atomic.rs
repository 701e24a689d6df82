use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::OutputError;

/// Writes to a temporary file beside `path` and then renames it, so that a crash or a full disk
/// leaves the old file or the new one. Missing folders are created.
///
/// # Errors
/// If `write` or the system fails.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), OutputError> {
    replace(path, write).map_err(|cause| OutputError { path: path.to_owned(), cause })
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let write_to = |file: &File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        write(&mut buffered)?;
        buffered.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return write_to(&File::create(path)?);
    }
    // Following a symbolic link keeps it a link.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder)?;
    let temporary = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    write_to(temporary.as_file())?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map(drop).map_err(|failure| failure.error)
}
