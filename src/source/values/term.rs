//! A known number: how it was computed, where, and what the compiler does to it.
//!
//! The exact value is found only for the terms that end in a table. Until then a double stands
//! in for it, which chooses roles but decides no verdict.

use std::rc::Rc;

use super::{Cause, Outcome};
use crate::exact::formula::Function;
use crate::source::syntax::tree::{Operator, Span, Storage};

const MAX_DEPTH: u16 = 250;
pub(super) const WRAPS: Cause = Cause::Doubt("this integer may overflow or wrap around");

#[derive(Clone, Debug)]
pub(crate) struct Term(Rc<Node>);

#[derive(Debug)]
struct Node {
    how: How,
    near: f64,
    /// The value, where it is surely whole.
    integer: Option<i64>,
    storage: Storage,
    span: Span,
    depth: u16,
    /// Some part of it is truncated.
    is_truncated: bool,
}

#[derive(Debug)]
pub(crate) enum How {
    /// An entry that nothing was stored in.
    Unset,
    /// The digits, and where they stand.
    Literal(String, Span),
    /// A whole number that the machine counted out.
    Counted(i64),
    /// Text that holds a formula of our own.
    Quoted(String),
    Pi,
    Sum(Vec<(bool, Term)>),
    Product(Vec<(bool, Term)>),
    Power([Term; 2]),
    Call(Function, Term),
    Marked(Mark, Term),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// Stored under the name that is written here.
    Named(Span),
    /// Only moved, or converted without loss.
    Placed,
    /// The factor of a slope in the formula at the span, which has no text of its own.
    Factor,
    /// Stored in a type that wraps around below zero.
    Unsigned,
    /// Cut to this whole number.
    Truncated(i64),
    /// Rounded to single precision, and then widened.
    Widened,
    /// Taken on trust; the message follows the text at the span.
    Assumed(Span, &'static str),
}

impl Term {
    fn new(how: How, near: f64, integer: Option<i64>, storage: Storage, span: Span) -> Self {
        let mut node = Node { how, near, integer, storage, span, depth: 0, is_truncated: false };
        node.is_truncated = matches!(node.how, How::Marked(Mark::Truncated(_), _))
            || node.how.parts().any(Self::is_truncated);
        node.depth = node.how.parts().map(|part| part.0.depth + 1).max().unwrap_or(0);
        Self(Rc::new(node))
    }

    fn bounded(self) -> Outcome<Self> {
        if self.0.depth > MAX_DEPTH {
            Err(Cause::Limit("past a limit: a value may be computed in 250 nested steps"))
        } else {
            Ok(self)
        }
    }

    pub fn unset(span: Span) -> Self {
        Self::new(How::Unset, 0.0, Some(0), Storage::Double, span)
    }

    pub fn whole(n: i64, span: Span) -> Self {
        Self::new(How::Counted(n), n as f64, Some(n), Storage::Integer, span)
    }

    pub fn truth(holds: bool, span: Span) -> Self {
        Self::new(
            How::Counted(holds.into()),
            holds.into(),
            Some(holds.into()),
            Storage::Boolean,
            span,
        )
    }

    /// A whole number that divides as a real one does.
    pub fn real(n: i64, span: Span) -> Self {
        Self::new(How::Counted(n), n as f64, Some(n), Storage::Double, span)
    }

    pub fn literal(digits: &str, storage: Storage, span: Span, origin: Span) -> Self {
        let whole = digits
            .split_once('.')
            .map_or(Some(digits), |(whole, rest)| rest.bytes().all(|b| b == b'0').then_some(whole));
        let (near, integer) =
            (digits.parse().unwrap_or(f64::NAN), whole.and_then(|whole| whole.parse().ok()));
        Self::new(How::Literal(digits.to_owned(), origin), near, integer, storage, span)
    }

    pub fn quoted(formula: &str, near: f64, span: Span) -> Self {
        Self::new(
            How::Quoted(formula.to_owned()),
            near,
            formula.parse().ok(),
            Storage::Double,
            span,
        )
    }

    pub fn pi(span: Span) -> Self {
        Self::new(How::Pi, std::f64::consts::PI, None, Storage::Double, span)
    }

    pub fn how(&self) -> &How {
        &self.0.how
    }

    pub fn near(&self) -> f64 {
        self.0.near
    }

    pub fn integer(&self) -> Option<i64> {
        self.0.integer
    }

    pub fn storage(&self) -> Storage {
        self.0.storage
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.integer().is_some() && self.integer() == other.integer())
    }

