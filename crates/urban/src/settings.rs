use std::path::PathBuf;

use airtime_deadline::Interrupt;
use airtime_radio::Meters;

use crate::error::check_range;
use crate::{Material, UrbanError};

/// Tracing this many sites takes about 1.7 GB.
pub const MOST_SITES: usize = 24_000;

pub(crate) const MOST_REFLECTIONS: usize = 6;

/// Which paths are traced, and what the city is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The most wall reflections on a path: up to 6. Default 3.
    pub reflections: usize,
    /// The ground, or `None` for no ground reflection. Default: concrete.
    pub ground: Option<Material>,
    /// Whether waves bend round corners. Default: yes.
    pub corner_diffraction: bool,
    /// Whether waves bend over roofs. Default: yes.
    pub roof_diffraction: bool,
    /// Whether waves pass through walls and floors. Default: yes.
    pub penetration: bool,
    /// Outer walls. Default: brick.
    pub wall: Material,
    /// Default 0.3 m.
    pub wall_thickness: Meters,
    /// Floors and roofs. Default: concrete.
    pub floor: Material,
    /// Default 0.2 m.
    pub floor_thickness: Meters,
    /// The loss to partitions and furniture along each horizontal metre indoors. Default 0.5 dB, as in
    /// the outdoor-to-indoor model of 3GPP TR 38.901.
    pub indoor_db_per_meter: f64,
    /// A folder in which traced signals are kept for later calls. Default: none.
    pub cache: Option<PathBuf>,
    /// Once raised, tracing ends with [`UrbanError::Interrupted`].
    pub interrupt: Interrupt,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            reflections: 3,
            ground: Some(Material::CONCRETE),
            corner_diffraction: true,
            roof_diffraction: true,
            penetration: true,
            wall: Material::BRICK,
            wall_thickness: Meters(0.3),
            floor: Material::CONCRETE,
            floor_thickness: Meters(0.2),
            indoor_db_per_meter: 0.5,
            cache: None,
            interrupt: Interrupt::new(),
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), UrbanError> {
        check_range(
            "the number of reflections",
            self.reflections as f64,
            0.0,
            MOST_REFLECTIONS as f64,
        )?;
        check_range("the wall thickness in m", self.wall_thickness.0, 0.0, 100.0)?;
        check_range("the floor thickness in m", self.floor_thickness.0, 0.0, 100.0)?;
        check_range("the indoor loss in dB/m", self.indoor_db_per_meter, 0.0, 100.0)
    }
}
