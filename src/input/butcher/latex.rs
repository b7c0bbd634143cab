//! The Butcher arrays of a LaTeX document, or of one in reStructuredText or Markdown that holds
//! LaTeX, with the definitions around them.

use super::definitions::{Definition, attach, definitions_in};
use super::labels::{self, Label};
use super::layout::{self, Grid};
use super::tex::{Macros, argument, command};
use crate::error::{Error, ErrorKind, Result};
use crate::input::draft::{Cell, Draft, Line, Lines, lines};
use crate::input::expression::{self, Names, canonical_name};
use crate::input::reading::{Effort, Reading};
use crate::tableau::part::Part;
use crate::tableau::spelling::Style;

const MAX_ARRAYS: usize = 2_000;

/// An `array` or `tabular` environment.
struct Environment {
    /// With its `\begin` and `\end`, and without.
    outer: std::ops::Range<usize>,
    body: std::ops::Range<usize>,
    has_bar: bool,
}

pub(crate) fn is_latex(text: &str) -> bool {
    text.contains("\\begin{") || (text.contains('&') && text.contains("\\\\"))
}

pub(crate) fn read(text: &str, effort: Effort) -> Result<Vec<Reading>> {
    let code = without_comments(text);
    let (macros, numbers) = (Macros::of(&code), Lines::new(text));
    let all =
        environments(&code).map_err(|(error, at)| effort.excuse(error.at(text, at), false))?;
    let labels: Vec<Option<Label>> =
        all.iter().map(|array| labels::before(&code, array.outer.start)).collect();
    let definitions = definitions(&labels::blanked(&code, &labels), &all, &macros);
    let names: Vec<String> =
        definitions.iter().map(|(name, _)| canonical_name(&name.text)).collect();
    let names = Names::of(names.iter().map(String::as_str));
    let is_alone = all.len() == 1 && effort == Effort::Thorough;
    let mut readings = Vec::new();
    let remarked = |draft: Draft| Draft {
        name: remark(text, "name").map(|cell| cell.text),
        source: remark(text, "source").map(|cell| cell.text),
        tolerance: remark(text, "tolerance"),
        ..draft
    };
    if labels.iter().any(Option::is_some) {
        let mut draft = Draft { notation: "LaTeX", style: Style::Latex, ..Draft::default() };
        for (array, label) in all.iter().zip(&labels) {
            let (grid, broken) = grid(text, &code, array, &macros, &names);
            broken
                .map_or(Ok(()), Err)
                .and_then(|()| check_surroundings(text, &code, array, &macros))?;
            labels::add(text, &mut draft, label.as_ref(), grid, array.outer.start)?;
        }
        attach(text, &mut draft, definitions, true)?;
        return Ok(vec![Reading::only(remarked(draft))]);
    }
    for (k, array) in all.iter().enumerate() {
        let (grid, broken) = grid(text, &code, array, &macros, &names);
        if !is_alone && !looks_like_a_method(&grid, &names) {
            continue;
        }
        let draft = broken.map_or(Ok(()), Err).and_then(|()| check_surroundings(text, &code, array, &macros)).and_then(|()| {
            let mut draft = Draft { notation: "LaTeX", style: Style::Latex, ..layout::draft(text, grid)? };
            let (own, note) = nearest(&code, array, &definitions, is_alone);
            attach(text, &mut draft, own, is_alone && !code.contains("\\begin{document}"))?;
            draft.assumed.extend(note.then(|| (Part::A, "a constant that is defined in several ways has its value from this paragraph".into())));
Ok(if all.len() == 1 { remarked(draft) } else { draft })
        });
        let before = &text[k.checked_sub(1).map_or(0, |k| all[k].outer.end)..array.outer.start];
        readings.push(Reading::new(
            heading(before).unwrap_or_default(),
            numbers.of(array.outer.start),
            draft,
        ));
    }
    if readings.is_empty() {
        let message = format!(
            "no tableau found: none of the {} `array` or `tabular` environments has numbers, a bar behind the nodes and a row of weights",
            all.len()
        );
        return Err(Error::new(ErrorKind::NoTableau, message));
    }
    Ok(readings)
}

