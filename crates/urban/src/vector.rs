use std::ops::{Add, Mul, Sub};

/// A point or a direction on the ground, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vector {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Vector {
    pub(crate) fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points to the left of this.
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(crate) fn unit(self) -> Self {
        self * self.length().recip()
    }

    /// This direction in a mirror that lies along the unit vector `wall`.
    pub(crate) fn mirrored(self, wall: Self) -> Self {
        wall * (2.0 * self.dot(wall)) - self
    }

    /// The angle anticlockwise from this to `other`, from 0 to 2 pi.
    pub(crate) fn angle_to(self, other: Self) -> f64 {
        libm::atan2(self.cross(other), self.dot(other)).rem_euclid(std::f64::consts::TAU)
    }
}

impl From<[f64; 2]> for Vector {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// The south-west and north-east corners of some points.
pub(crate) fn bounds(points: impl Iterator<Item = Vector>) -> (Vector, Vector) {
    let widen = |(low, high): (Vector, Vector), (a, b): (Vector, Vector)| {
        (Vector::new(low.x.min(a.x), low.y.min(a.y)), Vector::new(high.x.max(b.x), high.y.max(b.y)))
    };
    points.map(|point| (point, point)).reduce(widen).unwrap_or_default()
}
