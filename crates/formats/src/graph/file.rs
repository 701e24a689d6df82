//! A graph as it was read, whatever its format.

use std::path::Path;

use super::line::Line;
use crate::InputError;

/// A graph as a file gives it. Vertex `i` here is vertex [`number(i)`](Self::number) there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GraphFile {
    /// Each edge once, with its lower end first, ascending.
    pub edges: Vec<(u32, u32)>,
    /// One per vertex. A vertex that gives none weighs 1.
    pub weights: Weights,
    /// The file's number for each vertex, ascending, unless those are 1, 2, 3 and so on.
    pub numbers: Option<Vec<u64>>,
    /// The name of each vertex, in the order of first mention, if the file does not number them.
    pub names: Option<Vec<String>>,
}

/// A graph's weights.
#[derive(Clone, Debug, PartialEq)]
pub enum Weights {
    /// Every weight is written as a whole number.
    Whole(Vec<i64>),
    /// Some have a point or an exponent.
    Real(Vec<f64>),
}

impl GraphFile {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match &self.weights {
            Weights::Whole(weights) => weights.len(),
            Weights::Real(weights) => weights.len(),
        }
    }

    /// The file's number for `vertex`. Named vertices count from 1. Panics if there is no such vertex.
    pub fn number(&self, vertex: u32) -> u64 {
        self.numbers.as_ref().map_or(u64::from(vertex) + 1, |numbers| numbers[vertex as usize])
    }

    /// `edges` may repeat, and come in any order and direction.
    pub(super) fn new(mut edges: Vec<(u32, u32)>, weights: Weights) -> Self {
        for (a, b) in &mut edges {
            (*a, *b) = ((*a).min(*b), (*a).max(*b));
        }
        edges.sort_unstable();
        edges.dedup();
        Self { edges, weights, numbers: None, names: None }
    }

    /// With the file's number for each vertex, ascending.
    pub(super) fn numbered(self, numbers: Vec<u64>) -> Self {
        let is_from_one = numbers.iter().copied().eq(1..=numbers.len() as u64);
        Self { numbers: (!is_from_one).then_some(numbers), ..self }
    }
}

impl Weights {
    /// The weights as real numbers.
    pub fn to_reals(&self) -> Vec<f64> {
        match self {
            Self::Whole(weights) => weights.iter().map(|&weight| weight as f64).collect(),
            Self::Real(weights) => weights.clone(),
        }
    }

    pub(super) fn ones(count: usize) -> Self {
        Self::Whole(vec![1; count])
    }

    /// Sets the weight of `vertex`, adding vertices of weight 1 up to it.
    pub(super) fn set(
        &mut self,
        vertex: usize,
        word: &str,
        line: Line<'_>,
    ) -> Result<(), InputError> {
        self.pad(vertex + 1);
        let is_whole =
            word.strip_prefix(['-', '+']).unwrap_or(word).bytes().all(|byte| byte.is_ascii_digit());
        if let (Self::Whole(weights), true) = (&mut *self, is_whole) {
            let too_large =
                |_| line.error(format_args!("the weight {word:?} is not a number of 64 bits"));
            weights[vertex] = word.parse().map_err(too_large)?;
            return Ok(());
        }
        let weight = word.parse::<f64>().ok().filter(|weight| weight.is_finite());
        let weight = weight
            .ok_or_else(|| line.error(format_args!("the weight {word:?} is not a number")))?;
        if let Self::Whole(_) = self {
            *self = Self::Real(self.to_reals());
        }
        if let Self::Real(weights) = self {
            weights[vertex] = weight;
        }
        Ok(())
    }

    pub(super) fn pad(&mut self, count: usize) {
        match self {
            Self::Whole(weights) => weights.resize(count.max(weights.len()), 1),
            Self::Real(weights) => weights.resize(count.max(weights.len()), 1.0),
        }
    }
}

pub(super) fn warn_of_loops(path: &Path, count: usize) {
    if count > 0 {
        tracing::warn!("{}: edges from a vertex to itself are left out: {count}", path.display());
    }
}
