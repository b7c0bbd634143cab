//! The values of a problem or polygon file by their keys, with errors that point at them.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Node, Shape};
use crate::error::{Error, Result, unknown};
use crate::input::draft::Cell;
use crate::input::rational;

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(crate) struct Keyed<'a> {
    key: &'a str,
    pub node: &'a Node,
    pub text: &'a str,
}

impl<'a> Keyed<'a> {
    pub fn root(node: &'a Node, text: &'a str) -> Self {
        Self { key: "", node, text }
    }

    /// Empty unless it is a table.
    fn members(self) -> &'a [(Cell, Node)] {
        if let Shape::Table(members) = &self.node.shape { members } else { &[] }
    }

    pub fn check_keys(self, known: &[&str]) -> Result<()> {
        match self.members().iter().find(|(key, _)| !known.contains(&key.text.as_str())) {
            Some((key, _)) => Err(unknown("key", &key.text, known).at(self.text, key.offset)),
            None => Ok(()),
        }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        let (key, node) = self.members().iter().find(|(own, _)| own.text == key)?;
        Some(Self { key: &key.text, node, ..self })
    }

    /// `None` unless it is a list.
    pub fn items(self) -> Option<Vec<Self>> {
        let Shape::List(items) = &self.node.shape else { return None };
        Some(items.iter().map(|node| Self { node, ..self }).collect())
    }

    /// Gives an error this key and this place.
    pub fn blame(self, error: Error) -> Error {
        error.about(format!("`{}`", self.key)).at(self.text, self.node.offset)
    }

    pub fn invalid(self, cause: impl Into<String>) -> Error {
        self.blame(Error::invalid(cause))
    }

    pub fn string(self) -> Result<&'a str> {
        let quoted = self.node.single(self.text).filter(|(_, is_quoted)| *is_quoted);
        quoted.map(|(value, _)| value).ok_or_else(|| self.invalid("expected text in quotes"))
    }

    /// A bare number, or a fraction or a decimal in quotes.
    pub fn rational(self) -> Result<BigRational> {
        let (value, _) =
            self.node.single(self.text).ok_or_else(|| self.invalid("expected a number"))?;
        rational(value).map_err(|error| self.blame(error.about("expected a number or a fraction")))
    }

    /// The nearest `f64`, which may be infinite or NaN.
    pub fn float(self) -> Result<f64> {
        let bare = self
            .node
            .single(self.text)
            .and_then(|(value, is_quoted)| value.parse().ok().filter(|_| !is_quoted));
        bare.map_or_else(|| self.rational().map(|x| x.to_f64().unwrap_or(f64::NAN)), Ok)
    }

    pub fn finite(self) -> Result<f64> {
        Some(self.float()?)
            .filter(|x| x.is_finite())
            .ok_or_else(|| self.invalid("expected a finite number"))
    }

    pub fn positive(self) -> Result<f64> {
        Some(self.finite()?)
            .filter(|&x| x > 0.0)
            .ok_or_else(|| self.invalid("expected a positive number"))
    }
}
