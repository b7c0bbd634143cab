//! The values of a scope as arrays of cells, each of which knows what the file calls it.

mod groups;
mod numbered;

use std::collections::{BTreeMap, HashSet};

pub(super) use groups::{form, groups};

use super::machine::quoted;
use super::syntax::tree::Span;
use super::values::term::Term;
use super::values::{Cause, Symbol, Value};
use crate::source::names;

/// Why an entry has no value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Doubt {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub term: Result<Term, Doubt>,
    /// What the file calls it, unless the term remembers a name of its own.
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Vector(Vec<Cell>),
    Rows(Vec<Vec<Cell>>),
    /// Assigned one by one, under the indices of the file.
    Entries(BTreeMap<i64, Cell>),
    Grid(BTreeMap<(i64, i64), Cell>),
    Unknown(Doubt),
}

#[derive(Clone, Debug)]
pub(crate) struct Array {
    /// Its own name, the letters of that which matter, and the name with its owners.
    pub name: String,
    pub core: String,
    pub path: String,
    /// What [`names`] makes of its name.
    pub letter: Option<String>,
    pub faint_hint: Option<names::Hint>,
    pub may_be_part: bool,
    pub site: Span,
    pub form: Form,
    pub is_foreign: bool,
    /// Joined from scalars with numbered names.
    pub is_joined: bool,
    /// It has held numbers, even if it is unknown now.
    pub was_known: bool,
}

/// The variables of a scope, or the fields of a record.
#[derive(Debug, Default)]
pub(crate) struct Group {
    pub path: String,
    pub arrays: Vec<Array>,
    pub scalars: Vec<(String, Term, Span)>,
    pub title: Option<String>,
    pub counts_from_one: bool,
}

impl Group {
    pub fn scalar(&self, is_wanted: impl Fn(&str) -> bool) -> Option<Cell> {
        let (name, term, _) = self.scalars.iter().find(|(name, ..)| is_wanted(name))?;
        let label =
            if self.path.is_empty() { name.clone() } else { format!("{}.{name}", self.path) };
        Some(Cell { term: Ok(term.clone()), label: Some(label) })
    }
}

impl Doubt {
    pub fn about(self, name: &str) -> String {
        format!("{name} cannot be evaluated: {}", self.cause.reason())
    }

    pub fn of(symbol: Symbol) -> Self {
        Self { span: symbol.span, cause: symbol.cause }
    }
}

impl Cell {
    pub fn of(term: Term) -> Self {
        Self { term: Ok(term), label: None }
    }

    pub fn new(value: &Value, label: Option<String>, site: Span) -> Self {
        let term = match (value, value.symbol()) {
            (Value::Number(x), _) => Ok(x.clone()),
            (Value::Text(text, span), _) => {
                quoted(text, *span).map_err(|cause| Doubt { span: *span, cause })
            }
            (_, Some(symbol)) => Err(Doubt::of(symbol)),
            _ => Err(Doubt {
                span: site,
                cause: Cause::Doubt("an entry of this array is no number"),
            }),
        };
        Self { term, label }
    }

    /// An entry that nothing was stored in.
    pub fn unset(site: Span) -> Self {
        Self::of(Term::unset(site))
    }

    /// With the other sign, which the file has no text for.
    pub fn opposite(&self) -> Self {
        let negated =
            |x: Term| x.negated(Span::default()).map_err(|cause| Doubt { span: x.span(), cause });
        match self.is_zero() {
            true => self.clone(),
            false => Self {
                term: self.term.clone().and_then(negated),
                label: self.label.as_ref().map(|label| format!("-{label}")),
            },
        }
    }

    /// NaN if it is not known.
    pub fn near(&self) -> f64 {
        self.term.as_ref().map_or(f64::NAN, Term::near)
    }

    pub fn is_zero(&self) -> bool {
        self.near() == 0.0
    }

    pub fn is_unset(&self) -> bool {
        self.term.as_ref().is_ok_and(Term::is_unset)
    }
}

impl Array {
    pub fn new(name: &str, path: String, site: Span, form: Form) -> Self {
        Self {
            name: name.into(),
            core: names::core(name),
            path,
            letter: names::matrix_letter(name),
            faint_hint: names::faint_hint(name),
            may_be_part: names::may_be_part(name),
            site,
            form,
            is_foreign: false,
            is_joined: false,
            was_known: true,
        }
    }

    pub fn cells(&self) -> Vec<&Cell> {
        match &self.form {
            Form::Vector(cells) => cells.iter().collect(),
            Form::Rows(rows) => rows.iter().flatten().collect(),
            Form::Entries(cells) => cells.values().collect(),
            Form::Grid(cells) => cells.values().collect(),
            Form::Unknown(_) => Vec::new(),
        }
    }

    pub fn in_line(&self) -> Vec<Cell> {
        self.cells().into_iter().cloned().collect()
    }

    pub fn has_letter(&self, letter: &str) -> bool {
        self.letter.as_deref() == Some(letter)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.cells()
            .into_iter()
            .filter_map(|cell| cell.term.as_ref().ok())
            .filter(|term| !term.is_plain_zero())
    }

    pub fn has_numbers(&self) -> bool {
        self.terms().next().is_some()
    }

    /// Its shape is known, and something was stored in it.
    pub fn may_hold_numbers(&self) -> bool {
        self.cells().iter().any(|cell| !cell.is_unset())
    }

    /// It has held numbers, and is unknown now.
    pub fn is_lost(&self) -> bool {
        self.was_known && matches!(self.form, Form::Unknown(_))
    }

    pub fn is_matrix(&self) -> bool {
        matches!(self.form, Form::Rows(_) | Form::Grid(_))
    }

    /// Whether most of its numbers went into those that were `reached`.
    pub fn is_among(&self, reached: &HashSet<usize>) -> bool {
        let inside =
            self.terms().filter(|term| reached.contains(&term.unmarked().address())).count();
        inside > 0 && 2 * inside >= self.terms().count()
    }
}

/// Visits each term that these are made of, once.
pub(crate) fn reach<'t>(
    terms: impl Iterator<Item = &'t Term>,
    mut visit: impl FnMut(&'t Term),
) -> HashSet<usize> {
    let (mut seen, mut open): (HashSet<usize>, Vec<&Term>) = (HashSet::new(), terms.collect());
    while let Some(term) = open.pop() {
        if seen.insert(term.address()) {
            visit(term);
            open.extend(term.how().parts());
        }
    }
    seen
}
