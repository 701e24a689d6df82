use std::path::PathBuf;

use airtime::formats::{InputError, NodeOptions, write_signals};
use airtime_report::counted;

use super::nodes::ColumnOptions;
use super::options::{RadioOptions, ThreadOptions};
use super::{Output, own_files, signals};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A table, KML, KMZ, GPX or JSON of sites, with x,y in metres or lat,lon; optionally id and z
    nodes: PathBuf,
    #[command(flatten)]
    columns: ColumnOptions,
    #[command(flatten)]
    threads: ThreadOptions,
    /// The CSV file to write, with from,to,rss_dbm
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    radio: RadioOptions,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    arguments.threads.start()?;
    signals::quit_cleanly()?;
    let mut guard = arguments.radio.guard();
    guard.reads(&arguments.nodes);
    guard.writes(&arguments.output, own_files::is_computed_signals)?;
    let radio = arguments.radio.radio()?;
    let mut options = NodeOptions::default();
    options.height = radio.antenna_height;
    options.has_terrain = arguments.radio.terrain.is_given();
    options.guesses_gateways = false;
    let nodes = arguments.columns.read(&arguments.nodes, options)?.nodes;
    if nodes.positions().is_none() {
        return Err(InputError::new(
            &arguments.nodes,
            "has no positions; add x,y or lat,lon columns",
        )
        .into());
    }
    let network = arguments.radio.network(&arguments.nodes, nodes, radio, &Default::default())?;
    tracing::info!("writing the signals");
    guard.make_room()?;
    write_signals(&arguments.output, network.nodes(), network.signals())?;
    let nodes = counted(network.nodes().len(), "node");
    Ok(format!("Wrote {}: the signals among {nodes}\n", arguments.output.display()).into())
}
