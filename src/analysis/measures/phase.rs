//! The dispersion order (van der Houwen and Sommeijer, 1987): y − arg r(iy) = O(y^(q+1)).

use crate::analysis::reading::Reading;
use crate::analysis::stability::Quotient;
use crate::exact::scalar::Scalar;

/// The phase error is the argument of P(z)·e^−z at z = iy, with P(z) = N(z)·D(−z). Its imaginary
/// part comes from the odd powers of z, and the first of those that survives gives the order.
pub(super) fn dispersion_order<R: Reading>(
    reading: &R,
    r: &Quotient<R::Scalar>,
    linear_order: usize,
) -> Option<usize> {
    let p = r.numerator.times(&r.denominator.reflected());
    // k! times the coefficient of zᵏ: Σ (−1)^(k−j) · k!/(k−j)! · pⱼ.
    let coefficient = |k: usize| {
        let mut falling = R::Scalar::integer(-1);
        let terms = p.coefficients().iter().zip((0..=k).rev()).map(|(c, rest)| {
            let term = c.times(&falling);
            falling = falling.times_integer(rest).negated();
            term
        });
        Scalar::sum(&terms.collect::<Vec<_>>())
    };
    // P(z)/P(−z) approximates e^2z to no more than the order of Padé.
    let mut odd_powers = (1..=2 * p.degree() + 1).step_by(2).filter(|&k| k > linear_order);
    odd_powers.find(|&k| !reading.is_zero(&coefficient(k))).map(|k| k - 1)
}
