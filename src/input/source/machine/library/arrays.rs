//! The library's functions that build, shape and measure arrays.

use super::scalars::converted;
use super::{Known, Request};
use crate::input::source::machine::Machine;
use crate::input::source::syntax::rules::Literal;
use crate::input::source::syntax::tree::{Kind, Storage};
use crate::input::source::values::store::Place;
use crate::input::source::values::term::Term;
use crate::input::source::values::{Cause, Layout, Outcome, Value, arrays};

/// Larger arrays are grids and work space.
const MOST_ROWS: i64 = 300;

impl<'p, 'a> Machine<'p, 'a> {
    /// The functions that make an array, of a type that a keyword or an argument may give.
    pub(super) fn new_array(
        &mut self,
        function: Known,
        all: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, rules) = (request.span, self.rules);
        let is_type = |k: usize| {
            self.type_of(&all[k]).is_some() && (k > 0 || all.len() > 1 && rules.is_column_major)
        };
        let values: Vec<&Value> =
            (0..all.len()).filter(|&k| !is_type(k)).map(|k| &all[k]).collect();
        let kind =
            request.key(&["dtype"]).or((0..all.len()).find(|&k| is_type(k)).map(|k| &all[k]));
        let storage = kind.map(|kind| self.type_of(kind).unwrap_or(Ok(Storage::Double)));
        let unset = Value::Number(Term::unset(span));
        let is_plain = request.has_only(&["dtype"]);
        let array = match (function, &values[..]) {
            (Known::Array, [data, rest @ ..])
                if rules.has_letters_for_truth || request.key(&["byrow", "nrow"]).is_some() =>
            {
                return by_columns(data, rest, request);
            }
            (Known::Array | Known::Vector, [_, rest @ ..])
                if request.data[0].written.name() == Some("undef") =>
            {
                self.filled(rest, &unset).unwrap_or_else(|| Ok(self.unknown(Cause::Blank, span)))
            }
            (Known::AsArray, [data, ..]) if is_plain && data.layout() != Some(Layout::Sequence) => {
                let own = arrays::flat(data, false).ok()?.first()?.number().map(Term::storage);
                let is_same =
                    |storage: &Outcome<Storage>| own.is_none_or(|own| *storage == Ok(own));
                if storage.as_ref().is_none_or(is_same) {
                    return Some(Ok(request.data[0].value.clone()));
                } else {
                    Ok((*data).clone())
                }
            }
            (Known::Array | Known::AsArray, [data])
                if is_plain && (data.number().is_none() || rules.slices_share) =>
            {
                arrays::laid_out(
                    data,
                    data.layout()
                        .filter(|x| *x == Layout::Column && data.nesting() == 1)
                        .unwrap_or(Layout::Row),
                )
            }
            (Known::Matrix, [data]) if is_plain => {
                // Only NumPy's matrices keep to integers.
                let is_numpy = request
                    .call
                    .receiver
                    .as_ref()
                    .is_some_and(|x| matches!(x.written.name(), Some("np" | "numpy")));
                let matrix = arrays::laid_out(data, Layout::Matrix);
                if is_numpy {
                    matrix
                } else {
                    matrix.and_then(|matrix| converted(&matrix, Storage::Double))
                }
            }
            (Known::Full(entry), sizes) if is_plain => {
                let entry = entry.map_or(unset, |n| Value::Number(Term::real(n, span)));
                match self.filled(sizes, &entry) {
                    Some(Ok(array)) => Ok(array),
                    _ if entry.has_numbers() => return None,
                    _ => Ok(self.unknown(Cause::Blank, span)),
                }
            }
            (Known::Allocate, _) if !all.iter().any(Value::is_container) => {
                Ok(self.unknown(Cause::Blank, span))
            }
            (Known::Like(0), [model]) if model.items().is_none() => {
                Ok(self.unknown(Cause::Blank, span))
            }
            (Known::Like(n), [model]) if is_plain => {
                arrays::laid_out(model, Layout::Row).and_then(|model| {
                    let storage = |x: &Value| x.number().map_or(Storage::Double, Term::storage);
                    model.map(&mut |x| Term::real(n, span).stored(storage(x)).map(Value::Number))
                })
            }
            (Known::Container, [list @ Value::List(_)]) => Ok((*list).clone()),
            (Known::Container, [size, entry])
                if entry.is_container()
                    || entry.number().is_some_and(|x| {
                        x.storage() != Storage::Integer || x.integer() == Some(0)
                    }) =>
            {
                self.filled(&[size], entry).unwrap_or_else(|| {
                    if entry.has_numbers() {
                        Err("the size of this array is not known".into())
                    } else {
                        Err(Cause::Blank)
                    }
                })
            }
            // `vector(3, 1)` holds ones, and a matrix of 3 by 1 holds nothing yet.
            (Known::Container, [_, entry]) if entry.integer() == Some(1) => return None,
            (Known::Container, sizes) if !all.iter().any(Value::is_container) => {
                self.filled(sizes, &unset).unwrap_or(Err(Cause::Blank))
            }
            (Known::Fill, [shape, entry]) if is_plain && rules.infers_integer_arrays => {
                self.filled(&[shape], entry.number().map(|_| *entry)?)?
            }
            (Known::Fill, [entry @ Value::Number(_), sizes @ ..])
                if !rules.infers_integer_arrays =>
            {
                self.filled(sizes, entry)?
            }
            (Known::Identity, [n]) if is_plain => diagonal(
                &vec![Value::Number(Term::real(1, span)); dimensions(&[n])?.pop()?],
                0,
                request,
            )?,
            (Known::Range, [last]) if !rules.infers_integer_arrays => {
                let last = last
                    .integer()
                    .or(last.items().filter(|_| last.nesting() == 1).map(|all| all.len() as i64))?;
                arrays::range(1, last, 1, true).and_then(|all| self.counted(all, span))
            }
            (Known::Range, [_, ..]) if is_plain && rules.infers_integer_arrays => {
                let range = match values.iter().map(|x| x.integer()).collect::<Option<Vec<_>>>()?[..]
                {
                    [last] => arrays::range(0, last, 1, false),
                    [first, last] => arrays::range(first, last, 1, false),
                    [first, last, step] => arrays::range(first, last, step, false),
                    _ => return None,
                };
                let storage = values.iter().filter_map(|x| x.number()).map(Term::storage).max()?;
                let list = range.and_then(|all| converted(&self.counted(all, span)?, storage));
                if request.call.name == "range" {
                    list
                } else {
                    list.and_then(|list| arrays::laid_out(&list, Layout::Row))
                }
            }
            _ => return None,
        };
        Some(array.and_then(|array| {
            storage.map_or(Ok(array.clone()), |storage| converted(&array, storage?))
        }))
    }

    /// An array of these sizes, laid out as the language does; `None` if they are not known.
    fn filled(&self, sizes: &[&Value], entry: &Value) -> Option<Outcome> {
        let (mut sizes, rules) = (dimensions(sizes).filter(|sizes| !sizes.is_empty())?, self.rules);
        // MATLAB has only matrices, and makes a square one of a single size.
        let has_only_matrices =
            rules.has_directions && rules.literal == Literal::Row && !rules.is_listing;
        if has_only_matrices && sizes.len() == 1 {
            sizes.push(sizes[0]);
        }
        Some(arrays::filled(&sizes, entry).and_then(|array| match rules.literal {
            _ if has_only_matrices && sizes.len() == 2 => {
                arrays::of_rows(arrays::rows(&array)?, true)
            }
            Literal::Column if sizes.len() == 1 => arrays::laid_out(&array, Layout::Column),
            Literal::Sequence if !rules.infers_integer_arrays => {
                arrays::laid_out(&array, Layout::Sequence)
            }
            _ => Ok(array),
        }))
    }

    pub(super) fn array_function(
        &mut self,
        function: Known,
        values: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, rules, arithmetic) = (request.span, self.rules, self.arithmetic(request.span));
        let by_columns = rules.is_column_major;
        let vector = if rules.literal == Literal::Column { Layout::Column } else { Layout::Row };
        let flat = |all: &[Value]| {
            all.iter().map(|x| arrays::flat(x, by_columns)).collect::<Outcome<Vec<_>>>()
        };
        // NumPy takes its blocks in one list.
        let blocks = || if rules.slices_share { values.first()?.items() } else { Some(values) };
        let whole = |n: usize| Ok(Value::whole(n as i64, span));
        let keys: &[&str] = match function {
            Known::Reshape => &["shape", "newshape", "order"],
            Known::Diagonal | Known::Lower => &["k"],
            Known::Sum => &["axis", "dim", "dims"],
            _ => &[],
        };
        request.has_only(keys).then_some(())?;
        let option = |rest: &[Value]| rest.first().or(request.key(keys)).map(Value::integer);
        Some(match (function, values) {
            (Known::Flatten, all) if all.len() == 1 || request.call.receiver.is_none() => {
                flat(all).and_then(|all| Value::list(all.concat(), vector))
            }
            (Known::Concatenate, _) if blocks()?.iter().all(|x| x.nesting() == 1) && (values.len() == 1 || !rules.slices_share) => {
                flat(blocks()?).and_then(|all| Value::list(all.concat(), vector))
            }
            (Known::Append, [x, _]) if x.nesting() == 1 && rules.slices_share => {
                flat(values).and_then(|all| Value::list(all.concat(), vector))
            }
            (Known::Diagonal, [x, rest @ ..]) if x.nesting() == 1 && rest.len() < 2 => {
                diagonal(x.items()?, option(rest).unwrap_or(Some(0))?, request)?
            }
            (Known::Lower, [matrix, rest @ ..]) if matrix.nesting() == 2 => {
                let shift = option(rest).unwrap_or(Some(0))?;
                let (rows, zero) = (arrays::rows(matrix).ok()?, Value::whole(0, span));
                let entry = |i: usize, j: usize| if j as i64 - i as i64 <= shift { &rows[i][j] } else { &zero }.clone();
                arrays::of_rows((0..rows.len()).map(|i| (0..rows[i].len()).map(|j| entry(i, j)).collect()).collect(), false)
            }
            (Known::Reshape, _) if rules.is_listing => {
                Err("ambiguous: this may fill rows or columns; give the file the extension of its language".into())
            }
            (Known::Reshape, _) => return self.reshape(values, request),
            (Known::Shaped(_), [data]) => Ok(data.clone()),
            (Known::Shaped(by_columns), [sizes @ .., data]) => {
                arrays::reshaped(data.items()?.to_vec(), &integers(&sizes.iter().collect::<Vec<_>>())?, by_columns)
            }
            (Known::Stack, _) => {
                let as_row = |block: &Value| if rules.has_directions { Ok(block.clone()) } else { arrays::laid_out(block, Layout::Row) };
                let lines = blocks()?.iter().map(|block| Ok(vec![as_row(block)?])).collect::<Outcome<Vec<_>>>();
                lines.and_then(|lines| arrays::of_rows(arrays::joined(&lines)?, !rules.slices_share))
            }
            (Known::Beside, _) => {
                let as_row = |block: &Value| if rules.has_directions { Ok(block.clone()) } else { arrays::laid_out(block, Layout::Row) };
                let line = blocks()?.iter().map(as_row).collect::<Outcome<Vec<_>>>();
                line.and_then(|line| arrays::of_rows(arrays::joined(&[line])?, true))
            }
            (Known::Sum | Known::RowSums, [x, rest @ ..]) => match (x.nesting(), option(rest)) {
                (2, axis) if function == Known::RowSums || axis == Some(Some(rules.first_index + 1)) && !rules.has_letters_for_truth => {
                    let sums = x.parts().map(|row| arithmetic.sum(row.parts())).collect::<Outcome<_>>();
                    sums.and_then(|sums| Value::list(sums, Layout::Column))
                }
                (0 | 1, None) => arithmetic.sum(x.items()?),
                _ => return None,
            },
            (Known::Product, [x, y]) if x.is_container() && y.is_container() && (!rules.has_directions || x.nesting() + y.nesting() == 2) => {
                arithmetic.product(x, y, false)
            }
            (Known::Length, [x]) if x.nesting() == 1 || !by_columns => whole(x.items()?.len()),
            (Known::Size, [x]) if x.nesting() == 1 && !rules.has_directions => whole(x.items()?.len()),
            (Known::Size, [x, axis]) if x.nesting() == 2 => {
                whole(*arrays::shape(x).get(usize::try_from(axis.integer()?.checked_sub(rules.first_index)?).ok()?)?)
            }
            (Known::Repeat, [x, count]) => {
                arrays::filled(&dimensions(&[count]).filter(|sizes| sizes.len() == 1)?, x).and_then(|all| Value::list(arrays::flat(&all, false)?, vector))
            }
            _ => return None,
        })
    }

    fn reshape(&mut self, values: &[Value], request: &Request<'_, 'p, 'a>) -> Option<Outcome> {
        let (by_columns, span) = (self.rules.is_column_major, request.span);
        // SMatrix{2, 2}(…) takes a matrix, or entries by columns.
        if let Kind::Call(_, sizes) = &request.call.callee.kind {
            let sizes: Vec<i64> = sizes
                .iter()
                .take(2)
                .map(|size| self.constant(&size.value).integer())
                .collect::<Option<_>>()?;
            let entries =
                values.iter().map(|value| arrays::flat(value, true)).collect::<Outcome<Vec<_>>>();
            return Some(
                entries.and_then(|entries| arrays::reshaped(entries.concat(), &sizes, true)),
            );
        }
        let (data, rest) =
            values.split_first().filter(|_| !self.rules.fills_arrays || values.len() < 3)?;
        let (orders, sizes): (Vec<&Value>, Vec<&Value>) =
            rest.iter().partition(|x| matches!(x, Value::Text(..)));
        let size = |size: &Value| {
            if size.items().is_some_and(<[_]>::is_empty) {
                Some(vec![-1])
            } else {
                integers(&[size])
            }
        };
        let sizes = sizes
            .into_iter()
            .chain(request.key(&["shape", "newshape"]))
            .map(size)
            .collect::<Option<Vec<_>>>()?
            .concat();
        let is_turned = match orders.first().copied().or(request.key(&["order"])) {
            None => false,
            Some(Value::Text(order, _)) => ["C", "F"].iter().position(|own| **own == **order)? == 1,
            Some(order) => {
                [[1, 2], [2, 1]]
                    .iter()
                    .position(|own| Some(&own[..]) == integers(&[order]).as_deref())?
                    == 1
            }
        };
        data.items().filter(|_| !is_turned || data.nesting() == 1)?;
        let arrange = |data: &Value| {
            let array = arrays::reshaped(
                arrays::flat(data, by_columns)?,
                if sizes.is_empty() { &[-1] } else { &sizes },
                by_columns != is_turned,
            )?;
            let has_only_matrices = self.rules.has_directions && self.rules.literal == Literal::Row;
            if has_only_matrices && array.nesting() == 2 {
                arrays::of_rows(arrays::rows(&array)?, true)
            } else {
                Ok(array)
            }
        };
        // Whether NumPy copies a matrix depends on how that lies in memory.
        let (source, may_be_copy) =
            (&request.data[0].value, self.rules.slices_share && data.nesting() > 1);
        let source =
            source.place().map(|_| Place { may_be_copy, ..self.object(source, span) }.pointer());
        Some(Ok(self.rearranged(source.as_ref().unwrap_or(data), span, arrange)))
    }
}

