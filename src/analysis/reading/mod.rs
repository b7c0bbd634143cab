//! The two ways to read a table: literally, or as the rounding of a method that is not given.

pub(super) mod implications;
pub(crate) mod tolerant;
pub(crate) mod uncertain;
pub(crate) mod written;

use num_rational::BigRational;

use super::order::trees::space::Space;
use super::order::trees::sweep::Condition;
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::Number;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;
use crate::tableau::claims::Property;

/// What a rounded table may measure a residual against, besides the rounding itself.
pub(crate) enum Slack<'a, S> {
    /// Nothing: true values of this quantity can be arbitrarily small.
    None,
    /// The residual is relative, but its true value can be tiny.
    Relative,
    /// The residual is relative, and all conditions of this order are judged together.
    Order(usize),
    /// A true value is never tiny compared with this.
    Beside(&'a S),
}

pub(crate) trait Reading {
    type Scalar: Scalar;
    /// A cheaper kind of stage vector for the sweep through all trees.
    type Screen: Space;

    /// Whether `x` counts as zero.
    fn vanishes(&self, x: &Self::Scalar, slack: Slack<'_, Self::Scalar>) -> bool;

    /// Runs a search for a failure. If it finds one, what it accepted on the way is forgotten:
    /// conditions that hold only by accident must not count as evidence.
    fn attempt<F>(&self, mut search: impl FnMut() -> Option<F>) -> Option<F> {
        search()
    }

    /// Runs `decide` within the tolerance so far, for verdicts that stay off the record.
    fn strictly<T>(&self, decide: impl FnOnce() -> T) -> T {
        decide()
    }

    /// Runs `decide` strictly, and forgets all that it accepts and doubts.
    fn aside<T>(&self, decide: impl FnOnce() -> T) -> T {
        decide()
    }

    /// Runs `decide`, and puts any doubt that arises in it down to `property`.
    fn about<T>(&self, _property: Property, decide: impl FnOnce() -> T) -> T {
        decide()
    }

    /// Notes that another rounding of the same digits could give another verdict.
    fn doubt(&self) {}

    /// How far from the true value `x` may be.
    fn margin(&self, _x: &Self::Scalar) -> BigRational {
        BigRational::default()
    }

    /// A matrix with one coordinate a stage, for the sweep.
    fn screen(&self, q: &Matrix<Self::Scalar>) -> Self::Screen;

    /// Likewise a vector.
    fn screen_vector(&self, x: &Vector<Self::Scalar>) -> <Self::Screen as Space>::Vector;

    /// Whether an order condition needs no closer look.
    fn passes_screen(&self, condition: &Condition<'_, Self::Screen>) -> bool;

    fn value(&self, x: &Self::Scalar) -> Value;

    /// The monic factor that the two share, in the numbers as written.
    fn common_factor(
        &self,
        a: &Polynomial<Self::Scalar>,
        b: &Polynomial<Self::Scalar>,
    ) -> Polynomial<Self::Scalar>;

    fn is_zero(&self, x: &Self::Scalar) -> bool {
        self.vanishes(x, Slack::None)
    }

    fn is_negative(&self, x: &Self::Scalar) -> bool {
        x.is_below_zero() && !self.is_zero(x)
    }

    /// Without the leading coefficients that count as zero.
    fn trimmed(&self, p: &Polynomial<Self::Scalar>) -> Polynomial<Self::Scalar> {
        p.truncated(p.coefficients().iter().rposition(|c| !self.is_zero(c)).map_or(0, |k| k + 1))
    }
}

/// Only zero is zero. Every verdict under this reading is a proof.
pub(crate) struct Literal;

impl Reading for Literal {
    type Scalar = Number;
    type Screen = Matrix<Number>;

    fn vanishes(&self, x: &Number, _: Slack<'_, Number>) -> bool {
        x.is_exactly_zero()
    }

    fn screen(&self, q: &Matrix<Number>) -> Matrix<Number> {
        q.clone()
    }

    fn screen_vector(&self, x: &Vector<Number>) -> Vector<Number> {
        x.clone()
    }

    fn passes_screen(&self, condition: &Condition<'_, Matrix<Number>>) -> bool {
        condition.residual().is_exactly_zero()
    }

    fn value(&self, x: &Number) -> Value {
        Value::exact(x)
    }

    fn common_factor(&self, a: &Polynomial<Number>, b: &Polynomial<Number>) -> Polynomial<Number> {
        a.gcd(b)
    }
}
