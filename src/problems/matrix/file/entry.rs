//! The matrices, vectors and terms that the keys of a problem file name.

use std::path::Path;

use super::market;
use crate::error::{Error, ErrorKind, Result};
use crate::input::document::keys::Keyed;
use crate::numeric::Sparse;
use crate::problems::matrix::problem::Term;
use crate::problems::matrix::time::time_function::TimeFunction;

const MAX_TERMS: usize = 100;

/// The most numbers in the vectors of one sum of terms.
const MAX_NUMBERS: usize = 50_000_000;

/// What the values of a problem file depend on.
#[derive(Clone, Copy)]
pub(in crate::problems::matrix) struct Context<'a> {
    pub path: &'a Path,
    /// T.
    pub end: f64,
}

impl Context<'_> {
    /// The matrix in the file that this entry names.
    pub fn matrix(self, entry: Keyed) -> Result<Sparse<f64>> {
        let path = self.path.with_file_name("").join(entry.string()?);
        market::read(&path).map_err(|error| match error.kind() {
            // A file that is not there is the fault of the line that names it.
            ErrorKind::Io => entry.blame(Error::new(ErrorKind::Io, error.to_string())),
            _ => error,
        })
    }

    /// A file with one column or one row, a list, or one number for all entries. Its length is one
    /// of `lengths`; the first, for a single number.
    pub fn vector(self, entry: Keyed, lengths: &[usize]) -> Result<Vec<f64>> {
        let vector = if entry.string().is_ok() {
            let matrix = self.matrix(entry)?;
            let (rows, columns) = (matrix.rows(), matrix.columns());
            if rows != 1 && columns != 1 {
                return Err(
                    entry.invalid(format!("expected a vector, not a {rows}×{columns} matrix"))
                );
            }
            let mut vector = vec![0.0; rows * columns];
            matrix.entries().for_each(|(i, j, &x)| vector[i + j] = x);
            vector
        } else if let Some(items) = entry.items() {
            items.into_iter().map(Keyed::finite).collect::<Result<_>>()?
        } else {
            vec![entry.finite()?; lengths[0]]
        };
        if lengths.contains(&vector.len()) {
            return Ok(vector);
        }
        let mut expected: Vec<_> = lengths.iter().map(usize::to_string).collect();
        expected.dedup();
        Err(entry.invalid(format!(
            "expected {} numbers, but there are {}",
            expected.join(" or "),
            vector.len()
        )))
    }

    fn time_function(self, entry: Keyed) -> Result<TimeFunction> {
        let (formula, start) = (entry.string()?, entry.node.offset);
        let mut function = TimeFunction::parse(formula, self.end).map_err(|(error, offset)| {
            // With escapes in the string, only its start can be pointed at.
            let quotes = entry.text[start..].find(formula).filter(|&quotes| quotes <= 4);
            entry.blame(error.at(entry.text, start + quotes.map_or(0, |quotes| quotes + offset)))
        })?;
        function.failure =
            function.failure.at(entry.text, start).in_file(self.path.display().to_string());
        Ok(function)
    }

    /// One table or several, each with `time` and `vector`.
    pub fn terms(self, entry: Keyed, lengths: &[usize]) -> Result<Vec<Term>> {
        let items = entry.items().unwrap_or(vec![entry]);
        if items.len() > MAX_TERMS || items.len() * lengths[0] > MAX_NUMBERS {
            let limit = format!("at most {MAX_TERMS} terms, with {MAX_NUMBERS} numbers in all");
            return Err(entry.blame(Error::limit(limit)));
        }
        let term = |item: Keyed| {
            let incomplete = || item.invalid("expected a table with `time` and `vector`");
            item.check_keys(&["time", "vector"])?;
            Ok(Term {
                time: self.time_function(item.get("time").ok_or_else(incomplete)?)?,
                vector: self.vector(item.get("vector").ok_or_else(incomplete)?, lengths)?,
            })
        };
        items.into_iter().map(term).collect()
    }
}
