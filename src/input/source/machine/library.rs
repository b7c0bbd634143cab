//! The functions and constants that tables are built with, under the names of every language.

use num_traits::ToPrimitive;

use super::Machine;
use crate::exact::evaluate::Scope;
use crate::exact::formula::{Formula, Function};
use crate::input::expression::{self, Names};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language::{self, *};
use crate::input::source::syntax::tree::{Argument, Expr, Kind, Operator, Span, Storage};
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{Cause, Layout, Outcome, Value, arrays};

const NOT_FOLLOWED: &str = "this form of the call is not followed";

pub(super) struct Arguments<'v, 'p, 'a> {
    pub callee: &'p Expr<'a>,
    /// What stands before the dot, which may be a module.
    pub receiver: Option<&'v Value>,
    pub written: &'p [Argument<'a>],
    pub values: &'v [Value],
    pub span: Span,
    pub is_effect: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Root(Function),
    Square,
    Power,
    Absolute,
    Reciprocal,
    /// To a real number, from the first argument or from the last.
    Convert,
    ConvertLast,
    ToInteger,
    Fraction,
    Constant(i64),
    Same,
    Array,
    /// Its arguments are its entries.
    Vector,
    Flatten,
    /// With the entry that it is full of; `None` leaves the entries unset.
    Full(Option<i64>),
    Fill,
    Identity,
    Diagonal,
    Lower,
    Reshape,
    Transpose,
    Stack,
    Beside,
    Sum,
    Product,
    Length,
    Size,
    Range,
    Zip,
    Enumerate,
    Repeat,
    Tabulate,
    /// Applies a function to each entry.
    Map,
    /// The first entry, or the last.
    End(bool),
    Polynomial,
    Append,
    Set,
    Get,
}

fn known(name: &str) -> Option<Known> {
    use Known::*;
    let lower = name.to_ascii_lowercase();
    let bare = ["sunr", "petsc", "mpfr_", "gsl_", "amrex_"]
        .iter()
        .fold(lower.as_str(), |name, prefix| name.strip_prefix(prefix).unwrap_or(name));
    let bare = ["real", "scalar"].iter().fold(bare, |name, suffix| {
        name.strip_suffix(suffix).filter(|rest| !rest.is_empty()).unwrap_or(name)
    });
    Some(match bare {
        "sqrt" | "dsqrt" | "qsqrt" | "sqrtl" | "sqrtf" | "sqrtq" => Root(Function::Sqrt),
        "cbrt" | "cbrtl" | "cuberoot" => Root(Function::Cbrt),
        "cos" | "dcos" | "cosl" => Root(Function::Cos),
        "sin" | "dsin" | "sinl" => Root(Function::Sin),
        "sqr" | "square" => Square,
        "pow" | "powl" | "powf" | "powi" | "power" => Power,
        "abs" | "fabs" | "dabs" => Absolute,
        "recip" | "inv" => Reciprocal,
        "float" | "double" | "dble" | "dfloat" | "real" | "big" | "bigfloat" | "float64"
        | "longdouble" | "mpf" | "mpfr" | "decimal" | "sym" | "sympify" | "vpa" | "astype"
        | "from" | "from_f64" | "from_subset" | "into" | "as.numeric" | "as.double"
        | "setprecision" => Convert,
        "convert" | "parse" | "oftype" | "sacollect" => ConvertLast,
        "map" | "mapv" | "sapply" | "arrayfun" | "broadcast" => Map,
        "front" | "first" => End(false),
        "back" | "last" => End(true),
        "polyval" => Polynomial,
        "ntuple" => Tabulate,
        "int" | "bigint" | "int64" | "int128" | "integer" => ToInteger,
        "fraction" | "rational" | "rational64" | "mpq" | "qq" | "ratio" => Fraction,
        "one" => Constant(1),
        "zero" => Constant(0),
        "copy" | "as.matrix" | "as.vector" | "some" | "expect" | "into_iter" | "copied"
        | "cloned" | "toarray" | "deepcopy" | "clone" | "unwrap" | "item" | "tolist" | "to_vec"
        | "to_owned" | "collect" | "list" | "tuple" | "iter" | "freeze" | "view" | "data"
        | "dict" => Same,
        "array" | "asarray" | "tensor" | "as_tensor" | "matrix" | "sarray" | "smatrix" | "arr1"
        | "arr2" | "from_vec" | "from_column_slice" | "immutablematrix" => Array,
        "svector" | "mvector" | "vector" | "vec!" | "of" | "aslist" => Vector,
        "c" | "[]" | "//" | "concatenate" | "flatten" | "ravel" | "vec" | "join" => Flatten,
        "zeros" | "zeros_like" | "spzeros" | "numeric" => Full(Some(0)),
        "ones" => Full(Some(1)),
        "alloc" | "empty" | "container" | "resize" => Full(None),
        "fill" | "full" | "constantarray" => Fill,
        "eye" | "identity" | "identitymatrix" => Identity,
        "diag" | "diagm" | "diagonal" | "diagonalmatrix" => Diagonal,
        "tril" => Lower,
        "reshape" | "from_row_slice" | "from_shape_vec" | "{}" => Reshape,
        "transpose" | "permutedims" | "adjoint" | "t" => Transpose,
        "vcat" | "vstack" | "rbind" | "vertcat" => Stack,
        "hcat" | "hstack" | "cbind" | "horzcat" => Beside,
        "sum" | "fsum" | "total" | "rowsums" => Sum,
        "dot" | "matmul" | "dot_product" => Product,
        "len" | "length" | "numel" => Length,
        "size" => Size,
        "range" | "arange" | "eachindex" | "seq_len" => Range,
        "zip" => Zip,
        "enumerate" => Enumerate,
        "rep" => Repeat,
        "get_index" | "matrix_get" | "vector_get" | "at" | "getentry" => Get,
        "append" | "push" | "push!" | "push_back" | "emplace_back" | "extend" => Append,
        "matrix_set" | "vector_set" | "set" | "set_index" | "setentry" => Set,
        _ => return None,
    })
}

