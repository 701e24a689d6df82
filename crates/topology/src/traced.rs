//! Cities whose sites have been traced, kept in memory for the next topology.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use airtime_radio::{Dbm, Position, Signals};
use airtime_urban::City;

use crate::neighbors::NeighborLists;

/// The cities of one radio and one way of tracing.
#[derive(Default)]
pub(crate) struct TracedCities(Mutex<Vec<(City, Arc<TracedSites>)>>);

pub(crate) struct TracedSites {
    pub(crate) positions: Vec<Position>,
    pub(crate) signals: Signals,
    neighbors: Mutex<Vec<Arc<NeighborLists>>>,
}

impl TracedCities {
    pub(crate) fn get(&self, city: &City) -> Option<Arc<TracedSites>> {
        let cities = lock(&self.0);
        cities.iter().find(|(known, _)| is_same_scene(known, city)).map(|(_, sites)| sites.clone())
    }

    /// No lock is held while tracing, which runs on rayon's threads. So another may have come first.
    pub(crate) fn keep(
        &self,
        city: &City,
        positions: Vec<Position>,
        signals: Signals,
    ) -> Arc<TracedSites> {
        let sites = Arc::new(TracedSites { positions, signals, neighbors: Mutex::default() });
        let mut cities = lock(&self.0);
        cities.retain(|(known, _)| !is_same_scene(known, city));
        cities.push((city.clone(), sites.clone()));
        sites
    }
}

impl TracedSites {
    pub(crate) fn neighbors(&self, threshold: Dbm) -> Arc<NeighborLists> {
        let mut known = lock(&self.neighbors);
        if let Some(lists) = known.iter().find(|lists| lists.threshold == threshold) {
            return lists.clone();
        }
        let lists = Arc::new(NeighborLists::new(self.signals.clone(), threshold));
        known.push(lists.clone());
        lists
    }
}

fn is_same_scene(one: &City, other: &City) -> bool {
    match (&one.buildings, &other.buildings) {
        (Some(one), Some(other)) => Arc::ptr_eq(one, other),
        (None, None) => one.square_kilometers == other.square_kilometers && one.seed == other.seed,
        _ => false,
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
