//! The weights behind the error estimate of an explicit step.

use super::trial::{Trace, Trial, scattered};
use crate::error::Result;

/// What the estimate is, given by its weights.
pub(super) enum Estimate {
    /// The embedded solution.
    Solution(Vec<f64>),
    /// The difference of the two solutions, which may have either sign.
    Difference(Vec<f64>),
    /// No weighted sum of the values of f, and no absolute value of one.
    Unread,
}

/// Only the first component moves in these trials, so that a norm is an absolute value.
pub(super) fn read(
    run: &mut dyn FnMut(&Trial) -> Result<Trace>,
    (dimension, calls): (usize, usize),
    tolerance: f64,
) -> Result<Estimate> {
    let first = |x: f64| (0..dimension).map(|n| if n == 0 { x } else { 0.0 }).collect();
    let mut estimate = |y: f64, slopes: &[f64]| {
        let mut trial = Trial::from_rest(dimension, slopes.iter().map(|&k| first(k)).collect());
        trial.start.y = first(y);
        run(&trial).map(|trace| trace.estimate.unwrap_or(f64::NAN))
    };
    let ones_at = |at: &[usize]| (0..calls).map(|j| f64::from(at.contains(&j))).collect::<Vec<_>>();
    let mut weights =
        (0..calls).map(|j| estimate(0.0, &ones_at(&[j]))).collect::<Result<Vec<_>>>()?;
    let by_size = |&i: &usize, &j: &usize| weights[i].abs().total_cmp(&weights[j].abs());
    let largest = (0..calls).max_by(by_size).unwrap_or(0);
    let (unit, negated) = (weights[largest], ones_at(&[largest]).into_iter().map(|k| -k));
    let is_absolute = unit > 0.0 && estimate(0.0, &negated.collect::<Vec<_>>())? > 0.0;
    // A weight has the sign of the largest if it adds to that.
    for j in (0..calls).filter(|&j| is_absolute && j != largest) {
        if estimate(0.0, &ones_at(&[largest, j]))? < unit {
            weights[j] = -weights[j];
        }
    }
    let (slopes, at_rest) = (scattered(1, calls, 1.0), estimate(1.0, &[])?);
    let sum: f64 = weights.iter().zip(&slopes).map(|(weight, k)| weight * k).sum();
    let allowed = tolerance * calls as f64 * unit.abs().max(1.0);
    let due = if is_absolute { sum.abs() } else { sum };
    let is_linear = (estimate(0.0, &slopes)? - due).abs() <= allowed;
    Ok(match is_linear {
        true if at_rest.abs() <= allowed => Estimate::Difference(weights),
        true if (at_rest - 1.0).abs() <= allowed => Estimate::Solution(weights),
        _ => Estimate::Unread,
    })
}