    /// Zero, and not because something was truncated.
    pub fn is_plain_zero(&self) -> bool {
        self.near() == 0.0 && !self.is_truncated()
    }

    pub fn is_truncated(&self) -> bool {
        self.0.is_truncated
    }

    pub fn is_unsigned(&self) -> bool {
        match self.how() {
            How::Marked(Mark::Named(_), inner) => inner.is_unsigned(),
            how => matches!(how, How::Marked(Mark::Unsigned, _)),
        }
    }

    pub fn is_unset(&self) -> bool {
        matches!(self.unmarked().how(), How::Unset)
    }

    /// The term where it was first written, behind every name that it was given since.
    pub fn unmarked(&self) -> &Self {
        match self.how() {
            How::Marked(_, inner) => inner.unmarked(),
            _ => self,
        }
    }

    /// For marks that leave the value alone. Past twice the limit on depth they are left off.
    pub fn marked(&self, mark: Mark, span: Span) -> Self {
        match self.0.depth > 2 * MAX_DEPTH {
            true => self.clone(),
            false => Self::new(
                How::Marked(mark, self.clone()),
                self.near(),
                self.integer(),
                self.storage(),
                span,
            ),
        }
    }

    /// What is left after the value is stored in a variable of this type.
    pub fn stored(&self, storage: Storage) -> Outcome<Self> {
        let mark = match (self.storage(), storage) {
            (own, _) if own == storage && !self.is_unsigned() => return Ok(self.clone()),
            (_, Storage::Bounded(low, high)) => {
                let whole = self.stored(Storage::Integer)?;
                let fits = (f64::from(low)..=f64::from(high)).contains(&whole.near());
                // A narrow integer becomes a signed one before any arithmetic.
                let mark = if high == i32::MAX { Mark::Unsigned } else { Mark::Placed };
                return fits.then(|| whole.marked(mark, self.span())).ok_or(WRAPS);
            }
            (_, Storage::Boolean) => {
                return compare(Operator::Unequal, self, &Self::whole(0, self.span()))
                    .map(|holds| Self::truth(holds, self.span()));
            }
            (_, Storage::Integer) if self.integer().is_none() => return self.truncated(f64::trunc),
            (Storage::Single, Storage::Double) if f64::from(self.near() as f32) != self.near() => {
                Mark::Widened
            }
            _ => Mark::Placed,
        };
        Self::new(
            How::Marked(mark, self.clone()),
            self.near(),
            self.integer(),
            storage,
            self.span(),
        )
        .bounded()
    }

    fn truncated(&self, cut: fn(f64) -> f64) -> Outcome<Self> {
        let near = self.near();
        // Only a double that is far from a whole number tells on which side the value lies.
        if near.abs() > 1e9
            || (near - near.round()).abs() < 1e-6 && near.round() != 0.0
            || near.is_nan()
        {
            return Err("this is truncated to an integer that is not followed".into());
        }
        self.cut_to(cut(near) as i64)
    }

    fn cut_to(&self, n: i64) -> Outcome<Self> {
        Self::new(
            How::Marked(Mark::Truncated(n), self.clone()),
            n as f64,
            Some(n),
            Storage::Integer,
            self.span(),
        )
        .bounded()
    }

    pub fn negated(&self, span: Span) -> Outcome<Self> {
        (!self.is_unsigned()).then_some(()).ok_or(WRAPS)?;
        let integer = self.integer().and_then(i64::checked_neg);
        Self::new(How::Sum(vec![(true, self.clone())]), -self.near(), integer, self.storage(), span)
            .bounded()
    }

    pub fn call(&self, function: Function, span: Span) -> Outcome<Self> {
        let near = match function {
            Function::Sqrt => self.near().sqrt(),
            Function::Cbrt => self.near().cbrt(),
            Function::Cos => self.near().cos(),
            Function::Sin => self.near().sin(),
        };
        let storage =
            if self.storage() == Storage::Single { Storage::Single } else { Storage::Double };
        Self::new(How::Call(function, self.clone()), near, None, storage, span).bounded()
    }

