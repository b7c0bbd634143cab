//! The floating-point backend. Nothing here is a proof: results carry round-off.
//!
//! Everything is generic over [`Real`], and [`Precision`] picks the type at run time.

pub mod convolution;
pub(crate) mod linear;
mod number;
pub(crate) mod stepping;

pub use linear::dense::{Lu, Matrix};
pub use linear::schur::Schur;
pub use linear::sparse::Sparse;
pub use num_complex::Complex;
#[cfg(feature = "gmp")]
pub use number::big_float::BigFloat;
pub use number::double_double::DoubleDouble;
pub use number::precision::{Computation, Precision};
pub use number::scalar::{Real, Scalar};
pub use stepping::calculus;
pub use stepping::method::{Inverse, Method};
pub use stepping::propagation::rho;
pub use stepping::stepper::{Step, Stepper};
pub use stepping::system::System;
