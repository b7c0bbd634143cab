//! Rendering of results.

mod array;
mod caption;
#[cfg(feature = "plots")]
mod chart;
#[cfg(feature = "numerics")]
pub mod convergence;
mod escape;
mod exploration;
mod export;
#[cfg(all(feature = "numerics", feature = "plots"))]
pub mod field;
pub(crate) mod listing;
mod math;
mod orders;
#[cfg(feature = "plots")]
pub mod plots;
mod rates;
mod refinement;
#[cfg(all(feature = "numerics", feature = "plots"))]
mod report;
mod scan;
mod table;
mod verification;
mod witness;

pub use exploration::exploration;
pub use export::{Notation, export};
pub use listing::{Query, list};
pub use orders::orders;
pub use rates::rates;
pub use refinement::refinement;
#[cfg(all(feature = "numerics", feature = "plots"))]
pub use report::{Report, report, typeset};
#[cfg(feature = "cli")]
pub(crate) use scan::ci;
pub use scan::scan;
pub use table::Format;
#[cfg(feature = "cli")]
pub(crate) use verification::probed::coloured_order;
pub use verification::probed::probed_order;
pub use verification::summary::summary;
pub use verification::{coloured_verification, verification};
