//! Makes the parts of a table of the values that a declaration has asked for.

use std::collections::HashMap;

use super::model::{Declaration, Item};
use crate::error::Error;
use crate::input::draft;
use crate::source::arrays::{Cell, Doubt, Form, form};
use crate::source::machine::{Answer, quoted};
use crate::source::sums::Signs;
use crate::source::syntax::language::Language;
use crate::source::syntax::tree::Span;
use crate::source::table::{Block, Line, Table};
use crate::source::values::{Cause, TOO_MANY_STAGES, Value};
use crate::tableau::MAX_STAGES;
use crate::tableau::part::{Part, Role, Section};

/// An error, and its offset in the file of declarations.
pub(crate) type Blame = (Error, usize);
type Read<T> = Result<T, Blame>;

/// Says why an expression, or the entry of it that has this name, has no value.
type Explain<'e> = &'e dyn Fn(&draft::Cell, &str, Doubt) -> Blame;

pub(super) struct Evaluator<'e> {
    pub answer: &'e Answer,
    /// Of each expression among the values of the answer.
    pub places: HashMap<&'e str, usize>,
    pub language: Language,
}

/// The rows of an array.
struct Rows {
    cells: Vec<Vec<Cell>>,
    /// It is known only by the entries that are assigned, so it may go on with zeros.
    is_open: bool,
    is_matrix: bool,
}

impl Evaluator<'_> {
    pub fn table(&self, declaration: &Declaration, explain: Explain<'_>) -> Read<Table> {
        let mut parts = Vec::new();
        for (&part, (item, offset)) in &declaration.parts {
            let rows = self.rows(item, explain)?;
            let shaped = shaped(rows, part)
                .map_err(|x| (Error::invalid(format!("{} {x}", part.key())), *offset))?;
            parts.push((part, shaped, item));
        }
        // The parts of a form come before the vectors that stand outside its tables.
        parts.sort_by_key(|(part, ..)| part.section == Section::Plain);
        let is_given = |part: Part| {
            let shared = Section::Plain.part(part.role);
            declaration.parts.contains_key(&part)
                || part.role != Role::A && declaration.parts.contains_key(&shared)
        };
        let section = parts[0].0.section;
        if let Some(part) =
            section.required().iter().map(|&role| section.part(role)).find(|&x| !is_given(x))
        {
            return Err((Error::invalid(format!("{} is missing", part.key())), declaration.offset));
        }
        let length = |(part, rows, _): &(Part, Rows, &Item)| {
            if part.is_matrix() { rows.cells.len() } else { rows.cells[0].len() }
        };
        let is_weights = |x: &&(Part, Rows, &Item)| x.0.role == Role::B && !x.1.is_open;
        let longest = parts.iter().map(length).max().unwrap_or(0);
        let stages =
            declaration.stages.or(parts.iter().find(is_weights).map(length)).unwrap_or(longest);
        let is_cut = declaration.stages.is_some();
        let block = |(part, rows, item)| {
            let rows = fitted(rows, part, stages, is_cut);
            Block { part, line: self.line(part, item, &rows), rows }
        };
        let table = Table::of_blocks(parts.into_iter().map(block).collect(), Signs::Plain);
        match table.b.cells.len() {
            count if count != stages && count > 0 => {
                let message = format!("stages is {stages}, but there are {count} weights");
                Err((Error::invalid(message), declaration.offset))
            }
            _ => Ok(table),
        }
    }

    fn line(&self, part: Part, item: &Item, rows: &[Vec<Cell>]) -> Line {
        let expressions = item.expressions();
        let sources = expressions.iter().flat_map(|x| &self.answer.sources[self.places[&*x.text]]);
        let terms = rows.iter().flatten().filter_map(|cell| cell.term.as_ref().ok());
        let mut sites = sources.map(|(_, site)| *site).chain(terms.map(|x| x.unmarked().span()));
        let name = match (item, expressions.first()) {
            (Item::Expression(whole), _) => whole.text.clone(),
            (_, Some(first)) => format!("{}…", first.text),
            _ => part.key(),
        };
        let cells = if part.is_matrix() { Vec::new() } else { rows.concat() };
        let site = sites.find(|site| *site != Span::default()).unwrap_or_default();
        Line { name, site, cells, assumed: Vec::new() }
    }

    fn rows(&self, item: &Item, explain: Explain<'_>) -> Read<Rows> {
        let vector = |cells| Rows { cells: vec![cells], is_open: false, is_matrix: false };
        match item {
            Item::Number(number) => {
                let term = quoted(&number.text, Span::default());
                let term = term.map_err(|x| (Error::invalid(x.reason()), number.offset))?;
                Ok(vector(vec![Cell::of(term)]))
            }
            Item::Expression(expression) => {
                let rows = self.array(&expression.text);
                let rows = rows.map_err(|doubt| explain(expression, &expression.text, doubt))?;
                let mut cells = rows.cells.iter().flatten();
                match cells
                    .find_map(|cell| Some((cell.label.as_deref(), *cell.term.as_ref().err()?)))
                {
                    Some((name, doubt)) => {
                        Err(explain(expression, name.unwrap_or(&expression.text), doubt))
                    }
                    None => Ok(rows),
                }
            }
            // Each item is a row, or some entries of a vector.
            Item::List(items) => {
                let row = |item| Ok(self.rows(item, explain)?.cells.concat());
                Ok(Rows {
                    cells: items.iter().map(row).collect::<Read<_>>()?,
                    is_open: false,
                    is_matrix: false,
                })
            }
        }
    }

    fn array(&self, expression: &str) -> Result<Rows, Doubt> {
        let (value, nowhere) = (&self.answer.values[self.places[expression]], Span::default());
        let is_path = expression.chars().all(|c| c.is_alphanumeric() || "_.%$".contains(c));
        let first = self.language.rules().first_index;
        let doubt = |cause| Doubt { span: nowhere, cause };
        let place = |k: i64| usize::try_from(k - first).ok().filter(|&k| k <= MAX_STAGES);
        let mut cells: Vec<Vec<Cell>> = Vec::new();
        let mut put = |i: Option<usize>, j: Option<usize>, cell: Cell| {
            let (i, j) = i.zip(j).ok_or(doubt(TOO_MANY_STAGES))?;
            cells.resize(i + 1, Vec::new());
            cells[i].resize(j, Cell::unset(nowhere));
            cells[i].push(cell);
            Ok(())
        };
        let (cells, is_open, is_matrix) =
            match form(value, if is_path { expression } else { "" }, nowhere, self.language) {
                Some(Form::Unknown(doubt)) => return Err(doubt),
                Some(Form::Vector(all)) => (vec![all], false, false),
                Some(Form::Rows(rows)) => (rows, value.items().is_none(), true),
                Some(Form::Entries(all)) => {
                    all.into_iter().try_for_each(|(j, cell)| put(Some(0), place(j), cell))?;
                    (cells, true, false)
                }
                Some(Form::Grid(all)) => {
                    all.into_iter().try_for_each(|((i, j), cell)| put(place(i), place(j), cell))?;
                    (cells, true, true)
                }
                None if value.items().is_some_and(<[_]>::is_empty) => {
                    (vec![Vec::new()], false, false)
                }
                None if value.is_container()
                    || matches!(value, Value::Function(_) | Value::Scope(_)) =>
                {
                    return Err(doubt(Cause::Doubt("this is no number, vector or matrix")));
                }
                None => {
                    (vec![vec![Cell::new(value, Some(expression.into()), nowhere)]], false, false)
                }
            };
        Ok(Rows { cells, is_open, is_matrix })
    }
}

