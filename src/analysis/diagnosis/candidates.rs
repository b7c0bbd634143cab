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
