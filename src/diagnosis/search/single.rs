//! Writes out the best candidates for one wrong number, and keeps those that the analysis confirms.

use num_rational::BigRational;

use super::candidates::{Candidate, candidates};
use super::knobs::{Knob, shifted};
use super::moves;
use super::probes::{Bench, SLACK};
use super::trial::Trial;
use crate::diagnosis::edits::Target;
use crate::diagnosis::health::Health;
use crate::diagnosis::repair::Repair;
use crate::exact::ball::Magnitude;
use crate::exact::number::Number;
use crate::exact::rational::{mul, ratio};
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::precision::LEAST_DECIMAL_DIGITS;

const MOST_VERIFIED: usize = 24;
/// For a constant whose right value has no short form.
const CONSTANT_DIGITS: usize = 20;

/// Repairs of one wrong number, or of entries that stand in the wrong places.
pub(in crate::diagnosis) fn one_slip(tableau: &Tableau, health: &Health) -> Vec<Repair> {
    let Some(mut bench) = Bench::new(tableau, health) else { return Vec::new() };
    let mut repairs = moves::repairs(&bench);
    if !repairs.iter().any(Repair::is_complete) || !bench.is_large() {
        repairs.extend(wrong_numbers(&mut bench));
    }
    repairs
}

fn wrong_numbers(bench: &mut Bench<'_>) -> Vec<Repair> {
    let mut repairs: Vec<Repair> = Vec::new();
    for inflation in bench.inflations() {
        bench.inflation = inflation;
        repairs.extend(verified(bench, &candidates(bench)));
        if repairs.iter().any(|repair| repair.is_complete() && repair.is_natural()) {
            break;
        }
    }
    repairs
}

fn target(bench: &Bench<'_>, candidate: &Candidate) -> Target {
    let Candidate { knob, solved, shift, .. } = candidate;
    let margin = shift.size().times(solved.signal_to_noise().reciprocal());
    Target {
        value: bench.enclose(&knob.written(bench.entries).value).plus(shift).midpoint(),
        margin: margin.times(Magnitude::new(SLACK / 4, 0)).plus(bench.resolution()).to_rational(),
    }
}

/// The candidate as a slip of the pen, and by how much that misses.
pub(super) fn edited(bench: &Bench<'_>, candidate: &Candidate) -> Option<(BigRational, Entry)> {
    target(bench, candidate).by_one_edit(
        candidate.knob.written(bench.entries),
        &bench.tableau.scope,
        bench.bits,
    )
}

/// Values for a candidate that no slip of the pen explains, the most natural first.
pub(super) fn rewritings(bench: &Bench<'_>, candidate: &Candidate) -> Vec<Entry> {
    let (entries, target) = (bench.entries, target(bench, candidate));
    let entry = candidate.knob.written(entries);
    let (mut all, tight) = (Vec::new(), bench.resolution().to_rational());
    let exact = target.as_fraction(&tight);
    let is_short = exact.value.bits() < u64::from(bench.bits - 160);
    let long =
        |entry: &Entry| entry.decimal_digits().filter(|&digits| digits >= LEAST_DECIMAL_DIGITS);
    let part =
        if let Knob::Entries(places) = &candidate.knob { Some(places[0].0.part) } else { None };
    let neighbours = entries.iter().filter(|(at, _)| Some(at.part) == part);
    let digits = long(entry).or_else(|| neighbours.filter_map(|(_, x)| long(x)).max());
    all.extend(digits.and_then(|digits| target.as_decimal(digits)));
    // A decimal is not mended by a fraction that is as long as itself.
    if is_short && (long(entry).is_none() || exact.value.bits() < 64) {
        all.push(exact);
    } else if entries.iter().any(|(_, x)| x.value.as_rational().is_none()) {
        all.extend(
            solved_exactly(bench, candidate)
                .filter(|x| target.admits(x, bench.bits))
                .map(Entry::exact),
        );
    }
    let loose = mul(&target.margin, &ratio(1, 32));
    let simplest = (loose > tight).then(|| target.as_fraction(&loose));
    all.extend(simplest.filter(|x| long(entry).is_none() || x.value.bits() < 64));
    let longer =
        long(entry).map(|digits| digits + 10).or(part.is_none().then_some(CONSTANT_DIGITS));
    all.extend(longer.and_then(|digits| target.as_decimal(digits)));
    all
}

/// One exact secant step, which is the solution if the condition is linear in the entry.
fn solved_exactly(bench: &Bench<'_>, Candidate { knob, solved, .. }: &Candidate) -> Option<Number> {
    let Knob::Entries(places) = knob else { return None };
    let values = bench.entries.map(|entry| entry.value.clone());
    let residual = Trial::new(&values).residual(&solved.condition);
    let moved = shifted(&values, places, &Number::one());
    let slope = Trial::new(&moved).residual(&solved.condition).minus(&residual);
    (!slope.is_exactly_zero())
        .then(|| knob.written(bench.entries).value.minus(&residual.over(&slope)).simplified())
}

/// Tries the slips of the pen, closest fit first, and new values only if none mends everything.
fn verified(bench: &Bench<'_>, candidates: &[Candidate]) -> Vec<Repair> {
    let mut repairs: Vec<Repair> = Vec::new();
    let best = &candidates[..candidates.len().min(MOST_VERIFIED)];
    let least_score = bench.health.total_order().min(best.first().map_or(0, |first| first.score));
    for equals in
        best.chunk_by(|a, b| a.score == b.score).filter(|equals| equals[0].score >= least_score)
    {
        let mut edits: Vec<_> = equals
            .iter()
            .filter_map(|candidate| Some((edited(bench, candidate)?, candidate)))
            .collect();
        edits.sort_by(|a, b| a.0.0.cmp(&b.0.0));
        for ((_, edited), candidate) in edits {
            repairs.extend(bench.confirmed(candidate.knob.changes(bench.entries, &edited), 1));
            if bench.is_large() && repairs.iter().any(Repair::is_complete) {
                break;
            }
        }
        if !repairs.iter().any(Repair::is_complete) {
            let confirmed = |candidate: &Candidate, value: &Entry| {
                let changes = candidate.knob.changes(bench.entries, value);
                let distance = changes[0].distance();
                bench.confirmed(changes, distance)
            };
            repairs.extend(equals.iter().filter_map(|candidate| {
                rewritings(bench, candidate).iter().find_map(|value| confirmed(candidate, value))
            }));
        }
        if !repairs.is_empty() {
            break;
        }
    }
    repairs
}
