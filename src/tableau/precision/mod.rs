//! The uncertainty of each entry.
//!
//! A *place* is log₁₀ of an uncertainty. That is a whole unit of the last digit, since nothing
//! shows whether a decimal was rounded or cut.

mod digits;
pub(crate) mod printed;
mod style;

use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use super::array::Entry;
use super::part::{Part, Position, Role};
use super::sheet::Sheet;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
pub(crate) use digits::LEAST_DECIMAL_DIGITS;
use style::size;

/// Where the digits say nothing, a fraction of so many bits, such as 11/16, is taken for chosen.
const SHORT_BITS: u64 = 12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Precision {
    /// The digits of each part that is rounded.
    digits: BTreeMap<Part, u32>,
    /// Each uncertain entry's place, and whether it looks rounded by itself.
    places: BTreeMap<Position, (f64, bool)>,
}

impl Precision {
    /// Every entry but the zeros may be off by 10^`place` times max(1, |x|).
    pub fn uniform(entries: &Sheet<Entry>, place: f64) -> Self {
        Self::by(entries, (-place).round().max(1.0) as u32, |x| Some(place + size(x).max(0.0)))
    }

    /// As if short decimals were rounded too, and p/q stood for any number within 1/q².
    pub fn suspected(entries: &Sheet<Entry>) -> Self {
        Self::by(entries, LEAST_DECIMAL_DIGITS as u32, |entry| {
            let by_denominator = -2.0 * entry.value.as_rational()?.denom().to_f64()?.log10();
            let last = entry.formula.literal().and_then(decimal::parts).map(|(_, x)| x as f64);
            // A float may also have been made from a literal in single precision.
            let last =
                last.map(|x| entry.bits.map_or(x, |_| x.max(size(entry) - f64::from(f32::DIGITS))));
            Some(last.unwrap_or(by_denominator)).filter(|&place| place <= -3.0)
        })
    }

    fn by(entries: &Sheet<Entry>, digits: u32, place: impl Fn(&Entry) -> Option<f64>) -> Self {
        let used = entries.iter().filter(|(_, entry)| !entry.value.is_exactly_zero());
        let places: BTreeMap<_, _> = used
            .filter_map(|(at, entry)| Some((at, (place(entry)?, entry.value.bits() > SHORT_BITS))))
            .collect();
        Self { digits: places.keys().map(|at| (at.part, digits)).collect(), places }
    }

    pub fn is_exact(&self) -> bool {
        self.digits.is_empty()
    }

    /// `None` for an entry that is exact.
    pub fn place(&self, at: Position) -> Option<f64> {
        self.places.get(&at).map(|(place, _)| *place)
    }

    /// Whether the entry itself shows that it is rounded, and not only its neighbours.
    pub fn looks_rounded(&self, at: Position) -> bool {
        self.places.get(&at).is_some_and(|(_, by_itself)| *by_itself)
    }

    /// Whether only its neighbours make the entry uncertain, as they do with 1/5 among long decimals.
    pub fn is_short(&self, at: Position) -> bool {
        self.places.get(&at).is_some_and(|(_, by_itself)| !by_itself)
    }

    /// With these entries taken to be exact.
    pub fn pinning(&self, positions: &[Position]) -> Self {
        let mut precision = self.clone();
        precision.places.retain(|at, _| !positions.contains(at));
        precision
    }

    /// The parts that are rounded, with their digits.
    pub fn parts(&self) -> impl Iterator<Item = (Part, u32)> {
        self.digits.iter().map(|(part, digits)| (*part, *digits))
    }

    /// The other parts are exact.
    pub fn retain(&mut self, is_rounded: impl Fn(Part) -> bool) {
        self.digits.retain(|part, _| is_rounded(*part));
        self.places.retain(|at, _| is_rounded(at.part));
    }

    /// Nodes are often printed shorter, and only the row sums depend on them.
    pub fn coarsest(&self) -> u32 {
        let first = self.parts().min_by_key(|(part, digits)| (part.role == Role::C, *digits));
        first.map_or(1, |(_, digits)| digits)
    }

    pub fn finest(&self) -> u32 {
        self.digits.values().copied().max().unwrap_or(1)
    }
}
