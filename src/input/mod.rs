//! From text to tableau. Each notation has one reader, and all of them fill the same draft.

mod assemble;
mod butcher;
pub(crate) mod catalogue;
mod claims;
mod constants;
mod decode;
mod document;
mod draft;
mod expression;
mod listing;
mod notation;

use std::io;
use std::path::Path;

use num_rational::BigRational;

pub(crate) use decode::read_text;

use crate::error::{Error, ErrorKind, Result, unknown};
use crate::exact::evaluate::Scope;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::family::Family;

/// Word operations for evaluating the numbers of one file.
const READING_BUDGET: u64 = 2_000_000_000;
/// The most bytes of one tableau.
const MAX_BYTES: usize = 16 << 20;

/// Loads a method from a file, from `-` (standard input), by its name in the catalogue, or as
/// `family:stages`. A file goes before a name.
///
/// # Errors
/// With file, place and cause, if there is no such method or its text is unusable.
pub fn load(method: &str) -> Result<Tableau> {
    if method == "-" {
        let read = decode::read_from(io::stdin().lock())
            .and_then(|text| read(&text, "standard input", false));
        return read.map_err(|error| error.in_file("standard input"));
    }
    let path = Path::new(method);
    if path.exists() && !(path.is_dir() && catalogue::text(method).is_some()) {
        return load_file(path);
    }
    by_name(method).map_err(|error| error.in_file(method))
}

/// Loads a tableau file in any of the supported notations and encodings.
///
/// # Errors
/// With file, place and cause, if it cannot be read or is unusable.
pub fn load_file(path: impl AsRef<Path>) -> Result<Tableau> {
    let path = path.as_ref();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    read(&read_text(path)?, &name, is_toml)
        .map_err(|error| error.in_file(path.display().to_string()))
}

/// Reads a tableau from text, recognising the notation from the content.
///
/// # Errors
/// With place and cause, if the text is unusable or ambiguous.
pub fn parse(text: &str) -> Result<Tableau> {
    read(&decode::tidy(text), "unnamed", false)
}

/// Reads an exact number such as `1/4`, `0.25` or `1e-12`.
///
/// # Errors
/// If the text is no formula, or its value is irrational.
pub fn rational(text: &str) -> Result<BigRational> {
    let value = work::within(READING_BUDGET, "reading", || {
        Scope::default().evaluate(&expression::parse(text, &[]).map_err(|(error, _)| error)?)
    })??;
    value
        .simplified()
        .as_rational()
        .cloned()
        .ok_or_else(|| Error::invalid("the value must be rational"))
}

fn read(text: &str, default_name: &str, is_toml: bool) -> Result<Tableau> {
    if text.len() > MAX_BYTES {
        return Err(Error::limit(format!("a tableau may take {} MiB", MAX_BYTES >> 20)));
    }
    work::within(READING_BUDGET, "evaluating the entries", || {
        assemble::tableau(text, notation::read(text, is_toml)?, default_name)
    })?
}

pub(crate) fn load_from_catalogue(name: &str) -> Result<Tableau> {
    let no_such = || unknown("file or method", name, &catalogue::names().collect::<Vec<_>>());
    read(catalogue::text(name).ok_or_else(no_such)?, name, true)
}

fn by_name(name: &str) -> Result<Tableau> {
    let looks_like_a_path = name.contains(['/', '\\']) || Path::new(name).extension().is_some();
    match name.split_once(':') {
        Some((family, stages)) if !name.contains(['/', '\\']) => {
            Tableau::family(family.parse()?, draft::count(stages, "the number of stages")?)
        }
        _ if looks_like_a_path => Err(Error::new(ErrorKind::Io, "no such file")),
        _ if name.parse::<Family>().is_ok() => {
            Err(Error::invalid(format!("a family needs its number of stages, as in `{name}:3`")))
        }
        _ => load_from_catalogue(name),
    }
}

impl Tableau {
    /// Adds a claim such as `order=5`, in place of any that the file makes on the same key.
    ///
    /// # Errors
    /// If the key is no scalar key of the `verify` JSON, or the value does not suit it.
    pub fn expect(mut self, claim: &str) -> Result<Self> {
        let no_value = || {
            Error::invalid(format!("a claim has the form key=value, as in order=5, not `{claim}`"))
        };
        let (key, value) = claim.split_once('=').ok_or_else(no_value)?;
        let claim = work::within(READING_BUDGET, "reading", || {
            claims::claim(key, value, &mut self.scope)
        })??;
        self.claims.retain(|other| other.property != claim.property);
        self.claims.push(claim);
        Ok(self)
    }
}
