//! The flags that say how files of nodes and signals are read.

use airtime::{Columns, Error, Request};

#[derive(clap::Args)]
pub(super) struct ColumnOptions {
    /// Name a column of the nodes in place of the guess, or none. Roles: id, x, y, lat, lon, position, height, altitude, gateway. For --rss: from, to, signal, delivery
    #[arg(long = "column", value_name = "ROLE=NAME", value_parser = choice)]
    columns: Vec<String>,
}

impl ColumnOptions {
    pub(super) fn apply(&self, request: &mut Request) -> Result<(), Error> {
        self.columns.iter().try_for_each(|choice| request.columns.choose(choice))
    }
}

fn choice(text: &str) -> Result<String, Error> {
    Columns::default().choose(text).map(|()| text.to_owned())
}
