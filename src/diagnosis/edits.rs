//! Writes a repaired value as the author would have.

use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::rational::{self, simplest_between};
use crate::tableau::array::Entry;

/// A formula with more characters than this is not searched for a slip of the pen.
const LONGEST_EDITED: usize = 400;

/// A value that is known to within `margin`.
pub(super) struct Target {
    pub value: BigRational,
    pub margin: BigRational,
}

impl Target {
    fn distance(&self, x: &Number, bits: u32) -> BigRational {
        rational::sub(&x.approximate(bits), &self.value).abs()
    }

    pub fn admits(&self, x: &Number, bits: u32) -> bool {
        self.distance(x, bits) <= self.margin
    }

    /// The entry after the one slip of the pen that comes closest, and how close; if close enough.
    pub fn by_one_edit(
        &self,
        entry: &Entry,
        scope: &Scope,
        bits: u32,
    ) -> Option<(BigRational, Entry)> {
        // Many tables are a little worse than they print, and a wrong edit fails verification.
        let reach = rational::mul(&self.margin, &rational::ratio(100, 1));
        let evaluated = slips(&entry.formula).into_iter().filter_map(|formula| {
            // An edit under a root brings in a new one, which must not pile up.
            let value = scope.for_trial().evaluate(&formula).ok()?;
            let distance = self.distance(&value, bits);
            (distance <= reach).then(|| (distance, Entry::new(value, formula)))
        });
        // Of two edits with one value, prefer the smaller, and then the one that keeps the length.
        let old = entry.formula.to_string();
        let change = |new: &Entry| {
            let new = new.formula.to_string();
            (strsim::osa_distance(&old, &new), new.len().abs_diff(old.len()))
        };
        let mut all: Vec<_> = evaluated.collect();
        let least = all.iter().map(|(distance, _)| distance).min()?.clone();
        all.retain(|(distance, _)| *distance == least);
        all.into_iter().min_by_key(|(_, new)| change(new))
    }

    /// The simplest fraction within `margin`.
    pub fn as_fraction(&self, margin: &BigRational) -> Entry {
        let (low, high) = (rational::sub(&self.value, margin), rational::add(&self.value, margin));
        Entry::exact(simplest_between(&low, &high).into())
    }

    /// With `digits` digits, unless a far shorter decimal is just as good.
    pub fn as_decimal(&self, digits: usize) -> Option<Entry> {
        let written = |text: String| {
            let size = decimal::parse(text.trim_start_matches('-'))?;
            let value = if text.starts_with('-') { -size } else { size };
            Some(Entry::new(value.into(), Formula::decimal(&text)))
        };
        if self.value.abs() <= self.margin {
            return Some(Entry::exact(BigRational::zero().into()));
        }
        let short = written(decimal::short(&self.value, (digits / 3).max(1)))?;
        if digits >= 9 && self.admits(&short.value, 0) {
            Some(short)
        } else {
            written(decimal::rounded(&self.value, digits))
        }
    }
}

/// One edit can give 2/2 or 2/4, which nobody writes; unless the table has such fractions.
pub(super) fn in_lowest_terms(old: &Entry, new: &Entry) -> Entry {
    let denominator = |entry: &Entry| match entry.formula.unsigned().1.parts()[..] {
        [p, q] if matches!(entry.formula.unsigned().1, Formula::Product(factors) if factors[1].0) =>
        {
            let whole = |x: &Formula| decimal::parse(x.literal()?).filter(BigRational::is_integer);
            whole(p).and(whole(q))
        }
        _ => None,
    };
    let is_reducible = |entry: &Entry| {
        denominator(entry)
            .zip(entry.value.as_rational())
            .is_some_and(|(q, x)| q.numer() != x.denom() || x.is_integer())
    };
    let is_short = new
        .value
        .as_rational()
        .is_some_and(|x| x.is_integer() || (!is_reducible(old) && new.value.bits() < 12));
    if is_reducible(new) && is_short { Entry::exact(new.value.clone()) } else { new.clone() }
}

/// Every formula that differs by one sign, or by one digit changed, lost, added or swapped.
pub(super) fn slips(formula: &Formula) -> Vec<Formula> {
    if formula.to_string().len() > LONGEST_EDITED {
        return Vec::new();
    }
    let (negative, size) = formula.unsigned();
    let mut all = vec![size.clone().negated_if(!negative)];
    all.extend(slips_within(formula));
    all
}

fn slips_within(formula: &Formula) -> Vec<Formula> {
    let mut all = Vec::new();
    match formula {
        Formula::Literal(text) => all.extend(literal_slips(text).into_iter().map(Formula::Literal)),
        Formula::Sum(terms) if terms.len() > 1 || terms[0].0 => {
            all.extend((0..terms.len()).map(|k| {
                let mut terms = terms.clone();
                terms[k].0 ^= true;
                Formula::Sum(terms)
            }))
        }
        // A slip in an exponent or under root_of is beyond this search.
        Formula::RootOf(..) => return all,
        Formula::Power(base, exponent) => {
            return slips_within(base)
                .into_iter()
                .map(|base| Formula::Power(base.into(), exponent.clone()))
                .collect();
        }
        _ => {}
    }
    for (k, part) in formula.parts().into_iter().enumerate() {
        all.extend(slips_within(part).into_iter().map(|changed| {
            let mut copy = formula.clone();
            *copy.parts_mut().swap_remove(k) = changed;
            copy
        }));
    }
    all
}

fn literal_slips(text: &str) -> Vec<String> {
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mut mantissas = Vec::new();
    for k in 0..=mantissa.len() {
        let (before, after) = mantissa.split_at(k);
        mantissas.extend((0..10).map(|digit| format!("{before}{digit}{after}")));
        if after.starts_with(|c: char| c.is_ascii_digit()) {
            mantissas.extend((0..10).map(|digit| format!("{before}{digit}{}", &after[1..])));
            mantissas.push(format!("{before}{}", &after[1..]));
        }
        if after.len() > 1 {
            mantissas.push(format!("{before}{}{}{}", &after[1..2], &after[..1], &after[2..]));
        }
    }
    // A decimal point that was lost, or put in the wrong place.
    let digits = mantissa.replace('.', "");
    mantissas
        .extend((1..digits.len().min(20)).map(|k| format!("{}.{}", &digits[..k], &digits[k..])));
    mantissas.push(format!("0.{digits}"));
    let is_tidy = |m: &String| {
        let whole = m.split('.').next().unwrap_or("");
        !whole.is_empty() && !m.ends_with('.') && (whole == "0" || !whole.starts_with('0'))
    };
    let mut all: Vec<String> =
        mantissas.into_iter().filter(is_tidy).map(|m| m + exponent).collect();
    if let Some(power) = exponent.strip_prefix('e').and_then(|power| power.parse::<i32>().ok()) {
        all.extend(
            (-9..=9)
                .map(|shift| format!("{mantissa}e{}", power + shift))
                .chain([format!("{mantissa}e{}", -power)]),
        );
    }
    all
}