    /// `truncates` if a quotient of integers is an integer.
    pub fn combine(
        &self,
        operator: Operator,
        other: &Self,
        truncates: bool,
        span: Span,
    ) -> Outcome<Self> {
        use Operator::*;
        let storage = self.storage().max(other.storage()).max(Storage::Integer);
        let widened = |x: &Self| {
            if x.storage() == Storage::Single { x.stored(storage) } else { Ok(x.clone()) }
        };
        let (x, y, both) = (widened(self)?, widened(other)?, self.integer().zip(other.integer()));
        let (p, q) = (x.near(), y.near());
        let is_whole_division = truncates && storage == Storage::Integer;
        let (near, integer) = match operator {
            Add => (p + q, both.and_then(|(m, n)| m.checked_add(n))),
            Subtract => (p - q, both.and_then(|(m, n)| m.checked_sub(n))),
            Multiply | MatrixProduct => (p * q, both.and_then(|(m, n)| m.checked_mul(n))),
            Divide | MatrixDivide | FloorDivide => {
                (p / q, both.filter(|(m, n)| m.checked_rem(*n) == Some(0)).map(|(m, n)| m / n))
            }
            Power | MatrixPower => {
                (p.powf(q), both.and_then(|(m, n)| m.checked_pow(n.try_into().ok()?)))
            }
            Remainder => {
                let rest =
                    both.filter(|&(m, n)| m >= 0 && n > 0).map(|(m, n)| Self::whole(m % n, span));
                return rest.ok_or("this remainder is not followed")?.stored(storage);
            }
            _ => return compare(operator, &x, &y).map(|holds| Self::truth(holds, span)),
        };
        let is_quotient = !truncates && matches!(operator, Divide | MatrixDivide);
        // Indices are counted out, so that a loop builds no long formulas.
        if let Some(n) = integer.filter(|_| {
            !x.is_truncated()
                && !y.is_truncated()
                && [&x, &y].iter().any(|x| matches!(x.unmarked().how(), How::Counted(_)))
                && storage == Storage::Integer
        }) {
            return Ok(if is_quotient { Self::real(n, span) } else { Self::whole(n, span) });
        }
        let how = match (operator, x.how()) {
            (Add | Subtract, How::Sum(terms)) if terms.len() < 200 => {
                How::Sum([&terms[..], &[(operator == Subtract, y)]].concat())
            }
            (Add | Subtract, _) => How::Sum(vec![(false, x), (operator == Subtract, y)]),
            (Power | MatrixPower, _) => How::Power([x, y]),
            (_, How::Product(factors)) if factors.len() < 200 => How::Product(
                [&factors[..], &[(!matches!(operator, Multiply | MatrixProduct), y)]].concat(),
            ),
            _ => How::Product(vec![(false, x), (!matches!(operator, Multiply | MatrixProduct), y)]),
        };
        let is_fraction = (integer.is_none() || is_quotient)
            && storage == Storage::Integer
            && matches!(operator, Divide | MatrixDivide | Power | MatrixPower);
        let result = Self::new(
            how,
            near,
            integer,
            if is_fraction { Storage::Double } else { storage },
            span,
        )
        .bounded()?;
        match (operator, both) {
            _ if integer.is_some() || q == 0.0 => Ok(result),
            (FloorDivide, _) => result.truncated(f64::floor)?.stored(storage),
            (Divide, Some((m, n))) if is_whole_division => {
                result.cut_to(m.checked_div(n).ok_or("this overflows")?)
            }
            (Divide | Power, _) if is_whole_division => result.truncated(f64::trunc),
            _ => Ok(result),
        }
    }
}

/// Only where rounding cannot matter.
fn compare(operator: Operator, x: &Term, y: &Term) -> Outcome<bool> {
    let is_clear = (x.near() - y.near()).abs() > 1e-6 * x.near().abs().max(y.near().abs()).max(1.0);
    let order = match x.integer().zip(y.integer()) {
        Some((m, n)) => m.cmp(&n),
        None if is_clear => x.near().total_cmp(&y.near()),
        None => return Err("this comparison is too close to follow".into()),
    };
    Ok(match operator {
        Operator::Less => order.is_lt(),
        Operator::AtMost => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::AtLeast => order.is_ge(),
        Operator::Equal => order.is_eq(),
        Operator::Unequal => order.is_ne(),
        _ => return Err("this operator is not followed".into()),
    })
}

impl How {
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let (signed, plain): (&[(bool, Term)], &[Term]) = match self {
            Self::Sum(parts) | Self::Product(parts) => (parts, &[]),
            Self::Power(pair) => (&[], pair),
            Self::Call(_, inner) | Self::Marked(_, inner) => (&[], std::slice::from_ref(inner)),
            _ => (&[], &[]),
        };
        signed.iter().map(|(_, part)| part).chain(plain)
    }
}
