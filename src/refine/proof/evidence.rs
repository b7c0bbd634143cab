//! The two kinds of proof, and what each says about a property and about the distance.

use num_rational::BigRational;

use super::conditions::{Conditions, Need};
use super::elimination::Reduction;
use super::properties::{Key, examine, lost};
use super::{krawczyk, stability};
use crate::analysis::claims::Answer;
use crate::analysis::findings::Findings;
use crate::exact::ball::{Ball, Exact, Magnitude};
use crate::exact::number::Number;
use crate::exact::rational::decimal::{self, Direction};
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::claims::Property;
use crate::tableau::part::Section;
use crate::tableau::sheet::Sheet;

/// A distance is rounded up to so many digits.
const DISTANCE_DIGITS: usize = 3;
/// It first grows by 2^−this of itself, so that the nearest float is still an upper bound.
const MARGIN_BITS: i64 = 20;

pub(crate) enum Evidence {
    /// The findings on the exact table.
    Exact(Box<Findings>),
    Enclosure(Enclosure),
    None,
}

/// A box in which some conditions have a solution.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    pub entries: Sheet<Ball>,
    bits: u32,
    /// The properties beyond this were not asked for, and the box says nothing of them.
    need: Need,
    /// The stability of that solution; `None` where the box does not settle it.
    verdicts: Vec<(Key, Option<bool>)>,
}

impl Evidence {
    /// `None` unless the exact verifier finds in `table` all that `need` asks of `before`.
    pub fn of_table(before: &Findings, table: Tableau, need: Need) -> Option<Self> {
        let findings = examine(&Tableau { tolerance: Some(Default::default()), ..table });
        let is_kept =
            lost(before, &findings).iter().all(|(_, own)| own.is_none_or(|own| own > need));
        is_kept.then(|| Self::Exact(findings.into()))
    }

    /// The findings on the exact table, if there is one.
    pub fn exact(&self) -> Option<&Findings> {
        if let Self::Exact(findings) = self { Some(findings) } else { None }
    }

    /// No entry of `written` lies further than this from one of `tables`, or from a point of the box.
    pub fn distance(&self, written: &Sheet<Entry>, tables: &[&Sheet<Number>]) -> BigRational {
        let mut largest = Magnitude::ZERO;
        for (at, Entry { value, .. }) in written.iter() {
            let gaps = tables.iter().map(|table| table.at(at).minus(value).enclose(64).size());
            largest = gaps.fold(largest, Magnitude::max);
            if let Self::Enclosure(Enclosure { entries, bits, .. }) = self {
                largest = largest.max(entries.at(at).minus(&value.enclose(*bits)).size());
            }
        }
        let bound = largest.plus(largest.times(Magnitude::new(1, -MARGIN_BITS))).to_rational();
        let text = decimal::directed(&bound, DISTANCE_DIGITS, Direction::Up);
        decimal::parse(&text).unwrap_or(bound)
    }
}

impl Enclosure {
    /// `None` unless the conditions have a solution within 2^−`bits` of the unknowns in `x` that are open.
    pub fn new(
        conditions: &Conditions<'_>,
        reduction: &Reduction,
        x: &[Ball],
        bits: u32,
    ) -> Option<Self> {
        let (findings, need) = (conditions.findings, conditions.need);
        let (x, bits) = (krawczyk::enclose(conditions, reduction, x, bits)?, 2 * bits);
        let entries = conditions.unknowns.sheet(&x, |fixed| fixed.enclose(bits));
        let halves = findings.halves().iter().zip(Section::HALVES);
        let mut subjects: Vec<_> =
            halves.map(|(half, section)| (section, half, entries.converted(section))).collect();
        subjects
            .extend(subjects.is_empty().then(|| (Section::Plain, findings, entries.linearised())));
        let mut verdicts = Vec::new();
        for (section, subject, array) in subjects {
            for (is_embedded, least) in [(false, Need::Stability), (true, Need::Estimate)] {
                let decided = match need >= least {
                    true => stability::decide(subject, is_embedded, &array),
                    false => stability::undecided(),
                };
                verdicts.extend(
                    decided.map(|(property, x)| (Key { section, is_embedded, property }, x)),
                );
            }
        }
        Some(Self { entries, bits, need, verdicts })
    }

    /// `None` if the key is no verdict on stability, and `Some(None)` if the box does not settle it.
    pub fn verdict(&self, key: Key) -> Option<Option<bool>> {
        self.verdicts.iter().find(|(own, _)| *own == key).map(|(_, verdict)| *verdict)
    }

    /// Whether the solution has at least as much of a property as `before`, which `need` keeps.
    pub fn keeps(&self, before: &Findings, key: Key, need: Option<Need>) -> bool {
        let has_it = match key.answer(before) {
            // r(∞) = 0 needs the degree of D to be sure, as invertibility does.
            Answer::Real(limit) => {
                let invertible = self.verdict(Key { property: Property::Invertible, ..key });
                limit.is_zero() && invertible.flatten().is_some()
            }
            _ => key.degree(before) > 0,
        };
        has_it && need.is_some_and(|need| need <= self.need)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::rational::ratio;

    #[test]
    fn the_distance_reaches_the_far_end_of_a_wide_box() {
        let written = crate::parse("A = [['1/2']]\nb = [1]").unwrap().as_sheet().unwrap();
        let values = written.map(|x| x.value.clone());
        let entries = values.map(|x| x.enclose(64).widened(Magnitude::new(1, -3)));
        let wide = Enclosure { entries, bits: 64, need: Need::Order, verdicts: Vec::new() };
        assert_eq!(Evidence::Enclosure(wide).distance(&written, &[&values]), ratio(126, 1000));
        assert_eq!(Evidence::None.distance(&written, &[&values]), ratio(0, 1));
    }
}
