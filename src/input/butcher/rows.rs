//! One line of plain text, CSV or Markdown: its cells, and whether it is a row of an array.

use super::layout::label;
use crate::exact::formula::GREEK;
use crate::input::draft::{Cell, split_at_blanks, split_outside};
use crate::input::expression::{self, Names, canonical_name};

pub(super) const BARS: [char; 5] = ['|', '│', '┃', '║', '∣'];
/// In the order of preference, where two explain the lines equally well. A blank stands for any.
const SEPARATORS: [char; 5] = [';', '\t', ',', '&', ' '];
/// Lines that are looked at to choose the separator.
const SAMPLE: usize = 40;

/// A spreadsheet's `#DIV/0!` or `####` is no comment, but a broken cell.
pub(super) fn is_remark(line: &str) -> bool {
    let line = line.trim_start();
    let first = line.split(SEPARATORS).next().unwrap_or("");
    let is_broken = first.ends_with(['!', '?'])
        || first == "#N/A"
        || (first.starts_with("####") && first.len() < line.len());
    line.starts_with("//") || line.starts_with('%') || (line.starts_with('#') && !is_broken)
}

pub(super) fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-_=─━═—–".contains(c);
    line.chars().any(is_stroke)
        && line.chars().all(|c| {
            is_stroke(c) || c.is_whitespace() || "+|:;,".contains(c) || ('─'..='╿').contains(&c)
        })
}

/// `2-Jan` or `1/2/2026`
pub(super) fn is_date(text: &str) -> bool {
    let parts: Vec<&str> = text.splitn(4, ['/', '-', '.', ' ']).collect();
    let is_month = |part: &&&str| {
        "jan feb mar apr may jun jul aug sep oct nov dec"
            .split(' ')
            .any(|m| m.eq_ignore_ascii_case(part))
    };
    let numbers = parts.iter().filter(|part| part.parse::<u16>().is_ok()).count();
    let is_triple = ['/', '-', '.'].iter().any(|&mark| text.matches(mark).count() == 2);
    (numbers == 3 && parts.len() == 3 && is_triple)
        || (numbers > 0 && numbers + 1 == parts.len() && parts.iter().filter(is_month).count() == 1)
}

/// Without a note on the order behind the weights, such as `(p = 2)` or `(order 4)`.
pub(super) fn without_note(line: &str) -> &str {
    let note = line.trim_end().strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let is_note = |(row, note): &(&str, &str)| {
        let words =
            note.to_lowercase().replace(|c: char| c.is_ascii_digit() || " =-".contains(c), "");
        let is_on_order =
            words.ends_with("order") || (note.contains('=') && matches!(words.as_str(), "p" | "q"));
        is_on_order
            && row.ends_with([' ', '\t'])
            && !row.trim_start().starts_with(char::is_alphabetic)
    };
    note.filter(is_note).map_or(line, |(row, _)| row)
}

/// One bar ends the node; several make a Markdown row.
pub(super) fn cells(
    line: &str,
    at: usize,
    separator: char,
) -> std::result::Result<Vec<Cell>, usize> {
    let cell = |(start, piece): (usize, &str), at: usize| {
        let piece = Cell::new(piece, at + start);
        match piece.text.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')) {
            Some(inner) => Cell::new(inner, piece.offset + 1),
            None => piece,
        }
    };
    let split = |text: &str, at: usize| match separator {
        ' ' => split_at_blanks(text, at),
        _ => Ok(split_outside(text, |c| c == separator)
            .into_iter()
            .map(|piece| cell(piece, at))
            .collect()),
    };
    match split_outside(line, |c| BARS.contains(&c))[..] {
        [_] => split(line, at),
        [(_, node), (start, rest)] => {
            let entries = rest.trim_start_matches(' ');
            let entries = entries.strip_prefix(separator).unwrap_or(entries);
            let node = Cell::new(node.trim_end().trim_end_matches(separator), at);
            Ok([vec![node], split(entries, at + start + rest.len() - entries.len())?].concat())
        }
        ref pieces => Ok(pieces.iter().map(|&piece| cell(piece, at)).collect()),
    }
}

pub(super) struct Reader {
    names: Names,
    pub separator: char,
}

impl Reader {
    pub fn new(names: Names, lines: &[(usize, &str)]) -> Self {
        let reader = Self { names, separator: ' ' };
        let best =
            SEPARATORS.into_iter().rev().max_by_key(|&separator| reader.score(lines, separator));
        Self { separator: best.unwrap_or(' '), ..reader }
    }

    fn is_number(&self, cell: &Cell) -> bool {
        let parses = |text: &str| expression::parse(text, &self.names).is_ok();
        is_date(&cell.text)
            || parses(&cell.text)
            || (cell.text.contains(',') && parses(&cell.text.replace(',', ".")))
    }

    /// How many sampled lines fall into several cells that are all numbers.
    fn score(&self, lines: &[(usize, &str)], separator: char) -> usize {
        let explains = |&&(at, line): &&(usize, &str)| {
            let Ok(cells) = cells(line, at, separator) else { return true };
            let filled: Vec<&Cell> = cells.iter().filter(|cell| !cell.text.is_empty()).collect();
            // Between blanks, "1/2, 0" and "1/2 -1/4" would pass for one number each.
            let is_clean = |cell: &Cell| {
                !cell.text.ends_with(',') && (separator == ' ' || line.contains(separator))
            };
            cells.len() > 1
                && filled.iter().all(|cell| {
                    is_clean(cell) && (self.is_number(cell) || label(&cell.text).is_some())
                })
        };
        lines.iter().rev().take(SAMPLE).filter(explains).count()
    }

    /// A row of the array, though perhaps with a broken cell; not a title, a header or a note.
    pub fn is_data(&self, at: usize, line: &str) -> bool {
        let Ok(cells) = cells(line, at, self.separator) else { return true };
        let filled: Vec<&Cell> = cells.iter().filter(|cell| !cell.text.is_empty()).collect();
        let numbers = filled.iter().filter(|cell| self.is_number(cell)).count();
        let Some(first) = filled.first() else { return false };
        let starts_well = self.is_number(first) || label(&first.text).is_some();
        let has_bar = line.matches(BARS).count() == 1;
        let is_header = ["c", "c_i", "ci", "i", "stage", "node", "nodes"]
            .contains(&first.text.to_lowercase().as_str())
            && !self.is_number(first);
        // A constant that is not defined is a broken cell, and no word.
        let is_symbol = |cell: &&Cell| {
            cell.text.chars().count() == 1 || GREEK.contains(&canonical_name(&cell.text).as_str())
        };
        let is_symbolic = filled.len() > 1
            && (numbers > 0 || has_bar)
            && filled.iter().all(|cell| is_symbol(cell) || self.is_number(cell));
        let share =
            2 * numbers + usize::from(self.separator != ' ' || label(&first.text).is_some());
        let has_numbers = numbers > 0
            && (has_bar || cells[0].text.is_empty() || (starts_well && share > filled.len()));
        !is_header
            && (has_numbers
                || is_symbolic
                || (has_bar
                    && label(&first.text).is_some()
                    && line.contains(|c: char| c.is_ascii_digit())))
    }
}
