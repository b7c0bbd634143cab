//! Finds the one entry whose change restores what was lost.
//!
//! For each entry, one failing condition is solved for the value that would mend it. A right value
//! mends the other conditions too, so a ladder of a few more ranks the entries. Only the best are
//! written out and put through the full analysis.

use std::cmp::Reverse;

use super::edits::Target;
use super::health::{Failure, Health};
use super::probes::{Bench, Probe};
use super::trial::{Condition, Trial};
use crate::analysis::findings::{Findings, Suspect};
use crate::exact::ball::{Ball, Magnitude};
use crate::exact::decimal;
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::array::{Array, Entry, Part, Position};
use crate::tableau::claims::{Expected, Property};

const MOST_SUSPECTS: usize = 3;
const MOST_VERIFIED: usize = 24;
const SECANT_STEPS: usize = 24;
/// Sampled noise is an estimate, so it is trusted only to this factor.
const SLACK: u64 = 16;

struct Candidate<'a> {
    positions: Vec<Position>,
    /// The condition that was solved, and its solution.
    solved: &'a Probe,
    shift: Ball,
    /// The sum of the orders that the ladders suggest.
    score: usize,
}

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
        repairs.extend(search(findings, entries, health, &bench));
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

fn search(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
    bench: &Bench,
) -> Vec<Repair> {
    let stages = 0..entries.stages();
    let disowned =
        findings.tableau.claims.iter().any(|c| {
            c.property == Property::RowSums && matches!(c.expected, Expected::Flag(false))
        });
    let row_sums: Vec<Probe> = stages
        .clone()
        .filter(|_| entries.c.is_some() && !disowned)
        .map(|i| bench.probe(Condition::RowSum(i)))
        .collect();
    let last_row: Vec<Probe> = stages
        .filter(|_| health.fails(Property::StifflyAccurate))
        .map(|j| bench.probe(Condition::LastRow(j)))
        .collect();

    let worst_row = bench.clearest(&row_sums);
    // A failing row sum places the slip, and spares the sweep through the high orders.
    let weights = [false, true].into_iter().take(1 + usize::from(entries.embedded.is_some()));
    let doubted = |embedded| {
        health
            .doubted_order(embedded)
            .filter(|_| worst_row.is_none() || health.faults() > 0)
            .unwrap_or(0)
    };
    let ladders: Vec<Vec<Probe>> =
        weights.clone().map(|embedded| bench.ladder(embedded, doubted(embedded))).collect();
    let in_orders = weights.zip(&ladders).filter_map(|(embedded, ladder)| {
        bench.clearest(ladder).filter(|probe| probe.order() <= doubted(embedded))
    });
    let symptoms = worst_row.into_iter().chain(bench.clearest(&last_row)).chain(in_orders);
    let mut candidates = Vec::new();
    for solved in symptoms {
        for positions in places(entries, solved, !row_sums.is_empty()) {
            for shift in solutions(bench, entries, solved, &positions) {
                let score = ladders
                    .iter()
                    .map(|ladder| reach(bench, ladder, solved, &positions, &shift))
                    .sum();
                candidates.push(Candidate { positions: positions.clone(), solved, shift, score });
            }
        }
    }
    // Reaching order 1 is too easy to count as evidence, unless that was the claim.
    candidates
        .retain(|candidate| candidate.score > 1 || health.failures != [Failure::Inconsistent]);
    candidates.sort_by_key(|candidate| Reverse(candidate.score));
    verified(findings, entries, health, bench, &candidates)
}

