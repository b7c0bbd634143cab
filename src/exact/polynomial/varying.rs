//! Rational functions of a free parameter, as numbers that the algebra can use.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Polynomial;
use crate::exact::ball::{Ball, Exact};
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;

type Whole = Polynomial<Number>;

/// A quotient in lowest terms. It has a sign only if it is constant, or is [taken at](Self::taken_at) a point.
#[derive(Clone, Debug)]
pub(crate) struct Varying {
    pub numerator: Whole,
    /// `None` for 1, and never constant.
    pub denominator: Option<Whole>,
    point: Option<Number>,
}

impl From<Whole> for Varying {
    fn from(numerator: Whole) -> Self {
        Self { numerator, denominator: None, point: None }
    }
}

impl From<BigRational> for Varying {
    fn from(x: BigRational) -> Self {
        Whole::constant(x.into()).into()
    }
}

fn product(a: &Whole, b: Option<&Whole>) -> Whole {
    b.map_or_else(|| a.clone(), |b| a.times(b))
}

impl Varying {
    pub fn parameter() -> Self {
        Whole::linear_factor(&Number::zero()).into()
    }

    fn quotient(mut numerator: Whole, denominator: Option<Whole>, point: Option<&Number>) -> Self {
        let mut denominator = denominator.filter(|_| !numerator.is_zero());
        if let Some(below) = &mut denominator {
            let common = numerator.gcd(below);
            (numerator, *below) = (numerator.over_factor(&common), below.over_factor(&common));
            let (content, primitive) = below.split_content();
            let scale = if below.degree() == 0 { below.leading() } else { content };
            (numerator, *below) = (numerator.scaled(&scale.reciprocal()), primitive);
        }
        Self {
            numerator,
            denominator: denominator.filter(|x| x.degree() > 0),
            point: point.cloned(),
        }
    }

    /// The same function, with the sign that it has at `point`, which is no pole.
    ///
    /// Unlike its value there, it is never reduced modulo the point's polynomial, nor inverted
    /// modulo it. That keeps the arithmetic cheap at a root of high degree.
    pub fn taken_at(&self, point: &Number) -> Self {
        Self { point: Some(point.clone()), ..self.clone() }
    }

    pub fn degree(&self) -> usize {
        self.numerator.degree().max(self.denominator.as_ref().map_or(0, Whole::degree))
    }

    /// Its value at `x`; `None` at a pole.
    #[cfg(feature = "plots")]
    pub fn at(&self, x: &Number) -> Option<Number> {
        let below = self.denominator.as_ref().map_or_else(Number::one, |p| p.at(x));
        (!below.is_exactly_zero()).then(|| self.numerator.at(x).over(&below))
    }

    pub fn formula(&self, parameter: &str) -> Formula {
        let Some(below) = &self.denominator else { return self.numerator.formula(parameter) };
        let (content, above) = self.numerator.split_content();
        let (p, q) = content.as_rational().cloned().unwrap_or_default().into_raw();
        let sign = if below.leading().is_below_zero() { -1 } else { 1 };
        let spelled = |whole: &Whole, factor: BigInt| {
            whole.scaled(&Number::integer(factor * sign)).formula(parameter)
        };
        Formula::Product(vec![(false, spelled(&above, p)), (true, spelled(below, q))])
    }

    /// The numerator and the denominator at its point; `None` if it has none, and is not constant.
    fn values(&self) -> Option<(Number, Number)> {
        let value = |p: &Whole| match &self.point {
            _ if p.degree() == 0 => Some(p.leading()),
            point => Some(point.as_ref()?.unreduced_value(p)),
        };
        Some((
            value(&self.numerator)?,
            self.denominator.as_ref().map_or(Some(Number::one()), value)?,
        ))
    }
}

impl Scalar for Varying {
    fn integer(n: impl Into<BigInt>) -> Self {
        Whole::constant(Number::integer(n)).into()
    }

    fn plus(&self, other: &Self) -> Self {
        let (a, b) = (self.denominator.as_ref(), other.denominator.as_ref());
        let point = self.point.as_ref().or(other.point.as_ref());
        if a.zip(b).is_some_and(|(a, b)| a.minus(b).is_zero()) {
            return Self::quotient(self.numerator.plus(&other.numerator), a.cloned(), point);
        }
        let sum = product(&self.numerator, b).plus(&product(&other.numerator, a));
        Self::quotient(sum, a.map(|a| product(a, b)).or(b.cloned()), point)
    }

    fn negated(&self) -> Self {
        Self { numerator: self.numerator.map(Number::negated), ..self.clone() }
    }

    fn times(&self, other: &Self) -> Self {
        let (a, b) = (self.denominator.as_ref(), other.denominator.as_ref());
        let point = self.point.as_ref().or(other.point.as_ref());
        Self::quotient(
            self.numerator.times(&other.numerator),
            a.map(|a| product(a, b)).or(b.cloned()),
            point,
        )
    }

    fn reciprocal(&self) -> Self {
        let above = self.denominator.clone().unwrap_or_else(|| Whole::constant(Number::one()));
        Self::quotient(above, Some(self.numerator.clone()), self.point.as_ref())
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let terms = terms.filter(|(a, b)| !a.is_plain_zero() && !b.is_plain_zero());
        terms.fold(Self::zero(), |sum, (a, b)| sum.plus(&a.times(b)))
    }

    fn is_plain_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    fn sign(&self) -> Option<Ordering> {
        let (above, below) = self.values()?;
        Some(if below.is_below_zero() { above.sign()?.reverse() } else { above.sign()? })
    }

    /// The factor is not zero at any point, but may be negative there, which moves no root.
    fn take_content(entries: &mut [Self]) -> Option<Self> {
        let multiple =
            |so_far: Whole, next: &Whole| so_far.times(&next.over_factor(&so_far.gcd(next)));
        let one = Whole::constant(Number::one());
        let common =
            entries.iter().filter_map(|x| x.denominator.as_ref()).fold(one.clone(), multiple);
        let mut all = Vec::new();
        for entry in entries.iter_mut() {
            let rest = entry.denominator.take().map(|own| common.divide(&own).0);
            entry.numerator = entry.numerator.times(rest.as_ref().unwrap_or(&common));
            all.extend_from_slice(entry.numerator.coefficients());
        }
        let content = Number::take_content(&mut all).unwrap_or_else(Number::one);
        let point = entries.iter().find_map(|x| x.point.clone());
        for entry in entries {
            entry.numerator = entry.numerator.scaled(&content.reciprocal());
            // A constant needed no point, but may be no constant any more.
            entry.point.clone_from(&point);
        }
        Some(Self::quotient(Whole::constant(content), Some(common), point.as_ref()))
    }
}

/// For one that is constant, or is taken at a point.
impl Exact for Varying {
    fn ball(&self, bits: u32) -> Ball {
        let (above, below) = self.values().expect("it has a point");
        above.ball(bits).over(&below.enclose(bits))
    }
}
