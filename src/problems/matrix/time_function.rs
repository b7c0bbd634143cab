//! Scalar functions of time, with their derivatives.

use crate::error::Error;
use crate::numeric::{DoubleDouble, Real};

/// A formula in t, in postfix order so that evaluation needs no recursion.
#[derive(Clone, Debug)]
pub(super) struct TimeFunction {
    program: Vec<Operation>,
    /// What to say if it has no finite value; a file adds its place to this.
    pub failure: Error,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operation {
    Time,
    Number(f64),
    Pi,
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// A value and its derivative in time.
#[derive(Clone, Debug)]
pub(super) struct Jet<T> {
    pub value: T,
    pub slope: T,
}

/// Integer exponents up to this size are multiplied out, so that they suit a negative base.
const MAX_INTEGER_POWER: f64 = 1e6;

impl TimeFunction {
    pub fn new(program: Vec<Operation>) -> Self {
        let failure = Error::invalid("the time function or its derivative is not finite");
        Self { program, failure }
    }

    pub fn power_of_t(power: u32) -> Self {
        let exponent = Operation::Number(power.into());
        Self::new(vec![Operation::Time, exponent, Operation::Binary(Binary::Power)])
    }

    /// The value and the derivative. Where a formula such as exp(−1/t) or t^2.5 fails for t ≤ 0
    /// but starts flat, it is continued by zero.
    pub fn at<T: Real>(&self, t: &T) -> Jet<T> {
        let jet = self.evaluate(t);
        if *t <= T::zero() && !(jet.value.magnitude() + jet.slope.magnitude()).is_finite() {
            let start = self.evaluate(&1e-60);
            if start.value.abs() + start.slope.abs() < 1e-20 {
                return Jet::constant(T::zero());
            }
        }
        jet
    }

    /// The s for which the function starts like tˢ; infinite if it starts flatter than any power.
    pub fn order_at_zero(&self, end: f64) -> f64 {
        // So close to 0, a formula such as t − sin(t) cancels all the digits of an `f64`.
        let t = DoubleDouble::from_f64(end * 1e-8);
        let Jet { value, slope } = self.at(&t);
        if value.as_f64().abs() < 1e-250 { f64::INFINITY } else { (t * slope / value).as_f64() }
    }

    fn evaluate<T: Real>(&self, t: &T) -> Jet<T> {
        let mut stack: Vec<Jet<T>> = Vec::new();
        let pop = |stack: &mut Vec<_>| stack.pop().expect("the parser balances the stack");
        for operation in &self.program {
            let jet = match *operation {
                Operation::Time => Jet { value: t.clone(), slope: T::one() },
                Operation::Number(x) => Jet::constant(T::from_f64(x)),
                Operation::Pi => Jet::constant(T::pi()),
                Operation::Unary(function) => pop(&mut stack).unary(function),
                Operation::Binary(operator) => {
                    let right = pop(&mut stack);
                    pop(&mut stack).binary(operator, right)
                }
            };
            stack.push(jet);
        }
        pop(&mut stack)
    }
}

impl<T: Real> Jet<T> {
    fn constant(value: T) -> Self {
        Self { value, slope: T::zero() }
    }

    fn unary(self, function: Unary) -> Self {
        let x = self.value;
        let (value, outer_slope) = match function {
            Unary::Negate => (-x, -T::one()),
            Unary::Exp => (x.exp(), x.exp()),
            Unary::Log => (x.ln(), T::one() / x),
            Unary::Sqrt => (x.sqrt(), T::from_f64(0.5) / x.sqrt()),
            // MPFR would reduce an astronomical argument exactly, however long that takes.
            _ if !x.magnitude().is_finite() => (x.clone(), x),
            Unary::Sin => x.sin_cos(),
            Unary::Cos => {
                let (sin, cos) = x.sin_cos();
                (cos, -sin)
            }
        };
        Self { value, slope: outer_slope * self.slope }
    }

    fn binary(self, operator: Binary, other: Self) -> Self {
        let (Self { value: x, slope: dx }, Self { value: y, slope: dy }) = (&self, &other);
        let (value, slope) = match operator {
            Binary::Add => (x.clone() + y, dx.clone() + dy),
            Binary::Subtract => (x.clone() - y, dx.clone() - dy),
            Binary::Multiply => (x.times(y), dx.times(y) + x.times(dy)),
            Binary::Divide => (x.clone() / y, (dx.times(y) - x.times(dy)) / y.power(2)),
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

    fn as_integer(&self) -> Option<i64> {
        let n = self.value.as_f64().round();
        let is_integer = self.slope.is_zero() && self.value == T::from_f64(n);
        (is_integer && n.abs() <= MAX_INTEGER_POWER).then_some(n as i64)
    }
}
