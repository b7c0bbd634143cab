//! The uncertainty of each entry, read off the way that the table is printed.
//!
//! A *place* is log₁₀ of an uncertainty. That is a whole unit of the last digit, since nothing
//! shows whether a decimal was rounded or cut.

mod digits;
mod style;

use std::collections::{BTreeMap, HashMap};

use num_traits::ToPrimitive;

use super::array::Entry;
use super::part::{Part, Position, Role};
use super::sheet::Sheet;
use super::{Definition, Tableau};
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use digits::digits_of;
use style::{Print, Style, size, upper_quartile};

/// A shorter decimal, such as 0.4973, is taken for a chosen value.
pub(crate) const LEAST_DECIMAL_DIGITS: usize = 5;
/// Where the digits say nothing, a fraction of so many bits, such as 11/16, is taken for chosen.
const SHORT_BITS: u64 = 12;
/// The last digit of a computed float is noise.
const NOISE: f64 = 1.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Precision {
    /// The digits of each part that is rounded.
    digits: BTreeMap<Part, u32>,
    /// Each uncertain entry's place, and whether it looks rounded by itself.
    places: BTreeMap<Position, (f64, bool)>,
}

/// Whether it has a long decimal or a long float. The value of a parameter is a fraction, and no such.
pub(crate) fn has_rounded_numbers(tableau: &Tableau) -> bool {
    Precision::printed(tableau, false).places.values().any(|(_, by_itself)| *by_itself)
}

/// The table without trust in the digits that floats of so many bits drop; `None` if it has none.
pub(crate) fn as_floats(tableau: &Tableau, bits: u32) -> Option<Tableau> {
    let sheet = tableau.sheet.as_ref()?;
    let printed = Precision::printed(tableau, false);
    let is_cut = |at: Position, entry: &Entry| {
        let last_bit = || size(entry) - f64::from(bits) * std::f64::consts::LOG10_2;
        printed.looks_rounded(at) && printed.place(at).is_some_and(|place| place < last_bit())
    };
    let stored = |at, x: &Entry| Entry { bits: is_cut(at, x).then_some(bits), ..x.clone() };
    let is_any_cut = sheet.iter().any(|(at, entry)| is_cut(at, entry));
    is_any_cut.then(|| tableau.with_sheet(sheet.map_placed(stored)))
}

impl Precision {
    /// Long fractions count as rounded only `with_fractions`.
    pub fn printed(tableau: &Tableau, with_fractions: bool) -> Self {
        let mut constants = HashMap::new();
        for (name, formula) in tableau.scope.definitions() {
            constants.insert(name.as_str(), digits_of(formula, &constants, with_fractions));
        }
        let digits = |entry: &Entry| match entry.bits {
            Some(bits) => Some(decimal::digits_in(bits)),
            None => digits_of(&entry.formula, &constants, with_fractions),
        };
        let sheet = match (&tableau.definition, &tableau.sheet) {
            (Definition::Collocation { nodes, entries }, _) => {
                let all = |digits: usize| Self::uniform(&Sheet::butcher(entries), -(digits as f64));
                return upper_quartile(nodes.iter().filter_map(digits))
                    .map(all)
                    .unwrap_or_default();
            }
            (_, Some(sheet)) if sheet.iter().any(|(_, entry)| digits(entry).is_some()) => sheet,
            _ => return Self::default(),
        };
        let used = sheet.iter().filter(|(_, entry)| !entry.value.is_exactly_zero());
        let (floats, used): (Vec<_>, Vec<_>) = used.partition(|(_, entry)| entry.bits.is_some());
        let prints: Vec<Print<'_>> =
            used.into_iter().map(|(at, x)| Print::new(at, x, digits(x))).collect();
        let (mut precision, whole) = (Self::default(), Style::of(&prints, None));
        for part in prints.chunk_by(|x, y| x.at.part == y.at.part) {
            let Some(style) = Style::of(part, whole) else { continue };
            precision.digits.insert(part[0].at.part, style.shown_digits());
            precision.add(part.iter(), &style);
        }
        // With fixed decimals, a part of small or round entries shows its rounding only by its zeros.
        for part in prints.chunk_by(|x, y| x.at.part == y.at.part) {
            let is_exact = !precision.digits.contains_key(&part[0].at.part);
            if let Some(style) = whole.filter(|_| is_exact) {
                let is_as_long = |x: &&Print<'_>| x.last.is_some_and(|last| last.0 <= style.place);
                precision.add(part.iter().filter(is_as_long), &style);
            }
        }
        floats.chunk_by(|x, y| x.0.part == y.0.part).for_each(|part| precision.add_floats(part));
        precision
    }

    /// A float may be off by its last bit. A small one may be what is left of a difference, so it
    /// may be off as much as the part's usual entry; and if it is about that small, it may be a zero.
    fn add_floats(&mut self, part: &[(Position, &Entry)]) {
        let mut sizes: Vec<f64> = part.iter().map(|(_, entry)| size(entry)).collect();
        sizes.sort_by(f64::total_cmp);
        let usual = sizes[sizes.len() / 2];
        for (at, entry, bits) in part.iter().filter_map(|&(at, x)| Some((at, x, x.bits?))) {
            let own = size(entry);
            let place = own.max(usual) - f64::from(bits - 1) * std::f64::consts::LOG10_2;
            let place = if own < place + NOISE { place.max(own) } else { place };
            self.places.insert(at, (place, entry.value.bits() > SHORT_BITS));
            let digits = decimal::digits_in(bits) as u32;
            self.digits.entry(at.part).and_modify(|x| *x = digits.min(*x)).or_insert(digits);
        }
    }

    fn add<'a>(&mut self, prints: impl Iterator<Item = &'a Print<'a>>, style: &Style) {
        self.places.extend(prints.map(|x| (x.at, (style.place_of(x), x.digits.is_some()))));
    }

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
