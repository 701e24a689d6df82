//! What format 2 adds to a result: the radios' choices, and how each transmission is sent.

use std::collections::BTreeMap;
use std::sync::Arc;

use airtime_network::Nodes;
use airtime_radio::{Antenna, Cuts, Dbm, Decibels, Pattern, Radio, RadioError};
use serde::{Deserialize, Serialize};

use crate::error::RecordError;
use crate::radio::RadioRecord;

/// One row of the table of antennas.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of `Antenna`, with their units")]
pub struct AntennaRecord {
    pub node: String,
    pub azimuth_deg: f64,
    pub tilt_deg: f64,
    pub gain_dbi: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beamwidth_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertical_beamwidth_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub front_to_back_db: Option<f64>,
    /// A key of the result's `patterns`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_dbm: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// A node's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aim: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peers: Option<u32>,
    /// In format 3, a place in the result's `antenna_radios`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radio: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_mhz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width_mhz: Option<f64>,
}

/// What a pattern file held, as degrees and decibels of loss.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PatternRecord {
    /// Clockwise from the axis.
    pub horizontal: Vec<[f64; 2]>,
    /// Downwards from the axis.
    pub vertical: Vec<[f64; 2]>,
}

/// How one link of a slot sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SendRecord {
    /// Its rate.
    pub rate_mbps: f64,
    /// Below full power.
    pub backoff_db: f64,
    /// Its channel's number.
    pub channel: u32,
    /// The transmitter's place in the result's `antennas`, or none for a plain radio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_antenna: Option<u32>,
    /// The same for the receiver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_antenna: Option<u32>,
}

impl AntennaRecord {
    /// Whether it has the same gain in all directions.
    pub fn is_round(&self) -> bool {
        self.beamwidth_deg.or(self.vertical_beamwidth_deg).is_none() && self.pattern.is_none()
    }

    pub(crate) fn of(
        antenna: &Antenna,
        nodes: &Nodes,
        patterns: &mut BTreeMap<String, PatternRecord>,
        radios: &mut Vec<RadioRecord>,
    ) -> Self {
        let radio = antenna.radio.as_deref().map(RadioRecord::from).map(|own| {
            let place = radios.iter().position(|known| *known == own).unwrap_or(radios.len());
            radios.extend((place == radios.len()).then_some(own));
            place as u32
        });
        let mut record = Self {
            node: nodes.id(antenna.node).to_owned(),
            azimuth_deg: antenna.azimuth,
            tilt_deg: antenna.tilt,
            gain_dbi: antenna.gain.0,
            channel: antenna.channel,
            power_dbm: antenna.power.map(|power| power.0),
            name: antenna.name.clone(),
            aim: antenna.aim.map(|aim| nodes.id(aim).to_owned()),
            peers: antenna.peers,
            radio,
            frequency_mhz: antenna.frequency_mhz,
            width_mhz: antenna.width_mhz,
            ..Self::default()
        };
        match &antenna.pattern {
            Pattern::Beam { beamwidth, vertical_beamwidth, front_to_back } => {
                record.beamwidth_deg = Some(*beamwidth).filter(|width| width.is_finite());
                record.vertical_beamwidth_deg =
                    Some(*vertical_beamwidth).filter(|width| width.is_finite());
                record.front_to_back_db = Some(front_to_back.0);
            }
            Pattern::Measured(cuts) => record.pattern = Some(file_under_own_name(cuts, patterns)),
            _ => {}
        }
        record
    }

    fn on(
        &self,
        nodes: &Nodes,
        patterns: &BTreeMap<&String, Arc<Cuts>>,
        radios: &[Arc<Radio>],
    ) -> Result<Antenna, RecordError> {
        let node = |id: &String| nodes.find(id).ok_or_else(|| RecordError::unknown(id, "nodes"));
        let radio = |place: u32| {
            let radio = radios.get(place as usize).cloned();
            radio.ok_or_else(|| RecordError::unknown(&place.to_string(), "radios of antennas"))
        };
        let mut antenna = Antenna::new(node(&self.node)?);
        antenna.name.clone_from(&self.name);
        antenna.aim = self.aim.as_ref().map(node).transpose()?;
        antenna.peers = self.peers;
        antenna.radio = self.radio.map(radio).transpose()?;
        antenna.frequency_mhz = self.frequency_mhz;
        antenna.width_mhz = self.width_mhz;
        antenna.azimuth = self.azimuth_deg;
        antenna.tilt = self.tilt_deg;
        antenna.gain = Decibels(self.gain_dbi);
        antenna.channel = self.channel;
        antenna.power = self.power_dbm.map(Dbm);
        antenna.pattern = match &self.pattern {
            Some(name) => Pattern::Measured(
                patterns.get(name).ok_or_else(|| RecordError::unknown(name, "patterns"))?.clone(),
            ),
            None => Pattern::beam(
                self.beamwidth_deg,
                self.vertical_beamwidth_deg,
                self.front_to_back_db.map(Decibels),
            ),
        };
        Ok(antenna)
    }
}

/// `patterns` and `radios` are those that they name.
pub(crate) fn antennas_on<'a>(
    antennas: impl IntoIterator<Item = &'a AntennaRecord>,
    nodes: &Nodes,
    patterns: &BTreeMap<String, PatternRecord>,
    radios: &[RadioRecord],
) -> Result<Vec<Antenna>, RecordError> {
    let patterns = cuts_by_name(patterns)?;
    let radios = radios.iter().map(|radio| Radio::try_from(radio).map(Arc::new));
    let radios: Vec<Arc<Radio>> = radios.collect::<Result<_, _>>()?;
    antennas.into_iter().map(|antenna| antenna.on(nodes, &patterns, &radios)).collect()
}

fn cuts_by_name(
    patterns: &BTreeMap<String, PatternRecord>,
) -> Result<BTreeMap<&String, Arc<Cuts>>, RadioError> {
    let mut cuts = BTreeMap::new();
    for (name, PatternRecord { horizontal, vertical }) in patterns {
        cuts.insert(name, Arc::new(Cuts::new(horizontal.clone(), vertical.clone())?.named(name)));
    }
    Ok(cuts)
}

/// Returns its key, which is its name unless another pattern has that.
fn file_under_own_name(cuts: &Cuts, patterns: &mut BTreeMap<String, PatternRecord>) -> String {
    let record = PatternRecord {
        horizontal: cuts.horizontal().to_vec(),
        vertical: cuts.vertical().to_vec(),
    };
    let mut key = cuts.name().to_owned();
    while patterns.get(&key).is_some_and(|known| *known != record) {
        key.push('+');
    }
    patterns.insert(key.clone(), record);
    key
}
