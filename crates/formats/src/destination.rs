//! Where a path really leads, however it is spelt.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Component, Path, PathBuf};

/// As on Linux.
const MOST_LINKS: usize = 40;

/// What writing to a path writes to.
pub(crate) enum Destination {
    /// A plain file, which may not exist yet. The path is absolute, and has no links or dots.
    File(PathBuf),
    /// A descriptor of this process, such as `/dev/stdout`, by its number.
    Descriptor(u32),
    /// A device, a pipe or a folder.
    Special,
}

impl Destination {
    /// Follows links even if they dangle, and `..` even through folders that are still to be made.
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut pending: Vec<PathBuf> = parts(&std::path::absolute(path)?);
        let mut real = PathBuf::new();
        let mut links = 0;
        while let Some(part) = pending.pop() {
            match part.components().next() {
                Some(Component::ParentDir) => drop(real.pop()),
                Some(Component::CurDir) | None => {}
                Some(_) => real.push(part),
            }
            if let Some(number) = descriptor(&real).filter(|_| pending.is_empty()) {
                return Ok(Self::Descriptor(number));
            }
            if let Ok(target) = fs::read_link(&real) {
                links += 1;
                if links > MOST_LINKS {
                    return Err(io::Error::other("its symbolic links form a loop"));
                }
                real.pop();
                pending.extend(parts(&target));
            }
        }
        let is_special = fs::metadata(&real).is_ok_and(|found| !found.is_file());
        Ok(if is_special { Self::Special } else { Self::File(real) })
    }
}

/// The last comes first.
fn parts(path: &Path) -> Vec<PathBuf> {
    path.components().rev().map(|part| part.as_os_str().into()).collect()
}

fn descriptor(path: &Path) -> Option<u32> {
    let folder = path.parent()?;
    let is_own = folder == Path::new("/dev/fd")
        || folder == Path::new(&format!("/proc/{}/fd", std::process::id()));
    path.file_name().filter(|_| is_own)?.to_str()?.parse().ok()
}

/// Equal for all names of one plain file, hard links included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Identity {
    #[cfg_attr(not(unix), allow(dead_code, reason = "only Unix numbers its files"))]
    Numbered {
        device: u64,
        file: u64,
    },
    Named(PathBuf),
}

impl Identity {
    /// `None` for anything but a plain file, or a name that is still free.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match Destination::of(path).ok()? {
            Destination::File(real) => fs::metadata(&real)
                .ok()
                .and_then(|found| Self::numbered(&found))
                .or(Some(Self::Named(real))),
            Destination::Descriptor(_) => {
                Self::numbered(&fs::metadata(path).ok().filter(Metadata::is_file)?)
            }
            Destination::Special => None,
        }
    }

    #[cfg(unix)]
    fn numbered(found: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Numbered { device: found.dev(), file: found.ino() })
    }

    #[cfg(not(unix))]
    fn numbered(_: &Metadata) -> Option<Self> {
        None
    }
}
