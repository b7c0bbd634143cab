//! The greatest common divisor of exact polynomials.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Polynomial;
use crate::exact::ball::Exact;
use crate::exact::rational::gcd::gcd;
use crate::exact::work;

impl<S: Exact> Polynomial<S> {
    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        if let Some(divisor) = heuristic_gcd(self, other) {
            return divisor;
        }
        let proves_coprime = |bits: u32| {
            let (divisor, certain) = self.balls(bits).euclid(&other.balls(bits));
            certain && divisor.degree() == 0 && !divisor.is_zero()
        };
        match self.trial_precisions().into_iter().any(proves_coprime) {
            true => Self::constant(S::one()),
            false => self.euclid(other).0,
        }
    }

    /// The same roots, each once.
    pub fn square_free(&self) -> Self {
        if self.degree() < 2 {
            return self.clone();
        }
        self.over_factor(&self.gcd(&self.derivative()))
    }
}

/// From one gcd of integers (Char, Geddes and Gonnet, 1989). Euclid's remainders grow with the
/// square of the degree, and this does not.
///
/// `None` if a coefficient is irrational, or in the rare case that no attempt succeeds.
fn heuristic_gcd<S: Exact>(a: &Polynomial<S>, b: &Polynomial<S>) -> Option<Polynomial<S>> {
    a.0.iter().chain(&b.0).all(|c| c.as_fraction().is_some()).then_some(())?;
    let both = [a.split_content().1, b.split_content().1];
    let whole = |p: &Polynomial<S>| -> Option<Vec<BigInt>> {
        p.coefficients().iter().map(|c| Some(c.as_fraction()?.to_integer())).collect()
    };
    let integers = [whole(&both[0])?, whole(&both[1])?];
    let height = |p: &Vec<BigInt>| p.iter().map(BigInt::bits).max();
    // At a point above twice the smaller height, a candidate that divides both is the gcd.
    let least = height(&integers[0])?.min(height(&integers[1])?) + 16;
    [least, 2 * least + 1, 4 * least + 3].into_iter().find_map(|bits| {
        let value = |p: &Vec<BigInt>| {
            work::spend(p.len().pow(2) as u64 * bits / 64);
            p.iter().rev().fold(BigInt::zero(), |sum, c| (sum << bits) + c)
        };
        let (mut rest, mut digits) = (gcd(&value(&integers[0]), &value(&integers[1])), Vec::new());
        while !rest.is_zero() {
            let higher: BigInt = (&rest + (BigInt::one() << (bits - 1))) >> bits;
            digits.push(S::integer(rest - (&higher << bits)));
            rest = higher;
        }
        let candidate = Polynomial::new(digits).split_content().1;
        let divides = |p: &Polynomial<S>| p.divide(&candidate).1.is_zero();
        (candidate.degree() == 0 || both.iter().all(divides)).then(|| candidate.monic())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::number::Number;

    #[test]
    fn agrees_with_euclid() {
        let sample = |seed: i64, degree: i64| {
            Polynomial::new(
                (0..=degree)
                    .map(|k| Number::fraction((seed * (k + 3).pow(5)) % 41 - 20, 1 + k % 3))
                    .collect(),
            )
        };
        for seed in 1..200 {
            let common = sample(seed, seed % 4);
            let (a, b) =
                (sample(seed + 1, 5).times(&common), sample(7 * seed, seed % 7).times(&common));
            if !a.is_zero() && !b.is_zero() {
                assert!(heuristic_gcd(&a, &b).unwrap().minus(&a.euclid(&b).0).is_zero());
            }
        }
    }
}
