//! Operators on numbers and on arrays.

use super::arrays::{rows, transposed_rows};
use super::term::{Mark, Term, WRAPS};
use super::{Cause, Layout, MAX_ENTRIES, Outcome, TOO_LARGE, UNKNOWN_SIZE, Value};
use crate::source::syntax::rules::{Rules, Transfer};
use crate::source::syntax::tree::Operator::{self, *};
use crate::source::syntax::tree::{Span, Storage};

const SHAPES_DIFFER: Cause = Cause::Doubt("the shapes of these arrays do not fit");
const NOT_FOLLOWED: Cause = Cause::Doubt("this operation on arrays is not followed");

#[derive(Clone, Copy)]
pub(crate) struct Arithmetic {
    pub rules: &'static Rules,
    /// Whether unknown values are carried along as symbols; else the first of them is the result.
    pub is_symbolic: bool,
    pub span: Span,
}

impl Arithmetic {
    pub fn apply(self, x: &Value, operator: Operator, y: &Value) -> Outcome {
        use Value::{Keyed, List, Nothing, Number};
        let is_matrix = [x, y].iter().any(|array| array.layout() == Some(Layout::Matrix));
        // Where types can be defined, the class of an array says what `*` does, and we know none.
        let is_overloaded = self.rules.assignment == Transfer::AsDeclared && !self.is_symbolic;
        match (x, operator, y) {
            (Number(x), _, Number(y)) => self.on_numbers(x, operator, y).map(Number),
            (Nothing, Equal | Unequal, other) | (other, Equal | Unequal, Nothing)
                if other.symbol().is_none() =>
            {
                Ok(Number(Term::truth(matches!(other, Nothing) == (operator == Equal), self.span)))
            }
            _ if operator >= Less => Err("this operator is not followed".into()),
            (List(_), MatrixProduct, List(_)) if is_overloaded => Err(NOT_FOLLOWED),
            (List(_), Multiply, List(_)) if is_matrix => self.product(x, y, true),
            (List(_) | Keyed(_), MatrixProduct, List(_)) | (List(_), MatrixProduct, Keyed(_)) => {
                self.product(x, y, self.rules.has_directions && !self.is_symbolic)
            }
            (_, MatrixDivide | MatrixPower, List(_)) | (List(_), MatrixPower, _) => {
                Err(NOT_FOLLOWED)
            }
            (_, Power, _) if is_matrix => Err(NOT_FOLLOWED),
            (List(_), _, List(_)) => self.broadcast(x, operator, y),
            (List(_), _, _) => each(x, &mut |x| self.apply(x, operator, y)),
            (_, _, List(_)) => each(y, &mut |y| self.apply(x, operator, y)),
            // Entries that were never stored are zero, which only scaling keeps.
            (Keyed(_), Multiply | MatrixProduct | Divide | MatrixDivide, Number(_))
                if !x.is_record() =>
            {
                x.map(&mut |x| self.apply(x, operator, y))
            }
            (Number(_), Multiply | MatrixProduct, Keyed(_)) if !y.is_record() => {
                y.map(&mut |y| self.apply(x, operator, y))
            }
            (Keyed(_), ..) | (_, _, Keyed(_)) => Err(UNKNOWN_SIZE),
            _ if self.is_symbolic => self.polynomial(x, operator, y),
            _ => Ok(Value::Unknown(
                x.symbol().or(y.symbol()).ok_or("this is no arithmetic on numbers")?,
            )),
        }
    }

    fn on_numbers(self, x: &Term, operator: Operator, y: &Term) -> Outcome<Term> {
        let result = x.combine(operator, y, self.rules.truncates, self.span)?;
        let fits = |x: &Term| {
            let limit = self.rules.integer_bits.map(|bits| 2_f64.powi(bits as i32 - 1));
            x.storage() != Storage::Integer || limit.is_none_or(|limit| x.near().abs() < limit)
        };
        // An operand that is too large itself has a wider type.
        if !fits(&result) && fits(x) && fits(y) {
            return Err(WRAPS);
        } else if !(x.is_unsigned() || y.is_unsigned()) || !result.storage().is_whole() {
            return Ok(result);
        }
        // The other operand becomes unsigned too, which only a sum survives.
        let least = if matches!(operator, Add | Subtract) { 0.0 } else { x.near().min(y.near()) };
        let is_natural = least.min(result.near()) >= 0.0;
        is_natural.then(|| result.marked(Mark::Unsigned, self.span)).ok_or(WRAPS)
    }

