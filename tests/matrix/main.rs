//! The floating-point backend, the matrix problems and `kutta converge`.
#![cfg(feature = "cli")]

mod dense;
mod numbers;
