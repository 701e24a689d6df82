//! The passes over all pairs of vertices. Each matrix is held by the columns of its lower half, and
//! the vertices come after one row and column of border.

use std::ops::Range;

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
        let mut sums = Loads { loads: vec![0.0; count], slopes: vec![0.0; count] };
        self.vectorised(
            #[inline(always)]
            || {
                for y in 0..count {
                    let (column, state) =
                        (self.column(dual, multipliers, y), &state.col_as_slice(y + 1)[y + 2..]);
                    let (loads, slopes) = (&mut sums.loads[y + 1..], &mut sums.slopes[y + 1..]);
                    let whole = state.len() - state.len() % LANES;
                    let wide = column.add_loads::<LANES>(0..whole, state, damping, loads, slopes);
                    let rest =
                        column.add_loads::<1>(whole..state.len(), state, damping, loads, slopes);
                    sums.loads[y] += wide.0 + rest.0;
                    sums.slopes[y] += wide.1 + rest.1;
                }
            },
        );
        sums
    }

    #[inline(always)]
    fn column<'a>(&'a self, dual: &'a Mat<f32>, multipliers: &'a [f32], y: usize) -> Column<'a> {
        let [suffered, inflicted] = &self.columns[y];
        let dual = &dual.col_as_slice(y + 1)[y + 2..];
        Column {
            suffered,
            inflicted,
            dual,
            own_multiplier: multipliers[y],
            multipliers: &multipliers[y + 1..],
        }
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
                for (y, &weight) in weights.iter().enumerate() {
                    let column = self.column(dual, multipliers, y);
                    let (state, excesses) =
                        (&mut state.col_as_slice_mut(y + 1)[y + 2..], &mut excesses[y + 1..]);
                    let whole = state.len() - state.len() % LANES;
                    column.advance::<LANES>(0..whole, state, growth, weight, excesses);
                    column.advance::<1>(whole..state.len(), state, growth, weight, excesses);
                }
            },
        );
        excesses
    }
}

/// One vertex's pairs with the later ones.
struct Column<'a> {
    suffered: &'a [f32],
    inflicted: &'a [f32],
    dual: &'a [f32],
    own_multiplier: f32,
    multipliers: &'a [f32],
}

/// Both passes copy `N` entries at a time, so that the compiler need not fear that the slices overlap.
impl Column<'_> {
    /// Adds to the later vertices' loads and slopes, and returns the vertex's own.
    #[inline(always)]
    fn add_loads<const N: usize>(
        &self,
        range: Range<usize>,
        state: &[f32],
        damping: f32,
        loads: &mut [f32],
        slopes: &mut [f32],
    ) -> (f32, f32) {
        let [mut own_loads, mut own_slopes] = [[0.0; N]; 2];
        for at in range.step_by(N) {
            let [suffered, inflicted, dual, paid] = self.entries::<N>(at);
            let (state, mut load, mut slope) =
                (copied::<N>(state, at), copied::<N>(loads, at), copied::<N>(slopes, at));
            for lane in 0..N {
                let moment = projected(state[lane] + 2.0 * dual[lane] - paid[lane], suffered[lane]);
                let stiffness = if moment > 0.0 { 0.5 + damping } else { damping };
                let share = greater(suffered[lane], 0.0);
                load[lane] += share * moment;
                slope[lane] += share * share * stiffness;
                own_loads[lane] += inflicted[lane] * moment;
                own_slopes[lane] += inflicted[lane] * inflicted[lane] * stiffness;
            }
            loads[at..at + N].copy_from_slice(&load);
            slopes[at..at + N].copy_from_slice(&slope);
        }
        (own_loads.iter().sum(), own_slopes.iter().sum())
    }

    #[inline(always)]
    fn advance<const N: usize>(
        &self,
        range: Range<usize>,
        states: &mut [f32],
        growth: f32,
        weight: f32,
        excesses: &mut [f32],
    ) {
        for at in range.step_by(N) {
            let [suffered, _, dual, paid] = self.entries::<N>(at);
            let (mut state, mut excess) = (copied::<N>(states, at), copied::<N>(excesses, at));
            for lane in 0..N {
                let moment = projected(state[lane] + 2.0 * dual[lane] - paid[lane], suffered[lane]);
                excess[lane] += weight * projected(dual[lane] - paid[lane], suffered[lane]);
                state[lane] = relaxed(state[lane], dual[lane], moment, growth);
            }
            states[at..at + N].copy_from_slice(&state);
            excesses[at..at + N].copy_from_slice(&excess);
        }
    }

    /// The two shares, the dual, and what the multipliers pay for each pair.
    #[inline(always)]
    fn entries<const N: usize>(&self, at: usize) -> [[f32; N]; 4] {
        let (suffered, inflicted) =
            (copied::<N>(self.suffered, at), copied::<N>(self.inflicted, at));
        let mut paid = copied::<N>(self.multipliers, at);
        for lane in 0..N {
            paid[lane] =
                0.5 * (paid[lane] * suffered[lane] + self.own_multiplier * inflicted[lane]);
        }
        [suffered, inflicted, copied(self.dual, at), paid]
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
fn copied<const N: usize>(numbers: &[f32], at: usize) -> [f32; N] {
    let mut copy = [0.0; N];
    copy.copy_from_slice(&numbers[at..at + N]);
    copy
}

/// Unlike `f32::max`, this is one vector instruction.
#[inline(always)]
fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
