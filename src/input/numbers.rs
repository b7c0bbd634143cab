//! One formula by itself, as a flag or a claim gives it.

use num_rational::BigRational;

use super::expression;
use crate::error::{Error, Result};
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::value::Value;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;

/// Word operations for evaluating the numbers of one file.
pub(crate) const READING_BUDGET: u64 = 2_000_000_000;

/// Reads an exact number such as `1/4`, `0.25` or `1e-12`.
///
/// # Errors
/// If the text is no formula, or its value is irrational.
pub fn rational(text: &str) -> Result<BigRational> {
    let value: Value = text.parse()?;
    value.as_rational().cloned().ok_or_else(|| Error::invalid("the value must be rational"))
}

/// Reads a formula, as [`Value::formula`] writes them.
impl std::str::FromStr for Value {
    type Err = Error;

    fn from_str(formula: &str) -> Result<Self> {
        value(formula, Scope::default())
    }
}

fn value(formula: &str, mut scope: Scope) -> Result<Value> {
    work::within(READING_BUDGET, "reading", || {
        Ok(Value::exact(&entry(formula, &mut scope)?.value))
    })?
}

/// One formula by itself, with the constants of `scope`.
pub(super) fn entry(text: &str, scope: &mut Scope) -> Result<Entry> {
    let names = expression::Names::of(scope.definitions().iter().map(|(name, _)| name.as_str()));
    let formula = expression::parse(text, &names).map_err(|(error, _)| error)?;
    Ok(Entry::new(scope.evaluate(&formula)?, formula))
}

impl Tableau {
    /// The exact value of a formula, which may use the constants of this method's file.
    ///
    /// # Errors
    /// If the text is no formula, or has no real algebraic value.
    pub fn evaluate(&self, formula: &str) -> Result<Value> {
        value(formula, self.scope.clone())
    }
}
