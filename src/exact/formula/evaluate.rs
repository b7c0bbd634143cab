//! The exact value of a formula, given a file's constants.

use std::collections::HashMap;

use num_traits::{Signed, ToPrimitive};

use super::{Formula, Function};
use crate::error::{Error, Result, unknown};
use crate::exact::number::Number;
use crate::exact::number::tower::{MAX_DEGREE, MAX_VALUE_DEGREE, Tower};
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::decimal;
use crate::exact::rational::{self, ratio};
use crate::exact::scalar::Scalar;

/// The most bits that one value may take: some 30,000 digits.
const MAX_BITS: u64 = 100_000;

/// Parts of a formula are polynomials in one symbol, which only `cos`, `sin` or `root_of` removes.
#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Pi,
    X,
}

type Value = Polynomial<Number>;

/// Named constants, and the roots that they and the entries have brought in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// Each comes after those that it uses.
    definitions: Vec<(String, Formula)>,
    values: HashMap<String, Value>,
    pub tower: Tower,
    /// A free parameter, and then the constants that depend on it.
    varying: Vec<String>,
    /// While the value of a parameter is read, which may have a higher degree than other roots.
    is_setting: bool,
}

impl Scope {
    pub fn definitions(&self) -> &[(String, Formula)] {
        &self.definitions
    }

    /// A copy for evaluating one formula, without the definitions that only messages need.
    pub fn for_trial(&self) -> Self {
        Self { values: self.values.clone(), ..Self::on(self.tower.clone()) }
    }

    pub fn on(tower: Tower) -> Self {
        Self { tower, ..Self::default() }
    }

    /// Makes `name` a free parameter. For now it has a value that no formula is likely to divide by.
    pub fn free(&mut self, name: &str) {
        self.assign(name, Number::fraction(104_729, 1_299_709));
        self.varying = vec![name.into()];
    }

    pub fn parameter(&self) -> Option<&str> {
        self.varying.first().map(String::as_str)
    }

    /// Whether it depends on the free parameter.
    pub fn varies(&self, formula: &Formula) -> bool {
        !self.varying.is_empty()
            && formula.names().iter().any(|name| self.varying.iter().any(|own| own == name))
    }

    pub fn assign(&mut self, name: &str, value: Number) {
        self.definitions.push((name.into(), value.formula()));
        self.values.insert(name.into(), Value::constant(value));
    }

    /// As [`Self::define`], for the value of a parameter.
    pub fn set(&mut self, name: &str, formula: Formula) -> Result<()> {
        self.is_setting = true;
        let defined = self.define(name, formula);
        self.is_setting = false;
        defined
    }

    /// A parameter may stand only in sums, products and whole powers.
    fn require_fixed(&self, formula: &Formula, place: &str) -> Result<()> {
        match self.parameter().filter(|_| self.varies(formula)) {
            Some(name) => Err(Error::invalid(format!(
                "the parameter {name} stands {place}, but entries must be rational functions of it"
            ))),
            None => Ok(()),
        }
    }

    fn bounded(&self, value: Value) -> Result<Value> {
        match value.coefficients().iter().any(|c| c.bits() > MAX_BITS) {
            true => Err(too_long()),
            false
                if value.degree() > if self.is_setting { MAX_VALUE_DEGREE } else { MAX_DEGREE } =>
            {
                Err(too_high())
            }
            false => Ok(value),
        }
    }

    /// Defines `name`; the constants that it uses are defined already.
    pub fn define(&mut self, name: &str, formula: Formula) -> Result<()> {
        let value = match &formula {
            Formula::RootOf(p, near) => self.root_of(p, near, Formula::Name(name.into()))?,
            _ => self.value(&formula, Symbol::Pi)?,
        };
        if self.varies(&formula) {
            self.varying.push(name.into());
        }
        self.values.insert(name.into(), value);
        self.definitions.push((name.into(), formula));
        Ok(())
    }

    pub fn evaluate(&mut self, formula: &Formula) -> Result<Number> {
        number(self.value(formula, Symbol::Pi)?, Symbol::Pi)
    }

    fn value(&mut self, formula: &Formula, symbol: Symbol) -> Result<Value> {
        let the_symbol = || Polynomial::linear_factor(&Number::zero());
        let value = match formula {
            Formula::Literal(text) => {
                let not_a_number = || Error::invalid(format!("`{text}` is not a number"));
                Value::constant(decimal::parse(text).ok_or_else(not_a_number)?.into())
            }
            Formula::Name(name) if symbol == Symbol::X && name == "x" => the_symbol(),
            Formula::Pi if symbol == Symbol::Pi => the_symbol(),
            Formula::Pi => return Err(misplaced(Symbol::Pi)),
            Formula::Name(name) => match self.values.get(name) {
                Some(value) if symbol == Symbol::X && value.degree() > 0 => {
                    return Err(misplaced(Symbol::Pi));
                }
                Some(value) => value.clone(),
                None => {
                    let known: Vec<&str> =
                        self.definitions.iter().map(|(n, _)| n.as_str()).collect();
                    return Err(unknown("name", name, &known));
                }
            },
            Formula::Sum(terms) => {
                terms.iter().try_fold(Value::new(Vec::new()), |sum, (minus, term)| {
                    let term = self.value(term, symbol)?;
                    self.bounded(if *minus { sum.minus(&term) } else { sum.plus(&term) })
                })?
            }
            Formula::Product(factors) => self.product(factors, symbol)?,
            Formula::Power(base, exponent) => self.power(base, exponent, symbol)?,
            Formula::Call(function, argument) => Value::constant(self.call(*function, argument)?),
            Formula::RootOf(p, near) => self.root_of(p, near, formula.clone())?,
            Formula::Apply(name, _) => {
                return Err(Error::invalid(format!("`{name}` is not algebraic")));
            }
        };
        self.bounded(value)
    }