/// R's `matrix(data, nrow, ncol, byrow)`.
fn by_columns(data: &Value, rest: &[&Value], request: &Request<'_, '_, '_>) -> Option<Outcome> {
    request.has_only(&["nrow", "ncol", "byrow", "dimnames"]).then_some(())?;
    let mut given = rest.iter().copied();
    let mut size =
        |key: &str| request.key(&[key]).or_else(|| given.next()).map_or(Some(-1), Value::integer);
    let (m, n, by_rows) = (size("nrow")?, size("ncol")?, size("byrow")? > 0);
    Some(match data.is_container() {
        true => arrays::flat(data, true).and_then(|all| {
            arrays::reshaped(all, &[m, if m < 0 && n < 0 { 1 } else { n }], !by_rows)
        }),
        false => arrays::filled(&[m.try_into().ok()?, n.try_into().ok()?], data),
    })
}

fn diagonal(entries: &[Value], shift: i64, request: &Request<'_, '_, '_>) -> Option<Outcome> {
    let n = Some((entries.len() as i64).saturating_add(shift.saturating_abs()))
        .filter(|&n| n <= MOST_ROWS)?;
    let entry = |i: i64, j: i64| {
        if j - i == shift {
            entries[i.min(j) as usize].clone()
        } else {
            Value::whole(0, request.span)
        }
    };
    Some(arrays::of_rows((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect(), false))
}

/// The whole numbers among the arguments, tuples included.
fn integers(values: &[&Value]) -> Option<Vec<i64>> {
    let flat = values.iter().map(|value| arrays::flat(value, false).ok());
    flat.collect::<Option<Vec<_>>>()?.concat().iter().map(Value::integer).collect()
}

fn dimensions(values: &[&Value]) -> Option<Vec<usize>> {
    integers(values)?
        .into_iter()
        .map(|size| (0..=MOST_ROWS).contains(&size).then_some(size as usize))
        .collect()
}
