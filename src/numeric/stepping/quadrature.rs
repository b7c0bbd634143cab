//! Gauss-Legendre quadrature in any precision.

use crate::numeric::number::scalar::Real;

/// The nodes, in increasing order, and the weights of the Gauss rule on [0, 1].
pub(crate) fn gauss_legendre<T: Real>(points: usize) -> Vec<(T, T)> {
    let half = T::from_f64(0.5);
    let node = |i: usize| {
        let angle = std::f64::consts::PI * (i as f64 + 0.75) / (points as f64 + 0.5);
        let mut x = T::from_f64(-angle.cos());
        // Newton's method doubles the correct bits, and the guess has several.
        for _ in 0..=T::bits().ilog2() {
            let (value, slope) = legendre(points, &x);
            x -= value / slope;
        }
        let slope = legendre(points, &x).1;
        let weight = T::one() / ((T::one() - x.power(2)) * slope.power(2));
        ((x + T::one()) * &half, weight)
    };
    (0..points).map(node).collect()
}

/// Pₙ(x) and Pₙ′(x), for |x| < 1.
fn legendre<T: Real>(n: usize, x: &T) -> (T, T) {
    let (mut previous, mut current) = (T::zero(), T::one());
    for j in 0..n {
        let next = current.times(x) * T::from_usize(2 * j + 1) - previous * T::from_usize(j);
        (previous, current) = (current, next / T::from_usize(j + 1));
    }
    let slope = (previous - current.times(x)) * T::from_usize(n) / (T::one() - x.power(2));
    (current, slope)
}
