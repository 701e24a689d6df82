//! The radio, the ground and the city of a request, and the signals that follow from them.

use std::f64::consts::PI;
use std::path::Path;
use std::sync::Arc;

use airtime_formats::{
    InputError, Nodes, Projection, Source, buildings_from, place_among_buildings, radio_from,
};
use airtime_radio::{Position, Propagation, Radio};
use airtime_terrain::{Terrain, TerrainError};
use airtime_urban::{City, UrbanError};

use super::error::RequestError;
use super::fields::Request;
use super::input::Input;
use crate::error::Error;
use crate::network::Network;

/// The height that two-ray takes every antenna to have, in metres.
const LOW_ANTENNA: f64 = 1.5;

impl Request {
    pub(crate) fn read_radio(&self) -> Result<Radio, InputError> {
        match &self.radio {
            Input::Value(radio) => Ok(radio.clone()),
            Input::Read(source) => radio_from(source),
        }
    }

    pub(crate) fn read_terrain(&self) -> Result<Option<Arc<Terrain>>, TerrainError> {
        match &self.terrain {
            None => Ok(None),
            Some(Input::Value(terrain)) => Ok(Some(terrain.clone())),
            Some(Input::Read(paths)) => Ok(Some(Arc::new(Terrain::read(paths)?))),
        }
    }

    /// Buildings go on the plane of `projection`, or else on the plane at their own middle.
    pub(crate) fn read_city(&self, projection: Option<Projection>) -> Result<City, InputError> {
        let mut city = self.city.clone();
        city.tracing.interrupt = self.interrupt.clone();
        if let Some(source) = &self.buildings {
            city.buildings = Some(Arc::new(buildings_from(source, projection)?.0));
        }
        Ok(city)
    }

    /// `nodes`, with the signals of the request's model.
    pub(crate) fn modelled(&self, mut nodes: Nodes, radio: Radio) -> Result<Network, RequestError> {
        let network = match self.propagation {
            Propagation::Urban => {
                let city = self.city_around(&mut nodes)?;
                Network::urban(nodes, radio, &city)
            }
            Propagation::Terrain => {
                Network::over_terrain(nodes, radio, self.read_terrain()?, &self.interrupt)
            }
            model => {
                self.warn_of_high_antennas(nodes.positions().unwrap_or_default(), &radio);
                Network::modelled(nodes, radio, model, self.seed)
            }
        };
        network.map_err(|error| self.locate(error))
    }

    /// Names the input that an error about the network comes from, if it comes from one.
    pub(super) fn locate(&self, error: Error) -> RequestError {
        match error {
            Error::Routing(_)
            | Error::Schedule(_)
            | Error::Urban(UrbanError::Interrupted | UrbanError::OutOfRange { .. })
            | Error::Terrain(TerrainError::Interrupted) => error.into(),
            _ => RequestError::about(self.network_name(), error, self.spelling),
        }
    }

    /// Two-ray's crossover is the radio's, whatever the heights. That of antennas `h1` and `h2` high
    /// is `4 pi h1 h2 / wavelength`, and at twice the radio's, far signals are 6 dB too weak.
    fn warn_of_high_antennas(&self, positions: &[Position], radio: &Radio) {
        let mut heights: Vec<f64> = positions.iter().map(|at| at.z).collect();
        heights.sort_unstable_by(f64::total_cmp);
        let [.., second, highest] = heights[..] else { return };
        let crossover = 4.0 * PI * highest * second.max(LOW_ANTENNA) / radio.wavelength.0;
        let width = |along: fn(&Position) -> f64| {
            let places = || positions.iter().map(along);
            places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min)
        };
        let is_wide = width(|at| at.x).hypot(width(|at| at.y)) > radio.crossover.0;
        if is_wide && highest > 2.0 * LOW_ANTENNA && crossover > 2.0 * radio.crossover.0 {
            let range = radio.range(radio.link_threshold()).0;
            let field = self.spelling.of("`propagation`");
            tracing::warn!(
                "two-ray gives a plain radio {range:.0} m at any height, but antennas here stand up to {highest:.0} m high; {field} terrain counts their heights"
            );
        }
    }

    /// Also sets the nodes among the real buildings, if there are any.
    fn city_around(&self, nodes: &mut Nodes) -> Result<City, RequestError> {
        let city = self.read_city(nodes.projection())?;
        match &city.buildings {
            Some(scene) => {
                let name = self.buildings.as_ref().map_or(Path::new("buildings"), Source::name);
                place_among_buildings(nodes, scene, name);
            }
            None if nodes.projection().is_some() => {
                let reason = "nodes in degrees need the real `buildings` around them";
                return Err(RequestError::usage(reason, self.spelling));
            }
            None => {}
        }
        Ok(city)
    }
}
