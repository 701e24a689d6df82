//! The flags that say what the radios can do, and who sends to whom.

use std::path::PathBuf;

use airtime::formats::{AntennaTable, Direction, InputError, Nodes, read_antennas};
use airtime::radio::{Decibels, Equipment, RadioError, Rates};

use super::options::choice;

#[derive(clap::Args)]
#[command(next_help_heading = "Radios")]
pub(super) struct EquipmentOptions {
    /// Whether a link always runs at its top rate, or may fall back to any lower one [default: fixed]
    #[arg(long, value_parser = choice(Rates::ALL, Rates::name))]
    rates: Option<Rates>,
    /// The steps below full power that a transmission may take, such as 3,6,9
    #[arg(long, value_name = "DB,...", value_delimiter = ',', value_parser = step, allow_negative_numbers = true)]
    backoff: Vec<f64>,
    /// Orthogonal channels, among which a radio may change from slot to slot [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=256))]
    channels: Option<u32>,
    /// Plain radios at each node that has no antenna [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    radios: Option<u32>,
    /// A table with a row for each radio: node, and any of azimuth_deg, tilt_deg, gain_dbi, beamwidth_deg,
    /// vertical_beamwidth_deg, front_to_back_db, pattern, channel and power_dbm
    #[arg(long, value_name = "FILE")]
    pub(super) antennas: Option<PathBuf>,
}

impl EquipmentOptions {
    pub(super) fn are_used(&self) -> bool {
        self.rates.is_some()
            || !self.backoff.is_empty()
            || self.channels.or(self.radios).is_some()
            || self.antennas.is_some()
    }

    /// Finds a fault in the flags alone, before a file can be blamed for it.
    pub(super) fn check(&self) -> Result<(), RadioError> {
        self.equipment(AntennaTable::default()).map_or(Ok(()), |equipment| equipment.validate())
    }

    pub(super) fn antenna_table(&self, nodes: &Nodes) -> Result<AntennaTable, InputError> {
        self.antennas
            .as_ref()
            .map_or(Ok(AntennaTable::default()), |path| read_antennas(path, nodes))
    }

    pub(super) fn equipment(&self, table: AntennaTable) -> Option<Equipment> {
        let mut equipment = Equipment::default();
        equipment.rates = self.rates.unwrap_or_default();
        equipment.backoffs =
            self.backoff.iter().filter(|step| **step != 0.0).copied().map(Decibels).collect();
        equipment.channels = self.channels.unwrap_or(1);
        equipment.radios = self.radios.unwrap_or(1);
        equipment.antennas = table.antennas;
        if self.channels.is_some()
            && equipment.antennas.iter().any(|antenna| antenna.channel.is_some())
        {
            let named = equipment.channel_numbers();
            tracing::warn!("the antennas name the channels {named:?}, so --channels is not used");
        }
        self.are_used().then_some(equipment)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Traffic")]
pub(super) struct TrafficOptions {
    /// From the gateways to the routers, the other way, or one flow each way
    #[arg(long, default_value = "down", value_parser = choice(Direction::ALL, Direction::name))]
    pub(super) traffic: Direction,
    /// A column of the nodes that weighs each router's flows; 0 is a relay with no flow
    #[arg(long, value_name = "COLUMN", requires = "nodes")]
    pub(super) demands: Option<String>,
    /// Flows between any nodes, to be routed: a table of from,to and optionally demand
    #[arg(long, value_name = "FILE", conflicts_with = "routes")]
    pub(super) flows: Option<PathBuf>,
}

fn step(text: &str) -> Result<f64, &'static str> {
    let decibels = text.trim().parse().ok().filter(|step| (0.0..=40.0).contains(step));
    decibels.ok_or("expected decibels below full power, from 0 to 40")
}
