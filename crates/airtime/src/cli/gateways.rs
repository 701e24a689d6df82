//! The flags that choose gateways.

use airtime::Settings;
use airtime::planner::Placement;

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
    pub(super) candidates: Option<String>,
}

impl GatewayOptions {
    /// Whether gateways are to be chosen unless the nodes mark some beyond doubt.
    pub(super) fn replace_guesses(&self) -> bool {
        self.gateways.is_some()
    }

    pub(super) fn apply(&self, settings: &mut Settings) {
        settings.gateways = self.gateways;
        settings.added_gateways = self.add_gateways;
        settings.placement = self.placement;
    }
}
