//! The flags of urban propagation.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use airtime::formats::{InputError, Nodes, Projection, place_among_buildings, read_buildings};
use airtime::urban::City;

#[derive(clap::Args)]
#[command(next_help_heading = "Urban propagation")]
pub(super) struct CityOptions {
    /// GeoJSON polygons with heights [default: a generated downtown]
    #[arg(long, value_name = "FILE")]
    pub(super) buildings: Option<PathBuf>,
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
    /// Buildings go on the plane of `projection`, or else on the plane at their own middle.
    pub(super) fn city(&self, projection: Option<Projection>) -> Result<City, InputError> {
        let mut city = city_of(self.buildings.as_deref(), projection)?;
        city.square_kilometers = self.downtown_km2;
        city.seed = self.downtown_seed;
        city.tracing.reflections = self.reflections.into();
        city.tracing.cache = self.cache.clone().or(city.tracing.cache).filter(|_| !self.no_cache);
        Ok(city)
    }

    /// Sets the nodes among the real buildings, if there are any.
    pub(super) fn place(&self, nodes: &mut Nodes, city: &City) {
        if let (Some(path), Some(scene)) = (&self.buildings, &city.buildings) {
            place_among_buildings(nodes, scene, path);
        }
    }
}

/// The default city, with these buildings and the user's cache.
pub(super) fn city_of(
    buildings: Option<&Path>,
    projection: Option<Projection>,
) -> Result<City, InputError> {
    let folder = |variable: &str| {
        std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
    };
    let caches = || {
        folder("XDG_CACHE_HOME")
            .or_else(|| folder("LOCALAPPDATA"))
            .or_else(|| Some(std::env::home_dir()?.join(".cache")))
    };
    let mut city = City::default();
    city.tracing.cache = folder("AIRTIME_CACHE").or_else(|| Some(caches()?.join("airtime")));
    city.buildings = buildings
        .map(|path| read_buildings(path, projection))
        .transpose()?
        .map(|(scene, _)| Arc::new(scene));
    Ok(city)
}
