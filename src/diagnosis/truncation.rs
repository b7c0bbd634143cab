//! Entries that the compiler truncates: the repair is what their author wrote.

use super::health::Health;
use super::repair::{Change, Place, changed};
use crate::analysis::findings::Findings;
use crate::diagnosis::results::Suspect;
use crate::tableau::array::Entry;
use crate::tableau::sheet::Sheet;

pub(super) fn suspects(
    findings: &Findings,
    entries: &Sheet<Entry>,
    health: &Health,
) -> Vec<Suspect> {
    let tableau = &findings.tableau;
    let change = |(at, old): (_, &Entry)| {
        let new = tableau.origin.sites.get(&at)?.meant.clone()?;
        Some(Change { place: Place::Entry(at), old: old.clone(), new })
    };
    let changes: Vec<Change> = entries.iter().filter_map(change).collect();
    let meant = (!changes.is_empty()).then(|| changed(tableau, &changes)).flatten();
    let after = meant.map(|meant| Health::of_tableau(&meant));
    let Some(after) = after.filter(|after| after.total_order() >= health.total_order()) else {
        return Vec::new();
    };
    let effect = format!("with no quotient truncated, the order is {}", after.order);
    changes.iter().map(|change| change.suspect(tableau, effect.clone(), 1)).collect()
}
