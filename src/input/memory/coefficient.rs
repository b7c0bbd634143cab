//! One number that a program holds in memory.

use std::fmt;

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::check_length;
use crate::exact::rational::decimal;
use crate::exact::rational::{equal, ratio};
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::part::{Part, Role};
use crate::tableau::sheet::Sheet;

/// A single with a longer significand was rounded, and not chosen as 19/512 is.
pub(crate) const CHOSEN_BITS: u64 = 16;

/// An entry for [`Arrays`](crate::Arrays), made by `into()`.
///
/// An integer or a fraction is exact. An `f64` or `f32` keeps its exact value, and counts as rounded to
/// its own precision. Text is a formula, as in a tableau file.
#[derive(Clone, Debug)]
pub struct Coefficient(Held);

#[derive(Clone, Debug)]
enum Held {
    Formula(String),
    Exact(BigRational),
    /// The value, the bits of the significand, and the shortest decimal if that is known.
    Float(BigRational, u32, Option<String>),
    /// What it is instead of a number.
    Unusable(String),
}

impl Coefficient {
    /// A float of another kind, whose significand has so many `bits`: from 8 to 30,000.
    pub fn rounded(value: BigRational, bits: u32) -> Self {
        match (Self::from(value).0, bits) {
            (Held::Exact(value), 8..=30_000) => {
                let near = value.to_f64().unwrap_or_default();
                let usual = if bits == f32::MANTISSA_DIGITS {
                    Self::from(near as f32)
                } else {
                    near.into()
                };
                match &usual.0 {
                    Held::Float(own, own_bits, _) if equal(own, &value) && *own_bits == bits => {
                        usual
                    }
                    _ => Self(Held::Float(value, bits, None)),
                }
            }
            (Held::Exact(_), _) => Self(Held::Unusable(format!("a float of {bits} bits"))),
            (other, _) => Self(other),
        }
    }

    /// Its value, if it is an `f32` or an `f64`.
    pub fn as_float(&self) -> Option<f64> {
        match &self.0 {
            Held::Float(value, bits, _) if *bits <= f64::MANTISSA_DIGITS => value.to_f64(),
            _ => None,
        }
    }

    /// What [`Coefficient::rounded`] takes to make it, if it is a float of any kind.
    pub fn as_rounded(&self) -> Option<(&BigRational, u32)> {
        if let Held::Float(value, bits, _) = &self.0 { Some((value, *bits)) } else { None }
    }

    fn float(value: f64, bits: u32, text: String) -> Self {
        Self(match BigRational::from_float(value) {
            Some(value) => Held::Float(value, bits, Some(text.trim_end_matches(".0").into())),
            None => Held::Unusable(text),
        })
    }

    /// The formula that is still to be read, or the entry.
    pub(crate) fn resolved(&self) -> Result<std::result::Result<Entry, &str>> {
        let entry = match &self.0 {
            Held::Formula(text) => return Ok(Err(text.trim())),
            Held::Unusable(what) => {
                return Err(Error::invalid(format!("{what} is no finite number that kutta takes")));
            }
            Held::Exact(value) | Held::Float(value, ..) => check_length(value.clone().into())?,
        };
        Ok(Ok(match &self.0 {
            Held::Float(value, bits, _) if !value.is_zero() => Entry {
                value: entry,
                formula: Formula::decimal(&self.to_string()),
                bits: Some(*bits),
            },
            _ => Entry::exact(entry),
        }))
    }
}

/// Whether the wider floats among these all fit into `bits` bits, and some were rounded to that.
fn were_narrower<'a>(entries: impl Iterator<Item = &'a Entry>, bits: u32) -> bool {
    let significand = |entry: &Entry| {
        let numerator = entry.value.as_rational()?.numer().abs();
        (entry.bits? > bits).then_some(numerator.bits() - numerator.trailing_zeros()?)
    };
    let longest = entries.filter_map(significand).max();
    longest.is_some_and(|longest| CHOSEN_BITS < longest && longest <= u64::from(bits))
}

