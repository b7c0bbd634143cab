//! Finds the arrays in plain text, CSV and Markdown, and sets titles, headers and notes aside.

use super::definitions::{Definition, attach, definitions_in};
use super::layout::{self, Grid, MAX_WIDTH, label};
use super::rows::{BARS, Reader, cells, is_date, is_remark, is_rule, without_note};
use crate::error::{Error, ErrorKind, Result};
use crate::input::draft::{self, Cell, Draft, Line, Lines, check_stages, lines, passed_over};
use crate::input::expression::{Names, canonical_name};
use crate::input::reading::{Effort, Reading};
use crate::tableau::part::Part;

const MAX_LINES: usize = 5_000;

/// A line, with its offset.
type Text<'t> = (usize, &'t str);

pub(crate) fn no_array(text: &str) -> Error {
    let message = "no tableau found: expected TOML, JSON, a Butcher array, or assignments such as a[2,1] = 1/2";
    Error::new(ErrorKind::NoTableau, message).at(text, 0)
}

/// Whether some row of numbers has a bar, and stands on a rule.
pub(crate) fn has_bar_and_rule(text: &str) -> bool {
    let has_bar =
        |line: &str| line.matches(BARS).count() == 1 && !line.contains(['=', ';', '#', '*']);
    text.lines().zip(text.lines().skip(1)).any(|(row, next)| has_bar(row) && is_rule(next))
}

pub(crate) fn read(text: &str, effort: Effort) -> Result<Vec<Reading>> {
    let (definitions, lines) = sorted_lines(text)?;
    let names: Vec<String> =
        definitions.iter().map(|(name, _)| canonical_name(&name.text)).collect();
    let reader = Reader::new(Names::of(names.iter().map(String::as_str)), &lines);
    let is_data: Vec<bool> = lines.iter().map(|&(at, line)| reader.is_data(at, line)).collect();
    // An array ends with its weights, where words or a row with a node follow them.
    let has_corner = |line: &str| {
        cells(line, 0, reader.separator).is_ok_and(|row| {
            row.len() > 1 && (row[0].text.is_empty() || label(&row[0].text).is_some())
        })
    };
    let mut blocks: Vec<(usize, usize)> = Vec::new();
    for k in (0..lines.len()).filter(|&k| is_data[k]) {
        match blocks.last_mut() {
            Some((first, last))
                if !(*last > *first
                    && has_corner(lines[*last].1)
                    && !has_corner(lines[*first].1)
                    && !has_corner(lines[k].1)
                    && text[lines[*last].0..lines[k].0].matches('\n').count() > 1) =>
            {
                *last = k
            }
            _ => blocks.push((k, k)),
        }
    }
    let (numbers, mut readings) = (Lines::new(text), Vec::new());
    for (n, &(first, last)) in blocks.iter().enumerate() {
        let (start, end) = (
            n.checked_sub(1).map_or(0, |n| blocks[n].1 + 1),
            blocks.get(n + 1).map_or(lines.len(), |next| next.0),
        );
        let title =
            lines[start..first].first().and_then(|&(at, line)| title(line, at, reader.separator));
        let is_note = |(_, line): &&Text<'_>| line.contains(char::is_alphanumeric);
        let notes: Vec<Cell> = lines[start..first]
            .iter()
            .chain(&lines[last + 1..end])
            .filter(is_note)
            .map(|&(at, line)| Cell::new(line, at))
            .collect();
        let draft = grid(text, &lines[first..=last], reader.separator).and_then(|grid| {
            let mut draft = Draft {
                name: title.clone(),
                notation: "a Butcher array",
                ..layout::draft(text, grid)?
            };
            attach(text, &mut draft, definitions.clone(), true)?;
            draft.assumed.extend(passed_over(text, &notes)?.map(|note| (Part::A, note)));
            Ok(draft)
        });
        // A scan meets many tables of other numbers.
        if effort == Effort::Thorough
            || draft.is_ok()
            || has_bar_and_rule(&text[lines[first].0..lines[last].0])
                && crate::input::vocabulary::has_vocabulary(text)
        {
            readings.push(Reading::new(
                title.unwrap_or_default(),
                numbers.of(lines[first].0),
                draft,
            ));
        }
    }
    if readings.is_empty() { Err(no_array(text)) } else { Ok(readings) }
}

/// The definitions, and the other lines that are no comments.
fn sorted_lines(text: &str) -> Result<(Vec<Definition>, Vec<Text<'_>>)> {
    let (mut clauses, mut rest): (Vec<Text<'_>>, Vec<Text<'_>>) = (Vec::new(), Vec::new());
    let is_sign = |c: char| "+-−*/×·".contains(c);
    for (at, line) in lines(text).filter(|(_, line)| !line.trim().is_empty() && !is_remark(line)) {
        if clauses.len() + rest.len() >= MAX_LINES {
            return Err(Error::limit("a Butcher array may take 5,000 lines"));
        } else if line
            .split([' ', '\t', ',', ';', '|', '&'])
            .filter(|cell| !cell.is_empty())
            .nth(4 * MAX_WIDTH)
            .is_some()
            && !line.contains('=')
        {
            check_stages(usize::MAX).map_err(|error| error.at(text, at))?;
        }
        let (line, mut start) = (without_note(line), line.trim_start().chars());
        let starts_with_sign =
            start.next().is_some_and(is_sign) && start.next() == Some(' ') && !is_rule(line);
        match clauses.last_mut() {
            Some((from, clause))
                if *from + clause.len() + 1 == at
                    && (starts_with_sign
                        || clause.trim_end().ends_with(|c| is_sign(c) || c == '=')) =>
            {
                *clause = &text[*from..at + line.len()]
            }
            _ if line.contains('=')
                && !is_rule(line)
                && (!line.contains(BARS) || line.trim_start().starts_with(char::is_alphabetic)) =>
            {
                clauses.push((at, line))
            }
            _ => rest.push((at, line)),
        }
    }
    // Numbers before a definition are a row with a note that is not understood.
    if let Some(&(at, _)) = clauses.iter().find(|(_, clause)| {
        clause
            .split_whitespace()
            .take(2)
            .filter(|word| {
                word.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    && word.len() > usize::from(word.starts_with('-'))
            })
            .count()
            == 2
    }) {
        return Err(
            Error::invalid("this line is neither a row of the array nor a definition").at(text, at)
        );
    }
    Ok((clauses.iter().flat_map(|&(at, clause)| definitions_in(clause, at)).collect(), rest))
}

fn grid(text: &str, lines: &[Text<'_>], separator: char) -> Result<Grid> {
    let mut grid = Grid::default();
    let last_bar =
        lines.iter().rposition(|(_, line)| line.matches(BARS).count() == 1 && !is_rule(line));
    for (k, &(at, line)) in lines.iter().enumerate() {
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
        if last_bar.is_some_and(|bar| bar < k) && starts_with_entry {
            row.insert(0, Cell::new("", at));
        }
        if row.iter().any(|cell| !cell.text.is_empty()) {
            grid.has_bar |= line.matches(BARS).count() == 1;
            grid.rows.push(Line { cells: row, offset: at });
        }
    }
    layout::check_size(text, &grid)?;
    if separator == ' ' {
        check_alignment(text, &grid)?;
    }
    Ok(grid)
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
