//! Finds c, A and the weights in a grid of cells, or says why that is ambiguous.

use num_traits::Signed;

use crate::error::{Error, Result};
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::rational::ratio;
use crate::exact::scalar::Scalar;
use crate::input::draft::{Cell, Draft, Line, check_stages};
use crate::input::expression::{self, Names};
use crate::tableau::MAX_STAGES;
use crate::tableau::part::Part;

/// Rows of cells; an empty cell is a blank.
#[derive(Default)]
pub(super) struct Grid {
    pub rows: Vec<Line>,
    /// How many rows stand above each horizontal rule.
    pub rules: Vec<usize>,
    /// A vertical bar stands behind the first column.
    pub has_bar: bool,
}

/// The weights that a corner such as `b`, `b̂`, `b*` or `e` announces.
pub(super) fn label(text: &str) -> Option<Part> {
    let lower = text.to_lowercase();
    let word: String = lower.chars().filter(|c| c.is_ascii_alphabetic()).collect();
    let is_marked =
        lower.contains(['*', '\'', '\u{302}', '\u{303}', '~']) || lower.ends_with(['^', '2']);
    let is_scaled = lower.contains(['/', '×', '·'])
        || lower.split_once('*').is_some_and(|(_, factor)| {
            factor.trim_start().starts_with(|c: char| c.is_ascii_digit())
        });
    match word.as_str() {
        _ if !lower.starts_with(char::is_alphabetic) || is_scaled => None,
        "b" | "bt" | "btop" | "bi" | "bj" | "weights" => {
            Some(if is_marked { Part::B_HAT } else { Part::B })
        }
        "bhat" | "bh" | "bstar" | "btilde" | "bhatt" | "bhati" | "bhatj" | "embedded" => {
            Some(Part::B_HAT)
        }
        "e" | "err" | "error" | "berror" | "berr" => Some(Part::B_ERROR),
        _ => None,
    }
}

/// The stages, the nodes, and a margin.
pub(super) const MAX_WIDTH: usize = MAX_STAGES + 16;

pub(super) fn check_size(text: &str, grid: &Grid) -> Result<()> {
    let width = |row: &Line| row.cells.iter().rposition(|cell| !cell.text.is_empty()).unwrap_or(0);
    let widest =
        grid.rows.iter().map(width).max().unwrap_or(0).saturating_sub(MAX_WIDTH - MAX_STAGES - 1);
    let start = grid.rows.first().map_or(0, |row| row.offset);
    check_stages(widest.max(grid.rows.len().saturating_sub(2)))
        .map_err(|error| error.at(text, start))
}

pub(super) fn draft(text: &str, mut grid: Grid) -> Result<Draft> {
    for row in &mut grid.rows {
        let length =
            row.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        row.cells.truncate(length);
    }
    let start = grid.rows.first().map_or(0, |row| row.offset);
    check_size(text, &grid)?;
    let blank = |row: &Line| row.cells.iter().take_while(|cell| cell.text.is_empty()).count();
    let margin = grid.rows.iter().map(blank).min().unwrap_or(0);
    grid.rows.iter_mut().for_each(|row| drop(row.cells.drain(..margin)));
    grid.has_bar &= margin == 0;
    if grid.rows.len() < 2 {
        return Err(Error::invalid(
            "a Butcher array needs a row for each stage and one for the weights",
        )
        .at(text, start));
    }
    let (stages, has_first_column, has_corner) =
        split(&grid).map_err(|error| error.at(text, start))?;
    let mut rows = grid.rows;
    let weights = rows.split_off(stages);
    if let Some(extra) = weights.get(2) {
        return Err(Error::invalid("a third row of weights; only b and b_hat can be given")
            .at(text, extra.offset));
    }
    let mut draft = Draft::default();
    let nodes: Vec<Cell> =
        rows.iter_mut().filter(|_| has_first_column).map(|row| row.cells.remove(0)).collect();
    if nodes.iter().any(|node| !node.text.is_empty()) {
        draft.c = Some(filled(Line { cells: nodes, offset: start }));
    }
    draft.a = Some((rows.into_iter().map(filled).collect(), start));
    let mut lines = Vec::new();
    for mut row in weights {
        let corner = if has_corner { row.cells.remove(0) } else { Cell::default() };
        let is_word = corner.text.starts_with(char::is_alphabetic)
            && !corner.text.contains(['/', '*', '×', '·']);
        if corner.text.parse::<u8>().is_ok_and(|order| order <= 30) {
            draft.assumed.push((
                Part::B,
                format!("the {} before a row of weights is its order, and no factor", corner.text),
            ));
        } else if !corner.text.is_empty()
            && label(&corner.text).is_none()
            && !is_word
            && !corner.text.contains("order")
        {
            let message = format!(
                "`{}` stands before the weights, and is neither a label nor an order",
                corner.text
            );
            return Err(Error::invalid(message).at(text, corner.offset));
        }
        lines.push((label(&corner.text), filled(row)));
    }
    if lines.iter().all(|(part, _)| part.is_some_and(|part| part != Part::B)) {
        return Err(Error::invalid("the weights b are missing: each row is labelled otherwise")
            .at(text, lines[0].1.offset));
    }
    draft.assumed.extend((!has_corner).then(|| {
        let nodes = if has_first_column {
            "the first column holds the nodes"
        } else {
            "no column holds nodes"
        };
        (Part::A, format!("with no bar to tell, {nodes}"))
    }));
    // b comes first unless the labels say otherwise, and one row of a pair may end in a blank.
    lines.sort_by_key(|(part, _)| part.is_some_and(|part| part != Part::B));
    let width = lines.iter().map(|(_, line)| line.cells.len()).max().unwrap_or(0);
    let mut padded = false;
    let mut lines = lines.into_iter().map(|(part, mut line)| {
        if line.cells.len() + 1 == width {
            padded = true;
            line.cells.push(Cell::zero(line.offset));
        }
        (part.filter(|&part| part == Part::B_ERROR).unwrap_or(Part::B_HAT), line)
    });
    draft.b = lines.next().map(|(_, line)| line);
    draft.embedded = lines.next();
    draft
        .assumed
        .extend(padded.then(|| (Part::B, "the shorter row of weights ends in a zero".into())));
    Ok(draft)
}

