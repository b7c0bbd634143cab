//! The floating-point backend.

pub mod convolution;
