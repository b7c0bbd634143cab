//! A value with its derivative in time, and the functions that a formula may apply to it.

use crate::numeric::Real;

/// Integer exponents up to this size are multiplied out, so that they suit a negative base.
const MAX_INTEGER_POWER: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::problems::matrix) enum Unary {
    Negate,
    Abs,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Sech,
    Tanh,
    Erf,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::problems::matrix) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Max,
    Min,
}

#[derive(Clone, Debug)]
pub(in crate::problems::matrix) struct Jet<T> {
    pub value: T,
    pub slope: T,
}

impl<T: Real> Jet<T> {
    pub fn constant(value: T) -> Self {
        Self { value, slope: T::zero() }
    }

    pub fn is_finite(&self) -> bool {
        (self.value.magnitude() + self.slope.magnitude()).is_finite()
    }

    pub fn unary(&self, function: Unary) -> Self {
        let (x, one, half) = (self.value.clone(), T::one(), T::from_f64(0.5));
        let sign = T::from_f64(x.as_f64().signum());
        // The bounded hyperbolic functions use this, which cannot overflow.
        let decay = || (-x.abs()).exp();
        let sech = || decay() / (decay().power(2) + &one) / &half;
        let tanh = || (one.clone() - decay().power(2)) / (decay().power(2) + &one) * &sign;
        let (value, outer_slope) = match function {
            Unary::Negate => (-x, -one),
            Unary::Abs => (x.abs(), sign),
            Unary::Exp => (x.exp(), x.exp()),
            Unary::Log => (x.ln(), one / x),
            Unary::Sqrt => (x.sqrt(), half / x.sqrt()),
            Unary::Sinh => ((x.exp() - (-x.clone()).exp()) * &half, (x.exp() + (-x).exp()) * half),
            Unary::Cosh => ((x.exp() + (-x.clone()).exp()) * &half, (x.exp() - (-x).exp()) * half),
            Unary::Sech => (sech(), -sech() * tanh()),
            Unary::Tanh => (tanh(), sech().power(2)),
            Unary::Atan => (x.atan2(&one), one.clone() / (x.power(2) + one)),
            Unary::Erf => erf(&x),
            // MPFR would reduce an astronomical argument exactly, however long that takes.
            _ if !x.magnitude().is_finite() => (x.clone(), x),
            Unary::Sin | Unary::Cos | Unary::Tan => match (function, x.sin_cos()) {
                (Unary::Sin, both) => both,
                (Unary::Cos, (sin, cos)) => (cos, -sin),
                (_, (sin, cos)) => (sin / &cos, cos.power(-2)),
            },
        };
        // Where one factor has underflowed it is flat, however steep the other is.
        let is_flat = outer_slope.is_zero() || self.slope.is_zero();
        Self { value, slope: if is_flat { T::zero() } else { outer_slope * &self.slope } }
    }

    pub fn binary(&self, operator: Binary, other: &Self) -> Self {
        let (Self { value: x, slope: dx }, Self { value: y, slope: dy }) = (self, other);
        let (value, slope) = match operator {
            Binary::Add => (x.clone() + y, dx.clone() + dy),
            Binary::Subtract => (x.clone() - y, dx.clone() - dy),
            Binary::Multiply => (x.times(y), dx.times(y) + x.times(dy)),
            // As in 1/(1 + exp(−800t)), where the denominator or its slope has overflowed.
            Binary::Divide if self.is_finite() && !other.is_finite() && y.magnitude() > 1e200 => {
                (x.clone() / y, T::zero())
            }
            Binary::Divide => (x.clone() / y, (dx.clone() - (x.clone() / y).times(dy)) / y),
            Binary::Max | Binary::Min => {
                let takes_first = (x > y) == (operator == Binary::Max) || x.as_f64().is_nan();
                return if takes_first && !y.as_f64().is_nan() { self } else { other }.clone();
            }
            Binary::Power => match other.as_integer() {
                Some(0) => (T::one(), T::zero()),
                Some(n) => (x.power(n), x.power(n - 1) * y * dx),
                None => {
                    return self
                        .unary(Unary::Log)
                        .binary(Binary::Multiply, other)
                        .unary(Unary::Exp);
                }
            },
        };
        Self { value, slope }
    }

    pub fn as_integer(&self) -> Option<i64> {
        let n = self.value.as_f64().round();
        let is_integer = self.slope.is_zero() && self.value == T::from_f64(n);
        (is_integer && n.abs() <= MAX_INTEGER_POWER).then_some(n as i64)
    }
}

/// erf x = erf′(x)·Σ 2ⁿx²ⁿ⁺¹/(2n + 1)!!, whose terms have one sign; and erf′(x).
fn erf<T: Real>(x: &T) -> (T, T) {
    let square = x.power(2);
    let slope = (-square.clone()).exp() * T::from_f64(2.0) / T::pi().sqrt();
    if square.as_f64() > 0.7 * f64::from(T::bits()) {
        return (T::from_f64(x.as_f64().signum()), slope);
    }
    let (mut sum, mut term, mut odd, epsilon) = (T::zero(), x.clone(), 1.0, T::epsilon());
    while term.abs() > sum.abs() * &epsilon {
        sum += &term;
        odd += 2.0;
        term = term * &square / T::from_f64(odd / 2.0);
    }
    (sum * &slope, slope)
}