    fn product(&mut self, factors: &[(bool, Formula)], symbol: Symbol) -> Result<Value> {
        factors.iter().try_fold(Value::constant(Number::one()), |product, (divides, factor)| {
            let factor = self.value(factor, symbol)?;
            self.bounded(match (divides, factor.degree()) {
                (true, _) => product.scaled(&inverse(&number(factor, symbol)?)?),
                (false, 0) => product.scaled(&factor.leading()),
                (false, _) => product.times(&factor),
            })
        })
    }

    fn power(&mut self, base: &Formula, exponent: &Formula, symbol: Symbol) -> Result<Value> {
        self.require_fixed(exponent, "in an exponent")?;
        let exponent = self.evaluate(exponent)?.simplified();
        if !exponent.as_rational().is_some_and(|x| x.is_integer()) {
            self.require_fixed(base, "under a root")?;
        }
        let base = self.value(base, symbol)?;
        let exponent =
            exponent.as_rational().ok_or_else(|| Error::invalid("an exponent must be rational"))?;
        let count = exponent.numer().abs().to_u64().unwrap_or(u64::MAX);
        let bits = base.coefficients().iter().map(Number::bits).max().unwrap_or(2);
        if count.saturating_mul(bits.saturating_sub(2).max(1)) > MAX_BITS {
            return Err(too_long());
        }
        if base.degree() > 0 && exponent.is_integer() && !exponent.is_negative() {
            return (0..count)
                .try_fold(Value::constant(Number::one()), |p, _| self.bounded(p.times(&base)));
        }
        let index = exponent.denom().to_usize().filter(|&index| index <= MAX_DEGREE);
        let index = index.ok_or_else(too_high)?;
        let power = self.tower.radical(&number(base, symbol)?, index)?.power(count as usize);
        Ok(Value::constant(if exponent.is_negative() { inverse(&power)? } else { power }))
    }

    fn call(&mut self, function: Function, argument: &Formula) -> Result<Number> {
        let is_root = matches!(function, Function::Sqrt | Function::Cbrt);
        self.require_fixed(argument, if is_root { "under a root" } else { "in an angle" })?;
        let argument = self.value(argument, Symbol::Pi)?;
        let turns = || match argument.coefficient(1).simplified() {
            Number::Rational(turns)
                if argument.degree() <= 1 && argument.coefficient(0).is_exactly_zero() =>
            {
                Ok(turns)
            }
            _ => Err(Error::invalid(format!(
                "`{}` takes a rational multiple of pi",
                function.name()
            ))),
        };
        match function {
            Function::Sqrt => self.tower.radical(&number(argument, Symbol::Pi)?, 2),
            Function::Cbrt => self.tower.radical(&number(argument, Symbol::Pi)?, 3),
            Function::Cos => self.tower.cosine(&turns()?),
            Function::Sin => self.tower.cosine(&rational::sub(&ratio(1, 2), &turns()?)),
        }
    }

    fn root_of(&mut self, polynomial: &Formula, near: &Formula, name: Formula) -> Result<Value> {
        self.require_fixed(&name, "in root_of")?;
        let polynomial = self.value(polynomial, Symbol::X)?;
        let near = self.evaluate(near)?.approximate(128);
        Ok(Value::constant(self.tower.root_near(&polynomial, &near, name)?))
    }
}

fn number(value: Value, symbol: Symbol) -> Result<Number> {
    if value.degree() > 0 { Err(misplaced(symbol)) } else { Ok(value.leading()) }
}

fn inverse(x: &Number) -> Result<Number> {
    if x.is_exactly_zero() { Err(Error::invalid("division by zero")) } else { Ok(x.reciprocal()) }
}

/// For a number that is given as such, and not by a formula.
pub(crate) fn check_length(x: Number) -> Result<Number> {
    if x.bits() > MAX_BITS { Err(too_long()) } else { Ok(x) }
}

fn too_long() -> Error {
    Error::limit("a number may take 30,000 digits")
}

fn too_high() -> Error {
    Error::limit(format!("a root may have degree {MAX_DEGREE}"))
}

fn misplaced(symbol: Symbol) -> Error {
    Error::invalid(match symbol {
        Symbol::Pi => "pi is not algebraic, so it may stand only inside cos or sin",
        Symbol::X => "root_of needs a polynomial in x",
    })
}
