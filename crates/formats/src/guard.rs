//! The one check, before any work, that a command's outputs can be written and destroy nothing.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::destination::{Destination, Identity};
use crate::side_files::all_side_names;
use crate::{InputError, OutputError, write_atomically};

/// This much of a file is read to tell whether Airtime wrote it.
const HEAD_BYTES: u64 = 1 << 16;

/// Tells from the start of a file whether an earlier run wrote it as the same output.
pub type Recognizer = fn(&str) -> bool;

/// An output that may not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GuardError {
    /// Writing it would destroy something.
    #[error(transparent)]
    Taken(#[from] InputError),
    /// The system would refuse it.
    #[error(transparent)]
    Unwritable(#[from] OutputError),
}

/// The files of one command, by identity and not by spelling. Name the inputs first.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let nodes = folder.path().join("nodes.csv");
/// std::fs::write(&nodes, "id,x,y")?;
/// let mut guard = airtime_formats::Guard::default();
/// guard.reads(&nodes);
/// assert!(guard.writes(&folder.path().join("new/../nodes.csv"), |_| true).is_err());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Guard {
    taken: Vec<(Identity, PathBuf)>,
    /// Files that the user named as outputs, and that hold something else.
    foreign: Vec<PathBuf>,
}

impl Guard {
    /// Notes an input, and with a shapefile the files that go with it.
    pub fn reads(&mut self, path: &Path) {
        self.take(path);
        for side_file in all_side_names(path) {
            self.take(&side_file);
        }
    }

    /// Admits an output that the user named. If something else is there, [`Guard::make_room`] keeps it.
    ///
    /// # Errors
    /// If it is an input or another output, or cannot be written.
    pub fn writes(&mut self, path: &Path, is_own: Recognizer) -> Result<(), GuardError> {
        let foreign = self.admit(path, is_own)?;
        self.foreign.extend(foreign);
        Ok(())
    }

    /// Admits an output whose name the user did not choose, and who may not know what it would replace.
    ///
    /// # Errors
    /// As [`Guard::writes`], and if something else is there.
    pub fn writes_unasked(&mut self, path: &Path, is_own: Recognizer) -> Result<(), GuardError> {
        let cause =
            "is in the way, and is not from an earlier run; move it, or choose another folder";
        self.admit(path, is_own)?.map_or(Ok(()), |_| Err(InputError::new(path, cause).into()))
    }

    /// Whether `path` is a file that an earlier run wrote.
    pub fn finds(path: &Path, is_own: Recognizer) -> bool {
        path.is_file() && head_of(path).is_ok_and(|head| is_own(&head))
    }

    /// Copies each named output that holds something else to `NAME.~1~`, or the next free number.
    ///
    /// # Errors
    /// If a copy cannot be made.
    pub fn make_room(self) -> Result<(), OutputError> {
        for path in self.foreign {
            let numbered = |number: u32| path.with_added_extension(format!("~{number}~"));
            let is_free = |name: &PathBuf| name.symlink_metadata().is_err();
            let copy = (1..).map(numbered).find(is_free).unwrap_or_default();
            write_atomically(&copy, |file| io::copy(&mut File::open(&path)?, file).map(drop))?;
            let _ =
                fs::metadata(&path).and_then(|old| fs::set_permissions(&copy, old.permissions()));
            tracing::warn!(
                "{} held something else, which is kept as {}",
                path.display(),
                copy.display()
            );
        }
        Ok(())
    }

    fn take(&mut self, path: &Path) {
        self.taken.extend(Identity::of(path).map(|identity| (identity, path.to_owned())));
    }

    /// Returns the file that `path` leads to, if that holds something else.
    fn admit(&mut self, path: &Path, is_own: Recognizer) -> Result<Option<PathBuf>, GuardError> {
        let unwritable = |cause| OutputError::new(path, cause);
        let destination = Destination::of(path).map_err(unwritable)?;
        let identity = Identity::of(path);
        let clash = self
            .taken
            .iter()
            .find(|(taken, _)| identity.as_ref().is_some_and(|own| overlap(own, taken)));
        if let Some((_, other)) = clash {
            let cause = format_args!("is also an input or another output, as {}", other.display());
            return Err(InputError::new(path, cause).into());
        }
        let Destination::File(real) = destination else {
            return match fs::metadata(path).map_err(unwritable)?.is_dir() {
                true => Err(unwritable(io::ErrorKind::IsADirectory.into()).into()),
                false => Ok(None),
            };
        };
        if ["/dev/stdout", "/dev/stderr"]
            .iter()
            .any(|stream| Identity::of(stream.as_ref()) == identity)
        {
            let cause =
                "is also where the command's own output goes; to write there, name /dev/stdout";
            return Err(InputError::new(path, cause).into());
        }
        check_writable(&real).map_err(unwritable)?;
        self.take(path);
        Ok(holds_something_else(&real, is_own).then_some(real))
    }
}

/// Whether they are one file, or one would have to be a folder of the other.
fn overlap(one: &Identity, other: &Identity) -> bool {
    match (one, other) {
        (Identity::Named(one), Identity::Named(other)) => {
            one.starts_with(other) || other.starts_with(one)
        }
        _ => one == other,
    }
}

/// Tries a file in the nearest folder that exists, and makes no folder.
fn check_writable(real: &Path) -> io::Result<()> {
    match fs::metadata(real) {
        Ok(found) if found.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
        _ => {}
    }
    let folder = real.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(real);
    tempfile::tempfile_in(folder).map(drop).map_err(|cause| cause.kind().into())
}

fn holds_something_else(real: &Path, is_own: Recognizer) -> bool {
    match head_of(real) {
        Ok(head) => !head.is_empty() && !is_own(&head),
        Err(cause) => cause.kind() != io::ErrorKind::NotFound,
    }
}

fn head_of(path: &Path) -> io::Result<String> {
    let mut head = Vec::new();
    File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(String::from_utf8_lossy(&head).into_owned())
}
