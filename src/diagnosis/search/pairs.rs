//! Two slips that show in different places. One is undone on a guess, and the other searched for.
//!
//! A sum that is off, of a row or of the weights, gives the size of a slip and leaves only its
//! place to be guessed.

use super::candidates::{Candidate, solutions};
use super::knobs;
use super::probes::{Bench, Probe};
use super::single::{self, one_slip};
use crate::diagnosis::health::Health;
use crate::diagnosis::repair::Repair;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;

/// Two slips spoil no more sums, even where one of them stands in b and in the last row.
const MOST_SUMS: usize = 4;

/// Complete repairs. `partial` holds those of one slip, which may have left another.
pub(in crate::diagnosis) fn two_slips(
    tableau: &Tableau,
    health: &Health,
    partial: &[Repair],
) -> Vec<Repair> {
    let Some(mut bench) = Bench::new(tableau, health).filter(|_| health.faults() > 0) else {
        return Vec::new();
    };
    let inflations = bench.inflations();
    let mut repairs: Vec<Repair> =
        partial.iter().filter(|first| first.is_natural()).take(3).flat_map(completed).collect();
    let at_inflation = |inflation| {
        bench.inflation = inflation;
        Some(guesses(&bench)).filter(|all| !all.is_empty())
    };
    let candidates = inflations.into_iter().find_map(at_inflation).unwrap_or_default();
    // A value that no slip of the pen explains is a last resort.
    for by_pen in [true, false] {
        for candidate in &candidates {
            if repairs.iter().any(Repair::is_natural) && (bench.is_large() || !by_pen) {
                break;
            }
            let edited = single::edited(&bench, candidate).map(|(_, entry)| entry);
            let new = match by_pen {
                true => edited,
                false if edited.is_none() => {
                    single::rewritings(&bench, candidate).into_iter().next()
                }
                false => None,
            };
            let changes = new.map(|new| candidate.knob.changes(bench.entries, &new));
            let first = changes.and_then(|changes| {
                Repair::new(
                    tableau,
                    changes.clone(),
                    if by_pen { 1 } else { changes[0].distance() },
                )
            });
            repairs.extend(first.iter().flat_map(completed));
        }
    }
    // Reaching order 1 is too easy to count as evidence.
    repairs.retain(|repair| repair.health.improves_on(health) && repair.health.order > 1);
    repairs
}

fn completed(first: &Repair) -> Vec<Repair> {
    let second =
        if first.is_complete() { Vec::new() } else { one_slip(&first.tableau, &first.health) };
    second.into_iter().filter(Repair::is_complete).filter_map(|second| first.then(second)).collect()
}

/// Each way to mend one of the sums that are off.
fn guesses(bench: &Bench<'_>) -> Vec<Candidate> {
    let symptoms = bench.symptoms();
    let sums = symptoms
        .ladders
        .iter()
        .flatten()
        .filter(|probe| probe.order() == 1)
        .chain(&symptoms.row_sums);
    let off: Vec<&Probe> = sums.filter(|sum| bench.fails(sum) && bench.is_usable(sum)).collect();
    let knobs = |sum: &Probe| knobs::alone(bench.entries, &sum.condition, true);
    let is_filled = |knob: &knobs::Knob| !knob.written(bench.entries).value.is_plain_zero();
    let shortest =
        off.iter().min_by_key(|sum| knobs(sum).iter().filter(|knob| is_filled(knob)).count());
    let Some(&solved) = shortest.filter(|_| off.len() <= MOST_SUMS) else { return Vec::new() };
    let mut all = Vec::new();
    for knob in knobs(solved).into_iter().filter(is_filled) {
        let shifts = solutions(bench, solved, &knob).into_iter();
        all.extend(shifts.map(|shift| Candidate {
            knob: knob.clone(),
            solved: solved.clone(),
            shift,
            score: 0,
        }));
    }
    all
}
