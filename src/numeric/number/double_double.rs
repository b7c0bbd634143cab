//! About 32 digits in pure Rust.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use num_rational::BigRational;
use num_traits::{One, Zero};
use qd::Quad;

use super::operators::{arithmetic_from_assignment, real_scalar_items};
use super::scalar::{Real, Scalar};

/// The unevaluated sum of two `f64`: 105 bits, with the exponent range of `f64`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct DoubleDouble(Quad);

impl DoubleDouble {
    /// The leading `f64` and the correction to it; their sum is the exact value.
    pub fn parts(self) -> (f64, f64) {
        (self.0.0, self.0.1)
    }

    /// Taylor series, for |x| ≤ π/4.
    fn sin_near_zero(self) -> Self {
        let square = self * self;
        let horner = |sum: Self, n: usize| {
            Self::one() - sum * square / Self::from_usize(2 * n * (2 * n + 1))
        };
        (1..=14).rev().fold(Self::one(), horner) * self
    }
}

// The operators of `Quad` use a quicker sum that loses relative accuracy under cancellation.
impl AddAssign<&Self> for DoubleDouble {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.0 = self.0.add_accurate(other.0);
    }
}

impl SubAssign<&Self> for DoubleDouble {
    #[inline]
    fn sub_assign(&mut self, other: &Self) {
        self.0 = self.0.sub_accurate(other.0);
    }
}

impl MulAssign<&Self> for DoubleDouble {
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        self.0 *= other.0;
    }
}

impl DivAssign<&Self> for DoubleDouble {
    #[inline]
    fn div_assign(&mut self, other: &Self) {
        self.0 /= other.0;
    }
}

impl RemAssign<&Self> for DoubleDouble {
    fn rem_assign(&mut self, other: &Self) {
        self.0 %= other.0;
    }
}

arithmetic_from_assignment!(DoubleDouble);

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for DoubleDouble {
    #[inline]
    fn zero() -> Self {
        Self(Quad::ZERO)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.0.0 == 0.0
    }
}

impl Scalar for DoubleDouble {
    real_scalar_items!();

    #[inline]
    fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    fn sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }

    fn exp(&self) -> Self {
        Self(self.0.exp())
    }

    fn ln(&self) -> Self {
        Self(self.0.ln())
    }
}

impl Real for DoubleDouble {
    fn bits() -> u32 {
        Quad::MANTISSA_DIGITS
    }

    #[inline]
    fn from_f64(x: f64) -> Self {
        Self(Quad::from_f64(x))
    }

    fn from_rational(x: &BigRational) -> Self {
        let high = f64::from_rational(x);
        let low = BigRational::from_float(high).map_or(0.0, |high| {
            // Left unreduced: a gcd would cost more than all the rest.
            let numerator = x.numer() * high.denom() - high.numer() * x.denom();
            f64::from_rational(&BigRational::new_raw(numerator, x.denom() * high.denom()))
        });
        Self(Quad(high, low))
    }

    #[inline]
    fn as_f64(&self) -> f64 {
        self.0.0
    }

    fn pi() -> Self {
        Self(Quad::PI)
    }

    fn sin_cos(&self) -> (Self, Self) {
        let right_angle = Self::pi() * Self::from_f64(0.5);
        let turns = (self.as_f64() / right_angle.as_f64()).round();
        let sin = (*self - right_angle * Self::from_f64(turns)).sin_near_zero();
        let cos = (Self::one() - sin * sin).sqrt();
        match turns.rem_euclid(4.0) as u8 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }
}
