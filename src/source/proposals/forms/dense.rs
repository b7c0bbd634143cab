//! Dense output beside a table: a row a stage, with the coefficients of θ, θ², …
//!
//! Solvers use many other bases for it, which their names do not tell. So the sums must show this one.

use super::{line, rows, zero};
use crate::source::arrays::{Array, Cell, Group};
use crate::source::names::{self, Hint};
use crate::source::sums::{agree, sum};
use crate::source::table::{Block, Table};
use crate::tableau::part::{Role, Section};

/// What the name of a matrix has besides its letter, as the `t` of `At`.
fn affix(matrix: &Array) -> String {
    matrix.letter.as_deref().map_or(String::new(), |letter| matrix.core.replacen(letter, "", 1))
}

pub(crate) fn attach(group: &Group, matrix: &Array, table: &mut Table) {
    let is_marked = |array: &Array, by: &Array| {
        let affix = affix(by);
        !affix.is_empty() && (array.core.starts_with(&affix) || array.core.ends_with(&affix))
    };
    let is_anothers = |array: &Array| {
        let mut others =
            group.arrays.iter().filter(|other| other.is_matrix() && other.has_letter("a"));
        !is_marked(array, matrix) && others.any(|other| is_marked(array, other))
    };
    let is_candidate = |array: &&Array| {
        let is_named = array.faint_hint == Some(Hint::Other)
            || matches!(names::hint(&array.core, "a"), Some(Hint::Other | Hint::EmbeddedOrDense))
            || array.core == "bi";
        is_named
            && !array.is_foreign
            && !is_anothers(array)
            && array.cells().iter().all(|cell| cell.term.is_ok())
    };
    if table.section == Section::Plain || table.section == Section::Rosenbrock {
        let found = group
            .arrays
            .iter()
            .filter(is_candidate)
            .find_map(|array| Some((array, by_stage(array, &table.b.cells)?)));
        table.blocks.extend(found.map(|(array, rows)| Block {
            part: table.section.part(Role::Dense),
            line: line(array, Vec::new()),
            rows,
        }));
    }
}

fn by_stage(array: &Array, b: &[Cell]) -> Option<Vec<Vec<Cell>>> {
    let mut given =
        rows(array, if array.is_joined || array.core == "bdense" { b.len() } else { 0 })?;
    let width = given.iter().map(Vec::len).max()?;
    given.iter_mut().for_each(|row| row.resize(width, zero(array)));
    let turned = (0..width).map(|k| given.iter().map(|row| row[k].clone()).collect()).collect();
    let fitting = [given, turned].into_iter().filter(|rows: &Vec<Vec<Cell>>| rows.len() == b.len());
    fitting.into_iter().find_map(|mut rows| {
        // A column of constants, which are zero. In a name such as r12, the 2 is the power.
        if rows[0].len() > 1
            && rows.iter().all(|row| row[0].is_zero() && !(array.is_joined && row[0].is_unset()))
        {
            rows.iter_mut().for_each(|row| drop(row.remove(0)));
        }
        let meeting =
            rows.iter().zip(b).filter(|(row, weight)| agree(sum(row), weight.near())).count();
        let column = |k: usize| rows.iter().map(|row| row[k].near()).sum::<f64>();
        let right =
            (0..rows[0].len()).filter(|&k| agree(column(k), f64::from(u8::from(k == 0)))).count();
        // One slip spoils one row and one column. Falling powers would spoil two columns, and
        // a solver that adds the term in θ by itself has no column that adds up to 1.
        let is_sure =
            2 * meeting >= b.len() && right + 1 >= rows[0].len().max(2) && !agree(column(0), 0.0);
        (is_sure || array.core == "bdense").then_some(rows)
    })
}
