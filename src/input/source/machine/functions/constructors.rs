//! The library's functions that build, shape and measure arrays.

use super::library::{Arguments, NOT_FOLLOWED, converted};
use super::vocabulary::Known;
use crate::input::source::machine::Machine;
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language::{self, *};
use crate::input::source::syntax::tree::{Expr, Kind, Span, Storage};
use crate::input::source::values::term::Term;
use crate::input::source::values::{Cause, Layout, Outcome, Value, arrays};

impl<'p, 'a> Machine<'p, 'a> {
    pub fn array_function(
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

    pub fn reshape(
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
}

/// The whole numbers among the arguments, tuples included; types are passed over.
pub(in crate::input::source::machine) fn sizes(values: &[&Value], text: &str) -> Option<Vec<i64>> {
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

/// Larger arrays are grids and work space.
pub(in crate::input::source::machine) fn dimensions(sizes: &[i64]) -> Option<Vec<usize>> {
    sizes.iter().map(|&size| usize::try_from(size).ok().filter(|&size| size <= 300)).collect()
}

pub(in crate::input::source::machine) fn as_array(data: &Value, is_integer: bool) -> Outcome {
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

pub(in crate::input::source::machine) fn shape(array: &Value, span: Span) -> Outcome {
    let sizes = std::iter::successors(array.items(), |items| items.first()?.items());
    Value::list(sizes.map(|items| Value::whole(items.len() as i64, span)).collect(), Layout::Row)
}
