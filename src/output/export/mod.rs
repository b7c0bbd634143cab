//! Writes a tableau in another notation.

mod document;
mod forms;
mod latex;
mod rounding;
mod snapshot;
mod source;

use crate::error::{Error, Result};
use crate::exact::work;
use crate::tableau::Tableau;

const MAX_DIGITS: usize = 2_000;
/// Word operations for computing the digits.
const BUDGET: u64 = 20_000_000_000;

/// What [`export`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Notation {
    /// A tableau file
    Toml,
    /// A tableau file with the same keys
    Json,
    /// A Butcher array that needs no package
    Latex,
    /// Constant arrays of f64
    Rust,
    /// Static arrays of double, or of long double above 17 digits
    C,
    /// A module with a subroutine that fills the arrays
    Fortran,
    /// Arrays of rationals, or of floats
    Julia,
    /// Lists of fractions, or of floats
    Python,
}

/// The tableau in `notation`: exact where that allows it, and correctly rounded where not.
///
/// With `digits`, every entry is rounded to that many significant digits.
///
/// # Errors
/// If `digits` is 0, or past the limit on digits or work.
pub fn export(tableau: &Tableau, notation: Notation, digits: Option<usize>) -> Result<String> {
    match digits {
        Some(0) => return Err(Error::invalid("a number needs at least one digit")),
        Some(digits) if digits > MAX_DIGITS => {
            return Err(Error::limit("an export may have 2,000 digits"));
        }
        _ => {}
    }
    work::within(BUDGET, "the export", || match notation {
        Notation::Toml => document::toml(tableau, digits),
        Notation::Json => document::json(tableau, digits),
        Notation::Latex => latex::array(tableau, digits),
        Notation::Rust => source::rust(tableau, digits),
        Notation::C => source::c(tableau, digits),
        Notation::Fortran => source::fortran(tableau, digits),
        Notation::Julia => source::julia(tableau, digits),
        Notation::Python => source::python(tableau, digits),
    })
}
