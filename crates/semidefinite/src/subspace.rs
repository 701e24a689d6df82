//! The negative part of a symmetric matrix that changes slowly.
//!
//! A full eigendecomposition at each step would take most of the time. This keeps a basis for the
//! negative eigenvectors, and moves it by one shifted power step each time that the matrix does.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Mat, MatRef, Par, Side};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Up to this size the basis is complete.
const SMALL: usize = 96;
const FIRST_WIDTH: usize = 64;
const MOST_WIDTH: usize = 320;
/// The basis has about this many more vectors than there are negative eigenvalues.
const SPARE: usize = 12;
/// The power step is stable if its shift is over half the greatest eigenvalue outside the basis.
const SHIFT_SHARE: f32 = 0.65;

pub(crate) struct Subspace {
    /// Orthonormal. The first is for the one great positive eigenvalue, which would otherwise set the shift.
    basis: Mat<f32>,
    /// Turns towards the greatest eigenvector outside the basis.
    probe: Mat<f32>,
    rng: Xoshiro256PlusPlus,
}

impl Subspace {
    /// `greatest` is near the great eigenvector, and its first entry is not small.
    pub(crate) fn new(greatest: &[f32]) -> Option<Self> {
        let size = greatest.len();
        let width = if size <= SMALL { size } else { FIRST_WIDTH.min(size / 2) };
        let entry = |row: usize, column: usize| match column {
            0 => greatest[row],
            _ => f32::from(row == column * size / width),
        };
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let probe = Mat::from_fn(size, 1, |_, _| noise(&mut rng, size));
        Some(Self { basis: orthonormal(Mat::from_fn(size, width, entry))?, probe, rng })
    }

    /// R, such that about -R R' is the negative part of `matrix`, of which only the lower half is read.
    /// `None` if rounding has broken the basis.
    pub(crate) fn negative_part(&mut self, matrix: MatRef<'_, f32>) -> Option<Mat<f32>> {
        let (size, width) = self.basis.shape();
        let shift = (SHIFT_SHARE * self.greatest_outside(matrix)).max(1.0);
        let image = symmetric_product(matrix, self.basis.as_ref());
        let eigen = lower_product(self.basis.transpose(), image.as_ref());
        let eigen = eigen.self_adjoint_eigen(Side::Lower).ok()?;
        let values: Vec<f32> = eigen.S().column_vector().iter().copied().collect();
        let rank = values[..width - 1].iter().take_while(|&&value| value < 0.0).count();
        let wanted = (rank + 1 + SPARE).clamp(width - 1, width + SPARE / 2);
        let next = if size <= SMALL { width } else { wanted.min(MOST_WIDTH).min(size / 2) };

        // Each eigenvector q of value e becomes q + pull (M q - e q). The great one goes first.
        let order: Vec<usize> = [width - 1].into_iter().chain(0..width - 1).take(next).collect();
        let pull = |at: usize| {
            if at == width - 1 {
                values[at].max(shift).recip()
            } else {
                -(shift - values[at].min(0.0)).recip()
            }
        };
        let turned = |factor: &dyn Fn(usize) -> f32| {
            Mat::from_fn(width, order.len(), |row, at| {
                eigen.U()[(row, order[at])] * factor(order[at])
            })
        };
        let mut moved = Mat::zeros(size, next);
        for (source, turn) in
            [(&self.basis, turned(&|at| 1.0 - pull(at) * values[at])), (&image, turned(&pull))]
        {
            matmul(moved.subcols_mut(0, order.len()), Accum::Add, source, &turn, 1.0, Par::Seq);
        }
        for column in order.len()..next {
            moved.col_as_slice_mut(column).fill_with(|| noise(&mut self.rng, size));
        }
        self.basis = orthonormal(moved)?;

        let mut factor = self.basis.subcols(1, rank.min(next - 1)).to_owned();
        for (column, value) in (0..factor.ncols()).zip(values) {
            let length = (-value).sqrt();
            factor.col_as_slice_mut(column).iter_mut().for_each(|entry| *entry *= length);
        }
        Some(factor)
    }

    fn greatest_outside(&mut self, matrix: MatRef<'_, f32>) -> f32 {
        if self.basis.ncols() == self.basis.nrows() {
            return 0.0;
        }
        let mut image = symmetric_product(matrix, self.probe.as_ref());
        let inside = self.basis.transpose() * &image;
        matmul(&mut image, Accum::Add, &self.basis, &inside, -1.0, Par::Seq);
        let length = image.norm_l2().max(f32::MIN_POSITIVE);
        self.probe = Mat::from_fn(image.nrows(), 1, |row, _| image[(row, 0)] / length);
        length
    }
}

/// An entry of a random vector whose length is about 1.
fn noise(rng: &mut Xoshiro256PlusPlus, size: usize) -> f32 {
    rng.random_range(-1.0..1.0f32) * (3.0 / size as f32).sqrt()
}

/// Gram-Schmidt by a Cholesky factor, which is accurate for vectors that are nearly orthogonal already.
fn orthonormal(mut vectors: Mat<f32>) -> Option<Mat<f32>> {
    let factor = lower_product(vectors.transpose(), vectors.as_ref()).llt(Side::Lower).ok()?;
    solve_lower_triangular_in_place(factor.L(), vectors.as_mut().transpose_mut(), Par::Seq);
    Some(vectors)
}

fn symmetric_product(lower: MatRef<'_, f32>, vectors: MatRef<'_, f32>) -> Mat<f32> {
    use BlockStructure::{Rectangular, StrictTriangularUpper, TriangularLower};
    let mut image = Mat::zeros(vectors.nrows(), vectors.ncols());
    for (half, shape) in [(lower, TriangularLower), (lower.transpose(), StrictTriangularUpper)] {
        triangular::matmul(
            &mut image,
            Rectangular,
            Accum::Add,
            half,
            shape,
            vectors,
            Rectangular,
            1.0,
            Par::Seq,
        );
    }
    image
}

fn lower_product(left: MatRef<'_, f32>, right: MatRef<'_, f32>) -> Mat<f32> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    set_lower_product(&mut product, left, right);
    product
}

/// Only the lower half of `product` is written.
pub(crate) fn set_lower_product(
    product: &mut Mat<f32>,
    left: MatRef<'_, f32>,
    right: MatRef<'_, f32>,
) {
    use BlockStructure::{Rectangular, TriangularLower};
    triangular::matmul(
        product,
        TriangularLower,
        Accum::Replace,
        left,
        Rectangular,
        right,
        Rectangular,
        1.0,
        Par::Seq,
    );
}
