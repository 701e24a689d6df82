//! What the radios of a job may choose.

use std::fmt;

use airtime_radio::{Decibels, Equipment, Rates};
use serde::{Deserialize, Serialize};

/// The flags `--rates`, `--backoff`, `--channels` and `--radios` of `airtime schedule`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choices {
    /// `fixed` or `adaptive`.
    pub rates: String,
    /// The steps below full power, ascending from 0.
    pub backoff_db: Vec<f64>,
    /// The number of channels.
    pub channels: u32,
    /// The number of radios at each node.
    pub radios: u32,
}

impl Choices {
    pub(crate) fn equipment(&self) -> Result<Equipment, String> {
        let mut equipment = Equipment::default();
        equipment.rates = Rates::from_name(&self.rates).ok_or_else(|| {
            let known: Vec<_> = Rates::ALL.iter().map(|rates| rates.name()).collect();
            format!("there are no rates {:?}; choose from {known:?}", self.rates)
        })?;
        equipment.backoffs =
            self.backoff_db.iter().filter(|&&step| step != 0.0).map(|&db| Decibels(db)).collect();
        equipment.channels = self.channels;
        equipment.radios = self.radios;
        equipment.validate().map_err(|cause| cause.to_string())?;
        Ok(equipment)
    }

    /// Checked, and with the steps in order, so that equal radios are one point.
    pub(crate) fn normalised(self) -> Result<Self, String> {
        let backoff_db = self.equipment()?.steps().iter().map(|step| step.0).collect();
        Ok(Self { backoff_db, ..self })
    }

    pub(crate) fn steps_joined_by(&self, separator: &str) -> String {
        self.backoff_db.iter().map(f64::to_string).collect::<Vec<_>>().join(separator)
    }
}

/// In words, by what they add to the paper's radio.
impl fmt::Display for Choices {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let freedoms = [
            (self.rates != Rates::Fixed.name()).then(|| format!("{} rates", self.rates)),
            (self.backoff_db.len() > 1)
                .then(|| format!("back-off {} dB", self.steps_joined_by("/"))),
            (self.channels > 1).then(|| format!("{} channels", self.channels)),
            (self.radios > 1).then(|| format!("{} radios", self.radios)),
        ];
        let freedoms: Vec<String> = freedoms.into_iter().flatten().collect();
        match freedoms.is_empty() {
            true => formatter.write_str("the paper's radio"),
            false => formatter.write_str(&freedoms.join(", ")),
        }
    }
}
