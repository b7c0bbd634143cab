//! Turns the entries that differ from a known method into changes, in the file's own terms.

use super::compare::Comparison;
use super::pairs::{Pair, gap};
use crate::diagnosis::constants::{self, Constant};
use crate::diagnosis::edits::{Target, slips};
use crate::diagnosis::repair::{Change, Place, Repair, changed};
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::part::Position;
use crate::tableau::precision::LEAST_DECIMAL_DIGITS;

/// Where a right value is rounded, and the table has no decimals to go by.
const DEFAULT_DIGITS: usize = 17;

pub(super) fn repair(comparison: &Comparison<'_>, pairs: &[&Pair]) -> Option<Repair> {
    let tableau = comparison.tableau;
    let constants =
        constants::of(tableau, tableau.sheet.as_ref().filter(|_| comparison.is_as_written())?);
    let mut wrong =
        constants.iter().filter_map(|constant| wrong_constant(comparison, constant, pairs));
    let (mut changes, left) = match wrong.next() {
        Some((change, left)) => (vec![change], left),
        None => (Vec::new(), pairs.iter().map(|pair| pair.at).collect()),
    };
    for pair in pairs.iter().filter(|pair| left.contains(&pair.at)) {
        // A number that only stands in the wrong place keeps its spelling.
        let moved = pairs.iter().map(|other| &other.own).find(|own| fits(pair, &own.value));
        let new = moved.cloned().unwrap_or_else(|| spelled(comparison, pair, &pair.own));
        changes.push(Change { place: Place::Entry(pair.at), old: pair.own.clone(), new });
    }
    Repair::new(tableau, changes, 1)
}

/// One slip of the pen in a constant that accounts for all that differs in the step.
pub(super) fn by_a_constant(comparison: &Comparison<'_>) -> Option<Repair> {
    let tableau = comparison.tableau;
    let pairs: Vec<&Pair> =
        comparison.lines[0].pairs.iter().filter(|pair| pair.differs()).collect();
    // Short fractions, as in the θ-method, are a choice.
    let is_long =
        |pair: &&Pair| pair.right.value.as_rational().is_none() || pair.right.value.bits() > 8;
    let constants =
        constants::of(tableau, tableau.sheet.as_ref().filter(|_| pairs.iter().any(is_long))?);
    let covers = |constant: &&Constant| pairs.iter().all(|pair| constant.users.contains(&pair.at));
    let mut wrong = constants
        .iter()
        .filter(covers)
        .filter_map(|constant| wrong_constant(comparison, constant, &pairs));
    let (change, _) = wrong.find(|(change, left)| left.is_empty() && change.distance() == 1)?;
    Repair::new(tableau, vec![change], 1)
}

fn fits(pair: &Pair, value: &Number) -> bool {
    let gap = gap(value, &pair.right.value);
    gap == f64::NEG_INFINITY || gap < pair.allowed - 1e-3
}

/// Another value for the constant that mends some entries and spoils none; and those that it leaves.
fn wrong_constant(
    comparison: &Comparison<'_>,
    constant: &Constant,
    pairs: &[&Pair],
) -> Option<(Change, Vec<Position>)> {
    let tableau = comparison.tableau;
    let users: Vec<&Pair> =
        pairs.iter().copied().filter(|pair| constant.users.contains(&pair.at)).collect();
    let new =
        match users.iter().find(|pair| pair.own.formula == Formula::Name(constant.name.clone())) {
            Some(pair) => spelled(comparison, pair, &constant.entry),
            None => {
                let pair = users.first()?;
                let alone = Constant { users: vec![pair.at], ..constant.clone() };
                let mends = |formula: &Formula| {
                    let changed = tableau
                        .sheet
                        .as_ref()
                        .and_then(|entries| alone.set_to(formula, &tableau.scope, entries));
                    changed.is_some_and(|(_, entries)| fits(pair, &entries.at(pair.at).value))
                };
                let formula = slips(&constant.entry.formula).into_iter().find(mends)?;
                Entry::new(tableau.scope.for_trial().evaluate(&formula).ok()?, formula)
            }
        };
    let change =
        Change { place: Place::Constant(constant.clone()), old: constant.entry.clone(), new };
    let mended = changed(tableau, std::slice::from_ref(&change))?;
    let after = Comparison::new(&mended, comparison.known, comparison.by, false)?;
    // A formula spreads the rounding of its constant.
    let is_off = |pair: &&Pair| {
        pair.differs() && constant.users.contains(&pair.at) && pair.gap > pair.allowed + 1.0
    };
    let off: Vec<Position> = after.pairs().filter(is_off).map(|pair| pair.at).collect();
    let spoils = comparison.pairs().any(|pair| !pair.differs() && off.contains(&pair.at));
    let left = pairs
        .iter()
        .map(|pair| pair.at)
        .filter(|at| off.contains(at) || !constant.users.contains(at));
    (!spoils && off.len() < users.len()).then(|| (change, left.collect()))
}

