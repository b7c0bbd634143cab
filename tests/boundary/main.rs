//! Convolution quadrature, boundary elements, and the two experiments that use them.
#![cfg(feature = "cli")]

mod convolution;
mod defective;
mod field;
mod heat_sphere;
mod operators;
mod polygon;
mod scattering;
mod support;
