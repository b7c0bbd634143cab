//! Rigorous enclosures: a midpoint of any precision and a radius, all in integers.

mod magnitude;
pub(crate) mod packed;
pub(crate) mod rough;
mod words;

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

pub(crate) use magnitude::Magnitude;
use magnitude::ProductSum;

use super::scalar::Scalar;
use super::{rational, work};

/// A real number within `radius` of ± `words` · 2^(64·`exponent`).
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    words: Vec<u64>,
    exponent: i64,
    radius: Magnitude,
    /// An upper bound on every |x| in the ball.
    size: Magnitude,
    /// Words that results keep. Integers have 0 and take the precision of what they meet.
    precision: u32,
    negative: bool,
}

/// Words for a quotient of two integers, which bring no precision of their own.
const LEAST_PRECISION: u32 = 3;

/// One word more, since the leading one may be almost empty.
fn words_for(bits: u32) -> u32 {
    bits.div_ceil(64).max(1) + 1
}

impl Ball {
    fn new(negative: bool, mut words: Vec<u64>, mut exponent: i64, precision: u32) -> Self {
        let length = words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
        words.truncate(length);
        let zeros = words.iter().take_while(|&&word| word == 0).count();
        let excess = if precision == 0 { 0 } else { length.saturating_sub(precision as usize) };
        words.drain(..zeros.max(excess));
        exponent += zeros.max(excess) as i64;
        let radius =
            if excess > zeros { Magnitude::new(1, 64 * exponent) } else { Magnitude::ZERO };
        let mut ball = Self { words, exponent, radius, size: radius, precision, negative };
        ball.size = ball.midpoint_bounds().1.plus(radius);
        ball
    }

    /// Encloses `x` to at least `bits` significant bits.
    pub fn from_rational(x: &BigRational, bits: u32) -> Self {
        let precision = words_for(bits);
        Self::quotient(x.is_negative(), x.numer().magnitude(), x.denom().magnitude(), precision)
    }

    fn quotient(negative: bool, numerator: &BigUint, divisor: &BigUint, precision: u32) -> Self {
        let spare = (numerator.bits() as i64 - divisor.bits() as i64).div_euclid(64);
        let shift = (i64::from(precision) - spare).max(0);
        work::spend(200 + 2 * (divisor.bits() / 64 + 1) * (shift + spare + 1).unsigned_abs());
        let (quotient, rest) = (numerator << (64 * shift as u64)).div_rem(divisor);
        let ball = Self::new(negative, quotient.to_u64_digits(), -shift, precision);
        if rest.is_zero() { ball } else { ball.widened(Magnitude::new(1, -64 * shift)) }
    }

    /// A ball that holds all of `[low, high]`.
    pub fn between(low: &BigRational, high: &BigRational, bits: u32) -> Self {
        let half_width = Self::from_rational(&rational::midpoint(high, &-low), 0);
        Self::from_rational(&rational::midpoint(low, high), bits).widened(half_width.size)
    }

    pub fn widened(mut self, by: Magnitude) -> Self {
        self.radius = self.radius.plus(by);
        self.size = self.size.plus(by);
        self
    }

    /// The same enclosure, carried on with `bits` significant bits.
    pub fn with_precision(&self, bits: u32) -> Self {
        Self::new(self.negative, self.words.clone(), self.exponent, words_for(bits))
            .widened(self.radius)
    }

    /// The midpoint alone, for iterations whose result is checked afterwards.
    pub fn center(&self) -> Self {
        Self::new(self.negative, self.words.clone(), self.exponent, self.precision)
    }

    /// Lower and upper bounds on |midpoint|.
    #[inline]
    fn midpoint_bounds(&self) -> (Magnitude, Magnitude) {
        let (top, next) = match self.words[..] {
            [] => return (Magnitude::ZERO, Magnitude::ZERO),
            [top] => (top, 0),
            [.., next, top] => (top, next),
        };
        let shift = 66 - top.leading_zeros();
        let leading = (((u128::from(top) << 64) | u128::from(next)) >> shift) as u64;
        let exponent = 64 * (self.exponent + self.words.len() as i64 - 2) + i64::from(shift);
        (Magnitude::below(leading, exponent), Magnitude::new(leading + 1, exponent))
    }

    /// An upper bound on |x|.
    pub fn size(&self) -> Magnitude {
        self.size
    }

