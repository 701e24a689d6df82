use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A file that cannot be read, or that does not make sense.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct InputError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1, if the cause has one.
    pub line: Option<u64>,
    /// What is wrong, and what to do about it.
    pub cause: String,
}

impl InputError {
    /// An error about a whole file. A cause of over 1,000 characters loses its middle.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { path: path.to_owned(), line: None, cause: shortened(cause.to_string()) }
    }

    /// An error about one line.
    pub fn at(path: &Path, line: u64, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(path, cause) }
    }
}

/// Where a row is in a file that may be no table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Line(u64),
    /// What a list holds, and a place in it from 0.
    Item(&'static str, usize),
}

impl Place {
    pub(crate) fn error(self, path: &Path, cause: impl Display) -> InputError {
        match self {
            Self::Line(line) => InputError::at(path, line, cause),
            Self::Item(noun, place) => {
                InputError::new(path, format_args!("{noun} {}: {cause}", place + 1))
            }
        }
    }
}

/// A message may quote a cell of any size. Its start says what is wrong, and its end what to do.
fn shortened(message: String) -> String {
    const LONGEST: usize = 1000;
    const KEPT: [usize; 2] = [100, 200];
    let length = message.chars().count();
    if length <= LONGEST {
        return message;
    }
    let start: String = message.chars().take(KEPT[0]).collect();
    let end: String = message.chars().skip(length - KEPT[1]).collect();
    format!("{start}[{} characters are left out]{end}", length - KEPT[0] - KEPT[1])
}

/// Warns about a whole file, in words that are kept as short as an error's.
pub(crate) fn warn(path: &Path, what: impl Display) {
    tracing::warn!("{}", InputError::new(path, what));
}

/// A file that cannot be written. What was at its path before is untouched.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
#[non_exhaustive]
pub struct OutputError {
    /// The file.
    pub path: PathBuf,
    /// What the system said.
    pub cause: std::io::Error,
}

impl OutputError {
    /// An error about a file or a folder.
    pub fn new(path: &Path, cause: std::io::Error) -> Self {
        Self { path: path.to_owned(), cause }
    }
}
