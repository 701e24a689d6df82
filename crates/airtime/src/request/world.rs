//! The radio, the ground and the city of a request, and the signals that follow from them.

use std::path::Path;
use std::sync::Arc;

use airtime_formats::{
    InputError, Nodes, Projection, Source, buildings_from, place_among_buildings, radio_from,
};
use airtime_radio::{Propagation, Radio};
use airtime_terrain::{Terrain, TerrainError};
use airtime_urban::{City, UrbanError};

use super::error::RequestError;
use super::fields::Request;
use super::input::Input;
use crate::error::Error;
use crate::network::Network;

/// Twice the height that two-ray takes every antenna to have, in metres.
const HIGH_ANTENNA: f64 = 3.0;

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
            model => Network::modelled(nodes, radio, model, self.seed),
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

    /// What to add to the news that routers are out of reach, if the model may be to blame.
    pub(crate) fn advice_on_range(&self, network: &Network) -> String {
        let heights = network.nodes().positions().unwrap_or_default().iter().map(|at| at.z);
        let highest = heights.fold(0.0, f64::max);
        let is_flat =
            matches!(network.model, Some((Propagation::TwoRay | Propagation::Shadowing, _)));
        if !is_flat || highest <= HIGH_ANTENNA {
            return String::new();
        }
        let range = network.radio().range(network.radio().link_threshold()).0;
        self.spelling.of(&format!(
            ". Two-ray gives this radio {range:.0} m at any height, but antennas here stand up to {highest:.0} m high; `propagation` terrain counts their heights"
        ))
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