    /// A lower bound on |x|; zero if the ball may hold zero.
    pub fn gap(&self) -> Magnitude {
        self.midpoint_bounds().0.minus_below(self.radius)
    }

    pub fn may_be_zero(&self) -> bool {
        self.gap().is_zero()
    }

    /// Whether the radius is below 2^−bits times the value, or the ball is exactly a point.
    pub fn is_accurate_to(&self, bits: u32) -> bool {
        self.radius.times(Magnitude::new(1, bits.into())) <= self.gap()
    }

    fn mantissa(&self) -> BigUint {
        BigUint::new(self.words.iter().flat_map(|&w| [w as u32, (w >> 32) as u32]).collect())
    }

    pub fn midpoint(&self) -> BigRational {
        if self.words.is_empty() {
            return BigRational::zero();
        }
        let sign = if self.negative { Sign::Minus } else { Sign::Plus };
        let mantissa = BigInt::from_biguint(sign, self.mantissa());
        rational::mul(&mantissa.into(), &rational::power_of_two(64 * self.exponent))
    }

    /// The midpoint in units of 2^`exponent`, and a bound on its error that saturates at 2⁶⁴.
    pub fn in_units(&self, exponent: i64) -> (BigInt, BigInt) {
        let shift = 64 * self.exponent - exponent;
        let size = if shift >= 0 { self.mantissa() << shift } else { self.mantissa() >> -shift };
        let radius =
            if self.radius.is_zero() { 0 } else { (self.radius.bits() - exponent).clamp(0, 64) };
        let sign = if self.negative { Sign::Minus } else { Sign::Plus };
        (BigInt::from_biguint(sign, size), (BigInt::from(1) << radius) + 1)
    }

    /// The end points, unless a division by a ball around zero has made the radius infinite.
    pub fn bounds(&self) -> Option<(BigRational, BigRational)> {
        self.radius.is_finite().then(|| {
            let (midpoint, radius) = (self.midpoint(), self.radius.to_rational());
            (rational::sub(&midpoint, &radius), rational::add(&midpoint, &radius))
        })
    }

    /// The midpoint as m·2ᵏ with m = 0 or 1 ≤ |m| ≤ 2, for estimates.
    pub fn leading(&self) -> (f64, i64) {
        let (top, next) = match self.words[..] {
            [] => return (0.0, 0),
            [top] => (top, 0),
            [.., next, top] => (top, next),
        };
        let zeros = top.leading_zeros();
        let bits = ((((u128::from(top) << 64) | u128::from(next)) << zeros) >> 65) as i64;
        let exponent = 64 * (self.exponent + self.words.len() as i64) - i64::from(zeros) - 1;
        ((if self.negative { -bits } else { bits }) as f64 / (1_u64 << 62) as f64, exponent)
    }
}

thread_local! {
    static ONE: Ball = Ball::new(false, vec![1], 0, 0);
}

impl Scalar for Ball {
    fn integer(n: impl Into<BigInt>) -> Self {
        let n = n.into();
        Self::new(n.is_negative(), n.magnitude().to_u64_digits(), 0, 0)
    }

    fn plus(&self, other: &Self) -> Self {
        ONE.with(|one| Self::dot([(one, self), (one, other)].into_iter()))
    }

    fn negated(&self) -> Self {
        Self { negative: !self.negative, ..self.clone() }
    }

    fn times(&self, other: &Self) -> Self {
        Self::dot(std::iter::once((self, other)))
    }

    fn reciprocal(&self) -> Self {
        let precision = self.precision.max(LEAST_PRECISION);
        if self.may_be_zero() {
            return Self::new(false, Vec::new(), 0, precision).widened(Magnitude::INFINITE);
        }
        let unit = Self::quotient(self.negative, &1u8.into(), &self.mantissa(), precision);
        let scaled = unit.times(&Self::new(false, vec![1], -self.exponent, 0));
        // |1/x − 1/m| = |x − m| / |x·m|
        let inverse_gap = self.gap().reciprocal();
        scaled.widened(self.radius.times(inverse_gap).times(inverse_gap))
    }