/// A document also has tables of results, and arrays of symbols that explain the notation.
fn looks_like_a_method(grid: &Grid, names: &Names) -> bool {
    let cells = || grid.rows.iter().flat_map(|row| &row.cells).filter(|cell| !cell.text.is_empty());
    let numbers =
        cells().take(400).filter(|cell| expression::parse(&cell.text, names).is_ok()).count();
    let (count, width) =
        (grid.rows.len(), grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0));
    let is_ruled = grid
        .rules
        .iter()
        .any(|&above| above > 0 && matches!(count - above, 1 | 2) && above.abs_diff(width - 1) < 2);
    let has_corner =
        count > 1 && grid.rows[count - 1].cells[0].text.is_empty() && count.abs_diff(width) < 2;
    let is_headed = grid.rows.first().is_some_and(|row| {
        expression::parse(&row.cells[0].text, names).is_err() && row.cells[0].text.len() > 7
    });
    2 * numbers >= cells().take(400).count().max(1)
        && (grid.has_bar || (is_ruled && has_corner))
        && (is_ruled || has_corner)
        && !is_headed
        && cells().all(|cell| cell.text != "…")
}

/// With the error of the first cell that cannot be translated.
fn grid(
    text: &str,
    code: &str,
    array: &Environment,
    macros: &Macros<'_>,
    names: &Names,
) -> (Grid, Option<Error>) {
    let (mut grid, mut broken) = (Grid { has_bar: array.has_bar, ..Grid::default() }, None);
    let mut at = array.body.start;
    for row in code[array.body.clone()].split("\\\\") {
        let mut line = Line { cells: Vec::new(), offset: at };
        if ["\\hline", "\\midrule", "\\cline", "\\cmidrule"].iter().any(|rule| row.contains(rule)) {
            grid.rules.push(grid.rows.len());
        }
        // The optional argument of a line break, as in \\[2pt].
        let skip =
            if row.starts_with('[') { row.find(']').map_or(0, |close| close + 1) } else { 0 };
        let mut cell_at = at + skip;
        for source in row[skip..].split('&').take(layout::MAX_WIDTH + 1) {
            let bare =
                source.trim_start().trim_start_matches("\\hline").trim_start_matches("\\midrule");
            let offset = Cell::new(bare, cell_at + source.len() - bare.len()).offset;
            let plain = macros.plain(source).unwrap_or_else(|error| {
                broken.get_or_insert_with(|| error.at(text, offset));
                "?".into()
            });
            line.cells.push(Cell { text: plain.trim().to_owned(), offset });
            cell_at += source.len() + 1;
        }
        let is_header = grid.rows.is_empty()
            && matches!(line.cells[0].text.as_str(), "c" | "c_i")
            && !names.contains("c");
        if line.cells.iter().any(|cell| !cell.text.is_empty()) && !is_header {
            grid.rows.push(line);
        }
        at += row.len() + 2;
    }
    (grid, broken)
}

/// A factor before or behind the array would scale it.
fn check_surroundings(
    text: &str,
    code: &str,
    array: &Environment,
    macros: &Macros<'_>,
) -> Result<()> {
    let mut before = code[..array.outer.start].trim_end();
    before = before.trim_end_matches(['(', '[']).trim_end_matches("\\left").trim_end();
    let line = before.rsplit('\n').next().unwrap_or("");
    let start = ["$", "\\[", "=", "&", "\\\\", "quad", ":", ","]
        .iter()
        .filter_map(|mark| Some(line.rfind(mark)? + mark.len()))
        .max()
        .unwrap_or(0);
    let factor = macros.plain(&line[start..]).ok().filter(|_| {
        code[..array.outer.start].ends_with(|c| c != '\n') || !line[start..].contains(' ')
    });
    let is_factor = |factor: String| {
        expression::parse(factor.trim().trim_end_matches('*'), &Names::default()).is_ok()
    };
    let behind = code[array.outer.end..]
        .trim_start()
        .trim_start_matches("\\right")
        .trim_start_matches([')', ']', ' ']);
    match factor.is_some_and(is_factor)
        || ["/", "\\cdot ", "\\times", "^"].iter().any(|sign| behind.starts_with(sign))
    {
        true => Err(Error::invalid("this array is scaled or transposed; write out its entries")
            .at(text, array.outer.start)),
        false => Ok(()),
    }
}

