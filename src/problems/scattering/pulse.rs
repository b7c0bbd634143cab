//! The travelling wave.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};

use crate::problems::bem::{Point, Polygon, dot};

const DIRECTION: Point = [FRAC_1_SQRT_2; 2];

/// The spectrum of φ is below 1e-18 of its peak beyond this frequency.
pub(super) const BANDWIDTH: f64 = 28.0;

/// u = φ(t − x·d − delay) with φ(s) = cos(πs/2) exp(−4(4 − s)²) and d = (1, 1)/√2.
///
/// The delay lets the wave reach any polygon when it would reach [−1, 1]², where it is 0. At t = 0
/// the wave is then below 3e-12 on the polygon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pulse {
    delay: f64,
    /// How much longer the wave takes to pass the polygon than to pass [−1, 1]², in whole units.
    pub extra_time: f64,
}

impl Pulse {
    pub fn towards(polygon: &Polygon) -> Self {
        let [first, last] = polygon.extent(DIRECTION);
        let extra_time = (last - first - 2.0 * SQRT_2 - 1e-9).ceil().max(0.0);
        Self { delay: -first - SQRT_2, extra_time }
    }

    /// A time at which the wave has long passed.
    pub fn final_time(&self) -> f64 {
        12.0 + self.extra_time
    }

    /// φ and φ′.
    fn profile(&self, x: Point, t: f64) -> (f64, f64) {
        let s = t - dot(x, DIRECTION) - self.delay;
        let ((sin, cos), envelope) = ((FRAC_PI_2 * s).sin_cos(), (-4.0 * (4.0 - s).powi(2)).exp());
        (cos * envelope, (8.0 * (4.0 - s) * cos - FRAC_PI_2 * sin) * envelope)
    }

    pub fn value(&self, x: Point, t: f64) -> f64 {
        self.profile(x, t).0
    }

    pub fn normal_derivative(&self, x: Point, normal: Point, t: f64) -> f64 {
        -dot(normal, DIRECTION) * self.profile(x, t).1
    }
}
