//! Dense and sparse matrices, and their factors.

pub(crate) mod dense;
pub(crate) mod factors;
pub(crate) mod gemm;
pub(super) mod ldl;
pub(crate) mod memory;
pub(super) mod ordering;
pub(super) mod schur;
pub(super) mod sparse;
pub(super) mod sparse_lu;
pub(super) mod supernodes;
