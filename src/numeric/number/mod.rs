//! The kinds of floating-point number, and the choice among them.

#[cfg(feature = "gmp")]
pub(super) mod big_float;
pub(super) mod double_double;
pub(super) mod fixed_point;
pub(super) mod operators;
pub(super) mod precision;
pub(super) mod scalar;
