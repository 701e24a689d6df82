//! The flag of terrain propagation, and when to suggest it.

use std::path::PathBuf;
use std::sync::Arc;

use airtime::Network;
use airtime::radio::Propagation;
use airtime::terrain::{Terrain, TerrainError};

/// Twice the height that two-ray takes every antenna to have, in metres.
const HIGH_ANTENNA: f64 = 3.0;

#[derive(clap::Args)]
pub(super) struct TerrainOption {
    /// The ground for terrain propagation: SRTM .hgt tiles or GeoTIFFs in degrees, also zipped or gzipped [default: a smooth earth]
    #[arg(long = "terrain", value_name = "FILE", num_args = 1..)]
    pub(super) files: Vec<PathBuf>,
}

impl TerrainOption {
    pub(super) fn is_given(&self) -> bool {
        !self.files.is_empty()
    }

    pub(super) fn read(&self) -> Result<Option<Arc<Terrain>>, TerrainError> {
        self.is_given().then(|| Terrain::read(&self.files).map(Arc::new)).transpose()
    }
}

/// What to add to the news that routers are out of reach, if the model may be to blame.
pub(super) fn advice_on_range(network: &Network, propagation: Option<Propagation>) -> String {
    let heights = network.nodes().positions().unwrap_or_default().iter().map(|at| at.z);
    let highest = heights.fold(0.0, f64::max);
    let is_flat = matches!(propagation, Some(Propagation::TwoRay | Propagation::Shadowing));
    if !is_flat || highest <= HIGH_ANTENNA {
        return String::new();
    }
    let range = network.radio().range(network.radio().link_threshold()).0;
    format!(
        ". Two-ray gives this radio {range:.0} m at any height, but antennas here stand up to {highest:.0} m high; --propagation terrain counts their heights"
    )
}
