//! The floating-point backend. Nothing here is a proof: results carry round-off.
//!
//! Everything is generic over [`Real`], and [`Precision`] picks the type at run time.

#[cfg(feature = "gmp")]
mod big_float;
pub mod calculus;
pub mod convolution;
pub(crate) mod dense;
mod double_double;
mod fixed_point;
mod method;
mod operators;
mod precision;
pub(crate) mod quadrature;
mod scalar;
mod schur;

#[cfg(feature = "gmp")]
pub use big_float::BigFloat;
pub use dense::{Lu, Matrix};
pub use double_double::DoubleDouble;
pub use method::{Inverse, Method};
pub use num_complex::Complex;
pub use precision::{Computation, Precision};
pub use scalar::{Real, Scalar};
pub use schur::Schur;
