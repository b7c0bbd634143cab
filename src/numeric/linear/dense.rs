//! Dense matrices over any [`Scalar`].

use std::cmp::Ordering;
use std::ops::{Add, Index, IndexMut, Mul, Sub};

use num_complex::Complex;

use super::elimination::{Front, Pivoting};
use super::vectors::{add_multiple, dot, larger};
use crate::numeric::number::scalar::{Real, Scalar};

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
        let (weights, round_off) = (&vec![1.0; self.rows], &vec![0.0; self.rows]);
        let transposed = Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone());
        transposed.eliminated(Pivoting::InRows { share: 1.0, weights, round_off })
    }

    /// In half the time, from the upper triangle of a symmetric matrix. `None` if it needs pivoting.
    pub(crate) fn into_symmetric_lu(self) -> Option<Lu<S>> {
        let diagonal: Vec<f64> = (0..self.rows).map(|i| self[(i, i)].magnitude()).collect();
        self.eliminated(Pivoting::Symmetric(&diagonal))
    }

    /// The upper triangular C with CᵀC = A, for a definite A. `None` if it is nearly singular.
    pub(crate) fn cholesky(self) -> Option<Self>
    where
        S: Real,
    {
        let (size, front) = (self.rows, self.into_symmetric_lu()?.transposed);
        let roots: Vec<S> = (0..size).map(|i| front.row(i)[i].sqrt()).collect();
        Some(Self::from_fn(size, size, |i, j| match i.cmp(&j) {
            Ordering::Less => roots[i].clone() * &front.row(i)[j],
            Ordering::Equal => roots[i].clone(),
            Ordering::Greater => S::zero(),
        }))
    }

    fn eliminated(self, pivoting: Pivoting) -> Option<Lu<S>> {
        assert_eq!(self.rows, self.columns, "only a square matrix has an LU factorisation");
        let labels: Vec<usize> = (0..self.rows).collect();
        let mut front = Front { entries: self.entries, rows: labels.clone(), columns: labels };
        front.eliminate(self.rows, pivoting)?;
        Some(Lu { transposed: front })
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
    /// The factors of Aᵀ, whose columns have been exchanged.
    transposed: Front<S>,
}

impl<S: Scalar> Lu<S> {
    /// The solution of Ax = y.
    pub fn solve(&self, y: &[S]) -> Vec<S> {
        let Front { columns: order, .. } = &self.transposed;
        assert_eq!(y.len(), order.len(), "the vector does not fit the matrix");
        let mut x: Vec<S> = order.iter().map(|&i| y[i].clone()).collect();
        for j in 0..x.len() {
            let known = -x[j].clone();
            add_multiple(&mut x[j + 1..], &known, &self.transposed.row(j)[j + 1..]);
        }
        for j in (0..x.len()).rev() {
            x[j] /= &self.transposed.row(j)[j];
            let known = -x[j].clone();
            add_multiple(&mut x[..j], &known, self.transposed.row(j));
        }
        x
    }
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
