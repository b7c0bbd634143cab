//! Recovers the tableau of an explicit step from what the step does.
//!
//! With t = 0, y = 0 and h = 1, and an f that is 1 at call j and else 0, the stepper hands column j
//! of A to f, and returns bⱼ. Further trials, with other data, must then agree with that tableau.

use std::cmp::Reverse;

use super::estimate::{self, Estimate};
use super::model::Model;
use super::stepper::{Start, Stepper, is_single};
use super::trial::{MAX_DIMENSION, Trace, Trial, refusal, scattered};
use crate::diagnosis::verify::verify;
use crate::error::{Error, Result};
use crate::input::memory::coefficient::CHOSEN_BITS;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;

/// A difference quotient moves y by less than this, and a stage moves t by more.
const NUDGE: f64 = 1e-2;

pub(super) fn recover(stepper: &mut Stepper<'_>, dimension: usize) -> Result<Tableau> {
    if dimension == 0 {
        return Err(Error::invalid("y needs at least one component"));
    } else if dimension > MAX_DIMENSION {
        return Err(Error::limit("a probed y may have 10,000 components"));
    }
    let at_rest = Trial::from_rest(dimension, Vec::new());
    let rest = at_rest.run(stepper)?;
    check_rest(&rest)?;
    let calls = rest.times.len();
    let mut run = |trial: &Trial| match trial.run(stepper)? {
        trace if trace.times.len() == calls => Ok(trace),
        trace => Err(refusal(format!(
            "it calls f {calls} times on some input and {} times on other, so it iterates, rejects steps or keeps values from earlier calls",
            trace.times.len()
        ))),
    };
    let mut model =
        Model { rows: vec![Vec::new(); calls + 1], nodes: rest.times.clone(), ..Model::default() };
    for j in 0..calls {
        let slopes = (0..=j).map(|i| vec![f64::from(i == j); dimension]).collect();
        let trace = run(&Trial::from_rest(dimension, slopes))?;
        model.rows.iter_mut().zip(&trace.states).for_each(|(row, y)| row.push(y[0]));
    }
    let trials = cross_checks(dimension, calls);
    let traces = trials.iter().map(|(trial, _)| run(trial)).collect::<Result<Vec<_>>>()?;
    if run(&at_rest)?.states != rest.states || run(&trials[0].0)?.states != traces[0].states {
        return Err(refusal("the same input gives different results, as in a multistep method"));
    }
    let from_singles = model.rows.iter().flatten().all(is_single);
    model.runs_in_singles =
        from_singles && traces.iter().flat_map(|x| x.states.iter().flatten()).all(is_single);
    let has_rounded_singles =
        from_singles && model.rows.iter().flatten().any(|x| x.to_bits() << (11 + CHOSEN_BITS) != 0);
    let is_coarse = model.runs_in_singles || has_rounded_singles;
    let bits = if is_coarse { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
    // A quarter of the bits may be lost, since the stepper can form an entry by cancellation.
    let tolerance = 0.5_f64.powf(0.75 * f64::from(bits));
    for ((trial, cause), trace) in trials.iter().zip(&traces) {
        if let Some(mismatch) = model.mismatch(trial, trace, tolerance) {
            return Err(refusal(format!("{cause}; {mismatch}")));
        }
    }
    if rest.estimate.is_some() {
        add_estimate(&mut model, estimate::read(&mut run, (dimension, calls), tolerance)?);
    }
    with_likelier_sign(without_unused_calls(model)).tableau()
}

fn check_rest(rest: &Trace) -> Result<()> {
    let Some(row) = rest.states.iter().position(|y| y.iter().any(|&x| x != 0.0)) else {
        return Ok(());
    };
    let is_far = rest.states[row].iter().all(|x| x.abs() > NUDGE);
    let hint = match is_far && rest.times.iter().all(|&t| t == 0.0) {
        _ if row == rest.times.len() => "as if it were something else than the new y",
        true => "and the time stays 0, as if it called f(y, t) and not f(t, y)",
        false => "as in a difference quotient for a Jacobian",
    };
    Err(refusal(format!("with y = 0 and f = 0, {} is not 0, {hint}", rest.subject(row))))
}

/// Each trial changes one more thing, so the first that fails names the cause.
fn cross_checks(dimension: usize, calls: usize) -> [(Trial, &'static str); 8] {
    let moving = |t, y, h, scale| Trial {
        start: Start { t, y: scattered(0, dimension, y), h },
        slopes: (1..=calls).map(|i| scattered(i, dimension, scale)).collect(),
    };
    [
        (
            moving(0.0, 0.0, 1.0, 1.0),
            "it is not linear in the values of f, alike in each component",
        ),
        (moving(0.0, 0.0, 1.0, -1024.0), "it is not linear in the values of f"),
        (moving(0.0, 0.0, 1.0, 0.5_f64.powi(30)), "it is not linear in the values of f"),
        (moving(0.0, 1.0, 1.0, 0.0), "it does not keep y where f = 0"),
        (moving(0.0, -64.0, 1.0, 64.0), "it is not linear in y"),
        (moving(0.0, 1.0, 0.6875, 1.0), "its coefficients depend on h"),
        (moving(0.0, 1.0, 0.5_f64.powi(9), 512.0), "its coefficients depend on h"),
        (moving(2.75, 1.0, 0.375, 1.0), "its coefficients depend on t"),
    ]
}

fn add_estimate(model: &mut Model, estimate: Estimate) {
    match estimate {
        Estimate::Solution(weights) => model.embedded = Some(("b_hat", weights)),
        Estimate::Difference(weights) => model.embedded = Some(("b_error", weights)),
        Estimate::Unread => {
            let message = "the error estimate is no weighted sum of the values of f, and no absolute value of one, so the table has no embedded weights";
            model.warnings.push((Concern::UnreadEstimate, message.into()));
        }
    }
}

/// A call whose value is thrown away is no stage, unless it is one that a known method would use.
fn without_unused_calls(mut full: Model) -> Model {
    let unused = full.unused_calls();
    if unused.is_empty() || unused.len() == full.nodes.len() {
        return full;
    }
    let numbers: Vec<String> = unused.iter().map(|j| (j + 1).to_string()).collect();
    let (numbers, calls) = (numbers.join(", "), full.nodes.len());
    let plural = if unused.len() > 1 { "s" } else { "" };
    let message =
        format!("the step calls f {calls} times, and makes no use of call{plural} {numbers}");
    full.warnings.push((Concern::UnusedCall, message));
    let lean = full.without(&unused);
    let likeness = |model: &Model| verify(&model.tableau().ok()?).ok()?.likeness;
    let is_known = likeness(&lean).is_some_and(|known| known.is_equal);
    if !is_known && likeness(&full).is_some() { full } else { lean }
}

/// A stepper does not say whether it returns y − ŷ or ŷ − y. Both give ŷ the same order if that is the
/// lower one. Otherwise, only one sign gives it an order above that of y.
fn with_likelier_sign(model: Model) -> Model {
    let Some((key @ "b_error", weights)) = &model.embedded else { return model };
    let embedded = Some((*key, weights.iter().map(|weight| -weight).collect()));
    let negated = Model { embedded, ..model.clone() };
    let merit = |model: &Model| {
        let findings = verify(&model.tableau().ok()?).ok()?;
        let variations = findings.likeness.as_ref().map(|known| Reverse(known.variations.len()));
        Some((findings.embedded_order(), Reverse(findings.first_repair().len()), variations))
    };
    if merit(&negated) > merit(&model) { negated } else { model }
}
