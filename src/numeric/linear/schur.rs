//! The complex Schur form, by the shifted QR algorithm.

use num_complex::Complex;
use num_traits::Zero;

use super::dense::Matrix;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::number::scalar::{Real, Scalar};

/// A = ZTZ*, which exists and is well conditioned even where A is not diagonalisable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schur<T> {
    /// The unitary matrix Z.
    pub unitary: Matrix<Complex<T>>,
    /// The upper triangular matrix T, with the eigenvalues on its diagonal.
    pub triangular: Matrix<Complex<T>>,
}

impl<T: Real> Schur<T> {
    /// Decomposes a square matrix. A triangular one is only permuted, so it keeps its eigenvalues
    /// exactly.
    ///
    /// # Errors
    /// If the matrix is not square or not finite, or the iteration does not converge.
    pub fn new(matrix: &Matrix<Complex<T>>) -> Result<Self> {
        let n = matrix.rows();
        if n != matrix.columns() || !matrix.magnitude().is_finite() {
            return Err(Error::invalid("only a finite square matrix has a Schur form"));
        }
        if matrix.is_lower_triangular() {
            let identity = Matrix::<Complex<T>>::identity(n);
            return Ok(Self {
                unitary: Matrix::from_fn(n, n, |i, j| identity[(i, n - 1 - j)].clone()),
                triangular: Matrix::from_fn(n, n, |i, j| matrix[(n - 1 - i, n - 1 - j)].clone()),
            });
        }
        let mut schur = Self { unitary: Matrix::identity(n), triangular: matrix.clone() };
        for column in 0..n {
            (column + 2..n).rev().for_each(|row| schur.annihilate(row, column));
        }
        let negligible = T::epsilon() * T::from_f64(matrix.magnitude() / 2.0);
        for last in (1..n).rev() {
            schur.deflate(last, &negligible)?;
        }
        Ok(schur)
    }

    /// The eigenvalues, each as often as its algebraic multiplicity.
    pub fn eigenvalues(&self) -> Vec<Complex<T>> {
        (0..self.triangular.rows()).map(|i| self.triangular[(i, i)].clone()).collect()
    }

    /// Sweeps over the Hessenberg matrix until row `last` holds an eigenvalue.
    fn deflate(&mut self, last: usize, negligible: &T) -> Result<()> {
        // At a defective eigenvalue the convergence is only linear.
        for sweep in 1..100 + 4 * T::bits() {
            let splits = |&i: &usize| self.triangular[(i, i - 1)].abs() <= *negligible;
            let first = (1..=last).rev().find(splits).unwrap_or(0);
            if first > 0 {
                self.triangular[(first, first - 1)] = Complex::zero();
            }
            if first == last {
                return Ok(());
            }
            let top = self.triangular[(first, first)].clone() - self.shift(last, sweep);
            self.rotate(first + 1, top, self.triangular[(first + 1, first)].clone());
            (first + 2..=last).for_each(|row| self.annihilate(row, row - 2));
        }
        Err(Error::new(ErrorKind::Numerical, "the QR algorithm did not converge"))
    }

    /// Wilkinson's shift: the eigenvalue of the trailing 2×2 block that is nearer its last entry.
    fn shift(&self, last: usize, sweep: u32) -> Complex<T> {
        let entry = |i: usize, j: usize| self.triangular[(last - i, last - j)].clone();
        if sweep.is_multiple_of(10) {
            // An odd shift now and then breaks the cycles that symmetry can cause.
            let direction = Complex::new(T::from_f64(0.75), T::from_f64(0.4));
            return entry(0, 0) + direction.times(&entry(0, 1).abs());
        }
        let gap = (entry(1, 1) - entry(0, 0)).times(&T::from_f64(0.5));
        let product = entry(0, 1) * entry(1, 0);
        let root = Scalar::sqrt(&(gap.power(2) + &product));
        let (plus, minus) = (gap.clone() + &root, gap - root);
        let larger = if plus.abs() >= minus.abs() { plus } else { minus };
        if larger.is_zero() { entry(0, 0) } else { entry(0, 0) - product / larger }
    }

    /// Makes an entry zero by a rotation with the row above it.
    fn annihilate(&mut self, row: usize, column: usize) {
        let entry = |row| self.triangular[(row, column)].clone();
        self.rotate(row, entry(row - 1), entry(row));
        self.triangular[(row, column)] = Complex::zero();
    }

    /// The similarity by the rotation of `row − 1` and `row` that maps (a, b) to (·, 0).
    fn rotate(&mut self, row: usize, a: Complex<T>, b: Complex<T>) {
        if b.is_zero() {
            return;
        }
        let length = Complex::new(a.abs(), b.abs()).abs();
        let (c, s) = (a.unscale(length.clone()), b.unscale(length));
        let (c_bar, s_bar) = (c.conj(), s.conj());
        for j in 0..self.triangular.rows() {
            let (x, y) = (&self.triangular[(row - 1, j)], &self.triangular[(row, j)]);
            let rotated = (&c_bar * x + &s_bar * y, &c * y - &s * x);
            (self.triangular[(row - 1, j)], self.triangular[(row, j)]) = rotated;
        }
        for matrix in [&mut self.triangular, &mut self.unitary] {
            for i in 0..matrix.rows() {
                let (x, y) = (&matrix[(i, row - 1)], &matrix[(i, row)]);
                let rotated = (x * &c + y * &s, y * &c_bar - x * &s_bar);
                (matrix[(i, row - 1)], matrix[(i, row)]) = rotated;
            }
        }
    }
}
