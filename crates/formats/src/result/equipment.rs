//! What format 2 adds to a result: the radios' choices, and how each transmission is sent.

use std::collections::BTreeMap;
use std::sync::Arc;

use airtime_radio::{Antenna, Cuts, Dbm, Decibels, Equipment, Pattern, RadioError, Rates};
use serde::{Deserialize, Serialize};

use super::{RADIOS_FORMAT, ScheduleRecord};
use crate::Nodes;

/// A part of a result that makes no sense.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RecordError {
    #[error("{name:?} is not one of the {kind}")]
    Unknown { name: String, kind: &'static str },
    #[error("format 2 needs rates, backoff_db, channels and radios, and format 1 has none of them")]
    WrongFormat,
    #[error(transparent)]
    Radio(#[from] RadioError),
}

impl RecordError {
    pub(super) fn unknown(name: &str, kind: &'static str) -> Self {
        Self::Unknown { name: name.to_owned(), kind }
    }
}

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

impl ScheduleRecord {
    /// Records the radios of `nodes`, which makes this a result in format 2.
    pub fn set_equipment(&mut self, equipment: &Equipment, nodes: &Nodes) {
        self.format = RADIOS_FORMAT;
        self.rates = Some(equipment.rates.name().to_owned());
        self.backoff_db = equipment.steps().iter().map(|step| step.0).collect();
        self.channels = Some(equipment.channel_numbers().len() as u32);
        self.radios = Some(equipment.radios);
        self.patterns.clear();
        let record = |antenna| AntennaRecord::of(antenna, nodes, &mut self.patterns);
        self.antennas = Some(equipment.antennas.iter().map(record).collect());
    }

    /// The radios of a result in format 2, on `nodes`. `None` in format 1.
    ///
    /// # Errors
    /// If a field is missing, out of range, or names what does not exist.
    pub fn equipment(&self, nodes: &Nodes) -> Result<Option<Equipment>, RecordError> {
        let (name, channels, radios) = match (&self.rates, self.channels, self.radios) {
            (Some(name), Some(channels), Some(radios)) if self.format == RADIOS_FORMAT => {
                (name, channels, radios)
            }
            (None, None, None) if self.format != RADIOS_FORMAT => return Ok(None),
            _ => return Err(RecordError::WrongFormat),
        };
        let mut patterns = BTreeMap::new();
        for (name, PatternRecord { horizontal, vertical }) in &self.patterns {
            patterns.insert(
                name,
                Arc::new(Cuts::new(horizontal.clone(), vertical.clone())?.named(name)),
            );
        }
        let antennas = self.antennas.iter().flatten().map(|antenna| antenna.on(nodes, &patterns));
        let mut equipment = Equipment::default();
        equipment.rates =
            Rates::from_name(name).ok_or_else(|| RecordError::unknown(name, "choices of rates"))?;
        equipment.backoffs =
            self.backoff_db.iter().filter(|step| **step != 0.0).copied().map(Decibels).collect();
        equipment.channels = channels;
        equipment.radios = radios;
        equipment.antennas = antennas.collect::<Result<_, _>>()?;
        equipment.validate()?;
        Ok(Some(equipment))
    }

    /// For each link, the ways in which it sends, each with its share of the time. They are empty in format 1.
    pub fn link_sends(&self) -> Vec<Vec<(SendRecord, f64)>> {
        let mut all = vec![Vec::<(SendRecord, f64)>::new(); self.links.len()];
        for slot in &self.slots {
            for (&link, send) in slot.links.iter().zip(&slot.sends) {
                let Some(own) = all.get_mut(link as usize) else { continue };
                match own.iter_mut().find(|(known, _)| known == send) {
                    Some((_, share)) => *share += slot.share,
                    None => own.push((*send, slot.share)),
                }
            }
        }
        all.iter_mut().for_each(|own| own.sort_by(|a, b| b.1.total_cmp(&a.1)));
        all
    }
}

impl AntennaRecord {
    fn of(
        antenna: &Antenna,
        nodes: &Nodes,
        patterns: &mut BTreeMap<String, PatternRecord>,
    ) -> Self {
        let mut record = Self {
            node: nodes.id(antenna.node).to_owned(),
            azimuth_deg: antenna.azimuth,
            tilt_deg: antenna.tilt,
            gain_dbi: antenna.gain.0,
            channel: antenna.channel,
            power_dbm: antenna.power.map(|power| power.0),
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
    ) -> Result<Antenna, RecordError> {
        let node =
            nodes.find(&self.node).ok_or_else(|| RecordError::unknown(&self.node, "nodes"))?;
        let mut antenna = Antenna::new(node);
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
