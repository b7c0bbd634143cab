//! What a symbol may return.

use num_complex::Complex;
use num_traits::Zero;

use crate::error::{Error, ErrorKind, Result};
use crate::numeric::{Matrix, Real};

/// The value F(s) of a symbol: a [`Complex`] number, which acts on every component of the data
/// alike, or a complex [`Matrix`].
pub trait SymbolValue<T: Real> {
    /// The product F(s)x.
    ///
    /// # Errors
    /// If x does not fit.
    fn multiply(&self, x: &[Complex<T>]) -> Result<Vec<Complex<T>>>;

    /// The solution y of F(s)y = x.
    ///
    /// # Errors
    /// If x does not fit, or F(s) has no inverse.
    fn divide(&self, x: &[Complex<T>]) -> Result<Vec<Complex<T>>>;

    /// F(s) as a matrix.
    fn into_matrix(self) -> Matrix<Complex<T>>;
}

fn singular() -> Error {
    Error::new(ErrorKind::Numerical, "the symbol has no inverse at one of the frequencies")
}

impl<T: Real> SymbolValue<T> for Complex<T> {
    fn multiply(&self, x: &[Self]) -> Result<Vec<Self>> {
        Ok(x.iter().map(|x| x * self).collect())
    }

    fn divide(&self, x: &[Self]) -> Result<Vec<Self>> {
        if self.is_zero() { Err(singular()) } else { Ok(x.iter().map(|x| x / self).collect()) }
    }

    fn into_matrix(self) -> Matrix<Self> {
        Matrix::from_fn(1, 1, |_, _| self.clone())
    }
}

impl<T: Real> SymbolValue<T> for Matrix<Complex<T>> {
    fn multiply(&self, x: &[Complex<T>]) -> Result<Vec<Complex<T>>> {
        if self.columns() != x.len() {
            return Err(misfit(self, x.len()));
        }
        Ok(self.apply(x))
    }

    fn divide(&self, x: &[Complex<T>]) -> Result<Vec<Complex<T>>> {
        if (self.rows(), self.columns()) != (x.len(), x.len()) {
            return Err(misfit(self, x.len()));
        }
        Ok(self.lu().ok_or_else(singular)?.solve(x))
    }

    fn into_matrix(self) -> Self {
        self
    }
}

fn misfit<T: Real>(matrix: &Matrix<Complex<T>>, components: usize) -> Error {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    Error::invalid(format!(
        "a {rows} × {columns} symbol does not fit data with {components} components"
    ))
}
