//! Proves what a Runge-Kutta method does.
//!
//! kutta holds a Butcher tableau in exact arithmetic and decides its order, stage order, stiff
//! accuracy and stability. From these it predicts the convergence rates of Rieder, Sayas and
//! Melenk for PDEs with boundary data.
//!
//! ```
//! let tableau = kutta::parse(r#"
//!     A = [["g"], ["1 - g", "g"]]
//!     b = ["1 - g", "g"]
//!     constants.g = "1 - 1/sqrt(2)"
//! "#)?;
//! let findings = kutta::verify(&tableau)?;
//! assert!(findings.is_exact() && findings.l_stable());
//! assert_eq!((findings.order(), findings.stage_order()), (2, 1));
//!
//! let rates = kutta::Rates::new(&findings, &kutta::rational("1/4")?);
//! assert_eq!(rates.graph_norm.rate, Ok(kutta::rational("5/4")?));
//! # Ok::<(), kutta::Error>(())
//! ```
//!
//! A solver can keep its coefficients honest with a test of three lines. On failure it prints the
//! witness, and the entry that is probably mistyped.
//!
//! ```
//! let tableau = kutta::load("tableaux/dormand-prince-5-4.toml").unwrap();
//! let findings = kutta::verify(&tableau).unwrap();
//! findings.assert_claims();
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` (default) | the `kutta` command, with `numerics` and `plots` |
//! | `numerics` | time stepping, convolution quadrature and the model problems |
//! | `plots` | SVG pictures; with `numerics`, the HTML report |
//! | `gmp` | floats of any precision, through `rug` |

// The command is written against the public API, under the name that any program uses.
#[cfg(feature = "cli")]
extern crate self as kutta;

mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnosis;
mod error;
mod exact;
mod explore;
mod input;
mod load;
#[cfg(feature = "numerics")]
pub mod numeric;
pub mod output;
mod probe;
#[cfg(feature = "numerics")]
pub mod problems;
mod refine;
mod source;
mod tableau;

/// The types behind the verdicts: witnesses, r(z), measures, and how a table was read.
pub mod evidence {
    pub use crate::analysis::claims::Checked;
    pub use crate::analysis::counterexample::Counterexample;
    pub use crate::analysis::measures::error_norms::{ErrorCoefficient, PrincipalError};
    pub use crate::analysis::measures::reducibility::Reducibility;
    pub use crate::analysis::measures::{EmbeddedMeasures, Extent, Measures, Region};
    pub use crate::analysis::order::trees::tree::Tree;
    pub use crate::analysis::rates::sharp::Cause;
    pub use crate::analysis::reading::tolerant::Rounding;
    pub use crate::analysis::stability::rational_function::RationalFunction;
    pub use crate::diagnosis::results::Likeness;
    pub use crate::exact::roots::complex_roots::Disc;
    pub use crate::exact::roots::real_roots::Bracket;
    pub use crate::tableau::origin::{Roles, Source};
}

pub use analysis::claims::{Answer, Outcome};
pub use analysis::defects::Defect;
pub use analysis::findings::{Findings, Warning};
pub use analysis::rates::{Prediction, Quantity, Rates};
pub use analysis::structure::Structure;
pub use diagnosis::results::Suspect;
pub use diagnosis::verify::{Options, verify, verify_with};
pub use error::{Error, ErrorKind, Result};
pub use exact::interrupt::Interrupt;
pub use exact::number::value::Value;
pub use explore::exploration::{Exploration, FamilyClaim, Interval};
pub use explore::explore;
pub use input::catalogue::names as catalogue;
pub use input::memory::arrays::{Arrays, Nested};
pub use input::memory::coefficient::Coefficient;
pub use input::rational;
pub use load::{load, load_all, load_file, parse, parse_all, scan_file};
pub use num_rational::BigRational;
pub use probe::{Float, ProbedOrder, Rhs, Stepper, probe, probe_order};
pub use refine::refinement::{Proof, Refinement};
pub use refine::{RefineOptions, refine};
pub use tableau::claims::Property;
pub use tableau::family::Family;
pub use tableau::parametric::Parametric;
pub use tableau::part::Form;
pub use tableau::{Coefficients, Tableau};
