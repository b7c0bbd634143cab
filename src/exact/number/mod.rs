//! Real algebraic numbers, as polynomials in a tower of generators.
//!
//! Nothing is factored in advance. When a zero test or an inverse finds that a generator's
//! polynomial is reducible, the factor that vanishes at the generator replaces it (dynamic
//! evaluation: Della Dora, Dicrescenzo and Duval, 1985). Numbers built before stay valid.

mod generator;
mod spelling;
pub(crate) mod tower;
pub(crate) mod value;

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::ball::{Ball, Exact};
use super::formula::Formula;
use super::polynomial::{Polynomial, convolve};
use super::rational;
use super::roots::real_roots::Bracket;
use super::scalar::Scalar;
use generator::Generator;

#[derive(Clone, Debug)]
pub(crate) enum Number {
    Rational(BigRational),
    /// Σ cₖ·gᵏ with at least two coefficients, which involve only older generators.
    Algebraic(Arc<Generator<Number>>, Vec<Number>),
}

impl From<BigRational> for Number {
    fn from(x: BigRational) -> Self {
        Self::Rational(x)
    }
}

impl Number {
    /// The root of the square-free `p` in `bracket`, as a new generator that is written `name`.
    pub(super) fn root(p: &Polynomial<Self>, bracket: Bracket, name: Formula) -> Self {
        let generator = Arc::new(Generator::new(p, bracket, name));
        Self::reduced(&generator, vec![Self::zero(), Self::one()])
    }

    pub fn fraction(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        rational::ratio(numerator, denominator).into()
    }

    /// The value if it is plainly rational; see [`Self::simplified`].
    pub fn as_rational(&self) -> Option<&BigRational> {
        match self {
            Self::Rational(x) => Some(x),
            Self::Algebraic(..) => None,
        }
    }

    /// The value itself if it is rational, else a rational within relative 2^−bits.
    pub fn approximate(&self, bits: u32) -> BigRational {
        self.as_rational().cloned().unwrap_or_else(|| self.enclose(bits).midpoint())
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => rational::equal(a, b),
            _ => self.minus(other).is_exactly_zero(),
        }
    }

    /// The same number, as a plain fraction if dependent generators hide a short one.
    pub fn simplified(&self) -> Self {
        let Self::Algebraic(generator, coefficients) = self else { return self.clone() };
        if self.as_surd().is_some() {
            return Self::reduced(generator, coefficients.clone());
        }
        let guess = self.enclose(192).bounds().map(|(a, b)| rational::simplest_between(&a, &b));
        match guess.map(Self::Rational) {
            Some(guess) if guess.bits() < 160 && self.equals(&guess) => guess,
            _ => Self::reduced(generator, coefficients.iter().map(Self::simplified).collect()),
        }
    }

    /// p at this number. If it is a generator, p is not reduced: that is of no use for a sign or an enclosure.
    pub fn unreduced_value(&self, p: &Polynomial<Self>) -> Self {
        match self {
            Self::Algebraic(generator, own)
                if matches!(&own[..], [zero, one] if zero.is_plain_zero() && one.as_rational().is_some_and(One::is_one))
                    && p.coefficients().iter().all(|c| c.age() < generator.serial) =>
            {
                Self::trimmed(generator, p.coefficients().to_vec())
            }
            _ => p.at(self),
        }
    }

    /// The storage that it takes.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Rational(x) => x.numer().bits() + x.denom().bits(),
            Self::Algebraic(_, coefficients) => coefficients.iter().map(Self::bits).sum(),
        }
    }

    /// The most common irrational numbers, about which no enclosure need be asked.
    fn as_surd(&self) -> Option<Surd<'_>> {
        let Self::Algebraic(generator, coefficients) = self else { return None };
        let [Self::Rational(a), Self::Rational(b)] = &coefficients[..] else { return None };
        Some(Surd { a, b, n: generator.radicand.as_ref().filter(|_| !b.is_zero())? })
    }

    fn age(&self) -> u64 {
        match self {
            Self::Rational(_) => 0,
            Self::Algebraic(generator, _) => generator.serial,
        }
    }

    fn trimmed(generator: &Arc<Generator<Self>>, mut coefficients: Vec<Self>) -> Self {
        while coefficients.last().is_some_and(Self::is_plain_zero) {
            coefficients.pop();
        }
        match coefficients.len() {
            0 | 1 => coefficients.pop().unwrap_or_else(Self::zero),
            _ => Self::Algebraic(generator.clone(), coefficients),
        }
    }

    fn reduced(generator: &Arc<Generator<Self>>, coefficients: Vec<Self>) -> Self {
        Self::trimmed(generator, generator.reduce(coefficients))
    }

    fn map_rationals(&self, f: &impl Fn(&BigRational) -> BigRational) -> Self {
        match self {
            Self::Rational(x) => Self::Rational(f(x)),
            Self::Algebraic(generator, coefficients) => Self::Algebraic(
                generator.clone(),
                coefficients.iter().map(|c| c.map_rationals(f)).collect(),
            ),
        }
    }

    fn collect_rationals<'a>(&'a self, into: &mut Vec<&'a BigRational>) {
        match self {
            Self::Rational(x) => into.push(x),
            Self::Algebraic(_, c) => c.iter().for_each(|c| c.collect_rationals(into)),
        }
    }

    /// Writes both as polynomials in the younger of their generators, or returns two rationals.
    fn aligned<'a>(&'a self, other: &'a Self) -> Aligned<'a> {
        let coefficients = |x: &'a Self, serial: u64| match x {
            Self::Algebraic(generator, c) if generator.serial == serial => &c[..],
            _ => std::slice::from_ref(x),
        };
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Aligned::Rationals(a, b),
            (Self::Algebraic(g, a), _) if g.serial >= other.age() => {
                Aligned::Polynomials(g, a, coefficients(other, g.serial))
            }
            _ => other.aligned(self),
        }
    }
}

