//! The flags that choose gateways.

use airtime::planner::Placement;
use airtime::{Pick, Request};

use super::options::choice;

#[derive(clap::Args)]
#[command(next_help_heading = "Gateways")]
#[command(group = clap::ArgGroup::new("chosen").args(["gateways", "add_gateways"]))]
#[group(skip)]
pub(super) struct GatewayOptions {
    /// Choose this many gateways, if the nodes mark none
    #[arg(long, value_name = "COUNT")]
    gateways: Option<usize>,
    /// Choose this many beside those that the nodes mark, and say what each one gains
    #[arg(long, value_name = "COUNT", conflicts_with_all = ["routes", "flows"])]
    add_gateways: Option<usize>,
    /// Choose for the fewest hops, as the paper does, or for the most throughput [default: hops, but throughput for --add-gateways]
    #[arg(long, requires = "chosen", value_parser = choice(Placement::ALL, Placement::name))]
    placement: Option<Placement>,
    /// A column of the nodes that marks, as the gateway column does, the sites where one may go
    #[arg(long, value_name = "COLUMN", requires_all = ["chosen", "nodes"])]
    candidates: Option<String>,
}

impl GatewayOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.gateways = self.gateways;
        request.add_gateways = self.add_gateways;
        request.placement = self.placement;
        request.candidates = self.candidates.clone().map(Pick::Column);
    }
}
