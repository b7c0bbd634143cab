//! The functions and constants that tables are built with, under the names of every language.

use num_traits::ToPrimitive;

use super::vocabulary::{Known, known};
use crate::exact::formula::evaluate::Scope;
use crate::exact::formula::{Formula, Function};
use crate::input::expression::{self, Names};
use crate::input::source::machine::Machine;
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language::*;
use crate::input::source::syntax::tree::{Argument, Expr, Kind, Operator, Span, Storage};
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{Cause, Outcome, Value};

pub(in crate::input::source::machine) const NOT_FOLLOWED: &str =
    "this form of the call is not followed";

pub(in crate::input::source::machine) struct Arguments<'v, 'p, 'a> {
    pub callee: &'p Expr<'a>,
    /// What stands before the dot, which may be a module.
    pub receiver: Option<&'v Value>,
    pub written: &'p [Argument<'a>],
    pub values: &'v [Value],
    pub span: Span,
    pub is_effect: bool,
}

/// The number in a string such as `"1/3"`.
pub(in crate::input) fn quoted(text: &str, span: Span) -> Outcome<Term> {
    const NO_NUMBER: &str = "this text is no number";
    let formula = expression::parse(text, &Names::default()).map_err(|_| NO_NUMBER)?;
    let near = match formula.unsigned() {
        (false, Formula::Literal(digits)) => {
            return Ok(Term::literal(digits, Storage::Double, span, span));
        }
        (true, Formula::Literal(digits)) => {
            return Term::literal(digits, Storage::Double, span, span).negated(span);
        }
        _ => Scope::default().evaluate(&formula).map_err(|_| NO_NUMBER)?.approximate(64).to_f64(),
    };
    Ok(Term::quoted(&formula.to_string(), near.unwrap_or(f64::NAN), span))
}

fn is_conversion(name: &str) -> bool {
    names::is_type(name)
        || known(name.rsplit([':', '.']).next().unwrap_or("")) == Some(Known::Convert)
}

