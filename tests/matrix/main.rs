//! The floating-point backend, the matrix problems and `kutta converge`.
#![cfg(feature = "cli")]

mod calculus;
mod command;
mod dense;
mod files;
mod floors;
mod hypotheses;
mod large;
mod numbers;
mod rates;
mod refusals;
mod scheme;
mod semigroup;
mod support;
mod verdicts;