fn filled(line: Line) -> Line {
    let fill = |cell: Cell| if cell.text.is_empty() { Cell::zero(cell.offset) } else { cell };
    Line { cells: line.cells.into_iter().map(fill).collect(), ..line }
}

/// The number of stage rows, whether they start with a node, and whether the weights start with
/// a corner cell.
fn split(grid: &Grid) -> Result<(usize, bool, bool)> {
    let (rows, count) = (&grid.rows, grid.rows.len());
    let ruled =
        grid.rules.iter().copied().find(|&above| above > 0 && matches!(count - above, 1 | 2));
    let has_corner =
        |row: &&Line| row.cells[0].text.is_empty() || label(&row.cells[0].text).is_some();
    let cornered = rows[1..].iter().rev().take_while(has_corner).count();
    let last = rows[count - 1].cells.len();
    if cornered > 0 {
        // Labels beside a matrix that has no nodes leave only the labelled rows for the weights.
        let labelled =
            rows.iter().rev().take_while(|row| label(&row.cells[0].text).is_some()).count();
        return Ok((
            count - if cornered > 2 && labelled > 0 { labelled } else { cornered },
            true,
            true,
        ));
    }
    if grid.has_bar {
        return Ok((ruled.unwrap_or((last - 1).clamp(1, count - 1)), true, true));
    }
    let is_triangle =
        |rows: &[Line]| rows.iter().zip(1..).all(|(row, length)| row.cells.len() == length);
    let stages = match ruled {
        Some(stages) => stages,
        None if count == last && is_triangle(rows) => return Ok((count - 1, false, false)),
        None if count > last => last,
        None => return Err(ambiguous("which rows are the weights")),
    };
    let body = &rows[..stages];
    let sums: Vec<bool> = body.iter().filter_map(first_is_sum_of_rest).collect();
    let agreeing = sums.iter().filter(|&&agrees| agrees).count();
    let diagonal = |row: &Line| row.cells[row.cells.len() - 1].text.clone();
    if body.iter().any(|row| row.cells.len() > last)
        || (agreeing >= 2 && 2 * agreeing > sums.len() && stages == last)
    {
        Ok((stages, true, false))
    } else if 2 * agreeing > sums.len()
        && stages + 1 >= last
        && (stages + 1 > last || !is_triangle(body))
    {
        Err(ambiguous("whether the first column is c"))
    } else if ruled.is_none()
        && stages > 1
        && is_triangle(body)
        && diagonal(&body[0]) != diagonal(&body[1])
        && diagonal(&body[0]) != "0"
    {
        Err(ambiguous("whether the first row of A is left out"))
    } else {
        Ok((stages, false, false))
    }
}

fn ambiguous(question: &str) -> Error {
    Error::invalid(format!(
        "ambiguous: it is not clear {question}; write each row as `c | a a a`, and the weights as `| b b b`"
    ))
}

/// `None` for a row that cannot tell: one of zeros, or one that does not evaluate.
fn first_is_sum_of_rest(row: &Line) -> Option<bool> {
    let mut scope = Scope::default();
    let mut value = |cell: &Cell| match cell.text.is_empty() {
        true => Some(Number::zero()),
        false => scope
            .evaluate(&expression::parse(&cell.text.replace(',', "."), &Names::default()).ok()?)
            .ok(),
    };
    let values: Vec<Number> = row.cells.iter().map(&mut value).collect::<Option<_>>()?;
    let difference = values[0].minus(&Number::sum(&values[1..])).approximate(16);
    values.iter().any(|x| !x.is_plain_zero()).then(|| difference.abs() < ratio(1, 1000))
}
