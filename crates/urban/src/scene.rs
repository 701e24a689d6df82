use crate::grid::Grid;
use crate::vector::Vector;
use crate::{Building, UrbanError};

/// Buildings on flat ground.
#[derive(Clone, Debug)]
pub struct Scene {
    buildings: Vec<Building>,
    pub(crate) grid: Grid,
}

impl Scene {
    /// A scene of these buildings. Corners are rounded to centimetres, so that shared walls coincide.
    ///
    /// # Errors
    /// If a coordinate or a height is out of range.
    pub fn new(mut buildings: Vec<Building>) -> Result<Self, UrbanError> {
        for (place, building) in buildings.iter_mut().enumerate() {
            let is_near = building.rings.iter().flatten().flatten().all(|axis| axis.abs() <= 1e6);
            if !(is_near
                && 0.0 <= building.base
                && building.base < building.top
                && building.top <= 2000.0)
            {
                return Err(UrbanError::BadBuilding { building: place });
            }
            for ring in &mut building.rings {
                for axis in ring.iter_mut().flatten() {
                    *axis = (*axis * 100.0).round() / 100.0;
                }
                ring.dedup();
                let start = ring.first().copied();
                ring.pop_if(|end| Some(*end) == start);
            }
            building.rings.retain(|ring| ring.len() >= 3);
        }
        buildings.retain(|building| !building.rings.is_empty());
        Ok(Self { grid: Grid::new(&buildings), buildings })
    }

    /// The buildings.
    pub fn buildings(&self) -> &[Building] {
        &self.buildings
    }

    /// The buildings whose footprints hold `point`, ascending.
    pub(crate) fn covering(&self, point: Vector) -> impl Iterator<Item = u32> {
        self.grid
            .buildings_near(point)
            .iter()
            .copied()
            .filter(move |&building| self.buildings[building as usize].covers([point.x, point.y]))
    }

    /// The height of the tallest thing that stands on the ground at `point`, or zero.
    pub(crate) fn height_at(&self, point: Vector) -> f64 {
        let over = self.covering(point).map(|building| &self.buildings[building as usize]);
        over.filter(|building| !building.is_raised())
            .map(|building| building.top)
            .fold(0.0, f64::max)
    }
}
