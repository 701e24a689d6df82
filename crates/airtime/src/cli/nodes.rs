//! The flags that say how files of nodes and signals are read.

use std::path::Path;

use airtime::formats::{
    ColumnChoice, InputError, NodeOptions, NodeTable, Nodes, SignalOptions, read_node_table,
    read_signals_with,
};
use airtime::radio::Signals;

const HINT: &str = "--column ROLE=NAME chooses a column";
const SIGNAL_ROLES: [&str; 4] = ["from", "to", "signal", "delivery"];

#[derive(clap::Args)]
pub(super) struct ColumnOptions {
    /// Name a column of the nodes in place of the guess, or none. Roles: id, x, y, lat, lon, position, height, altitude, gateway. For --rss: from, to, signal, delivery
    #[arg(long = "column", value_name = "ROLE=NAME", value_parser = choice)]
    columns: Vec<Choice>,
}

#[derive(Clone)]
enum Choice {
    OfNodes(ColumnChoice),
    OfSignals(&'static str, String),
}

impl ColumnOptions {
    /// Reads the nodes with `options`, and the columns that these flags choose.
    pub(super) fn read(
        &self,
        path: &Path,
        mut options: NodeOptions,
    ) -> Result<NodeTable, InputError> {
        for choice in &self.columns {
            if let Choice::OfNodes(choice) = choice {
                options.columns.push(choice.clone());
            }
        }
        options.hint = Some(HINT.to_owned());
        read_node_table(path, &options)
    }

    /// Reads signals among `nodes`, with the columns that these flags choose.
    pub(super) fn read_signals(
        &self,
        path: &Path,
        nodes: &mut Nodes,
    ) -> Result<Signals, InputError> {
        let mut options = SignalOptions::default();
        options.hint = Some(HINT.to_owned());
        for choice in self.columns.iter().cloned() {
            match choice {
                Choice::OfNodes(_) => {}
                Choice::OfSignals("from", name) => options.from = Some(name),
                Choice::OfSignals("to", name) => options.to = Some(name),
                Choice::OfSignals("signal", name) => options.signal = Some(name),
                Choice::OfSignals(_, name) => {
                    options.ignores_delivery = name.eq_ignore_ascii_case("none");
                    options.delivery = Some(name);
                }
            }
        }
        read_signals_with(path, nodes, &options)
    }
}

fn choice(text: &str) -> Result<Choice, String> {
    let of_signals = text.split_once('=').and_then(|(given, name)| {
        let role = SIGNAL_ROLES.iter().find(|role| role.eq_ignore_ascii_case(given.trim()))?;
        Some(Choice::OfSignals(role, name.trim().to_owned()))
    });
    let unknown = |error| format!("{error}, {}", SIGNAL_ROLES.join(", "));
    of_signals.map_or_else(|| text.parse().map(Choice::OfNodes).map_err(unknown), Ok)
}
