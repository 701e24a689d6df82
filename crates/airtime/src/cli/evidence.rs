use std::path::PathBuf;

use airtime::callers::user_cache;
use airtime::formats::Source;
use airtime::{Input, Request};

use super::nodes::ColumnOptions;
use super::options::request_by_flags;
use super::terrain::TerrainOption;

/// What a result does not hold.
#[derive(clap::Args)]
pub(super) struct EvidenceOptions {
    /// The measured signals that the result was computed from
    #[arg(long, value_name = "FILE")]
    rss: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnOptions,
    /// The buildings that an urban result was traced among
    #[arg(long, value_name = "FILE", conflicts_with = "rss")]
    buildings: Option<PathBuf>,
    #[command(flatten)]
    terrain: TerrainOption,
}

impl EvidenceOptions {
    pub(super) fn request(&self) -> anyhow::Result<Request> {
        let mut request = request_by_flags();
        request.rss = self.rss.as_ref().map(Input::file);
        request.buildings = self.buildings.as_ref().map(Source::file);
        request.city.tracing.cache = user_cache();
        self.columns.apply(&mut request)?;
        self.terrain.apply(&mut request);
        Ok(request)
    }
}
