//! Growth among the sites of a city.

use std::sync::Arc;

use airtime_radio::{Position, Radio, SignalTable, Signals};
use airtime_urban::{City, Scene, trace};

use crate::TopologyError;
use crate::growth::Grower;
use crate::traced::{TracedCities, TracedSites};

/// Growth in a city often dies out in its first building, and a new start costs little.
const STARTS: usize = 200;
/// With few neighbours allowed, every start walls itself in, however large the city. Pruning frees it.
const PATIENCE: usize = 1500;
/// A scene with more sites has them thinned evenly, which bounds the time and memory to trace it.
const MOST_SITES: usize = 18_000;
/// Past this, in km2, the thinned sites are too sparse for more area to help.
const LARGEST_DOWNTOWN: f64 = 16.0;
/// How often growth starts anew in the city where it came closest, if that was within a quarter.
const LAST_TRIES: usize = 10;

/// Grows a network, and returns the city that held it: a generated downtown grows until it does.
pub(crate) fn grow_in_city(
    radio: &Radio,
    mut city: City,
    cities: &TracedCities,
    grower: &mut Grower,
) -> Result<(Vec<Position>, Signals, City), TopologyError> {
    let mut closest = None;
    loop {
        let (site_count, traced) = trace_if_enough(radio, &city, cities, grower.wanted)?;
        if let Some(sites) = traced {
            let reached_before = grower.reached;
            if let Some((positions, signals)) = grow_among(&sites, grower) {
                return Ok((positions, signals, city));
            }
            if grower.reached > reached_before {
                closest = Some((sites, city.clone()));
            } else if site_count == MOST_SITES {
                // Thinning now costs more than area gains, and a larger city takes minutes to trace.
                break;
            }
        }
        tracing::debug!(sites = site_count, reached = grower.reached, "growth is stuck");
        // Powers of two keep the cached scenes few. With one neighbour each, no area would help.
        let shortfall = grower.wanted.div_ceil(if grower.reached > 0 {
            grower.reached
        } else {
            site_count.max(1)
        });
        city.square_kilometers *= shortfall.next_power_of_two().clamp(2, 4) as f64;
        if city.buildings.is_some()
            || city.square_kilometers > LARGEST_DOWNTOWN
            || grower.max_neighbors < 2
        {
            break;
        }
        tracing::info!("growing the downtown to {} km2", city.square_kilometers);
    }
    // These come last, so that a seed which needs a larger city keeps its network.
    let is_close = 4 * grower.reached >= 3 * grower.wanted;
    let grown = closest.filter(|_| is_close).and_then(|(sites, city)| {
        let (positions, signals) = (0..LAST_TRIES).find_map(|_| grow_among(&sites, grower))?;
        Some((positions, signals, city))
    });
    grown.ok_or_else(|| grower.stuck())
}

/// How many sites the city has, and those sites traced, unless they are fewer than `wanted`.
fn trace_if_enough(
    radio: &Radio,
    city: &City,
    cities: &TracedCities,
    wanted: usize,
) -> Result<(usize, Option<Arc<TracedSites>>), TopologyError> {
    if let Some(sites) = cities.get(city) {
        let count = sites.positions.len();
        return Ok((count, (count >= wanted).then_some(sites)));
    }
    let scene = city.scene()?;
    let sites = thinned_sites(&scene);
    if sites.len() < wanted {
        return Ok((sites.len(), None));
    }
    let signals = trace(&scene, radio, &sites, &city.tracing)?;
    Ok((sites.len(), Some(cities.keep(city, sites, signals))))
}

fn grow_among(sites: &TracedSites, grower: &mut Grower) -> Option<(Vec<Position>, Signals)> {
    let chosen = grower.grow(&sites.neighbors(grower.threshold), STARTS, PATIENCE)?;
    let positions = chosen.iter().map(|site| sites.positions[site.index()]).collect();
    Some((positions, SignalTable::among(&sites.signals, &chosen).into()))
}

fn thinned_sites(scene: &Scene) -> Vec<Position> {
    let sites = scene.sites();
    if sites.len() <= MOST_SITES {
        return sites;
    }
    tracing::warn!("the scene has {} sites, of which {MOST_SITES} are used", sites.len());
    (0..MOST_SITES).map(|kept| sites[kept * sites.len() / MOST_SITES]).collect()
}

#[cfg(test)]
mod tests {
    use airtime_radio::Dbm;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn growth_that_comes_close_starts_anew() {
        let mut city = City::default();
        city.buildings = Some(Arc::new(Scene::downtown(0.1, 0).unwrap()));
        let cities = TracedCities::default();
        let grower = |wanted, seed| Grower {
            threshold: Dbm(-81.0),
            wanted,
            max_neighbors: 3,
            rng: ChaCha8Rng::seed_from_u64(seed),
            reached: 0,
        };
        let grow = |mut grower| grow_in_city(&Radio::default(), city.clone(), &cities, &mut grower);
        grow(grower(4, 0)).unwrap();
        let sites = cities.get(&city).unwrap();

        // The smallest network that one try misses for some seed is within reach of that seed.
        let requests = (4..).step_by(2).flat_map(|wanted| (0..4).map(move |seed| (wanted, seed)));
        let mut missed = requests
            .filter(|&(wanted, seed)| grow_among(&sites, &mut grower(wanted, seed)).is_none());
        let (wanted, seed) = missed.next().unwrap();
        assert_eq!(grow(grower(wanted, seed)).unwrap().0.len(), wanted);
        assert!(matches!(grow(grower(3 * wanted, seed)), Err(TopologyError::Stuck { .. })));
    }

    #[test]
    fn a_thinned_city_that_holds_fewer_is_the_last_to_be_traced() {
        let radio = Radio::default();
        let cities = TracedCities::default();
        let mut city = City::default();
        // Any further tracing would end in another error.
        city.tracing.interrupt.raise();
        // The larger city has only lone sites, and the smaller has groups of ten.
        for (area, count, group) in [(8.0, MOST_SITES, 1), (4.0, 20, 10)] {
            let site = |at| Position::new(5000.0 * (at / group) as f64, (at % group) as f64, 1.5);
            let sites: Vec<_> = (0..count).map(site).collect();
            city.square_kilometers = area;
            cities.keep(&city, sites.clone(), Signals::two_ray(&radio, &sites).unwrap());
        }
        let rng = ChaCha8Rng::seed_from_u64(0);
        let mut grower =
            Grower { threshold: Dbm(-81.0), wanted: 16, max_neighbors: 12, rng, reached: 0 };
        let grown = grow_in_city(&radio, city, &cities, &mut grower);
        assert!(matches!(grown, Err(TopologyError::Stuck { reached: 10, .. })));
    }
}
