//! Array literals: `{{0, 0}, {0.5, 0}}`, `[0 0; 1/2 0]`, `np.array([…])`, `(/ … /)`.

use super::statements::{Statement, list_start};
use super::target::Target;
use crate::error::{Error, Result};
use crate::input::draft::{Cell, Draft, Line, ambiguous_sign, split_at_blanks, split_outside};
use crate::tableau::array::Part;

/// Says whether the vector had been set already.
pub(super) fn set_vector(draft: &mut Draft, part: Part, line: Line) -> bool {
    match part {
        Part::B => draft.b.replace(line).is_some(),
        Part::C => draft.c.replace(line).is_some(),
        _ => draft.embedded.replace((part, line)).is_some(),
    }
}

/// Whether the value only clears storage: `0`, `{0}`, `zeros(4, 4)` or `[0.0; 4]`.
pub(super) fn clears(value: &Cell) -> bool {
    let number = value.text.trim_matches(|c: char| "[]{} ".contains(c));
    let is_zero = number.starts_with('0') && !number.contains(|c: char| "123456789,; ".contains(c));
    let repeats_zero =
        number.strip_prefix("0.0; ").is_some_and(|count| !count.contains(['.', '/']));
    is_zero || repeats_zero || value.text.contains("zeros")
}

pub(super) fn fill(
    text: &str,
    draft: &mut Draft,
    target: &Target,
    statement: &Statement,
) -> Result<()> {
    let refuse = |message: &str| Err(Error::invalid(message).at(text, statement.value.offset));
    let value = &statement.value;
    if clears(value) && (target.is_bracketed || value.text.contains([';', 'z'])) {
        return Ok(());
    }
    let Some((inner, behind)) = contents(value) else {
        return refuse("this bracket is not closed");
    };
    let is_rearranged = value.text.to_lowercase().starts_with("reshape")
        || (target.part == Part::A && behind.contains(['\'', 'T']));
    if is_rearranged || behind.contains(['/', '*']) {
        return refuse(
            "an array that is reshaped, transposed or scaled cannot be read; write out its rows",
        );
    }
    let repeated = if target.part == Part::A {
        let rows = rows(&inner).into_iter().map(|row| line(text, &row));
        draft.a.replace((rows.collect::<Result<_>>()?, value.offset)).is_some()
    } else {
        set_vector(draft, target.part, line(text, &inner)?)
    };
    if repeated { refuse(&format!("{} is given twice", target.part.key())) } else { Ok(()) }
}

/// What stands between the brackets of a literal, and what follows them.
fn contents(value: &Cell) -> Option<(Cell, &str)> {
    let start = list_start(&value.text)?;
    let (from, mut depth) = (&value.text[start..], 0);
    let close = from.find(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0
    })?;
    let slash = usize::from(from.starts_with("(/"));
    let inner = from.get(1 + slash..close - slash)?;
    Some((Cell::new(inner, value.offset + start + 1 + slash), &from[close + 1..]))
}

fn pieces(inner: &Cell, separator: impl Fn(char) -> bool) -> Vec<Cell> {
    let pieces = split_outside(&inner.text, separator).into_iter();
    pieces
        .map(|(at, piece)| Cell::new(piece, inner.offset + at))
        .filter(|piece| !piece.text.is_empty())
        .collect()
}

/// Rows in brackets of their own, or parted by semicolons and line ends.
fn rows(inner: &Cell) -> Vec<Cell> {
    let nested = inner.text.starts_with(['[', '{']);
    let rows = pieces(inner, |c| c == ';' || c == '\n' || (nested && c == ','));
    rows.into_iter()
        .map(|row| contents(&row).filter(|_| nested).map_or(row.clone(), |(inner, _)| inner))
        .collect()
}

fn line(text: &str, inner: &Cell) -> Result<Line> {
    // Marks of continuation become blanks of the same length.
    let inner = Cell { text: inner.text.replace('&', " ").replace(" ...", "    "), ..*inner };
    let mut cells = pieces(&inner, |c| c == ',' || c == ';');
    if cells.len() == 1 {
        cells = split_at_blanks(&inner.text, inner.offset)
            .map_err(|at| ambiguous_sign().at(text, at))?;
    }
    Ok(Line { cells, offset: inner.offset })
}
