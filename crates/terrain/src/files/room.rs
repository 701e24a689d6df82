//! How much terrain may be read.

use crate::Raster;

/// In all rasters together. They take 1 GiB.
const MOST_SAMPLES: usize = 1 << 28;

/// The samples that may still be read.
#[derive(Clone, Copy)]
pub(super) struct Room(usize);

pub(super) fn room(rasters: &[Raster]) -> Room {
    Room(MOST_SAMPLES - rasters.iter().map(Raster::samples).sum::<usize>())
}

impl Room {
    pub(super) fn admit(self, columns: usize, rows: usize) -> Result<(), String> {
        match columns.checked_mul(rows) {
            Some(samples) if samples <= self.0 => Ok(()),
            _ => Err(format!(
                "is too large: it has {columns} x {rows} samples, and all the terrain together may have {MOST_SAMPLES}; crop it, or give only the tiles under the nodes"
            )),
        }
    }
}

/// An allocation that fails would end the process, so a large one is tried first.
pub(super) fn check_memory(bytes: usize) -> Result<(), String> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    std::hint::black_box(&trial);
    outcome.map_err(|_| {
        format!(
            "needs {} MiB of memory, and there is less; crop it to the area of the nodes",
            bytes >> 20
        )
    })
}
