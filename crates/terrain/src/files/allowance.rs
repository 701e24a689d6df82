//! How far a packed file may expand.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};

/// A file may unpack to so many bytes, and a hundred times its size. Tiles that are all sea shrink by 1,000.
const SPARE_BYTES: u64 = 256 << 20;

/// The bytes that may still be unpacked from one file. `None` once more were asked for.
pub(super) struct Allowance(Cell<Option<u64>>);

/// A source that fails when the allowance is spent.
pub(super) struct Metered<'a, R> {
    source: R,
    allowance: &'a Allowance,
}

impl Allowance {
    pub(super) fn new(packed_bytes: u64) -> Self {
        Self(Cell::new(Some(SPARE_BYTES + 100 * packed_bytes)))
    }

    pub(super) fn meter<R>(&self, source: R) -> Metered<'_, R> {
        Metered { source, allowance: self }
    }

    /// Why a metered source failed.
    pub(super) fn cause(&self, error: &io::Error) -> String {
        match (self.0.get(), error.kind()) {
            (None, _) => "expands past the limit of 256 MiB plus 100 times the file; if that is real, unpack it first".to_owned(),
            (_, ErrorKind::OutOfMemory) => "does not fit in memory; crop it to the area of the nodes".to_owned(),
            _ => format!("is damaged or cut short: {:.200}", error.to_string()),
        }
    }
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let left = self.allowance.0.get().and_then(|left| left.checked_sub(count as u64));
        self.allowance.0.set(left);
        left.map(|_| count).ok_or(ErrorKind::FileTooLarge.into())
    }
}
