//! Dense and sparse matrices, and their factors.

mod assembly;
pub(crate) mod dense;
mod elimination;
pub(crate) mod factors;
pub(crate) mod gemm;
pub(crate) mod memory;
pub(crate) mod plan;
pub(super) mod schur;
pub(super) mod sparse;
pub(super) mod supernodes;
mod triangle;
pub(crate) mod vectors;
