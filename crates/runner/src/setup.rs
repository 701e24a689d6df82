//! The problem that a job poses, where its grid departs from the paper's.

use std::fmt;

use airtime_conflict::Model;
use airtime_planner::Routing;
use airtime_scheduler::Objective;
use serde::{Deserialize, Serialize};

/// The most of a radio file's name that goes into the name of a job.
const LONGEST_LABEL: usize = 60;

/// The flags `--objective`, `--routing`, `--interference` and `--radio` of `airtime schedule`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// `max-min`, `proportional` or `sum`.
    pub objective: String,
    /// `max-flow`, `shortest`, `auto` or `joint`.
    pub routing: String,
    /// `pairwise` or `summed`.
    pub interference: String,
    /// A preset, or a radio file as the sweep names it.
    pub radio: String,
}

impl Setup {
    /// That of a grid which names none of it. Choices and ways of access are judged under summed interference.
    pub(crate) fn implied(has_choices_or_mac: bool) -> Self {
        let model = if has_choices_or_mac { Model::Summed } else { Model::Pairwise };
        Self {
            objective: Objective::MaxMin.name().to_owned(),
            routing: "max-flow".to_owned(),
            interference: model.name().to_owned(),
            radio: "802.11g".to_owned(),
        }
    }

    pub(crate) fn objective(&self) -> Result<Objective, String> {
        named("objective", &self.objective, Objective::ALL.iter().map(|&it| (it.name(), it)))
    }

    pub(crate) fn routing(&self) -> Result<Routing, String> {
        named("routing", &self.routing, Routing::NAMED.into_iter())
    }

    pub(crate) fn model(&self) -> Result<Model, String> {
        named("interference", &self.interference, Model::ALL.iter().map(|&it| (it.name(), it)))
    }

    /// Fails if it has a name that is unknown. The radio is left to whoever can read its file.
    pub(crate) fn checked(self) -> Result<Self, String> {
        self.objective().and(self.routing()).and(self.model()).map(|_| self)
    }

    /// Whether the routes come from a search against the clock, and so cannot be found again.
    pub(crate) fn searches_routes(&self) -> bool {
        matches!(self.routing(), Ok(Routing::Auto | Routing::Joint))
    }

    /// Its part of a job's name.
    pub(crate) fn label(&self) -> String {
        let Self { objective, routing, interference, radio } = self;
        format!("{objective}-{routing}-{interference}-{}", radio_label(radio))
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { objective, routing, interference, radio } = self;
        write!(formatter, "{objective}, {routing}, {interference}, {radio}")
    }
}

/// What every file system and shell takes of a radio's name.
pub(crate) fn radio_label(name: &str) -> String {
    let is_safe = |letter: &char| letter.is_ascii_alphanumeric() || matches!(letter, '.' | '-');
    let letters = name.strip_suffix(".toml").unwrap_or(name).chars();
    let label: String = letters.map(|letter| Some(letter).filter(is_safe).unwrap_or('_')).collect();
    label[label.len().saturating_sub(LONGEST_LABEL)..].to_ascii_lowercase()
}

/// The choice of this name, or an error that lists the names.
pub(crate) fn named<T>(
    axis: &str,
    name: &str,
    choices: impl Iterator<Item = (&'static str, T)>,
) -> Result<T, String> {
    let mut known = Vec::new();
    for (own, choice) in choices {
        if own == name {
            return Ok(choice);
        }
        known.push(own);
    }
    Err(format!("there is no {axis} {name:?}; choose from {known:?}"))
}
