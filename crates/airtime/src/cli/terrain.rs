//! The flag of terrain propagation.

use std::path::PathBuf;

use airtime::{Input, Request};

#[derive(clap::Args)]
pub(super) struct TerrainOption {
    /// The ground for terrain propagation: SRTM .hgt tiles or GeoTIFFs, also gzipped or in a zip or tar archive [default: a smooth earth]
    #[arg(long = "terrain", value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,
}

impl TerrainOption {
    pub(super) fn apply(&self, request: &mut Request) {
        request.terrain = (!self.files.is_empty()).then(|| Input::Read(self.files.clone()));
    }
}
