//! Methods that a running program holds as arrays.

pub(crate) mod arrays;
pub(crate) mod coefficient;
mod unpack;
