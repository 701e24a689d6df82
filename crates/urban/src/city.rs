use std::sync::Arc;

use crate::{Scene, Settings, UrbanError};

/// A scene, or the recipe for one, and how to trace it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct City {
    /// Real buildings. Default: none, which means the generated downtown.
    pub buildings: Option<Arc<Scene>>,
    /// The area of the generated downtown. Default 2, as in the paper.
    pub square_kilometers: f64,
    /// The seed of the generated downtown. Default 0.
    pub seed: u64,
    /// How to trace.
    pub tracing: Settings,
}

impl Default for City {
    fn default() -> Self {
        Self { buildings: None, square_kilometers: 2.0, seed: 0, tracing: Settings::default() }
    }
}

impl City {
    /// The buildings, or else the generated downtown.
    ///
    /// # Errors
    /// If the downtown's area is out of range.
    pub fn scene(&self) -> Result<Arc<Scene>, UrbanError> {
        self.buildings
            .clone()
            .map_or_else(|| Scene::downtown(self.square_kilometers, self.seed).map(Arc::new), Ok)
    }
}
