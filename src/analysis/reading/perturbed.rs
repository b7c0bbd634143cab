//! A quantity of a rounded table, together with what other roundings would have made of it.
//!
//! Worst-case intervals would ignore all cancellation and call everything zero. Carrying a few
//! perturbed copies of the table through each formula measures its real sensitivity instead
//! (the idea of Vignes's CESTAC method). The perturbations are a fixed function of each entry.

use std::array;
use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::exact::ball::{Ball, Magnitude};
use crate::exact::rational::ratio;
use crate::exact::scalar::Scalar;

/// With five copies, all of them miss a sensitive direction about once in 10⁴ conditions.
const COPIES: usize = 5;

/// Lane 0 encloses the quantity for the numbers as written.
#[derive(Clone, Debug)]
pub(crate) struct Perturbed([Ball; COPIES + 1]);

impl Perturbed {
    pub fn certain(x: Ball) -> Self {
        Self(array::from_fn(|_| x.clone()))
    }

    /// An entry that may be off by `uncertainty`. Entries of equal size were rounded alike, so
    /// they move alike, whatever the order of the stages.
    pub fn entry(x: Ball, uncertainty: &Ball) -> Self {
        let mut state = x.with_precision(0).fingerprint();
        let direction = if x.is_below_zero() { -1 } else { 1 };
        Self(array::from_fn(|lane| {
            let random = split_mix(&mut state);
            let size = 512 + (random >> 54) as i64;
            let factor = ratio(if random & 1 == 0 { size } else { -size } * direction, 1024);
            if lane == 0 {
                x.clone()
            } else {
                x.plus(&uncertainty.times(&Ball::from_rational(&factor, 0)))
            }
        }))
    }

    pub fn written(&self) -> &Ball {
        &self.0[0]
    }

    /// An upper bound on how far the copies have moved.
    pub fn noise(&self) -> Magnitude {
        self.movements().map(|movement| movement.size()).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// Whether any rounded entry matters to it.
    pub fn is_sensitive(&self) -> bool {
        self.movements().any(|movement| !movement.may_be_zero())
    }

    fn movements(&self) -> impl Iterator<Item = Ball> {
        self.0[1..].iter().map(|copy| copy.minus(self.written()))
    }
}

/// Steele, Lea and Flood's SplitMix64.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Scalar for Perturbed {
    fn integer(n: impl Into<BigInt>) -> Self {
        Self::certain(Ball::integer(n))
    }

    fn plus(&self, other: &Self) -> Self {
        Self(array::from_fn(|k| self.0[k].plus(&other.0[k])))
    }

    fn negated(&self) -> Self {
        Self(self.0.each_ref().map(Ball::negated))
    }

    fn times(&self, other: &Self) -> Self {
        Self(array::from_fn(|k| self.0[k].times(&other.0[k])))
    }

    fn reciprocal(&self) -> Self {
        Self(self.0.each_ref().map(Ball::reciprocal))
    }

    fn over(&self, other: &Self) -> Self {
        Self(array::from_fn(|k| self.0[k].over(&other.0[k])))
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let terms: Vec<_> =
            terms.filter(|(a, b)| !a.is_plain_zero() && !b.is_plain_zero()).collect();
        Self(array::from_fn(|k| Ball::dot(terms.iter().map(|(a, b)| (&a.0[k], &b.0[k])))))
    }

    fn is_plain_zero(&self) -> bool {
        self.0.iter().all(Ball::is_plain_zero)
    }

    fn sign(&self) -> Option<Ordering> {
        self.written().sign().filter(|&sign| sign != Ordering::Equal || self.is_plain_zero())
    }
}
