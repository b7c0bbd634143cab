//! The vectors that may belong to a matrix, also where two share one array.

use super::choose::Vector;
use super::gather::{Array, Cell, Form, Group, reach};
use super::names::{self, Hint};
use super::scores::{adds_up, cancels};
use crate::input::source::values::term::Term;

pub(super) fn vectors<'g>(
    group: &'g Group,
    matrix: &'g Array,
    claims: &[Option<usize>],
) -> Vec<Vector<'g>> {
    let letter = matrix.letter.as_deref().unwrap_or_default();
    let mut vectors = Vec::new();
    let in_matrix = reach(matrix.terms(), |_| {});
    for (array, claim) in
        group.arrays.iter().zip(claims).filter(|(array, _)| !std::ptr::eq(*array, matrix))
    {
        let kin =
            names::kinship(&matrix.core, &array.core).filter(|(_, length)| Some(*length) == *claim);
        // A vector with a prefix or suffix belongs to the matrix that has it too.
        if kin.is_none() && *claim > Some(0) {
            continue;
        }
        let hint = kin.map(|(hint, _)| hint).or(names::hint(&array.core, letter));
        let is_borrowed =
            array.is_foreign || (kin.is_none() && (claim.is_some() || letter.is_empty()));
        let is_ingredient = || {
            array.is_among(&in_matrix)
                || group.arrays.iter().any(|other| {
                    !std::ptr::eq(other, array)
                        && other.may_be_part
                        && array.is_among(&reach(other.terms(), |_| {}))
                })
        };
        if hint.is_none()
            && (!array.has_numbers()
                || array.is_foreign
                || array.is_joined
                || group.arrays.len() > 50
                || is_ingredient())
        {
            continue;
        }
        let hint = hint
            .or(array
                .faint_hint
                .map(|_| Hint::EmbeddedOrError)
                .filter(|_| array.faint_hint != Some(Hint::Other)))
            .or(array.faint_hint);
        let is_faint = kin.is_none() && names::hint(&array.core, letter).is_none();
        match (&array.form, unstacked(array)) {
            (Form::Rows(_) | Form::Grid(_), Some(lines))
                if lines.len() == 1
                    || hint == Some(Hint::Weights)
                    || (matches!(hint, None | Some(Hint::Letter)) && is_stacked(array, group)) =>
            {
                let hints = [
                    if lines.len() == 1 { hint } else { Some(Hint::Weights) },
                    Some(Hint::EmbeddedOrError),
                ];
                vectors.extend(lines.into_iter().zip(hints).map(|(cells, hint)| Vector {
                    array,
                    form: Form::Vector(cells),
                    hint,
                    is_borrowed,
                }));
            }
            (Form::Rows(_) | Form::Grid(_), _) => {}
            // b̂ may follow b in one vector.
            (Form::Vector(cells), _)
                if hint == Some(Hint::Weights)
                    && cells.len() > 3
                    && cells.len().is_multiple_of(2)
                    && !matches!(&matrix.form, Form::Rows(rows) if rows.len() == cells.len())
                    && cells.chunks(cells.len() / 2).all(adds_up) =>
            {
                let halves = cells.chunks(cells.len() / 2).zip([hint, Some(Hint::Embedded)]);
                vectors.extend(halves.map(|(cells, hint)| Vector {
                    array,
                    form: Form::Vector(cells.to_vec()),
                    hint,
                    is_borrowed,
                }));
            }
            (form, _) => vectors.push(Vector {
                array,
                form: form.clone(),
                hint,
                is_borrowed: is_borrowed || is_faint,
            }),
        }
    }
    // The scope's own weights go before borrowed ones, unless it has none.
    if !vectors.iter().any(|vector| vector.hint == Some(Hint::Weights) && !vector.is_borrowed)
        && !matrix.is_foreign
    {
        vectors
            .iter_mut()
            .filter(|vector| {
                vector.array.is_foreign && vector.array.core == "b" && matrix.core == "a"
            })
            .for_each(|vector| vector.is_borrowed = false);
    }
    vectors
}

/// Whether it is b with b̂, in two rows or two columns.
pub(super) fn is_stacked(array: &Array, group: &Group) -> bool {
    let has_matrix = |other: &Array| {
        !std::ptr::eq(other, array)
            && (other.is_matrix() || other.core == "a")
            && names::kinship(&other.core, &array.core).map_or(
                is_pair(array)
                    && (array.core.is_empty()
                        || names::hint(&array.core, "a") == Some(Hint::Weights)),
                |(hint, _)| {
                    hint == Hint::Weights
                        || (hint == Hint::Letter && other.is_matrix() && is_pair(array))
                },
            )
    };
    unstacked(array).is_some() && group.arrays.iter().any(has_matrix)
}

/// Lines that all add up to 1 are no matrix, and nor are two long ones of which one does.
pub(super) fn is_pair(array: &Array) -> bool {
    unstacked(array).is_some_and(|lines| {
        lines[0].len() > 1 && lines.iter().all(|line| adds_up(line))
            || lines[0].len() > 3 && lines.iter().any(|line| adds_up(line))
    })
}

pub(super) fn unstacked(array: &Array) -> Option<Vec<Vec<Cell>>> {
    let rows: Vec<Vec<Cell>> = match &array.form {
        Form::Rows(rows) => rows.clone(),
        Form::Grid(cells) if !array.is_joined => {
            let (low, high) = (
                cells.keys().map(|&(i, j)| i.min(j)).min()?.min(1),
                cells
                    .keys()
                    .map(|&(i, j)| (i, j))
                    .fold((0, 0), |x, y| (x.0.max(y.0), x.1.max(y.1))),
            );
            (high.0.max(high.1) < 300).then_some(())?;
            (low..=high.0)
                .map(|i| {
                    (low..=high.1)
                        .map(|j| {
                            cells.get(&(i, j)).cloned().unwrap_or(Cell::of(Term::unset(array.site)))
                        })
                        .collect()
                })
                .collect()
        }
        _ => return None,
    };
    let width = rows
        .iter()
        .map(Vec::len)
        .min()
        .filter(|&width| rows.iter().all(|row| row.len() == width))
        .unwrap_or(0);
    let columns: Vec<Vec<Cell>> =
        (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
    let sound =
        |lines: &Vec<Vec<Cell>>| lines.iter().filter(|line| adds_up(line) || cancels(line)).count();
    let fitting = [columns, rows].into_iter().filter(|lines| matches!(lines.len(), 1 | 2));
    fitting
        .max_by_key(|lines| (sound(lines), lines[0].len()))
        .filter(|lines| lines.len() == 1 || sound(lines) > 0)
}
