//! Floats, to choose quickly what is worth an exact look. They decide nothing.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::exact::number::Number;
use crate::exact::scalar::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rough(pub f64);

impl Rough {
    pub fn of(x: &Number) -> Self {
        Self(if x.is_plain_zero() { 0.0 } else { x.approximate(64).to_f64().unwrap_or(f64::NAN) })
    }
}

impl Scalar for Rough {
    fn integer(n: impl Into<BigInt>) -> Self {
        Self(n.into().to_f64().unwrap_or(f64::NAN))
    }

    fn zero() -> Self {
        Self(0.0)
    }

    fn one() -> Self {
        Self(1.0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn negated(&self) -> Self {
        Self(-self.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn reciprocal(&self) -> Self {
        Self(self.0.recip())
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        Self(terms.map(|(a, b)| a.0 * b.0).sum())
    }

    fn is_plain_zero(&self) -> bool {
        self.0 == 0.0
    }

    fn sign(&self) -> Option<Ordering> {
        self.0.partial_cmp(&0.0)
    }
}
