//! The most that the machine could know of a value, as far as the survey cares.

use std::ops::BitOr;

use crate::source::sums::agree;
use crate::source::syntax::tree::Operator::{self, *};

/// A set of functions, with a bit for each.
pub(super) type Callees = u64;
/// The step size counts as the result of a function.
pub(super) const STEP: Callees = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub is_known: bool,
    pub has_fraction: bool,
    /// 0 for a number, 1 for a vector, and 2 for anything deeper.
    pub nesting: usize,
    /// The number, or the sum of the entries, where that is easy to tell.
    pub total: Option<f64>,
    /// The functions that it comes from; those whose results were multiplied; and then also added.
    pub calls: Callees,
    pub scaled: Callees,
    pub staged: Callees,
}

impl Shape {
    pub fn number(value: Option<f64>) -> Self {
        let has_fraction = value.is_none_or(|x| x.fract() != 0.0);
        Self { is_known: true, has_fraction, total: value, ..Self::default() }
    }

    /// Evenly spaced numbers are no weights, whatever is done to them.
    pub fn grid(self) -> Self {
        Self { nesting: 1, total: Some(f64::INFINITY), ..self }
    }

    pub fn result_of(calls: Callees) -> Self {
        Self { calls, ..Self::default() }
    }

    pub fn nested(self, levels: usize) -> Self {
        Self { nesting: (self.nesting + levels).min(2), ..self }
    }

    /// With other numbers, in an array of the same kind.
    pub fn changed(self) -> Self {
        Self { total: None, ..self }
    }

    pub fn entry(self) -> Self {
        Self { nesting: self.nesting.saturating_sub(1), ..self.changed() }
    }

    /// What a function that is not followed leaves of it.
    pub fn unknown(self) -> Self {
        Self { is_known: false, has_fraction: false, nesting: 0, ..self.changed() }
    }

    pub fn without_calls(self) -> Self {
        Self { calls: 0, scaled: 0, staged: 0, ..self }
    }

    /// A row of weights may have a node of 1 before it.
    pub fn may_add_up(self) -> bool {
        let is_one = |total: f64| self.nesting == 1 && (agree(total, 1.0) || agree(total, 2.0));
        self.is_known && self.nesting > 0 && self.total.is_none_or(is_one)
    }

    /// As entries of one array.
    pub fn beside(self, other: Self) -> Self {
        Self { total: self.total.zip(other.total).map(|(x, y)| x + y), ..self | other }
    }

    pub fn combined(self, operator: Operator, other: Self) -> Self {
        let is_known = self.is_known && other.is_known;
        let total = self.total.zip(other.total).and_then(|(x, y)| {
            match (operator, self.nesting + other.nesting) {
                (Add, 0) => Some(x + y),
                (Add | Subtract, _) if x.is_infinite() => Some(x),
                (Subtract, 0) => Some(x - y),
                (Multiply | MatrixProduct, 0 | 1) => Some(x * y),
                (Divide | MatrixDivide, 0 | 1) if other.nesting == 0 => Some(x / y),
                (Power | MatrixPower, 0) => Some(x.powf(y)),
                _ => None,
            }
        });
        let both = if is_known { Self { total, ..self | other } } else { (self | other).unknown() };
        match operator {
            Add | Subtract => Self { staged: both.staged | both.scaled, ..both },
            Multiply | MatrixProduct => Self { scaled: both.calls, ..both },
            Divide | MatrixDivide => {
                Self { scaled: both.scaled | self.calls, has_fraction: is_known, ..both }
            }
            // A power of a slope is no stage.
            Power | MatrixPower => {
                let has_fraction =
                    both.has_fraction || is_known && other.total.is_none_or(|x| x < 0.0);
                Self { has_fraction, ..both.without_calls() }
            }
            And | Or => self | other,
            _ => Self { is_known, ..Self::default() },
        }
    }
}

/// Either of the two.
impl BitOr for Shape {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            is_known: self.is_known || other.is_known,
            has_fraction: self.has_fraction || other.has_fraction,
            nesting: self.nesting.max(other.nesting),
            total: match (self.is_known, other.is_known) {
                (true, false) => self.total,
                (false, true) => other.total,
                _ => None,
            },
            calls: self.calls | other.calls,
            scaled: self.scaled | other.scaled,
            staged: self.staged | other.staged,
        }
    }
}
