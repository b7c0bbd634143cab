//! A method as it was found, and a method that was found but cannot be read.

use std::collections::HashSet;

use super::arrays::{Cell, reach};
use super::sums::{Names, Signs, adds_up, has_fraction, is_triangular};
use super::syntax::tree::Span;
use super::values::Cause;
use super::values::term::{How, Term};
use crate::error::{Error, ErrorKind};
use crate::tableau::concern::Concern;
use crate::tableau::part::{Part, Role, Section};

/// One part of a tableau, with what the file calls it.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub name: String,
    pub site: Span,
    pub cells: Vec<Cell>,
    pub assumed: Vec<String>,
}

/// Any part of a method. Its cells are in `rows`, of which a vector has one.
#[derive(Clone, Debug)]
pub(crate) struct Block {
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
pub(crate) struct Unused {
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

/// The offsets of those literals, in order.
pub(super) fn numbers<'t>(terms: impl Iterator<Item = &'t Term>) -> Vec<usize> {
    let written = literals(terms).into_iter().filter(|span| *span != Span::default());
    let mut offsets: Vec<usize> = written.map(Span::start).collect();
    offsets.sort_unstable();
    offsets
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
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
    pub signs: Signs,
    /// The sums have nothing against this reading.
    pub is_confirmed: bool,
    /// The matrix is stored by columns, or Williamson's A with the other sign.
    pub is_turned: bool,
    /// Warnings of choices that the sums could not settle.
    pub doubts: Vec<(Concern, String)>,
    pub declared_order: Option<(usize, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub message: String,
    pub span: Span,
    pub kind: ErrorKind,
    /// Why a value is missing, if that is what stops the reading.
    pub cause: Option<Cause>,
    pub signs: Signs,
    /// Where the numbers stand that it does have.
    pub places: Vec<Span>,
    /// Likewise the literals in those.
    pub numbers: Vec<usize>,
    /// It has a form that no declaration can state.
    pub is_beyond: bool,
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
        let is_explicit = rows.len() > 1 && is_triangular(rows, 0);
        let signs = match Signs::of(rows, b, None, Names::Usual) {
            Signs::Plain => Signs::Plain,
            _ if adds_up(b) && (has_fraction(b) || is_explicit) => Signs::Plausible,
            _ if is_explicit && has_fraction(rows.iter().flatten()) => Signs::Plausible,
            _ if adds_up(b) || has_fraction(rows.iter().flatten().chain(b)) => Signs::Faint,
            _ => Signs::Absent,
        };
        let kind = ErrorKind::Invalid;
        let numbers =
            numbers(rows.iter().flatten().chain(b).filter_map(|cell| cell.term.as_ref().ok()));
        Self {
            message,
            span,
            kind,
            cause: None,
            signs,
            places: places.collect(),
            numbers,
            is_beyond: false,
        }
    }

    /// With the way out.
    pub fn error(&self, text: &str) -> Error {
        let advice = match self.cause {
            Some(Cause::Limit(_) | Cause::Flaw(_)) => "",
            Some(Cause::Doubt(_)) => "; probe the stepper, or declare the method in kutta.toml",
            Some(Cause::Outside) => "; a declaration in kutta.toml can give it a value",
            _ => "; a declaration in kutta.toml can name its parts",
        };
        let advice = if self.is_beyond { "" } else { advice };
        Error::new(self.kind, format!("{}{advice}", self.message)).at(text, self.span.start())
    }

    pub fn at_most(self, signs: Signs) -> Self {
        Self { signs: self.signs.min(signs), ..self }
    }

    pub fn because(self, cause: Cause) -> Self {
        let kind = if matches!(cause, Cause::Limit(_)) { ErrorKind::Limit } else { self.kind };
        Self { kind, cause: Some(cause), ..self }
    }

    /// A method that is no Butcher tableau.
    pub fn unsupported(form: &str, why: &str, span: Span, signs: Signs) -> Self {
        let message = format!("{why}, so this is {form}; it is not checked");
        Self {
            kind: ErrorKind::Unsupported,
            signs,
            is_beyond: true,
            ..Self::new(message, span, &[], &[])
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
            signs: Signs::Absent,
            is_confirmed: false,
            is_turned: false,
            doubts: Vec::new(),
            declared_order: None,
        }
    }

    /// The method has the section of the first block.
    pub fn of_blocks(mut blocks: Vec<Block>, signs: Signs) -> Self {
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
        Self {
            section,
            blocks,
            signs,
            is_confirmed: signs == Signs::Plain,
            ..Self::new(a, rows, b, embedded, c)
        }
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
        a.part
            .exists()
            .then_some(a)
            .into_iter()
            .chain(vectors)
            .chain(self.blocks.iter().cloned())
            .collect()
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

    /// Those of the parts that define the step.
    pub fn terms_of_step(&self) -> impl Iterator<Item = &Term> {
        let required = self.blocks.iter().filter(|block| block.part.is_required());
        let rows = self.rows.iter().chain(required.flat_map(|block| &block.rows));
        rows.flatten().chain(&self.b.cells).filter_map(|cell| cell.term.as_ref().ok())
    }

    /// What speaks for it as a Butcher tableau.
    pub(super) fn signs(&self, names: Names) -> Signs {
        Signs::of(&self.rows, &self.b.cells, self.c.as_ref().map(|c| &c.cells[..]), names)
    }

    pub fn is_explicit(&self) -> bool {
        is_triangular(&self.rows, 0)
    }

    pub fn refusal(&self, message: String, span: Span) -> Refusal {
        let own = Refusal::new(message, span, &self.rows, &self.b.cells);
        if self.signs == Signs::Plain { Refusal { signs: Signs::Plain, ..own } } else { own }
    }

    /// An error for the first entry that has no value.
    pub fn checked(self) -> Result<Self, Refusal> {
        let unknown = self.cells().find_map(|cell| {
            Some((cell.label.as_deref().unwrap_or(&self.a.name), cell.term.as_ref().err()?))
        });
        match unknown {
            Some((name, doubt)) => {
                Err(self.refusal(doubt.about(name), doubt.span).because(doubt.cause))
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
        let zero = Cell::unset(self.a.site);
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
