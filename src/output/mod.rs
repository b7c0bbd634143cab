//! Rendering of results.

#[cfg(feature = "plots")]
mod chart;
#[cfg(feature = "numerics")]
pub mod convergence;
mod escape;
#[cfg(all(feature = "numerics", feature = "plots"))]
pub mod field;
mod table;

pub use table::Format;
