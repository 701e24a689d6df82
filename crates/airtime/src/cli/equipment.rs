//! The flags that say what the radios can do, and who sends to whom.

use std::path::PathBuf;

use airtime::formats::Direction;
use airtime::radio::Decibels;
use airtime::{Demands, Input, Rates, Request};

use super::options::choice;

#[derive(clap::Args)]
#[command(next_help_heading = "Radios")]
pub(super) struct ChoiceOptions {
    /// Whether a link always runs at its top rate, or may fall back to any lower one [default: fixed]
    #[arg(long, value_parser = choice(Rates::ALL, Rates::name))]
    rates: Option<Rates>,
    /// The steps below full power that a transmission may take, such as 3,6,9
    #[arg(long, value_name = "DB,...", value_delimiter = ',', value_parser = step, allow_negative_numbers = true)]
    backoff: Vec<f64>,
}

impl ChoiceOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.rates = self.rates.unwrap_or_default();
        request.backoff = self.backoff.iter().copied().map(Decibels).collect();
        request.lists_sends |= self.rates.is_some();
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Radios")]
pub(super) struct EquipmentOptions {
    /// Orthogonal channels, among which a radio may change from slot to slot [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=256))]
    channels: Option<u32>,
    /// Plain radios at each node that has no antenna [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    radios: Option<u32>,
    /// A table with a row for each radio: node, and any of azimuth_deg, tilt_deg, gain_dbi, beamwidth_deg,
    /// vertical_beamwidth_deg, front_to_back_db, pattern, channel, power_dbm, name, count, aim, peers, radio,
    /// frequency_mhz and width_mhz
    #[arg(long, value_name = "FILE")]
    antennas: Option<PathBuf>,
}

impl EquipmentOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.channels = self.channels;
        request.radios = self.radios.unwrap_or(1);
        request.antennas = self.antennas.as_ref().map(Input::file);
        request.lists_sends = self.radios.is_some();
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Traffic")]
pub(super) struct TrafficOptions {
    /// From the gateways to the routers, the other way, or one flow each way
    #[arg(long, default_value = "down", value_parser = choice(Direction::ALL, Direction::name))]
    traffic: Direction,
    /// A column of the nodes that weighs each router's flows; 0 is a relay with no flow
    #[arg(long, value_name = "COLUMN", requires = "nodes")]
    demands: Option<String>,
    /// Flows between any nodes, to be routed: a table of from,to and optionally demand
    #[arg(long, value_name = "FILE", conflicts_with = "routes")]
    flows: Option<PathBuf>,
}

impl TrafficOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.traffic = self.traffic;
        request.demands = self.demands.clone().map(Demands::Column);
        request.flows = self.flows.as_ref().map(Input::file);
    }
}

fn step(text: &str) -> Result<f64, &'static str> {
    let decibels = text.trim().parse().ok().filter(|step| (0.0..=40.0).contains(step));
    decibels.ok_or("expected decibels below full power, from 0 to 40")
}