    fn over(&self, other: &Self) -> Self {
        let precision = self.precision.max(other.precision);
        self.times(&Self { precision, ..other.clone() }.reciprocal())
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let (mut low, mut top, mut precision) = (i64::MAX, i64::MIN, 0);
        let (mut error, mut products) = (ProductSum::EMPTY, 0);
        for (a, b) in terms.clone() {
            precision = precision.max(a.precision).max(b.precision);
            error.add(a.size, b.radius);
            error.add(a.radius, b.size);
            if !a.words.is_empty() && !b.words.is_empty() {
                low = low.min(a.exponent + b.exponent);
                top = top.max(a.exponent + b.exponent + (a.words.len() + b.words.len()) as i64);
                products += (a.words.len() * b.words.len()) as u64 + 10;
            }
        }
        work::spend(products);
        if products == 0 {
            return Self::new(false, Vec::new(), 0, precision).widened(error.total());
        }
        let floor = if precision == 0 { low } else { low.max(top - i64::from(precision) - 3) };
        if floor > low {
            error.add(Magnitude::new(products, 0), Magnitude::new(1, 64 * (floor + 1)));
        }
        // Positive and negative terms are summed apart, so that the kernel only ever adds.
        let length = (top - floor + 1) as usize;
        let mut sums = vec![0; 2 * length];
        let (positive, negative) = sums.split_at_mut(length);
        for (a, b) in terms.filter(|(a, b)| !a.words.is_empty() && !b.words.is_empty()) {
            let sum = if a.negative == b.negative { &mut *positive } else { &mut *negative };
            words::add_product(sum, &a.words, &b.words, a.exponent + b.exponent - floor);
        }
        let is_negative = words::absolute_difference(positive, negative);
        sums.truncate(length);
        Self::new(is_negative, sums, floor, precision).widened(error.total())
    }

    fn is_plain_zero(&self) -> bool {
        self.size.is_zero()
    }

    fn sign(&self) -> Option<Ordering> {
        match self.may_be_zero() {
            true => self.is_plain_zero().then_some(Ordering::Equal),
            false => Some(if self.negative { Ordering::Less } else { Ordering::Greater }),
        }
    }
}

/// A number that is held exactly: its sign is always known, and it can be enclosed at will.
pub(crate) trait Exact: Scalar + From<BigRational> {
    /// An enclosure computed with `bits` bits; cancellation may leave fewer of them correct.
    fn ball(&self, bits: u32) -> Ball;

    /// The number itself, if it is plainly rational.
    fn as_fraction(&self) -> Option<&BigRational> {
        None
    }

    /// An enclosure with `bits` correct bits.
    fn enclose(&self, bits: u32) -> Ball {
        let mut working = bits + 16;
        loop {
            let ball = self.ball(working);
            if ball.is_accurate_to(bits) {
                return ball;
            }
            if self.is_exactly_zero() {
                return Ball::zero().with_precision(bits);
            }
            working *= 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rational::ratio;

    fn sample(seed: u32) -> BigRational {
        let numerator = BigInt::from(seed % 23).pow(seed % 41) * (i64::from(seed % 5) - 2);
        ratio(numerator, BigInt::from(2 + seed % 7).pow(seed * 13 % 97))
    }

    fn assert_encloses(ball: &Ball, truth: &BigRational) {
        let (low, high) = ball.bounds().unwrap();
        assert!(low <= *truth && *truth <= high, "{truth} is not in {ball:?}");
    }

    #[test]
    fn dot_products_and_quotients_enclose_the_rational_result() {
        for seed in 0..600 {
            let bits = 1 + seed % 4 * 64;
            let exact: Vec<_> = (0..2 + seed % 9 * 2).map(|k| sample(seed * 31 + k * 17)).collect();
            let balls: Vec<_> = exact.iter().map(|x| Ball::from_rational(x, bits)).collect();
            let truth: BigRational = exact.chunks(2).map(|pair| &pair[0] * &pair[1]).sum();
            let dot = Ball::dot(balls.chunks(2).map(|pair| (&pair[0], &pair[1])));
            assert_encloses(&dot, &truth);
            assert_encloses(&balls[0].minus(&balls[1]), &(&exact[0] - &exact[1]));
            if !dot.may_be_zero() {
                assert_encloses(&balls[0].over(&dot), &(&exact[0] / &truth));
            }
            assert!(balls[0].times(&balls[1]).is_accurate_to(bits.saturating_sub(3)));
        }
    }

    #[test]
    fn a_cancelled_difference_has_no_sign() {
        let third = Ball::from_rational(&ratio(1, 3), 128);
        let difference = third.times_integer(3).minus(&Ball::one());
        assert_eq!(difference.sign(), None);
        assert_eq!(difference.reciprocal().bounds(), None);
    }
}
