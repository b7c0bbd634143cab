//! Slightly disturbed copies of a method, whose runs show how much of an error is noise.
//!
//! A formula for the round-off would have to know the problem. A second run that differs only by
//! rounding measures it, for any matrices and any method.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::error::Result;
use crate::numeric::{Method, Real};
use crate::problems::convergence::Floor;
use crate::tableau::Coefficients;

/// The method disturbed in its last bit; and in the last digit that holds, if its table is rounded
/// more coarsely than that.
pub(super) fn twins<T: Real>(
    coefficients: &Coefficients,
    digits: Option<u32>,
) -> Result<Vec<(Floor, Method<T>)>> {
    let mut twins = vec![(Floor::RoundOff, disturbed(coefficients, T::bits())?)];
    if let Some(digits) = digits {
        // Sized so that Σb = 1 fails by as much as the conditions of the table do.
        let total: f64 = coefficients.b.iter().map(|b| f64::from_rational(b).abs()).sum();
        let bits = (f64::from(digits) * 10f64.log2() + total.max(1.0).log2()) as u32;
        if bits < T::bits() {
            twins.push((Floor::RoundedTable, disturbed(coefficients, bits)?));
        }
    }
    Ok(twins)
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
