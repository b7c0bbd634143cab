//! A value with its gradient, both enclosed.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::exact::ball::Ball;
use crate::exact::scalar::Scalar;

#[derive(Clone)]
pub(crate) struct Jet {
    pub value: Ball,
    /// Those that are left out at the end are zero.
    slopes: Vec<Ball>,
}

impl Jet {
    pub fn constant(value: Ball) -> Self {
        Self { value, slopes: Vec::new() }
    }

    /// It changes by `slope` with the k-th variable.
    pub fn variable(value: Ball, k: usize, slope: Ball) -> Self {
        Self { value, slopes: std::iter::repeat_n(Ball::zero(), k).chain([slope]).collect() }
    }

    pub fn gradient(mut self, length: usize) -> Vec<Ball> {
        self.slopes.resize(length, Ball::zero());
        self.slopes
    }
}

impl Scalar for Jet {
    fn integer(n: impl Into<BigInt>) -> Self {
        Self::constant(Ball::integer(n))
    }

    fn plus(&self, other: &Self) -> Self {
        let one = Self::one();
        Self::dot([(self, &one), (other, &one)].into_iter())
    }

    fn negated(&self) -> Self {
        Self {
            value: self.value.negated(),
            slopes: self.slopes.iter().map(Ball::negated).collect(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self::dot(std::iter::once((self, other)))
    }

    fn reciprocal(&self) -> Self {
        let value = self.value.reciprocal();
        let factor = value.power(2).negated();
        Self { slopes: self.slopes.iter().map(|x| x.times(&factor)).collect(), value }
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let mut by_variable: Vec<Vec<(&Ball, &Ball)>> = Vec::new();
        let both = terms.clone().flat_map(|(a, b)| [(a, b), (b, a)]);
        for (x, by) in both.filter(|(_, by)| !by.value.is_plain_zero()) {
            by_variable.resize(by_variable.len().max(x.slopes.len()), Vec::new());
            let used = by_variable.iter_mut().zip(&x.slopes).filter(|(_, x)| !x.is_plain_zero());
            used.for_each(|(terms, slope)| terms.push((slope, &by.value)));
        }
        let zero = Ball::zero();
        let slope = |terms: Vec<_>| {
            if terms.is_empty() { zero.clone() } else { Ball::dot(terms.iter().copied()) }
        };
        Self {
            value: Ball::dot(terms.map(|(a, b)| (&a.value, &b.value))),
            slopes: by_variable.into_iter().map(slope).collect(),
        }
    }

    fn is_plain_zero(&self) -> bool {
        self.value.is_plain_zero() && self.slopes.iter().all(Ball::is_plain_zero)
    }

    fn sign(&self) -> Option<Ordering> {
        self.value.sign().filter(|&sign| sign != Ordering::Equal || self.is_plain_zero())
    }
}
