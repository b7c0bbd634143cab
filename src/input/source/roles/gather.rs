//! Sorts what a scope holds into arrays. Scalars such as `a21`, and rows such as `a3`, join up.

use std::collections::{BTreeMap, HashSet};

use super::names;
use super::numbered::{join_rows, join_scalars};
use crate::input::source::machine::{Binding, quoted};
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::term::Term;
use crate::input::source::values::{Cause, Key, Keyed, Symbol, TOO_MANY_STAGES, Value};
use crate::tableau::MAX_STAGES;

/// Why an entry has no value.
#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Doubt {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Cell {
    pub term: Result<Term, Doubt>,
    /// What the file calls it, unless the term remembers a name of its own.
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Vector(Vec<Cell>),
    Rows(Vec<Vec<Cell>>),
    /// Assigned one by one, under the indices of the file.
    Entries(BTreeMap<i64, Cell>),
    Grid(BTreeMap<(i64, i64), Cell>),
    Unknown(Doubt),
}

#[derive(Clone, Debug)]
pub(super) struct Array {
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
pub(super) struct Group {
    pub path: String,
    pub arrays: Vec<Array>,
    pub scalars: Vec<(String, Term, Span)>,
    pub title: Option<String>,
    pub counts_from_one: bool,
}

impl Doubt {
    pub fn of(symbol: Symbol) -> Self {
        Self { span: symbol.span, cause: symbol.cause }
    }
}

impl Cell {
    pub fn of(term: Term) -> Self {
        Self { term: Ok(term), label: None }
    }

