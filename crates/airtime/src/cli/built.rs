//! The flags that hold a network to how it is built.

use std::path::PathBuf;

use airtime::radio::Mbps;
use airtime::{Input, Pick, Request, Uplinks};

#[derive(clap::Args)]
#[command(next_help_heading = "As built")]
pub(super) struct BuiltOptions {
    /// The only links that carry traffic: a table of from,to and any of from_radio, to_radio, kind,
    /// capacity_mbps and rss_dbm; or a NetJSON graph, or meshviewer's map
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// A column of the nodes that marks the only ones that forward others' traffic, beside the gateways
    #[arg(long, value_name = "COLUMN", requires = "nodes")]
    relays: Option<String>,
    /// A column of the nodes with each gateway's wired capacity in Mbps, each way; empty is no limit
    #[arg(long, value_name = "COLUMN", requires = "nodes")]
    uplinks: Option<String>,
    /// Leave these nodes out, with their antennas, links and flows
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    without: Vec<String>,
    /// Leave out the wireless links whose top rate is lower
    #[arg(long, value_name = "MBPS", allow_negative_numbers = true)]
    min_rate: Option<f64>,
}

impl BuiltOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.links = self.links.as_ref().map(Input::file);
        request.relays = self.relays.clone().map(Pick::Column);
        request.uplinks = self.uplinks.clone().map(Uplinks::Column);
        request.without.clone_from(&self.without);
        request.min_rate = self.min_rate.map(Mbps);
    }
}
