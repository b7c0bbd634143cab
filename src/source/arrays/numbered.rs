//! Joins scalars such as `a21`, and rows such as `a3`, into arrays.

use crate::source::arrays::{Array, Cell, Doubt, Form};
use crate::source::names;
use crate::source::syntax::tree::Span;
use crate::source::values::Cause;
use std::collections::BTreeMap;

pub(super) type Scalar = ((String, Vec<String>), Cell, Span);

/// `a1 = [x]`, `a2 = [x, y]`, … are the rows of a matrix.
pub(super) fn join_rows(arrays: &mut Vec<Array>, scalars: &[Scalar]) {
    let mut families: BTreeMap<String, BTreeMap<usize, (usize, Vec<Cell>)>> = BTreeMap::new();
    for (k, array) in arrays.iter().enumerate().filter(|(_, array)| !array.is_foreign) {
        let cells = match &array.form {
            Form::Vector(cells) => cells.clone(),
            Form::Entries(cells) if cells.keys().copied().eq(0..cells.len() as i64) => {
                cells.values().cloned().collect()
            }
            _ => continue,
        };
        if let Some((stem, digits)) = names::indexed(&array.name)
            .filter(|(stem, digits)| digits.len() == 1 && names::matrix_letter(stem).is_some())
        {
            families
                .entry(stem)
                .or_default()
                .extend(digits[0].parse().ok().map(|index| (index, (k, cells))));
        }
    }
    let mut taken = Vec::new();
    for (stem, family) in families {
        let (first, indices) = (
            family.keys().next().copied().unwrap_or(0),
            family.values().map(|(k, _)| *k).collect::<Vec<_>>(),
        );
        let is_gapless = family.keys().copied().eq(first..first.saturating_add(family.len()));
        let mut rows: Vec<Vec<Cell>> = family.into_values().map(|(_, cells)| cells).collect();
        // A row of one entry is often a scalar.
        let is_first = |((own, digits), ..): &&Scalar| {
            *own == stem
                && [format!("{}", first.wrapping_sub(1)), "21".into()].contains(&digits.concat())
        };
        if let (Some(2), Some((_, cell, _))) =
            (rows.first().map(Vec::len), scalars.iter().find(is_first))
        {
            rows.insert(0, vec![cell.clone()]);
        }
        let is_triangle = rows.iter().zip(1..).all(|(row, length)| row.len() == length);
        let is_square = rows.len() > 2
            && rows
                .iter()
                .all(|row| row.len() == rows[0].len() && row.len().abs_diff(rows.len()) < 2);
        if is_gapless && rows.len() > 1 && (is_triangle || is_square) {
            let model = &arrays[indices[0]];
            let path = format!("{}…", model.path);
            arrays.push(Array::new(&stem, path, model.site, Form::Rows(rows)));
            taken.extend(indices);
        }
    }
    let mut k = 0;
    arrays.retain(|_| (!taken.contains(&k), k += 1).0);
}

pub(super) fn join_scalars(scalars: Vec<Scalar>) -> Vec<Array> {
    let mut families: BTreeMap<String, Vec<(Vec<String>, Cell, Span)>> = BTreeMap::new();
    for ((stem, digits), cell, site) in scalars {
        families.entry(stem).or_default().push((digits, cell, site));
    }
    let mut arrays = Vec::new();
    for (stem, members) in families {
        let number = |digits: &str| digits.parse::<i64>().unwrap_or(i64::MAX);
        let is_single = |digits: &[String]| digits.len() == 1 && digits[0].len() == 1;
        // Beside b1 to b9, b10 is the tenth weight; beside b21, it is in row 1 and column 0.
        let singles = members.iter().filter(|(digits, ..)| is_single(digits)).count();
        let last = members.iter().map(|(digits, ..)| number(&digits.concat())).max().unwrap_or(0);
        let is_vector = members.iter().all(|(digits, ..)| digits.len() == 1)
            && (singles > 0
                && last < 10 + 2 * members.len() as i64
                && (last < 21 || members.len() > 8));
        let from_zero =
            members.iter().any(|(digits, ..)| matches!(digits.concat().as_str(), "10" | "00"));
        let (long, short): (Vec<_>, Vec<_>) =
            members.into_iter().partition(|(digits, ..)| !is_vector && !is_single(digits));
        for members in [long, short].into_iter().filter(|members| !members.is_empty()) {
            let (site, first) = members
                .iter()
                .map(|(_, cell, site)| (*site, cell.label.clone().unwrap_or_default()))
                .min()
                .unwrap_or_default();
            let form = match is_vector || is_single(&members[0].0) {
                true => Form::Entries(
                    members
                        .into_iter()
                        .map(|(digits, cell, _)| (number(&digits[0]), cell))
                        .collect(),
                ),
                false => {
                    let mut grid = BTreeMap::new();
                    for (digits, mut cell, site) in members {
                        let place = place(&digits, from_zero).map(|(i, j)| (number(i), number(j)));
                        if place.is_none() || place.is_some_and(|place| grid.contains_key(&place)) {
                            cell.term = Err(Doubt {
                                span: site,
                                cause: Cause::Doubt(
                                    "ambiguous: which row and column is this? Part the indices, as in a_11_1",
                                ),
                            });
                        }
                        grid.insert(place.unwrap_or((1, 1)), cell);
                    }
                    Form::Grid(grid)
                }
            };
            let path = format!("{first}…");
            arrays.push(Array { is_joined: true, ..Array::new(&stem, path, site, form) });
        }
    }
    drop_extra_stages(&mut arrays);
    arrays
}

/// Stages for dense output may come from a call, whole rows and nodes at once. Weights never do.
pub(super) fn drop_extra_stages(arrays: &mut [Array]) {
    let source = |cell: &Cell| cell.term.as_ref().err().map(|doubt| doubt.span);
    let extra = arrays.iter().find_map(|array| {
        let Form::Grid(cells) = &array.form else { return None };
        let call = source(cells.values().next_back()?)?;
        let first = cells.iter().find(|(_, cell)| source(cell) == Some(call))?.0.0;
        let last = cells.keys().next_back()?.0;
        (first > 4
            && last > first
            && cells.range((first, 0)..).all(|(_, cell)| source(cell) == Some(call)))
        .then_some(call)
    });
    for array in arrays.iter_mut().filter(|array| extra.is_some() && array.core != "b") {
        match &mut array.form {
            Form::Grid(cells) => cells.retain(|_, cell| source(cell) != extra),
            Form::Entries(cells) => cells.retain(|_, cell| source(cell) != extra),
            _ => {}
        }
    }
}

/// `a111` is row 11 of a triangular matrix, and `a0806` is row 8.
pub(super) fn place(digits: &[String], from_zero: bool) -> Option<(&str, &str)> {
    match digits {
        [row, column] => Some((row, column)),
        [both] if (2..=4).contains(&both.len()) => {
            let (row, column) = both.split_at(both.len().div_ceil(2));
            (both.len() != 3 || column != "0" || from_zero).then_some((row, column))
        }
        _ => None,
    }
}