    pub fn negated(self, x: &Value) -> Outcome {
        each(x, &mut |x| match x {
            Value::Number(x) => x.negated(self.span).map(Value::Number),
            _ => self.apply(&Value::Number(Term::real(-1, self.span)), Multiply, x),
        })
    }

    /// Arrays of one shape. Where rows come first, a vector is stretched over those of a matrix.
    fn broadcast(self, x: &Value, operator: Operator, y: &Value) -> Outcome {
        let is_column = |array: &Value| array.layout() == Some(Layout::Column);
        let items: Outcome<Vec<Value>> = match (x.nesting(), y.nesting()) {
            (2, 1) if self.rules.slices_share => {
                x.parts().map(|row| self.apply(row, operator, y)).collect()
            }
            (m, n) if m != n || x.parts().count() != y.parts().count() => Err(SHAPES_DIFFER),
            (1, 1) if self.rules.has_directions && is_column(x) != is_column(y) => {
                Err(SHAPES_DIFFER)
            }
            _ => x.parts().zip(y.parts()).map(|(x, y)| self.apply(x, operator, y)).collect(),
        };
        Value::list(
            items?,
            if y.layout() == Some(Layout::Matrix) { Layout::Matrix } else { layout(x) },
        )
    }

    pub fn sum<'v>(self, items: impl IntoIterator<Item = &'v Value>) -> Outcome {
        let mut items = items.into_iter();
        let first = items.next().cloned().unwrap_or(Value::whole(0, self.span));
        items.try_fold(first, |sum, item| self.apply(&sum, Add, item))
    }

    /// If vectors `have_directions`, only a row times a column is their scalar product.
    pub fn product(self, x: &Value, y: &Value, have_directions: bool) -> Outcome {
        let listed = |x: &Value| match x {
            // The slopes of a step, stored one by one.
            Value::Keyed(_) if self.is_symbolic => {
                Value::list(x.parts().cloned().collect(), Layout::Row)
            }
            _ => x.items().map(|_| x.clone()).ok_or(UNKNOWN_SIZE),
        };
        let (x, y) = (listed(x)?, listed(y)?);
        if x.entries() * y.entries() > 40 * MAX_ENTRIES {
            return Err(TOO_LARGE);
        }
        let dot = |a: &[Value], b: &[Value]| {
            let terms = a.iter().zip(b).map(|(x, y)| self.apply(x, Multiply, y));
            (a.len() == b.len()).then_some(()).ok_or(SHAPES_DIFFER)?;
            self.sum(&terms.collect::<Outcome<Vec<_>>>()?)
        };
        let against = |a: &[Value], lines: &[Vec<Value>], layout| {
            Value::list(lines.iter().map(|line| dot(a, line)).collect::<Outcome<_>>()?, layout)
        };
        let (a, b) = (x.items().unwrap_or(&[]), y.items().unwrap_or(&[]));
        let is_scalar = layout(&x) != Layout::Column && layout(&y) == Layout::Column;
        match (x.nesting(), y.nesting()) {
            (1, 1) if is_scalar || !have_directions => dot(a, b),
            (2, 1) => against(b, &rows(&x)?, Layout::Column),
            (1, 2) => against(a, &transposed_rows(&rows(&y)?), Layout::Row),
            (2, 2) => {
                let columns = transposed_rows(&rows(&y)?);
                x.map_parts(&mut |row| {
                    against(row.items().ok_or(SHAPES_DIFFER)?, &columns, Layout::Row)
                })
            }
            _ => Err(SHAPES_DIFFER),
        }
    }
}

/// The layout of what arithmetic makes of this array.
fn layout(array: &Value) -> Layout {
    array.layout().filter(|layout| *layout != Layout::Sequence).unwrap_or(Layout::Row)
}

fn each(array: &Value, f: &mut dyn FnMut(&Value) -> Outcome) -> Outcome {
    let Some(items) = array.items() else { return f(array) };
    Value::list(items.iter().map(|item| each(item, f)).collect::<Outcome<_>>()?, layout(array))
}
