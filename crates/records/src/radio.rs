use airtime_radio::{Dbm, Decibels, Mbps, Meters, Radio, RadioError, Rate, RateTable, Standard};
use serde::{Deserialize, Serialize};

/// A [`Radio`] as it stands in results. A key left out has its default, and an unknown one is passed over.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of `Radio`, with their units")]
pub struct RadioRecord {
    pub power_dbm: f64,
    pub noise_dbm: f64,
    pub guard_db: f64,
    pub wavelength_m: f64,
    pub crossover_m: f64,
    pub antenna_height_m: f64,
    pub shadowing_db: f64,
    #[serde(skip_serializing_if = "is_zero")]
    pub antenna_gain_dbi: f64,
    pub rates: Vec<RateRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_mhz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_eirp_dbm: Option<f64>,
    /// Only if it is not [that of the rates](Standard::of_rates).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard: Option<String>,
}

fn is_zero(gain: &f64) -> bool {
    *gain == 0.0
}

/// One row of a rate table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of `Rate`, with their units")]
pub struct RateRecord {
    pub mbps: f64,
    pub sensitivity_dbm: f64,
}

impl RateRecord {
    /// A rate, and the signal that it needs.
    pub fn new(mbps: f64, sensitivity_dbm: f64) -> Self {
        Self { mbps, sensitivity_dbm }
    }
}

impl Default for RadioRecord {
    fn default() -> Self {
        Self::from(&Radio::default())
    }
}

impl From<&Radio> for RadioRecord {
    fn from(radio: &Radio) -> Self {
        let row = |rate: &Rate| RateRecord::new(rate.speed.0, rate.sensitivity.0);
        Self {
            power_dbm: radio.power.0,
            noise_dbm: radio.noise.0,
            guard_db: radio.guard.0,
            wavelength_m: radio.wavelength.0,
            crossover_m: radio.crossover.0,
            antenna_height_m: radio.antenna_height.0,
            shadowing_db: radio.shadowing.0,
            antenna_gain_dbi: radio.antenna_gain.0,
            rates: radio.rates.rates().iter().map(row).collect(),
            width_mhz: radio.width_mhz,
            max_eirp_dbm: radio.max_eirp.map(|most| most.0),
            standard: (radio.standard != Standard::of_rates(&radio.rates))
                .then(|| radio.standard.name().to_owned()),
        }
    }
}

impl TryFrom<&RadioRecord> for Radio {
    type Error = RadioError;

    fn try_from(record: &RadioRecord) -> Result<Self, RadioError> {
        let rate = |row: &RateRecord| Rate::new(Mbps(row.mbps), Dbm(row.sensitivity_dbm));
        let mut radio = Radio::default();
        radio.power = Dbm(record.power_dbm);
        radio.noise = Dbm(record.noise_dbm);
        radio.guard = Decibels(record.guard_db);
        radio.wavelength = Meters(record.wavelength_m);
        radio.crossover = Meters(record.crossover_m);
        radio.antenna_height = Meters(record.antenna_height_m);
        radio.shadowing = Decibels(record.shadowing_db);
        radio.antenna_gain = Decibels(record.antenna_gain_dbi);
        radio.rates = RateTable::new(record.rates.iter().map(rate))?;
        radio.width_mhz = record.width_mhz;
        radio.max_eirp = record.max_eirp_dbm.map(Dbm);
        let stated = record.standard.as_deref().and_then(Standard::from_name);
        radio.standard = stated.unwrap_or_else(|| Standard::of_rates(&radio.rates));
        radio.validate().map(|()| radio)
    }
}
