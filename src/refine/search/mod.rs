//! Finds a nearby solution in floats of many digits. Nothing here proves anything.

pub(super) mod chart;
pub(super) mod descent;
pub(super) mod guesses;
mod relations;

use crate::exact::ball::Ball;
use crate::exact::rational::decimal;

pub(super) fn bits(digits: f64) -> u32 {
    (digits * std::f64::consts::LOG2_10) as u32 + 1
}

/// About 10^`log`.
pub(super) fn ten_to(log: f64, bits: u32) -> Ball {
    Ball::from_rational(&decimal::above(log), bits).center()
}
