//! Cuts plain text, CSV and Markdown into a grid, and sets titles, headers and notes aside.

use super::layout::{self, Grid, label};
use crate::error::{Error, ErrorKind, Result};
use crate::input::draft::{self, Cell, Draft, Line, lines, split_at_blanks, split_outside};
use crate::input::expression::{self, canonical_name};

const BARS: [char; 5] = ['|', '│', '┃', '║', '∣'];
/// In the order of preference, where two explain the lines equally well. A blank stands for any.
const SEPARATORS: [char; 5] = [';', '\t', ',', '&', ' '];
/// Lines that are looked at to choose the separator.
const SAMPLE: usize = 40;
const MAX_LINES: usize = 5_000;

pub(in crate::input) fn read(text: &str) -> Result<Draft> {
    let all = lines(text).filter(|(_, line)| !line.trim().is_empty() && !is_remark(line));
    let (definitions, lines): (Vec<_>, Vec<_>) =
        all.partition(|(_, line)| line.contains('=') && !is_rule(line));
    if lines.len() + definitions.len() > MAX_LINES {
        return Err(Error::limit("a Butcher array may take 5,000 lines"));
    }
    let constants: Vec<(Cell, Cell)> =
        definitions.iter().flat_map(|&(at, line)| definitions_in(line, at)).collect();
    let names: Vec<String> = constants.iter().map(|(name, _)| canonical_name(&name.text)).collect();
    let reader = Reader { names: names.iter().map(String::as_str).collect() };
    let separator = SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(|&separator| reader.score(&lines, separator))
        .unwrap_or(' ');
    let is_data = |&(at, line): &(usize, &str)| reader.is_data(at, line, separator);
    let (Some(first), Some(last)) =
        (lines.iter().position(is_data), lines.iter().rposition(is_data))
    else {
        let message = "no tableau found: expected TOML, JSON, a Butcher array, or assignments such as a[2,1] = 1/2";
        return Err(Error::new(ErrorKind::NoTableau, message).at(text, 0));
    };
    let mut grid = Grid::default();
    let last_bar = lines[..=last]
        .iter()
        .rposition(|(_, line)| line.matches(BARS).count() == 1 && !is_rule(line));
    for (k, &(at, line)) in lines.iter().enumerate().take(last + 1).skip(first) {
        if is_rule(line) {
            grid.rules.push(grid.rows.len());
            continue;
        }
        let mut row =
            cells(line, at, separator).map_err(|at| draft::ambiguous_sign().at(text, at))?;
        if let Some(cell) = row.iter().find(|cell| is_date(&cell.text)) {
            let message = format!(
                "`{}` is a date: the spreadsheet has converted a fraction; format its cells as text",
                cell.text
            );
            return Err(Error::invalid(message).at(text, cell.offset));
        }
        // Where the bar stops above the weights, they have no corner cell.
        let starts_with_entry =
            row.first().is_some_and(|cell| !cell.text.is_empty() && label(&cell.text).is_none());
        if last_bar.is_some_and(|bar| (first..k).contains(&bar)) && starts_with_entry {
            row.insert(0, Cell::new("", at));
        }
        if row.iter().any(|cell| !cell.text.is_empty()) {
            grid.has_bar |= line.matches(BARS).count() == 1;
            grid.rows.push(Line { cells: row, offset: at });
        }
    }
    if separator == ' ' {
        check_alignment(text, &grid)?;
    }
    let title = lines[..first].first().and_then(|&(at, line)| title(line, at, separator));
    Ok(Draft { name: title, constants, constants_may_be_noise: true, ..layout::draft(text, grid)? })
}

/// A spreadsheet's `#DIV/0!` or `####` is no comment, but a broken cell.
fn is_remark(line: &str) -> bool {
    let line = line.trim_start();
    let first = line.split(SEPARATORS).next().unwrap_or("");
    let is_broken = first.ends_with(['!', '?'])
        || first == "#N/A"
        || (first.starts_with("####") && first.len() < line.len());
    line.starts_with("//") || line.starts_with('%') || (line.starts_with('#') && !is_broken)
}

