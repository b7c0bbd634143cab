//! The tree that TOML and JSON have in common, with places, and with numbers kept as text.

use crate::error::{Error, Result};
use crate::input::draft::Cell;

/// A tableau file nests four deep.
const MAX_DEPTH: usize = 16;

pub(crate) struct Node {
    pub offset: usize,
    pub shape: Shape,
}

pub(crate) enum Shape {
    /// A string, a number or a flag.
    Text(String),
    Null,
    List(Vec<Node>),
    Table(Vec<(Cell, Node)>),
}

pub(crate) fn check_depth(depth: usize, text: &str, offset: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(
            Error::limit(format!("lists and tables may nest {MAX_DEPTH} deep")).at(text, offset)
        );
    }
    Ok(())
}

impl Node {
    fn not(&self, text: &str, what: &str, shape: &str) -> Error {
        Error::invalid(format!("{what} must be {shape}")).at(text, self.offset)
    }

    pub(crate) fn is_quoted(&self, text: &str) -> bool {
        text.get(self.offset..).is_some_and(|rest| rest.starts_with(['"', '\'']))
    }

    /// Its text, if it is a single value, and whether that stands in quotes.
    #[cfg(feature = "numerics")]
    pub fn single(&self, text: &str) -> Option<(&str, bool)> {
        let Shape::Text(value) = &self.shape else { return None };
        Some((value, self.is_quoted(text)))
    }

    pub(crate) fn cell(self, text: &str, what: &str) -> Result<Cell> {
        let quote = usize::from(self.is_quoted(text));
        match &self.shape {
            Shape::Text(value) => Ok(Cell::new(value, self.offset + quote)),
            Shape::Null => Ok(Cell::new("null", self.offset)),
            _ => Err(self.not(text, what, "a single value")),
        }
    }

    pub(crate) fn items(self, text: &str, what: &str) -> Result<Vec<Self>> {
        match self.shape {
            Shape::List(items) => Ok(items),
            _ => Err(self.not(text, what, "a list in square brackets")),
        }
    }

    pub(crate) fn members(self, text: &str, what: &str) -> Result<Vec<(Cell, Self)>> {
        match self.shape {
            Shape::Table(members) => Ok(members),
            _ => Err(self.not(text, what, "a table of keys and values")),
        }
    }
}
