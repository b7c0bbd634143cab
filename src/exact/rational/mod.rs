//! Arithmetic on `BigRational` that takes as few and as small gcds as it can (Henrici's rules).

pub(crate) mod decimal;
pub(super) mod gcd;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::work;
use gcd::gcd;

fn words(x: &BigInt) -> u64 {
    x.bits() / 64 + 1
}

pub(crate) fn product(a: &BigInt, b: &BigInt) -> BigInt {
    work::spend(words(a) * words(b));
    a * b
}

fn quotient(a: &BigInt, divisor: &BigInt) -> BigInt {
    if divisor.is_one() {
        return a.clone();
    }
    work::spend(2 * words(divisor) * (words(a).saturating_sub(words(divisor)) + 1));
    match (a.to_i64(), divisor.to_i64()) {
        (Some(a), Some(divisor @ 1..)) => (a / divisor).into(),
        _ => a / divisor,
    }
}

/// The numerator and the denominator, if products of two such and their sums fit a word.
fn short(x: &BigRational) -> Option<(i64, i64)> {
    let half_word = |n: &BigInt| n.to_i32().map(i64::from);
    half_word(x.numer()).zip(half_word(x.denom()))
}

/// For a positive denominator.
fn short_ratio(numerator: i64, denominator: i64) -> BigRational {
    work::spend(0);
    let common = if denominator == 1 { 1 } else { numerator.gcd(&denominator) };
    BigRational::new_raw((numerator / common).into(), (denominator / common).into())
}

/// `numerator / denominator` in lowest terms; the denominator must not be zero.
pub(crate) fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    let (numerator, denominator) = (numerator.into(), denominator.into());
    let common = gcd(&numerator, &denominator) * denominator.signum();
    BigRational::new_raw(quotient(&numerator, &common), quotient(&denominator, &common))
}

/// For fractions in lowest terms. `==` recurses once for each continued-fraction term that the two
/// share, which overflows the stack on long ones that are close.
pub(crate) fn equal(a: &BigRational, b: &BigRational) -> bool {
    a.numer() == b.numer() && a.denom() == b.denom()
}

pub(crate) fn add(a: &BigRational, b: &BigRational) -> BigRational {
    if let (Some((p, q)), Some((r, s))) = (short(a), short(b)) {
        return short_ratio(p * s + r * q, q * s);
    }
    if a.is_integer() && b.is_integer() {
        work::spend(words(a.numer()) + words(b.numer()));
        return (a.numer() + b.numer()).into();
    }
    let common = gcd(a.denom(), b.denom());
    let (a_rest, b_rest) = (quotient(a.denom(), &common), quotient(b.denom(), &common));
    let sum = product(a.numer(), &b_rest) + product(b.numer(), &a_rest);
    let cancel = gcd(&sum, &common);
    BigRational::new_raw(quotient(&sum, &cancel), product(&a_rest, &quotient(b.denom(), &cancel)))
}

pub(crate) fn sub(a: &BigRational, b: &BigRational) -> BigRational {
    add(a, &-b)
}

pub(crate) fn mul(a: &BigRational, b: &BigRational) -> BigRational {
    if let (Some((p, q)), Some((r, s))) = (short(a), short(b)) {
        return short_ratio(p * r, q * s);
    }
    if a.is_integer() && b.is_integer() {
        return product(a.numer(), b.numer()).into();
    }
    let (first, second) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    BigRational::new_raw(
        product(&quotient(a.numer(), &first), &quotient(b.numer(), &second)),
        product(&quotient(a.denom(), &second), &quotient(b.denom(), &first)),
    )
}

pub(crate) fn midpoint(a: &BigRational, b: &BigRational) -> BigRational {
    mul(&add(a, b), &power_of_two(-1))
}

pub(crate) fn power_of_two(exponent: i64) -> BigRational {
    work::spend(exponent.unsigned_abs() / 64);
    let power = BigRational::from(BigInt::one() << exponent.unsigned_abs());
    if exponent < 0 { power.recip() } else { power }
}

/// log₂|x| to within one.
pub(crate) fn rough_log2(x: &BigRational) -> i64 {
    x.numer().bits() as i64 - x.denom().bits() as i64
}

/// The largest positive rational of which all `values` are whole multiples; 0 if all are 0.
pub(crate) fn content<'a>(values: impl Iterator<Item = &'a BigRational>) -> BigRational {
    let (mut numerator, mut denominator) = (BigInt::zero(), BigInt::one());
    for value in values {
        numerator = gcd(&numerator, value.numer());
        if !value.is_integer() {
            let new_part = quotient(value.denom(), &gcd(&denominator, value.denom()));
            denominator = product(&denominator, &new_part);
        }
    }
    BigRational::new_raw(numerator, denominator)
}

/// `value / content` for a value that `content` divides: no gcd is needed.
pub(crate) fn multiple_of(value: &BigRational, content: &BigRational) -> BigRational {
    let widen = quotient(content.denom(), value.denom());
    product(&quotient(value.numer(), content.numer()), &widen).into()
}

/// The fraction with the smallest denominator in `[low, high]`, by continued fractions.
pub(crate) fn simplest_between(low: &BigRational, high: &BigRational) -> BigRational {
    if !low.is_positive() {
        return if high.is_negative() { -simplest_between(&-high, &-low) } else { Zero::zero() };
    }
    let (mut low, mut high) = (low.clone().into_raw(), high.clone().into_raw());
    let mut previous = (BigInt::zero(), BigInt::one());
    let mut current = (BigInt::one(), BigInt::zero());
    loop {
        work::spend(8 * words(&low.0));
        let (whole, rest) = low.0.div_rem(&low.1);
        let ceiling = if rest.is_zero() { whole.clone() } else { &whole + 1 };
        let last = &ceiling * &high.1 <= high.0;
        let term = if last { ceiling } else { whole };
        let next = (&term * &current.0 + &previous.0, &term * &current.1 + &previous.1);
        if last {
            return BigRational::new_raw(next.0, next.1);
        }
        (previous, current) = (current, next);
        (low, high) = ((high.1.clone(), high.0 - term * high.1), (low.1, rest));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_agree_with_num_rational_in_lowest_terms() {
        let sizes = [1, 2, 3, 4, 6, (1 << 31) - 1, 1 << 31, 3 << 40, (1 << 63) - 1, 1_i128 << 63];
        let numerators = sizes.into_iter().flat_map(|p| [p, -p]).chain([0]);
        let values: Vec<_> = numerators.flat_map(|p| sizes.map(|q| ratio(p, q))).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            assert_eq!(add(a, b).into_raw(), (a + b).into_raw());
            assert_eq!(mul(a, b).into_raw(), (a * b).into_raw());
        }
    }

    #[test]
    fn finds_the_classical_approximation_of_pi() {
        let (low, high) = (ratio(3_141_592, 1_000_000), ratio(3_141_593, 1_000_000));
        assert_eq!(simplest_between(&low, &high), ratio(355, 113));
        assert_eq!(simplest_between(&-&high, &-&low), ratio(-355, 113));
        assert_eq!(simplest_between(&low, &low), low);
    }
}
