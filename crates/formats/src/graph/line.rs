//! A line of a graph's file, which knows its place for errors.

use std::fmt::Display;
use std::path::Path;

use crate::InputError;

/// A header may claim no more, as memory is set aside before the edges are seen.
pub(super) const MOST_VERTICES: u64 = 20_000_000;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) path: &'a Path,
    pub(super) number: u64,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    /// The lines of `text`, trimmed and numbered from `first`.
    pub(super) fn all(
        path: &'a Path,
        text: &'a str,
        first: u64,
    ) -> impl Iterator<Item = Self> + Clone {
        text.lines().zip(first..).map(move |(text, number)| Self {
            path,
            number,
            text: text.trim(),
        })
    }

    /// In METIS and DIMACS.
    pub(super) fn is_comment(self) -> bool {
        self.text.starts_with(['%', '#', 'c', 'C'])
    }

    pub(super) fn error(self, cause: impl Display) -> InputError {
        InputError::at(self.path, self.number, cause)
    }

    pub(super) fn words(self) -> impl Iterator<Item = &'a str> {
        self.text.split_ascii_whitespace()
    }

    /// A header's numbers of vertices and edges.
    pub(super) fn counts(
        self,
        words: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(usize, u64), InputError> {
        let mut count = || words.next().and_then(|word| word.parse::<u64>().ok());
        match (count(), count()) {
            (Some(vertices @ 0..=MOST_VERTICES), Some(edges)) => Ok((vertices as usize, edges)),
            (Some(vertices), Some(_)) => Err(self.error(format_args!(
                "the header claims {vertices} vertices, and the limit is {MOST_VERTICES}"
            ))),
            _ => Err(self.error("the header needs the number of vertices and the number of edges")),
        }
    }

    /// A vertex's number, from 0.
    pub(super) fn vertex(self, word: Option<&str>, vertices: usize) -> Result<u32, InputError> {
        let word = word.ok_or_else(|| self.error("a vertex is missing; the line is cut short"))?;
        match word.parse::<usize>() {
            Ok(number) if (1..=vertices).contains(&number) => Ok(number as u32 - 1),
            _ => Err(self.error(format_args!(
                "{word:?} is not a vertex; they are numbered from 1 to {vertices}"
            ))),
        }
    }

    pub(super) fn check_ends(self, a: u32, b: u32) -> Result<(u32, u32), InputError> {
        if a == b {
            Err(self.error(format_args!("vertex {} has an edge to itself; remove it", a + 1)))
        } else {
            Ok((a, b))
        }
    }
}
