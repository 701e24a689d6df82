use crate::vector::{Vector, bounds};

/// The height of one storey, in metres.
pub(crate) const STOREY: f64 = 3.5;

/// A prism with a flat roof. Buildings may touch and overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Building {
    /// The outline and any holes, each as corners of metres east and north, in either direction.
    pub rings: Vec<Vec<[f64; 2]>>,
    /// The height of the underside, in metres. Zero for a building that stands on the ground.
    pub base: f64,
    /// The height of the roof, in metres.
    pub top: f64,
}

impl Building {
    /// A building from its footprint and its two heights.
    pub fn new(rings: Vec<Vec<[f64; 2]>>, base: f64, top: f64) -> Self {
        Self { rings, base, top }
    }

    /// The height of so many storeys, in metres.
    pub fn height_of_storeys(storeys: f64) -> f64 {
        storeys * STOREY
    }

    pub(crate) fn walls(&self) -> impl Iterator<Item = (Vector, Vector)> {
        self.rings.iter().flat_map(|ring| {
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| (a.into(), b.into()))
        })
    }

    /// The area of the footprint in square metres, taking the first ring as the outline.
    pub fn area(&self) -> f64 {
        let area = |ring: &Vec<[f64; 2]>| {
            ring.iter()
                .zip(ring.iter().cycle().skip(1))
                .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
                .sum::<f64>()
                .abs()
                / 2.0
        };
        self.rings.iter().map(area).reduce(|outline, hole| outline - hole).unwrap_or_default()
    }

    /// The middle of the footprint's bounds.
    pub fn middle(&self) -> [f64; 2] {
        let (low, high) = self.bounds();
        [(low.x + high.x) / 2.0, (low.y + high.y) / 2.0]
    }

    /// Whether the footprint holds a point.
    pub fn covers(&self, point: [f64; 2]) -> bool {
        let point = Vector::from(point);
        let is_east = |&(a, b): &(Vector, Vector)| {
            (a.y > point.y) != (b.y > point.y) && ((b - a).cross(point - a) > 0.0) == (b.y > a.y)
        };
        self.walls().filter(is_east).count() % 2 == 1
    }

    /// The south-west and north-east corners.
    pub(crate) fn bounds(&self) -> (Vector, Vector) {
        bounds(self.rings.iter().flatten().map(|&corner| corner.into()))
    }

    /// Whether a ray in the street can pass under it.
    pub(crate) fn is_raised(&self) -> bool {
        self.base >= STOREY
    }
}
