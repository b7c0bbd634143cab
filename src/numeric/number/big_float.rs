//! Any number of bits, through MPFR.

use std::cell::Cell;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, RemAssign, SubAssign};

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;
use rug::float::Constant;
use rug::integer::Order;
use rug::{Float, Integer, Rational};

use super::operators::{arithmetic_from_assignment, real_scalar_items};
use super::scalar::{Real, Scalar};
use crate::error::{Error, ErrorKind};

thread_local! {
    static BITS: Cell<u32> = const { Cell::new(256) };
}

/// An MPFR number. It has the bits of the [`Precision`](crate::numeric::Precision) under which it was
/// made, and 256 bits if it was made outside [`Precision::run`](crate::numeric::Precision::run).
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct BigFloat(Float);

/// Runs `work` on threads of its own, so that parallel loops inside it see the same precision and
/// no other computation does.
pub(in crate::numeric) fn with_bits<R: Send>(
    bits: u32,
    work: impl FnOnce() -> R + Send,
) -> crate::Result<R> {
    let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| BITS.set(bits)).build();
    let pool = pool.map_err(|cause| Error::new(ErrorKind::Io, cause.to_string()))?;
    Ok(pool.install(work))
}

macro_rules! forward_assignment {
    ($($Assign:ident $assign:ident),*) => {$(
        impl $Assign<&Self> for BigFloat {
            fn $assign(&mut self, other: &Self) {
                self.0.$assign(&other.0);
            }
        }
    )*};
}

forward_assignment!(
    AddAssign add_assign, SubAssign sub_assign, MulAssign mul_assign, DivAssign div_assign,
    RemAssign rem_assign
);
arithmetic_from_assignment!(BigFloat);

impl Neg for BigFloat {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for BigFloat {
    fn zero() -> Self {
        Self(Float::new(Self::bits()))
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl Scalar for BigFloat {
    real_scalar_items!();

    fn abs(&self) -> Self {
        Self(self.0.clone().abs())
    }

    fn sqrt(&self) -> Self {
        Self(self.0.clone().sqrt())
    }

    fn exp(&self) -> Self {
        Self(self.0.clone().exp())
    }

    fn ln(&self) -> Self {
        Self(self.0.clone().ln())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 += &a.0 * &b.0;
    }

    fn sub_product(&mut self, a: &Self, b: &Self) {
        self.0 -= &a.0 * &b.0;
    }
}

impl Real for BigFloat {
    fn bits() -> u32 {
        BITS.get()
    }

    fn from_f64(x: f64) -> Self {
        Self(Float::with_val(Self::bits(), x))
    }

    fn from_rational(x: &BigRational) -> Self {
        let exact = Rational::from((integer(x.numer()), integer(x.denom())));
        Self(Float::with_val(Self::bits(), exact))
    }

    fn as_f64(&self) -> f64 {
        self.0.to_f64()
    }

    fn pi() -> Self {
        Self(Float::with_val(Self::bits(), Constant::Pi))
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.0.clone().sin_cos(Float::new(Self::bits()));
        (Self(sin), Self(cos))
    }

    fn atan2(&self, x: &Self) -> Self {
        Self(self.0.clone().atan2(&x.0))
    }
}

fn integer(n: &BigInt) -> Integer {
    let (sign, digits) = n.to_u64_digits();
    let magnitude = Integer::from_digits(&digits, Order::Lsf);
    if sign == Sign::Minus { -magnitude } else { magnitude }
}
