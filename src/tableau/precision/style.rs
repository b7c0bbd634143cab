//! How a part of a table is printed: with fixed decimals or not, padded with zeros, or from floats.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::digits::{length, trailing_zeros};
use crate::exact::ball::Exact;
use crate::exact::rational::decimal;
use crate::exact::rational::{add, equal, simplest_between, sub};
use crate::tableau::array::Entry;
use crate::tableau::part::Position;

/// Nobody chooses several values of so many digits.
const UNCHOSEN_DIGITS: i64 = 7;
/// So many last digits may be zeros by chance.
const CHANCE_ZEROS: i64 = 2;

/// What the text of an entry shows. Places are whole here.
#[derive(Clone, Copy)]
pub(super) struct Print<'a> {
    pub at: Position,
    entry: &'a Entry,
    /// The place before its first digit.
    lead: i64,
    /// `None` unless it looks rounded.
    pub digits: Option<i64>,
    /// The last place of a decimal, with and without its trailing zeros.
    pub last: Option<(i64, i64)>,
}

/// What the entries that look rounded have in common.
#[derive(Clone, Copy)]
pub(super) struct Style {
    digits: i64,
    pub place: i64,
    is_padded: bool,
    /// Several are much shorter than the others.
    is_mixed: bool,
    /// The bits of the floats that they were printed from.
    bits: Option<u32>,
}

pub(super) fn size(entry: &Entry) -> f64 {
    entry.value.enclose(16).size().log10()
}

/// It passes over dropped zeros and chosen values, and over a lone long entry.
pub(super) fn upper_quartile<T: Ord + Copy>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    values.get(values.len() * 3 / 4).copied()
}

impl<'a> Print<'a> {
    pub(super) fn new(at: Position, entry: &'a Entry, digits: Option<usize>) -> Self {
        let decimal = entry.formula.literal().and_then(decimal::parts);
        let lead = match &decimal {
            Some((text, last)) => last + text.trim_start_matches('0').len() as i64,
            None => (size(entry) + 1e-6).floor() as i64 + 1,
        };
        let last = decimal.map(|(text, last)| (last, last + trailing_zeros(&text) as i64));
        Self { at, entry, lead, digits: digits.map(|digits| digits as i64), last }
    }

    /// Its own last place. The terms of a formula may have cancelled, so that counts from the point.
    fn place(&self, without_zeros: bool) -> Option<i64> {
        match self.last {
            Some((last, stripped)) => Some(if without_zeros { stripped } else { last }),
            None => Some(self.lead.max(0) - self.digits?),
        }
    }

    fn digits(&self, without_zeros: bool) -> Option<i64> {
        let zeros = self.last.filter(|_| without_zeros).map_or(0, |(last, bare)| bare - last);
        Some(self.digits? - zeros)
    }

    /// Whether, without its zeros, it rounds a short fraction that no decimal equals.
    fn is_recurring(&self) -> bool {
        let Some((value, (_, last))) = self.entry.value.as_rational().zip(self.last) else {
            return false;
        };
        let unit = decimal::power_of_ten(last);
        let denominator = simplest_between(&sub(value, &unit), &add(value, &unit)).denom().clone();
        2 * length(&denominator) as i64 + CHANCE_ZEROS <= -last
            && !BigInt::from(10).pow(-last as u32).is_multiple_of(&denominator)
    }

    /// Whether a float of so many bits prints as this.
    fn is_float(&self, bits: u32, is_padded: bool) -> bool {
        let (Some(value), Some(digits)) = (self.entry.value.as_rational(), self.digits(is_padded))
        else {
            return false;
        };
        let float = value.to_f64().map(|x| if bits < 53 { f64::from(x as f32) } else { x });
        let shown =
            float.and_then(BigRational::from_float).map(|x| decimal::rounded(&x, digits as usize));
        shown
            .and_then(|text| decimal::parse_signed(&text))
            .is_some_and(|shown| equal(&shown, value))
    }
}

impl Style {
    /// `None` if no entry looks rounded. `whole` is the style of the table that these are a part of.
    pub(super) fn of(prints: &[Print<'_>], whole: Option<Self>) -> Option<Self> {
        let long = || prints.iter().filter(|x| x.digits.is_some());

        // One entry may end in zeros by chance or by a slip.
        let is_lone = long().nth(1).is_none();
        let ends_in_zero = |x: &&Print<'_>| x.digits(true) < x.digits(false);
        let is_padded = 4 * long().filter(ends_in_zero).count() >= 3 * long().count()
            && (!is_lone || whole.is_some_and(|x| x.is_padded) || long().all(Print::is_recurring));
        let digits = upper_quartile(long().filter_map(|x| x.digits(is_padded)))?;
        let place = -upper_quartile(long().filter_map(|x| Some(-x.place(is_padded)?)))?;

        let is_source = |bits: &u32| {
            i64::from(*bits) < (digits + 1) * 10 / 3 && long().all(|x| x.is_float(*bits, is_padded))
        };
        let bits = [f32::MANTISSA_DIGITS, f64::MANTISSA_DIGITS].into_iter().find(is_source);
        let style = Self { digits, place, is_padded, is_mixed: false, bits };
        let shorter: BTreeSet<_> = long()
            .filter(|x| style.is_much_shorter(x))
            .filter_map(|x| Some(decimal::parts(x.entry.formula.literal()?)?.0))
            // Halving ends a decimal in 25 or 75, so those are mostly exact.
            .filter(|text| {
                !["25", "75"].iter().any(|end| text.trim_end_matches('0').ends_with(end))
            })
            .collect();
        Some(Self { is_mixed: shorter.len() > 1.max(long().count() / 8), ..style })
    }

    pub(super) fn shown_digits(&self) -> u32 {
        (self.digits as u32).min(self.bits.map_or(u32::MAX, |bits| bits * 3 / 10 + 2))
    }

    /// The table has significant digits or fixed decimals, and the coarser of the two is safe.
    fn usual_place(&self, x: &Print<'_>) -> i64 {
        self.place.max(x.lead - self.digits)
    }

    fn is_much_shorter(&self, x: &Print<'_>) -> bool {
        x.last.is_some_and(|(_, stripped)| stripped > self.usual_place(x) + CHANCE_ZEROS)
            && x.digits(true) >= Some(UNCHOSEN_DIGITS)
    }

    pub(super) fn place_of(&self, x: &Print<'_>) -> f64 {
        let usual = self.usual_place(x);
        let own = match self.is_mixed && self.is_much_shorter(x) {
            true => x.place(true),
            // Many digits of a number as small as the rounding of the others are the noise of a zero.
            false if x.lead <= 1 - self.digits && x.digits >= Some(UNCHOSEN_DIGITS) => Some(x.lead),
            false if x.digits.is_none() || self.is_padded => {
                x.place(self.is_padded).filter(|&own| own <= usual)
            }
            false => x.place(self.is_padded).filter(|&own| own <= usual + CHANCE_ZEROS),
        };
        let of_float = |bits: u32| size(x.entry) - f64::from(bits) * std::f64::consts::LOG10_2;
        (own.unwrap_or(usual) as f64).max(self.bits.map_or(f64::MIN, of_float))
    }
}
