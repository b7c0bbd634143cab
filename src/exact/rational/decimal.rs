//! Decimal text for rationals, rounded once and correctly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::exact::rational::{self, rough_log2};
use crate::exact::work;

pub(crate) fn power_of_ten(exponent: i64) -> BigRational {
    let power = BigRational::from(BigInt::from(10).pow(exponent.unsigned_abs() as u32));
    if exponent < 0 { power.recip() } else { power }
}

/// A decimal of three digits that is about 10^`log`, and no less.
pub(crate) fn above(log: f64) -> BigRational {
    let last = log.floor() - 2.0;
    let digits = BigInt::from(10_f64.powf(log - last).ceil() as i64);
    rational::mul(&digits.into(), &power_of_ten(last as i64))
}

/// The value of an unsigned literal such as `12`, `0.50` or `2.5e-3`.
pub(crate) fn parse(literal: &str) -> Option<BigRational> {
    let (digits, exponent) = parts(literal)?;
    let mut whole: BigInt = digits.parse().ok()?;
    let Some(zeros) = whole.trailing_zeros().filter(|_| exponent < 0) else {
        return Some(rational::mul(&whole.into(), &power_of_ten(exponent)));
    };
    // Only twos and fives can cancel, which needs no gcd.
    let (places, mut fives) = (exponent.unsigned_abs(), exponent.unsigned_abs());
    while fives > 0 && (&whole % 5_u32).is_zero() {
        work::spend(whole.bits() / 32);
        (whole, fives) = (whole / 5_u32, fives - 1);
    }
    work::spend((places / 19).pow(2));
    let twos = zeros.min(places);
    Some(BigRational::new_raw(whole >> twos, BigInt::from(5).pow(fives as u32) << (places - twos)))
}

pub(crate) fn parse_signed(text: &str) -> Option<BigRational> {
    text.strip_prefix('-').map_or_else(|| parse(text), |size| Some(-parse(size)?))
}

/// A literal's digits, and the power of ten of the last one.
pub(crate) fn parts(literal: &str) -> Option<(String, i64)> {
    let (mantissa, exponent) = literal.split_once('e').unwrap_or((literal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    Some((format!("{whole}{fraction}"), exponent))
}

pub(crate) fn significant_digits(literal: &str) -> usize {
    parts(literal).map_or(0, |(digits, _)| digits.trim_start_matches('0').len())
}

/// The digits that so many bits reach into: 16 for a double.
pub(crate) fn digits_in(bits: u32) -> usize {
    bits as usize * 30_103 / 100_000 + 1
}

/// ⌊log₁₀|x|⌋ for x ≠ 0.
pub(crate) fn exponent(x: &BigRational) -> i64 {
    let mut exponent = ((rough_log2(x) - 1) * 30_103).div_euclid(100_000) - 1;
    while power_of_ten(exponent + 1) <= x.abs() {
        exponent += 1;
    }
    exponent
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    /// Ties go to the even digit.
    Nearest,
    Down,
    Up,
}

/// `x` to the nearest number of `digits` significant digits, with trailing zeros kept.
pub(crate) fn rounded(x: &BigRational, digits: usize) -> String {
    directed(x, digits, Direction::Nearest)
}

/// As [`rounded`]. Trailing zeros are kept where they show the precision, and dropped from an exact value.
pub(crate) fn faithful(x: &BigRational, digits: usize) -> String {
    let text = rounded(x, digits);
    if parse_signed(&text).is_some_and(|shown| rational::equal(&shown, x)) {
        trimmed(&text)
    } else {
        text
    }
}

/// As [`rounded`], without trailing zeros: for display, where they would only be noise.
pub(crate) fn short(x: &BigRational, digits: usize) -> String {
    trimmed(&rounded(x, digits))
}

pub(crate) fn trimmed(text: &str) -> String {
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    match mantissa.contains('.') {
        true => format!("{}{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.')),
        false => text.to_owned(),
    }
}

pub(crate) fn directed(x: &BigRational, digits: usize, direction: Direction) -> String {
    if x.is_zero() {
        return "0".into();
    }
    let mut leading = exponent(x);
    let scale = power_of_ten(digits as i64 - 1 - leading);
    let denominator = x.denom() * scale.denom();
    let (floor, rest) = (x.numer() * scale.numer()).div_mod_floor(&denominator);
    let up = match direction {
        Direction::Down => false,
        Direction::Up => !rest.is_zero(),
        Direction::Nearest => (rest * 2 + u8::from(floor.is_odd())) > denominator,
    };
    let mut text = if up { floor + BigInt::one() } else { floor }.magnitude().to_string();
    if text.len() > digits {
        text.pop();
        leading += 1;
    }
    let sign = if x.is_negative() { "-" } else { "" };
    let with_point = |at: usize| match text.split_at(at) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    };
    match leading {
        -4..0 => format!("{sign}0.{}{text}", "0".repeat((-leading - 1) as usize)),
        0.. if leading < digits as i64 => format!("{sign}{}", with_point(leading as usize + 1)),
        _ => format!("{sign}{}e{leading}", with_point(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::rational::ratio;

    #[test]
    fn decimals_are_read_in_lowest_terms() {
        for (n, places) in (0..700).flat_map(|n| (0..5).map(move |places| (n, places))) {
            let expected = BigRational::new(n.into(), BigInt::from(10).pow(places));
            assert_eq!(parse(&format!("{n}e-{places}")).unwrap().into_raw(), expected.into_raw());
        }
    }

    #[test]
    fn rounds_ties_to_even_and_carries() {
        assert_eq!(rounded(&ratio(1, 8), 2), "0.12");
        assert_eq!(rounded(&ratio(-3, 8), 2), "-0.38");
        assert_eq!(rounded(&ratio(9_996, 1_000), 3), "10.0");
        assert_eq!(rounded(&ratio(1, 3_000_000), 3), "3.33e-7");
        assert_eq!(rounded(&ratio(12_345, 1), 3), "1.23e4");
        assert_eq!(directed(&ratio(-1, 3), 2, Direction::Down), "-0.34");
        assert_eq!(directed(&ratio(-1, 3), 2, Direction::Up), "-0.33");
    }
}
