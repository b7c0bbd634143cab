//! A method as it was found, and a method that was found but cannot be read.

use std::collections::HashSet;

use super::gather::{Cell, Doubt, reach};
use super::layouts::{agree, sum};
use super::scores::{adds_up, agreement};
use crate::error::ErrorKind;
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::Cause;
use crate::input::source::values::term::{How, Term};
use crate::tableau::part::{Part, Role, Section};

/// One part of a tableau, with what the file calls it.
#[derive(Clone, Debug)]
pub(in crate::input) struct Line {
    pub name: String,
    pub site: Span,
    pub cells: Vec<Cell>,
    pub assumed: Vec<String>,
}

/// Any part of a method. Its cells are in `rows`, of which a vector has one.
#[derive(Clone, Debug)]
pub(in crate::input) struct Block {
    pub part: Part,
    pub line: Line,
    pub rows: Vec<Vec<Cell>>,
}

impl Block {
    pub fn vector(part: Part, line: Line) -> Self {
        Self { part, rows: vec![line.cells.clone()], line }
    }
}

/// An array beside a table that got no role.
#[derive(Clone, Debug)]
pub(in crate::input) struct Unused {
    pub name: String,
    pub site: Span,
    /// Where one of its numbers is written.
    pub sample: Option<Span>,
}

impl Unused {
    pub fn new<'t>(name: &str, site: Span, terms: impl Iterator<Item = &'t Term>) -> Self {
        let sample =
            literals(terms.filter(|term| term.integer().is_none()).take(1)).into_iter().min();
        Self { name: name.into(), site, sample }
    }
}

