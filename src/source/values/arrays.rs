//! Shapes: filling, growing, joining and reshaping. The entries may be any values, so the same
//! functions make views out of aliases.

use super::term::Term;
use super::{Cause, Layout, MAX_ENTRIES, Outcome, TOO_LARGE, UNKNOWN_SIZE, Value};
use crate::source::syntax::tree::Span;

pub(crate) const OUT_OF_RANGE: Cause = Cause::Doubt("this index is out of range");
const RAGGED: Cause = Cause::Doubt("the rows of this array differ in length");

/// No table has more rows; a longer range is a grid or a count of steps.
const LONGEST_RANGE: i128 = 2_000;

pub(crate) fn range(first: i64, last: i64, step: i64, includes_last: bool) -> Outcome<Vec<i64>> {
    let (first, last, step) = (i128::from(first), i128::from(last), i128::from(step));
    let reach = (last - first) * step.signum() - i128::from(!includes_last);
    let count = if reach < 0 { Some(0) } else { reach.checked_div(step.abs()).map(|n| n + 1) };
    let count = count
        .filter(|&n| n <= LONGEST_RANGE && step != 0)
        .ok_or("this range is too long to follow")?;
    Ok((0..count).map(|k| (first + k * step) as i64).collect())
}

/// The length of each level, along the first entries.
pub(crate) fn shape(array: &Value) -> Vec<usize> {
    std::iter::successors(array.items(), |items| items.first()?.items()).map(<[_]>::len).collect()
}

/// The same entries, with this layout on every level and the usual first index.
pub(crate) fn laid_out(array: &Value, layout: Layout) -> Outcome {
    let Some(items) = array.items() else { return Ok(array.clone()) };
    Value::list(items.iter().map(|item| laid_out(item, layout)).collect::<Outcome<_>>()?, layout)
}

/// MATLAB's and R's arrays grow to take an entry.
pub(crate) fn grown(array: &Value, sizes: &[usize], span: Span) -> Outcome {
    let Some((&size, rest)) = sizes.split_first() else { return Ok(array.clone()) };
    let Value::List(list) = array else { return Err(OUT_OF_RANGE) };
    let width = list.items.first().and_then(Value::items).map_or(0, <[_]>::len);
    let rest: Vec<usize> = rest.iter().map(|&size| size.max(width)).collect();
    if size.max(list.items.len()).saturating_mul(rest.iter().product()) > MAX_ENTRIES {
        return Err(TOO_LARGE);
    }
    let mut items =
        list.items.iter().map(|item| grown(item, &rest, span)).collect::<Outcome<Vec<_>>>()?;
    items.resize(size.max(items.len()), filled(&rest, &Value::Number(Term::unset(span)))?);
    list.with(items)
}

pub(crate) fn filled(sizes: &[usize], entry: &Value) -> Outcome {
    let count =
        sizes.iter().fold(entry.entries(), |count, &size| count.saturating_mul(size.max(1)));
    if count > MAX_ENTRIES {
        return Err(TOO_LARGE);
    }
    sizes
        .iter()
        .rev()
        .try_fold(entry.clone(), |inner, &size| Value::list(vec![inner; size], Layout::Row))
}

/// A scalar or a vector as a matrix too.
pub(crate) fn rows(array: &Value) -> Outcome<Vec<Vec<Value>>> {
    let Value::List(list) = array else {
        return Ok(vec![flat(array, false)?]);
    };
    let rows: Vec<Vec<Value>> = match (array.nesting(), list.layout) {
        (0, _) => Vec::new(),
        (1, Layout::Column) => list.items.iter().map(|item| vec![item.clone()]).collect(),
        (1, _) => vec![list.items.clone()],
        _ => list
            .items
            .iter()
            .map(|row| row.items().map(<[_]>::to_vec).ok_or(RAGGED))
            .collect::<Outcome<_>>()?,
    };
    if rows.iter().any(|row| row.len() != rows[0].len()) { Err(RAGGED) } else { Ok(rows) }
}

