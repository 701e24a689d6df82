//! The flags that describe a network and its traffic, which `schedule` and `plan` share.

use std::path::PathBuf;

use airtime::{Input, Request};

use super::built::BuiltOptions;
use super::equipment::{EquipmentOptions, TrafficOptions};
use super::gateways::GatewayOptions;
use super::graph::GraphOptions;
use super::nodes::ColumnOptions;
use super::options::{RadioOptions, request_by_flags};

#[derive(clap::Args)]
pub(super) struct NetworkOptions {
    /// A table, KML, KMZ, GPX, JSON or shapefile of sites, with x,y in metres or lat,lon; optionally id, z and gateway
    #[arg(required_unless_present_any = ["rss", "conflicts", "conflict_hops"])]
    nodes: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnOptions,
    /// Measured signals in place of a model: from,to,rss_dbm, a square matrix, or a K7 trace
    #[arg(long, value_name = "FILE", conflicts_with_all = ["propagation", "buildings", "files"])]
    rss: Option<PathBuf>,
    /// Fixed routes: CSV with one flow per line, as the node ids along its path
    #[arg(long, value_name = "FILE")]
    routes: Option<PathBuf>,
    #[command(flatten)]
    radio: RadioOptions,
    #[command(flatten)]
    gateways: GatewayOptions,
    #[command(flatten)]
    equipment: EquipmentOptions,
    #[command(flatten)]
    built: BuiltOptions,
    #[command(flatten)]
    traffic: TrafficOptions,
    #[command(flatten)]
    graph: GraphOptions,
}

impl NetworkOptions {
    pub(super) fn request(&self) -> anyhow::Result<Request> {
        let mut request = request_by_flags();
        request.sites = self.nodes.as_ref().map(Input::file);
        request.rss = self.rss.as_ref().map(Input::file);
        request.routes = self.routes.as_ref().map(Input::file);
        self.columns.apply(&mut request)?;
        self.radio.apply(&mut request)?;
        self.gateways.apply(&mut request);
        self.equipment.apply(&mut request);
        self.built.apply(&mut request);
        self.traffic.apply(&mut request);
        self.graph.apply(&mut request);
        Ok(request)
    }
}
