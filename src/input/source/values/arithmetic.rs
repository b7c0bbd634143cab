//! Operators on numbers, on arrays, and on polynomials in symbols.

use std::rc::Rc;

use super::arrays::rows;
use super::term::{How, Term};
use super::{Layout, List, MAX_ENTRIES, Monomial, Outcome, TOO_LARGE, Value};
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::Operator::{self, *};
use crate::input::source::syntax::tree::Span;

/// h·k is the most that a stage needs; h·h·k is kept to say what is wrong with it.
const MAX_DEGREE: usize = 3;
const MAX_MONOMIALS: usize = 300;
const SHAPES_DIFFER: &str = "the shapes of these arrays do not fit";

#[derive(Clone, Copy)]
pub(in crate::input) struct Arithmetic {
    pub language: Language,
    /// Whether unknown values are carried along as symbols; else the first of them is the result.
    pub is_symbolic: bool,
    pub span: Span,
}

impl Arithmetic {
    pub fn apply(self, x: &Value, operator: Operator, y: &Value) -> Outcome {
        let is_sequence = |list: &List| list.layout == Layout::Sequence;
        match (x, operator, y) {
            (Value::Number(x), _, Value::Number(y)) => {
                x.combine(operator, y, self.language.truncates(), self.span).map(Value::Number)
            }
            (Value::Nothing, Equal | Unequal, other) | (other, Equal | Unequal, Value::Nothing)
                if other.symbol().is_none() =>
            {
                Ok(Value::whole(
                    (matches!(other, Value::Nothing) == (operator == Equal)).into(),
                    self.span,
                ))
            }
            (_, Less | AtMost | Greater | AtLeast | Equal | Unequal | And | Or | Other, _) => {
                Err("this operator is not followed")
            }
            (Value::List(a), Add, Value::List(b)) if is_sequence(a) && is_sequence(b) => {
                a.with([&a.items[..], &b.items].concat())
            }
            (Value::List(list), Multiply, count) | (count, Multiply, Value::List(list))
                if is_sequence(list)
                    && !count.is_container()
                    && !(self.is_symbolic && count.integer().is_none()) =>
            {
                let count = count
                    .integer()
                    .ok_or("a list is repeated here, and it is not known how often")?
                    .max(0) as usize;
                if count.saturating_mul(list.items.len()) > MAX_ENTRIES {
                    return Err(TOO_LARGE);
                } else if count > 1 && list.items.iter().any(Value::is_container) {
                    return Err("these rows are all the same list, so that writing one writes all");
                }
                list.with(
                    list.items.iter().cycle().take(count * list.items.len()).cloned().collect(),
                )
            }
            // `{ {1, 2} } * 2` is no arithmetic in C, and `a + 1` moves a pointer.
            (Value::List(_), Add | Subtract, Value::Number(_))
            | (Value::Number(_), Add, Value::List(_))
                if self.language.is_like_c() =>
            {
                Err("arithmetic on pointers is not followed")
            }
            (Value::List(_) | Value::Keyed(_), MatrixProduct, Value::List(_))
            | (Value::List(_), MatrixProduct, Value::Keyed(_)) => self.product(x, y),
            (_, MatrixDivide, Value::List(_))
            | (Value::List(_), MatrixPower, _)
            | (_, MatrixPower, Value::List(_)) => {
                Err("this quotient or power of matrices is not followed")
            }
            (Value::List(a), _, Value::List(b)) => self.broadcast(a, operator, b),
            // Entries that were never stored are zero, which only scaling keeps.
            (Value::List(_), _, _) => self.each(x, &mut |x| self.apply(x, operator, y)),
            (_, _, Value::List(_)) => self.each(y, &mut |y| self.apply(x, operator, y)),
            (
                Value::Keyed(keyed),
                Multiply | MatrixProduct | Divide | MatrixDivide,
                Value::Number(_),
            ) if keyed.has_indices() => x.map(&mut |x| self.apply(x, operator, y)),
            (Value::Number(_), Multiply | MatrixProduct, Value::Keyed(keyed))
                if keyed.has_indices() =>
            {
                y.map(&mut |y| self.apply(x, operator, y))
            }
            (Value::Keyed(_), ..) | (_, _, Value::Keyed(_)) => {
                Err("the size of this array is not known")
            }
            _ if self.is_symbolic => self.polynomial(x, operator, y),
            _ => x
                .symbol()
                .or(y.symbol())
                .map(Value::Unknown)
                .ok_or("this is no arithmetic on numbers"),
        }
    }