pub(super) fn is_known(name: &str) -> bool {
    known(name).is_some()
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

pub(super) fn shape(array: &Value, span: Span) -> Outcome {
    let sizes = std::iter::successors(array.items(), |items| items.first()?.items());
    Value::list(sizes.map(|items| Value::whole(items.len() as i64, span)).collect(), Layout::Row)
}

fn is_conversion(name: &str) -> bool {
    names::is_type(name)
        || known(name.rsplit([':', '.']).next().unwrap_or("")) == Some(Known::Convert)
}

fn converted(value: &Value, storage: Storage) -> Outcome {
    value.map(&mut |entry| match entry {
        Value::Number(x) => x.stored(storage).map(Value::Number),
        Value::Text(text, span) => quoted(text, *span).map(Value::Number),
        _ => Ok(entry.clone()),
    })
}

/// The whole numbers among the arguments, tuples included; types are passed over.
fn sizes(values: &[&Value], text: &str) -> Option<Vec<i64>> {
    let is_type = |value: &&&Value| {
        matches!(value, Value::Text(..))
            || value.symbol().is_some_and(|symbol| {
                symbol.cause == Cause::Outside && names::is_type(symbol.span.of(text))
            })
    };
    let flat =
        values.iter().filter(|value| !is_type(value)).map(|value| arrays::flat(value, false).ok());
    flat.collect::<Option<Vec<_>>>()?.concat().iter().map(Value::integer).collect()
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
                if n.near() < 0.0 {
                    arithmetic.negated(x)
                } else {
                    Ok((*x).clone())
                }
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

    fn array_function(
        &mut self,
        function: Known,
        name: &str,
        values: &[&Value],
        call: &Arguments<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, language, arithmetic) = (call.span, self.language, self.arithmetic(call.span));
        let keyword = |keys: &[&str]| {
            call.written
                .iter()
                .position(|argument| {
                    argument
                        .key
                        .as_ref()
                        .and_then(Expr::name)
                        .is_some_and(|key| keys.contains(&key))
                })
                .map(|k| &call.values[k])
        };
        let wants_integers = call.written.iter().any(|argument| {
            argument.key.is_some()
                && argument
                    .value
                    .last_name()
                    .is_some_and(|kind| Storage::named(kind) == Some(Storage::Integer))
        });
        let by_columns = language.is_column_major();
        let owned = || values.iter().map(|value| (*value).clone()).collect::<Vec<_>>();
        let blocks = |language: Language| {
            if language == Python {
                values.first().and_then(|all| all.items()).map(<[_]>::to_vec)
            } else {
                Some(owned())
            }
        };
        let zero = Value::Number(Term::real(0, span));
        let diagonal = |entries: &[Value], shift: i64| {
            let n = entries.len() as i64 + shift.saturating_abs().min(300);
            let entry = |i: i64, j: i64| {
                if j - i == shift { entries[i.min(j) as usize].clone() } else { zero.clone() }
            };
            if n > 300 {
                Err(NOT_FOLLOWED)
            } else {
                arrays::of_rows(
                    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect(),
                    false,
                )
            }
        };
        Some(match (function, values) {
            (Known::Array, [data, rest @ ..])
                if language == R
                    || (language == Listing && keyword(&["byrow", "nrow"]).is_some()) =>
            {
                let mut given = rest.iter().copied();
                let mut size = |key: &str| {
                    keyword(&[key]).or_else(|| given.next()).map_or(Some(-1), Value::integer)
                };
                let (m, n, by_rows) = (size("nrow")?, size("ncol")?, size("byrow")? > 0);
                match data.is_container() {
                    true => arrays::flat(data, true).and_then(|entries| {
                        arrays::reshaped(
                            entries,
                            &[m, if m < 0 && n < 0 { 1 } else { n }],
                            !by_rows,
                        )
                    }),
                    false => arrays::filled(&[m.try_into().ok()?, n.try_into().ok()?], data),
                }
            }
            (Known::Array | Known::Vector, [Value::Unknown(_), rest @ ..])
                if language == Julia && call.written[0].value.name() == Some("undef") =>
            {
                arrays::filled(
                    &dimensions(&sizes(rest, self.text)?)?,
                    &Value::Number(Term::unset(span)),
                )
            }
            // nalgebra fills a matrix by columns.
            (
                Known::Array,
                [Value::Number(rows), Value::Number(columns), data @ Value::List(_), ..],
            ) if language == Rust => arrays::reshaped(
                data.items()?.to_vec(),
                &[rows.integer()?, columns.integer()?],
                true,
            ),
            (Known::Array, [Value::Number(_), _, ..]) => return None,
            (Known::Array, [data, ..]) | (Known::Vector, [data @ Value::List(_)])
                if language != R =>
            {
                let entries = arrays::flat(data, false).ok();
                let is_whole = entries.is_some_and(|all| {
                    all.iter().all(|x| x.number().is_some_and(|x| x.storage() == Storage::Integer))
                });
                let is_integer = wants_integers
                    || (language == Python
                        && is_whole
                        && call.written.len() == 1
                        && name != "Matrix");
                as_array(data, is_integer).and_then(|array| {
                    if is_integer { converted(&array, Storage::Integer) } else { Ok(array) }
                })
            }
            (Known::Vector, _) => Value::list(owned(), Layout::Column),
            (Known::Flatten, _)
                if keyword(&["axis", "order"]).is_none()
                    && call.written.iter().all(|argument| argument.key.is_none()) =>
            {
                let entries = values
                    .iter()
                    .map(|value| arrays::flat(value, by_columns))
                    .collect::<Outcome<Vec<_>>>();
                let is_nested = matches!(name, "concatenate" | "Join")
                    && values
                        .iter()
                        .any(|value| value.nesting() > 1 + usize::from(language == Python));
                entries.and_then(|entries| {
                    if is_nested {
                        Err(NOT_FOLLOWED)
                    } else {
                        Value::list(
                            entries.concat(),
                            if language == Julia { Layout::Column } else { Layout::Row },
                        )
                    }
                })
            }
            (Known::Full(_), [model]) if name == "zeros_like" => {
                model.map(&mut |_| Ok(zero.clone()))
            }
            (Known::Full(None), [size, entry])
                if name == "container"
                    && (size.integer().is_some() || entry.has_numbers())
                    && (entry.is_container() || entry.integer().is_none_or(|n| n == 0)) =>
            {
                arrays::filled(&dimensions(&[size.integer()?])?, entry)
            }
            (Known::Full(None), [list @ Value::List(_)]) if name == "container" => {
                Ok((*list).clone())
            }
            (Known::Full(entry), _) => {
                let is_typed = language == Julia
                    && call.written.len() > 1
                    && names::is_type(call.written[0].value.span.of(self.text));
                let shape = sizes(&values[usize::from(is_typed).min(values.len())..], self.text)
                    .map(|sizes| {
                        if language == Matlab && sizes.len() == 1 {
                            vec![sizes[0]; 2]
                        } else {
                            sizes
                        }
                    });
                let entry = Value::Number(entry.map_or(Term::unset(span), |n| Term::real(n, span)));
                let array = shape
                    .as_deref()
                    .and_then(dimensions)
                    .filter(|shape| !shape.is_empty())
                    .and_then(|shape| arrays::filled(&shape, &entry).ok());
                match array {
                    Some(array) if language == Matlab => {
                        arrays::rows(&array).and_then(|rows| arrays::of_rows(rows, true))
                    }
                    Some(array) if language == Julia && array.nesting() == 1 => {
                        arrays::transposed(&array)
                    }
                    Some(array) => as_array(&array, wants_integers),
                    None if entry.has_numbers() => return None,
                    None => Ok(Value::Unknown(self.symbol(Cause::Blank, span))),
                }
            }
            (Known::Fill, [shape, entry]) if name == "full" => {
                arrays::filled(&dimensions(&sizes(&[shape], self.text)?)?, entry)
            }
            (Known::Fill, [entry @ Value::Number(_), rest @ ..]) => {
                arrays::filled(&dimensions(&sizes(rest, self.text)?)?, entry)
            }
            (Known::Identity, [n]) if call.written.len() == 1 => diagonal(
                &vec![Value::Number(Term::real(1, span)); *dimensions(&[n.integer()?])?.first()?],
                0,
            ),
            (Known::Diagonal, [vector, shift @ ..]) if vector.nesting() == 1 && shift.len() < 2 => {
                diagonal(
                    vector.items()?,
                    shift.first().copied().or(keyword(&["k"])).map_or(Some(0), Value::integer)?,
                )
            }
            (Known::Lower, [matrix, shift @ ..]) if call.written.len() == values.len() => {
                let shift = shift.first().map_or(Some(0), |shift| shift.integer())?;
                let cut = |(i, row): (usize, Vec<Value>)| {
                    row.into_iter()
                        .enumerate()
                        .map(|(j, x)| if j as i64 - i as i64 <= shift { x } else { zero.clone() })
                        .collect()
                };
                arrays::rows(matrix).and_then(|rows| {
                    arrays::of_rows(rows.into_iter().enumerate().map(cut).collect(), false)
                })
            }
            (Known::Reshape, _) if language == Listing => Err(
                "ambiguous: this may fill rows or columns; give the file the extension of its language",
            ),
            (Known::Reshape, _) => {
                return self.reshape(
                    name,
                    values,
                    keyword(&["shape", "newshape"]),
                    keyword(&["order"]),
                    call,
                );
            }
            (Known::Get, [array, indices @ ..])
                if indices.len() <= array.nesting() && !indices.is_empty() =>
            {
                Ok(indices
                    .iter()
                    .try_fold(*array, |array, index| {
                        array.items()?.get(usize::try_from(index.integer()?).ok()?)
                    })?
                    .clone())
            }
            (Known::Transpose, [x]) => arrays::transposed(x),
            (Known::Stack, _) => {
                let as_row = |block: &Value| {
                    if matches!(language, Python | R) && block.nesting() == 1 {
                        Value::list(arrays::flat(block, false)?, Layout::Row)
                    } else {
                        Ok(block.clone())
                    }
                };
                let lines = blocks(language)?
                    .iter()
                    .map(|block| as_row(block).map(|block| vec![block]))
                    .collect::<Outcome<Vec<_>>>();
                lines.and_then(|lines| arrays::of_rows(arrays::joined(&lines)?, language != Python))
            }
            (Known::Beside, _) if language != R => {
                arrays::joined(&[blocks(language)?]).and_then(|rows| arrays::of_rows(rows, true))
            }
            (Known::Sum, [x, rest @ ..]) if x.items().is_some() => {
                let axis =
                    rest.first().copied().or(keyword(&["axis", "dim", "dims"])).map(Value::integer);
                let is_by_rows =
                    name == "rowSums" || axis.flatten() == Some(language.first_index() + 1);
                match (x.nesting(), axis) {
                    (2, _) if is_by_rows => x
                        .items()?
                        .iter()
                        .map(|row| arithmetic.sum(row.items().unwrap_or(&[])))
                        .collect::<Outcome<_>>()
                        .and_then(|sums| Value::list(sums, Layout::Column)),
                    (0 | 1, None) => arithmetic.sum(x.items()?),
                    _ => return None,
                }
            }
            (Known::Product, [x, y]) if x.is_container() && y.is_container() => {
                crate::input::source::values::arithmetic::Arithmetic {
                    language: Python,
                    ..arithmetic
                }
                .product(x, y)
            }
            (Known::Length, [x]) if x.nesting() == 1 || !by_columns => {
                Ok(Value::whole(x.items()?.len() as i64, span))
            }
            (Known::Size, [x]) if x.nesting() == 1 && (language.is_fortran() || language == C) => {
                Ok(Value::whole(x.items()?.len() as i64, span))
            }
            (Known::Size, [x, axis]) if x.nesting() == 2 => Ok(shape(x, span)
                .ok()?
                .items()?
                .get(usize::try_from(axis.integer()? - 1).ok()?)?
                .clone()),
            (Known::Range, [x]) if language != Python => self.counted(
                1,
                x.integer().or(x.items().map(|items| items.len() as i64))?,
                1,
                true,
                span,
            ),
            (Known::Range, [last]) => self.counted(0, last.integer()?, 1, false, span),
            (Known::Range, [first, last, step @ ..]) if language == Python => self.counted(
                first.integer()?,
                last.integer()?,
                step.first().map_or(Some(1), |step| step.integer())?,
                false,
                span,
            ),
            (Known::Tabulate, [Value::Function(index), count]) => {
                let entry = |k: usize| self.apply(*index, &[Value::whole(k as i64, span)]);
                Value::list(
                    (1..=*dimensions(&[count.integer()?])?.first()?)
                        .map(entry)
                        .collect::<Option<_>>()?,
                    Layout::Column,
                )
            }
            (Known::Zip, _) => {
                let lists = values.iter().map(|value| value.items()).collect::<Option<Vec<_>>>()?;
                let tuple = |k: usize| {
                    Value::list(
                        lists.iter().map(|list| list[k].clone()).collect(),
                        Layout::Sequence,
                    )
                };
                (0..lists.iter().map(|list| list.len()).min()?)
                    .map(tuple)
                    .collect::<Outcome<_>>()
                    .and_then(|all| Value::list(all, Layout::Sequence))
            }
            (Known::Enumerate, [list, start @ ..]) => {
                let start = start
                    .first()
                    .copied()
                    .or(keyword(&["start"]))
                    .map_or(Some(language.first_index()), Value::integer)?;
                let pair = |(k, item): (usize, &Value)| {
                    Value::list(
                        vec![Value::whole(start.saturating_add(k as i64), span), item.clone()],
                        Layout::Sequence,
                    )
                };
                list.items()?
                    .iter()
                    .enumerate()
                    .map(pair)
                    .collect::<Outcome<_>>()
                    .and_then(|all| Value::list(all, Layout::Sequence))
            }
            (Known::Repeat, [x, count]) if call.written.len() == 2 => {
                arrays::filled(&dimensions(&[count.integer()?])?, x)
                    .and_then(|all| Value::list(arrays::flat(&all, false)?, Layout::Row))
            }
            (Known::Append, [x, y])
                if x.nesting() == 1 && y.nesting() < 2 && language == Python =>
            {
                Value::list([x.items()?, &arrays::flat(y, false).ok()?].concat(), Layout::Row)
            }
            _ => return None,
        })
    }

    fn reshape(
        &mut self,
        name: &str,
        values: &[&Value],
        shape: Option<&Value>,
        order: Option<&Value>,
        call: &Arguments<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let by_columns = self.language.is_column_major();
        let (data, shape) = match (&call.callee.kind, values) {
            // SMatrix{2, 2}(…) takes a matrix, or entries by columns.
            (Kind::Call(..), [matrix]) if matrix.nesting() == 2 => {
                return Some(Ok((*matrix).clone()));
            }
            (Kind::Call(_, given), _) => {
                let shape = given
                    .iter()
                    .take(2)
                    .map(|size| self.value(&size.value).integer())
                    .collect::<Option<_>>()?;
                (
                    Value::list(values.iter().map(|value| (*value).clone()).collect(), Layout::Row)
                        .ok()?,
                    shape,
                )
            }
            (_, [rest @ .., data]) if name.starts_with("from_") => {
                ((*data).clone(), sizes(rest, self.text)?)
            }
            (_, [data, rest @ ..]) if !self.language.is_fortran() || rest.len() < 2 => {
                let is_free = |size: &&Value| size.items().is_some_and(<[_]>::is_empty);
                let sizes = rest.iter().chain(&shape).map(|size| {
                    if is_free(size) { Some(vec![-1]) } else { sizes(&[size], self.text) }
                });
                ((*data).clone(), sizes.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => return None,
        };
        let is_turned = match order {
            None => false,
            Some(Value::Text(order, _)) => &**order == "F",
            Some(order) => sizes(&[order], self.text)? == [2, 1],
        };
        let is_plain = call
            .written
            .iter()
            .filter_map(|argument| argument.key.as_ref()?.name())
            .all(|key| ["shape", "newshape", "order"].contains(&key));
        data.items().filter(|_| is_plain && (!is_turned || data.nesting() == 1))?;
        Some(
            arrays::flat(&data, by_columns && name != "{}")
                .and_then(|entries| arrays::reshaped(entries, &shape, by_columns != is_turned)),
        )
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

/// Larger arrays are grids and work space.
fn dimensions(sizes: &[i64]) -> Option<Vec<usize>> {
    sizes.iter().map(|&size| usize::try_from(size).ok().filter(|&size| size <= 300)).collect()
}

fn as_array(data: &Value, is_integer: bool) -> Outcome {
    match data {
        Value::List(list) => {
            let layout = if is_integer {
                Layout::Integers
            } else if list.layout == Layout::Column && data.nesting() == 1 {
                Layout::Column
            } else {
                Layout::Row
            };
            Value::list(
                list.items.iter().map(|item| as_array(item, is_integer)).collect::<Outcome<_>>()?,
                layout,
            )
        }
        _ => Ok(data.clone()),
    }
}
