//! Explains a failed claim: by a mix-up of whole parts, or by one wrong entry.
//!
//! Nothing is reported on a hunch. Each explanation is applied to the tableau, and the full
//! analysis must confirm that it restores what was lost.

mod candidates;
mod edits;
mod health;
mod mix_ups;
mod probes;
mod repairs;
mod trial;
mod truncation;

use super::findings::Findings;
use health::Health;

pub(super) fn diagnose(findings: &mut Findings) {
    let health = Health::of(findings);
    let Some(entries) = findings.tableau.written_entries().cloned() else { return };
    findings.suspects = truncation::suspects(findings, &entries, &health);
    if health.failures.is_empty() || !findings.suspects.is_empty() {
        return;
    }
    if !mix_ups::explain(findings, &entries, &health) {
        findings.suspects = repairs::suspects(findings, &entries, &health);
    }
    if findings.suspects.is_empty() {
        mix_ups::hint_at_short_decimals(findings, &entries, &health);
    }
}
