use airtime_radio::Propagation;
use airtime_topology::{Settings, Topology, generate};

use crate::request::{Request, RequestError};

/// Grows a network of the size and density in `settings`, with the radio, propagation, city, seed and
/// count of gateways of `request`.
pub fn grow(request: &Request, mut settings: Settings) -> Result<Topology, RequestError> {
    request.check_model()?;
    settings.gateways = request.gateways.unwrap_or(settings.gateways);
    settings.propagation = request.propagation;
    settings.seed = request.seed;
    if request.propagation == Propagation::Urban {
        settings.city = request.read_city(None)?;
    }
    tracing::info!("growing the network");
    let topology = generate(&request.read_radio()?, &settings)?;
    let area = topology.city.as_ref().map(|city| city.square_kilometers);
    if let Some(area) = area.filter(|&area| area != settings.city.square_kilometers) {
        tracing::warn!("to hold this network, the downtown had to grow to {area} km2");
    }
    Ok(topology)
}
