//! Radios in TOML. People write these, so unlike in a result an unknown key is a mistake.

use std::path::Path;

use airtime_radio::{Meters, Radio};
use serde::Deserialize;
use toml::Spanned;

use crate::text::text_of;
use crate::{InputError, RadioRecord, RateRecord, Source, parse_toml};

/// Reads a radio from a TOML file with the keys of [`RadioRecord`]. `frequency_mhz` may stand in for
/// `wavelength_m`. A file that sets nothing gives the default radio, with a warning.
///
/// # Errors
/// If a key is unknown or a value is out of range.
pub fn read_radio(path: &Path) -> Result<Radio, InputError> {
    radio_from(&path.into())
}

/// As [`read_radio`], from a file or from memory.
///
/// # Errors
/// As [`read_radio`].
pub fn radio_from(source: &Source) -> Result<Radio, InputError> {
    let path = source.name();
    let text = text_of(source)?;
    let mut file: RadioFile = parse_toml(path, &text)?;
    if parse_toml::<toml::Table>(path, &text)?.is_empty() {
        tracing::warn!("{} sets nothing, so the radio is the default, 802.11g", path.display());
    }
    if let Some(frequency) = file.frequency_mhz.take() {
        let line = text[..frequency.span().start].matches('\n').count() as u64 + 1;
        if !(1.0..=1e6).contains(frequency.get_ref()) {
            return Err(InputError::at(path, line, "frequency_mhz must be from 1 to 1,000,000"));
        }
        if file.wavelength_m.replace(Meters::wavelength_at(frequency.into_inner()).0).is_some() {
            return Err(InputError::at(path, line, "give frequency_mhz or wavelength_m, not both"));
        }
    }
    Radio::try_from(&file.into_record()).map_err(|cause| InputError::new(path, cause))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RadioFile {
    #[serde(alias = "tx_power_dbm")]
    power_dbm: Option<f64>,
    #[serde(alias = "noise_floor_dbm")]
    noise_dbm: Option<f64>,
    guard_db: Option<f64>,
    wavelength_m: Option<f64>,
    frequency_mhz: Option<Spanned<f64>>,
    #[serde(alias = "antenna_gain_db", alias = "antenna_gain", alias = "gain_dbi")]
    antenna_gain_dbi: Option<f64>,
    crossover_m: Option<f64>,
    antenna_height_m: Option<f64>,
    shadowing_db: Option<f64>,
    rates: Option<Vec<RateRow>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RateRow {
    mbps: f64,
    sensitivity_dbm: f64,
}

impl RadioFile {
    fn into_record(self) -> RadioRecord {
        let mut record = RadioRecord::default();
        let rate = |RateRow { mbps, sensitivity_dbm }| RateRecord::new(mbps, sensitivity_dbm);
        record.power_dbm = self.power_dbm.unwrap_or(record.power_dbm);
        record.noise_dbm = self.noise_dbm.unwrap_or(record.noise_dbm);
        record.guard_db = self.guard_db.unwrap_or(record.guard_db);
        record.wavelength_m = self.wavelength_m.unwrap_or(record.wavelength_m);
        record.crossover_m = self.crossover_m.unwrap_or(record.crossover_m);
        record.antenna_height_m = self.antenna_height_m.unwrap_or(record.antenna_height_m);
        record.shadowing_db = self.shadowing_db.unwrap_or(record.shadowing_db);
        record.antenna_gain_dbi = self.antenna_gain_dbi.unwrap_or(record.antenna_gain_dbi);
        if let Some(rows) = self.rates {
            record.rates = rows.into_iter().map(rate).collect();
        }
        record
    }
}
