//! The flags of urban propagation.

use std::path::PathBuf;

use airtime::Request;
use airtime::callers::user_cache;
use airtime::formats::Source;

#[derive(clap::Args)]
#[command(next_help_heading = "Urban propagation")]
pub(super) struct CityOptions {
    /// GeoJSON polygons with heights [default: a generated downtown]
    #[arg(long, value_name = "FILE")]
    buildings: Option<PathBuf>,
    /// The area of the generated downtown
    #[arg(long, value_name = "KM2", default_value_t = 2.0, conflicts_with = "buildings")]
    downtown_km2: f64,
    /// The seed of the generated downtown
    #[arg(long, value_name = "SEED", default_value_t = 0, conflicts_with = "buildings")]
    downtown_seed: u64,
    /// The most wall reflections on a path
    #[arg(long, value_name = "COUNT", default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=6))]
    reflections: u8,
    /// Where traced signals are kept [default: $AIRTIME_CACHE, or airtime in the user's cache folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Neither read nor write the cache
    #[arg(long, conflicts_with = "cache")]
    no_cache: bool,
}

impl CityOptions {
    pub(super) fn apply(&self, request: &mut Request) {
        request.buildings = self.buildings.as_ref().map(Source::file);
        request.city.square_kilometers = self.downtown_km2;
        request.city.seed = self.downtown_seed;
        request.city.tracing.reflections = self.reflections.into();
        request.city.tracing.cache =
            self.cache.clone().or_else(user_cache).filter(|_| !self.no_cache);
    }
}