/// The definitions in the mathematics around the arrays. A formula may run over several lines.
fn definitions(code: &str, arrays: &[Environment], macros: &Macros<'_>) -> Vec<Definition> {
    let mut clauses: Vec<(usize, String)> = vec![(0, String::new())];
    let (mut at, mut in_math, mut arrays) = (0, false, arrays.iter().peekable());
    while let Some(c) = code[at..].chars().next() {
        let rest = &code[at..];
        let name = if c == '\\' { command(&rest[1..]) } else { "" };
        let mut length = c.len_utf8() + name.len();
        let ends = match (c, name) {
            _ if arrays.peek().is_some_and(|array| array.outer.start <= at) => {
                length = arrays.next().map_or(1, |array| array.outer.end.max(at + length) - at);
                true
            }
            ('$' | '`', _) | (_, "[" | "]" | "(" | ")") => {
                length += usize::from(rest.starts_with("$$"));
                in_math = !in_math;
                true
            }
            (_, "begin" | "end" | "text" | "mbox" | "label" | "tag") => {
                length =
                    argument(&rest[length..]).map_or(length, |(_, after)| rest.len() - after.len());
                true
            }
            (_, "\\" | "quad" | "qquad") => true,
            ('\n', _) => {
                let next = rest[1..].lines().next().unwrap_or("").trim();
                in_math &= !next.is_empty();
                next.is_empty()
                    || (next.contains('=') && !next.starts_with('='))
                    || (!in_math && next.starts_with(char::is_alphabetic))
            }
            _ => false,
        };
        at += length;
        match clauses.last_mut() {
            Some((_, clause)) if !ends => *clause += &rest[..length],
            _ => clauses.push((at, String::new())),
        }
        // A clause that starts with a sign, or follows one, goes on with the one before.
        let is_sign = |c: char| "+-*/=".contains(c);
        let next = code[at..]
            .trim_start_matches([' ', '\n', '&', '{', '}'])
            .trim_start_matches("\\quad")
            .trim_start();
        let starts_with_sign =
            next.starts_with(is_sign) || next.starts_with("\\cdot") || next.starts_with("\\times");
        if ends
            && !matches!(c, '$' | '`')
            && matches!(name, "" | "\\" | "quad" | "qquad")
            && !rest.starts_with("\n\n")
            && let [.., (_, before), _] = &clauses[..]
            && (starts_with_sign || before.trim_end().ends_with(is_sign))
        {
            clauses.pop();
        }
    }
    let mut found = Vec::new();
    for (at, clause) in clauses.iter().filter(|(_, clause)| clause.contains('=')) {
        let plain = macros.plain(clause).unwrap_or_else(|_| clause.replace('\\', " "));
        let place = |cell: Cell| Cell { offset: *at, ..cell };
        found.extend(
            definitions_in(&plain, 0)
                .into_iter()
                .map(|(name, formula)| (place(name), place(formula))),
        );
    }
    found
}

/// The definitions for one array, and whether those of its paragraph had to go before others.
fn nearest(
    code: &str,
    array: &Environment,
    all: &[Definition],
    is_alone: bool,
) -> (Vec<Definition>, bool) {
    let start = code[..array.outer.start].rfind("\n\n").unwrap_or(0);
    let end = code[array.outer.end..].find("\n\n").map_or(code.len(), |k| array.outer.end + k);
    let own: Vec<&Definition> = all
        .iter()
        .filter(|(name, _)| !is_alone && (start..end).contains(&name.offset))
        .take(200)
        .collect();
    let is_overruled = |(name, formula): &Definition| {
        !(start..end).contains(&name.offset)
            && own.iter().any(|(other, own)| other.text == name.text && own.text != formula.text)
    };
    (
        all.iter().take(5_001).filter(|definition| !is_overruled(definition)).cloned().collect(),
        all.iter().take(5_001).any(is_overruled),
    )
}

