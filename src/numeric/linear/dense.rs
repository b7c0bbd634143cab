//! Dense matrices over any [`Scalar`].

use std::ops::{Add, Index, IndexMut, Mul, Sub};

use num_complex::Complex;

use super::gemm::add_product;
use crate::numeric::number::scalar::{Real, Scalar};

/// Columns eliminated at a time, so that most of the work is one matrix product.
const BLOCK: usize = 16;

/// A dense matrix, stored by rows and indexed by `(row, column)` from 0.
///
/// Like slices, its operations panic on an index or a shape that does not fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<S> {
    rows: usize,
    columns: usize,
    entries: Vec<S>,
}

impl<S: Scalar> Matrix<S> {
    /// The matrix with the entries `entry(row, column)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> S) -> Self {
        let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns)).collect();
        Self { rows, columns, entries }
    }

    /// The zero matrix.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![S::zero(); rows * columns] }
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { S::one() } else { S::zero() })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row.
    pub fn row(&self, i: usize) -> &[S] {
        &self.entries[i * self.columns..(i + 1) * self.columns]
    }

    /// One row, to change.
    pub fn row_mut(&mut self, i: usize) -> &mut [S] {
        &mut self.entries[i * self.columns..(i + 1) * self.columns]
    }

    /// All entries, row after row.
    pub fn entries(&self) -> &[S] {
        &self.entries
    }

    /// Applies a function to each entry.
    pub fn map<R>(&self, function: impl FnMut(&S) -> R) -> Matrix<R> {
        let entries = self.entries.iter().map(function).collect();
        Matrix { rows: self.rows, columns: self.columns, entries }
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].conjugate())
    }

    /// The product Ax.
    pub fn apply(&self, x: &[S]) -> Vec<S> {
        assert_eq!(x.len(), self.columns, "the vector does not fit the matrix");
        (0..self.rows).map(|i| dot(self.row(i), x)).collect()
    }

    /// The combination wᵀA of the rows.
    pub fn combine_rows(&self, weights: &[S]) -> Vec<S> {
        assert_eq!(weights.len(), self.rows, "the weights do not fit the matrix");
        let mut sum = vec![S::zero(); self.columns];
        for (i, weight) in weights.iter().enumerate() {
            add_multiple(&mut sum, weight, self.row(i));
        }
        sum
    }

    /// The largest [`Scalar::magnitude`] of an entry; NaN if there is one.
    pub fn magnitude(&self) -> f64 {
        self.entries.iter().map(S::magnitude).fold(0.0, larger)
    }

    pub(crate) fn is_lower_triangular(&self) -> bool {
        (0..self.rows).all(|i| self.row(i).iter().skip(i + 1).all(S::is_zero))
    }

    /// The inverse, or `None` if a pivot vanishes.
    pub fn inverse(&self) -> Option<Self> {
        let (lu, identity) = (self.lu()?, Self::identity(self.rows));
        let columns: Vec<_> = (0..self.rows).map(|j| lu.solve(identity.row(j))).collect();
        Some(Self::from_fn(self.rows, self.rows, |i, j| columns[j][i].clone()))
    }

    /// Gaussian elimination with row pivoting, or `None` if a pivot vanishes.
    pub fn lu(&self) -> Option<Lu<S>> {
        self.clone().into_lu()
    }

    pub(crate) fn into_lu(mut self) -> Option<Lu<S>> {
        assert_eq!(self.rows, self.columns, "only a square matrix has an LU factorisation");
        let mut order: Vec<usize> = (0..self.rows).collect();
        for first in (0..self.rows).step_by(BLOCK) {
            let next = self.rows.min(first + BLOCK);
            self.eliminate_panel(first, next, &mut order)?;
            self.update_rest(first, next);
        }
        Some(Lu { factors: self, order })
    }

    /// Eliminates within the columns `first..next`, and leaves the multipliers in place.
    fn eliminate_panel(&mut self, first: usize, next: usize, order: &mut [usize]) -> Option<()> {
        let n = self.columns;
        for j in first..next {
            let size = |i: usize| self[(i, j)].magnitude();
            let best = (j..n).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
            if self[(best, j)].is_zero() || !size(best).is_finite() {
                return None;
            }
            let (pivot, below) = self.entries[j * n..].split_at_mut(n);
            if best > j {
                pivot.swap_with_slice(&mut below[(best - j - 1) * n..][..n]);
                order.swap(j, best);
            }
            for row in below.chunks_exact_mut(n) {
                row[j] /= &pivot[j];
                let multiplier = -row[j].clone();
                add_multiple(&mut row[j + 1..next], &multiplier, &pivot[j + 1..next]);
            }
        }
        Some(())
    }

    /// Applies the panel's eliminations to the columns from `next` on.
    fn update_rest(&mut self, first: usize, next: usize) {
        let (n, width) = (self.columns, next - first);
        if next == n {
            return;
        }
        let (upper, lower) = self.entries[first * n..].split_at_mut(width * n);
        for j in 0..width {
            let (pivot, below) = upper[j * n..].split_at_mut(n);
            for row in below.chunks_exact_mut(n) {
                let multiplier = -row[first + j].clone();
                add_multiple(&mut row[next..], &multiplier, &pivot[next..]);
            }
        }
        let multipliers: Vec<S> =
            lower.chunks_exact(n).flat_map(|row| &row[first..next]).map(|x| -x.clone()).collect();
        let (shape, pivots) = ([n - next, width, n - next], (&upper[next..], n, 1));
        add_product(shape, (&multipliers, width, 1), pivots, &mut lower[next..], n);
    }

    fn zip_with(&self, other: &Self, function: impl Fn(S, &S) -> S) -> Self {
        assert_eq!((self.rows, self.columns), (other.rows, other.columns), "the shapes differ");
        Self::from_fn(self.rows, self.columns, |i, j| {
            function(self[(i, j)].clone(), &other[(i, j)])
        })
    }
}

