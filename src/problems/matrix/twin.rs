//! Slightly disturbed copies of a method, whose runs show how much of an error is noise.
//!
//! A formula for the round-off would have to know the problem. A second run that differs only by
//! rounding measures it, for any matrices and any method.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::analysis::findings::Findings;
use crate::error::Result;
use crate::numeric::linear::vectors::dot;
use crate::numeric::{DoubleDouble, Method, Real, Scalar};
use crate::tableau::Coefficients;

pub(super) struct Twins<T> {
    /// The method disturbed in its last bit.
    pub last_bit: Method<T>,
    /// The method disturbed by the residuals of its table, if that is rounded more coarsely.
    pub rounded: Option<Method<T>>,
}

impl<T: Real> Twins<T> {
    pub fn new(coefficients: &Coefficients, findings: &Findings) -> Result<Self> {
        let mut twins = Self { last_bit: disturbed(coefficients, T::bits())?, rounded: None };
        if let Some(digits) = findings.digits() {
            // The digits count relative residuals of trees, which can be far above those that act here.
            let bound = f64::from(digits) * 10f64.log2();
            let method = Method::from_rationals(&coefficients.a, &coefficients.b)?;
            let defect_bits = (-linear_defect(&method, findings).log2()).clamp(bound, bound + 10.0);
            // Sized so that Σb = 1 fails by as much as the conditions of the table do.
            let total: f64 = coefficients.b.iter().map(|b| f64::from_rational(b).abs()).sum();
            let bits = (defect_bits + total.max(1.0).log2()) as u32;
            if bits < T::bits() {
                twins.rounded = Some(disturbed(coefficients, bits)?);
            }
        }
        Ok(twins)
    }
}

/// The largest residual of the conditions behind the predictions: Σbcˡ⁻¹ = 1/ℓ and, with
/// τ = cˡ − ℓQcˡ⁻¹, τ = 0 up to the stage order and bᵀQʲτ = 0 for the weak stage and linear orders.
fn linear_defect(method: &Method<DoubleDouble>, findings: &Findings) -> f64 {
    let (q, b, p) = (method.q(), method.b(), findings.linear_order());
    let mut residuals = Vec::new();
    for l in 1..=p {
        let order = DoubleDouble::from_usize(l);
        let power: Vec<_> = method.c().iter().map(|c| c.power(l as i64 - 1)).collect();
        residuals.push(dot(b, &power) - DoubleDouble::one() / order);
        let integral = q.apply(&power);
        let mut tau: Vec<_> =
            (0..b.len()).map(|i| power[i] * method.c()[i] - order * integral[i]).collect();
        if l <= findings.stage_order() {
            residuals.extend(&tau);
        }
        for _ in 0..if l <= findings.weak_stage_order() { b.len() } else { p - l } {
            residuals.push(dot(b, &tau));
            tau = q.apply(&tau);
        }
    }
    residuals.iter().map(Scalar::magnitude).fold(0.0, f64::max)
}

/// Raises each coefficient by between half and all of 2^−bits of its size. The share depends only
/// on the value, so zeros, equal diagonal entries and stiff accuracy survive.
fn disturbed<T: Real>(coefficients: &Coefficients, bits: u32) -> Result<Method<T>> {
    let unit = BigInt::one() << (bits + 8);
    let disturb = |x: &BigRational| {
        let hash = f64::from_rational(x).to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let numerator = x.numer() * &unit + x.numer().abs() * (128 + (hash >> 57));
        BigRational::new_raw(numerator, x.denom() * &unit)
    };
    let row = |row: &Vec<BigRational>| row.iter().map(disturb).collect::<Vec<_>>();
    let q: Vec<_> = coefficients.a.iter().map(row).collect();
    Method::from_rationals(&q, &row(&coefficients.b))
}
