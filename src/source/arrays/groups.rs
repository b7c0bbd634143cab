//! Sorts what a scope holds into arrays. Scalars such as `a21`, and rows such as `a3`, join up.

use super::numbered::{Scalar, join_rows, join_scalars};
use super::{Array, Cell, Doubt, Form, Group, reach};
use crate::source::machine::Binding;
use crate::source::names;
use crate::source::syntax::language::Language;
use crate::source::syntax::tree::Span;
use crate::source::values::{Cause, Key, Keyed, Symbol, TOO_MANY_STAGES, Value};
use crate::tableau::MAX_STAGES;

/// A longer list of arrays holds data, and not the parts of one method.
const LONGEST_TUPLE: usize = 9;

/// The group of these variables, and then those of the records among them.
pub(crate) fn groups(path: &str, bindings: &[Binding], language: Language) -> Vec<Group> {
    let counts_from_one = language.rules().first_index == 1;
    let mut group = Group { path: path.into(), counts_from_one, ..Group::default() };
    let (mut inner, mut scalars) = (Vec::new(), Vec::new());
    for binding @ Binding { name, value, site, is_foreign, was_table } in bindings {
        let shown = if name.starts_with('#') { "" } else { name };
        let path =
            [path, shown].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
        let records = records(binding);
        for fields in records.iter().filter(|_| !is_foreign) {
            inner.extend(groups(&path, fields, language));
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
        let is_entry = !value.is_container()
            && !is_foreign
            && !matches!(value, Value::Nothing | Value::Function(_) | Value::Scope(_));
        if let Some(index) = is_entry.then(|| names::indexed(name)).flatten() {
            scalars.push((index, Cell::new(value, Some(path.clone()), *site), *site));
        }
        // Most names hold a value that nothing is known about, and are no part of a table.
        let may_matter = |form: &Form| {
            !matches!(form, Form::Unknown(_))
                || *was_table
                || names::may_be_part(shown)
                || names::may_be_entry(shown)
        };
        let form = form(value, if shown.is_empty() { "" } else { &path }, *site, language)
            .filter(|_| records.is_empty() || value.symbol().is_some())
            .filter(may_matter);
        let path = if shown.is_empty() { "an unnamed array".into() } else { path };
        group.arrays.extend(form.map(|form| Array {
            is_foreign: *is_foreign,
            was_known: *was_table,
            ..Array::new(shown, path, *site, form)
        }));
    }
    add_numbered(&mut group, &inner, scalars);
    inner.insert(0, group);
    inner
}

/// The fields of each record in a variable.
fn records(Binding { value, site, was_table, .. }: &Binding) -> Vec<Vec<Binding>> {
    // A tuple of a matrix and vectors is a record whose fields have no names.
    if let Some(items) = value.items()
        && value.nesting() == 3
        && items.len() <= LONGEST_TUPLE
        && items.iter().any(|item| item.nesting() == 1)
    {
        let field = |(k, item): (usize, &Value)| Binding {
            was_table: false,
            ..Binding::table(
                &format!("#{k}"),
                item.clone(),
                Span::new(site.start(), site.end() + k),
            )
        };
        return vec![items.iter().enumerate().map(field).collect()];
    }
    let mut records = Vec::new();
    find_records(value, &mut records);
    // A record whose numbers are all lost is still looked into.
    if let (Value::Keyed(record), true) =
        (value, *was_table && value.is_record() && !value.has_numbers())
    {
        records.push(record);
    }
    let fields = |record: &Keyed| {
        let named = record.slots.iter().filter_map(|(key, slot)| match key {
            Key::Field(name) if !name.is_empty() => {
                Some(Binding::table(name, slot.value.clone(), slot.site))
            }
            _ => None,
        });
        let mut fields: Vec<Binding> = named.collect();
        fields.sort_by_key(|field| field.site);
        fields
    };
    records.into_iter().map(fields).collect()
}

/// Joins numbered rows and scalars, unless they are only what another array is built from.
fn add_numbered(group: &mut Group, inner: &[Group], scalars: Vec<Scalar>) {
    join_rows(&mut group.arrays, &scalars);
    let inner = inner.iter().flat_map(|group| &group.arrays).filter(|array| !array.is_joined);
    let parts = group.arrays.iter().chain(inner).filter(|x| x.is_matrix() || x.may_be_part);
    let given = reach(parts.flat_map(Array::terms), |_| {});
    let is_lost = |array: &Array| array.is_lost() && !array.is_foreign && group.path.is_empty();
    let mut joined = join_scalars(scalars);
    joined.retain(|family| {
        let mut namesakes = group.arrays.iter().filter(|array| array.core == family.core);
        !family.is_among(&given) && !namesakes.any(|array| array.has_numbers() || is_lost(array))
    });
    let families = || joined.iter().filter(|family| family.has_numbers());
    group.arrays.retain(|array| {
        let stem = names::indexed(&array.name).filter(|_| matches!(array.form, Form::Unknown(_)));
        let is_member = stem.is_some_and(|(stem, _)| families().any(|family| family.name == stem));
        !is_member && (array.has_numbers() || families().all(|family| family.core != array.core))
    });
    group.arrays.extend(joined);
    group.arrays.sort_by_key(|array| array.site);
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

pub(crate) fn form(value: &Value, path: &str, site: Span, language: Language) -> Option<Form> {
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
            Value::Nothing if k == outer[0].0 && value.has_numbers() => Cell::unset(site),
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
