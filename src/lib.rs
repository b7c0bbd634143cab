//! Proves what a Runge-Kutta method does.

mod error;
#[cfg(feature = "numerics")]
pub mod numeric;
pub mod output;
#[cfg(feature = "numerics")]
pub mod problems;

pub use error::{Error, ErrorKind, Result};
