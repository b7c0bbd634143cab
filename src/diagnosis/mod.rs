//! Says what a table is meant to be: which known method, and with which slips.
//!
//! Nothing is reported on a hunch. Each explanation is applied to the tableau, and the full
//! analysis must confirm that it restores what was lost.

mod allowances;
mod approximations;
mod constants;
mod edits;
mod health;
mod known;
mod mix_ups;
mod repair;
pub(crate) mod results;
mod search;
mod storage;
mod truncation;
pub(crate) mod verify;

use crate::analysis::findings::Findings;
use crate::diagnosis::results::Likeness;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::part::Role;
use health::{Failure, Health};
use known::Recognition;
use repair::Repair;

/// What it has found stays in `findings` if the budget runs out.
fn diagnose(findings: &mut Findings) {
    let health = Health::of(findings);
    let mut near = known::recognise(&findings.tableau, &health);
    findings.likeness = near.take_if(|found| found.repair.is_none()).map(|equal| equal.likeness);
    for half in &mut findings.particulars.halves {
        half.likeness = known::equal(&half.tableau, &Health::of(half));
    }
    let Some(entries) = findings.tableau.sheet.clone() else { return };
    if !findings.accepts(Concern::IntegerDivision) {
        findings.suspects = truncation::suspects(findings, &entries, &health);
    }
    if !findings.suspects.is_empty() || mix_ups::explain(findings, &health) {
        return;
    }
    // The usual nodes of a few methods are not their row sums.
    let is_as_known = findings.likeness.as_ref().is_some_and(|known| known.variations.is_empty());
    let is_sound = health
        .failures
        .iter()
        .all(|&failure| is_as_known && failure == Failure::Claim(Property::RowSums));
    // A known method that is given whole has no slip, whatever is claimed of it.
    let is_only_claim = is_as_known
        && entries.blocks().all(|(part, _)| part.role != Role::Dense)
        && health
            .failures
            .iter()
            .all(|x| matches!(x, Failure::Claim(p) if *p != Property::RowSums));
    if let Some(Recognition { likeness, repair: Some(repair) }) = near {
        report(findings, &health, &[repair], Some(likeness));
        prefer_fewer_changes(findings, &health);
    } else if !is_sound && !is_only_claim {
        let mut repairs = search::one_slip(&findings.tableau, &health);
        report_best(findings, &health, repairs.clone());
        if !repairs.iter().any(|repair| repair.is_complete() && repair.is_natural()) {
            repairs.extend(search::two_slips(&findings.tableau, &health, &repairs));
            report_best(findings, &health, repairs);
        }
    }
    approximations::warn(findings, &health);
    // The conditions can be deaf to a small entry that is off, where the known method is not.
    let stray = findings.likeness.as_ref().and_then(|known| Some((&known.name, known.stray?)));
    if let Some((name, (at, digits))) =
        stray.filter(|_| health.failures.is_empty() && findings.suspects.is_empty())
    {
        let message = format!(
            "{at} agrees with {name} to only {digits} decimals, which is fewer than it prints"
        );
        findings.warn(Concern::PrecisionLoss, message);
    }
}

/// Of repairs that do equally well, one that gives a known method is the one that was meant.
fn report_best(findings: &mut Findings, health: &Health, repairs: Vec<Repair>) {
    let best = repair::best(repairs);
    let known = |repair: &Repair| Some((repair.clone(), known::restored_by(repair)?));
    match best.iter().filter(|_| findings.known_as().is_none()).find_map(known) {
        Some((repair, likeness)) => report(findings, health, &[repair], Some(likeness)),
        None => report(findings, health, &best, None),
    }
}

/// In place of any repairs that were reported before.
fn report(findings: &mut Findings, before: &Health, repairs: &[Repair], near: Option<Likeness>) {
    let tableau = &findings.tableau;
    let suspects =
        repairs.iter().zip(1..).flat_map(|(repair, k)| repair.suspects(tableau, before, k));
    findings.suspects = suspects.collect();
    findings
        .warnings
        .retain(|warning| !warning.is_among(&[Concern::NearMiss, Concern::AmbiguousRepair]));
    findings.likeness = findings.likeness.take().filter(|known| !known.is_near_miss);
    if repairs.len() > 1 {
        let message = format!(
            "{} repairs are equally good, so the table alone cannot tell which was meant",
            repairs.len()
        );
        findings.warn(Concern::AmbiguousRepair, message);
    }
    if let Some(near) = near {
        let lost = repairs[0].health.gains(before).join(", ");
        findings.warn(
            Concern::NearMiss,
            format!("it nearly equals {}, but has lost {lost}", near.name),
        );
        findings.likeness = Some(Likeness { is_near_miss: true, ..near });
    }
}

/// A relative of a known method differs from it in a few entries on purpose. If it has one slip
/// besides, that slip alone is the answer.
fn prefer_fewer_changes(findings: &mut Findings, health: &Health) {
    const RELATIVE: usize = 2;
    let may_be_relative =
        findings.suspects.len() > RELATIVE && findings.tableau.stages() <= search::FEW_STAGES;
    let Some(known) = findings.closest().filter(|_| may_be_relative) else {
        return;
    };
    let Some((order, embedded_order)) =
        known::orders(known).filter(|_| findings.known_as().is_none())
    else {
        return;
    };
    let (tableau, hopeful) = health.hoping_for(&findings.tableau, order);
    let mut repairs = search::one_slip(&tableau, &hopeful);
    repairs.retain(|repair| {
        repair.is_complete()
            && (repair.is_natural() || order > 2)
            && repair.size() + RELATIVE <= findings.suspects.len()
            && repair
                .health
                .embedded_order
                .zip(embedded_order)
                .is_none_or(|(own, known)| own >= known)
    });
    if !repairs.is_empty() {
        report_best(findings, health, repairs);
    }
}
