use std::path::PathBuf;

use airtime::Input;
use airtime::callers::{guard_of, modelled, own_files};
use airtime::formats::write_signals;
use airtime_report::counted;

use super::nodes::ColumnOptions;
use super::options::{RadioOptions, ThreadOptions, request_by_flags};
use super::output::Output;
use super::signals;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A table, KML, KMZ, GPX, JSON or shapefile of sites, with x,y in metres or lat,lon; optionally id and z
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
    let mut request = request_by_flags();
    request.sites = Some(Input::file(&arguments.nodes));
    arguments.columns.apply(&mut request)?;
    arguments.radio.apply(&mut request)?;
    request.check_model()?;
    let mut guard = guard_of(&request);
    guard.writes(&arguments.output, own_files::is_computed_signals)?;
    let network = modelled(&request)?;
    tracing::info!("writing the signals");
    guard.make_room()?;
    write_signals(&arguments.output, network.nodes(), network.signals())?;
    let nodes = counted(network.nodes().len(), "node");
    Ok(format!("Wrote {}: the signals among {nodes}\n", arguments.output.display()).into())
}
