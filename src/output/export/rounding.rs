//! Correctly rounded decimals of a tableau's entries.

use num_rational::BigRational;

use crate::exact::ball::{Ball, Exact};
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::rational::simplest_between;
use crate::output::array;
use crate::tableau::Tableau;
use crate::tableau::array::Array;
use crate::tableau::sheet::Sheet;

/// Enough to single out a double, and to tell on which side of a tie between two a number lies.
pub(super) const DOUBLE_DIGITS: usize = 17;
pub(super) const MANY_DIGITS: usize = 70;

/// Extra bits to try in turn (Ziv's strategy). What survives the last is a tie.
const GUARDS: [u32; 3] = [48, 256, 2048];

/// `None` while the two ends round differently, unless this is the `last` try.
fn of_ball(ball: &Ball, digits: usize, last: bool) -> Option<String> {
    let (low, high) = ball.bounds()?;
    let text = decimal::faithful(&low, digits);
    match decimal::rounded(&low, digits) == decimal::rounded(&high, digits) {
        true => Some(text),
        false => last.then(|| decimal::faithful(&simplest_between(&low, &high), digits)),
    }
}

fn bits(digits: usize, guard: u32) -> u32 {
    digits as u32 * 10 / 3 + guard
}

pub(super) fn of_number(x: &Number, digits: usize) -> String {
    match x.simplified() {
        Number::Rational(x) => decimal::faithful(&x, digits),
        x => {
            let attempt =
                |guard| of_ball(&x.enclose(bits(digits, guard)), digits, guard == GUARDS[2]);
            GUARDS.into_iter().find_map(attempt).unwrap_or_default()
        }
    }
}

/// The parts that the method has, each entry to `digits` significant digits.
pub(super) fn entries(tableau: &Tableau, digits: usize) -> Sheet<String> {
    if let Some(entries) = tableau.as_sheet() {
        return entries.map(|entry| of_number(&entry.value, digits));
    }
    let attempt = |guard: u32| {
        tableau
            .enclosures(bits(digits, guard))
            .map(|ball| of_ball(ball, digits, guard == GUARDS[2]))
    };
    let is_settled = |texts: &Array<Option<String>>| texts.iter().all(|(_, text)| text.is_some());
    let settled = GUARDS[..2].iter().map(|&guard| attempt(guard)).find(is_settled);
    Sheet::butcher(
        &settled.unwrap_or_else(|| attempt(GUARDS[2])).map(|text| text.clone().unwrap_or_default()),
    )
}

/// As [`entries`], with the rounded row sums if no nodes are given.
pub(super) fn with_nodes(tableau: &Tableau, digits: usize) -> Sheet<String> {
    match array::with_nodes(tableau) {
        Some(exact) => exact.map(|entry| of_number(&entry.value, digits)),
        None => entries(tableau, digits),
    }
}

/// A decimal that a compiler rounds to the double nearest to a number, from many of its digits.
/// Its own 17 digits can lie on the other side of a tie.
pub(super) fn for_double(long: &str) -> String {
    let short = |x: BigRational| decimal::faithful(&x, DOUBLE_DIGITS);
    let (own, nearest) =
        (decimal::parse_signed(long).map(short).unwrap_or_default(), long.parse::<f64>());
    let is_wrong = own.parse() != nearest;
    nearest.ok().filter(|_| is_wrong).and_then(BigRational::from_float).map_or(own, short)
}

/// Every entry, with nodes: to so many `digits`, or else for a double.
pub(super) fn for_code(tableau: &Tableau, digits: Option<usize>) -> Sheet<String> {
    digits.map_or_else(
        || with_nodes(tableau, MANY_DIGITS).map(|x| for_double(x)),
        |digits| with_nodes(tableau, digits),
    )
}
