//! What all sparse matrices with one pattern share: the shape of their factors, and the memory for them.

use super::assembly::remainder_size;
use super::factors::{Factors, Failure};
use super::memory::{footprint, shortage};
use super::sparse::Sparse;
use super::supernodes::Supernodes;
use super::triangle::Extent;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::number::scalar::Scalar;

/// Factors outweigh the rest of a step from so many entries of U for each unknown. A band has fewer.
const COSTLY_FILL: usize = 10;

#[derive(Clone, Debug)]
pub(in crate::numeric) struct Plan {
    shape: Supernodes,
    is_symmetric: bool,
    extent: Extent,
    /// The most numbers in a front and in the remainders beside it.
    workspace: usize,
}

impl Plan {
    /// A matrix counts as symmetric whatever stands in the columns of its fixed unknowns.
    pub fn new(pattern: &Sparse<f64>, is_symmetric: bool) -> Result<Self> {
        let shape = Supernodes::new(pattern)?;
        let left = |block| remainder_size(shape.beyond(block).len(), is_symmetric);
        let (mut extent, mut held, mut workspace) = (Extent::default(), 0, 0);
        for block in &shape.blocks {
            let size = block.pivots.len() + shape.beyond(block).len();
            extent.add(block.pivots.len(), size);
            let taken: usize = block.children.iter().map(|&child| left(&shape.blocks[child])).sum();
            let after = held - taken + left(block);
            workspace = workspace.max(size * size + after.max(held));
            held = after;
        }
        Ok(Self { shape, is_symmetric, extent, workspace })
    }

    pub fn is_costly(&self) -> bool {
        self.extent.values >= COSTLY_FILL * self.shape.place.len()
    }

    /// The bytes of the factors, if no pivot is delayed.
    pub fn bytes<S: Scalar>(&self) -> usize {
        Factors::<S>::foreseen(self.shape.place.len(), self.extent, self.is_symmetric)
    }

    /// The bytes that it takes besides, until the factors are made.
    pub fn workspace<S: Scalar>(&self) -> usize {
        self.workspace.saturating_mul(footprint::<S>())
    }

    /// Fails if the matrix is singular, or its elimination takes more than so many `bytes`.
    pub fn factor<S: Scalar>(&self, matrix: &Sparse<S>, bytes: usize) -> Result<Factors<S>> {
        let refusal = |needed, part| shortage(needed, part, bytes, &["a coarser grid"]);
        let needed = self.bytes::<S>().saturating_add(self.workspace::<S>());
        if needed > bytes {
            return Err(refusal(needed, " for the factors of one matrix alone"));
        }
        let attempt =
            |is_symmetric| Factors::new(matrix, &self.shape, self.extent, is_symmetric, bytes);
        let outcome = match attempt(self.is_symmetric) {
            Err(Failure::NoPivot) if self.is_symmetric => attempt(false),
            outcome => outcome,
        };
        outcome.map_err(|failure| match failure {
            Failure::NoPivot => Error::new(ErrorKind::Numerical, "the matrix is singular"),
            Failure::Needs(needed) => refusal(needed, " or more for factors with pivoting"),
        })
    }
}