/// Gives floats that were widened the precision that they had before, and warns of it.
pub(super) fn narrow_floats(sheet: &mut Sheet<Entry>) -> Vec<(Concern, String)> {
    let narrowed =
        |x: &Entry, bits: u32| Entry { bits: x.bits.map(|own| own.min(bits)), ..x.clone() };
    let of_step = sheet.iter().filter(|(at, _)| at.part.role != Role::C).map(|(_, x)| x);
    if were_narrower(of_step, f32::MANTISSA_DIGITS) {
        *sheet = sheet.map(|x| narrowed(x, f32::MANTISSA_DIGITS));
        let message =
            "the entries are held in wider floats, but each was rounded to single precision before";
        return vec![(Concern::SinglePrecision, message.into())];
    }
    let was_double =
        |rows: &Vec<Vec<Entry>>| were_narrower(rows.iter().flatten(), f64::MANTISSA_DIGITS);
    let parts: Vec<Part> =
        sheet.blocks().filter(|(_, rows)| was_double(rows)).map(|x| x.0).collect();
    *sheet = sheet.map_placed(|at, x| match parts.contains(&at.part) {
        true => narrowed(x, f64::MANTISSA_DIGITS),
        false => x.clone(),
    });
    let warning = |part: Part| {
        let key = part.key();
        (
            Concern::DoublePrecision,
            format!("{key} is held in wider floats, but was rounded to double precision before"),
        )
    };
    parts.into_iter().map(warning).collect()
}

/// As a tableau file would have it.
impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Held::Formula(text) | Held::Unusable(text) | Held::Float(_, _, Some(text)) => {
                text.fmt(f)
            }
            Held::Exact(value) => value.fmt(f),
            Held::Float(value, bits, None) => {
                decimal::short(value, decimal::digits_in(*bits) + 1).fmt(f)
            }
        }
    }
}

impl From<&Entry> for Coefficient {
    fn from(entry: &Entry) -> Self {
        let written = entry.formula.literal().map(|_| entry.formula.to_string());
        Self(match entry.value.as_rational().zip(entry.bits) {
            Some((value, bits)) => Held::Float(value.clone(), bits, written),
            None => Held::Formula(
                written.unwrap_or_else(|| entry.value.simplified().formula_in_full().to_string()),
            ),
        })
    }
}

impl From<f64> for Coefficient {
    fn from(x: f64) -> Self {
        Self::float(x, f64::MANTISSA_DIGITS, format!("{x:?}"))
    }
}

impl From<f32> for Coefficient {
    fn from(x: f32) -> Self {
        Self::float(x.into(), f32::MANTISSA_DIGITS, format!("{x:?}"))
    }
}

impl From<i32> for Coefficient {
    fn from(x: i32) -> Self {
        Self(Held::Exact(ratio(x, 1)))
    }
}

impl From<i64> for Coefficient {
    fn from(x: i64) -> Self {
        Self(Held::Exact(ratio(x, 1)))
    }
}

impl<T: Into<BigInt>> From<Ratio<T>> for Coefficient {
    fn from(x: Ratio<T>) -> Self {
        let (numerator, denominator) = x.into_raw();
        Self(match (numerator.into(), denominator.into()) {
            (_, zero) if zero.is_zero() => Held::Unusable("a fraction over 0".into()),
            // Too long a one is refused later, and is not worth a gcd.
            (p, q) if p.bits() + q.bits() > 1 << 20 => Held::Exact(Ratio::new_raw(p, q)),
            (p, q) => Held::Exact(ratio(p, q)),
        })
    }
}

impl From<&str> for Coefficient {
    fn from(formula: &str) -> Self {
        Self(Held::Formula(formula.into()))
    }
}

impl From<String> for Coefficient {
    fn from(formula: String) -> Self {
        Self(Held::Formula(formula))
    }
}