    fn each(self, array: &Value, f: &mut dyn FnMut(&Value) -> Outcome) -> Outcome {
        match array {
            Value::List(list) => {
                let items =
                    list.items.iter().map(|item| self.each(item, f)).collect::<Outcome<_>>()?;
                Value::list(
                    items,
                    if list.layout == Layout::Column { Layout::Column } else { Layout::Row },
                )
            }
            _ => f(array),
        }
    }

    pub fn negated(self, x: &Value) -> Outcome {
        x.map(&mut |x| match x {
            Value::Number(x) => x.negated(self.span).map(Value::Number),
            _ => self.apply(&Value::Number(Term::real(-1, self.span)), Multiply, x),
        })
    }

    /// Arrays of one shape; NumPy also stretches a vector over the rows of a matrix.
    fn broadcast(self, a: &Rc<List>, operator: Operator, b: &Rc<List>) -> Outcome {
        let (x, y) = (Value::List(a.clone()), Value::List(b.clone()));
        let has_direction = matches!(self.language, Language::Matlab | Language::Julia);
        let items: Outcome<Vec<Value>> = match (x.nesting(), y.nesting()) {
            (2, 1) if self.language == Language::Python => {
                a.items.iter().map(|row| self.apply(row, operator, &y)).collect()
            }
            (m, n) if m != n || a.items.len() != b.items.len() => return Err(SHAPES_DIFFER),
            (1, 1)
                if has_direction
                    && (a.layout == Layout::Column) != (b.layout == Layout::Column) =>
            {
                return Err(SHAPES_DIFFER);
            }
            _ => {
                let array = |x: &Value| self.each(x, &mut |x| Ok(x.clone()));
                a.items
                    .iter()
                    .zip(&b.items)
                    .map(|(x, y)| self.apply(&array(x)?, operator, &array(y)?))
                    .collect()
            }
        };
        Value::list(items?, if a.layout == Layout::Column { Layout::Column } else { Layout::Row })
    }

