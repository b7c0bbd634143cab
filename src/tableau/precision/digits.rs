//! Whether a number looks rounded, and to how many digits.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::exact::formula::Formula;
use crate::exact::rational::decimal;
use crate::exact::rational::ratio;

/// A shorter decimal, such as 0.4973, is taken for a chosen value.
pub(crate) const LEAST_DECIMAL_DIGITS: usize = 5;
/// A fraction with fewer digits in all, such as 19372/6561, is taken for exact.
const LEAST_FRACTION_DIGITS: usize = 10;
/// Long fractions are often exact, so they never stand for a coarser rounding than this.
const COARSEST_FRACTION: usize = 12;

/// The fewest digits among the pieces of a formula that look rounded.
pub(super) fn digits_of(
    formula: &Formula,
    constants: &HashMap<&str, Option<usize>>,
    with_fractions: bool,
) -> Option<usize> {
    let inner = || {
        formula.parts().into_iter().filter_map(|part| digits_of(part, constants, with_fractions))
    };
    match formula {
        Formula::Literal(text) => decimal_digits(text),
        Formula::Name(name) => constants.get(name.as_str()).copied().flatten(),
        // `near` only picks the root.
        Formula::RootOf(polynomial, _) => digits_of(polynomial, constants, with_fractions),
        Formula::Product(factors) if with_fractions => {
            let quotients = factors.windows(2).filter(|pair| !pair[0].0 && pair[1].0);
            quotients
                .filter_map(|pair| fraction_digits(&pair[0].1, &pair[1].1))
                .chain(inner())
                .min()
        }
        _ => inner().min(),
    }
}

pub(super) fn length(n: &BigInt) -> usize {
    n.magnitude().to_string().len()
}

pub(super) fn trailing_zeros(digits: &str) -> usize {
    digits.len() - digits.trim_end_matches('0').len()
}

/// A decimal that is exactly a simple fraction, such as 0.109375 or 0.5000000, was not rounded.
fn decimal_digits(text: &str) -> Option<usize> {
    let digits = decimal::significant_digits(text);
    let bare = (digits >= LEAST_DECIMAL_DIGITS)
        .then(|| digits.checked_sub(trailing_zeros(&decimal::parts(text)?.0)))??;
    let is_long = bare >= LEAST_DECIMAL_DIGITS || bare + 1 == digits;
    (is_long && 2 * length(decimal::parse(text)?.denom()) > bare + 1).then_some(digits)
}

/// A best approximation p/q is good to about as many digits as p and q have together.
fn fraction_digits(numerator: &Formula, denominator: &Formula) -> Option<usize> {
    let whole = |formula: &Formula| {
        decimal::parse(formula.literal()?).filter(|x| x.is_integer() && !x.is_zero())
    };
    let (p, q) = (whole(numerator)?.to_integer(), whole(denominator)?.to_integer());
    let only_powers_of = |base: u8| {
        let mut rest = q.clone();
        while rest.is_multiple_of(&base.into()) {
            rest /= base;
        }
        rest.is_one()
    };
    // Over a power of 10 or 2 it is a decimal or a float in disguise.
    if only_powers_of(10) || only_powers_of(2) {
        return Some(length(&p)).filter(|&digits| digits >= LEAST_FRACTION_DIGITS);
    }
    let reduced = ratio(p, q);
    let digits = length(reduced.numer()) + length(reduced.denom());
    (digits >= LEAST_FRACTION_DIGITS).then_some(digits.max(COARSEST_FRACTION))
}
