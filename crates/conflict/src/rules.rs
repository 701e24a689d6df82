//! The rules of interference.

use airtime_radio::Signals;

/// How the shares of several interferers combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A link must decode against the sum of all the others.
    #[default]
    Summed,
    /// A link must decode against each other one alone.
    Pairwise,
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] = &[Self::Summed, Self::Pairwise];

    /// The model's name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Summed => "summed",
            Self::Pairwise => "pairwise",
        }
    }

    /// The load of several shares.
    pub(crate) fn combine(self, shares: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::Summed => shares.sum(),
            Self::Pairwise => shares.fold(0.0, f64::max),
        }
    }
}

/// The rules of interference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Default: summed.
    pub model: Model,
    /// Whether receivers interfere too, as they send acknowledgements. Default: no.
    pub acks: bool,
}

impl Settings {
    /// A model, with or without ACKs.
    pub fn new(model: Model, acks: bool) -> Self {
        Self { model, acks }
    }

    /// The rules that hold among `signals`. A graph's conflicts are pairwise, whatever was asked for.
    #[must_use]
    pub fn among(self, signals: &Signals) -> Self {
        if signals.is_graph() { Self::new(Model::Pairwise, false) } else { self }
    }
}
