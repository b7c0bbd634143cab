//! The numbers that the backend computes with: reals of any precision, and complex numbers over them.

use std::fmt::Debug;
use std::ops::Neg;

use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{NumAssignRef, NumRef, ToPrimitive, Zero};

use super::operators::real_scalar_items;

/// A real or complex floating-point number: what linear algebra needs of its entries.
///
/// The right operand of `+`, `-`, `*` and `/` may be a reference.
pub trait Scalar:
    NumRef + NumAssignRef + Neg<Output = Self> + Clone + Debug + Send + Sync + 'static
{
    /// The type of the real part.
    type Real: Real;

    /// The number x + 0i.
    fn from_real(x: Self::Real) -> Self;
    /// The real part.
    fn real_part(&self) -> Self::Real;
    /// The complex conjugate.
    fn conjugate(&self) -> Self;
    /// The product with a real number.
    fn times(&self, factor: &Self::Real) -> Self;
    /// The modulus.
    fn abs(&self) -> Self::Real;
    /// |Re| + |Im| as an `f64`: a cheap stand-in for the modulus, to choose pivots by.
    fn magnitude(&self) -> f64;
    /// The principal square root.
    fn sqrt(&self) -> Self;
    /// The exponential.
    fn exp(&self) -> Self;
    /// The principal logarithm.
    fn ln(&self) -> Self;

    /// The integer power, by repeated squaring.
    fn power(&self, exponent: i64) -> Self {
        let power = num_traits::pow(self.clone(), exponent.unsigned_abs() as usize);
        if exponent < 0 { Self::one() / power } else { power }
    }

    /// Adds the product ab.
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a.clone() * b;
    }

    /// Subtracts the product ab.
    #[inline]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self -= a.clone() * b;
    }
}

/// A real floating-point number: `f64`, [`DoubleDouble`](crate::numeric::DoubleDouble), or `BigFloat` with
/// the feature `gmp`.
pub trait Real: Scalar<Real = Self> + PartialOrd {
    /// The bits in the significand.
    fn bits() -> u32;
    /// The same number; exact in every precision.
    fn from_f64(x: f64) -> Self;
    /// The nearest number, rounded once.
    fn from_rational(x: &BigRational) -> Self;
    /// The nearest `f64`.
    fn as_f64(&self) -> f64;
    /// The number π.
    fn pi() -> Self;
    /// The sine and the cosine.
    fn sin_cos(&self) -> (Self, Self);

    /// A count or an index; exact below 2⁵³.
    fn from_usize(n: usize) -> Self {
        Self::from_f64(n as f64)
    }

    /// The spacing of the numbers just above 1, 2^(1 − bits).
    fn epsilon() -> Self {
        Self::from_f64(0.5).power(i64::from(Self::bits()) - 1)
    }

    /// The angle of the point (x, self) in [−π, π].
    fn atan2(&self, x: &Self) -> Self {
        let mut angle = Self::from_f64(f64::atan2(self.as_f64(), x.as_f64()));
        if self.is_zero() && x.is_zero() {
            return angle;
        }
        // Adding the tangent of the remaining angle triples the number of correct bits.
        let mut correct = 50;
        while correct < Self::bits() {
            let (sin, cos) = angle.sin_cos();
            angle += (cos.clone() * self - sin.clone() * x) / (cos * x + sin * self);
            correct *= 3;
        }
        angle
    }
}

impl Scalar for f64 {
    real_scalar_items!();

    #[inline]
    fn abs(&self) -> Self {
        f64::abs(*self)
    }

    #[inline]
    fn sqrt(&self) -> Self {
        f64::sqrt(*self)
    }

    fn exp(&self) -> Self {
        f64::exp(*self)
    }

    fn ln(&self) -> Self {
        f64::ln(*self)
    }
}

impl Real for f64 {
    fn bits() -> u32 {
        f64::MANTISSA_DIGITS
    }

    #[inline]
    fn from_f64(x: f64) -> Self {
        x
    }

    fn from_rational(x: &BigRational) -> Self {
        x.to_f64().unwrap_or(f64::NAN)
    }

    #[inline]
    fn as_f64(&self) -> f64 {
        *self
    }

    fn pi() -> Self {
        std::f64::consts::PI
    }

    fn sin_cos(&self) -> (Self, Self) {
        f64::sin_cos(*self)
    }

    fn atan2(&self, x: &Self) -> Self {
        f64::atan2(*self, *x)
    }
}

impl<T: Real> Scalar for Complex<T> {
    type Real = T;

    #[inline]
    fn from_real(x: T) -> Self {
        Self::new(x, T::zero())
    }

    #[inline]
    fn real_part(&self) -> T {
        self.re.clone()
    }

    #[inline]
    fn conjugate(&self) -> Self {
        self.conj()
    }

    #[inline]
    fn times(&self, factor: &T) -> Self {
        Self::new(self.re.times(factor), self.im.times(factor))
    }

    fn abs(&self) -> T {
        // Scaled, so that the squares neither overflow nor underflow.
        let scale = self.re.abs() + self.im.abs();
        if scale.is_zero() { scale } else { self.unscale(scale.clone()).norm_sqr().sqrt() * scale }
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        self.re.magnitude() + self.im.magnitude()
    }

    fn sqrt(&self) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        // The larger part of the root comes without cancellation, and the other follows from it.
        let half = T::from_f64(0.5);
        let large = ((Scalar::abs(self) + self.re.abs()) * &half).sqrt();
        let small = self.im.abs() * half / &large;
        let (re, im) = if self.re >= T::zero() { (large, small) } else { (small, large) };
        Self::new(re, if self.im < T::zero() { -im } else { im })
    }

    fn exp(&self) -> Self {
        let (sin, cos) = self.im.sin_cos();
        Self::new(cos, sin).times(&self.re.exp())
    }

    fn ln(&self) -> Self {
        Self::new(Scalar::abs(self).ln(), self.im.atan2(&self.re))
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.re.add_product(&a.re, &b.re);
        self.re.sub_product(&a.im, &b.im);
        self.im.add_product(&a.re, &b.im);
        self.im.add_product(&a.im, &b.re);
    }

    #[inline]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        self.re.sub_product(&a.re, &b.re);
        self.re.add_product(&a.im, &b.im);
        self.im.sub_product(&a.re, &b.im);
        self.im.sub_product(&a.im, &b.re);
    }
}
