//! The floating-point backend. Nothing here is a proof: results carry round-off.
//!
//! Everything is generic over [`Real`], and [`Precision`] picks the type at run time.

#[cfg(feature = "gmp")]
mod big_float;
mod boundary;
pub mod calculus;
pub mod convolution;
pub(crate) mod dense;
mod double_double;
pub(crate) mod factors;
mod fixed_point;
pub(crate) mod gemm;
mod layout;
mod ldl;
mod method;
mod operators;
mod ordering;
mod precision;
mod propagation;
pub(crate) mod quadrature;
mod scalar;
mod schur;
mod sparse;
mod sparse_lu;
pub(crate) mod stages;
mod stepper;
mod supernodes;
pub(crate) mod system;

#[cfg(feature = "gmp")]
pub use big_float::BigFloat;
pub use dense::{Lu, Matrix};
pub use double_double::DoubleDouble;
pub use method::{Inverse, Method};
pub use num_complex::Complex;
pub use precision::{Computation, Precision};
pub use propagation::rho;
pub use scalar::{Real, Scalar};
pub use schur::Schur;
pub use sparse::Sparse;
pub use stepper::{Step, Stepper};
pub use system::System;
