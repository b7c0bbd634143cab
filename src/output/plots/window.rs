//! Chooses the part of the complex plane that a picture shows.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::function::StabilityFunction;

const RAYS: u32 = 48;
const MARGIN: f64 = 1.2;

/// A square around a point of the real axis.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub center: f64,
    pub radius: f64,
}

/// Holds 0 and `points`, which are mirrored in the real axis.
fn around(points: impl Iterator<Item = Complex64>) -> Window {
    let (left, right, top) = points.fold((0.0_f64, 0.0_f64, 0.0_f64), |(left, right, top), z| {
        (left.min(z.re), right.max(z.re), top.max(z.im.abs()))
    });
    let radius = top.max((right - left) / 2.0) * MARGIN;
    Window {
        center: left.midpoint(right),
        radius: if radius > 1e-9 && radius < 1e12 { radius } else { 1.0 },
    }
}

fn largest(roots: &[Complex64]) -> f64 {
    roots.iter().map(|root| root.norm()).fold(0.0, f64::max)
}

/// The poles, and the first point on each ray from 0 at which stability changes.
pub(super) fn of_region(r: &StabilityFunction) -> Window {
    let is_polynomial = r.poles.is_empty();
    let reach = if is_polynomial { 4.0 * largest(&r.zeros) } else { 8.0 * largest(&r.poles) };
    let first_change = |ray: u32| {
        let direction = Complex64::cis(PI * (f64::from(ray) + 0.5) / f64::from(RAYS));
        let mut points = (0..1400).rev().map(|k| direction * reach * 0.99_f64.powi(k));
        let starts_stable = direction.re < 0.0;
        points
            .find(|&z| (r.log_modulus(z) <= 0.0) != starts_stable)
            .filter(|_| starts_stable || !is_polynomial)
    };
    let boundary: Vec<Complex64> = (0..RAYS).filter_map(first_change).collect();
    // A half-plane has no size of its own, so there the zeros give it; near ones may lie in islands.
    let near = if boundary.is_empty() {
        f64::INFINITY
    } else {
        largest(&r.poles).max(1.4 * largest(&boundary) * f64::from(is_polynomial))
    };
    let zeros = r.zeros.iter().copied().filter(|zero| zero.norm() <= near);
    let poles = r.poles.iter().flat_map(|&pole| [pole, -pole / 4.0]);
    around(boundary.iter().copied().chain(poles).chain(zeros))
}

/// The fingers end around the poles and zeros; a far zero would only shrink the star.
pub(super) fn of_order_star(r: &StabilityFunction, order: usize) -> Window {
    let reach = (2.0 * largest(&r.poles)).max(order as f64 + 3.0);
    let near = r.zeros.iter().chain(&r.poles).map(|root| root.norm()).filter(|&size| size <= reach);
    Window { center: 0.0, radius: (1.7 * near.fold(1.5, f64::max)).min(1e12) }
}