/// a + b√n, where b is not zero and n is no square.
struct Surd<'a> {
    a: &'a BigRational,
    b: &'a BigRational,
    n: &'a BigInt,
}

impl Surd<'_> {
    /// That of the term with the larger square.
    fn sign(&self) -> Ordering {
        let square = |x: &BigRational, other: &BigRational| {
            let whole = rational::product(x.numer(), other.denom());
            rational::product(&whole, &whole)
        };
        let Self { a, b, n } = *self;
        let larger = if square(a, b) > rational::product(&square(b, a), n) { a } else { b };
        larger.numer().cmp(&BigInt::ZERO)
    }
}

/// Two operands of a commutative operation.
enum Aligned<'a> {
    Rationals(&'a BigRational, &'a BigRational),
    Polynomials(&'a Arc<Generator<Number>>, &'a [Number], &'a [Number]),
}

impl Scalar for Number {
    fn integer(n: impl Into<BigInt>) -> Self {
        Self::Rational(n.into().into())
    }

    fn plus(&self, other: &Self) -> Self {
        match self.aligned(other) {
            Aligned::Rationals(a, b) => rational::add(a, b).into(),
            Aligned::Polynomials(generator, a, b) => {
                let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
                let sums = long.iter().zip(short).map(|(x, y)| x.plus(y));
                Self::trimmed(generator, sums.chain(long[short.len()..].iter().cloned()).collect())
            }
        }
    }

    fn negated(&self) -> Self {
        self.map_rationals(&|x| -x)
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_plain_zero() || other.is_plain_zero() {
            return Self::zero();
        }
        match self.aligned(other) {
            Aligned::Rationals(a, b) => rational::mul(a, b).into(),
            Aligned::Polynomials(g, a, b) => Self::reduced(g, convolve(a, b, usize::MAX)),
        }
    }

    fn reciprocal(&self) -> Self {
        match self {
            Self::Rational(x) => x.recip().into(),
            Self::Algebraic(g, coefficients) => Self::reduced(g, g.invert(coefficients)),
        }
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let (mut whole, mut rest) = (BigInt::zero(), None::<Self>);
        for (a, b) in terms.filter(|(a, b)| !a.is_plain_zero() && !b.is_plain_zero()) {
            match (a, b) {
                (Self::Rational(a), Self::Rational(b)) if a.is_integer() && b.is_integer() => {
                    whole += rational::product(a.numer(), b.numer());
                }
                _ => rest = Some(rest.map_or_else(|| a.times(b), |sum| sum.plus(&a.times(b)))),
            }
        }
        match rest {
            Some(rest) if whole.is_zero() => rest,
            Some(rest) => rest.plus(&Self::integer(whole)),
            None => Self::integer(whole),
        }
    }

    fn is_plain_zero(&self) -> bool {
        matches!(self, Self::Rational(x) if x.is_zero())
    }

    fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Rational(x) => Some(x.numer().cmp(&BigInt::ZERO)),
            Self::Algebraic(generator, coefficients) => {
                Some(self.as_surd().map_or_else(|| generator.sign_of(coefficients), |x| x.sign()))
            }
        }
    }

    fn is_exactly_zero(&self) -> bool {
        self.as_surd().is_none() && self.sign() == Some(Ordering::Equal)
    }

    fn take_content(entries: &mut [Self]) -> Option<Self> {
        let mut rationals = Vec::new();
        entries.iter().for_each(|entry| entry.collect_rationals(&mut rationals));
        let content = rational::content(rationals.into_iter());
        if content.is_zero() || content.is_one() {
            return None;
        }
        for entry in entries.iter_mut().filter(|entry| !entry.is_plain_zero()) {
            *entry = entry.map_rationals(&|x| rational::multiple_of(x, &content));
        }
        Some(content.into())
    }
}

impl Exact for Number {
    fn as_fraction(&self) -> Option<&BigRational> {
        self.as_rational()
    }

    fn ball(&self, bits: u32) -> Ball {
        match self {
            Self::Rational(x) => Ball::from_rational(x, bits),
            Self::Algebraic(generator, coefficients) => generator.evaluate(coefficients, bits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::tower::Tower;
    use super::*;

    #[test]
    fn a_square_root_lies_between_its_convergents() {
        let root = Tower::default().radical(&Number::integer(2), 2).unwrap();
        // They solve Pell's equation p² − 2q² = ±1, and so fall on both sides in turn.
        let (mut p, mut q) = (BigInt::one(), BigInt::one());
        for side in [Ordering::Greater, Ordering::Less].into_iter().cycle().take(300) {
            let gap = root.minus(&Number::fraction(p.clone(), q.clone()));
            assert_eq!((gap.sign(), gap.enclose(8).sign()), (Some(side), Some(side)));
            assert_eq!(gap.negated().sign(), Some(side.reverse()));
            (p, q) = (&p + 2 * &q, p + q);
        }
    }
}