/// Where the literals stand that these terms are made of.
pub(super) fn literals<'t>(terms: impl Iterator<Item = &'t Term>) -> HashSet<Span> {
    let mut places = HashSet::new();
    reach(terms, |term| {
        if let How::Literal(_, origin) = term.how() {
            places.insert(*origin);
        }
    });
    places
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Table {
    /// The cells of the matrix are in `rows`.
    pub a: Line,
    pub rows: Vec<Vec<Cell>>,
    pub b: Line,
    pub embedded: Option<(Part, Line)>,
    pub c: Option<Line>,
    pub unused: Vec<Unused>,
    /// That of the parts above. In another form, `rows` holds its first part.
    pub section: Section,
    /// The further parts.
    pub blocks: Vec<Block>,
    /// For another form, what [`evidence`] is for a Butcher tableau.
    pub signs: Option<u8>,
    /// Choices that the sums could not settle.
    pub doubts: Vec<String>,
    pub declared_order: Option<(usize, Span)>,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Refusal {
    pub message: String,
    pub span: Span,
    pub kind: ErrorKind,
    /// Why a value is missing, if that is what stops the reading.
    pub cause: Option<Cause>,
    pub evidence: u8,
    /// Where the numbers stand that it does have.
    pub places: Vec<Span>,
}

/// Signs that these numbers are a Runge-Kutta method, and not any matrix and vector. This decides
/// only whether they are worth a report.
pub(super) fn evidence(rows: &[Vec<Cell>], b: &[Cell], c: Option<&[Cell]>) -> u8 {
    let is_fraction = |cell: &Cell| cell.near().fract().abs() > 0.0;
    let is_explicit = rows.len() > 1
        && rows.iter().enumerate().all(|(i, row)| row.iter().skip(i).all(Cell::is_zero))
        && rows.iter().flatten().any(|cell| !cell.is_zero());
    let nodes = c.map(|c| c.iter().cloned().map(Some).collect::<Vec<_>>());
    let moment: f64 = rows.iter().zip(b).map(|(row, weight)| sum(row) * weight.near()).sum();
    let is_small = rows.iter().all(|row| sum(row).is_nan() || (-1.0..=2.0).contains(&sum(row)));
    let signs = [
        adds_up(b),
        adds_up(b) && b.iter().any(is_fraction),
        adds_up(b) && agree(moment, 0.5),
        is_explicit,
        is_small && rows.iter().flatten().any(is_fraction),
        nodes.is_some_and(|nodes| agreement(rows, &nodes, |c| c) > 0.5),
    ];
    signs.into_iter().map(u8::from).sum()
}

impl Refusal {
    pub fn new(message: String, span: Span, rows: &[Vec<Cell>], b: &[Cell]) -> Self {
        let places = rows
            .iter()
            .flatten()
            .chain(b)
            .filter_map(|cell| cell.term.as_ref().ok())
            .filter(|term| !term.is_unset())
            .map(|term| term.unmarked().span());
        let (kind, evidence) = (ErrorKind::Invalid, evidence(rows, b, None));
        Self { message, span, kind, cause: None, evidence, places: places.collect() }
    }

    pub fn because(self, cause: Cause) -> Self {
        let kind = if matches!(cause, Cause::Limit(_)) { ErrorKind::Limit } else { self.kind };
        Self { kind, cause: Some(cause), ..self }
    }

    /// A method of another form, which `evidence` shows to be one.
    pub fn unsupported(form: &str, why: &str, span: Span, evidence: u8) -> Self {
        let message = format!("{why}, so this is {form}; it is not checked");
        Self {
            message,
            span,
            kind: ErrorKind::Unsupported,
            cause: None,
            evidence,
            places: Vec::new(),
        }
    }
}

impl Table {
    pub fn new(
        a: Line,
        rows: Vec<Vec<Cell>>,
        b: Line,
        embedded: Option<(Part, Line)>,
        c: Option<Line>,
    ) -> Self {
        Self {
            a,
            rows,
            b,
            embedded,
            c,
            unused: Vec::new(),
            section: Section::Plain,
            blocks: Vec::new(),
            signs: None,
            doubts: Vec::new(),
            declared_order: None,
        }
    }

    /// The blocks of the first one's section have at least its part A.
    pub fn of_blocks(mut blocks: Vec<Block>, signs: u8) -> Self {
        let (section, site) = (blocks[0].part.section, blocks[0].line.site);
        let mut take = |role: Role| {
            Some(blocks.remove(blocks.iter().position(|block| block.part == section.part(role))?))
        };
        let none = || Line { name: String::new(), site, cells: Vec::new(), assumed: Vec::new() };
        let (a, rows) =
            take(Role::A).map_or((none(), Vec::new()), |block| (block.line, block.rows));
        let b = take(Role::B).map_or_else(none, |block| block.line);
        let embedded = [Part::B_HAT, Part::B_ERROR]
            .into_iter()
            .find_map(|part| Some((part, take(part.role)?.line)));
        let c = take(Role::C).map(|block| block.line);
        Self { section, blocks, signs: Some(signs), ..Self::new(a, rows, b, embedded, c) }
    }

    pub fn all_blocks(&self) -> Vec<Block> {
        let a = Block {
            part: self.section.part(Role::A),
            line: self.a.clone(),
            rows: self.rows.clone(),
        };
        let vectors = self.vectors().filter(|(_, line)| !line.cells.is_empty());
        let vectors =
            vectors.map(|(part, line)| Block::vector(self.section.part(part.role), line.clone()));
        [a].into_iter().chain(vectors).chain(self.blocks.iter().cloned()).collect()
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        let others = self.blocks.iter().map(|block| &block.line);
        self.vectors().map(|(_, line)| line).chain([&self.a]).chain(others)
    }

    /// Where the arrays stand that have a role.
    pub fn sites(&self) -> Vec<Span> {
        self.lines().map(|line| line.site).collect()
    }

    pub fn vectors(&self) -> impl Iterator<Item = (Part, &Line)> {
        let embedded = self.embedded.as_ref().map(|(part, line)| (*part, line));
        [Some((Part::B, &self.b)), embedded, self.c.as_ref().map(|c| (Part::C, c))]
            .into_iter()
            .flatten()
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        let rows = self.rows.iter().chain(self.blocks.iter().flat_map(|block| &block.rows));
        rows.flatten().chain(self.vectors().flat_map(|(_, line)| &line.cells))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.cells().filter_map(|cell| cell.term.as_ref().ok())
    }

    pub fn evidence(&self) -> u8 {
        self.signs.unwrap_or_else(|| {
            evidence(&self.rows, &self.b.cells, self.c.as_ref().map(|c| &c.cells[..]))
        })
    }

    pub fn is_explicit(&self) -> bool {
        self.rows.iter().enumerate().all(|(i, row)| row.iter().skip(i).all(Cell::is_zero))
    }

    pub fn refusal(&self, message: String, span: Span) -> Refusal {
        Refusal {
            evidence: self.evidence(),
            ..Refusal::new(message, span, &self.rows, &self.b.cells)
        }
    }

    pub fn is_consistent(&self) -> bool {
        adds_up(&self.b.cells)
    }

    /// An error for the first entry that has no value.
    pub fn checked(self) -> Result<Self, Refusal> {
        let unknown = self.cells().find_map(|cell| {
            Some((cell.label.as_deref().unwrap_or(&self.a.name), cell.term.as_ref().err()?))
        });
        match unknown {
            Some((name, Doubt { span, cause })) => {
                let message = format!("{name} cannot be evaluated: {}", cause.reason());
                Err(self.refusal(message, *span).because(*cause))
            }
            None => Ok(self),
        }
    }

    /// Gives all parts one number of stages. `is_open` if the matrix does not say how many it has.
    pub fn squared(mut self, is_open: bool) -> Self {
        let used = |cells: &[Cell]| {
            cells.iter().rposition(|cell| !cell.is_zero()).map_or(0, |last| last + 1)
        };
        let set = |cells: &[Cell]| {
            cells.iter().rposition(|cell| !cell.is_unset()).map_or(0, |last| last + 1)
        };
        let zero = Cell::of(Term::unset(self.a.site));
        let of_embedded = self.embedded.as_ref().map_or(0, |(_, line)| used(&line.cells));
        // Storage may have room for more stages than were stored in it.
        let stored = self.rows.iter().rposition(|row| set(row) > 0).map_or(0, |last| last + 1);
        let widest = self.rows.iter().map(|row| used(row)).max().unwrap_or(0);
        let mut stages = stored.max(widest).max(set(&self.b.cells)).max(1);
        if self.b.cells.len() < stages && self.b.site != self.a.site && !is_open {
            let needed = self.b.cells.len().max(of_embedded.min(stages));
            let note = format!("the weights end at stage {needed}, so the later rows are left out");
            self.a.assumed.extend((needed < stages).then_some(note));
            stages = needed;
        }
        self.rows.resize(stages, Vec::new());
        if of_embedded > stages {
            self.rows.push(self.b.cells.clone());
            self.a.assumed.push(
                "the embedded row is longer, so a last stage at the new point is added".into(),
            );
            stages += 1;
            self.c.iter_mut().filter(|c| set(&c.cells) < stages).for_each(|c| {
                c.cells.resize(stages - 1, zero.clone());
                c.cells.push(Cell::of(Term::real(1, c.site)));
            });
        }
        let vectors =
            [Some(&mut self.b), self.embedded.as_mut().map(|(_, line)| line), self.c.as_mut()];
        for cells in
            self.rows.iter_mut().chain(vectors.into_iter().flatten().map(|line| &mut line.cells))
        {
            cells.resize(stages, zero.clone());
        }
        self
    }
}
