//! The library's functions of numbers, and its conversions.

use num_traits::ToPrimitive;

use super::{Known, Request};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::input::expression::{self, Names};
use crate::source::machine::Machine;
use crate::source::syntax::tree::{Operator, Span, Storage};
use crate::source::values::term::{Mark, Term};
use crate::source::values::{Outcome, Value};

/// The number in a string such as `"1/3"`.
pub(crate) fn quoted(text: &str, span: Span) -> Outcome<Term> {
    const NO_NUMBER: &str = "this text is no number";
    let formula = expression::parse(text, &Names::default()).map_err(|_| NO_NUMBER)?;
    let literal = |digits: &str| Term::literal(digits, Storage::Double, span, span);
    match formula.unsigned() {
        (false, Formula::Literal(digits)) => Ok(literal(digits)),
        (true, Formula::Literal(digits)) => literal(digits).negated(span),
        _ => {
            let near = Scope::default().evaluate(&formula).map_err(|_| NO_NUMBER)?.approximate(64);
            Ok(Term::quoted(&formula.to_string(), near.to_f64().unwrap_or(f64::NAN), span))
        }
    }
}

pub(super) fn converted(value: &Value, storage: Storage) -> Outcome {
    value.map(&mut |entry| match entry {
        Value::Number(x) => x.stored(storage).map(Value::Number),
        Value::Text(text, span) => quoted(text, *span)?.stored(storage).map(Value::Number),
        Value::Symbolic(_) if storage == Storage::Integer => {
            Err("this is cut to an integer".into())
        }
        _ => Ok(entry.clone()),
    })
}

impl<'p, 'a> Machine<'p, 'a> {
    pub(super) fn scalar_function(
        &mut self,
        function: Known,
        values: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, call, arithmetic) = (request.span, request.call, self.arithmetic(request.span));
        let real = |x: &Value| converted(x, Storage::Double);
        let number = |n: i64| Value::Number(Term::real(n, span));
        let is_bare = call.callee.name() == Some(call.name);
        request.has_only(&["kind"]).then_some(())?;
        Some(match (function, values) {
            (Known::Root(function), [x]) if x.symbol().is_none() => x.map(&mut |x| {
                x.number().ok_or("this is not known")?.call(function, span).map(Value::Number)
            }),
            (Known::OfPi(function), [Value::Number(x)]) => {
                let angle = Term::pi(span).combine(Operator::Multiply, x, false, span);
                angle.and_then(|angle| angle.call(function, span)).map(Value::Number)
            }
            (Known::Square, [x]) => arithmetic.apply(x, Operator::Multiply, x),
            (Known::Power, [x, y]) => {
                real(x).and_then(|x| arithmetic.apply(&x, Operator::Power, y))
            }
            (Known::Absolute, [Value::Number(x)])
                if is_bare
                    && call.name == "abs"
                    && self.rules.arrays_decay
                    && x.integer().is_none() =>
            {
                Err("`abs` may cut its argument to an integer".into())
            }
            (Known::Absolute, [x @ Value::Number(n)])
                if n.near().abs() > 1e-9 || n.integer().is_some() =>
            {
                if n.near() < 0.0 {
                    arithmetic.negated(x)
                } else {
                    Ok(x.clone())
                }
            }
            (Known::Reciprocal, [x @ Value::Number(_)]) => {
                arithmetic.apply(&number(1), Operator::Divide, x)
            }
            (Known::Fraction, [x]) => real(x),
            (Known::Fraction, [x, y]) => {
                real(x).and_then(|x| arithmetic.apply(&x, Operator::Divide, &real(y)?))
            }
            (Known::Constant(n), [] | [Value::Number(_)]) => Ok(number(n)),
            (Known::Constant(n), [kind]) => self.type_of(kind)?.map(|_| number(n)),
            (Known::Polynomial, [coefficients, x @ Value::Number(_)]) => {
                let (first, rest) = coefficients.items()?.split_first()?;
                rest.iter().try_fold(first.clone(), |sum, next| {
                    arithmetic.apply(
                        &arithmetic.apply(&sum, Operator::Multiply, x)?,
                        Operator::Add,
                        next,
                    )
                })
            }
            // Fortran's `real(x)` is single precision, as is C's `float(x)`.
            (Known::Convert(_), [x])
                if self.rules.truncates
                    && matches!(call.name, "real" | "float")
                    && call.arguments.len() == 1
                    && is_bare
                    && (self.rules.types_by_letter || call.name == "float") =>
            {
                converted(x, Storage::Single)
            }
            (Known::Convert(Storage::Integer), [x]) if self.is_symbolic && x.symbol().is_some() => {
                return None;
            }
            // An array that has the type already may come back as it is.
            (Known::Convert(storage), [x, ..]) => {
                converted(x, storage).map(|copy| self.twin(&request.data[0].value, copy))
            }
            (Known::RealType, [x]) if x.symbol().is_none() => {
                let mark = Mark::Assumed(
                    call.callee.span,
                    "is taken to convert a number, and to leave its value alone",
                );
                let storage = Storage::named(call.name).unwrap_or(Storage::Double);
                converted(x, storage).and_then(|x| x.map_numbers(|x| Ok(x.marked(mark, x.span()))))
            }
            (Known::ConvertLast, [kind, x])
                if !kind.has_numbers() && !matches!(kind, Value::Function(_)) =>
            {
                let storage = self.type_of(kind).unwrap_or(Ok(Storage::Double));
                let copy = storage.and_then(|storage| converted(x, storage));
                copy.map(|copy| self.twin(&request.data[1].value, copy))
            }
            (Known::Map, [kind @ Value::Unknown(_), x] | [x, kind @ Value::Unknown(_)])
                if x.is_container() =>
            {
                self.type_of(kind)?.and_then(|storage| converted(x, storage))
            }
            _ => return None,
        })
    }
}
