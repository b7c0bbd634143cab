//! Gaussian elimination in a dense square matrix, as far as its pivots are safe.
//!
//! It halves the rows again and again, so that nearly all the work is in matrix products.

use std::ops::Range;

use super::gemm::add_product;
use super::vectors::{add_multiple, larger};
use crate::numeric::number::scalar::{Real, Scalar};

/// No symmetric step may subtract more than this multiple of a diagonal entry from it. In a definite
/// matrix the multiple is at most 1.
const MAX_GROWTH: f64 = 100.0;
/// So few pivots do not repay the packing of a matrix product.
const FEW_PIVOTS: usize = 3;
/// A product updates so many rows of a symmetric matrix, and little of their lower triangle.
const BAND: usize = 48;

/// How pivots are chosen. The slices are indexed by the labels of rows and columns.
#[derive(Clone, Copy)]
pub(super) enum Pivoting<'a> {
    /// On the diagonal of a symmetric matrix, of which only the upper triangle is read. These are
    /// the sizes that the diagonal had at first.
    Symmetric(&'a [f64]),
    /// Within each row, so the scaling of the equations does not matter.
    InRows {
        /// A pivot has at least this share of the largest entry of its row.
        share: f64,
        /// What the entries of each column count for in that comparison.
        weights: &'a [f64],
        /// A row is zero if no entry counts for more than its round-off.
        round_off: &'a [f64],
    },
}

/// A square matrix with labelled rows and columns. Elimination turns it into LU, where U has a unit
/// diagonal, and both stand in the place of the rows and columns that they come from.
#[derive(Clone, Debug)]
pub(super) struct Front<S> {
    pub entries: Vec<S>,
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl<S: Scalar> Front<S> {
    pub fn row(&self, i: usize) -> &[S] {
        &self.entries[i * self.rows.len()..][..self.rows.len()]
    }

    /// Takes pivots from the first `ready` rows and columns, moves them to the front, and says how
    /// many it found. `None` if the matrix is singular, or is symmetric and needs other pivots.
    pub fn eliminate(&mut self, ready: usize, pivoting: Pivoting) -> Option<usize> {
        let (size, done) = (self.rows.len(), self.eliminate_rows(0..ready, ready, pivoting)?);
        self.reduce(ready..size, 0..done, size, pivoting);
        Some(done)
    }

    /// Returns the end of the rows that have pivots. The other `rows` follow, and are reduced by them.
    fn eliminate_rows(
        &mut self,
        rows: Range<usize>,
        ready: usize,
        pivoting: Pivoting,
    ) -> Option<usize> {
        let Range { start, end } = rows;
        match rows.len() {
            0 => return Some(start),
            1 => return Some(start + usize::from(self.pivot(start, ready, pivoting)?)),
            _ => {}
        }
        let (size, middle) = (self.rows.len(), start.midpoint(end));
        let half = self.eliminate_rows(start..middle, ready, pivoting)?;
        self.reduce(middle..end, start..half, size, pivoting);
        let failed = end - (middle - half);
        self.entries[half * size..end * size].rotate_left((middle - half) * size);
        self.rows[half..end].rotate_left(middle - half);
        let done = self.eliminate_rows(half..failed, ready, pivoting)?;
        self.reduce(failed..end, half..done, size, pivoting);
        Some(done)
    }

    /// Makes row k a row of U, if it has a safe pivot before the column `ready`.
    fn pivot(&mut self, k: usize, ready: usize, pivoting: Pivoting) -> Option<bool> {
        let (size, row) = (self.rows.len(), self.row(k));
        match pivoting {
            Pivoting::Symmetric(diagonal) => {
                let pivot = row[k].magnitude();
                let is_tame = |(x, &j): (&S, &usize)| {
                    x.magnitude() / pivot * x.magnitude() <= MAX_GROWTH * diagonal[j]
                };
                let is_clear = pivot > S::Real::epsilon().as_f64() * diagonal[self.rows[k]];
                (is_clear && row[k..].iter().zip(&self.columns[k..]).all(is_tame)).then_some(())?;
                for i in k + 1..size {
                    self.entries[i * size + k] = self.entries[k * size + i].clone();
                }
            }
            Pivoting::InRows { share, weights, round_off } => {
                let merit = |j: usize| row[j].magnitude() * weights[self.columns[j]];
                let largest = (k..size).map(merit).fold(0.0, larger);
                (largest > round_off[self.rows[k]] && largest.is_finite()).then_some(())?;
                if merit(k) < share * largest {
                    let best = (k..ready).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))?;
                    if merit(best) < share * largest {
                        return Some(false);
                    }
                    self.entries.chunks_exact_mut(size).for_each(|row| row.swap(k, best));
                    self.columns.swap(k, best);
                }
            }
        }
        let (pivot, rest) = self.entries[k * size + k..(k + 1) * size].split_first_mut()?;
        rest.iter_mut().for_each(|x| *x /= &*pivot);
        Some(true)
    }

    /// Subtracts multiples of the rows `pivots` from later `rows`, in the columns before `end`.
    fn reduce(&mut self, rows: Range<usize>, pivots: Range<usize>, end: usize, pivoting: Pivoting) {
        let (size, is_symmetric) = (self.rows.len(), matches!(pivoting, Pivoting::Symmetric(_)));
        if rows.is_empty() {
            return;
        }
        if pivots.len() <= FEW_PIVOTS {
            let (above, below) = self.entries.split_at_mut(rows.start * size);
            for (i, row) in rows.zip(below.chunks_exact_mut(size)) {
                for k in pivots.clone() {
                    let (from, multiple) = (if is_symmetric { i } else { k + 1 }, -row[k].clone());
                    add_multiple(&mut row[from..end], &multiple, &above[k * size + from..]);
                }
            }
            return;
        }
        if !is_symmetric {
            // The multiples themselves, which symmetry gives for free.
            let middle = pivots.start.midpoint(pivots.end);
            self.reduce(rows.clone(), pivots.start..middle, pivots.end, pivoting);
            self.reduce(rows.clone(), middle..pivots.end, pivots.end, pivoting);
        }
        let (above, below) = self.entries[..rows.end * size].split_at_mut(rows.start * size);
        let height = if is_symmetric { BAND } else { size };
        for (first, band) in rows.step_by(height).zip(below.chunks_mut(height * size)) {
            let from = if is_symmetric { first } else { pivots.end };
            let mut multiples = Vec::with_capacity(band.len() / size * pivots.len());
            for row in band.chunks_exact(size) {
                multiples.extend(row[pivots.clone()].iter().map(|x| -x.clone()));
            }
            let shape = [band.len() / size, pivots.len(), end - from];
            let upper = (&above[pivots.start * size + from..], size, 1);
            add_product(shape, (&multiples, pivots.len(), 1), upper, &mut band[from..], size);
        }
    }
}
