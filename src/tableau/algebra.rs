//! The stage algebra: all that the analysis needs of a method, in any basis of stage vectors.

use super::array::Array;
use crate::exact::linear::{Matrix, Vector};
use crate::exact::scalar::Scalar;

/// What the coordinates of a stage vector mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Basis {
    /// One coordinate a stage; products are entrywise.
    Stages,
    /// Coordinate k multiplies Pₖ(c), the shifted Legendre polynomial with Pₖ(1) = 1.
    Legendre,
}

#[derive(Clone, Debug)]
pub(crate) struct Algebra<S> {
    pub basis: Basis,
    /// The Butcher matrix.
    pub q: Matrix<S>,
    pub one: Vector<S>,
    /// u ↦ bᵀu
    pub b: Vector<S>,
    /// Multiplication by c = Q·1.
    pub c: Matrix<S>,
    /// The bilinear form (u, v) ↦ Σ bᵢuᵢvᵢ.
    pub gram: Matrix<S>,
    /// u ↦ (Qu)ₘ. Absent if the last node is irrational, and so not 1.
    pub last_row: Option<Vector<S>>,
    pub b_hat: Option<Vec<S>>,
    /// The nodes that a file gives beside its matrix.
    pub given_nodes: Option<Vec<S>>,
}

impl<S: Scalar> Algebra<S> {
    pub fn entrywise(array: &Array<S>) -> Self {
        let q = Matrix::new(array.stages(), |i, j| array.a[i][j].clone());
        Self {
            basis: Basis::Stages,
            one: Vector::ones(array.stages()),
            b: Vector::new(array.b.clone()),
            c: Matrix::diagonal(array.row_sums()),
            gram: Matrix::diagonal(array.b.clone()),
            last_row: array.a.last().cloned().map(Vector::new),
            b_hat: array.b_hat(),
            given_nodes: array.c.clone(),
            q,
        }
    }

    pub fn stages(&self) -> usize {
        self.q.size()
    }

    /// The method with `b_hat` for its weights.
    pub fn embedded(&self) -> Option<Self> {
        self.b_hat.as_ref().map(|weights| Self {
            b: Vector::new(weights.clone()),
            gram: Matrix::diagonal(weights.clone()),
            b_hat: None,
            ..self.clone()
        })
    }
}
