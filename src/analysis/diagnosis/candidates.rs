//! Finds the entries whose change could restore what was lost.
//!
//! For each entry, one failing condition is solved for the value that would mend it. A right value
//! mends the other conditions too, so a ladder of a few more ranks the entries.

use std::cmp::Reverse;

use super::health::{Failure, Health};
use super::probes::{Bench, Probe};
use super::trial::Condition;
use crate::analysis::findings::Findings;
use crate::exact::ball::{Ball, Magnitude};
use crate::exact::scalar::Scalar;
use crate::tableau::array::{Array, Entry, Part, Position};
use crate::tableau::claims::{Expected, Property};

const SECANT_STEPS: usize = 24;
/// Sampled noise is an estimate, so it is trusted only to this factor.
pub(super) const SLACK: u64 = 16;

pub(super) struct Candidate {
    pub positions: Vec<Position>,
    /// The condition that was solved, and its solution.
    pub solved: Probe,
    pub shift: Ball,
    /// The sum of the orders that the ladders suggest.
    pub score: usize,
}

/// Best first.
pub(super) fn candidates(
    findings: &Findings,
    entries: &Array<Entry>,
    health: &Health,
    bench: &Bench,
) -> Vec<Candidate> {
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
    // Each symptom comes with the probes among which its siblings are.
    let in_orders = weights.zip(&ladders).filter_map(|(embedded, ladder)| {
        let symptom = bench.clearest(ladder).filter(|probe| probe.order() <= doubted(embedded))?;
        Some((symptom, &ladder[..]))
    });
    let in_entries = worst_row.into_iter().chain(bench.clearest(&last_row));
    let symptoms = in_entries.map(|symptom| (symptom, &[][..])).chain(in_orders);
    let mut candidates = Vec::new();
    for (solved, own) in symptoms.filter(|(symptom, _)| bench.is_usable(symptom)) {
        let is_lower = |probe: &&Probe| probe.order() < solved.order() && !bench.fails(probe);
        let lower: Vec<Probe> = ladders.iter().flatten().filter(is_lower).cloned().collect();
        let is_sibling = |probe: &&Probe| {
            probe.order() == solved.order() && !std::ptr::eq(*probe, solved) && bench.fails(probe)
        };
        let sibling = own.iter().filter(is_sibling).max_by_key(|probe| probe.signal_to_noise());
        let places = places(entries, solved, !row_sums.is_empty()).into_iter();
        for positions in
            places.filter(|positions| is_promising(bench, &lower, solved, sibling, positions))
        {
            for shift in solutions(bench, entries, solved, &positions) {
                let score = ladders
                    .iter()
                    .map(|ladder| reach(bench, ladder, solved, &positions, &shift))
                    .sum();
                candidates.push(Candidate {
                    positions: positions.clone(),
                    solved: solved.clone(),
                    shift,
                    score,
                });
            }
        }
    }
    // Reaching order 1 is too easy to count as evidence, unless that was the claim.
    candidates
        .retain(|candidate| candidate.score > 1 || health.failures != [Failure::Inconsistent]);
    candidates.sort_by_key(|candidate| Reverse(candidate.score));
    candidates
}

/// The entries that could cause the symptom. Where nodes are given, an entry of A shows in its row sum.
fn places(entries: &Array<Entry>, symptom: &Probe, has_row_sums: bool) -> Vec<Vec<Position>> {
    let last = entries.stages() - 1;
    let is_triangular = entries.is_zero_from_diagonal(1);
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

/// Shifts that satisfy the condition, which is nearly always linear in the entry. If it is not, a
/// start at the negated entry finds a wrong sign, and the turning point finds a double root: a
/// stage of weight zero may first show its error squared.
fn solutions(
    bench: &Bench,
    entries: &Array<Entry>,
    probe: &Probe,
    positions: &[Position],
) -> Vec<Ball> {
    let entry = bench.enclose(&entries.at(positions[0]).value);
    let too_far = entry.size().plus(Magnitude::new(1, 0)).times(Magnitude::new(1, 20));
    let residual = |shift: &Ball| bench.trial.moved(&probe.condition, positions, shift);
    let (near, steps) = secant(bench, &residual, Ball::zero(), too_far);
    let is_small = near.as_ref().is_some_and(|shift| shift.size() < Magnitude::new(1, -10));
    let mut all = Vec::from_iter(near);
    if steps > if is_small { SECANT_STEPS / 2 } else { 2 } {
        let slope = |shift: &Ball| {
            residual(&shift.plus(&bench.nudge())).minus(&residual(&shift.minus(&bench.nudge())))
        };
        let flipped = secant(bench, &residual, entry.times_integer(-2).center(), too_far).0;
        for shift in flipped.into_iter().chain(secant(bench, &slope, Ball::zero(), too_far).0) {
            if all.iter().all(|known| known.minus(&shift).gap() > bench.resolution()) {
                all.push(shift);
            }
        }
    }
    all
}

/// A zero of `f` near `start`, if the secant method finds one; and the steps that it took.
fn secant(
    bench: &Bench,
    f: &dyn Fn(&Ball) -> Ball,
    start: Ball,
    too_far: Magnitude,
) -> (Option<Ball>, usize) {
    let (mut previous, mut x) = ((start.clone(), f(&start)), start.plus(&bench.nudge()));
    for step in 0..SECANT_STEPS {
        let value = f(&x);
        let change = value.minus(&previous.1);
        if step > 0 && value.size() <= bench.floor() {
            return (Some(x), step);
        } else if change.may_be_zero() || x.size() > too_far {
            return (None, step);
        }
        let next = x.minus(&value.times(&x.minus(&previous.0)).over(&change)).center();
        (previous, x) = ((x, value), next);
    }
    (None, SECANT_STEPS)
}

/// Whether one Newton step leaves the conditions of lower order intact and, if it is small enough
/// to be trusted, also helps another that fails. Most entries fail this, and need not be solved for.
fn is_promising(
    bench: &Bench,
    lower: &[Probe],
    solved: &Probe,
    sibling: Option<&Probe>,
    positions: &[Position],
) -> bool {
    let change =
        bench.trial.moved(&solved.condition, positions, &bench.nudge()).minus(&solved.residual);
    let rough = solved.residual.times(&bench.nudge()).over(&change).negated().center();
    let is_helped = |probe: &Probe| {
        let after = bench.trial.moved(&probe.condition, positions, &rough);
        after.gap() < probe.residual.size().times(Magnitude::new(7, -3))
    };
    !change.may_be_zero()
        && (rough.size() > Magnitude::new(1, -10) || sibling.is_none_or(is_helped))
        && !lower.iter().any(|probe| still_fails(bench, probe, solved, positions, &rough))
}

fn still_fails(
    bench: &Bench,
    probe: &Probe,
    solved: &Probe,
    positions: &[Position],
    shift: &Ball,
) -> bool {
    let after = bench.trial.moved(&probe.condition, positions, shift);
    // The shift is uncertain by some fraction, and so is its effect on every other residual.
    let blur = after.minus(&probe.residual).size().times(solved.signal_to_noise().reciprocal());
    after.gap() > probe.noise.plus(blur).times(Magnitude::new(SLACK / 2, 0))
}

/// The order below the first probe that still fails after the shift.
fn reach(
    bench: &Bench,
    ladder: &[Probe],
    solved: &Probe,
    positions: &[Position],
    shift: &Ball,
) -> usize {
    let failing = ladder.iter().find(|probe| still_fails(bench, probe, solved, positions, shift));
    failing.map_or_else(|| ladder.last().map_or(0, Probe::order), |probe| probe.order() - 1)
}
