//! TOML, with every bare number taken from its text.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::node::{Node, Shape, check_depth};
use crate::error::{Error, Result};
use crate::input::draft::Cell;

pub(crate) fn parse(text: &str) -> Result<Node> {
    let root = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let word =
            text.get(offset..).and_then(|rest| rest.split([',', ']', '\n']).next()).unwrap_or("");
        let hint = if word.contains(['/', '(', '*']) && !word.contains('"') {
            "; formulas need quotes, as in \"1/2\""
        } else {
            ""
        };
        match error.message() {
            message if message.contains("recurs") => Error::limit("lists and tables nest too deep"),
            message => Error::invalid(format!("invalid TOML: {message}{hint}")),
        }
        .at(text, offset)
    })?;
    Ok(Node { offset: 0, shape: table(text, root.get_ref(), 0)? })
}

fn table(text: &str, table: &DeTable<'_>, depth: usize) -> Result<Shape> {
    let mut members = Vec::new();
    for (key, value) in table {
        members.push((Cell::new(key.get_ref(), key.span().start), node(text, value, depth + 1)?));
    }
    members.sort_by_key(|(key, _)| key.offset);
    Ok(Shape::Table(members))
}

fn node(text: &str, value: &Spanned<DeValue<'_>>, depth: usize) -> Result<Node> {
    let offset = value.span().start;
    check_depth(depth, text, offset)?;
    let shape = match value.get_ref() {
        DeValue::String(string) => Shape::Text(string.to_string()),
        DeValue::Array(items) => Shape::List(
            items.iter().map(|item| node(text, item, depth + 1)).collect::<Result<_>>()?,
        ),
        DeValue::Table(members) => table(text, members, depth)?,
        DeValue::Datetime(_) => {
            return Err(Error::invalid("a date is not a number").at(text, offset));
        }
        // TOML's underscores only ever group digits.
        _ => Shape::Text(text[value.span()].replace('_', "")),
    };
    Ok(Node { offset, shape })
}
