//! Sparse matrices, stored by rows.

use std::array::from_fn;

use crate::error::{Error, Result};
use crate::numeric::number::scalar::{Real, Scalar};

/// A sparse matrix. A banded matrix is one of these: it needs no type of its own, because its
/// factors stay banded.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparse<S> {
    columns: usize,
    starts: Vec<usize>,
    entries: Vec<(usize, S)>,
}

impl<S: Scalar> Sparse<S> {
    /// The matrix with the entries `(row, column, value)`, counted from 0. Repeats are summed.
    ///
    /// # Errors
    /// If an entry lies outside the matrix.
    pub fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, S)>,
    ) -> Result<Self> {
        let mut entries: Vec<_> = entries.into_iter().collect();
        if let Some((i, j, _)) = entries.iter().find(|(i, j, _)| *i >= rows || *j >= columns) {
            return Err(Error::invalid(format!(
                "no entry ({i}, {j}) in a {rows}×{columns} matrix"
            )));
        }
        entries.sort_by_key(|&(i, j, _)| (i, j));
        let mut runs = entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();
        let mut matrix = Self::without_rows(columns);
        for i in 0..rows {
            let row = std::iter::from_fn(|| runs.next_if(|run| run[0].0 == i));
            matrix.push_row(row.map(|run| {
                (run[0].1, run.iter().fold(S::zero(), |sum, (_, _, value)| sum + value))
            }));
        }
        Ok(matrix)
    }

    pub(crate) fn without_rows(columns: usize) -> Self {
        Self { columns, starts: vec![0], entries: Vec::new() }
    }

    /// Appends a row, whose columns must increase. Zeros are not stored.
    pub(crate) fn push_row(&mut self, row: impl IntoIterator<Item = (usize, S)>) {
        self.entries.extend(row.into_iter().filter(|(_, value)| !value.is_zero()));
        self.starts.push(self.entries.len());
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The nonzero entries of one row, each with its column.
    #[inline]
    pub fn row(&self, i: usize) -> &[(usize, S)] {
        &self.entries[self.starts[i]..self.starts[i + 1]]
    }

    /// The nonzero entries `(row, column, value)`.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &S)> {
        (0..self.rows()).flat_map(|i| self.row(i).iter().map(move |(j, value)| (i, *j, value)))
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> S {
        self.row(i)
            .binary_search_by_key(&j, |entry| entry.0)
            .map_or_else(|_| S::zero(), |at| self.row(i)[at].1.clone())
    }

    /// Applies a function to each nonzero entry.
    pub fn map<R>(&self, function: impl Fn(&S) -> R) -> Sparse<R> {
        let entries = self.entries.iter().map(|(j, value)| (*j, function(value))).collect();
        Sparse { columns: self.columns, starts: self.starts.clone(), entries }
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut starts = vec![0; self.columns + 1];
        self.entries.iter().for_each(|(j, _)| starts[j + 1] += 1);
        (0..self.columns).for_each(|j| starts[j + 1] += starts[j]);
        let (mut entries, mut next) = (self.entries.clone(), starts.clone());
        for (i, j, value) in self.entries() {
            entries[next[j]] = (i, value.clone());
            next[j] += 1;
        }
        Self { columns: self.rows(), starts, entries }
    }

    /// The matrix of some of the rows.
    pub(crate) fn select_rows(&self, rows: &[usize]) -> Self {
        let mut selection = Self::without_rows(self.columns);
        rows.iter().for_each(|&i| selection.push_row(self.row(i).iter().cloned()));
        selection
    }
}

impl<T: Real> Sparse<T> {
    /// The product with a real or complex vector.
    ///
    /// # Panics
    /// If the vector does not have one entry for each column.
    pub fn apply<S: Scalar<Real = T>>(&self, x: &[S]) -> Vec<S> {
        let [product] = self.apply_to_each([x]);
        product
    }

    /// The products with N vectors, in one pass through the matrix.
    pub(crate) fn apply_to_each<S: Scalar<Real = T>, const N: usize>(
        &self,
        x: [&[S]; N],
    ) -> [Vec<S>; N] {
        assert!(x.iter().all(|x| x.len() == self.columns), "the vector does not fit the matrix");
        // With one length, one test of an index serves all vectors.
        let x = x.map(|x| &x[..self.columns]);
        let mut products = x.map(|_| vec![S::zero(); self.rows()]);
        let mut results = products.each_mut().map(|product| &mut product[..self.rows()]);
        for (i, ends) in self.starts.windows(2).enumerate() {
            let mut sums: [S; N] = from_fn(|_| S::zero());
            for (j, value) in &self.entries[ends[0]..ends[1]] {
                (0..N).for_each(|n| sums[n] += x[n][*j].times(value));
            }
            (0..N).for_each(|n| std::mem::swap(&mut results[n][i], &mut sums[n]));
        }
        products
    }
}
