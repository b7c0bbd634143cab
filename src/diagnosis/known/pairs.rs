//! An entry beside its right value, and whether rounding explains the gap.
//!
//! Sizes are logarithms to base 10. Between numbers that are not rounded, the test is exact.

use num_rational::BigRational;

use crate::analysis::reading::written::precision;
use crate::exact::ball::{Ball, Exact};
use crate::exact::number::Number;
use crate::exact::rational::product;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::{Position, Role, Section};

use crate::tableau::sheet::Sheet;

pub(super) const NONE: f64 = f64::NEG_INFINITY;
/// A table that was computed, not copied, is off in all its entries. A gap may be 30 times the median one.
const NOISE: f64 = 1.5;
/// Among so many rounded entries, a few slips cannot move the median.
const ENOUGH_GAPS: usize = 5;
/// Rounded tables that agree to 7 digits are one method, whatever they print beyond those.
const FAINT: f64 = -7.0;

/// A coefficient, and the last place that it can be trusted to.
#[derive(Clone)]
pub(super) struct Printed {
    pub entry: Entry,
    unit: f64,
    looks_rounded: bool,
}

pub(super) struct Pair {
    pub at: Position,
    pub own: Entry,
    pub right: Entry,
    pub gap: f64,
    /// The digits explain a gap up to this.
    pub unit: f64,
    /// A gap below this is rounding, or the noise of a computed table.
    pub allowed: f64,
    /// The table itself is read as rounded here.
    pub is_rounded: bool,
    pub looks_rounded: bool,
}

impl Pair {
    pub fn new(at: Position, own: &Printed, right: &Printed) -> Self {
        Self {
            at,
            gap: gap(&own.entry.value, &right.entry.value),
            unit: own.unit.max(right.unit),
            allowed: own.unit.max(right.unit),
            is_rounded: own.unit > NONE,
            looks_rounded: own.looks_rounded || right.looks_rounded,
            own: own.entry.clone(),
            right: right.entry.clone(),
        }
    }

    pub fn differs(&self) -> bool {
        self.gap > NONE && self.gap > self.allowed - 1e-3
    }

    pub fn scale(&self) -> f64 {
        size(&self.right.value).max(0.0)
    }

    /// Far enough above the rounding for the analysis to feel it.
    pub fn is_felt(&self) -> bool {
        self.gap > self.allowed + 2.0 * NOISE
    }

    pub fn is_faint(&self) -> bool {
        self.allowed > NONE && self.gap < (self.scale() + FAINT).max(self.allowed + NOISE)
    }
}

fn size(x: &Number) -> f64 {
    x.enclose(16).size().log10()
}

pub(super) fn gap(x: &Number, y: &Number) -> f64 {
    match x.as_rational().zip(y.as_rational()) {
        _ if x.equals(y) => NONE,
        // Its size needs no lowest terms, which take most of the time.
        Some((x, y)) => {
            let above = product(x.numer(), y.denom()) - product(y.numer(), x.denom());
            size(&BigRational::new_raw(above, product(x.denom(), y.denom())).into())
        }
        None => size(&x.minus(y)),
    }
}

/// The entries in the form of `section`: as written, or else as a Butcher tableau or in the form of the textbook.
pub(super) fn printed(tableau: &Tableau, section: Section) -> Option<Sheet<Printed>> {
    let (sheet, precision) = (tableau.as_sheet()?, precision(tableau));
    let given =
        tableau.tolerance.as_ref().map(|given| Ball::from_rational(given, 0).size().log10());
    if sheet.section() != section {
        let values = sheet.map(|entry| entry.value.clone());
        let converted = if section == Section::Plain {
            Sheet::butcher(&values.linearised())
        } else {
            values.textbook()
        };
        // Each is made of several that were written.
        let coarsest = precision
            .parts()
            .filter(|(part, _)| part.role != Role::C)
            .map(|(_, digits)| 2.0 - f64::from(digits))
            .fold(NONE, f64::max);
        let unit = given.unwrap_or(coarsest);
        return Some(converted.map(|x| Printed {
            unit: unit + size(x).max(0.0),
            looks_rounded: unit > NONE,
            ..Printed::exact(x.clone())
        }));
    }
    Some(sheet.map_placed(|at, entry| {
        let by_tolerance = given.map(|given| given + size(&entry.value).max(0.0));
        let unit = by_tolerance.or(precision.place(at)).unwrap_or(NONE);
        let looks_rounded = precision.looks_rounded(at) && unit > NONE;
        Printed { entry: entry.clone(), unit, looks_rounded }
    }))
}

impl Printed {
    pub fn exact(value: Number) -> Self {
        Self::literal(&Entry::exact(value))
    }

    pub fn literal(entry: &Entry) -> Self {
        Self { entry: entry.clone(), unit: NONE, looks_rounded: false }
    }

    /// A number that was computed from these.
    pub fn made_of<'a>(value: Number, parts: impl Iterator<Item = &'a Self>) -> Self {
        let unit = parts.map(|part| part.unit).fold(NONE, f64::max) + 1.0;
        Self { unit, ..Self::exact(value) }
    }

    /// Σ ±termₖ, with a minus for those that are marked.
    pub fn sum(terms: &[(bool, &Self)]) -> Self {
        let values: Vec<Number> =
            terms.iter().map(|(minus, x)| x.entry.negated_if(*minus).value).collect();
        let unit =
            terms.iter().map(|(_, x)| x.unit).fold(NONE, f64::max) + (terms.len() as f64).log10();
        Self {
            unit,
            looks_rounded: terms.iter().any(|(_, x)| x.looks_rounded),
            ..Self::exact(Number::sum(&values))
        }
    }
}

/// The gap that is noise in a table with these entries in its step, relative to [`Pair::scale`].
pub(super) fn noise(step: &[Pair]) -> f64 {
    let mut gaps: Vec<f64> =
        step.iter().filter(|pair| pair.looks_rounded).map(|pair| pair.gap - pair.scale()).collect();
    gaps.sort_by(f64::total_cmp);
    let coarsest = step.iter().map(|pair| pair.allowed - pair.scale()).fold(FAINT, f64::max);
    // Gaps that are large all over are no noise, but another method or too few digits.
    let median =
        gaps.get(gaps.len() / 2).filter(|&&median| gaps.len() >= ENOUGH_GAPS && median <= coarsest);
    median.map_or(NONE, |median| median + NOISE)
}
