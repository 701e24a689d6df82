use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use crate::OutputError;
use crate::destination::Destination;

/// The temporary files that are being written, or `None` once writes are abandoned.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

/// Writes to a temporary file beside `path` and then renames it, so that a crash or a full disk
/// leaves the old file or the new one. Missing folders are created, and a symbolic link stays a link.
/// A device, a pipe or an open descriptor such as `/dev/stdout` is written to as it is.
///
/// # Errors
/// If `write` or the system fails.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), OutputError> {
    replace(path, write).map_err(|cause| OutputError::new(path, cause))
}

/// Removes the temporary file of each [`write_atomically`] under way, and makes later calls fail.
/// Call it just before a signal ends the process.
pub fn abandon_writes() {
    for path in unfinished().take().into_iter().flatten() {
        let _ = fs::remove_file(path);
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let write_to = |output: &mut dyn Write| {
        let mut buffered = BufWriter::with_capacity(1 << 16, output);
        write(&mut buffered)?;
        buffered.flush()
    };
    let target = match Destination::of(path)? {
        Destination::File(target) => target,
        // Opened afresh, a redirected stream would be written from its start.
        Destination::Descriptor(1) => return write_to(&mut io::stdout().lock()),
        Destination::Descriptor(2) => return write_to(&mut io::stderr().lock()),
        Destination::Descriptor(_) => {
            return write_to(&mut File::options().append(true).open(path)?);
        }
        Destination::Special => return write_to(&mut File::create(path)?),
    };
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder)?;
    let temporary = temporary_in(folder)?;
    let name = temporary.path().to_owned();
    let outcome = write_to(&mut temporary.as_file()).and_then(|()| {
        if let Ok(existing) = fs::metadata(&target) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.as_file().sync_all()?;
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    });
    if let Some(paths) = unfinished().as_mut() {
        paths.retain(|path| *path != name);
    }
    outcome
}

fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    let mut unfinished = unfinished();
    let paths = unfinished.as_mut().ok_or(io::ErrorKind::Interrupted)?;
    let temporary = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    paths.push(temporary.path().to_owned());
    Ok(temporary)
}

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}