/// A vector gets one row. The error says what the part is instead.
fn shaped(mut rows: Rows, part: Part) -> Result<Rows, &'static str> {
    let is_line = rows.cells.len() == 1 || rows.cells.iter().all(|row| row.len() == 1);
    match (part.is_matrix(), rows.is_matrix) {
        (false, true) if !is_line => return Err("must be a vector, and this is a matrix"),
        (false, _) => rows.cells = vec![rows.cells.concat()],
        (true, false)
            if matches!(&rows.cells[..], [only] if only.len() > 1) && part.role != Role::Dense =>
        {
            return Err("must be a matrix, and this is a vector; a pattern can name its entries");
        }
        (true, _) => {}
    }
    Ok(rows)
}

/// Zeros past the last stage are room that the program does not use. Rows of them are dropped only
/// if the declaration says how many stages there are, or nothing was stored in them.
fn fitted(
    Rows { mut cells, is_open, .. }: Rows,
    part: Part,
    stages: usize,
    is_cut: bool,
) -> Vec<Vec<Cell>> {
    let length = match (part.section, part.role) {
        (_, Role::Gamma | Role::Dense) => return cells,
        (Section::VanDerHouwen, Role::A) => stages.saturating_sub(1),
        (Section::Splitting, Role::A) => stages + 1,
        _ => stages,
    };
    let is_room = |cell: &Cell| cell.is_unset() || cell.is_zero() && (is_cut || part.is_matrix());
    for row in &mut cells {
        while row.len() > length && row.pop_if(|last| is_room(last)).is_some() {}
        if is_open && !part.is_matrix() {
            row.resize(row.len().max(length), Cell::unset(Span::default()));
        }
    }
    let is_idle = |row: &mut Vec<Cell>| row.iter().all(|x| x.is_unset() || is_cut && x.is_zero());
    while part.is_matrix() && cells.len() > stages && cells.pop_if(is_idle).is_some() {}
    cells
}
