//! Limits that keep a small file from taking much memory or time. `docs/formats.md` lists them.

use std::path::Path;

use crate::InputError;

/// Of nodes, antennas, flows or routes. Each takes hundreds of bytes, and two in a file.
pub(crate) const MOST_ROWS: usize = 1_000_000;
/// Each column is held to many names, and among nodes to the other columns.
pub(crate) const MOST_COLUMNS: usize = 2_000;
/// In a table of nodes, where each column is judged by its cells.
pub(crate) const MOST_CELLS: usize = 30_000_000;

pub(crate) fn too_many_rows() -> String {
    format!("the limit is {MOST_ROWS} rows or points; cut the file down to the network")
}

pub(crate) fn too_many_cells() -> String {
    format!("the limit is {MOST_CELLS} cells; remove the columns that are not needed")
}

/// Real tables shrink by 5 to 30 times, and endless repetition by 1,000.
pub(crate) fn expansion_limit(packed: usize) -> u64 {
    ((16 << 20) + 100 * packed as u64).min(512 << 20)
}

pub(crate) fn expands_too_far(path: &Path, limit: u64) -> InputError {
    let mebibytes = limit >> 20;
    InputError::new(
        path,
        format_args!("expands past its limit of {mebibytes} MiB; if that is real, use plain CSV"),
    )
}

/// In memory, real JSON takes 5 to 20 times its size, and a list of tiny objects 80 times.
pub(crate) fn refuse_dense_json(path: &Path, text: &str) -> Result<(), InputError> {
    let bytes_for = |mark: u8| match mark {
        b'{' => 640,
        b'[' => 160,
        b',' => 32,
        _ => 0,
    };
    if text.bytes().map(bytes_for).sum::<u64>() > (256 << 20) + 16 * text.len() as u64 {
        let cause = "has more objects and lists than the limit for its size; save it as CSV";
        return Err(InputError::new(path, cause));
    }
    Ok(())
}
