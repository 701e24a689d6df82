//! Diffraction at a knife edge, and at a wedge by the uniform theory of Kouyoumjian and Pathak with
//! Luebbers's reflection coefficients for walls that are not perfect conductors.
//!
//! Both come from one function, `tail(u) = exp(j u^2) * integral from u to infinity of exp(-j t^2)`.

use std::f64::consts::{FRAC_PI_4, PI};
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::material::{Surface, interpolate};

const STEPS_PER_UNIT: f64 = 128.0;
const TABLE_START: f64 = -1.0;
/// From here the first two terms of the asymptotic series are good to 0.02%.
const TABLE_END: f64 = 8.0;

static TAILS: LazyLock<Vec<Complex64>> = LazyLock::new(|| {
    let wave = |t: f64| Complex64::from_polar(1.0, -t * t);
    let tail = |step: usize| {
        let start = TABLE_START + step as f64 / STEPS_PER_UNIT;
        let parts = 256;
        let width = start / f64::from(parts);
        let simpson = |part: u32| {
            let left = f64::from(part) * width;
            (wave(left) + wave(left + width / 2.0) * 4.0 + wave(left + width)) * (width / 6.0)
        };
        (Complex64::from_polar(PI.sqrt() / 2.0, -FRAC_PI_4)
            - (0..parts).map(simpson).sum::<Complex64>())
            / wave(start)
    };
    (0..=((TABLE_END - TABLE_START) * STEPS_PER_UNIT) as usize + 1).map(tail).collect()
});

#[inline(always)]
fn tail(u: f64) -> Complex64 {
    if u < TABLE_END {
        interpolate(&TAILS, (u - TABLE_START) * STEPS_PER_UNIT)
    } else {
        let inverse = 0.5 / u;
        Complex64::new(2.0 * inverse * inverse * inverse, -inverse)
    }
}

/// The factor on the power past a knife edge. `detour` is how much longer the way by the edge is, and
/// is negative if the edge is below the line of sight. The ripple above 1 in the clear is left out.
pub(crate) fn knife_edge(detour: f64, wavelength: f64) -> f64 {
    let u = (2.0 * PI * detour.abs() / wavelength).sqrt().copysign(detour);
    if u <= TABLE_START { 1.0 } else { (tail(u).norm_sqr() / PI).min(1.0) }
}

/// A vertical edge whose two faces are `n * pi` apart, measured through the air.
#[derive(Clone, Copy)]
pub(crate) struct Wedge {
    n: f64,
    /// `exp(j pi / 2n)`
    half_turn: Complex64,
}

/// A direction from a wedge, in the form that makes pairs of them quick to combine.
#[derive(Clone, Copy)]
pub(crate) struct Bearing {
    /// `exp(j angle / 2n)`, for the angle from the first face.
    phase: Complex64,
    /// The reflection coefficient of each face for a ray from this direction.
    reflections: [f32; 2],
}

impl Wedge {
    pub(crate) fn new(opening: f64) -> Self {
        let n = opening / PI;
        Self { n, half_turn: Complex64::from_polar(1.0, PI / (2.0 * n)) }
    }

    pub(crate) fn bearing(&self, angle: f64, wall: &Surface) -> Bearing {
        let off_face = |grazing: f64| wall.reflection(grazing.sin().abs()).re as f32;
        let reflections = [off_face(angle), off_face(self.n * PI - angle)];
        Bearing { phase: Complex64::from_polar(1.0, angle / (2.0 * self.n)), reflections }
    }

    /// The factor on the free-space power of the unfolded path, for level rays with these two legs.
    #[inline]
    pub(crate) fn gain(
        &self,
        one: &Bearing,
        other: &Bearing,
        legs: [f64; 2],
        wavelength: f64,
    ) -> f64 {
        // Taking the rays in order of angle makes the coefficient reciprocal.
        let (near, far) = if one.phase.im < other.phase.im { (one, other) } else { (other, one) };
        let (difference, sum) = (far.phase * near.phase.conj(), far.phase * near.phase);
        let scale =
            self.n * (4.0 * PI / wavelength * legs[0] * legs[1] / (legs[0] + legs[1])).sqrt();
        let turn = self.half_turn;
        let (first_face, second_face) =
            (f64::from(near.reflections[0]), f64::from(far.reflections[1]));
        (term(turn * difference, scale)
            + term(turn * difference.conj(), scale)
            + term(turn * sum.conj(), scale) * first_face
            + term(turn * sum, scale) * second_face)
            .norm_sqr()
            / PI
    }
}

/// A cotangent times the transition function, without the factors that all four terms share.
#[inline(always)]
fn term(angle: Complex64, scale: f64) -> Complex64 {
    tail(scale * angle.im.abs()) * (angle.re * 1f64.copysign(angle.im))
}
