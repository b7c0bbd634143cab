//! Reads a free parameter, and a value for it.

use super::draft::Cell;
use super::expression::{self, Names, canonical_name};
use super::numbers::READING_BUDGET;
use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::parametric::Parametric;

/// The name under which formulas know the parameter.
pub(super) fn name(cell: &Cell) -> Result<String> {
    let name = canonical_name(&cell.text);
    match expression::parse(&cell.text, &Names::of([name.as_str()])) {
        _ if cell.text.contains([',', ';', ' ']) => Err(second_parameter()),
        Ok(Formula::Name(_)) => Ok(name),
        _ => Err(Error::invalid(format!("`{}` cannot be the name of a parameter", cell.text))),
    }
}

pub(super) fn second_parameter() -> Error {
    Error::invalid("only one parameter may be free; give the others a value under [constants]")
}

impl Parametric {
    /// Adds a claim, as [`Tableau::expect`] does. It is made of every member.
    ///
    /// # Errors
    /// As [`Tableau::expect`].
    pub fn expect(self, claim: &str) -> Result<Self> {
        Ok(Self { sample: self.sample.expect(claim)?, ..self })
    }

    /// The member at a value such as `1/4` or `1 - 1/sqrt(2)`, which may also be written `g=1/4`.
    /// Its numbers are taken literally, unless the file gives a tolerance.
    ///
    /// # Errors
    /// If the text is no formula or names another parameter, or an entry is undefined there.
    pub fn at(&self, value: &str) -> Result<Tableau> {
        let parameter = &self.parameter;
        let (name, value) = value.split_once('=').unwrap_or((parameter, value));
        if value.contains('=') {
            return Err(second_parameter());
        } else if canonical_name(name.trim()) != *parameter {
            return Err(Error::invalid(format!("the parameter is {parameter}, and not `{name}`")));
        }
        let member = work::within(READING_BUDGET, "evaluating the entries", || {
            let formula =
                expression::parse(value, &Names::default()).map_err(|(error, _)| error)?;
            let mut scope = Scope::on(self.sample.scope.tower.clone());
            scope.set(parameter, formula)?;
            self.member(scope)
        })?;
        let value = value.trim();
        let name = format!(
            "{} at {parameter} = {}",
            self.name(),
            if value.len() > 40 { "…" } else { value }
        );
        Ok(member.map_err(|error| error.about(format!("at {parameter} = {value}")))?.named(name))
    }
}