impl<T: Real> Matrix<T> {
    /// The same matrix with complex entries.
    pub fn to_complex(&self) -> Matrix<Complex<T>> {
        self.map(|x| Complex::from_real(x.clone()))
    }
}

/// The factorisation PA = LU of a dense matrix.
#[derive(Clone, Debug)]
pub struct Lu<S> {
    factors: Matrix<S>,
    order: Vec<usize>,
}

impl<S: Scalar> Lu<S> {
    /// The solution of Ax = y.
    pub fn solve(&self, y: &[S]) -> Vec<S> {
        assert_eq!(y.len(), self.order.len(), "the vector does not fit the matrix");
        let mut x: Vec<S> = self.order.iter().map(|&i| y[i].clone()).collect();
        for i in 0..x.len() {
            let known = dot(&self.factors.row(i)[..i], &x[..i]);
            x[i] -= known;
        }
        for i in (0..x.len()).rev() {
            let known = dot(&self.factors.row(i)[i + 1..], &x[i + 1..]);
            x[i] = (x[i].clone() - known) / &self.factors[(i, i)];
        }
        x
    }
}

/// The sum Σ xᵢyᵢ, with no conjugation.
pub(crate) fn dot<S: Scalar>(x: &[S], y: &[S]) -> S {
    let mut sum = S::zero();
    for (x, y) in x.iter().zip(y) {
        sum.add_product(x, y);
    }
    sum
}

/// y += ax.
pub(crate) fn add_multiple<S: Scalar>(y: &mut [S], a: &S, x: &[S]) {
    if !a.is_zero() {
        for (y, x) in y.iter_mut().zip(x) {
            y.add_product(a, x);
        }
    }
}

/// The maximum. Unlike `f64::max` it keeps a NaN, so that a breakdown cannot pass for a small error.
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

impl<S> Index<(usize, usize)> for Matrix<S> {
    type Output = S;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &S {
        &self.entries[i * self.columns..(i + 1) * self.columns][j]
    }
}

impl<S> IndexMut<(usize, usize)> for Matrix<S> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut S {
        &mut self.entries[i * self.columns..(i + 1) * self.columns][j]
    }
}

impl<S: Scalar> Add for &Matrix<S> {
    type Output = Matrix<S>;

    fn add(self, other: Self) -> Matrix<S> {
        self.zip_with(other, |a, b| a + b)
    }
}

impl<S: Scalar> Sub for &Matrix<S> {
    type Output = Matrix<S>;

    fn sub(self, other: Self) -> Matrix<S> {
        self.zip_with(other, |a, b| a - b)
    }
}

impl<S: Scalar> Mul for &Matrix<S> {
    type Output = Matrix<S>;

    fn mul(self, other: Self) -> Matrix<S> {
        let entries = (0..self.rows).flat_map(|i| other.combine_rows(self.row(i))).collect();
        Matrix { rows: self.rows, columns: other.columns, entries }
    }
}
