//! A Butcher array in an `array` or `tabular` environment, with definitions around it.

use super::layout::{self, Grid};
use super::text::definitions_in;
use crate::error::{Error, Result};
use crate::input::draft::{Cell, Draft, Line, lines};

const ENVIRONMENTS: [&str; 2] = ["array", "tabular"];
const MAX_DEPTH: usize = 64;

pub(in crate::input) fn is_latex(text: &str) -> bool {
    text.contains("\\begin{") || (text.contains('&') && text.contains("\\\\"))
}

pub(in crate::input) fn read(text: &str) -> Result<Draft> {
    let code = without_comments(text);
    let (start, end) = body(&code).map_err(|(error, at)| error.at(text, at))?;
    let mut grid = Grid {
        has_bar: code[..start]
            .trim_end()
            .rsplit('{')
            .next()
            .is_some_and(|spec| spec.get(1..).is_some_and(|rest| rest.starts_with('|'))),
        ..Grid::default()
    };
    let mut at = start;
    for row in code[start..end].split("\\\\") {
        let mut line = Line { cells: Vec::new(), offset: at };
        if ["\\hline", "\\midrule", "\\cline"].iter().any(|rule| row.contains(rule)) {
            grid.rules.push(grid.rows.len());
        }
        // The optional argument of a line break, as in \\[2pt].
        let skip =
            if row.starts_with('[') { row.find(']').map_or(0, |close| close + 1) } else { 0 };
        let mut cell_at = at + skip;
        for source in row[skip..].split('&') {
            let offset = Cell::new(source, cell_at).offset;
            line.cells.push(Cell {
                text: plain(source).map_err(|error| error.at(text, offset))?.trim().to_owned(),
                offset,
            });
            cell_at += source.len() + 1;
        }
        let is_header = line.cells[0].text == "c" || line.cells[0].text == "c_i";
        if line.cells.iter().any(|cell| !cell.text.is_empty()) && !is_header {
            grid.rows.push(line);
        }
        at += row.len() + 2;
    }
    let mut draft = layout::draft(text, grid)?;
    let around = format!("{}{}{}", &code[..start], " ".repeat(end - start), &code[end..]);
    for (at, line) in lines(&around).filter(|(_, line)| line.contains('=')) {
        let separated = line
            .replace("\\qquad", ",")
            .replace("\\quad", ",")
            .replace("\\\\", ",")
            .replace('$', ",");
        let found = definitions_in(&plain(&separated).unwrap_or_default(), at).into_iter();
        draft.constants.extend(
            found.map(|(name, formula)| {
                (Cell { offset: at, ..name }, Cell { offset: at, ..formula })
            }),
        );
    }
    draft.constants_may_be_noise = true;
    draft.name = remark(text, "name").map(|cell| cell.text);
    draft.source = remark(text, "source").map(|cell| cell.text);
    draft.tolerance = remark(text, "tolerance");
    Ok(draft)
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

/// The span of the rows.
fn body(code: &str) -> std::result::Result<(usize, usize), (Error, usize)> {
    let mut found: Vec<(usize, &str)> = Vec::new();
    for name in ENVIRONMENTS {
        found.extend(code.match_indices(&format!("\\begin{{{name}}}")).map(|(at, _)| (at, name)));
    }
    found.sort_unstable();
    let (at, name) = match (&found[..], code.find("\\begin{")) {
        ([], None) => return Ok((0, code.len())),
        ([], Some(at)) => {
            return Err((
                Error::invalid("no `array` or `tabular` environment with a Butcher array found"),
                at,
            ));
        }
        ([only], _) => *only,
        ([_, second, ..], _) => {
            return Err((
                Error::invalid("ambiguous: a second array; keep one tableau in a file"),
                second.0,
            ));
        }
    };
    let unclosed = || (Error::invalid(format!("this `{name}` is not closed")), at);
    let after = at + "\\begin{}".len() + name.len();
    let columns = after + code[after..].find('{').ok_or_else(unclosed)?;
    let start = code.len() - argument(&code[columns..]).ok_or_else(unclosed)?.1.len();
    Ok((start, start + code[start..].find(&format!("\\end{{{name}}}")).ok_or_else(unclosed)?))
}

/// A group in braces, a command or one character; and the rest.
fn argument(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let first = text.chars().next()?;
    if first != '{' {
        let length = if first == '\\' { 1 + command(&text[1..]).len() } else { first.len_utf8() };
        return Some(text.split_at(length));
    }
    let mut depth = 0;
    let close = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    Some((&text[1..close], &text[close + 1..]))
}

/// The name behind a backslash: letters, or one other character.
fn command(text: &str) -> &str {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    &text[..if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) }]
}

