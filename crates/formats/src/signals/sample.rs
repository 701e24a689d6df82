//! One reading as a file gives it.

use super::level::Level;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    List,
    /// A list with times or channels, in which pairs are meant to repeat.
    Trace,
    Matrix,
}

/// A row of a list, or a cell of a matrix.
pub(super) struct Sample {
    /// The places of the sender's id and the receiver's, and later their nodes.
    pub(super) ends: [u32; 2],
    pub(super) level: Level,
    /// The share of the packets that arrived.
    pub(super) delivery: Option<f32>,
    pub(super) line: u64,
}
