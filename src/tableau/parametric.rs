//! A method with a free parameter.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::Zero;

use super::array::Entry;
use super::claims::{Claim, Expected};
use super::family::collocation;
use super::part::{Form, Role, Section};
use super::sheet::Sheet;
use super::{Definition, Tableau};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::number::tower::MAX_DEGREE;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::exact::scalar::Scalar;

/// A method whose entries are rational functions of one parameter.
///
/// [`Parametric::at`] gives a member, and [`explore`](crate::explore) examines all at once.
#[derive(Clone, Debug)]
pub struct Parametric {
    /// A member at an arbitrary value, which holds the formulas.
    pub(crate) sample: Tableau,
    pub(crate) parameter: String,
}

/// The entries as functions.
pub(crate) struct Symbolic {
    pub sheet: Sheet<Varying>,
    /// Some formula has no value where one of these is zero.
    pub divisors: Vec<Polynomial<Number>>,
    /// The values that are claimed of r(∞).
    pub limits: Vec<(Section, Varying)>,
}

impl Tableau {
    /// Refuses a sample, which must not pass for the method.
    pub(crate) fn fixed(self) -> Result<Self> {
        let varies = |entry: &Entry| self.scope.varies(&entry.formula);
        let is_free = match &self.definition {
            Definition::Collocation { nodes, .. } => nodes.iter().any(varies),
            _ => self.sheet.iter().any(|sheet| sheet.iter().any(|(_, entry)| varies(entry))),
        };
        match self.scope.parameter().filter(|_| is_free) {
            Some(name) => Err(Error::new(
                ErrorKind::FreeParameter,
                format!(
                    "the parameter {name} has no value; give it one with --set {name}=VALUE, or use `kutta explore`"
                ),
            )),
            None => Ok(self),
        }
    }

    pub(crate) fn parametric(self) -> Result<Parametric> {
        let hint = "it has no free parameter; a tableau file names one as parameter = \"g\"";
        let parameter = self.scope.parameter().ok_or_else(|| Error::invalid(hint))?.to_owned();
        Ok(Parametric { sample: self, parameter })
    }
}

impl Parametric {
    /// The name of the method.
    pub fn name(&self) -> &str {
        self.sample.name()
    }

    /// The name of the parameter.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// How it is written.
    pub fn form(&self) -> Form {
        self.sample.form()
    }

    /// The member for the value that `scope` has for the parameter.
    pub(crate) fn member(&self, mut scope: Scope) -> Result<Tableau> {
        let sample = &self.sample;
        for (name, formula) in
            sample.scope.definitions().iter().filter(|(name, _)| *name != self.parameter)
        {
            scope
                .define(name, formula.clone())
                .map_err(|error| error.about(format!("constant {name}")))?;
        }
        let mut entry = |old: &Entry| match sample.scope.varies(&old.formula) {
            true => {
                scope.evaluate(&old.formula).map(|value| Entry::new(value, old.formula.clone()))
            }
            false => Ok(old.clone()),
        };
        let mut member = match (&sample.definition, &sample.sheet) {
            (Definition::Collocation { nodes, .. }, _) => {
                let nodes: Vec<Entry> = nodes.iter().map(&mut entry).collect::<Result<_>>()?;
                if nodes
                    .iter()
                    .enumerate()
                    .any(|(k, x)| nodes[..k].iter().any(|y| x.value.equals(&y.value)))
                {
                    return Err(Error::invalid("collocation needs distinct nodes"));
                }
                Tableau {
                    definition: Definition::collocation(nodes),
                    precision: Default::default(),
                    ..sample.clone()
                }
            }
            (_, Some(sheet)) => sample.with_sheet(sheet.try_map(|at, old| {
                let new = entry(old).map_err(|error| error.about(at))?;
                let is_unusable = at.part.role == Role::Gamma && new.value.is_exactly_zero();
                if is_unusable {
                    Err(Error::invalid(format!("{at} must not be 0")))
                } else {
                    Ok(new)
                }
            })?),
            _ => sample.clone(),
        };
        for claim in &mut member.claims {
            if let Expected::Real(old) = &claim.expected {
                // At its pole, a formula for r(∞) says that r is unbounded.
                claim.expected = entry(old).map_or(Expected::Null, Expected::Real);
            }
        }
        // However many digits the value has, it was chosen and not rounded.
        member.tolerance.get_or_insert_with(BigRational::zero);
        Ok(Tableau { scope, ..member })
    }