    fn new(value: &Value, label: Option<String>, site: Span) -> Self {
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
pub(in crate::input) fn reach<'t>(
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

/// The group of these variables, and then those of the records among them.
pub(super) fn groups(path: &str, bindings: &[Binding], language: Language, all: &mut Vec<Group>) {
    let place = all.len();
    all.push(Group::default());
    let mut group = Group {
        path: path.into(),
        counts_from_one: language.rules().first_index == 1,
        ..Group::default()
    };
    let mut scalars = Vec::new();
    for Binding { name, value, site, is_foreign, was_table } in bindings {
        let shown = if name.starts_with('#') { "" } else { name };
        let path =
            [path, shown].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
        // A tuple of a matrix and vectors is a record whose fields have no names.
        if let Some(items) = value.items().filter(|items| {
            value.nesting() == 3
                && items.len() < 10
                && !is_foreign
                && items.iter().any(|item| item.nesting() == 1)
        }) {
            let field = |(k, item): (usize, &Value)| Binding {
                name: format!("#{k}").into(),
                value: item.clone(),
                site: Span::new(site.start(), site.end() + k),
                is_foreign: false,
                was_table: false,
            };
            groups(&path, &items.iter().enumerate().map(field).collect::<Vec<_>>(), language, all);
            continue;
        }
        let mut records = Vec::new();
        find_records(value, &mut records);
        // A record whose numbers are all lost is still looked into.
        if let (Value::Keyed(record), true) =
            (value, *was_table && value.is_record() && !value.has_numbers())
        {
            records.push(record);
        }
        for record in records.iter().filter(|_| !is_foreign) {
            let binding = |(key, slot): (&Key, &crate::input::source::values::Slot)| match key {
                Key::Field(name) => Some(Binding {
                    name: name.clone(),
                    value: slot.value.clone(),
                    site: slot.site,
                    is_foreign: false,
                    was_table: true,
                }),
                Key::Index(_) => None,
            };
            let mut fields: Vec<Binding> = record.slots.iter().filter_map(binding).collect();
            fields.retain(|field| !field.name.is_empty());
            fields.sort_by_key(|field| field.site);
            groups(&path, &fields, language, all);
        }
        match value {
            Value::Text(text, _)
                if ["name", "label", "id", "title"].contains(&names::plain(name).as_str()) =>
            {
                group.title = Some(text.to_string())
            }
            Value::Number(x) => group.scalars.push((name.to_string(), x.clone(), *site)),
            _ => {}
        }
        let form = form(value, if shown.is_empty() { "" } else { &path }, *site, language)
            .filter(|_| records.is_empty() || value.symbol().is_some());
        // Most names hold a value that nothing is known about, and are no part of a table.
        let form = form.filter(|form| {
            !matches!(form, Form::Unknown(_))
                || *was_table
                || names::may_be_part(shown)
                || names::may_be_entry(shown)
        });
        let array = |form| Array {
            is_foreign: *is_foreign,
            was_known: *was_table,
            ..Array::new(
                shown,
                if shown.is_empty() { "an unnamed array".into() } else { path.clone() },
                *site,
                form,
            )
        };
        if !value.is_container()
            && !is_foreign
            && !matches!(value, Value::Nothing | Value::Function(_) | Value::Scope(_))
        {
            scalars.extend(
                names::indexed(name)
                    .map(|index| (index, Cell::new(value, Some(path.clone()), *site), *site)),
            );
        }
        group.arrays.extend(form.map(array));
    }
    join_rows(&mut group.arrays, &scalars);
    let inner =
        all[place + 1..].iter().flat_map(|group| &group.arrays).filter(|array| !array.is_joined);
    let given = reach(
        group
            .arrays
            .iter()
            .chain(inner)
            .filter(|array| array.is_matrix() || array.may_be_part)
            .flat_map(Array::terms),
        |_| {},
    );
    let mut joined = join_scalars(scalars);
    // Scalars that an array is built from are no table of their own.
    let is_lost = |array: &Array| array.is_lost() && !array.is_foreign && path.is_empty();
    joined.retain(|family| {
        !family.is_among(&given)
            && group
                .arrays
                .iter()
                .all(|array| array.core != family.core || !(array.has_numbers() || is_lost(array)))
    });
    group.arrays.retain(|array| {
        array.has_numbers()
            || joined.iter().all(|family| family.core != array.core || !family.has_numbers())
    });
    group.arrays.retain(|array| {
        !(matches!(array.form, Form::Unknown(_))
            && names::indexed(&array.name).is_some_and(|(stem, _)| {
                joined.iter().any(|family| family.name == stem && family.has_numbers())
            }))
    });
    group.arrays.extend(joined);
    group.arrays.sort_by_key(|array| array.site);
    all[place] = group;
}

fn find_records<'v>(value: &'v Value, found: &mut Vec<&'v Keyed>) {
    match value {
        Value::Keyed(keyed) if !keyed.has_indices() && value.has_numbers() => found.push(keyed),
        Value::Keyed(keyed) if value.nesting() > 2 => {
            keyed.slots.values().for_each(|slot| find_records(&slot.value, found))
        }
        Value::List(list) if value.nesting() > 2 => {
            list.items.iter().for_each(|item| find_records(item, found))
        }
        _ => {}
    }
}

fn form(value: &Value, path: &str, site: Span, language: Language) -> Option<Form> {
    let unknown = |symbol: Symbol| Some(Form::Unknown(Doubt::of(symbol)));
    let label = |indices: &[i64]| (!path.is_empty()).then(|| language.entry(path, indices));
    let entries =
        |row: &Value| -> Option<Vec<(i64, Value)>> {
            match row {
                Value::List(list) => Some(
                    (list.first.unwrap_or(language.rules().first_index)..)
                        .zip(list.items.iter().cloned())
                        .collect(),
                ),
                Value::Keyed(keyed) => keyed
                    .slots
                    .iter()
                    .map(|(key, slot)| {
                        if let Key::Index(k) = key { Some((*k, slot.value.clone())) } else { None }
                    })
                    .collect(),
                Value::Nothing => Some(Vec::new()),
                _ => None,
            }
        };
    let is_lost = |x: &Value| matches!(x, Value::Unknown(symbol) if symbol.cause.is_doubt());
    let is_dense = |value: &Value| !matches!(value, Value::Keyed(keyed) if keyed.base.is_some());
    match value {
        Value::Unknown(symbol) if symbol.cause == Cause::Blank => return None,
        Value::Unknown(symbol) => return unknown(*symbol),
        // Its rows are lost one by one.
        Value::List(list) if list.items.len() > 1 && list.items.iter().all(is_lost) => {
            return unknown(list.items[0].symbol()?);
        }
        Value::Keyed(keyed) if !keyed.has_indices() => {
            return keyed.base.filter(|base| base.cause.is_doubt()).and_then(unknown);
        }
        Value::Keyed(keyed) if keyed.base.is_some_and(|base| base.cause.is_doubt()) => {
            return unknown(keyed.base?);
        }
        _ if value.entries() > (MAX_STAGES + 2).pow(2) => {
            return Some(Form::Unknown(Doubt { span: site, cause: TOO_MANY_STAGES }));
        }
        _ => {}
    }
    let outer = entries(value).filter(|outer| !outer.is_empty() && value.nesting() < 3)?;
    if outer.iter().all(|(_, x)| x.nesting() == 0 && x.items().is_none()) {
        // A first node is never read, so it may be left as `null`.
        let cell = |k: i64, x: &Value| match x {
            Value::Nothing if k == outer[0].0 && value.has_numbers() => Cell::of(Term::unset(site)),
            _ => Cell::new(x, label(&[k]), site),
        };
        let cells = outer.iter().map(|(k, x)| (*k, cell(*k, x)));
        let is_shifted =
            matches!(value, Value::List(list) if list.first.is_some_and(|first| first > 1));
        return Some(if is_dense(value) && !is_shifted {
            Form::Vector(cells.map(|(_, cell)| cell).collect())
        } else {
            Form::Entries(cells.collect())
        });
    }
    let mut rows = Vec::new();
    for (i, row) in &outer {
        // A number among rows is a row of one entry.
        let cells =
            entries(row).unwrap_or_else(|| vec![(language.rules().first_index, row.clone())]);
        if let Some(symbol) =
            row.symbol().filter(|symbol| row.nesting() == 0 || symbol.cause.is_doubt())
        {
            return unknown(symbol);
        }
        rows.push(
            cells
                .iter()
                .map(|(j, x)| ((*i, *j), Cell::new(x, label(&[*i, *j]), site)))
                .collect::<Vec<_>>(),
        );
    }
    let is_gapless = outer.windows(2).all(|pair| pair[0].0.checked_add(1) == Some(pair[1].0));
    let starts_late =
        |row: &Value| matches!(row, Value::List(list) if list.first.is_some_and(|first| first > 1));
    Some(
        match is_gapless
            && outer.iter().all(|(_, row)| is_dense(row) && !starts_late(row))
            && (is_dense(value) || outer[0].0 <= language.rules().first_index)
        {
            true => Form::Rows(
                rows.into_iter()
                    .map(|row| row.into_iter().map(|(_, cell)| cell).collect())
                    .collect(),
            ),
            false => Form::Grid(rows.into_iter().flatten().collect()),
        },
    )
}
