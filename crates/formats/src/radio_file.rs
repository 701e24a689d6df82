//! Radios in TOML. People write these, so unlike in a result an unknown key is a mistake.

use std::fmt::Display;
use std::path::Path;

use airtime_radio::{Dbm, Decibels, Mbps, Meters, Radio, RadioError, Rate, RateTable};
use serde::Deserialize;
use toml::Spanned;

use crate::error::warn;
use crate::text::text_of;
use crate::{InputError, Source, parse_toml};

const DEFAULT_BASE: &str = "802.11g";
/// The most that 802.11 has considered.
const MOST_STREAMS: f64 = 16.0;

/// Reads a radio from a TOML file with the keys of [`RadioRecord`](crate::RadioRecord), which change
/// the preset under `base`. `frequency_mhz` may stand in for `wavelength_m`, and a rate's `sinr_db`
/// for its sensitivity. `streams` multiplies the rates. The power is lowered to meet `max_eirp_dbm`.
/// A file that sets nothing gives the default radio, with a warning.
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
    let keys = parse_toml(path, &text)?;
    if parse_toml::<toml::Table>(path, &text)?.is_empty() {
        tracing::warn!(
            "{} sets nothing, so the radio is the default, {DEFAULT_BASE}",
            path.display()
        );
    }
    RadioFile { path, text: &text, keys }.radio()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    base: Option<Spanned<String>>,
    #[serde(alias = "tx_power_dbm")]
    power_dbm: Option<f64>,
    max_eirp_dbm: Option<f64>,
    #[serde(alias = "noise_floor_dbm")]
    noise_dbm: Option<f64>,
    guard_db: Option<f64>,
    wavelength_m: Option<f64>,
    frequency_mhz: Option<Spanned<f64>>,
    width_mhz: Option<f64>,
    #[serde(alias = "antenna_gain_db", alias = "antenna_gain", alias = "gain_dbi")]
    antenna_gain_dbi: Option<f64>,
    crossover_m: Option<f64>,
    antenna_height_m: Option<f64>,
    shadowing_db: Option<f64>,
    streams: Option<Spanned<f64>>,
    rates: Option<Vec<Spanned<RateRow>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RateRow {
    mbps: f64,
    sensitivity_dbm: Option<f64>,
    sinr_db: Option<f64>,
}

struct RadioFile<'a> {
    path: &'a Path,
    text: &'a str,
    keys: Keys,
}