pub(in crate::input::source::machine) fn converted(value: &Value, storage: Storage) -> Outcome {
    value.map(&mut |entry| match entry {
        Value::Number(x) => x.stored(storage).map(Value::Number),
        Value::Text(text, span) => quoted(text, *span).map(Value::Number),
        _ => Ok(entry.clone()),
    })
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn constant(&mut self, name: &str, span: Span) -> Option<Value> {
        let root = |n: i64| Term::real(n, span).call(Function::Sqrt, span).ok();
        Some(Value::Number(match name {
            "None" | "NULL" | "nullptr" | "null" | "nothing" => return Some(Value::Nothing),
            "true" | "True" | "TRUE" => Term::whole(1, span),
            "false" | "False" | "FALSE" => Term::whole(0, span),
            "T" | "F" if self.language == R => Term::whole((name == "T").into(), span),
            "end" => Term::whole((*self.ends.last()?)?, span),
            "pi" | "Pi" | "PI" | "π" | "M_PI" => Term::pi(span),
            "M_SQRT2" | "SQRT_2" | "SQRT2" => root(2)?,
            "M_SQRT3" => root(3)?,
            "M_SQRT1_2" | "FRAC_1_SQRT_2" => {
                root(2)?.combine(Operator::Divide, &Term::real(2, span), false, span).ok()?
            }
            _ => return None,
        }))
    }

    /// `None` if the function is not one of the library's, or is given nothing that is known.
    pub fn library(&mut self, name: &str, call: Arguments<'_, 'p, 'a>) -> Option<Outcome> {
        let is_module = |owner: &&Value| {
            matches!(owner, Value::Unknown(_) | Value::Keyed(_))
                && !owner.has_numbers()
                && (!call.values.is_empty() || !self.is_symbolic)
        };
        let receiver = call.receiver.filter(|owner| !is_module(owner));
        let positional = call
            .written
            .iter()
            .zip(call.values)
            .filter(|(argument, _)| argument.key.is_none())
            .map(|(_, value)| value);
        let values: Vec<&Value> = receiver.into_iter().chain(positional).collect();
        let function = match (name, self.language) {
            ("N" | "S", Mathematica | Python) => Some(Known::Convert),
            ("T" | "t", R) | ("Transpose", _) => Some(Known::Transpose),
            ("T" | "t" | "C", _)
            | (
                "c",
                Fortran | FixedFortran | Python | Matlab | C | Java | Rust | Julia | JavaScript
                | Mathematica,
            ) => None,
            ("new", Rust) if call.callee.span.of(self.text).contains("Ratio") => {
                Some(Known::Fraction)
            }
            ("vector" | "valarray", C) => return self.library("container", call),
            ("Zero", C) => Some(Known::Full(Some(0))),
            ("list" | "dict" | "tuple", _)
                if call.written.iter().any(|argument| argument.key.is_some()) =>
            {
                None
            }
            ("list" | "tuple", R | Julia) => Some(Known::Vector),
            _ => known(name),
        };
        let Some(function) = function else {
            // `T(1//2)`, `SUN_RCONST(0.5)`: the name of a type converts.
            let [value] = values[..] else { return None };
            let is_constant = value.symbol().is_none()
                && call.written.len() == 1
                && names::is_type(name)
                && !(call.is_effect && value.is_container() && !self.language.returns_last_value());
            let mark = Mark::Assumed(
                call.callee.span,
                "is taken to convert a number, and to leave its value alone",
            );
            let storage = Storage::named(name).unwrap_or(Storage::Double);
            return is_constant.then(|| {
                converted(value, storage)?.map(&mut |x| {
                    Ok(x.number().map_or(x.clone(), |x| Value::Number(x.marked(mark, x.span()))))
                })
            });
        };
        self.steps += values.iter().map(|value| value.entries() / 4).sum::<usize>();
        match function {
            Known::Append | Known::Set if call.is_effect => self.mutation(function, name, &call),
            _ if call.is_effect
                && !self.language.returns_last_value()
                && !(function == Known::Full(None)
                    && values.first().is_none_or(|array| !array.has_numbers())) =>
            {
                None
            }
            Known::Full(None) if call.is_effect => Some(Ok(Value::Nothing)),
            _ => self
                .scalar_function(function, &values, &call)
                .or_else(|| self.array_function(function, name, &values, &call)),
        }
    }

    fn scalar_function(
        &mut self,
        function: Known,
        values: &[&Value],
        call: &Arguments<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, arithmetic) = (call.span, self.arithmetic(call.span));
        let real = |x: &Value| converted(x, Storage::Double);
        let is_single = self.language.is_fortran()
            && call.callee.name() == Some("real")
            && call.written.len() == 1;
        Some(match (function, values) {
            (Known::Root(function), [x]) if x.symbol().is_none() => x.map(&mut |x| {
                x.number().ok_or(NOT_FOLLOWED)?.call(function, span).map(Value::Number)
            }),
            (Known::Square, [x]) => arithmetic.apply(x, Operator::Multiply, x),
            (Known::Power, [x, y]) => {
                real(x).and_then(|x| arithmetic.apply(&x, Operator::Power, y))
            }
            (Known::Absolute, [x @ Value::Number(n)]) if n.near().abs() > 1e-9 => {
                if n.near() < 0.0 { arithmetic.negated(x) } else { Ok((*x).clone()) }
            }
            (Known::Reciprocal, [x @ Value::Number(_)]) => {
                arithmetic.apply(&Value::Number(Term::real(1, span)), Operator::Divide, x)
            }
            (Known::Convert, [x, ..]) if !call.span.of(self.text).contains("(int") => {
                converted(x, if is_single { Storage::Single } else { Storage::Double })
            }
            (Known::ConvertLast, [kind, x])
                if !kind.has_numbers() && !matches!(kind, Value::Function(_)) =>
            {
                real(x)
            }
            (Known::Map, [kind @ Value::Unknown(_), x] | [x, kind @ Value::Unknown(_)])
                if x.is_container()
                    && kind.symbol().is_some_and(|kind| is_conversion(kind.span.of(self.text))) =>
            {
                real(x)
            }
            (
                Known::Map,
                [Value::Function(index), Value::List(list)]
                | [Value::List(list), Value::Function(index)],
            ) => list.with(
                list.items
                    .iter()
                    .map(|item| self.apply(*index, std::slice::from_ref(item)))
                    .collect::<Option<_>>()?,
            ),
            (Known::End(is_last), [Value::List(list)])
                if !self.language.is_column_major() || values[0].nesting() == 1 =>
            {
                Ok(if is_last { list.items.last() } else { list.items.first() }?.clone())
            }
            (Known::Polynomial, [coefficients, x @ Value::Number(_)]) => {
                let (first, rest) = coefficients.items()?.split_first()?;
                let horner = |sum: Value, next| {
                    arithmetic.apply(
                        &arithmetic.apply(&sum, Operator::Multiply, x)?,
                        Operator::Add,
                        next,
                    )
                };
                rest.iter().try_fold(first.clone(), horner)
            }
            (Known::ToInteger, [x]) => converted(x, Storage::Integer),
            (Known::Fraction, [x]) => real(x),
            (Known::Fraction, [x, y]) => {
                real(x).and_then(|x| arithmetic.apply(&x, Operator::Divide, &real(y)?))
            }
            (Known::Constant(n), [] | [Value::Number(_)]) => Ok(Value::Number(Term::real(n, span))),
            (Known::Constant(n), [_])
                if names::is_type(call.written.first()?.value.span.of(self.text)) =>
            {
                Ok(Value::Number(Term::real(n, span)))
            }
            (Known::Same, [x] | [x, Value::Text(..)])
                if values.len() == 1 || call.callee.last_name() == Some("expect") =>
            {
                Ok((*x).clone())
            }
            _ => return None,
        })
    }

    /// `b.append(x)`, `push!(b, x)`, `gsl_matrix_set(A, i, j, x)`
    fn mutation(
        &mut self,
        function: Known,
        name: &str,
        call: &Arguments<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (target, skipped) = match &call.callee.kind {
            Kind::Member(owner, _) => (&**owner, 0),
            _ => (&call.written.first()?.value, 1),
        };
        let (value, indices) =
            (call.values[skipped..].last()?, &call.written[skipped..call.written.len() - 1]);
        if function == Known::Set {
            (!indices.is_empty() && call.values[skipped..].iter().all(|x| x.number().is_some()))
                .then_some(())?;
            self.store_at(
                target,
                indices.iter().map(|index| &index.value).collect(),
                value.clone(),
                call.span,
            );
            return Some(Ok(Value::Nothing));
        }
        let items = match self.value(target) {
            Value::List(list) => list.items.clone(),
            Value::Unknown(symbol) if symbol.cause == Cause::Blank && !self.is_symbolic => {
                Vec::new()
            }
            _ => return None,
        };
        let more = if name == "extend" { value.items()? } else { &call.values[skipped..] };
        self.steps += items.len() / 4;
        let longer = Value::list([&items[..], more].concat(), self.list_layout());
        let longer = self.or_doubt(longer, call.span);
        (self.is_update, self.is_in_place) = (true, true);
        self.store(target, longer, None);
        (self.is_update, self.is_in_place) = (false, false);
        Some(Ok(Value::Nothing))
    }
}
