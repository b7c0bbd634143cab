//! Sums, multiples and maxima over slices.

use crate::numeric::number::scalar::Scalar;

/// The sum Σ xᵢyᵢ, with no conjugation.
pub(crate) fn dot<S: Scalar>(x: &[S], y: &[S]) -> S {
    let mut sum = S::zero();
    for (x, y) in x.iter().zip(y) {
        sum.add_product(x, y);
    }
    sum
}

/// y += ax.
pub(crate) fn add_multiple<S: Scalar>(y: &mut [S], a: &S, x: &[S]) {
    if !a.is_zero() {
        for (y, x) in y.iter_mut().zip(x) {
            y.add_product(a, x);
        }
    }
}

/// The maximum. Unlike `f64::max` it keeps a NaN, so that a breakdown cannot pass for a small error.
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}