fn plain(latex: &str) -> Result<String> {
    translate(latex, 0)
}

/// LaTeX mathematics in the spelling of tableau files.
fn translate(mut rest: &str, depth: usize) -> Result<String> {
    if depth > MAX_DEPTH {
        return Err(Error::limit(format!("a formula may nest {MAX_DEPTH} deep")));
    }
    let next = |rest: &mut &str| {
        let (inner, after) = argument(rest)
            .ok_or_else(|| Error::invalid("an argument or a closing brace is missing"))?;
        *rest = after;
        translate(inner, depth + 1)
    };
    let mut out = String::new();
    while let Some(c) = rest.chars().next() {
        if c == '{' {
            let group = next(&mut rest)?;
            out += &if group.contains(['+', '-', '/']) && group.trim() != "-" {
                format!("({group})")
            } else {
                group
            };
            continue;
        }
        rest = &rest[c.len_utf8()..];
        let name = if c == '\\' { command(rest) } else { "" };
        rest = &rest[name.len()..];
        out += &match (c, name) {
            ('$' | '~' | '&', _) => String::new(),
            ('^', _) => format!("^({})", next(&mut rest)?),
            ('_', _) => format!("_{}", next(&mut rest)?),
            (_, "") => c.to_string(),
            (_, "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac") => {
                if out.trim_end().ends_with(|c: char| c.is_ascii_digit()) {
                    return Err(Error::invalid(
                        "ambiguous: a mixed number or a product? Write `+` or `\\cdot`",
                    ));
                }
                format!("(({})/({}))", next(&mut rest)?, next(&mut rest)?)
            }
            (_, "sqrt") => match rest.strip_prefix('[').and_then(|inner| inner.split_once(']')) {
                Some((index, after)) => {
                    rest = after;
                    format!(" (({})^(1/({index})))", next(&mut rest)?)
                }
                None => format!(" sqrt({})", next(&mut rest)?),
            },
            (_, "cdot" | "times" | "ast") => "*".into(),
            (_, "_") => "_".into(),
            (_, "hat" | "widehat" | "tilde" | "widetilde") => format!("{}hat", next(&mut rest)?),
            (
                _,
                "mathrm" | "mathit" | "mathbf" | "text" | "textbf" | "mbox" | "operatorname"
                | "num" | "bm",
            ) => next(&mut rest)?,
            (
                _,
                "phantom" | "hphantom" | "vphantom" | "hspace" | "vspace" | "noalign" | "cline"
                | "label",
            ) => next(&mut rest).map(|_| String::new())?,
            (_, "rule") => {
                rest = rest
                    .strip_prefix('[')
                    .and_then(|inner| inner.split_once(']'))
                    .map_or(rest, |(_, after)| after);
                next(&mut rest).and_then(|_| next(&mut rest)).map(|_| String::new())?
            }
            (
                _,
                "," | "!" | "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr"
                | "ldots" | "dots",
            ) => String::new(),
            (
                _,
                " " | ";" | ":" | "[" | "]" | "(" | ")" | "quad" | "qquad" | "displaystyle"
                | "textstyle" | "strut",
            ) => " ".into(),
            (_, "hline" | "toprule" | "midrule" | "bottomrule") => " ".into(),
            // Greek letters and functions; the formula parser refuses any other name.
            _ if rest.starts_with('_') => format!(" {name}"),
            _ => format!(" {name} "),
        };
    }
    Ok(out)
}
