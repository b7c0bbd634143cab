//! Methods that a running program holds: as arrays, or inside a stepper.

pub(crate) mod arrays;
pub(crate) mod coefficient;
pub(crate) mod probe;
