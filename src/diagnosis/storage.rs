//! Faults that lie only in digits which the program drops.

use std::sync::Arc;

use super::health::Health;
use crate::analysis::findings::Findings;
use crate::error::Result;
use crate::tableau::part::Part;
use crate::tableau::{Tableau, precision};

/// The findings on the table as it is stored, if the dropped digits explain a fault of the table
/// as it is printed. A table that is sound as printed keeps the credit for all its digits.
pub(super) fn excused(
    printed: &Findings,
    examine: impl Fn(&Tableau) -> Result<Findings>,
) -> Option<Findings> {
    let tableau = &printed.tableau;
    let is_suspect = |_: &u32| tableau.tolerance.is_none() && printed.shows_fault();
    let bits = tableau.origin.stored_bits.filter(is_suspect)?;
    let mut tableau = precision::printed::as_floats(tableau, bits)?;
    let note = "digits beyond those that the program stores do not count; some of them are wrong";
    Arc::make_mut(&mut tableau.origin).assume(Part::A, note);
    let stored = examine(&tableau).ok()?;
    let is_milder = if stored.shows_fault() {
        (1..printed.first_repair().len()).contains(&stored.first_repair().len())
    } else {
        // Fewer digits can also hide a true slip, so something must have been restored.
        let order = |findings| Health::of(findings).total_order();
        let has_gained = order(&stored) > order(printed)
            || printed.rounding().is_some_and(|rounding| rounding.raised);
        has_gained && stored.rounding().is_some_and(|x| !x.raised || x.digits >= bits * 3 / 10)
    };
    is_milder.then_some(stored)
}
