//! Lehmer's greatest common divisor (Knuth, TAOCP 2, Algorithm 4.5.2 L).
//!
//! `num-bigint` removes one bit a pass; this removes about sixty.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::exact::work;

pub(in crate::exact) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    if a.is_one() || b.is_one() {
        return BigInt::one();
    }
    if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
        work::spend(0);
        return a.gcd(&b).into();
    }
    let (Some(twos_a), Some(twos_b)) = (a.trailing_zeros(), b.trailing_zeros()) else {
        return (a + b).into();
    };
    (lehmer(a >> twos_a, b >> twos_b) << twos_a.min(twos_b)).into()
}

fn lehmer(mut a: BigUint, mut b: BigUint) -> BigUint {
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    while b.bits() > 64 {
        let shift = a.bits().saturating_sub(126);
        let leading = |x: &BigUint| (x >> shift).to_i128().unwrap_or(0);
        let [p, q, r, s] = cofactors(leading(&a), leading(&b));
        if q == 0 {
            work::spend((b.bits() / 64 + 1) * ((a.bits() - b.bits()) / 64 + 4));
            (a, b) = (b.clone(), a % b);
        } else {
            work::spend(500 + a.bits() / 8);
            (a, b) = (combine(p, &a, q, &b), combine(r, &a, s, &b));
        }
    }
    match b.to_u64() {
        Some(small) if small != 0 => (a % small).to_u64().unwrap_or(0).gcd(&small).into(),
        _ => a,
    }
}

/// The Euclidean steps that the leading bits alone determine, as a 2×2 matrix.
fn cofactors(mut x: i128, mut y: i128) -> [i128; 4] {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let k = quotient(x + p, y + r);
        let rest = k.checked_mul(y + s).and_then(|multiple| (x + q).checked_sub(multiple));
        let is_sure = rest.is_some_and(|rest| (0..y + s).contains(&rest));
        if !is_sure || k >> 62 != 0 || (q - k * s).abs() >> 62 != 0 {
            break;
        }
        [p, q, r, s] = [r, s, p - k * r, q - k * s];
        (x, y) = (y, x - k * y);
    }
    [p, q, r, s]
}

/// Two in three of Euclid's quotients are below 4, and a long division is slow.
fn quotient(x: i128, y: i128) -> i128 {
    match x >= 0 && x / 4 < y {
        true => {
            i128::from(x >= y) + i128::from(x - y >= y) + i128::from(x / 2 >= y && x - 2 * y >= y)
        }
        false => x / y,
    }
}

/// p·a + q·b, where p and q have opposite signs and the result is not negative.
fn combine(p: i128, a: &BigUint, q: i128, b: &BigUint) -> BigUint {
    let (first, second) = (a * p.unsigned_abs(), b * q.unsigned_abs());
    if q.is_zero() || q < 0 { first - second } else { second - first }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_binary_algorithm() {
        let number = |seed: u32, length: u32| BigInt::from(7 + 3 * seed).pow(length) + seed;
        for seed in 0..400 {
            let common = number(seed, seed % 37);
            let a = number(seed + 1, seed * 7 % 211) * &common;
            let b = number(seed + 5, seed * 11 % 173) * -common;
            assert_eq!(gcd(&a, &b), a.gcd(&b));
            assert_eq!(gcd(&BigInt::zero(), &b), -b);
        }
    }
}
