//! The passes over all pairs of vertices. Each matrix is held by the columns of its lower half, and
//! the vertices come after one row and column of border.

use faer::Mat;
use rayon::prelude::*;

use crate::Deadline;

const LANES: usize = 16;
/// Stands for the share between two vertices in conflict.
const CONFLICT: f32 = -1.0;

/// The shares, scaled so that each vertex's row of the moment matrix may add up to its own time.
pub(crate) struct Pairs {
    /// For each vertex, what each later one suffers from it and inflicts on it.
    columns: Vec<[Vec<f32>; 2]>,
    vectors: pulp::Arch,
}

/// For each vertex, its interference in the projection, and how fast that falls with its multiplier.
pub(crate) struct Loads {
    pub(crate) loads: Vec<f32>,
    pub(crate) slopes: Vec<f32>,
}

impl Pairs {
    /// `roots` are the square roots of the vertices' times.
    pub(crate) fn new(
        roots: &[f32],
        share: impl Fn(usize, usize) -> f64 + Sync,
        deadline: &Deadline,
    ) -> Option<Self> {
        let column = |y: usize| {
            let pair = |x: usize| {
                let (suffered, inflicted) = (share(x, y), share(y, x));
                if suffered.max(inflicted) > 1.0 {
                    return (CONFLICT, 0.0);
                }
                // Far shares would square to subnormal numbers, which are slow.
                let scaled =
                    |share: f64, ratio: f32| if share < 1e-9 { 0.0 } else { share as f32 * ratio };
                (scaled(suffered, roots[y] / roots[x]), scaled(inflicted, roots[x] / roots[y]))
            };
            (!deadline.has_passed()).then(|| <[_; 2]>::from((y + 1..roots.len()).map(pair).unzip()))
        };
        let columns = (0..roots.len()).into_par_iter().map(column).collect::<Option<_>>()?;
        Some(Self { columns, vectors: pulp::Arch::new() })
    }

    /// The moment matrix of vertices that run independently unless they conflict.
    pub(crate) fn independent(&self, border: &[f32]) -> Mat<f32> {
        Mat::from_fn(border.len(), border.len(), |row, column| match column {
            _ if row < column => 0.0,
            0 => border[row] * border[0],
            _ if row == column => 1.0,
            _ if self.columns[column - 1][0][row - column - 1] == CONFLICT => 0.0,
            _ => border[row] * border[column],
        })
    }

    /// `damping` is the part of a pair's slope that counts even while the pair is at zero.
    pub(crate) fn loads(
        &self,
        state: &Mat<f32>,
        dual: &Mat<f32>,
        multipliers: &[f32],
        damping: f32,
    ) -> Loads {
        let count = multipliers.len();
        let (mut loads, mut slopes) = (vec![0.0; count], vec![0.0; count]);
        let (mut own_loads, mut own_slopes) = (vec![0.0; count], vec![0.0; count]);
        self.vectorised(
            #[inline(always)]
            || {
                for (y, [suffered, inflicted]) in self.columns.iter().enumerate() {
                    let later = suffered.len();
                    let (state, dual) = (below(state, y, later), below(dual, y, later));
                    let (inflicted, others) = (&inflicted[..later], &multipliers[y + 1..][..later]);
                    let (row_loads, row_slopes) =
                        (&mut loads[y + 1..][..later], &mut slopes[y + 1..][..later]);
                    let (own_loads, own_slopes) =
                        (&mut own_loads[..later], &mut own_slopes[..later]);
                    let own = multipliers[y];
                    for x in 0..later {
                        let share = greater(suffered[x], 0.0);
                        let paid = 0.5 * (others[x] * share + own * inflicted[x]);
                        let moment = projected(state[x] + 2.0 * dual[x] - paid, suffered[x]);
                        let stiffness = if moment > 0.0 { 0.5 + damping } else { damping };
                        row_loads[x] += share * moment;
                        row_slopes[x] += share * share * stiffness;
                        own_loads[x] = inflicted[x] * moment;
                        own_slopes[x] = inflicted[x] * inflicted[x] * stiffness;
                    }
                    loads[y] += sum(own_loads);
                    slopes[y] += sum(own_slopes);
                }
            },
        );
        Loads { loads, slopes }
    }

    /// Runs `work` as compiled for this processor's vectors. Given the closure itself, pulp would call
    /// it through a shim that is not inlined.
    fn vectorised(&self, work: impl FnMut()) {
        struct Work<F>(F);
        impl<F: FnMut()> pulp::WithSimd for Work<F> {
            type Output = ();

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(mut self, _: S) {
                (self.0)();
            }
        }
        self.vectors.dispatch(Work(work));
    }

    /// Moves each pair's state by [`relaxed`]. Returns, for each vertex x, the sum over earlier y of
    /// `weights[y]` times what their dual exceeds their multipliers' cover by.
    pub(crate) fn advance(
        &self,
        state: &mut Mat<f32>,
        dual: &Mat<f32>,
        multipliers: &[f32],
        weights: &[f32],
        growth: f32,
    ) -> Vec<f32> {
        let mut excesses = vec![0.0; multipliers.len()];
        self.vectorised(
            #[inline(always)]
            || {
                for (y, [suffered, inflicted]) in self.columns.iter().enumerate() {
                    let later = suffered.len();
                    let (state, dual) = (
                        &mut state.col_as_slice_mut(y + 1)[y + 2..][..later],
                        below(dual, y, later),
                    );
                    let (inflicted, others) = (&inflicted[..later], &multipliers[y + 1..][..later]);
                    let excesses = &mut excesses[y + 1..][..later];
                    let (own, weight) = (multipliers[y], weights[y]);
                    for x in 0..later {
                        let paid = 0.5 * (others[x] * suffered[x] + own * inflicted[x]);
                        let moment = projected(state[x] + 2.0 * dual[x] - paid, suffered[x]);
                        excesses[x] += weight * projected(dual[x] - paid, suffered[x]);
                        state[x] = relaxed(state[x], dual[x], moment, growth);
                    }
                }
            },
        );
        excesses
    }
}

/// An entry of the state after one over-relaxed step, with its dual part grown by a factor.
#[inline(always)]
pub(crate) fn relaxed(state: f32, dual: f32, moment: f32, growth: f32) -> f32 {
    const OVER_RELAXATION: f32 = 1.6;
    state + OVER_RELAXATION * (moment - state - dual) - (growth - 1.0) * dual
}

#[inline(always)]
fn projected(entry: f32, share: f32) -> f32 {
    if share == CONFLICT { 0.0 } else { greater(entry, 0.0) }
}

#[inline(always)]
fn below(matrix: &Mat<f32>, vertex: usize, count: usize) -> &[f32] {
    &matrix.col_as_slice(vertex + 1)[vertex + 2..][..count]
}

/// Unlike `f32::max`, this is one vector instruction.
#[inline(always)]
fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

#[inline(always)]
fn sum(numbers: &[f32]) -> f32 {
    let (chunks, rest) = numbers.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, number)| *sum += number);
    }
    sums.iter().chain(rest).sum()
}
