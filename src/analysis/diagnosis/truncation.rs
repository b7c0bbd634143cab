//! Entries that the compiler truncates: the repair is what their author wrote.

use super::health::Health;
use crate::analysis::findings::{Findings, Suspect};
use crate::tableau::array::{Array, Entry};

pub(super) fn suspects(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
) -> Vec<Suspect> {
    let meant = |at| findings.tableau.origin.sites.get(&at).and_then(|site| site.meant.as_ref());
    if entries.iter().all(|(at, _)| meant(at).is_none()) {
        return Vec::new();
    }
    let after =
        Health::with(findings, entries.map_placed(|at, entry| meant(at).unwrap_or(entry).clone()));
    let effect = format!("with no quotient truncated, the order is {}", after.order);
    let suspect = |(at, entry): (_, &Entry)| {
        Some(Suspect::new(&findings.tableau, vec![at], entry, meant(at)?, effect.clone()))
    };
    entries
        .iter()
        .filter(|_| after.total_order() >= health.total_order())
        .filter_map(suspect)
        .collect()
}
