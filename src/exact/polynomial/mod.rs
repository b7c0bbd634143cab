//! Polynomials in one variable.

mod gcd;
pub(crate) mod varying;

use super::ball::{Ball, Exact};
use super::scalar::Scalar;

/// Coefficients from the constant term up. The last one is not known to be zero.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial<S>(Vec<S>);

impl<S: Scalar> Polynomial<S> {
    pub fn new(mut coefficients: Vec<S>) -> Self {
        while coefficients.last().is_some_and(S::is_exactly_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn constant(value: S) -> Self {
        Self::new(vec![value])
    }

    /// x − root
    pub fn linear_factor(root: &S) -> Self {
        Self(vec![root.negated(), S::one()])
    }

    pub fn coefficients(&self) -> &[S] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> S {
        self.0.get(power).cloned().unwrap_or_else(S::zero)
    }

    pub fn leading(&self) -> S {
        self.coefficient(self.degree())
    }

    /// 0 for the zero polynomial too.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn map<T: Scalar>(&self, f: impl FnMut(&S) -> T) -> Polynomial<T> {
        Polynomial::new(self.0.iter().map(f).collect())
    }

    /// The terms below x^length.
    pub fn truncated(&self, length: usize) -> Self {
        Self::new(self.0.iter().take(length).cloned().collect())
    }

    /// The largest k with xᵏ dividing p, and p/xᵏ.
    pub fn split_at_zero(&self) -> (usize, Self) {
        let k = self.0.iter().take_while(|c| c.is_exactly_zero()).count();
        (k, Self(self.0[k..].to_vec()))
    }

    pub fn at(&self, x: &S) -> S {
        self.0.iter().rev().fold(S::zero(), |value, c| value.times(x).plus(c))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let length = self.0.len().max(other.0.len());
        Self::new((0..length).map(|k| self.coefficient(k).plus(&other.coefficient(k))).collect())
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.map(S::negated))
    }

    pub fn scaled(&self, factor: &S) -> Self {
        self.map(|c| c.times(factor))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.times_below(other, usize::MAX)
    }

    /// The product's terms below x^length.
    pub fn times_below(&self, other: &Self, length: usize) -> Self {
        let (mut a, mut b) = (self.0.clone(), other.0.clone());
        let contents = [S::take_content(&mut a), S::take_content(&mut b)];
        let scale = contents.into_iter().flatten().reduce(|x, y| x.times(&y));
        let product = Self::new(convolve(&a, &b, length));
        scale.map_or_else(|| product.clone(), |scale| product.scaled(&scale))
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(k, c)| c.times_integer(k)).collect())
    }

    /// p(factor · x)
    pub fn stretched(&self, factor: &S) -> Self {
        let mut power = S::one();
        self.map(|c| {
            let term = c.times(&power);
            power = power.times(factor);
            term
        })
    }

    /// p(−x)
    pub fn reflected(&self) -> Self {
        self.stretched(&S::integer(-1))
    }

    /// The real and imaginary parts of p(iy), as polynomials in y.
    pub fn on_imaginary_axis(&self) -> (Self, Self) {
        let part = |parity: usize| {
            let term = |(k, c): (usize, &S)| match (k % 2 == parity, k % 4 < 2) {
                (false, _) => S::zero(),
                (true, true) => c.clone(),
                (true, false) => c.negated(),
            };
            Self::new(self.0.iter().enumerate().map(term).collect())
        };
        (part(0), part(1))
    }

    pub fn monic(&self) -> Self {
        let Some((leading, lower)) = self.0.split_last() else { return self.clone() };
        let inverse = leading.reciprocal();
        Self(lower.iter().map(|c| c.times(&inverse)).chain([S::one()]).collect())
    }

    /// Quotient and remainder; the divisor's leading coefficient is surely not zero.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (degree, inverse) = (divisor.degree(), divisor.leading().reciprocal());
        let mut rest = self.0.clone();
        let mut quotient = vec![S::zero(); rest.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            quotient[k] = rest[k + degree].times(&inverse);
            for (j, c) in divisor.0[..degree].iter().enumerate() {
                rest[k + j] = rest[k + j].minus(&quotient[k].times(c));
            }
        }
        rest.truncate(degree);
        (Self::new(quotient), Self::new(rest))
    }

    /// A factor, and what is left of the coefficients without it: whole numbers with no common one.
    pub fn split_content(&self) -> (S, Self) {
        let mut coefficients = self.0.clone();
        (S::take_content(&mut coefficients).unwrap_or_else(S::one), Self(coefficients))
    }

    /// The quotient by a constant multiple of `factor` that makes the division one of whole numbers.
    pub fn over_factor(&self, factor: &Self) -> Self {
        if factor.degree() == 0 {
            return self.clone();
        }
        let (content, primitive) = self.split_content();
        primitive.divide(&factor.split_content().1).0.scaled(&content)
    }

    /// Euclid's monic gcd. Leading coefficients of unknown sign are taken for zero, and the flag
    /// says that none was met, so that the result is certain.
    pub fn euclid(&self, other: &Self) -> (Self, bool) {
        let mut certain = true;
        let mut cleaned = |mut p: Self| {
            while p.0.last().is_some_and(|c| !c.is_above_zero() && !c.is_below_zero()) {
                certain = false;
                p.0.pop();
            }
            p.monic()
        };
        let (mut a, mut b) = (cleaned(self.clone()), cleaned(other.clone()));
        while b.degree() > 0 {
            (a, b) = (b.clone(), cleaned(a.divide(&b).1));
        }
        (if b.is_zero() { a } else { b }, certain)
    }
}

/// The product of two coefficient lists, below x^length.
pub(super) fn convolve<S: Scalar>(a: &[S], b: &[S], length: usize) -> Vec<S> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let coefficient = |k: usize| {
        let range = (k + 1).saturating_sub(b.len())..a.len().min(k + 1);
        S::dot(range.map(|i| (&a[i], &b[k - i])))
    };
    (0..length.min(a.len() + b.len() - 1)).map(coefficient).collect()
}

impl<S: Exact> Polynomial<S> {
    pub fn balls(&self, bits: u32) -> Polynomial<Ball> {
        self.map(|c| c.enclose(bits))
    }

    /// Precisions at which to try a remainder sequence in enclosures. Its exact coefficients grow
    /// with the square of the degree, so it is the last resort.
    pub fn trial_precisions(&self) -> [u32; 2] {
        let bits = 128 + 16 * self.degree() as u32;
        [bits, 6 * bits]
    }
}
