//! The proof of a bound, and its check.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use rayon::prelude::*;

use crate::Deadline;

/// So many vectors meet all earlier ones in one product.
const BLOCK: usize = 96;
/// Each vector keeps so many digits of its length. With fewer, rounding shows in the bound.
const DIGITS: f64 = 6.0;
const LARGEST: f64 = 1e60;

/// A vector v and a multiplier m for each vertex, and a centre c.
///
/// For any feasible set, `|c - sum of v(x)|^2 >= 0`, and each member's shares add up to at most 1. So
/// the set's caps add up to at most `|c|^2`, where
///
/// ```text
/// cap(x) = 2 c.v(x) - |v(x)|^2 - m(x)
///          - sum over earlier y, not in conflict with x, of max(0, 2 v(x).v(y) - m(x) I(x, y) - m(y) I(y, x))
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Certificate {
    /// c.
    pub centre: Vec<f64>,
    /// v, each as long as the centre.
    pub vectors: Vec<Vec<f64>>,
    /// m, each zero or more.
    pub multipliers: Vec<f64>,
}

/// The most that a vertex may weigh is its gain less its cost.
#[derive(Clone, Copy, Debug)]
pub struct Cap {
    /// `2 c.v(x)`, the part that grows with the centre.
    pub gain: f64,
    /// All the rest.
    pub cost: f64,
}

impl Certificate {
    /// Whether its lists fit together, no multiplier is negative, and its numbers are of a size at which
    /// no product overflows, and none that counts underflows.
    pub fn is_well_formed(&self) -> bool {
        let numbers = self.vectors.iter().flatten().chain(&self.centre).chain(&self.multipliers);
        self.vectors.len() == self.multipliers.len()
            && self.vectors.iter().all(|vector| vector.len() == self.centre.len())
            && self.multipliers.iter().all(|&multiplier| multiplier >= 0.0)
            && numbers.into_iter().all(|number| number.abs() <= LARGEST)
            && self.limit() >= LARGEST.recip()
    }

    /// `|c|^2`: no feasible set's caps add up to more.
    pub fn limit(&self) -> f64 {
        dot(&self.centre, &self.centre)
    }

    /// Each vertex's cap, where `share(x, y)` is `I(x, y)`. It takes all threads, and time proportional
    /// to the pairs times the centre's length. `None` if the deadline comes first.
    ///
    /// # Panics
    /// Unless it [is well formed](Self::is_well_formed).
    pub fn caps(
        &self,
        share: impl Fn(usize, usize) -> f64 + Sync,
        deadline: &Deadline,
    ) -> Option<Vec<Cap>> {
        let count = self.vectors.len();
        let vectors = Mat::from_fn(self.centre.len(), count, |axis, x| self.vectors[x][axis]);
        let block = |first: usize| {
            (!deadline.has_passed()).then_some(())?;
            let end = count.min(first + BLOCK);
            let dots = products(&vectors, first, end);
            let cap = |x: usize| self.cap(x, dots.col_as_slice(x - first), &share);
            Some((first..end).map(cap).collect::<Vec<_>>())
        };
        let firsts: Vec<usize> = (0..count).step_by(BLOCK).collect();
        Some(firsts.into_par_iter().map(block).collect::<Option<Vec<_>>>()?.concat())
    }

    /// The certificate whose caps and limit are about `factor` times these, in short decimals.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        let rounded = |number: f64, size: f64| {
            let unit = 10f64.powi((DIGITS - size.log10().ceil()).clamp(0.0, 22.0) as i32);
            (number * unit).round() / unit + 0.0
        };
        let vector = |vector: &Vec<f64>| {
            let length = (factor * dot(vector, vector)).sqrt();
            vector.iter().map(|entry| rounded(entry * factor.sqrt(), length)).collect()
        };
        let multiplier = |multiplier: &f64| rounded(multiplier * factor, multiplier * factor);
        Self {
            centre: vector(&self.centre),
            vectors: self.vectors.iter().map(vector).collect(),
            multipliers: self.multipliers.iter().map(multiplier).collect(),
        }
    }

    fn cap(&self, x: usize, dots: &[f64], share: impl Fn(usize, usize) -> f64) -> Cap {
        let mut cost = dots[x] + self.multipliers[x];
        for (y, &dot) in dots[..x].iter().enumerate().filter(|(_, dot)| **dot > 0.0) {
            let (suffered, inflicted) = (share(x, y), share(y, x));
            if suffered.max(inflicted) <= 1.0 {
                let paid = self.multipliers[x] * suffered + self.multipliers[y] * inflicted;
                cost += (2.0 * dot - paid).max(0.0);
            }
        }
        Cap { gain: 2.0 * dot(&self.centre, &self.vectors[x]), cost }
    }
}

/// The vectors before `end`, times those from `first` to `end`.
fn products(vectors: &Mat<f64>, first: usize, end: usize) -> Mat<f64> {
    let mut dots = Mat::zeros(end, end - first);
    let (earlier, own) = (vectors.subcols(0, end), vectors.subcols(first, end - first));
    matmul(&mut dots, Accum::Replace, earlier.transpose(), own, 1.0, Par::Seq);
    dots
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}
