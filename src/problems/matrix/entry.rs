//! The values of a problem file, read with errors that point at them.

use std::path::Path;

use num_rational::BigRational;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::problem::Term;
use super::time_function::TimeFunction;
use super::{formula, market};
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::numeric::{Real, Sparse};

const MAX_TERMS: usize = 100;

/// The most numbers in the vectors of one sum of terms.
const MAX_NUMBERS: usize = 50_000_000;

/// A table of the file.
pub(super) struct Section<'a> {
    table: &'a DeTable<'a>,
    text: &'a str,
    path: &'a Path,
}

/// A key with its value.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    key: &'static str,
    value: &'a Spanned<DeValue<'a>>,
    text: &'a str,
    path: &'a Path,
}

impl<'a> Section<'a> {
    pub fn new(table: &'a DeTable<'a>, text: &'a str, path: &'a Path) -> Self {
        Self { table, text, path }
    }

    pub fn check_keys(&self, known: &[&str]) -> Result<()> {
        match self.table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) {
            Some(key) => Err(unknown("key", key.get_ref(), known).at(self.text, key.span().start)),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &'static str) -> Option<Entry<'a>> {
        let (text, path) = (self.text, self.path);
        self.table.get(key).map(|value| Entry { key, value, text, path })
    }
}

impl<'a> Entry<'a> {
    /// Gives an error this key and this place.
    pub fn blame(self, error: Error) -> Error {
        error.about(format!("`{}`", self.key)).at(self.text, self.value.span().start)
    }

    pub fn invalid(self, cause: impl Into<String>) -> Error {
        self.blame(Error::invalid(cause))
    }

    pub fn string(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.invalid("expected text in quotes"))
    }

    /// A bare number, or a fraction or a decimal in quotes.
    pub fn rational(self) -> Result<BigRational> {
        let text = match self.value.get_ref() {
            DeValue::String(text) => text,
            DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str(),
            DeValue::Float(float) => float.as_str(),
            _ => return Err(self.invalid("expected a number")),
        };
        let moved = |error: Error| self.blame(Error::new(error.kind(), error.message()));
        crate::input::rational(text).map_err(moved)
    }

    fn number(self) -> Result<f64> {
        let bare = self.value.get_ref().as_float().and_then(|float| float.as_str().parse().ok());
        let number = bare.map_or_else(|| self.rational().map(|x| f64::from_rational(&x)), Ok)?;
        if number.is_finite() { Ok(number) } else { Err(self.invalid("expected a finite number")) }
    }

    pub fn positive(self) -> Result<f64> {
        let number = self.number()?;
        if number > 0.0 { Ok(number) } else { Err(self.invalid("expected a positive number")) }
    }

    /// The matrix in the file that this entry names.
    pub fn matrix(self) -> Result<Sparse<f64>> {
        let path = self.path.with_file_name("").join(self.string()?);
        market::read(&path).map_err(|error| match error.kind() {
            // A file that is not there is the fault of the line that names it.
            ErrorKind::Io => self.blame(Error::new(ErrorKind::Io, error.to_string())),
            _ => error,
        })
    }

    /// A file with one column or one row, a list, or one number for all entries. Its length is one
    /// of `lengths`; the first, for a single number.
    pub fn vector(self, lengths: &[usize]) -> Result<Vec<f64>> {
        let vector = match self.value.get_ref() {
            DeValue::String(_) => {
                let matrix = self.matrix()?;
                let (rows, columns) = (matrix.rows(), matrix.columns());
                if rows != 1 && columns != 1 {
                    return Err(
                        self.invalid(format!("expected a vector, not a {rows}×{columns} matrix"))
                    );
                }
                let mut vector = vec![0.0; rows * columns];
                matrix.entries().for_each(|(i, j, &x)| vector[i + j] = x);
                vector
            }
            DeValue::Array(items) => {
                items.iter().map(|value| Self { value, ..self }.number()).collect::<Result<_>>()?
            }
            _ => vec![self.number()?; lengths[0]],
        };
        if lengths.contains(&vector.len()) {
            return Ok(vector);
        }
        let mut expected: Vec<_> = lengths.iter().map(usize::to_string).collect();
        expected.dedup();
        Err(self.invalid(format!(
            "expected {} numbers, but there are {}",
            expected.join(" or "),
            vector.len()
        )))
    }

    fn time_function(self) -> Result<TimeFunction> {
        let (formula, span) = (self.string()?, self.value.span());
        let mut function = formula::parse(formula).map_err(|(error, offset)| {
            // With escapes in the string, only its start can be pointed at.
            let start = self.text[span.clone()].find(formula).map_or(0, |quote| quote + offset);
            self.blame(error.at(self.text, span.start + start))
        })?;
        let file = self.path.display().to_string();
        function.failure = function.failure.at(self.text, span.start).in_file(file);
        Ok(function)
    }

    /// One table or several, each with `time` and `vector`.
    pub fn terms(self, lengths: &[usize]) -> Result<Vec<Term>> {
        let items = match self.value.get_ref() {
            DeValue::Array(items) => &items[..],
            _ => std::slice::from_ref(self.value),
        };
        if items.len() > MAX_TERMS || items.len() * lengths[0] > MAX_NUMBERS {
            let limit = format!("at most {MAX_TERMS} terms, with {MAX_NUMBERS} numbers in all");
            return Err(self.blame(Error::limit(limit)));
        }
        items.iter().map(|value| Self { value, ..self }.term(lengths)).collect()
    }

    fn term(self, lengths: &[usize]) -> Result<Term> {
        let incomplete = || self.invalid("expected a table with `time` and `vector`");
        let table = self.value.get_ref().as_table().ok_or_else(incomplete)?;
        let section = Section::new(table, self.text, self.path);
        section.check_keys(&["time", "vector"])?;
        Ok(Term {
            time: section.get("time").ok_or_else(incomplete)?.time_function()?,
            vector: section.get("vector").ok_or_else(incomplete)?.vector(lengths)?,
        })
    }
}
