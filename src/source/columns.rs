//! Listings in columns, as Feagin publishes them: a header such as `k j β[k,j]`, and under it one
//! line an entry.

use std::rc::Rc;

use super::Language;
use super::machine::{Binding, quoted};
use super::read::Context;
use super::syntax::tree::Span;
use super::values::{Cause, Key, Keyed, Slot, Symbol, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::input::draft::{Cell, lines, passed_over};
use crate::input::reading::{Effort, Reading};
use crate::source::names;
use crate::tableau::part::Part;

/// The name of the array and the number of its indices.
fn header(line: &str) -> Option<(&str, usize)> {
    let (head, indices) = line.trim().strip_suffix([']', ')'])?.split_once(['[', '('])?;
    let mut words: Vec<&str> = head.split_whitespace().collect();
    let name = words.pop()?;
    let is_header =
        matches!(words.len(), 1 | 2) && indices.split(',').map(str::trim).eq(words.iter().copied());
    is_header.then_some((name, words.len()))
}

pub(crate) fn has_columns(text: &str) -> bool {
    text.lines().any(|line| header(line).is_some_and(|(_, indices)| indices == 2))
}

pub(crate) fn read(text: &str, effort: Effort) -> Result<Vec<Reading>> {
    let blank =
        Symbol { id: 0, root: 0, whole: 0, call: None, span: Span::default(), cause: Cause::Blank };
    let (mut arrays, mut notes): (Vec<(Binding, Keyed, usize)>, _) = (Vec::new(), Vec::new());
    for (at, line) in lines(text).filter(|(_, line)| line.contains(char::is_alphanumeric)) {
        let first = Cell::new(line, at);
        let refuse = |message: &str| Error::invalid(message).at(text, first.offset);
        if let Some((name, indices)) = header(line) {
            // A β does not survive every code page.
            let name =
                if indices == 2 && names::matrix_letter(name).is_none() { "β" } else { name };
            if arrays.iter().any(|(known, ..)| *known.name == *name) {
                return Err(refuse("this array is listed twice; keep one method in a listing"));
            }
            let site = Span::new(first.offset, at + line.len());
            arrays.push((Binding::table(name, Value::Nothing, site), Keyed::over(blank), indices));
            continue;
        }
        let is_row = first.text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        let Some((_, array, count)) = arrays.last_mut().filter(|_| is_row) else {
            notes.push(first);
            continue;
        };
        let (mut rest, mut keys) = (first.text.as_str(), Vec::new());
        for _ in 0..*count {
            let (index, after) = rest
                .split_once(char::is_whitespace)
                .ok_or_else(|| refuse("this line has too few columns"))?;
            keys.push(Key::Index(
                index
                    .parse::<u16>()
                    .map_err(|_| refuse("this line does not start with the indices of an entry"))?
                    .into(),
            ));
            rest = after.trim_start();
        }
        let span = Span::new(
            first.offset + first.text.len() - rest.len(),
            first.offset + first.text.len(),
        );
        let value = Value::Number(
            quoted(rest, span)
                .map_err(|cause| Error::invalid(cause.reason()).at(text, span.start()))?,
        );
        let mut row = match keys.get(1).and_then(|_| array.take(&keys[0])).map(|slot| slot.value) {
            Some(Value::Keyed(row)) => Rc::unwrap_or_clone(row),
            _ => Keyed::over(blank),
        };
        let (owner, key) = if let Some(column) = keys.get(1) {
            (&mut row, column)
        } else {
            (&mut *array, &keys[0])
        };
        if owner.slots.contains_key(key) {
            return Err(refuse("this entry is listed twice"));
        }
        let mut stored = owner.put(key.clone(), Slot::new(value, span));
        if keys.len() == 2 {
            stored =
                stored.and(array.put(keys[0].clone(), Slot::new(Value::Keyed(row.into()), span)));
        }
        stored
            .map_err(|cause| Error::new(ErrorKind::Limit, cause.reason()).at(text, first.offset))?;
    }
    let bindings = arrays
        .into_iter()
        .map(|(binding, array, _)| Binding { value: Value::Keyed(array.into()), ..binding });
    let context = Context { text, language: Language::Listing, effort, suppositions: &[] };
    let mut readings = context.of_bindings(bindings.collect(), "a listing in columns")?;
    let note = passed_over(text, &notes)?;
    for draft in readings.iter_mut().filter_map(|reading| reading.draft.as_mut().ok()) {
        draft.assumed.extend(note.clone().map(|note| (Part::A, note)));
    }
    Ok(readings)
}
