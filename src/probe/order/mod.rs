//! The order of any stepper, from single steps on the equations of the rooted trees.

pub(crate) mod findings;
mod search;
mod system;

use super::stepper::{End, Start, Stepper, is_single};
use crate::analysis::findings::Warning;
use crate::analysis::order::estimate::BLIND;
use crate::error::{Error, Result};
use crate::tableau::concern::Concern;
use findings::ProbedOrder;
use search::{Reach, Search, Solution};
use system::{MOST_CALLS, PACED, POSES, System};

/// The highest order that is told from the next.
const HIGHEST_ORDER: usize = 10;
/// The relative residuals that count as 0.
const DOUBLE_TOLERANCE: f64 = 1e-6;
const SINGLE_TOLERANCE: f64 = 1e-3;

pub(super) fn find(stepper: &mut Stepper<'_>, tolerance: Option<f64>) -> Result<ProbedOrder> {
    if tolerance.is_some_and(|x| !(x > 0.0 && x < 1.0)) {
        return Err(Error::invalid("the tolerance of a probed order must be above 0 and below 1"));
    }
    let pose = POSES[1];
    let first = System::new().step(stepper, pose)?;
    if !first.y[0].is_finite() {
        return Err(Error::invalid(format!("the step gives {} where f is constant", first.y[0])));
    }
    // No single holds the amplitude of this pose.
    let (rounding, usual) = match is_single(&first.y[0]) {
        true => (f32::EPSILON.into(), SINGLE_TOLERANCE),
        false => (f64::EPSILON, DOUBLE_TOLERANCE),
    };
    let tolerance = tolerance.unwrap_or(usual);
    let mut search = Search { stepper, solution: Solution::STEP, tolerance };
    let step = search.reach(HIGHEST_ORDER + 1, false)?;
    let with_time = search.reach(step.order, true)?;
    let nonautonomous = if with_time.obstacle.is_some() { with_time } else { step.clone() };
    let (mut embedded, mut warnings) = (None, Vec::new());
    if let Some(estimate) = first.estimate.first() {
        let is_solution = (estimate - first.y[0]).abs() < estimate.abs();
        embedded = Some(embedded_reach(&mut search, is_solution, step.order)?);
        let blind = is_blind(stepper, is_solution, rounding)?;
        warnings.extend(blind.then(|| Warning::new(Concern::BlindEstimate, BLIND)));
    }
    Ok(ProbedOrder::new(step, nonautonomous, embedded, tolerance, warnings))
}

/// The sign of an error matters only if the embedded solution is the better one.
fn embedded_reach(search: &mut Search<'_, '_>, is_solution: bool, order: usize) -> Result<Reach> {
    let is_from_norm = System::new().step(search.stepper, PACED)?.estimate.len() == 1;
    let mut reach = |of_result, of_estimate| {
        search.solution = Solution { of_result, of_estimate, is_from_norm };
        search.reach(HIGHEST_ORDER + 1, false)
    };
    let first = if is_solution { reach(0.0, 1.0)? } else { reach(1.0, -1.0)? };
    if is_solution || first.order != order {
        return Ok(first);
    }
    let second = reach(1.0, 1.0)?;
    Ok(if second.order > first.order { second } else { first })
}

/// Whether the estimate is mere rounding on y′ = λy, with a step that is too long for that.
fn is_blind(stepper: &mut Stepper<'_>, is_solution: bool, rounding: f64) -> Result<bool> {
    let start = Start { t: 0.0, y: vec![1.0], h: 0.75 };
    let End { y, estimate } = stepper.take(&start, MOST_CALLS, |_, y| vec![-y[0]])?;
    let agreed = if is_solution { y[0] } else { 0.0 };
    Ok(estimate.first().is_some_and(|x| (x - agreed).abs() <= 4.0 * rounding))
}