/// `γ = 1 - √2/2, δ = √2/4`, also after words such as "with".
pub(super) fn definitions_in(line: &str, at: usize) -> Vec<(Cell, Cell)> {
    let definition = |(start, piece): (usize, &str)| {
        let (left, right) = piece.split_once('=')?;
        let name = left.split_whitespace().next_back()?;
        let formula = right.trim_end().trim_end_matches('.');
        Some((Cell::new(name, at + start), Cell::new(formula, at + start + left.len() + 1)))
    };
    split_outside(line, |c| c == ',' || c == ';').into_iter().filter_map(definition).collect()
}

fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-_=─━═—–".contains(c);
    line.chars().any(is_stroke)
        && line.chars().all(|c| {
            is_stroke(c) || c.is_whitespace() || "+|:;,".contains(c) || ('─'..='╿').contains(&c)
        })
}

fn is_date(text: &str) -> bool {
    let parts: Vec<&str> = text.split(['/', '-', '.', ' ']).collect();
    let is_month = |part: &&str| {
        "jan feb mar apr may jun jul aug sep oct nov dec"
            .split(' ')
            .any(|m| m.eq_ignore_ascii_case(part))
    };
    let is_triple = ['/', '-', '.']
        .iter()
        .any(|&mark| text.split(mark).filter(|part| part.parse::<u16>().is_ok()).count() == 3);
    (parts.len() == 3 && is_triple) || (parts.len() > 1 && parts.iter().any(is_month))
}

/// One bar ends the node; several make a Markdown row.
fn cells(line: &str, at: usize, separator: char) -> std::result::Result<Vec<Cell>, usize> {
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

fn title(line: &str, at: usize, separator: char) -> Option<String> {
    let words = cells(line, at, separator).ok()?;
    let words: Vec<&str> =
        words.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty()).collect();
    let is_header = line.contains(BARS)
        || is_rule(line)
        || words.first()?.eq_ignore_ascii_case("c")
        || (separator != ' ' && words.len() > 1);
    (!is_header)
        .then(|| if separator == ' ' { line.trim().to_owned() } else { words[0].to_owned() })
}

/// Blanks do not count columns, so a short row must not start under a later weight.
fn check_alignment(text: &str, grid: &Grid) -> Result<()> {
    let column = |row: &Line, cell: &Cell| text[row.offset..cell.offset].chars().count();
    let (Some(weights), true) = (grid.rows.last(), grid.has_bar) else { return Ok(()) };
    let starts: Vec<usize> = weights.cells.iter().map(|cell| column(weights, cell)).collect();
    for (i, row) in grid
        .rows
        .iter()
        .enumerate()
        .filter(|(i, row)| row.cells.len() <= (i + 1).min(starts.len() - 1))
    {
        let follows_gap = |cell: &Cell| text[..cell.offset].ends_with("   ");
        let shifted = (1..row.cells.len()).find(|&j| {
            column(row, &row.cells[j]) + 1 >= starts[j + 1] && follows_gap(&row.cells[j])
        });
        if let Some(j) = shifted.filter(|_| {
            row.cells.len() <= i || row.cells[0].text == "0" || grid.rows[0].cells.len() > 1
        }) {
            let message =
                "ambiguous: this entry stands under a later column; write the zeros before it";
            return Err(Error::invalid(message).at(text, row.cells[j].offset));
        }
    }
    Ok(())
}

struct Reader<'a> {
    names: Vec<&'a str>,
}

impl Reader<'_> {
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
    fn is_data(&self, at: usize, line: &str, separator: char) -> bool {
        let Ok(cells) = cells(line, at, separator) else { return true };
        let filled: Vec<&Cell> = cells.iter().filter(|cell| !cell.text.is_empty()).collect();
        let numbers = filled.iter().filter(|cell| self.is_number(cell)).count();
        let Some(first) = filled.first() else { return false };
        let starts_well = self.is_number(first) || label(&first.text).is_some();
        let has_corner = cells[0].text.is_empty() || line.matches(BARS).count() == 1;
        let is_header =
            first.text.eq_ignore_ascii_case("c") || first.text.eq_ignore_ascii_case("c_i");
        let share = 2 * numbers + usize::from(separator != ' ' || label(&first.text).is_some());
        numbers > 0 && !is_header && (has_corner || (starts_well && share > filled.len()))
    }
}
