//! The flags that say how tables are read.

use airtime::{Columns, Error, Request};

#[derive(clap::Args)]
pub(super) struct ColumnOptions {
    /// Name a column in place of the guess, or none. Roles of nodes: id, x, y, lat, lon, position, height, altitude, gateway. Of --rss: from, to, signal, snr, delivery. Of other tables: as in antennas.azimuth, flows.demand, links.from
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