/// The last heading in the text before an array.
fn heading(before: &str) -> Option<String> {
    before.lines().rev().find_map(|line| {
        let line = line.trim();
        let directive = line
            .strip_prefix(".. ")
            .and_then(|rest| rest.split_once(":: "))
            .filter(|(kind, _)| kind.contains(':'))
            .map(|(_, name)| name);
        let section = ["section", "paragraph", "caption"]
            .iter()
            .find_map(|mark| {
                argument(
                    line.split_once(mark)
                        .filter(|_| line.starts_with('\\'))?
                        .1
                        .trim_start_matches('*'),
                )
            })
            .map(|(name, _)| name);
        directive
            .or(section)
            .or(line.strip_prefix('#').map(|rest| rest.trim_start_matches(['#', ' '])))
            .map(|name| name.chars().take(60).collect())
    })
}

/// A comment such as `% name: Radau IIA`, as `export` writes it.
fn remark(text: &str, key: &str) -> Option<Cell> {
    lines(text).find_map(|(at, line)| {
        let value = line.strip_prefix("% ")?.strip_prefix(key)?.strip_prefix(':')?;
        Some(Cell::new(value, at + line.len() - value.len()))
    })
}

/// Blanks comments, so that offsets stay true.
fn without_comments(text: &str) -> String {
    let blanked = |line: &str| {
        let comment = line
            .match_indices('%')
            .map(|(at, _)| at)
            .find(|&at| !line[..at].ends_with('\\') || line[..at].ends_with("\\\\"));
        comment
            .map_or(line.to_owned(), |at| format!("{}{}", &line[..at], " ".repeat(line.len() - at)))
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}

/// Those that hold no other. With no environment at all, the text is the rows.
fn environments(code: &str) -> std::result::Result<Vec<Environment>, (Error, usize)> {
    if !code.contains("\\begin{") {
        return Ok(vec![Environment { outer: 0..code.len(), body: 0..code.len(), has_bar: false }]);
    }
    let is_table =
        |rest: &str| ["array}", "tabular}"].into_iter().find(|name| rest.starts_with(name));
    let starts: Vec<(usize, &str)> = code
        .match_indices("\\begin{")
        .filter_map(|(at, open)| Some((at, is_table(&code[at + open.len()..])?)))
        .collect();
    let mut all = Vec::new();
    for (k, &(at, name)) in starts.iter().enumerate() {
        if k == MAX_ARRAYS {
            return Err((Error::limit("a document may have 2,000 arrays"), at));
        }
        let (after, stop) = (
            at + "\\begin{".len() + name.len(),
            starts.get(k + 1).map_or(code.len(), |next| next.0),
        );
        let close = format!("\\end{{{name}");
        let parts = code[after..stop]
            .find('{')
            .and_then(|open| argument(&code[after + open..stop]))
            .and_then(|(columns, rest)| Some((columns, stop - rest.len(), rest.find(&close)?)));
        match parts {
            Some((columns, start, length)) => {
                let columns = columns.trim_start_matches(['|', ' ']).trim_start_matches("@{}");
                let has_bar =
                    columns.get(1..).is_some_and(|rest| rest.trim_start().starts_with('|'));
                all.push(Environment {
                    outer: at..start + length + close.len(),
                    body: start..start + length,
                    has_bar,
                });
            }
            None if code[stop..].contains(&close) => {}
            None => {
                return Err((
                    Error::invalid(format!("this `{}` is not closed", name.trim_end_matches('}'))),
                    at,
                ));
            }
        }
    }
    match all.is_empty() {
        true => Err((
            Error::new(
                ErrorKind::NoTableau,
                "no tableau found: the document has no `array` or `tabular` environment",
            ),
            code.find("\\begin{").unwrap_or(0),
        )),
        false => Ok(all),
    }
}
