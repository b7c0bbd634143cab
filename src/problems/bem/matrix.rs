//! The dense complex matrix of a boundary integral operator.

use std::ops::Index;

use num_complex::Complex64;

use crate::error::{Error, ErrorKind, Result};
use crate::numeric::{Lu, Matrix};

/// A dense complex matrix, indexed by `(row, column)`. A shape that does not fit is an error, and no panic.
#[derive(Clone, Debug, PartialEq)]
pub struct GalerkinMatrix(Matrix<Complex64>);

impl Index<(usize, usize)> for GalerkinMatrix {
    type Output = Complex64;

    fn index(&self, place: (usize, usize)) -> &Complex64 {
        &self.0[place]
    }
}

impl GalerkinMatrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self(Matrix::zeros(rows, columns))
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [Complex64] {
        self.0.row_mut(row)
    }

    pub(crate) fn transposed(&self) -> Self {
        Self(Matrix::from_fn(self.0.columns(), self.0.rows(), |i, j| self[(j, i)]))
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.0.rows(), self.0.columns())
    }

    /// The product Ax.
    ///
    /// # Errors
    ///
    /// If `x` has the wrong length.
    pub fn apply(&self, x: &[Complex64]) -> Result<Vec<Complex64>> {
        check_length(x, self.0.columns()).map(|()| self.0.apply(x))
    }

    /// Solves Ax = b by elimination with partial pivoting.
    ///
    /// # Errors
    ///
    /// If the matrix is not square or is singular, or if `b` has the wrong length.
    pub fn solve(self, b: &[Complex64]) -> Result<Vec<Complex64>> {
        check_length(b, self.0.rows())?;
        Ok(self.factor()?.solve(b))
    }

    /// From the upper triangle alone; `None` if that needs pivoting.
    pub(crate) fn factor_symmetric(self) -> Option<Lu<Complex64>> {
        self.0.into_symmetric_lu()
    }

    pub(crate) fn factor(self) -> Result<Lu<Complex64>> {
        let (rows, columns) = self.shape();
        if rows != columns {
            return Err(Error::invalid(format!("a {rows} × {columns} matrix has no inverse")));
        }
        self.0.lu().ok_or_else(|| Error::new(ErrorKind::Numerical, "a Galerkin matrix is singular"))
    }
}

pub(crate) fn check_length<T>(vector: &[T], length: usize) -> Result<()> {
    if vector.len() == length {
        return Ok(());
    }
    Err(Error::invalid(format!("expected {length} coefficients, found {}", vector.len())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elimination_pivots_across_blocks() {
        for n in [2, 16, 17, 53] {
            let entry = |k: usize| Complex64::cis((k * k) as f64) * (k % (n + 1)).min(1) as f64;
            let zero_diagonal = GalerkinMatrix(Matrix::from_fn(n, n, |i, j| entry(i * n + j)));
            let x: Vec<_> = (0..n).map(|i| Complex64::new(i as f64, 1.0)).collect();
            let b = zero_diagonal.apply(&x).unwrap();
            let found = zero_diagonal.solve(&b).unwrap();
            assert!(found.iter().zip(&x).all(|(a, b)| (a - b).norm() < 1e-9), "size {n}");
        }
    }

    #[test]
    fn a_singular_matrix_is_refused() {
        let error = GalerkinMatrix::zeros(2, 2).solve(&[Complex64::ONE; 2]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Numerical);
    }
}
