//! A method in floating point, and its steps on a constrained problem.

pub(super) mod boundary;
pub mod calculus;
pub(crate) mod energy;
pub(super) mod layout;
pub(super) mod method;
pub(super) mod propagation;
pub(crate) mod quadrature;
pub(crate) mod stages;
pub(crate) mod stepper;
pub(crate) mod system;
