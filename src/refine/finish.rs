//! From a solution to the tables that are written, with their distance and claims.

use super::proof::conditions::Need;
use super::proof::evidence::Evidence;
use super::proof::properties::{Key, examine, lost};
use super::refinement::{Proof, Refinement, no_method};
use super::search::bits;
use super::solution::{GUARD_DIGITS, Solution};
use crate::analysis::claims::Outcome;
use crate::analysis::findings::Findings;
use crate::analysis::order::scheme::Goal;
use crate::error::Result;
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::claims::{Claim, Expected, Property};
use crate::tableau::concern::Concern;
use crate::tableau::part::Section;
use crate::tableau::precision::LEAST_DECIMAL_DIGITS;

/// Decimals that fall short grow by at most so many digits at a time.
const STRIDE: u32 = 10;

pub(super) fn finish(before: Findings, solution: Solution, digits: u32) -> Result<Refinement> {
    let on_decimals = on_decimals(&before, &solution, digits)?;
    let Solution { values, evidence, moved } = solution;
    let written = before.tableau.as_sheet().filter(|_| !before.is_exact());
    let distance = written.zip(on_decimals.tableau.as_sheet()).map(|(written, decimals)| {
        evidence.distance(&written, &[&values, &decimals.map(|x| x.value.clone())])
    });
    let (proof, mut after, enclosure) = match evidence {
        Evidence::Exact(findings) => (Some(Proof::Exact), *findings, None),
        Evidence::Enclosure(x) => (Some(Proof::Enclosure), on_decimals.clone(), Some(x)),
        Evidence::None => (None, on_decimals.clone(), None),
    };
    let is_lost = |key: &Key| {
        let is_refuted = enclosure.as_ref().is_some_and(|x| x.verdict(*key) == Some(Some(false)));
        let left = if is_refuted { 0 } else { key.degree(&after).min(key.degree(&on_decimals)) };
        left < key.degree(&before)
    };
    let lost: Vec<Key> =
        Key::all(&before).into_iter().map(|(key, _)| key).filter(is_lost).collect();
    let claimed = || before.tableau.claims.iter().map(Claim::key);
    let is_dropped = |table: &Tableau, key: &str| table.claims.iter().all(|x| x.key() != key);
    let decimals = claiming(&before, &on_decimals);
    after.tableau = claiming(&before, &after);
    let dropped: Vec<String> = claimed()
        .filter(|key| is_dropped(&decimals, key) || is_dropped(&after.tableau, key))
        .collect();
    if let Some(key) = lost.iter().find(|key| dropped.contains(&key.to_string())) {
        return Err(no_method(format!("the table claims {key}, which no method in reach keeps")));
    }
    let (distance, moved) =
        (distance.unwrap_or_default(), moved.iter().map(ToString::to_string).collect());
    Ok(Refinement {
        before,
        after,
        decimals,
        digits,
        distance,
        proof,
        enclosure,
        lost,
        moved,
        dropped,
    })
}

/// The findings on decimals that are long enough to hold to `digits`, and to show what the method is.
fn on_decimals(before: &Findings, solution: &Solution, digits: u32) -> Result<Findings> {
    // Fewer digits than the table has would move it further than its rounding.
    let own = before.rounding().map(|x| x.printed.unwrap_or(-x.log_tolerance.floor() as u32));
    let least = digits.max(own.unwrap_or(0)).max(LEAST_DECIMAL_DIGITS as u32);
    let mut length = least + 1;
    let findings = loop {
        let sheet = solution.values.map(|x| in_decimals(x, length));
        let (scope, origin) = Default::default();
        let findings = examine(&Tableau {
            tolerance: None,
            scope,
            origin,
            ..before.tableau.with_sheet(sheet)
        });
        let differs =
            |exact| !lost(exact, &findings).is_empty() || !lost(&findings, exact).is_empty();
        let is_blurred = findings.has_warning(Concern::FewDigits)
            || solution.evidence.exact().is_some_and(differs);
        let missing = findings.digits().map_or(0, |held| digits.saturating_sub(held));
        let more = if is_blurred { STRIDE } else { missing.min(STRIDE) };
        if more == 0 || length + STRIDE >= least + GUARD_DIGITS {
            break findings;
        }
        length += more;
    };
    let failure = match findings.digits().filter(|&held| held < digits) {
        Some(held) => format!("its conditions hold to only {held}"),
        None => match lost(before, &findings).iter().find(|(_, need)| *need == Some(Need::Order)) {
            Some((key, _)) => format!("it loses its {key}"),
            None => return Ok(findings),
        },
    };
    Err(no_method(format!(
        "not refined to {digits} digits: even in decimals of {length} digits, {failure}"
    )))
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
    Entry::decimal(&decimal::faithful(&x, digits as usize))
}
