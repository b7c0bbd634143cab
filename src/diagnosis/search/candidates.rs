//! Finds the numbers whose change could restore what was lost.
//!
//! For each, one failing condition is solved for the value that would mend it. A right value
//! mends the other conditions too, so a ladder of a few more ranks the candidates.

use std::cmp::Reverse;

use super::knobs::{self, Knob};
use super::probes::{Bench, Probe, SLACK};
use super::trial::Condition;
use crate::diagnosis::health::Failure;
use crate::exact::ball::{Ball, Magnitude};
use crate::exact::scalar::Scalar;

const SECANT_STEPS: usize = 24;

pub(super) struct Candidate {
    pub knob: Knob,
    /// The condition that was solved, and its solution.
    pub solved: Probe,
    pub shift: Ball,
    /// The sum of the orders that the ladders suggest.
    pub score: usize,
}

/// Best first.
pub(super) fn candidates(bench: &Bench<'_>) -> Vec<Candidate> {
    let (symptoms, shared) = (bench.symptoms(), knobs::shared(bench.entries, &bench.constants));
    let (mut candidates, reach) = (Vec::new(), symptoms.reach(|probe| bench.fails(probe)));
    for (solved, own) in
        symptoms.clearest(bench).into_iter().filter(|(symptom, _)| bench.is_usable(symptom))
    {
        let is_lower =
            |probe: &&Probe| probe.order() < solved.order().max(1) && !bench.fails(probe);
        let lower: Vec<&Probe> =
            symptoms.ladders.iter().flatten().chain(&symptoms.row_sums).filter(is_lower).collect();
        let is_sibling = |probe: &&Probe| {
            probe.order() == solved.order() && !std::ptr::eq(*probe, solved) && bench.fails(probe)
        };
        let sibling = own.iter().filter(is_sibling).max_by_key(|probe| probe.signal_to_noise());
        let alone = knobs::alone(bench.entries, &solved.condition, !symptoms.row_sums.is_empty());
        let knobs = alone.iter().chain(&shared);
        for knob in knobs.filter(|knob| is_promising(bench, &lower, solved, sibling, knob)) {
            for shift in solutions(bench, solved, knob) {
                let turned = bench.turned(knob, &shift);
                let fails = |probe: &Probe| still_fails(probe, solved, &turned(probe));
                let score = symptoms.reach(fails);
                // A condition that holds vouches for its entries, even one above the order. A node
                // is in none, so a row sum alone is no reason to break one.
                let mut held = symptoms.ladders.iter().flatten().filter(|x| !bench.fails(x));
                if matches!(solved.condition, Condition::RowSum(..))
                    && score <= reach
                    && held.any(fails)
                {
                    continue;
                }
                candidates.push(Candidate {
                    knob: knob.clone(),
                    solved: solved.clone(),
                    shift,
                    score,
                });
            }
        }
    }
    // Reaching order 1 is too easy to count as evidence, unless that was the claim.
    candidates.retain(|candidate| {
        candidate.score > 1 || bench.health.failures != [Failure::Inconsistent]
    });
    candidates.sort_by_key(|candidate| Reverse(candidate.score));
    candidates
}

/// Shifts that satisfy the condition, which is nearly always linear in the entry. If it is not, a
/// start at the negated entry finds a wrong sign, and the turning point finds a double root: a
/// stage of weight zero may first show its error squared.
pub(super) fn solutions(bench: &Bench<'_>, probe: &Probe, knob: &Knob) -> Vec<Ball> {
    let entry = bench.enclose(&knob.written(bench.entries).value);
    let too_far = entry.size().plus(Magnitude::new(1, 0)).times(Magnitude::new(1, 20));
    let residual = |shift: &Ball| bench.turned(knob, shift)(probe);
    let (near, steps) = secant(bench, &residual, Ball::zero(), too_far);
    let is_small = near.as_ref().is_some_and(|shift| shift.size() < Magnitude::new(1, -10));
    let mut all = Vec::from_iter(near);
    if steps > if is_small { SECANT_STEPS / 2 } else { 2 } {
        let slope = |shift: &Ball| {
            residual(&shift.plus(&bench.nudge())).minus(&residual(&shift.minus(&bench.nudge())))
        };
        // A number in many entries meets a condition of high degree, with several roots.
        let sixteenths: &[i64] = if matches!(knob, Knob::Entries(one) if one.len() == 1) {
            &[-16]
        } else {
            &[-16, 2, 8, 32, 128]
        };
        let start = |k: &i64| entry.times_integer(k - 16).over(&Ball::integer(16)).center();
        let far = sixteenths.iter().filter_map(|k| secant(bench, &residual, start(k), too_far).0);
        for shift in far.chain(secant(bench, &slope, Ball::zero(), too_far).0) {
            if all.iter().all(|known| known.minus(&shift).gap() > bench.resolution()) {
                all.push(shift);
            }
        }
    }
    all
}

/// A zero of `f` near `start`, if the secant method finds one; and the steps that it took.
fn secant(
    bench: &Bench<'_>,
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
    bench: &Bench<'_>,
    lower: &[&Probe],
    solved: &Probe,
    sibling: Option<&Probe>,
    knob: &Knob,
) -> bool {
    let change = bench.turned(knob, &bench.nudge())(solved).minus(&solved.residual);
    if change.gap() <= bench.floor() {
        return false;
    }
    let rough = solved.residual.times(&bench.nudge()).over(&change).negated().center();
    let turned = bench.turned(knob, &rough);
    let is_helped =
        |probe: &Probe| turned(probe).gap() < probe.residual.size().times(Magnitude::new(7, -3));
    (rough.size() > Magnitude::new(1, -10) || sibling.is_none_or(is_helped))
        && !lower.iter().any(|probe| still_fails(probe, solved, &turned(probe)))
}

fn still_fails(probe: &Probe, solved: &Probe, after: &Ball) -> bool {
    // The shift is uncertain by some fraction, and so is its effect on every other residual.
    let blur = after.minus(&probe.residual).size().times(solved.signal_to_noise().reciprocal());
    after.gap() > probe.noise.plus(blur).times(Magnitude::new(SLACK / 2, 0))
}
