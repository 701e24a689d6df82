//! Growth among the sites of a city.

use airtime_radio::{Position, Radio, SignalTable, Signals};
use airtime_urban::{City, trace};

use crate::TopologyError;
use crate::growth::Grower;

/// Growth in a city often dies out in its first building, and a new start costs little.
const STARTS: usize = 200;
/// With few neighbours allowed, every start walls itself in, however large the city. Pruning frees it.
const PATIENCE: usize = 1500;
/// A scene with more sites has them thinned evenly, which bounds the time and memory to trace it.
const MOST_SITES: usize = 18_000;
/// Past this, in km2, the thinned sites are too sparse for more area to help.
const LARGEST_DOWNTOWN: f64 = 16.0;

/// Grows a network, and returns the city that held it: a generated downtown grows until it does.
pub(crate) fn grow_in_city(
    radio: &Radio,
    city: &City,
    grower: &mut Grower,
) -> Result<(Vec<Position>, Signals, City), TopologyError> {
    let mut city = city.clone();
    loop {
        let scene = city.scene()?;
        let mut sites = scene.sites();
        if sites.len() > MOST_SITES {
            tracing::warn!("the scene has {} sites, of which {MOST_SITES} are used", sites.len());
            sites = (0..MOST_SITES).map(|kept| sites[kept * sites.len() / MOST_SITES]).collect();
        }
        if sites.len() >= grower.wanted {
            let signals = trace(&scene, radio, &sites, &city.tracing)?;
            if let Some(chosen) = grower.grow(&signals, STARTS, PATIENCE) {
                let positions = chosen.iter().map(|site| sites[site.index()]).collect();
                return Ok((positions, SignalTable::among(&signals, &chosen).into(), city));
            }
        }
        tracing::debug!(sites = sites.len(), reached = grower.reached, "growth is stuck");
        // Powers of two keep the cached scenes few. With one neighbour each, no area would help.
        let shortfall = grower.wanted.div_ceil(if grower.reached > 0 {
            grower.reached
        } else {
            sites.len().max(1)
        });
        city.square_kilometers *= shortfall.next_power_of_two().clamp(2, 4) as f64;
        if city.buildings.is_some()
            || city.square_kilometers > LARGEST_DOWNTOWN
            || grower.max_neighbors < 2
        {
            return Err(grower.stuck());
        }
        tracing::info!("growing the downtown to {} km2", city.square_kilometers);
    }
}
