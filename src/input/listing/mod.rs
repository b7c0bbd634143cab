//! Listings and source code: `a[2,1] = 1/2`, `A[1][0] = 0.5;`, `a21 = .5d0`, `b = [1/6, …]`.

mod comments;
mod initializer;
mod statements;
mod target;

use std::collections::{BTreeMap, HashSet};

use super::draft::{Cell, Draft, Line, check_stages};
use crate::error::{Error, Result, unknown};
use crate::tableau::array::Part;
use statements::{Statement, statements};
use target::Target;

const MAX_REFERENCED: usize = 4_000;

/// Whether the text assigns single entries of the matrix.
pub(super) fn names_entries(text: &str) -> bool {
    let code = comments::blanked(text);
    statements(&code).iter().any(|s| {
        !s.is_list()
            && Target::of(&s.head).is_some_and(|t| t.part == Part::A && !t.indices.is_empty())
    })
}

/// Whether the text assigns a whole matrix or vector.
pub(super) fn names_arrays(text: &str) -> bool {
    statements(&comments::blanked(text))
        .iter()
        .any(|s| s.is_list() && Target::of(&s.head).is_some())
}

/// Cells by part and indices as the file counts them; a vector has row 0.
type Entries = BTreeMap<(Part, usize, usize), Cell>;

pub(super) fn read(text: &str) -> Result<Draft> {
    let code = comments::blanked(text);
    let all = statements(&code);
    if let Some(at) = all.iter().find_map(|statement| statement.stray_number) {
        return Err(Error::invalid(
            "this number belongs to no assignment; if it continues the one above, join the lines",
        )
        .at(text, at));
    }
    let mut draft = Draft { constants_may_be_noise: true, ..Draft::default() };
    // Beside A[i][j] or a whole matrix, a name such as b1 is a constant and not an entry.
    let bracketed = all.iter().any(|s| {
        Target::of(&s.head).is_some_and(|t| t.part == Part::A && (t.is_bracketed || s.is_list()))
    });
    let mut entries = Entries::new();
    for statement in &all {
        let Statement { head, value, .. } = statement;
        let located = |error: Error| error.at(text, head.offset);
        let value = Cell { text: target::with_named_references(&value.text), ..*value };
        match Target::of(head) {
            // Dropping a loop or a slice would silently leave zeros in its place.
            Some(target)
                if target.is_partial(&head.text, statement.is_list())
                    && !initializer::clears(&value) =>
            {
                return Err(located(Error::invalid(format!(
                    "`{}` sets several entries at once; assign each, or the whole array",
                    head.text
                ))));
            }
            Some(target) if statement.is_list() => {
                initializer::fill(text, &mut draft, &target, statement)?
            }
            Some(target) if !target.indices.is_empty() && (target.is_bracketed || !bracketed) => {
                let (row, column) = target.place().map_err(located)?;
                let name =
                    if target.is_bracketed { target.constant_name() } else { head.text.clone() };
                draft.constants.push((Cell::new(&name, head.offset), value.clone()));
                if entries
                    .insert((target.part, row, column), value.clone())
                    .is_some_and(|earlier| earlier.text != value.text)
                {
                    return Err(located(Error::invalid(format!(
                        "`{}` is assigned twice, with different values",
                        head.text
                    ))));
                }
            }
            None if target::is_indexed(&head.text) && !statement.is_list() => {
                let name = head.text.split(['[', '(']).next().unwrap_or("");
                return Err(located(unknown("array", name, &["a", "b", "c", "b_hat", "b_error"])));
            }
            _ => draft.constants.push((
                Cell::new(head.text.split(['[', '(']).next().unwrap_or(""), head.offset),
                value,
            )),
        }
    }
    keep_referenced_constants(&mut draft, &entries);
    place(text, &mut draft, &entries)?;
    Ok(draft)
}

/// Every entry can be referred to, but a large table has more of them than a file may have constants.
fn keep_referenced_constants(draft: &mut Draft, entries: &Entries) {
    if draft.constants.len() > MAX_REFERENCED {
        let is_name = |word: &&str| word.starts_with(char::is_alphabetic);
        let values = entries.values().chain(draft.constants.iter().map(|(_, value)| value));
        let words = values.flat_map(|cell| {
            cell.text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(is_name)
        });
        let used: HashSet<String> = words.map(str::to_lowercase).collect();
        draft.constants.retain(|(name, _)| used.contains(&name.text.to_lowercase()));
    }
}

/// Works out whether indices count from 0 or 1, and lays the entries out.
fn place(text: &str, draft: &mut Draft, entries: &Entries) -> Result<()> {
    let Some(start) = entries.values().map(|cell| cell.offset).min() else { return Ok(()) };
    let indices = |wanted: fn(Part) -> bool| {
        let keys = entries.keys().filter(move |key| wanted(key.0));
        keys.flat_map(|&(part, row, column)| [if part == Part::A { row } else { column }, column])
    };
    let (matrix, vectors) =
        (|| indices(|part| part == Part::A), || indices(|part| part != Part::A));
    let base = usize::from(matrix().chain(vectors()).all(|index| index > 0));
    // One kind counts from 0, and the other looks just as if it counted from 1.
    let shifted = |zero: (Option<usize>, Option<usize>), one: (Option<usize>, Option<usize>)| {
        zero.0 == Some(0) && one.0 > Some(0) && one.1 == zero.1.map(|last| last + 1)
    };
    let (of_matrix, of_vectors) =
        ((matrix().min(), matrix().max()), (vectors().min(), vectors().max()));
    if shifted(of_matrix, of_vectors) || shifted(of_vectors, of_matrix) {
        return Err(Error::invalid(
            "ambiguous: the matrix and the vectors seem to count from different first indices",
        )
        .at(text, start));
    }
    let last = of_matrix.1.max(of_vectors.1).unwrap_or(0);
    check_stages(last.saturating_add(1) - base).map_err(|error| error.at(text, start))?;
    let stages = (last + 1 - base).max(draft.b.as_ref().map_or(0, |b| b.cells.len()));
    check_stages(stages).map_err(|error| error.at(text, start))?;
    let line = |part: Part, row: usize| {
        let cell = |j: usize| {
            entries.get(&(part, row, j + base)).cloned().unwrap_or_else(|| Cell::zero(start))
        };
        Line { cells: (0..stages).map(cell).collect(), offset: start }
    };
    for part in [Part::A, Part::B, Part::BHat, Part::BError, Part::C] {
        let Some((_, first)) = entries.iter().find(|(key, _)| key.0 == part) else { continue };
        let repeated = match part {
            Part::A => draft
                .a
                .replace(((0..stages).map(|i| line(part, i + base)).collect(), start))
                .is_some(),
            _ => initializer::set_vector(draft, part, line(part, 0)),
        };
        if repeated {
            return Err(Error::invalid(format!("{} is given in two ways", part.key()))
                .at(text, first.offset));
        }
    }
    Ok(())
}
