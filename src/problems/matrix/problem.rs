//! What a matrix problem consists of.

use num_rational::BigRational;

use super::time::time_function::TimeFunction;
use crate::numeric::System;

/// The most unknowns of a problem.
pub(super) const MAX_UNKNOWNS: usize = 4_000_000;

/// A problem Mu̇ = A⋆u + F, Bu = Ξ on [0, T], ready for a convergence study.
///
/// Its numbers are `f64`, and every precision takes them as exact.
#[derive(Clone, Debug)]
pub(super) struct MatrixProblem {
    pub name: String,
    /// One line for the reader of a study.
    pub setup: String,
    pub system: System<f64>,
    /// The solution lies in the interpolation space X_μ.
    pub mu: BigRational,
    /// T.
    pub end: f64,
    pub given: Given,
    /// The cells of a built-in grid.
    pub cells: Option<usize>,
}

/// A function of time times a fixed vector.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub time: TimeFunction,
    pub vector: Vec<f64>,
}

/// Each function is a sum of terms.
#[derive(Clone, Debug)]
pub(super) enum Given {
    /// u, from which F, Ξ and u₀ follow.
    Solution(Vec<Term>),
    /// F, Ξ and u₀; errors are measured against a run with shorter steps.
    Data { forcing: Vec<Term>, boundary: Vec<Term>, initial: Vec<f64> },
}
