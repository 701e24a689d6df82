//! Where input comes from. Readers see only bytes and a name, and this is where files are opened.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::InputError;

const LARGEST_FILE: u64 = 2 << 30;

/// What a reader reads: a file, or bytes in memory with a name for messages. Either may be gzipped.
///
/// ```
/// use airtime_formats::{NodeOptions, Source, node_table_from};
///
/// let source = Source::bytes("my sites", "id,x,y,gateway\nroof,0,0,1\nmast,120,oops,0\n");
/// let error = node_table_from(&source, &NodeOptions::default()).unwrap_err();
/// assert!(error.to_string().starts_with("my sites, line 3: y is \"oops\""));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Source {
    name: PathBuf,
    /// None for a file, which is opened when it is read.
    bytes: Option<Arc<Vec<u8>>>,
    attachments: Vec<Source>,
}

impl Source {
    /// The file at `path`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { name: path.into(), bytes: None, attachments: Vec::new() }
    }

    /// What a file would hold. Messages call it `name`.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: Some(Arc::new(bytes.into())), ..Self::file(name) }
    }

    /// Adds a source that this one refers to by name, as a table of antennas does to a pattern.
    /// It is taken before any file of that name.
    #[must_use]
    pub fn with_attachment(mut self, attachment: Source) -> Self {
        self.attachments.push(attachment);
        self
    }

    /// The file's path, or the name given to the bytes.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        self.bytes.is_none().then_some(&self.name)
    }

    /// What this source means by `name`: an attachment, a file beside it, or a file in the current
    /// folder. Backslashes may part folders. If there is none, the place where it was expected.
    pub(crate) fn referred_to(&self, name: &str) -> Result<Self, PathBuf> {
        if let Some(attached) = self.attachments.iter().find(|it| it.name == Path::new(name)) {
            return Ok(attached.clone());
        }
        let folder = self.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let portable = name.replace('\\', "/");
        let places = [name, &portable].map(|name| [folder.join(name), name.into()]);
        let found = places.into_iter().flatten().find(|path| path.is_file());
        found.map(Self::file).ok_or_else(|| folder.join(portable))
    }

    /// The attachment called `name`, or the file of that name if this is a file too.
    pub(crate) fn beside(&self, name: &Path) -> Option<Self> {
        let attached = self.attachments.iter().find(|it| it.name == name).cloned();
        attached.or_else(|| (self.bytes.is_none() && name.is_file()).then(|| Self::file(name)))
    }

    /// The bytes as they are stored.
    pub(crate) fn load(&self) -> Result<Vec<u8>, InputError> {
        let too_large = || InputError::new(&self.name, "is larger than the limit of 2 GiB");
        let bytes = match &self.bytes {
            Some(bytes) => (bytes.len() as u64 <= LARGEST_FILE).then(|| bytes.to_vec()),
            None => read_file(&self.name).map_err(|cause| {
                InputError::new(&self.name, format_args!("cannot be read: {cause}"))
            })?,
        };
        bytes.ok_or_else(too_large)
    }
}

impl From<&Path> for Source {
    fn from(path: &Path) -> Self {
        Self::file(path)
    }
}

impl From<PathBuf> for Source {
    fn from(path: PathBuf) -> Self {
        Self::file(path)
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.bytes {
            Some(bytes) => write!(formatter, "{:?} ({} bytes)", self.name, bytes.len()),
            None => write!(formatter, "{:?}", self.name),
        }
    }
}

/// None if it is too large. A pipe declares no size.
fn read_file(path: &Path) -> std::io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > LARGEST_FILE {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= LARGEST_FILE).then_some(bytes))
}
