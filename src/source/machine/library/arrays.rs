//! The library's functions that join, shape and measure arrays.

use super::{Known, Request};
use crate::source::machine::Machine;
use crate::source::syntax::rules::Literal;
use crate::source::syntax::tree::{Kind, Span};
use crate::source::values::{Layout, Outcome, Value, arrays};

/// Larger arrays are grids and work space.
const MOST_ROWS: i64 = 300;
const AMBIGUOUS: &str =
    "ambiguous: this may fill rows or columns; give the file the extension of its language";

impl<'p, 'a> Machine<'p, 'a> {
    /// The functions that put arrays together.
    pub(super) fn joined(
        &self,
        function: Known,
        values: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let rules = self.rules;
        let vector = if rules.literal == Literal::Column { Layout::Column } else { Layout::Row };
        let in_line = |all: &[Value]| {
            let lines = all.iter().map(|x| arrays::flat(x, rules.is_column_major));
            Value::list(lines.collect::<Outcome<Vec<_>>>()?.concat(), vector)
        };
        // NumPy takes its blocks in one list, and its vectors have no direction.
        let blocks = || match values {
            [list] if rules.slices_share => list.items(),
            _ => Some(values).filter(|_| !rules.slices_share),
        };
        let as_row = |block: &Value| match rules.has_directions {
            true => Some(block.clone()),
            false => arrays::laid_out(block, Layout::Row).ok(),
        };
        let rows = || blocks()?.iter().map(as_row).collect::<Option<Vec<_>>>();
        request.has_only(&[]).then_some(())?;
        Some(match (function, values) {
            (Known::Flatten, all) if all.len() == 1 || request.call.receiver.is_none() => {
                in_line(all)
            }
            (Known::Concatenate, _) if blocks()?.iter().all(|x| x.nesting() == 1) => {
                in_line(blocks()?)
            }
            (Known::Append, [x, _]) if x.nesting() == 1 && rules.slices_share => in_line(values),
            (Known::Repeat, [x, count @ Value::Number(_)]) => {
                in_line(&vec![x.clone(); dimensions(&[count])?[0]])
            }
            (Known::Stack, _) => {
                let lines: Vec<Vec<Value>> = rows()?.into_iter().map(|row| vec![row]).collect();
                arrays::joined(&lines).and_then(|rows| arrays::of_rows(rows, !rules.slices_share))
            }
            (Known::Beside, _) => {
                arrays::joined(&[rows()?]).and_then(|rows| arrays::of_rows(rows, true))
            }
            _ => return None,
        })
    }

    pub(super) fn array_function(
        &mut self,
        function: Known,
        values: &[Value],
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (span, rules, arithmetic) = (request.span, self.rules, self.arithmetic(request.span));
        let whole = |n: usize| Ok(Value::whole(n as i64, span));
        let keys: &[&str] = match function {
            Known::Reshape => &["shape", "newshape", "order"],
            Known::Diagonal | Known::Lower => &["k"],
            Known::Sum => &["axis", "dim", "dims"],
            _ => &[],
        };
        request.has_only(keys).then_some(())?;
        // The shift of a diagonal, or the axis of a sum.
        let option = values.get(1).or(request.key(keys)).map(Value::integer);
        let is_by_rows =
            option == Some(Some(rules.first_index + 1)) && !rules.has_letters_for_truth;
        Some(match (function, values) {
            (Known::Diagonal, [x] | [x, _]) if x.nesting() == 1 => {
                diagonal(x.items()?, option.unwrap_or(Some(0))?, span)?
            }
            (Known::Lower, [x] | [x, _]) if x.nesting() == 2 => {
                let (mut rows, shift) = (arrays::rows(x).ok()?, option.unwrap_or(Some(0))?);
                for (i, row) in (0_i64..).zip(&mut rows) {
                    let above = (0..).zip(row).filter(|(j, _)| j - i > shift);
                    above.for_each(|(_, entry)| *entry = Value::whole(0, span));
                }
                arrays::of_rows(rows, false)
            }
            (Known::Reshape, _) if rules.is_listing => Err(AMBIGUOUS.into()),
            (Known::Reshape, _) => return self.reshape(values, request),
            (Known::Shaped(by_columns), _) => {
                let data = values.iter().rposition(|x| x.items().is_some())?;
                let sizes = integers(&values[..data].iter().collect::<Vec<_>>())?;
                let sizes = if sizes.is_empty() { &[-1] } else { &sizes[..] };
                arrays::reshaped(values[data].items()?.to_vec(), sizes, by_columns)
            }
            (Known::Sum, [x]) if x.nesting() < 2 && option.is_none() => arithmetic.sum(x.items()?),
            (Known::Sum | Known::RowSums, [x, ..])
                if x.nesting() == 2 && (is_by_rows || function == Known::RowSums) =>
            {
                let sums = x.parts().map(|row| arithmetic.sum(row.parts()));
                sums.collect::<Outcome<_>>().and_then(|sums| Value::list(sums, Layout::Column))
            }
            // Where vectors have directions, `dot` of matrices is no product of matrices.
            (Known::Product, [x, y]) if rules.has_directions && x.nesting() + y.nesting() > 2 => {
                return None;
            }
            (Known::Product, [x, y]) if x.is_container() && y.is_container() => {
                arithmetic.product(x, y, false)
            }
            (Known::Length, [x]) if x.nesting() == 1 || !rules.is_column_major => {
                whole(x.items()?.len())
            }
            (Known::Size, [x]) if x.nesting() == 1 && !rules.has_directions => {
                whole(x.items()?.len())
            }
            (Known::Size, [x, _]) if x.nesting() == 2 => {
                let axis = usize::try_from(option??.checked_sub(rules.first_index)?).ok()?;
                whole(*arrays::shape(x).get(axis)?)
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
        let source = &request.data[0].value;
        if self.rules.slices_share && data.nesting() > 1 {
            return Some(arrange(data).map(|copy| self.twin(source, copy)));
        }
        let source = source.place().map(|_| self.object(source, span).pointer());
        Some(Ok(self.rearranged(source.as_ref().unwrap_or(data), span, arrange)))
    }
}

pub(super) fn diagonal(entries: &[Value], shift: i64, span: Span) -> Option<Outcome> {
    let n = Some((entries.len() as i64).saturating_add(shift.saturating_abs()))
        .filter(|&n| n <= MOST_ROWS)?;
    let entry = |i: i64, j: i64| {
        if j - i == shift { entries[i.min(j) as usize].clone() } else { Value::whole(0, span) }
    };
    Some(arrays::of_rows((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect(), false))
}

/// The whole numbers among the arguments, tuples included.
fn integers(values: &[&Value]) -> Option<Vec<i64>> {
    let flat = values.iter().map(|value| arrays::flat(value, false).ok());
    flat.collect::<Option<Vec<_>>>()?.concat().iter().map(Value::integer).collect()
}

pub(super) fn dimensions(values: &[&Value]) -> Option<Vec<usize>> {
    integers(values)?
        .into_iter()
        .map(|size| (0..=MOST_ROWS).contains(&size).then_some(size as usize))
        .collect()
}
