//! The flags that say how a file of nodes is read.

use std::path::Path;

use airtime::formats::{ColumnChoice, InputError, NodeOptions, NodeTable, read_node_table};

#[derive(clap::Args)]
pub(super) struct ColumnOptions {
    /// Name a column of the nodes in place of the guess, or none. Roles: id, x, y, lat, lon, position, height, altitude, gateway
    #[arg(long = "column", value_name = "ROLE=NAME")]
    columns: Vec<ColumnChoice>,
}

impl ColumnOptions {
    /// Reads the nodes with `options`, and the columns that these flags choose.
    pub(super) fn read(
        &self,
        path: &Path,
        mut options: NodeOptions,
    ) -> Result<NodeTable, InputError> {
        options.columns.extend_from_slice(&self.columns);
        options.hint = Some("--column ROLE=NAME chooses a column".to_owned());
        read_node_table(path, &options)
    }
}
