//! The library's functions that make an array, of a type that a keyword or an argument may give.

use super::arrays::{diagonal, dimensions};
use super::scalars::converted;
use super::{Known, Request};
use crate::source::machine::Machine;
use crate::source::syntax::rules::Literal;
use crate::source::syntax::tree::Storage;
use crate::source::values::term::Term;
use crate::source::values::{Cause, Layout, Outcome, UNKNOWN_SIZE, Value, arrays};

impl<'p, 'a> Machine<'p, 'a> {
    pub(super) fn new_array(
        &mut self,
        function: Known,
        all: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        // Julia's type comes first, and the others' behind the data.
        let may_be_type = |k: usize| k > 0 || all.len() > 1 && self.rules.is_column_major;
        let place = (0..all.len()).find(|&k| may_be_type(k) && self.type_of(&all[k]).is_some());
        let mut values: Vec<&Value> = all.iter().collect();
        let kind = request.key(&["dtype"]).or(place.map(|k| values.remove(k)));
        let storage = kind.map(|kind| self.type_of(kind).unwrap_or(Ok(Storage::Double)));
        let has_rows =
            self.rules.has_letters_for_truth || request.key(&["byrow", "nrow"]).is_some();
        if let (Known::Array, [data, rest @ ..], true) = (function, &values[..], has_rows) {
            return by_columns(data, rest, request);
        }
        request.has_only(&["dtype"]).then_some(())?;
        if let (Known::AsArray, [data]) = (function, &values[..])
            && data.layout() != Some(Layout::Sequence)
        {
            let own = arrays::flat(data, false).ok()?.first()?.number().map(Term::storage);
            if storage.zip(own).is_none_or(|(storage, own)| storage == Ok(own)) {
                return Some(Ok(request.data[0].value.clone()));
            }
        }
        let array = self.of_sizes(function, &values, request);
        let array = array.or_else(|| self.of_entries(function, &values, request))?;
        Some(storage.into_iter().fold(array, |array, storage| converted(&array?, storage?)))
    }

    /// Storage of a size that is not known is blank.
    fn of_sizes(
        &self,
        function: Known,
        values: &[&Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, takes_shape_first) = (request.span, self.rules.infers_integer_arrays);
        let (unset, real) =
            (Value::Number(Term::unset(span)), |n| Value::Number(Term::real(n, span)));
        let has_data = values.iter().any(|value| value.is_container());
        let is_undefined = request.data.first().is_some_and(|x| x.written.name() == Some("undef"));
        // `vector(3, 1)` holds ones, and a matrix of 3 by 1 holds nothing yet.
        let is_count = |x: &Term| x.storage() == Storage::Integer && x.integer() != Some(0);
        let is_entry = |x: &Value| x.is_container() || x.number().is_some_and(|x| !is_count(x));
        let (sizes, entry) = match (function, values) {
            (Known::Array | Known::Vector, [_, sizes @ ..]) if is_undefined => (sizes, unset),
            (Known::Full(entry), sizes) => (sizes, entry.map_or(unset, real)),
            (Known::Allocate, _) if !has_data => return Some(Err(Cause::Blank)),
            (Known::Container, [_, entry]) if is_entry(entry) => (&values[..1], (*entry).clone()),
            (Known::Container, [_, entry]) if entry.integer() == Some(1) => return None,
            (Known::Container, sizes) if !has_data => (sizes, unset),
            (Known::Fill, [_, entry @ Value::Number(_)]) if takes_shape_first => {
                (&values[..1], (*entry).clone())
            }
            (Known::Fill, [entry @ Value::Number(_), sizes @ ..]) => (sizes, (*entry).clone()),
            _ => return None,
        };
        let otherwise = if entry.has_numbers() { UNKNOWN_SIZE } else { Cause::Blank };
        Some(self.filled(sizes, &entry).and_then(Result::ok).ok_or(otherwise))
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

    fn of_entries(
        &mut self,
        function: Known,
        values: &[&Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let span = request.span;
        Some(match (function, values) {
            (Known::Array | Known::AsArray, [data])
                if data.number().is_none() || self.rules.slices_share =>
            {
                let is_column = data.layout() == Some(Layout::Column) && data.nesting() == 1;
                arrays::laid_out(data, if is_column { Layout::Column } else { Layout::Row })
            }
            (Known::Matrix, [data]) => {
                // Only NumPy's matrices keep to integers.
                let owner = request.call.receiver.as_ref().and_then(|x| x.written.name());
                let is_numpy = matches!(owner, Some("np" | "numpy"));
                let matrix = arrays::laid_out(data, Layout::Matrix).ok()?;
                if is_numpy { Ok(matrix) } else { converted(&matrix, Storage::Double) }
            }
            (Known::Like(0), [model]) if model.items().is_none() => Err(Cause::Blank),
            (Known::Like(n), [model]) => arrays::laid_out(model, Layout::Row).ok()?.map(&mut |x| {
                let storage = x.number().map_or(Storage::Double, Term::storage);
                Term::real(n, span).stored(storage).map(Value::Number)
            }),
            (Known::Container, [list @ Value::List(_)]) => Ok((*list).clone()),
            (Known::Identity, [n]) => {
                let ones = vec![Value::Number(Term::real(1, span)); dimensions(&[n])?.pop()?];
                diagonal(&ones, 0, span)?
            }
            (Known::Range, [last]) if self.rules.first_index == 1 => {
                let length = last.items().filter(|_| last.nesting() == 1).map(<[_]>::len);
                let last = last.integer().or(length.map(|length| length as i64))?;
                self.counted(arrays::range(1, last, 1, true).ok()?, span)
            }
            (Known::Range, _) if self.rules.infers_integer_arrays => {
                let bounds = values.iter().map(|x| x.integer()).collect::<Option<Vec<_>>>()?;
                let range = match bounds[..] {
                    [last] => arrays::range(0, last, 1, false),
                    [first, last] => arrays::range(first, last, 1, false),
                    [first, last, step] => arrays::range(first, last, step, false),
                    _ => return None,
                };
                let storage = values.iter().filter_map(|x| x.number()).map(Term::storage).max()?;
                let list = converted(&self.counted(range.ok()?, span).ok()?, storage).ok()?;
                let is_list = request.call.name == "range";
                if is_list { Ok(list) } else { arrays::laid_out(&list, Layout::Row) }
            }
            _ => return None,
        })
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
