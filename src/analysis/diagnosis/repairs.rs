//! Writes out the best candidates, and keeps those that the full analysis confirms.

use std::cmp::Reverse;

use super::candidates::{Candidate, SLACK, candidates};
use super::edits::Target;
use super::health::Health;
use super::probes::{Bench, Probe};
use super::trial::Trial;
use crate::analysis::findings::{Findings, Suspect};
use crate::exact::ball::Magnitude;
use crate::exact::decimal;
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::array::{Array, Entry, Position};

const MOST_SUSPECTS: usize = 3;
const MOST_VERIFIED: usize = 24;

/// A suspect, the health that its repair gives, and the edit distance of that.
type Repair = (Health, usize, Suspect);

pub(super) fn suspects(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
) -> Vec<Suspect> {
    let mut bench = Bench::new(&findings.tableau, entries);
    let mut repairs: Vec<Repair> = Vec::new();
    // Worse than 9 digits is no rounding. A mere loss of precision has shown its own size.
    let digits = health.digits.filter(|_| health.faults() == 0).map_or(9, |held| held + 3);
    for inflation in bench.inflations(digits) {
        bench.inflation = inflation;
        let candidates = candidates(findings, entries, health, &bench);
        repairs.extend(verified(findings, entries, health, &bench, &candidates));
        if repairs.iter().any(|(after, distance, _)| after.failures.is_empty() && *distance <= 1) {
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

/// The values to try for a candidate, the most natural first.
fn spellings(
    findings: &Findings,
    entries: &Array<Entry>,
    bench: &Bench,
    candidate: &Candidate,
) -> Vec<Entry> {
    let Candidate { positions, solved, shift, .. } = candidate;
    let entry = entries.at(positions[0]);
    let margin = shift.size().times(solved.signal_to_noise().reciprocal());
    let tight = bench.floor().times(Magnitude::new(1, 32));
    let target = Target {
        value: bench.enclose(&entry.value).plus(shift).midpoint(),
        margin: margin.times(Magnitude::new(SLACK / 4, 0)).plus(tight).to_rational(),
    };
    let mut all = Vec::from_iter(target.by_one_edit(entry, &findings.tableau.scope, bench.bits));
    let exact = target.as_fraction(&tight.to_rational());
    let is_short = exact.value.bits() < u64::from(bench.bits - 160);
    let length = |entry: &Entry| match entry.formula.unsigned().1 {
        Formula::Literal(text) if text.contains('.') => decimal::significant_digits(text),
        _ => 0,
    };
    let neighbours =
        entries.iter().filter(|(at, _)| at.part == positions[0].part).map(|(_, x)| length(x));
    let digits =
        Some(length(entry)).filter(|&own| own > 4).or(neighbours.max().filter(|&most| most > 4));
    all.extend(digits.and_then(|digits| target.as_decimal(digits)));
    if is_short {
        all.push(exact);
    } else if entries.iter().any(|(_, x)| x.value.as_rational().is_none()) {
        all.extend(
            solved_exactly(entries, solved, positions)
                .filter(|x| target.admits(x, bench.bits))
                .map(Entry::exact),
        );
    }
    if margin > tight {
        all.push(target.as_fraction(&margin.times(Magnitude::new(1, -3)).to_rational()));
    }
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

fn verified(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
    bench: &Bench,
    candidates: &[Candidate],
) -> Vec<Repair> {
    let mut repairs: Vec<Repair> = Vec::new();
    let mut least_score = health.total_order().min(candidates.first().map_or(0, |best| best.score));
    for candidate in candidates.iter().take(MOST_VERIFIED) {
        let positions = &candidate.positions;
        if candidate.score < least_score
            || repairs.iter().any(|(_, _, known)| known.positions == *positions)
        {
            continue;
        }
        let with = |repair: &Entry| {
            entries.map_placed(|at, x| if positions.contains(&at) { repair } else { x }.clone())
        };
        let mut tried = spellings(findings, entries, bench, candidate)
            .into_iter()
            .map(|x| (Health::with(findings, with(&x)), x));
        let Some((after, repair)) = tried.find(|(after, _)| after.improves_on(health)) else {
            continue;
        };
        let (written, suggestion) =
            (entries.at(positions[0]).formula.to_string(), repair.formula.to_string());
        let twin = positions
            .get(1)
            .map_or(String::new(), |twin| format!("with the same change to {twin}, "));
        let distance = strsim::damerau_levenshtein(&written, &suggestion);
        let effect = twin + &after.effect(health);
        least_score = least_score.max(candidate.score);
        repairs.push((
            after,
            distance,
            Suspect {
                entry: positions[0].to_string(),
                written,
                suggestion,
                effect,
                positions: positions.clone(),
            },
        ));
    }
    repairs
}