/// One row or one column becomes a vector, if `collapses`.
pub(crate) fn of_rows(mut rows: Vec<Vec<Value>>, collapses: bool) -> Outcome {
    match rows.len() {
        1 if collapses => Value::list(rows.remove(0), Layout::Row),
        _ if collapses && rows.iter().all(|row| row.len() == 1) => {
            Value::list(rows.concat(), Layout::Column)
        }
        _ => Value::list(
            rows.into_iter().map(|row| Value::list(row, Layout::Row)).collect::<Outcome<_>>()?,
            Layout::Row,
        ),
    }
}

pub(crate) fn transposed_rows(rows: &[Vec<Value>]) -> Vec<Vec<Value>> {
    let width = rows.first().map_or(0, Vec::len);
    (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

pub(crate) fn transposed(array: &Value) -> Outcome {
    match array {
        Value::List(list) if array.nesting() == 1 => {
            let layout = if list.layout == Layout::Column { Layout::Row } else { Layout::Column };
            Value::list(list.items.clone(), layout)
        }
        Value::List(_) if array.nesting() > 2 => Err("this shape is not followed".into()),
        Value::List(_) => of_rows(transposed_rows(&rows(array)?), false),
        Value::Keyed(keyed) if keyed.has_indices() && array.nesting() > 1 => Err(UNKNOWN_SIZE),
        _ => Ok(array.clone()),
    }
}

/// Blocks side by side, and those rows of blocks one under the other. Short rows are left to
/// whoever reads them, since `[1/2; 0 1]` is how people write a triangle.
pub(crate) fn joined(blocks: &[Vec<Value>]) -> Outcome<Vec<Vec<Value>>> {
    let mut all = Vec::new();
    if blocks.iter().flatten().map(Value::entries).sum::<usize>() > MAX_ENTRIES {
        return Err(TOO_LARGE);
    }
    for line in blocks {
        let mut band: Vec<Vec<Value>> = Vec::new();
        for block in line {
            match rows(block)? {
                block if band.is_empty() => band = block,
                block if block.len() == band.len() => {
                    band.iter_mut().zip(block).for_each(|(row, more)| row.extend(more))
                }
                block if block.is_empty() => {}
                _ => return Err("the blocks of this array differ in height".into()),
            }
        }
        all.extend(band);
    }
    Ok(all)
}

pub(crate) fn flat(array: &Value, by_columns: bool) -> Outcome<Vec<Value>> {
    match array {
        Value::List(_) if by_columns && array.nesting() > 2 => {
            Err("this shape is not followed".into())
        }
        Value::List(_) if by_columns && array.nesting() == 2 => {
            Ok(transposed_rows(&rows(array)?).concat())
        }
        Value::List(list) => Ok(list
            .items
            .iter()
            .map(|item| flat(item, by_columns))
            .collect::<Outcome<Vec<_>>>()?
            .concat()),
        Value::Keyed(_) => Err(UNKNOWN_SIZE),
        _ => Ok(vec![array.clone()]),
    }
}

/// A size of −1 is whatever is left.
pub(crate) fn reshaped(entries: Vec<Value>, sizes: &[i64], by_columns: bool) -> Outcome {
    let count = entries.len() as i64;
    let (m, n) = match *sizes {
        [size] if size == count || size == -1 => return Value::list(entries, Layout::Column),
        [-1, n] if n > 0 => (count / n, n),
        [m, -1] if m > 0 => (m, count / m),
        [m, n] if m > 0 && n > 0 => (m, n),
        _ => return Err("this shape is not followed".into()),
    };
    if m.checked_mul(n) != Some(count) || count == 0 {
        return Err("the number of entries does not fit this shape".into());
    }
    let lines: Vec<Vec<Value>> =
        entries.chunks(if by_columns { m } else { n } as usize).map(<[_]>::to_vec).collect();
    of_rows(if by_columns { transposed_rows(&lines) } else { lines }, false)
}
