//! Eight numbers at a time, in a form that compiles to vector instructions.
//!
//! Only code that is inlined into [`vectorised`] gets the wide ones, hence `inline(always)` on the hot paths.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::ops::{Add, AddAssign, Deref, DerefMut, Div, Index, IndexMut, Mul, Sub};

const WIDTH: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes([f64; WIDTH]);

/// A number for each link, padded to whole [`Lanes`]. Indexing gives a number, and iterating gives lanes.
#[derive(Clone, Default)]
pub(crate) struct Row(Vec<Lanes>);

/// Runs `work` with the widest vector instructions that this processor has.
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    struct Work<F>(F);
    impl<T, F: FnOnce() -> T> pulp::WithSimd for Work<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> T {
            (self.0)()
        }
    }
    pulp::Arch::new().dispatch(Work(work))
}

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; WIDTH]);
    pub(crate) const ONE: Self = Self([1.0; WIDTH]);

    #[inline(always)]
    pub(crate) fn all(value: f64) -> Self {
        Self([value; WIDTH])
    }

    /// Where `self` is NaN, it gives `other`.
    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.if_above(other, self, other)
    }

    /// Where `self` is NaN, it gives `other`.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        other.if_above(self, self, other)
    }

    #[inline(always)]
    pub(crate) fn if_above(self, limit: Self, then: Self, mut otherwise: Self) -> Self {
        for lane in 0..WIDTH {
            otherwise.0[lane] =
                if self.0[lane] > limit.0[lane] { then.0[lane] } else { otherwise.0[lane] };
        }
        otherwise
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let halves: [f64; 4] = from_fn(|lane| self.0[lane] + self.0[lane + 4]);
        (halves[0] + halves[2]) + (halves[1] + halves[3])
    }

    /// `ln(1 + x)` for finite x of zero or more, to a relative 1e-14.
    ///
    /// With 1 + x = 2^k (1 + f) and z = f / (2 + f), it is k ln 2 + 2 (z + z^3 / 3 + z^5 / 5 + ...).
    #[inline(always)]
    pub(crate) fn ln_1p(mut self) -> Self {
        const TWO_TO_52: f64 = (1_u64 << 52) as f64;
        for x in &mut self.0 {
            let bits = (1.0 + *x).to_bits();
            let k = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 52;
            let f = if k == 0 { *x } else { f64::from_bits(bits.wrapping_sub(k << 52)) - 1.0 };
            let z = f / (2.0 + f);
            let (z2, z4) = (z * z, (z * z) * (z * z));
            let head = (2.0 / 3.0 + 2.0 / 5.0 * z2) + (2.0 / 7.0 + 2.0 / 9.0 * z2) * z4;
            let tail = (2.0 / 11.0 + 2.0 / 13.0 * z2) + (2.0 / 15.0 + 2.0 / 17.0 * z2) * z4;
            let k = f64::from_bits(TWO_TO_52.to_bits() | k) - TWO_TO_52;
            *x = k * LN_2 + z * (2.0 + z2 * (head + tail * (z4 * z4)));
        }
        self
    }
}

macro_rules! by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..WIDTH {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}
by_lane!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Row {
    pub(crate) fn filled(count: usize, value: f64) -> Self {
        Self(vec![Lanes::all(value); count.div_ceil(WIDTH)])
    }

    /// It is padded with zeros.
    pub(crate) fn of(values: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut row = Self::filled(values.len(), 0.0);
        values.enumerate().for_each(|(place, value)| row[place] = value);
        row
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self, count: usize, value: f64) {
        self.0.clear();
        self.0.resize(count.div_ceil(WIDTH), Lanes::all(value));
    }

    /// Becomes the entries of `source` at `places`, and then `padding`.
    #[inline(always)]
    pub(crate) fn pick(&mut self, source: &Self, places: &[usize], padding: f64) {
        self.reset(places.len(), padding);
        for (lanes, places) in self.0.iter_mut().zip(places.chunks(WIDTH)) {
            for (value, &place) in lanes.0.iter_mut().zip(places) {
                *value = source[place];
            }
        }
    }

    /// Adds each of `rows` times its entry in `factors`.
    #[inline(always)]
    pub(crate) fn add_product(&mut self, rows: &[Self], factors: &Self) {
        for (rows, factors) in rows.chunks(WIDTH).zip(&factors.0) {
            for (block, own) in self.0.iter_mut().enumerate() {
                let mut sum = *own;
                for (row, &factor) in rows.iter().zip(&factors.0) {
                    sum += row.0[block] * Lanes::all(factor);
                }
                *own = sum;
            }
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, block: usize) -> Lanes {
        self.0[block]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, block: usize, lanes: Lanes) {
        self.0[block] = lanes;
    }
}

impl Deref for Row {
    type Target = [Lanes];

    #[inline(always)]
    fn deref(&self) -> &[Lanes] {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Lanes] {
        &mut self.0
    }
}

impl Index<usize> for Row {
    type Output = f64;

    #[inline(always)]
    fn index(&self, place: usize) -> &f64 {
        &self.0[place / WIDTH].0[place % WIDTH]
    }
}

impl IndexMut<usize> for Row {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut f64 {
        &mut self.0[place / WIDTH].0[place % WIDTH]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_matches_the_library() {
        for x in (-30_000..30_000).map(|step| 1.01_f64.powi(step)).chain([0.0]) {
            assert!((Lanes::all(x).ln_1p().0[0] - x.ln_1p()).abs() <= 1e-14 * x.ln_1p(), "{x}");
        }
    }
}
