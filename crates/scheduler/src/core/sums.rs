//! Sums in the inner loops.

use std::iter::Sum;
use std::ops::{Add, AddAssign};

/// Four running sums keep the processor from waiting on each addition.
#[inline(always)]
pub(crate) fn sum_over<I, T>(items: &[I], term: impl Fn(&I) -> T) -> T
where
    T: Copy + Default + Add<Output = T> + AddAssign + Sum,
{
    let (fours, rest) = items.as_chunks::<4>();
    let mut sums = [T::default(); 4];
    for four in fours {
        for (sum, item) in sums.iter_mut().zip(four) {
            *sum += term(item);
        }
    }
    sums.into_iter().sum::<T>() + rest.iter().map(term).sum::<T>()
}
