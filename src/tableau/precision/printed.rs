//! Reads the uncertainties off the way that a table is printed.

use std::collections::HashMap;

use super::digits::digits_of;
use super::style::{Print, Style, size, upper_quartile};
use super::{Precision, SHORT_BITS};
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::part::Position;
use crate::tableau::sheet::Sheet;
use crate::tableau::{Definition, Tableau};

/// The last digit of a computed float is noise.
const NOISE: f64 = 1.0;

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
}
