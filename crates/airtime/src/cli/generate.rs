use std::path::PathBuf;

use airtime::callers::{grow, guard_of, own_files};
use airtime::formats::{Nodes, write_nodes, write_signals};
use airtime::radio::{Mbps, Propagation};
use airtime::topology::Settings;
use airtime_report::counted;

use super::options::{RadioOptions, ThreadOptions, request_by_flags};
use super::output::Output;
use super::signals;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The number of nodes, gateways included
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// The most neighbours that a node may have
    #[arg(long, value_name = "COUNT", default_value_t = 6)]
    max_neighbors: usize,
    /// Nodes are neighbours if their signal exceeds this rate's sensitivity
    #[arg(long, value_name = "MBPS", default_value_t = 24.0)]
    rate: f64,
    /// The number of gateways [default: N/16]
    #[arg(long, value_name = "COUNT")]
    gateways: Option<usize>,
    #[command(flatten)]
    threads: ThreadOptions,
    /// The folder for nodes.csv, and for rss.csv if positions alone do not fix the signals
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    radio: RadioOptions,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    signals::quit_cleanly()?;
    let [nodes_path, signals_path] =
        ["nodes.csv", "rss.csv"].map(|name| arguments.output.join(name));
    let mut request = request_by_flags();
    request.gateways = arguments.gateways;
    arguments.radio.apply(&mut request)?;
    let needs_signals = request.propagation != Propagation::TwoRay;
    let mut guard = guard_of(&request);
    guard.writes_unasked(&nodes_path, own_files::is_generated_nodes)?;
    if needs_signals {
        guard.writes_unasked(&signals_path, own_files::is_computed_signals)?;
    }
    let mut settings = Settings::new(arguments.nodes);
    settings.max_neighbors = arguments.max_neighbors;
    settings.target_rate = Mbps(arguments.rate);
    let topology = grow(&request, settings)?;
    let nodes = Nodes::generated(&topology.positions, &topology.gateways)?;

    write_nodes(&nodes_path, &nodes)?;
    let mut written = nodes_path.display().to_string();
    if needs_signals {
        tracing::info!("writing the signals");
        write_signals(&signals_path, &nodes, &topology.signals)?;
        written = format!("{written} and {}", signals_path.display());
    } else if signals_path.exists() {
        tracing::warn!(
            "{} is left from another network, and does not belong to these nodes",
            signals_path.display()
        );
    }
    let neighbors = 2.0 * topology.neighbors.edge_count() as f64 / nodes.len() as f64;
    let gateways = counted(topology.gateways.len(), "gateway");
    Ok(format!(
        "Wrote {written}: {} nodes, {gateways}, {neighbors:.1} neighbours on average\n",
        nodes.len()
    )
    .into())
}
