//! What the algebra asks of a number, so that each algorithm is written once.

use std::cmp::Ordering;

use num_bigint::BigInt;

/// A real number, held exactly or within an enclosure.
pub(crate) trait Scalar: Clone + 'static {
    fn integer(n: impl Into<BigInt>) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The caller has made sure that `self` is not zero.
    fn reciprocal(&self) -> Self;
    /// Σ aᵢbᵢ. Nearly all time is spent here, so each kind of number has its own.
    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self;
    /// True only for a zero that takes no test to see.
    fn is_plain_zero(&self) -> bool;
    /// `None` if an enclosure is too wide to tell.
    fn sign(&self) -> Option<Ordering>;

    /// Divides `entries` by a positive factor that leaves them whole, and returns the factor.
    fn take_content(_entries: &mut [Self]) -> Option<Self> {
        None
    }

    fn zero() -> Self {
        Self::integer(0)
    }

    fn one() -> Self {
        Self::integer(1)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.reciprocal())
    }

    fn times_integer(&self, n: impl Into<BigInt>) -> Self {
        self.times(&Self::integer(n))
    }

    fn power(&self, exponent: usize) -> Self {
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ if exponent % 2 == 1 => self.power(exponent - 1).times(self),
            _ => self.times(self).power(exponent / 2),
        }
    }

    fn sum<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Self {
        let terms = terms.into_iter().filter(|term| !term.is_plain_zero());
        terms.fold(Self::zero(), |sum, term| sum.plus(term))
    }

    fn is_below_zero(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    fn is_above_zero(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    fn is_exactly_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }
}
