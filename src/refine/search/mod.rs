//! Finds a nearby solution in floats of many digits. Nothing here proves anything.

pub(super) mod chart;
pub(super) mod descent;
pub(super) mod jet;
pub(super) mod matrices;
pub(super) mod relations;

use crate::exact::ball::Ball;
use crate::exact::rational::decimal;

pub(super) fn bits(digits: f64) -> u32 {
    (digits * std::f64::consts::LOG2_10) as u32 + 1
}

/// About 10^`log`.
pub(super) fn ten_to(log: f64, bits: u32) -> Ball {
    Ball::from_rational(&decimal::above(log), bits).center()
}

/// log₁₀ of the largest size.
pub(super) fn largest<'a>(values: impl IntoIterator<Item = &'a Ball>) -> f64 {
    values.into_iter().map(|x| x.size().log10()).fold(f64::NEG_INFINITY, f64::max)
}
