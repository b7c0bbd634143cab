//! From a solution to the tables that are written, with their distance and claims.

use num_traits::{Signed, Zero};

use super::GUARD_DIGITS;
use super::refinement::{Proof, Refinement};
use super::search::bits;
use super::solution::{Evidence, Solution};
use crate::analysis::claims::Outcome;
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::order::scheme::Goal;
use crate::exact::ball::Exact;
use crate::exact::rational::decimal;

use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::claims::{Claim, Expected, Property};
use crate::tableau::part::Section;
use crate::tableau::sheet::Sheet;

pub(super) fn finish(before: Findings, solution: Solution, digits: u32) -> Refinement {
    let Solution { values, evidence, need } = solution;
    // Fewer digits than the table has would move it further than its rounding.
    let least = digits.max(before.rounding.as_ref().and_then(|(x, _)| x.printed).unwrap_or(0));
    let mut length = least + 1;
    let on_decimals = loop {
        let sheet = values.map(|x| in_decimals(x, length));
        let findings =
            decide(&Tableau { tolerance: None, ..bare(&before.tableau, sheet) }, Extras::default());
        match findings.digits().filter(|&held| held < digits && length + 10 < least + GUARD_DIGITS)
        {
            Some(held) => length += (digits - held).min(10),
            None => break findings,
        }
    };
    let written = before.tableau.as_sheet().filter(|_| !before.is_exact());
    let gaps = written.iter().flat_map(|sheet| sheet.iter()).flat_map(|(at, entry)| {
        let decimal = on_decimals.tableau.sheet.as_ref().map(|sheet| &sheet.at(at).value);
        [Some(values.at(at)), decimal]
            .into_iter()
            .flatten()
            .map(|x| x.minus(&entry.value).enclose(64).size())
    });
    // The third digit covers the width of an enclosure.
    let distance =
        gaps.max().filter(|gap| !gap.is_zero()).map(|gap| decimal::above(gap.log10() + 1e-3));
    let decimals = claiming(&before, &on_decimals);
    let (proof, mut after, enclosed) = match evidence {
        Evidence::Exact(findings) => (Some(Proof::Exact), *findings, None),
        Evidence::Enclosure(stability) => {
            (Some(Proof::Enclosure), on_decimals, Some((need, stability)))
        }
        Evidence::None => (None, on_decimals, None),
    };
    after.tableau = claiming(&before, &after);
    Refinement {
        before,
        after,
        decimals,
        digits,
        distance: distance.unwrap_or_default(),
        proof,
        enclosed,
    }
}

/// The method under its name, without what belongs to the way that it was written.
fn bare(tableau: &Tableau, sheet: Sheet<Entry>) -> Tableau {
    Tableau { scope: Default::default(), origin: Default::default(), ..tableau.with_sheet(sheet) }
}

/// The table of `after`, with its orders and with the claims of `before` that it meets.
fn claiming(before: &Findings, after: &Findings) -> Tableau {
    let orders = Goal::ALL.into_iter().filter_map(|goal| {
        let expected = Expected::Count(after.order_of(goal)?);
        Some(Claim { property: goal.property(), expected, section: Section::Plain })
    });
    let mut claims: Vec<Claim> = orders.collect();
    let is_carried = |claim: &&Claim| {
        !claim.property.is_about_the_writing()
            && !matches!(claim.property, Property::KnownAs | Property::Closest)
            && !matches!(&claim.expected, Expected::Real(x) if x.value.bits() > 8 || !x.formula.names().is_empty())
            && claims.iter().all(|own| own.key() != claim.key())
    };
    let carried: Vec<Claim> = before.tableau.claims.iter().filter(is_carried).cloned().collect();
    claims.extend(carried);
    claims.retain(|claim| after.check(claim.clone()).outcome == Outcome::Holds);
    let (name, source) = (before.tableau.name.clone(), before.tableau.source.clone());
    Tableau { name, source, claims, ..after.tableau.clone() }
}

fn in_decimals(x: &Number, digits: u32) -> Entry {
    let x = x.approximate(bits(f64::from(digits + GUARD_DIGITS)));
    let is_noise = x.abs() < decimal::power_of_ten(-i64::from(digits + GUARD_DIGITS / 2));
    Entry::decimal(&decimal::faithful(&if is_noise { Zero::zero() } else { x }, digits as usize))
}
