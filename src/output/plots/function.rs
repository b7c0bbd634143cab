//! r(z) in floating point, as a product over its roots: sums of powers would cancel badly.

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::analysis::findings::Findings;
use crate::analysis::stability::rational_function::polynomial;
use crate::error::Result;
use crate::exact::ball::Ball;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::complex_roots::estimates;
use crate::exact::scalar::Scalar;
use crate::exact::work;

const BUDGET: u64 = 10_000_000_000;
/// Terms of the error series beyond the order.
const TERMS: usize = 120;

pub(super) struct StabilityFunction {
    pub zeros: Vec<Complex64>,
    pub poles: Vec<Complex64>,
}

/// Π (1 − z/root), as its logarithm so that it cannot overflow.
fn log_product(roots: &[Complex64], z: Complex64) -> f64 {
    roots
        .chunks(8)
        .map(|roots| {
            roots.iter().map(|root| (1.0 - z / root).norm_sqr()).product::<f64>().ln() / 2.0
        })
        .sum()
}

fn float(x: &Ball) -> f64 {
    x.with_precision(64).midpoint().to_f64().unwrap_or(0.0)
}

impl StabilityFunction {
    pub fn new(findings: &Findings) -> Result<Self> {
        let roots = |values: &[Value]| {
            estimates(&polynomial(values))
                .iter()
                .map(|(re, im)| Complex64::new(float(re), float(im)))
                .collect()
        };
        let r = &findings.stability.r;
        work::within(BUDGET, "finding the roots of r", || Self {
            zeros: roots(&r.numerator),
            poles: roots(&r.denominator),
        })
    }

    /// ln |r(z)|
    pub fn log_modulus(&self, z: Complex64) -> f64 {
        log_product(&self.zeros, z) - log_product(&self.poles, z)
    }

    /// A function with the sign of |r(z)| − |e^z| on |z| ≲ `scale`. Near 0 the two agree beyond
    /// any float, so there it sums the series of N·e^−z − D, which starts after the order.
    pub fn excess_over_exponential(
        &self,
        findings: &Findings,
        scale: f64,
    ) -> impl Fn(Complex64) -> f64 {
        let (r, first) = (&findings.stability.r, findings.linear_order() + 1);
        let bits = 256 + 4 * first as u32;
        let stretch =
            Ball::from_rational(&BigRational::from_float(scale).unwrap_or_default(), bits);
        let stretched = |values: &[Value]| polynomial(values).balls(bits).stretched(&stretch);
        let mut term = Ball::one();
        let decay = (1..=first + TERMS).map(|k| {
            let next = term.times(&stretch).over(&Ball::integer(k)).negated();
            std::mem::replace(&mut term, next)
        });
        let difference = stretched(&r.numerator)
            .times_below(&Polynomial::new(decay.collect()), first + TERMS)
            .minus(&stretched(&r.denominator));
        let leading = difference.coefficient(first).size().reciprocal();
        let unit = Ball::from_rational(
            &if leading.is_finite() { leading.to_rational() } else { Default::default() },
            64,
        );
        let series: Vec<f64> =
            difference.coefficients().iter().skip(first).map(|c| float(&c.times(&unit))).collect();
        move |z| match self.log_modulus(z) - z.re {
            excess if excess.abs() > 1e-6 => excess,
            _ => {
                // Only the argument of (r·e^−z − 1) matters for the sign of its real part.
                let w = z / scale;
                let sum = series.iter().rev().fold(Complex64::ZERO, |sum, c| sum * w + c);
                let below: f64 = self.poles.iter().map(|pole| (1.0 - z / pole).arg()).sum();
                (first as f64 * w.arg() + sum.arg() - below).cos()
            }
        }
    }
}
