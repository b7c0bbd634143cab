//! Arrays that stand in data and not in code, as in another project's JSON. They get their roles
//! in the same way.

use std::rc::Rc;

use super::Language;
use super::machine::{Binding, quoted};
use super::read::Context;
use super::syntax::tree::Span;
use super::values::{Cause, Key, Keyed, Layout, Outcome, Slot, Symbol, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::input::document::{Node, Shape};
use crate::input::reading::{Effort, Reading};

pub(crate) fn read(text: &str, root: &Node, effort: Effort) -> Result<Vec<Reading>> {
    let too_large = |cause: Cause| {
        effort.excuse(Error::new(ErrorKind::Limit, cause.reason()).at(text, root.offset), false)
    };
    let value = value(root, text).map_err(too_large)?;
    let binding = Binding::table("#", value, Span::default());
    // Entries are named as JavaScript would name them.
    let context = Context { text, language: Language::JavaScript, effort, suppositions: &[] };
    let mut readings = context.of_bindings(vec![binding], "JSON")?;
    for reading in readings.iter_mut().filter(|reading| !reading.title.is_empty()) {
        reading.draft.iter_mut().for_each(|draft| draft.name = Some(reading.title.clone()));
    }
    Ok(readings)
}

fn value(node: &Node, text: &str) -> Outcome {
    let span = |length: usize| Span::new(node.offset, node.offset + length);
    Ok(match &node.shape {
        Shape::Null => Value::Nothing,
        Shape::Text(word) if text[node.offset..].starts_with('"') => {
            Value::Text(word.as_str().into(), span(word.len() + 2))
        }
        Shape::Text(number) => quoted(number, span(number.len())).map_or_else(
            |cause| {
                Value::Unknown(Symbol {
                    id: 0,
                    root: 0,
                    whole: 0,
                    call: None,
                    span: span(number.len()),
                    cause,
                })
            },
            Value::Number,
        ),
        Shape::List(items) => Value::list(
            items.iter().map(|item| value(item, text)).collect::<Outcome<_>>()?,
            Layout::Row,
        )?,
        Shape::Table(members) => {
            let mut record = Keyed::default();
            for (key, member) in members {
                let (name, site) = (
                    Key::Field(key.text.as_str().into()),
                    Span::new(key.offset, key.offset + key.text.len()),
                );
                let twice = Symbol {
                    id: 0,
                    root: 0,
                    whole: 0,
                    call: None,
                    span: site,
                    cause: Cause::Doubt("this key is given twice"),
                };
                let member = if record.slots.contains_key(&name) {
                    Value::Unknown(twice)
                } else {
                    value(member, text)?
                };
                record.put(name, Slot::new(member, site))?;
            }
            Value::Keyed(Rc::new(record))
        }
    })
}