    pub(crate) fn symbolic(&self) -> Result<Symbolic> {
        let sample = &self.sample;
        let known = HashMap::from([(self.parameter.clone(), Varying::parameter())]);
        let mut functions = Functions { scope: sample.scope.clone(), known, divisors: Vec::new() };
        for (name, formula) in
            sample.scope.definitions().iter().filter(|(_, x)| sample.scope.varies(x))
        {
            let function =
                functions.of(formula).map_err(|error| error.about(format!("constant {name}")))?;
            functions.known.insert(name.clone(), function);
        }
        let sheet = match (&sample.definition, sample.as_sheet()) {
            (Definition::Collocation { nodes, .. }, _) => {
                let nodes: Vec<Varying> =
                    nodes.iter().map(|x| functions.of_entry(x)).collect::<Result<_>>()?;
                let gaps = nodes
                    .iter()
                    .enumerate()
                    .flat_map(|(k, x)| nodes[..k].iter().map(|y| x.minus(y)));
                functions.divisors.extend(gaps.map(|gap| gap.numerator));
                Sheet::butcher(&collocation::entries(&nodes))
            }
            (Definition::Written(_), Some(sheet)) => sheet
                .try_map(|at, entry| functions.of_entry(entry).map_err(|error| error.about(at)))?,
            _ => return Err(Error::invalid("a classical family has no free parameter")),
        };
        let gamma = sheet.iter().filter(|(at, _)| at.part.role == Role::Gamma);
        let divisors =
            gamma.map(|(_, x)| x.numerator.clone()).chain(functions.divisors.clone()).collect();
        let limit = |claim: &Claim| match &claim.expected {
            Expected::Real(entry) => Some(functions.of_entry(entry).map(|x| (claim.section, x))),
            _ => None,
        };
        Ok(Symbolic {
            sheet,
            divisors,
            limits: sample.claims.iter().filter_map(limit).collect::<Result<_>>()?,
        })
    }
}

/// Evaluates formulas with the parameter left open. The sample has shown that no divisor is
/// always zero, and that the parameter stands only in sums, products and whole powers.
struct Functions {
    scope: Scope,
    known: HashMap<String, Varying>,
    divisors: Vec<Polynomial<Number>>,
}

impl Functions {
    fn of_entry(&mut self, entry: &Entry) -> Result<Varying> {
        match self.scope.varies(&entry.formula) {
            true => self.of(&entry.formula),
            false => Ok(Polynomial::constant(entry.value.clone()).into()),
        }
    }

    fn inverse(&mut self, x: &Varying) -> Varying {
        self.divisors.push(x.numerator.clone());
        x.reciprocal()
    }

    fn of(&mut self, formula: &Formula) -> Result<Varying> {
        let bounded = |x: Varying| match x.degree() {
            0..=MAX_DEGREE => Ok(x),
            _ => Err(Error::limit(format!(
                "a formula may have degree {MAX_DEGREE} in the parameter"
            ))),
        };
        match formula {
            Formula::Name(name) if self.known.contains_key(name) => Ok(self.known[name].clone()),
            Formula::Sum(terms) if self.scope.varies(formula) => {
                terms.iter().try_fold(Varying::zero(), |sum, (minus, term)| {
                    let term = self.of(term)?;
                    bounded(if *minus { sum.minus(&term) } else { sum.plus(&term) })
                })
            }
            Formula::Product(factors) if self.scope.varies(formula) => {
                factors.iter().try_fold(Varying::one(), |product, (divides, factor)| {
                    let factor = self.of(factor)?;
                    bounded(product.times(&if *divides { self.inverse(&factor) } else { factor }))
                })
            }
            Formula::Power(base, exponent) if self.scope.varies(base) => {
                let (base, exponent) =
                    (self.of(base)?, self.scope.evaluate(exponent)?.simplified());
                let base = if exponent.is_below_zero() { self.inverse(&base) } else { base };
                let count = exponent
                    .as_rational()
                    .and_then(|x| usize::try_from(x.numer().magnitude()).ok());
                (0..count.unwrap_or(0))
                    .try_fold(Varying::one(), |power, _| bounded(power.times(&base)))
            }
            _ => Ok(Polynomial::constant(self.scope.evaluate(formula)?).into()),
        }
    }
}
