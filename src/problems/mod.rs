//! Model problems and their convergence studies.

pub mod bem;
pub mod heat_sphere;
pub mod scattering;