impl RadioFile<'_> {
    fn radio(&self) -> Result<Radio, InputError> {
        let keys = &self.keys;
        let base = self.base()?;
        let mut radio = base.clone().at_wavelength(self.wavelength()?.unwrap_or(base.wavelength));
        radio.power = keys.power_dbm.map_or(radio.power, Dbm);
        radio.max_eirp = keys.max_eirp_dbm.map(Dbm);
        radio.noise = keys.noise_dbm.map_or(radio.noise, Dbm);
        radio.guard = keys.guard_db.map_or(radio.guard, Decibels);
        radio.width_mhz = keys.width_mhz.or(radio.width_mhz);
        radio.antenna_gain = keys.antenna_gain_dbi.map_or(radio.antenna_gain, Decibels);
        radio.crossover = keys.crossover_m.map_or(radio.crossover, Meters);
        radio.antenna_height = keys.antenna_height_m.map_or(radio.antenna_height, Meters);
        radio.shadowing = keys.shadowing_db.map_or(radio.shadowing, Decibels);
        let unsound = |cause: RadioError| InputError::new(self.path, cause);
        radio.validate().map_err(unsound)?;
        radio.rates = RateTable::new(self.rates(&base, radio.noise)?).map_err(unsound)?;
        self.warn_of_rates_below_noise(&radio);
        self.meet_max_eirp(&mut radio);
        Ok(radio)
    }

    /// `802.11ac` with a width of 80 is `802.11ac-80`.
    fn base(&self) -> Result<Radio, InputError> {
        let name = self.keys.base.as_ref().map_or(DEFAULT_BASE, |name| name.get_ref());
        let width = self.keys.width_mhz;
        let of_width = width.and_then(|width| Radio::preset(&format!("{name}-{width}")));
        let Some(base) = of_width.or_else(|| Radio::preset(name)) else {
            let presets = Radio::PRESETS.join(", ");
            let cause = format_args!("base is {name:?}, which is not a preset ({presets})");
            return Err(self.error(self.keys.base.as_ref(), cause));
        };
        let own_width = base.width_mhz.or(name.starts_with("802.11").then_some(20.0));
        if let (Some(width), Some(own), None) = (width, own_width, &self.keys.rates)
            && width != own
        {
            let doubt = format_args!(
                "width_mhz is {width}, but the rates stay those of {name} at {own} MHz"
            );
            warn(self.path, doubt);
        }
        Ok(base)
    }

    fn wavelength(&self) -> Result<Option<Meters>, InputError> {
        let frequency = self.keys.frequency_mhz.as_ref();
        match (frequency.map(Spanned::get_ref), self.keys.wavelength_m) {
            (None, wavelength) => Ok(wavelength.map(Meters)),
            (Some(&megahertz @ 1.0..=1e6), None) => Ok(Some(Meters::wavelength_at(megahertz))),
            (_, None) => Err(self.error(frequency, "frequency_mhz must be from 1 to 1,000,000")),
            _ => Err(self.error(frequency, "give frequency_mhz or wavelength_m, not both")),
        }
    }

    fn rates(&self, base: &Radio, noise: Dbm) -> Result<Vec<Rate>, InputError> {
        // A preset's rate needs the same SINR under any noise.
        let moved = |rate: &Rate| Rate::new(rate.speed, rate.sensitivity + (noise - base.noise));
        let mut rates = match &self.keys.rates {
            Some(rows) => rows.iter().map(|row| self.rate(row, noise)).collect::<Result<_, _>>()?,
            None => Vec::from_iter(base.rates.rates().iter().map(moved)),
        };
        if let Some(key) = &self.keys.streams {
            let streams = *key.get_ref();
            if streams.fract() != 0.0 || !(1.0..=MOST_STREAMS).contains(&streams) {
                let cause = format_args!("streams must be a whole number from 1 to {MOST_STREAMS}");
                return Err(self.error(Some(key), cause));
            }
            for rate in &mut rates {
                // So that three times 29.3 is written as 87.9.
                rate.speed = Mbps((rate.speed.0 * streams * 1e9).round() / 1e9);
            }
        }
        Ok(rates)
    }

    fn rate(&self, row: &Spanned<RateRow>, noise: Dbm) -> Result<Rate, InputError> {
        let RateRow { mbps, sensitivity_dbm, sinr_db } = *row.get_ref();
        match (sensitivity_dbm, sinr_db) {
            (Some(sensitivity), None) => Ok(Rate::new(Mbps(mbps), Dbm(sensitivity))),
            (None, Some(sinr)) => Ok(Rate::new(Mbps(mbps), noise + Decibels(sinr))),
            _ => Err(self.error(
                Some(row),
                format_args!(
                    "the rate of {mbps} Mbps needs sensitivity_dbm or sinr_db, and not both"
                ),
            )),
        }
    }

    /// Only a spread spectrum decodes there, so as a rule the noise is wrong.
    fn warn_of_rates_below_noise(&self, radio: &Radio) {
        let below = radio.rates.rates().iter().filter(|rate| rate.sensitivity < radio.noise);
        let speeds: Vec<String> = below.map(|rate| rate.speed.0.to_string()).collect();
        if !speeds.is_empty() {
            let doubt = format_args!(
                "rates of {} Mbps decode below the noise of {}, and so under interference that is stronger than their signal; check noise_dbm",
                speeds.join(", "),
                radio.noise
            );
            warn(self.path, doubt);
        }
    }

    fn meet_max_eirp(&self, radio: &mut Radio) {
        let power = radio.capped_power(radio.power, radio.antenna_gain);
        if power < radio.power {
            let news = format_args!(
                "the power is lowered from {:.1} to {power:.1}, to meet max_eirp_dbm with a gain of {} dBi",
                radio.power.0, radio.antenna_gain.0
            );
            warn(self.path, news);
            radio.uncapped_power = Some(std::mem::replace(&mut radio.power, power));
        }
    }

    fn error<T>(&self, key: Option<&Spanned<T>>, cause: impl Display) -> InputError {
        let before = &self.text[..key.map_or(0, |key| key.span().start)];
        InputError::at(self.path, before.matches('\n').count() as u64 + 1, cause)
    }
}
