//! Binary DIMACS: the length of a preamble, that preamble in DIMACS text, and the lower triangle of
//! the adjacency matrix. Row `i`, from 0, takes `i / 8 + 1` bytes, with the highest bit first.

use std::path::Path;

use super::dimacs;
use super::file::{GraphFile, warn_of_loops};
use super::line::Line;
use crate::InputError;

/// An edge takes one bit in the file, and 200 in a solver.
const MOST_EDGES: u64 = 32_000_000;

pub(super) struct Bitmap<'a> {
    preamble: String,
    rows: &'a [u8],
}

impl<'a> Bitmap<'a> {
    /// None unless the bytes start with a length, and a preamble with a `p` line follows.
    pub(super) fn of(bytes: &'a [u8]) -> Option<Self> {
        let (length, rest) = bytes.split_at(bytes.iter().take(20).position(|&b| b == b'\n')? + 1);
        let length: usize = str::from_utf8(length).ok()?.trim().parse().ok()?;
        let (preamble, rows) = rest.split_at(length.min(rest.len()));
        let has_header = preamble.split(|&byte| byte == b'\n').any(|line| line.starts_with(b"p "));
        has_header.then(|| Self { preamble: String::from_utf8_lossy(preamble).into_owned(), rows })
    }

    pub(super) fn read(&self, path: &Path) -> Result<GraphFile, InputError> {
        let lines = Line::all(path, self.preamble.trim_end_matches('\0'), 2);
        let mut lines = lines.filter(|line| !line.text.is_empty() && !line.is_comment());
        let header = lines.next().ok_or_else(|| InputError::new(path, "has no graph in it"))?;
        let (vertices, promised) = dimacs::counts(header)?;
        let (_, weights) = dimacs::body(lines, vertices)?;
        let wanted: u64 = (0..vertices as u64).map(|row| row / 8 + 1).sum();
        let found = self.rows.len() as u64;
        if found < wanted || !self.rows[wanted as usize..].trim_ascii().is_empty() {
            return Err(header.error(format_args!(
                "{vertices} vertices take {wanted} bytes in binary DIMACS, and there are {found}; the file is cut short, or was copied as text"
            )));
        }
        if self.rows.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>() > MOST_EDGES {
            return Err(header.error(format_args!("the limit is {MOST_EDGES} edges")));
        }
        let mut edges = self.entries(vertices as u32);
        let listed = edges.len();
        edges.retain(|(low, high)| low != high);
        if ![listed, edges.len(), 2 * edges.len()].contains(&(promised as usize)) {
            return Err(header.error(format_args!(
                "the header says {promised} edges, but there are {}; the file is damaged",
                edges.len()
            )));
        }
        warn_of_loops(path, listed - edges.len());
        Ok(GraphFile::new(edges, weights))
    }

    fn entries(&self, vertices: u32) -> Vec<(u32, u32)> {
        let mut entries = Vec::new();
        let mut rest = self.rows;
        for high in 0..vertices {
            let row;
            (row, rest) = rest.split_at(high as usize / 8 + 1);
            for (byte, place) in row.iter().zip(0u32..).filter(|(byte, _)| **byte != 0) {
                let lows =
                    (0..8).filter(|bit| byte & (0x80 >> bit) != 0).map(|bit| 8 * place + bit);
                entries.extend(lows.filter(|&low| low <= high).map(|low| (low, high)));
            }
        }
        entries
    }
}