/// The right value as `old` after one slip of the pen, or else in the style of the table.
fn spelled(comparison: &Comparison<'_>, pair: &Pair, old: &Entry) -> Entry {
    // An edit can switch a whole term off, as in 1/4 − 0/10, which nobody writes.
    let is_idle = |part: &&Formula| part.parts().iter().any(|factor| factor.literal() == Some("0"));
    let edited =
        by_one_edit(comparison, pair, old).filter(|new| !new.formula.parts().iter().any(is_idle));
    edited.unwrap_or_else(|| styled(comparison, pair, old))
}

pub(super) fn by_one_edit(comparison: &Comparison<'_>, pair: &Pair, old: &Entry) -> Option<Entry> {
    // This only narrows the edits down; `fits` decides.
    let digits = if pair.allowed.is_finite() { (-pair.allowed).max(1.0) } else { 60.0 };
    let bits = 64 + 4 * digits as u32;
    let target = Target {
        value: pair.right.value.approximate(bits),
        margin: decimal::power_of_ten(-(digits as i64)),
    };
    let edited = target.by_one_edit(old, &comparison.tableau.scope, bits).map(|(_, edited)| edited);
    edited.filter(|edited| fits(pair, &edited.value))
}

/// The right value in the style of the table.
pub(super) fn styled(comparison: &Comparison<'_>, pair: &Pair, old: &Entry) -> Entry {
    let right = &pair.right;
    let long =
        |entry: &Entry| entry.decimal_digits().filter(|&digits| digits >= LEAST_DECIMAL_DIGITS);
    let part = comparison.pairs().filter(|other| other.at.part == pair.at.part);
    let printed = part.filter_map(|other| long(&other.own)).chain(long(old)).max();
    let formula = match right.formula.names().is_empty() || right.value.as_rational().is_none() {
        true => constants::inlined(&right.formula, &comparison.known.scope),
        false => right.value.formula(),
    };
    // A sum of rounded numbers is no fraction that anybody would type, and a table of fractions
    // is no place for the root of a cubic.
    let is_foreign = right.value.as_rational().is_none()
        && comparison.pairs().all(|pair| pair.own.value.as_rational().is_some());
    let is_unwieldy = (pair.allowed.is_finite() || is_foreign)
        && formula.literal().is_none()
        && formula.to_string().len() > 60;
    let digits = printed.or(is_unwieldy.then_some(if pair.allowed.is_finite() {
        DEFAULT_DIGITS.max(-pair.allowed as usize)
    } else {
        DEFAULT_DIGITS
    }));
    let shorter = digits.filter(|&digits| {
        right.decimal_digits().is_none_or(|own| own > digits) && !right.value.is_plain_zero()
    });
    shorter
        .and_then(|digits| rounded(&right.value, digits))
        .unwrap_or(Entry::new(right.value.clone(), formula))
}

fn rounded(value: &Number, digits: usize) -> Option<Entry> {
    let exact = value.approximate(64 + 4 * digits as u32);
    let margin = decimal::power_of_ten(decimal::exponent(&exact) - 2 * digits as i64);
    Target { value: exact, margin }.as_decimal(digits)
}
