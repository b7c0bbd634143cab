//! Legendre polynomials, Gauss rules, and the degree that an analytic function needs.

use std::sync::OnceLock;

use crate::numeric::stepping::quadrature::gauss_legendre;

/// P₀(x), P₁(x), … by the three-term recurrence.
pub(crate) fn polynomials(x: f64) -> impl Iterator<Item = f64> {
    let (mut previous, mut current, mut n) = (0.0, 1.0, 0.0);
    std::iter::repeat_with(move || {
        let next = ((2.0 * n + 1.0) * x * current - n * previous) / (n + 1.0);
        (previous, current, n) = (current, next, n + 1.0);
        previous
    })
}

/// No caller asks for more: each halves its interval first.
const MOST_POINTS: usize = 128;

/// Nodes and weights of the Gauss rule with `points` points, on a part of [−1, 1].
pub(crate) fn gauss(points: usize, [from, to]: [f64; 2]) -> impl Iterator<Item = (f64, f64)> {
    static RULES: [OnceLock<Vec<(f64, f64)>>; MOST_POINTS] =
        [const { OnceLock::new() }; MOST_POINTS];
    let n = points.clamp(1, MOST_POINTS);
    let rule = RULES[n - 1].get_or_init(|| gauss_legendre(n));
    rule.iter().map(move |&(x, weight)| (from + (to - from) * x, (to - from) * weight))
}

/// The degree n at which polynomials on [−1, 1] approximate f within exp(−`accuracy`), if f is
/// analytic in the Bernstein ellipse of parameter `ellipse` and grows like exp(`phase` |Im x|).
///
/// Bernstein's bound is exp(phase (R − 1/R)/2) R⁻ⁿ for every R up to `ellipse`.
pub(crate) fn degree_needed(ellipse: f64, phase: f64, accuracy: f64) -> usize {
    let degree = |r: f64| (0.5 * phase * (r - 1.0 / r) + accuracy) / r.ln();
    let candidates = [1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 10.0, 20.0, 50.0];
    candidates.map(|r| degree(ellipse.min(r))).into_iter().fold(f64::MAX, f64::min).ceil() as usize
}

/// The Gauss points that integrate, within exp(−`accuracy`), a polynomial of the given degree times
/// a kernel of wave number up to `band`, over a segment at a distance `gap` from the singularity.
pub(crate) fn points_needed(
    degree: usize,
    length: f64,
    gap: f64,
    band: f64,
    accuracy: f64,
) -> usize {
    let clearance = (2.0 * gap / length).max(1.0);
    let ellipse = clearance + clearance.hypot(1.0);
    (degree_needed(ellipse, 0.5 * band * length, accuracy) + degree).div_ceil(2)
}
