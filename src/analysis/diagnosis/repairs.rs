//! Writes out the best candidates, and keeps those that the full analysis confirms.

use std::cmp::Reverse;

use super::candidates::{Candidate, SLACK, candidates};
use super::edits::{Target, in_lowest_terms};
use super::health::Health;
use super::probes::{Bench, Probe};
use super::trial::Trial;
use crate::analysis::findings::{Findings, Suspect};
use crate::exact::ball::Magnitude;
use crate::exact::number::Number;
use crate::exact::rational::{mul, ratio};
use crate::exact::scalar::Scalar;
use crate::tableau::array::{Array, Entry, Position};
use crate::tableau::precision::LEAST_DECIMAL_DIGITS;

const MOST_SUSPECTS: usize = 3;
const MOST_VERIFIED: usize = 24;
/// Beyond this an analysis is costly, and the first complete repair ends the search.
const FEW_STAGES: usize = 20;

/// A suspect, the health that its repair gives, and the edit distance of that.
type Repair = (Health, usize, Suspect);

pub(super) fn suspects(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
) -> Vec<Suspect> {
    let mut bench = Bench::new(&findings.tableau, entries);
    let mut repairs: Vec<Repair> = Vec::new();
    for inflation in bench.inflations(findings.precision_loss().filter(|_| health.faults() == 0)) {
        bench.inflation = inflation;
        let candidates = candidates(findings, entries, health, &bench);
        repairs.extend(verified(findings, entries, health, &bench, &candidates));
        if repairs.iter().any(|repair| is_complete(repair) && repair.1 <= 1) {
            break;
        }
    }
    let best = repairs.iter().map(|(after, ..)| after.rank()).min();
    repairs.retain(|(after, ..)| Some(after.rank()) == best);
    repairs.sort_by_key(|(after, distance, suspect)| {
        (*distance, Reverse(after.digits.unwrap_or(u32::MAX)), suspect.positions.len())
    });
    let mut suspects: Vec<Suspect> = Vec::new();
    for (_, _, suspect) in repairs {
        if suspects.len() < MOST_SUSPECTS
            && suspects.iter().all(|known| known.entry != suspect.entry)
        {
            suspects.push(suspect);
        }
    }
    suspects
}

fn target(entries: &Array<Entry>, bench: &Bench, candidate: &Candidate) -> Target {
    let Candidate { positions, solved, shift, .. } = candidate;
    let margin = shift.size().times(solved.signal_to_noise().reciprocal());
    Target {
        value: bench.enclose(&entries.at(positions[0]).value).plus(shift).midpoint(),
        margin: margin.times(Magnitude::new(SLACK / 4, 0)).plus(bench.resolution()).to_rational(),
    }
}

/// Values for a candidate that no slip of the pen explains, the most natural first.
fn rewritings(entries: &Array<Entry>, bench: &Bench, candidate: &Candidate) -> Vec<Entry> {
    let Candidate { positions, solved, .. } = candidate;
    let (entry, target) = (entries.at(positions[0]), target(entries, bench, candidate));
    let (mut all, tight) = (Vec::new(), bench.resolution().to_rational());
    let exact = target.as_fraction(&tight);
    let is_short = exact.value.bits() < u64::from(bench.bits - 160);
    let long =
        |entry: &Entry| entry.decimal_digits().filter(|&digits| digits >= LEAST_DECIMAL_DIGITS);
    let neighbours = entries.iter().filter(|(at, _)| at.part == positions[0].part);
    let digits = long(entry).or_else(|| neighbours.filter_map(|(_, x)| long(x)).max());
    all.extend(digits.and_then(|digits| target.as_decimal(digits)));
    // A decimal is not mended by a fraction that is as long as itself.
    if is_short && (long(entry).is_none() || exact.value.bits() < 64) {
        all.push(exact);
    } else if entries.iter().any(|(_, x)| x.value.as_rational().is_none()) {
        all.extend(
            solved_exactly(entries, solved, positions)
                .filter(|x| target.admits(x, bench.bits))
                .map(Entry::exact),
        );
    }
    let loose = mul(&target.margin, &ratio(1, 32));
    let simplest = (loose > tight).then(|| target.as_fraction(&loose));
    all.extend(simplest.filter(|x| long(entry).is_none() || x.value.bits() < 64));
    all.extend(long(entry).and_then(|digits| target.as_decimal(digits + 10)));
    all
}

/// One exact secant step, which is the solution if the condition is linear in the entry.
fn solved_exactly(entries: &Array<Entry>, probe: &Probe, positions: &[Position]) -> Option<Number> {
    let trial = Trial::new(entries.values());
    let residual = trial.residual(&probe.condition);
    let slope = trial.moved(&probe.condition, positions, &Number::one()).minus(&residual);
    (!slope.is_exactly_zero())
        .then(|| entries.at(positions[0]).value.minus(&residual.over(&slope)).simplified())
}

/// Tries the slips of the pen, closest fit first, and new values only if none mends everything.
fn verified(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
    bench: &Bench,
    candidates: &[Candidate],
) -> Vec<Repair> {
    let mut repairs: Vec<Repair> = Vec::new();
    let best = &candidates[..candidates.len().min(MOST_VERIFIED)];
    let least_score = health.total_order().min(best.first().map_or(0, |first| first.score));
    for equals in
        best.chunk_by(|a, b| a.score == b.score).filter(|equals| equals[0].score >= least_score)
    {
        let edits = equals.iter().filter_map(|candidate| {
            let written = entries.at(candidate.positions[0]);
            let (misfit, edited) = target(entries, bench, candidate).by_one_edit(
                written,
                &findings.tableau.scope,
                bench.bits,
            )?;
            Some((misfit, candidate, edited))
        });
        let mut edits: Vec<_> = edits.collect();
        edits.sort_by(|a, b| a.0.cmp(&b.0));
        for (_, candidate, edited) in edits {
            repairs.extend(confirmed(findings, entries, health, candidate, &edited));
            if entries.stages() > FEW_STAGES && repairs.iter().any(is_complete) {
                break;
            }
        }
        if !repairs.iter().any(is_complete) {
            repairs.extend(equals.iter().filter_map(|candidate| {
                rewritings(entries, bench, candidate)
                    .iter()
                    .find_map(|value| confirmed(findings, entries, health, candidate, value))
            }));
        }
        if !repairs.is_empty() {
            break;
        }
    }
    repairs
}

fn is_complete((after, ..): &Repair) -> bool {
    after.failures.is_empty()
}

/// The repair, if the full analysis finds the tableau better for it.
fn confirmed(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
    candidate: &Candidate,
    value: &Entry,
) -> Option<Repair> {
    let positions = candidate.positions.clone();
    let after = Health::with(
        findings,
        entries.map_placed(|at, x| if positions.contains(&at) { value } else { x }.clone()),
    );
    after.improves_on(health).then(|| {
        let old = entries.at(positions[0]);
        let twin = positions
            .get(1)
            .map_or(String::new(), |twin| format!("with the same change to {twin}, "));
        let distance =
            strsim::damerau_levenshtein(&old.formula.to_string(), &value.formula.to_string());
        let effect = twin + &after.effect(health);
        (
            after,
            distance,
            Suspect::new(&findings.tableau, positions, old, &in_lowest_terms(old, value), effect),
        )
    })
}