/// The entries that could cause the symptom. Where nodes are given, an entry of A shows in its row sum.
fn places(entries: &Array<Entry>, symptom: &Probe, has_row_sums: bool) -> Vec<Vec<Position>> {
    let last = entries.stages() - 1;
    let is_triangular = entries
        .iter()
        .all(|(at, x)| at.part != Part::A || at.column <= at.row || x.value.is_plain_zero());
    let matters = |at: &Position| match (&symptom.condition, at.part) {
        (Condition::RowSum(i), Part::A) => at.row == *i,
        (Condition::RowSum(i), part) => part == Part::C && at.column == *i,
        (_, Part::C) => false,
        (_, Part::A) if has_row_sums || (is_triangular && at.column > at.row && last > 2) => false,
        (Condition::LastRow(j), part) => {
            at.column == *j && (part == Part::B || (part == Part::A && at.row == last))
        }
        (Condition::Order { embedded, .. }, part) => *embedded || matches!(part, Part::A | Part::B),
    };
    let mut places: Vec<Vec<Position>> =
        entries.iter().map(|(at, _)| at).filter(matters).map(|at| vec![at]).collect();
    // The weights of a stiffly accurate method are often pasted from its last row, slip and all.
    if entries.b.iter().zip(&entries.a[last]).all(|(b, a)| b.value.equals(&a.value)) {
        places.extend(
            (0..=last).map(|j| vec![Position::vector(Part::B, j), Position::matrix(last, j)]),
        );
    }
    places
}

/// Shifts that satisfy the condition, by the secant method. It is nearly always linear; if not,
/// a second start at the negated entry finds a wrong sign.
fn solutions(
    bench: &Bench,
    entries: &Array<Entry>,
    probe: &Probe,
    positions: &[Position],
) -> Vec<Ball> {
    let entry = bench.enclose(&entries.at(positions[0]).value);
    let too_far = entry.size().plus(Magnitude::new(1, 0)).times(Magnitude::new(1, 20));
    let residual = |shift: &Ball| bench.trial.moved(&probe.condition, positions, shift);
    let secant = |start: Ball, at_start: Ball| {
        let nudge = Ball::one().with_precision(bench.bits).over(&Ball::integer(1_u64 << 40));
        let (mut previous, mut shift) = ((start.clone(), at_start), start.plus(&nudge));
        for step in 0..SECANT_STEPS {
            let value = residual(&shift);
            let change = value.minus(&previous.1);
            if step > 0 && value.size() <= bench.floor() {
                return (Some(shift), step);
            } else if change.may_be_zero() || shift.size() > too_far {
                return (None, step);
            }
            let next = shift.minus(&value.times(&shift.minus(&previous.0)).over(&change)).center();
            (previous, shift) = ((shift, value), next);
        }
        (None, SECANT_STEPS)
    };
    let (near, steps) = secant(Ball::zero(), probe.residual.clone());
    let flipped = entry.times_integer(-2).center();
    let far = (steps > 2 && !entry.is_plain_zero())
        .then(|| secant(flipped.clone(), residual(&flipped)).0)
        .flatten();
    let is_new = |far: &Ball| {
        near.as_ref()
            .is_none_or(|near| near.minus(far).gap() > bench.floor().times(Magnitude::new(1, 32)))
    };
    let far = far.filter(is_new);
    near.into_iter().chain(far).collect()
}

/// The order below the first probe that still fails after the shift.
fn reach(
    bench: &Bench,
    ladder: &[Probe],
    solved: &Probe,
    positions: &[Position],
    shift: &Ball,
) -> usize {
    // The shift is uncertain by this fraction, and so is its effect on every other residual.
    let blur = solved.signal_to_noise().reciprocal();
    let fails = |probe: &&Probe| {
        let after = bench.trial.moved(&probe.condition, positions, shift);
        let effect = after.minus(&probe.residual).size();
        after.gap() > probe.noise.plus(effect.times(blur)).times(Magnitude::new(SLACK / 2, 0))
    };
    ladder
        .iter()
        .find(fails)
        .map_or_else(|| ladder.last().map_or(0, Probe::order), |probe| probe.order() - 1)
}

/// The values to try for a candidate, the most natural first.
fn spellings(
    findings: &Findings,
    entries: &Array<Entry>,
    bench: &Bench,
    candidate: &Candidate<'_>,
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
    candidates: &[Candidate<'_>],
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
