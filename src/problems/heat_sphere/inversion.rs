//! Inversion of Laplace transforms that are singular only on the negative real axis.

use std::f64::consts::{LN_2, TAU};

use num_complex::Complex;
use rayon::prelude::*;

use crate::numeric::{Real, Scalar};

/// The hyperbola s = μ(1 + sin(iu − α)) crosses the real axis near the saddle point of the
/// integrand at the final time, so that the sum hardly cancels.
const SCALE: f64 = 4.0;
const ANGLE: f64 = 0.75;

/// For |Im u| up to this width the integrand is analytic and at most exp(`MARGIN`) times as large.
const STRIP: f64 = 0.55;
const MARGIN: f64 = 16.0;

/// f(t) = (1/2πi) ∫ e^(st) F(s) ds, by the trapezoidal rule on a hyperbola, to working precision
/// for t up to about 4.
pub(super) struct Inversion<T> {
    /// The points s with Im s ≥ 0, each with F(s) times its weight.
    terms: Vec<(Complex<T>, Complex<T>)>,
}

/// The logarithm of the factor by which terms must fall to be negligible.
fn accuracy<T: Real>() -> f64 {
    f64::from(T::bits()) * LN_2 + MARGIN
}

impl<T: Real> Inversion<T> {
    /// Serves the times from `earliest` on.
    pub fn new(transform: impl Fn(&Complex<T>) -> Complex<T> + Sync, earliest: f64) -> Self {
        let spacing = TAU * STRIP / accuracy::<T>();
        let last = ((1.0 + accuracy::<T>() / (SCALE * earliest)) / ANGLE.sin()).acosh() / spacing;
        let (spacing, scale) = (T::from_f64(spacing), T::from_f64(SCALE));
        let (sin, cos) = T::from_f64(ANGLE).sin_cos();
        let term = |j: usize| {
            let half = (T::from_usize(j) * &spacing).exp() * T::from_f64(0.5);
            let mirror = T::from_f64(0.25) / &half;
            let (cosh, sinh) = (half.clone() + &mirror, half - mirror);
            let s = Complex::new(T::one() - sin.times(&cosh), cos.times(&sinh)).times(&scale);
            // ds/du divided by i. Each point but the first also stands for its conjugate.
            let slope = Complex::new(cos.times(&cosh), sin.times(&sinh)).times(&scale);
            let weight = spacing.clone() / T::pi() * T::from_f64(if j == 0 { 0.5 } else { 1.0 });
            let value = (transform(&s) * slope).times(&weight);
            (s, value)
        };
        Self { terms: (0..=last.ceil() as usize).into_par_iter().map(term).collect() }
    }

    pub fn at(&self, t: &T) -> T {
        let matters = |s: &Complex<T>| s.re.as_f64() * t.as_f64() > -accuracy::<T>();
        let terms = self.terms.iter().take_while(|(s, _)| matters(s));
        terms.fold(T::zero(), |sum, (s, value)| sum + (Scalar::exp(&s.times(t)) * value).re)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::DoubleDouble;

    #[test]
    fn a_pole_and_a_branch_cut_invert_to_their_closed_forms() {
        type T = DoubleDouble;
        let two = T::from_f64(2.0);
        let pole = Inversion::<T>::new(|s| (s + two).power(-3), 0.01);
        let cut = Inversion::<T>::new(|s| Scalar::sqrt(s).inv(), 0.01);
        for t in [0.01, 0.5, 4.0].map(T::from_f64) {
            assert!((pole.at(&t) - t * t * (-two * t).exp() / two).magnitude() < 1e-27);
            assert!((cut.at(&t) - (T::pi() * t).sqrt().power(-1)).magnitude() < 1e-27);
        }
    }
}
