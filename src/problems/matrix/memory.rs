//! The memory of a study, which is foreseen before any of it is taken.

use crate::error::{Error, Result};
use crate::numeric::linear::memory::{footprint, shortage};
use crate::numeric::stepping::stages::StageSolver;
use crate::numeric::{Complex, Method, Real, System};
use crate::problems::matrix::problem::{Given, MatrixProblem};

/// The program itself, and its threads.
const OVERHEAD: usize = 32 << 20;

/// In bytes.
pub(super) struct Needs {
    /// What the runs share.
    shared: usize,
    /// The vectors of one run, with its twins and its reference; and its factors.
    vectors: usize,
    factors: usize,
    /// The steppers with factors of their own. A run lends its factors to its first twin.
    solvers: usize,
    /// What would make it less.
    remedies: Vec<&'static str>,
}

impl Needs {
    /// All but the factors: those take an elimination order, which is not free.
    pub fn of<T: Real>(problem: &MatrixProblem, stages: usize, is_rounded: bool) -> Self {
        let (system, number) = (&problem.system, footprint::<T>());
        let entries = system.operator().nonzeros() + system.mass().nonzeros() + system.unknowns();
        let (terms, has_finer_run) = match &problem.given {
            Given::Solution(terms) => (6 * terms.len(), false),
            Given::Data { forcing, boundary, .. } => (forcing.len() + boundary.len(), true),
        };
        let solvers = 1 + usize::from(has_finer_run) + usize::from(is_rounded);
        let shared = OVERHEAD
            + entries * (72 + number)
            + (terms + 16) * system.unknowns() * (8 + number)
            + system.gram_bytes();
        // A stepper sorts the entries of its matrix, and holds some vectors for each stage.
        let vectors = entries * 3 * (16 + footprint::<Complex<T>>())
            + (16 * stages + 16 * (solvers + 1)) * system.unknowns() * number;
        let mut remedies = vec!["a coarser grid"];
        remedies.extend((number > size_of::<f64>()).then_some("--precision f64"));
        remedies.extend(has_finer_run.then_some("a manufactured solution"));
        Self { shared, vectors, factors: 0, solvers, remedies }
    }

    pub fn with_factors<T: Real>(mut self, system: &System<T>, method: &Method<T>) -> Result<Self> {
        let q = method.q();
        let is_singly = q.is_lower_triangular() && (1..q.rows()).all(|i| q[(i, i)] == q[(0, 0)]);
        self.remedies.extend((!is_singly).then_some("an SDIRK method"));
        self.factors = StageSolver::foreseen(system, q, self.solvers)?;
        Ok(self)
    }

    /// Refuses a problem that cannot even be set up, which it must be to size its factors.
    pub fn check_shared(&self, limit: usize) -> Result<()> {
        if self.shared > limit { Err(self.refusal(limit)) } else { Ok(()) }
    }

    /// How many runs fit side by side.
    pub fn runs_within(&self, limit: usize) -> Result<usize> {
        match limit.saturating_sub(self.shared) / self.vectors.saturating_add(self.factors) {
            0 => Err(self.refusal(limit)),
            runs => Ok(runs),
        }
    }

    fn refusal(&self, limit: usize) -> Error {
        let part = if self.factors == 0 { " before its sparse factors" } else { "" };
        let needed = (self.shared + self.vectors).saturating_add(self.factors);
        shortage(needed, part, limit, &self.remedies)
    }

    /// What the factors of one run may take, where pivoting fills in more than was foreseen.
    pub fn share(&self, limit: usize, runs: usize) -> usize {
        (limit - self.shared) / runs - self.vectors
    }
}
