//! Dense complex matrices of a few hundred rows, and Gaussian elimination by blocks.

use std::ops::Index;

use num_complex::Complex64;

use super::gemm::subtract_complex_product;
use crate::error::{Error, ErrorKind, Result};

/// Columns eliminated at a time, so that most of the work is one matrix product.
const BLOCK: usize = 16;

/// A dense complex matrix, indexed by `(row, column)`.
#[derive(Clone, Debug, PartialEq)]
pub struct GalerkinMatrix {
    columns: usize,
    entries: Vec<Complex64>,
}

impl Index<(usize, usize)> for GalerkinMatrix {
    type Output = Complex64;

    fn index(&self, (row, column): (usize, usize)) -> &Complex64 {
        &self.entries[row * self.columns..][..self.columns][column]
    }
}

impl GalerkinMatrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self { columns, entries: vec![Complex64::ZERO; rows * columns] }
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [Complex64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    pub(crate) fn transposed(&self) -> Self {
        let (rows, columns) = self.shape();
        let entries = (0..columns).flat_map(|j| (0..rows).map(move |i| self[(i, j)])).collect();
        Self { columns: rows, entries }
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.entries.len() / self.columns, self.columns)
    }

    /// The product Ax.
    ///
    /// # Errors
    ///
    /// If `x` has the wrong length.
    pub fn apply(&self, x: &[Complex64]) -> Result<Vec<Complex64>> {
        check_length(x, self.columns)?;
        Ok(self.entries.chunks(self.columns).map(|row| dot(row, x)).collect())
    }

    pub(crate) fn apply_transposed(&self, x: &[Complex64]) -> Result<Vec<Complex64>> {
        check_length(x, self.shape().0)?;
        let mut product = vec![Complex64::ZERO; self.columns];
        for (row, &x) in self.entries.chunks(self.columns).zip(x) {
            subtract_multiple(&mut product, -x, row);
        }
        Ok(product)
    }

    /// Solves Ax = b by elimination with partial pivoting.
    ///
    /// # Errors
    ///
    /// If the matrix is not square or is singular, or if `b` has the wrong length.
    pub fn solve(self, b: &[Complex64]) -> Result<Vec<Complex64>> {
        self.factor()?.solve(b)
    }

    pub(crate) fn factor(mut self) -> Result<Factors> {
        let (rows, n) = self.shape();
        if rows != n {
            return Err(Error::invalid(format!("a {rows} × {n} matrix has no inverse")));
        }
        let mut order: Vec<usize> = (0..n).collect();
        for first in (0..n).step_by(BLOCK) {
            let next = n.min(first + BLOCK);
            self.eliminate_panel(first, next, &mut order)?;
            self.update_rest(first, next);
        }
        Ok(Factors { triangles: self, order })
    }

    /// Eliminates within the columns `first..next`, and leaves the multipliers in place.
    fn eliminate_panel(&mut self, first: usize, next: usize, order: &mut [usize]) -> Result<()> {
        let n = self.columns;
        for j in first..next {
            let size = |i: &usize| self.entries[i * n + j].norm_sqr();
            let best = (j..n).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(j);
            if !size(&best).is_normal() {
                return Err(Error::new(ErrorKind::Numerical, "a Galerkin matrix is singular"));
            }
            let (pivot, below) = self.entries[j * n..].split_at_mut(n);
            if best > j {
                pivot.swap_with_slice(&mut below[(best - j - 1) * n..][..n]);
                order.swap(j, best);
            }
            let inverse = pivot[j].inv();
            for row in below.chunks_mut(n) {
                let multiplier = row[j] * inverse;
                row[j] = multiplier;
                subtract_multiple(&mut row[j + 1..next], multiplier, &pivot[j + 1..next]);
            }
        }
        Ok(())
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
            for row in below.chunks_mut(n) {
                let multiplier = row[first + j];
                subtract_multiple(&mut row[next..], multiplier, &pivot[next..]);
            }
        }
        let mut multipliers = Vec::with_capacity((n - next) * width);
        lower.chunks(n).for_each(|row| multipliers.extend_from_slice(&row[first..next]));
        let (shape, pivots) = ([n - next, width, n - next], (&upper[next..], n, 1));
        subtract_complex_product(shape, (&multipliers, width, 1), pivots, &mut lower[next..], n);
    }
}

/// PA = LU.
#[derive(Clone, Debug)]
pub(crate) struct Factors {
    triangles: GalerkinMatrix,
    order: Vec<usize>,
}

impl Factors {
    pub fn solve(&self, b: &[Complex64]) -> Result<Vec<Complex64>> {
        check_length(b, self.order.len())?;
        let rows = self.triangles.entries.chunks(b.len()).enumerate();
        let mut x: Vec<_> = self.order.iter().map(|&i| b[i]).collect();
        for (i, row) in rows.clone() {
            x[i] = x[i] - dot(&row[..i], &x[..i]);
        }
        for (i, row) in rows.rev() {
            x[i] = (x[i] - dot(&row[i + 1..], &x[i + 1..])) / row[i];
        }
        Ok(x)
    }
}

pub(crate) fn check_length<T>(vector: &[T], length: usize) -> Result<()> {
    if vector.len() == length {
        return Ok(());
    }
    Err(Error::invalid(format!("expected {length} coefficients, found {}", vector.len())))
}

fn dot(x: &[Complex64], y: &[Complex64]) -> Complex64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

fn subtract_multiple(y: &mut [Complex64], factor: Complex64, x: &[Complex64]) {
    for (y, x) in y.iter_mut().zip(x) {
        y.re -= factor.re * x.re - factor.im * x.im;
        y.im -= factor.re * x.im + factor.im * x.re;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elimination_pivots_across_blocks() {
        for n in [2, BLOCK, BLOCK + 1, 3 * BLOCK + 5] {
            let entry = |k: usize| Complex64::cis((k * k) as f64) * (k % (n + 1)).min(1) as f64;
            let zero_diagonal =
                GalerkinMatrix { columns: n, entries: (0..n * n).map(entry).collect() };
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
