//! From the table to the nearest solution, by the method of Levenberg and Marquardt.
//!
//! With the damping ‖F‖² it converges quadratically however redundant the conditions are, and needs
//! no decision on their rank. Each unknown is measured in its own uncertainty.

use super::{bits, ten_to};
use crate::analysis::reading::tolerant::Rounding;
use crate::exact::ball::Ball;
use crate::exact::scalar::Scalar;
use crate::refine::matrices::{Rows, dot, largest, solve_definite, transposed};
use crate::refine::proof::conditions::Conditions;
use crate::refine::proof::jet::Jet;

/// It gives up after so many steps that do not halve the residual, or after so many in all.
const MOST_IDLE_STEPS: usize = 4;
const MOST_STEPS: usize = 20;
const GUARD_DIGITS: f64 = 30.0;

/// A point at which the conditions hold to `digits` digits.
pub(crate) struct Point {
    pub x: Vec<Ball>,
    pub digits: f64,
    /// The uncertainty of each unknown, over the largest one.
    pub scales: Vec<Ball>,
    /// log₁₀ of the largest uncertainty.
    pub place: f64,
    /// In the scaled unknowns, a derivative below 10^this is zero.
    pub least: f64,
}

impl Point {
    /// The residuals, and their gradients in the scaled unknowns.
    pub fn linearised(&self, conditions: &Conditions<'_>, bits: u32) -> (Vec<Ball>, Rows) {
        let variable = |(k, (x, scale)): (usize, (&Ball, &Ball))| {
            Jet::variable(x.with_precision(bits), k, scale.with_precision(bits))
        };
        let x: Vec<Jet> = self.x.iter().zip(&self.scales).enumerate().map(variable).collect();
        let split = |jet: Jet| (jet.value.center(), jet.gradient(x.len()));
        conditions.jets(&x, bits).into_iter().map(split).unzip()
    }
}

/// `None` if the residuals do not go away, or an unknown moves much further than it may.
pub(crate) fn nearest(conditions: &Conditions<'_>, rounding: &Rounding) -> Option<Point> {
    let unknowns = &conditions.unknowns;
    let places = || unknowns.all.iter().map(|unknown| unknown.place);
    let (place, finest) = (places().fold(f64::MIN, f64::max), places().fold(0.0, f64::min));
    let spread = (place - finest).max(0.0);
    let digits = (GUARD_DIGITS - finest).max(2.0 * GUARD_DIGITS) + spread;
    let full = bits(digits + GUARD_DIGITS);
    let scales = places().map(|own| ten_to(own - place, full)).collect();
    let written = unknowns.written(full);
    let least = -(digits + spread) / 2.0;
    let mut point = Point { x: written.clone(), digits, scales, place, least };
    let (mut stalls, mut best) = (0, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let size = largest(&conditions.at(&point.x, full));
        if size < -digits {
            return Some(point);
        }
        stalls += usize::from(size > best - 0.3);
        best = Some(best.min(size)).filter(|_| stalls < MOST_IDLE_STEPS)?;
        let working = bits(GUARD_DIGITS - 2.0 * size.min(0.0));
        let (residuals, rows) = point.linearised(conditions, working);
        let (columns, damping) = (transposed(&rows, written.len()), dot(&residuals, &residuals));
        let entry = |i: usize, j: usize| match dot(&columns[i], &columns[j]) {
            product if i == j => product.plus(&damping),
            product => product,
        };
        let normal = (0..columns.len()).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect();
        let step = solve_definite(&normal, columns.iter().map(|x| dot(x, &residuals)).collect());
        for (k, step) in step.iter().enumerate() {
            point.x[k] = point.x[k].minus(&step.times(&point.scales[k])).center();
            if point.x[k].minus(&written[k]).size().log10()
                > rounding.leash(unknowns.all[k].place) + 1.0
            {
                return None;
            }
        }
    }
    None
}
