//! JSON, with every bare number taken from its text.

use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::node::{Node, Shape, check_depth};
use crate::error::{Error, Result};
use crate::input::draft::{Cell, lines};

pub(crate) fn parse(text: &str) -> Result<Node> {
    let root: &RawValue = serde_json::from_str(text).map_err(|error| {
        let line = lines(text).nth(error.line().saturating_sub(1)).map_or(0, |(start, _)| start);
        invalid(&error).at(text, line + error.column().saturating_sub(1))
    })?;
    node(text, root, 0)
}

fn invalid(error: &serde_json::Error) -> Error {
    Error::invalid(format!(
        "invalid JSON: {}",
        error.to_string().split(" at line ").next().unwrap_or("")
    ))
}

fn node(text: &str, value: &RawValue, depth: usize) -> Result<Node> {
    // A raw value borrows from the text, so its address gives its place.
    let raw = value.get();
    let offset = raw.as_ptr().addr() - text.as_ptr().addr();
    check_depth(depth, text, offset)?;
    let refused = |error: serde_json::Error| invalid(&error).at(text, offset);
    let shape = match raw.as_bytes().first() {
        Some(b'"') => Shape::Text(serde_json::from_str(raw).map_err(refused)?),
        Some(b'n') => Shape::Null,
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(raw).map_err(refused)?;
            Shape::List(
                items.into_iter().map(|item| node(text, item, depth + 1)).collect::<Result<_>>()?,
            )
        }
        Some(b'{') => {
            let members = serde_json::Deserializer::from_str(raw)
                .deserialize_map(Members)
                .map_err(refused)?;
            let member = |(key, value): (&RawValue, &RawValue)| {
                Ok((node(text, key, depth)?.cell(text, "a key")?, node(text, value, depth + 1)?))
            };
            Shape::Table(members.into_iter().map(member).collect::<Result<Vec<(Cell, Node)>>>()?)
        }
        _ => Shape::Text(raw.to_owned()),
    };
    Ok(Node { offset, shape })
}

/// Keeps every member of an object, where a map would silently drop a repeated key.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(
        self,
        mut map: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
