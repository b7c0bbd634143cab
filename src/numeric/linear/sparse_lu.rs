//! Sparse Gaussian elimination, row by row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ordering::Ordering;
use super::sparse::Sparse;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::number::scalar::{Real, Scalar};

/// The diagonal entry stays the pivot, and so keeps the fill low, while it has this share of the
/// largest entry of its row.
const PIVOT_THRESHOLD: f64 = 0.01;

/// The factors of a square sparse matrix. Pivots are chosen within a row, so the scaling of the
/// equations does not matter.
#[derive(Clone, Debug)]
pub(in crate::numeric) struct SparseLu<S> {
    /// The row that each step eliminates.
    order: Vec<usize>,
    /// The multiples of earlier steps that each step subtracts.
    lower: Sparse<S>,
    /// What remains of each row beside its pivot, by original columns.
    upper: Sparse<S>,
    /// The column of each step's pivot, and the reciprocal of the pivot.
    pivots: Vec<(usize, S)>,
}

/// The row under elimination, dense, with lists of where it is nonzero.
struct WorkRow<S> {
    values: Vec<Option<S>>,
    /// The step in which each column was a pivot.
    step_of: Vec<Option<usize>>,
    pending_steps: BinaryHeap<Reverse<usize>>,
    free_columns: Vec<usize>,
}

impl<S: Scalar> WorkRow<S> {
    #[inline]
    fn entry(&mut self, column: usize) -> &mut S {
        self.values[column].get_or_insert_with(|| {
            match self.step_of[column] {
                Some(step) => self.pending_steps.push(Reverse(step)),
                None => self.free_columns.push(column),
            }
            S::zero()
        })
    }
}

impl<S: Scalar> SparseLu<S> {
    /// Factors a matrix, or says that it is singular. `admit` may refuse the entries that it takes.
    pub fn new(
        matrix: &Sparse<S>,
        ordering: &Ordering,
        admit: impl Fn(usize) -> Result<()>,
        may_pivot: bool,
    ) -> Result<Self> {
        let threshold = if may_pivot { PIVOT_THRESHOLD } else { 0.0 };
        let n = matrix.rows();
        admit(ordering.fill)?;
        let (lower, upper) = (Sparse::without_rows(n), Sparse::without_rows(n));
        let mut lu = Self { order: Vec::new(), lower, upper, pivots: Vec::new() };
        let mut work = WorkRow {
            values: vec![None; n],
            step_of: vec![None; n],
            pending_steps: BinaryHeap::new(),
            free_columns: Vec::new(),
        };
        let epsilon = S::Real::epsilon().as_f64();
        for &row in &ordering.rows {
            let mut size = 0.0;
            for (column, value) in matrix.row(row) {
                *work.entry(*column) += value;
                size += value.magnitude();
            }
            let mut remainder = lu.eliminate(&mut work);
            let (column, pivot) = take_pivot(&mut remainder, row, threshold)
                .filter(|(_, pivot)| pivot.magnitude() > epsilon * size)
                .ok_or_else(|| Error::new(ErrorKind::Numerical, "the matrix is singular"))?;
            work.step_of[column] = Some(lu.pivots.len());
            lu.pivots.push((column, S::one() / pivot));
            lu.upper.push_row(remainder);
            lu.order.push(row);
            admit(lu.lower.nonzeros() + lu.upper.nonzeros())?;
        }
        Ok(lu)
    }

    /// For a symmetric matrix that was factored without pivoting.
    pub fn is_definite(&self) -> bool {
        let is_positive = |(row, (column, pivot)): (&usize, &(usize, S))| {
            row == column && pivot.real_part().as_f64() > 0.0
        };
        self.order.iter().zip(&self.pivots).all(is_positive)
    }

    /// Subtracts earlier rows from the work row, and takes what remains out of it.
    fn eliminate(&mut self, work: &mut WorkRow<S>) -> Vec<(usize, S)> {
        let mut multipliers = Vec::new();
        while let Some(Reverse(step)) = work.pending_steps.pop() {
            let (column, reciprocal) = &self.pivots[step];
            let multiplier = work.values[*column].take().unwrap_or_else(S::zero) * reciprocal;
            for (column, value) in self.upper.row(step) {
                work.entry(*column).sub_product(&multiplier, value);
            }
            multipliers.push((step, multiplier));
        }
        self.lower.push_row(multipliers);
        work.free_columns.drain(..).filter_map(|j| Some((j, work.values[j].take()?))).collect()
    }

    /// Overwrites y with the solution of Ax = y.
    pub fn solve(&self, y: &mut [S]) {
        let mut z: Vec<S> = Vec::with_capacity(y.len());
        for (step, &row) in self.order.iter().enumerate() {
            let mut value = y[row].clone();
            for (earlier, multiplier) in self.lower.row(step) {
                value.sub_product(multiplier, &z[*earlier]);
            }
            z.push(value);
        }
        for (step, mut value) in z.into_iter().enumerate().rev() {
            for (column, entry) in self.upper.row(step) {
                value.sub_product(entry, &y[*column]);
            }
            let (column, reciprocal) = &self.pivots[step];
            y[*column] = value * reciprocal;
        }
    }
}

/// Removes the diagonal entry of a row, or the largest if the diagonal is below its `threshold`.
fn take_pivot<S: Scalar>(
    row: &mut Vec<(usize, S)>,
    diagonal: usize,
    threshold: f64,
) -> Option<(usize, S)> {
    let merit =
        |at: usize| row[at].1.magnitude() * if row[at].0 == diagonal { 1.0 } else { threshold };
    let best = (0..row.len()).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))?;
    Some(row.swap_remove(best))
}
