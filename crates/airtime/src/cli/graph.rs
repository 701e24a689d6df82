//! The flags that give a network as a graph.

use std::path::PathBuf;

use airtime::{Input, Request};

#[derive(clap::Args)]
#[command(next_help_heading = "As a graph, with no signals")]
pub(super) struct GraphOptions {
    /// The pairs of links that conflict, beside those that share a node: a table of from,to,other_from,other_to.
    /// The table of --links then needs rate_mbps, and NODES may be left out
    #[arg(long, value_name = "FILE", conflicts_with = "propagation")]
    conflicts: Option<PathBuf>,
    /// The same by hops: with 1, only links that share a node conflict; with 2, also those that a link joins
    #[arg(long, value_name = "K", conflicts_with = "propagation", allow_negative_numbers = true)]
    conflict_hops: Option<u32>,
}

impl GraphOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.conflicts = self.conflicts.as_ref().map(Input::file);
        request.conflict_hops = self.conflict_hops;
    }
}
