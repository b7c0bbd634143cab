//! A real number among the findings.

use std::fmt;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Number;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;

/// Exact values that take more characters than this are shortened for people.
const LONGEST_SHOWN: usize = 48;

/// A real number that knows whether it is exact or comes from a rounded table.
///
/// It displays as a formula such as `1 - sqrt(3)` if exact, and as a decimal if not.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) number: Number,
    /// The digits worth showing, if it is not exact.
    pub(crate) digits: Option<usize>,
}

impl Value {
    pub(crate) fn exact(number: &Number) -> Self {
        Self { number: number.simplified(), digits: None }
    }

    /// Whether it is proved, and not merely true of a table within its tolerance.
    pub fn is_exact(&self) -> bool {
        self.digits.is_none()
    }

    /// The value, if it is exact and rational.
    pub fn as_rational(&self) -> Option<&BigRational> {
        self.number.as_rational().filter(|_| self.is_exact())
    }

    /// The value as a float.
    pub fn to_f64(&self) -> f64 {
        self.number.approximate(64).to_f64().unwrap_or(f64::NAN)
    }

    /// The value itself if it is rational, and else a fraction within relative 2^−`bits` of it.
    pub fn approximate(&self, bits: u32) -> BigRational {
        self.number.approximate(bits)
    }

    /// As it displays, but with `root_of` in place of the names of a file's constants.
    pub fn formula(&self) -> String {
        if self.is_exact() { self.number.formula_in_full().to_string() } else { self.to_string() }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.number.is_exactly_zero()
    }

    pub(crate) fn decimal(&self, digits: usize) -> String {
        decimal::short(&self.number.approximate(64 + 4 * digits as u32), digits)
    }

    /// For people: exact if that is short, and else marked as rounded.
    pub(crate) fn brief(&self) -> String {
        let short = self.is_exact() && self.number.bits() < 8 * LONGEST_SHOWN as u64;
        match short.then(|| self.to_string()) {
            Some(text) if text.len() <= LONGEST_SHOWN => text,
            _ => format!("≈ {}", self.decimal(6)),
        }
    }

    /// `= value` or `≈ value`, to follow a formula.
    pub(crate) fn equation(&self) -> String {
        match self.brief() {
            text if text.starts_with('≈') => text,
            text if self.number.as_rational().is_some() => format!("= {text}"),
            text => format!("= {text} ≈ {}", self.decimal(6)),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.digits {
            None => self.number.fmt(f),
            Some(digits) => f.write_str(&self.decimal(digits)),
        }
    }
}