    pub fn sum<'v>(self, items: impl IntoIterator<Item = &'v Value>) -> Outcome {
        let mut items = items.into_iter();
        let first = items.next().cloned().unwrap_or(Value::whole(0, self.span));
        items.try_fold(first, |sum, item| self.apply(&sum, Add, item))
    }

    pub fn product(self, x: &Value, y: &Value) -> Outcome {
        let listed = |x: &Value| match x {
            // The slopes of a step, stored one by one.
            Value::Keyed(keyed) if self.is_symbolic => Value::list(
                keyed.slots.values().map(|slot| slot.value.clone()).collect(),
                Layout::Row,
            ),
            _ => Ok(x.clone()),
        };
        let (x, y) = (listed(x)?, listed(y)?);
        let (Value::List(a), Value::List(b)) = (&x, &y) else {
            return Err("the size of this array is not known");
        };
        if x.entries() * y.entries() > 40 * MAX_ENTRIES {
            return Err(TOO_LARGE);
        }
        let dot = |a: &[Value], b: &[Value]| {
            let terms = a.iter().zip(b).map(|(x, y)| self.apply(x, Multiply, y));
            if a.len() == b.len() {
                self.sum(&terms.collect::<Outcome<Vec<_>>>()?)
            } else {
                Err(SHAPES_DIFFER)
            }
        };
        let has_direction = self.language.has_matrix_literals() && !self.is_symbolic;
        let columns = || Ok::<_, &str>(super::arrays::transposed_rows(&rows(&y)?));
        match (x.nesting(), y.nesting()) {
            (1, 1)
                if has_direction && (a.layout == Layout::Column || b.layout != Layout::Column) =>
            {
                Err(SHAPES_DIFFER)
            }
            (1, 1) => dot(&a.items, &b.items),
            (2, 1) => Value::list(
                rows(&x)?.iter().map(|row| dot(row, &b.items)).collect::<Outcome<_>>()?,
                Layout::Column,
            ),
            (1, 2) => Value::list(
                columns()?.iter().map(|column| dot(&a.items, column)).collect::<Outcome<_>>()?,
                Layout::Row,
            ),
            (2, 2) => {
                let columns = columns()?;
                let row = |row: &Vec<Value>| {
                    Value::list(
                        columns.iter().map(|column| dot(row, column)).collect::<Outcome<_>>()?,
                        Layout::Row,
                    )
                };
                Value::list(rows(&x)?.iter().map(row).collect::<Outcome<_>>()?, Layout::Row)
            }
            _ => Err(SHAPES_DIFFER),
        }
    }

    pub fn monomials(self, x: &Value) -> Outcome<Vec<Monomial>> {
        Ok(match x {
            Value::Number(x) if x.integer() == Some(0) && !x.is_truncated() => Vec::new(),
            Value::Number(x) => vec![Monomial { coefficient: x.clone(), symbols: Vec::new() }],
            Value::Unknown(symbol) => {
                vec![Monomial { coefficient: Term::real(1, self.span), symbols: vec![*symbol] }]
            }
            Value::Symbolic(terms) => terms.to_vec(),
            _ => return Err("this is no arithmetic on numbers"),
        })
    }

    fn polynomial(self, x: &Value, operator: Operator, y: &Value) -> Outcome {
        let is_one = |x: &Term| matches!(x.how(), How::Counted(1));
        let times = |x: &Term, y: &Term| match (is_one(x), is_one(y)) {
            (true, _) => y.stored(x.storage().max(y.storage())),
            (_, true) => x.stored(x.storage().max(y.storage())),
            _ if matches!(y.how(), How::Counted(-1)) => x.negated(self.span),
            _ if matches!(x.how(), How::Counted(-1)) => y.negated(self.span),
            _ => x.combine(Multiply, y, false, self.span),
        };
        let (left, right) = (self.monomials(x)?, self.monomials(y)?);
        let mut terms = Vec::new();
        match (operator, y) {
            (Add, _) => terms = [left, right].concat(),
            (Subtract, _) => {
                terms = left;
                for term in right {
                    terms.push(Monomial {
                        coefficient: term.coefficient.negated(self.span)?,
                        ..term
                    });
                }
            }
            (Divide | MatrixDivide, Value::Number(divisor)) => {
                for term in left {
                    terms.push(Monomial {
                        coefficient: term.coefficient.combine(Divide, divisor, false, self.span)?,
                        ..term
                    });
                }
            }
            (Multiply | MatrixProduct, _) if left.len() * right.len() <= MAX_MONOMIALS => {
                for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    let mut symbols = [&a.symbols[..], &b.symbols].concat();
                    symbols.sort_by_key(|symbol| symbol.id);
                    terms.push(Monomial {
                        coefficient: times(&a.coefficient, &b.coefficient)?,
                        symbols,
                    });
                }
            }
            _ => return Err("this is not linear in the slopes"),
        }
        let mut merged: Vec<Monomial> = Vec::new();
        for term in terms {
            let ids = || term.symbols.iter().map(|symbol| symbol.id);
            let is_full = merged.len() > MAX_MONOMIALS;
            match merged
                .iter_mut()
                .find(|known| known.symbols.iter().map(|symbol| symbol.id).eq(ids()))
            {
                Some(known) => {
                    known.coefficient =
                        known.coefficient.combine(Add, &term.coefficient, false, self.span)?
                }
                None if term.symbols.len() > MAX_DEGREE || is_full => {
                    return Err("this is not linear in the slopes");
                }
                None => merged.push(term),
            }
        }
        Ok(match &merged[..] {
            [] => Value::Number(Term::real(0, self.span)),
            _ => Value::Symbolic(Rc::new(merged)),
        })
    }
}
