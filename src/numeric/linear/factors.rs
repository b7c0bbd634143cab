//! Chooses a sparse elimination, and foresees its memory.

use std::sync::Arc;

use super::dense::dot;
use super::ldl::Ldl;
use super::memory::{footprint, shortage};
use super::ordering::Ordering;
use super::sparse::Sparse;
use super::sparse_lu::SparseLu;
use super::supernodes::Supernodes;
use crate::error::Result;
use crate::numeric::number::scalar::Scalar;

/// Dense blocks pay from so many entries of the factors for each unknown. A banded matrix has fewer.
const LEAST_FILL: usize = 20;

/// What all matrices with one pattern share.
#[derive(Clone, Debug)]
pub(in crate::numeric) struct Plan {
    ordering: Ordering,
    supernodes: Option<Arc<Supernodes>>,
}

#[derive(Clone, Debug)]
pub(in crate::numeric) enum Factors<S> {
    Rows(SparseLu<S>),
    Blocks(Ldl<S>),
}

/// An entry of a sparse row comes with its column.
fn row_bytes<S: Scalar>(entries: usize) -> usize {
    entries.saturating_mul(footprint::<S>() + size_of::<usize>())
}

impl Plan {
    pub fn new(pattern: &Sparse<f64>, is_symmetric: impl FnOnce() -> bool) -> Result<Self> {
        let ordering = Ordering::new(pattern)?;
        let has_blocks = ordering.fill >= LEAST_FILL * pattern.rows() && is_symmetric();
        Ok(Self {
            supernodes: has_blocks.then(|| Supernodes::new(pattern, &ordering.rows).into()),
            ordering,
        })
    }

    pub fn has_blocks(&self) -> bool {
        self.supernodes.is_some()
    }

    /// The bytes of the factors, if no pivot leaves the diagonal.
    pub fn bytes<S: Scalar>(&self) -> usize {
        match &self.supernodes {
            Some(shape) => shape.size.saturating_mul(footprint::<S>()),
            None => row_bytes::<S>(self.ordering.fill),
        }
    }

    /// Fails if the matrix is singular, or its factors take more than so many `bytes`.
    /// With `definite` it does not pivot, so that [`Factors::is_definite`] can tell.
    pub fn factor<S: Scalar>(
        &self,
        matrix: &Sparse<S>,
        bytes: usize,
        definite: bool,
    ) -> Result<Factors<S>> {
        let refusal = |needed, part| shortage(needed, part, bytes, &["a coarser grid"]);
        if self.bytes::<S>() > bytes {
            return Err(refusal(self.bytes::<S>(), " for the factors of one matrix alone"));
        }
        if let Some(ldl) = self.supernodes.as_ref().and_then(|shape| Ldl::new(matrix, shape)) {
            return Ok(Factors::Blocks(ldl));
        }
        let admit = |entries| match row_bytes::<S>(entries) {
            needed if needed > bytes => Err(refusal(needed, " or more for factors with pivoting")),
            _ => Ok(()),
        };
        SparseLu::new(matrix, &self.ordering, admit, !definite).map(Factors::Rows)
    }
}

impl<S: Scalar> Factors<S> {
    /// Overwrites y with the solution of Ax = y.
    pub fn solve(&self, y: &mut [S]) {
        match self {
            Self::Rows(lu) => lu.solve(y),
            Self::Blocks(ldl) => ldl.solve(y),
        }
    }

    pub fn is_definite(&self) -> bool {
        match self {
            Self::Rows(lu) => lu.is_definite(),
            Self::Blocks(ldl) => ldl.is_definite(),
        }
    }

    /// fᵀA⁻¹f for each f, and a symmetric A.
    pub fn inverse_forms<const N: usize>(&self, f: [&[S]; N]) -> [S; N] {
        match self {
            Self::Blocks(ldl) => ldl.inverse_forms(f),
            Self::Rows(lu) => f.map(|f| {
                let mut solution = f.to_vec();
                lu.solve(&mut solution);
                dot(f, &solution)
            }),
        }
    }
}
