//! Proves what a Runge-Kutta method does.

mod analysis;
mod error;
mod exact;
mod input;
#[cfg(feature = "numerics")]
pub mod numeric;
pub mod output;
#[cfg(feature = "numerics")]
pub mod problems;
mod tableau;

pub use analysis::claims::Outcome;
pub use analysis::defects::Defect;
pub use analysis::findings::{Findings, Suspect, Warning};
pub use analysis::rates::{Prediction, Quantity, Rates};
pub use analysis::structure::Structure;
pub use analysis::value::Value;
pub use analysis::verify::{Options, verify, verify_with};
pub use error::{Error, ErrorKind, Result};
pub use input::catalogue::names as catalogue;
pub use input::{load, load_file, parse, rational};
pub use num_rational::BigRational;
pub use tableau::family::Family;
pub use tableau::{Coefficients, Tableau};
