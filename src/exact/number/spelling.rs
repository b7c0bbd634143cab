//! Writes a number as people do: one sum over one denominator, such as (88 − 7√6)/360.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::Number;
use super::generator::Generator;
use crate::exact::formula::Formula;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational;
use crate::exact::rational::decimal;
use crate::exact::roots::real_roots::real_roots;
use crate::exact::scalar::Scalar;

/// A coefficient and the powers of generators that it multiplies.
type Monomial = (BigRational, Vec<Formula>);

impl Number {
    pub fn formula(&self) -> Formula {
        self.spelled(&|generator| generator.name.clone())
    }

    /// With no name of a constant in it.
    pub fn formula_in_full(&self) -> Formula {
        self.spelled(&|generator| match generator.name.names().is_empty() {
            true => generator.name.clone(),
            false => root_formula(&generator.modulus(), &generator.ball(128).midpoint()),
        })
    }

    fn spelled(&self, name: &dyn Fn(&Generator<Self>) -> Formula) -> Formula {
        if let Self::Rational(x) = self {
            return Formula::fraction(x);
        }
        let monomials = self.monomials(name);
        let content = rational::content(monomials.iter().map(|(c, _)| c));
        let unit = rational::ratio(1, content.denom().clone());
        let term = |(coefficient, mut factors): Monomial| {
            let whole = rational::multiple_of(&coefficient, &unit).to_integer().abs();
            if !whole.is_one() || factors.is_empty() {
                factors.insert(0, Formula::whole(whole));
            }
            let product = match factors.len() {
                1 => factors.remove(0),
                _ => Formula::Product(factors.into_iter().map(|factor| (false, factor)).collect()),
            };
            (coefficient.is_negative(), product)
        };
        let mut terms: Vec<(bool, Formula)> = monomials.into_iter().map(term).collect();
        if terms.len() > 1 {
            return Formula::Sum(terms).over(content.denom());
        }
        let (negative, only) = terms.remove(0);
        only.over(content.denom()).negated_if(negative)
    }

    fn monomials(&self, name_of: &dyn Fn(&Generator<Self>) -> Formula) -> Vec<Monomial> {
        let (generator, coefficients) = match self {
            Self::Rational(x) if x.is_zero() => return Vec::new(),
            Self::Rational(x) => return vec![(x.clone(), Vec::new())],
            Self::Algebraic(generator, coefficients) => (generator, coefficients),
        };
        let (mut all, name) = (Vec::new(), name_of(generator));
        for (k, coefficient) in coefficients.iter().enumerate() {
            for (value, mut factors) in coefficient.monomials(name_of) {
                let name = name.clone();
                match k {
                    0 => {}
                    1 => factors.push(name),
                    _ => factors.push(Formula::Power(name.into(), Formula::whole(k).into())),
                }
                all.push((value, factors));
            }
        }
        all
    }
}

impl Polynomial<Number> {
    /// From the highest power down, and with no name but `variable`.
    pub fn formula(&self, variable: &str) -> Formula {
        let term = |(k, c): (usize, &Number)| {
            let size = if c.is_below_zero() { c.negated() } else { c.clone() };
            let term = match size.as_rational() {
                Some(x) => {
                    Formula::whole(x.numer().clone()).times_power(variable, k).over(x.denom())
                }
                None => size.formula_in_full().times_power(variable, k),
            };
            (c.is_below_zero(), term)
        };
        let terms = self.coefficients().iter().enumerate().rev();
        let mut terms: Vec<_> = terms.filter(|(_, c)| !c.is_exactly_zero()).map(term).collect();
        match terms[..] {
            [] => Formula::whole(0),
            [(false, _)] => terms.remove(0).1,
            _ => Formula::Sum(terms),
        }
    }
}

/// `root_of(p, near)` for the root that lies at `at`, with enough digits to tell it from the others.
pub(crate) fn root_formula(p: &Polynomial<Number>, at: &BigRational) -> Formula {
    let mut whole = p.monic().coefficients().to_vec();
    Number::take_content(&mut whole);
    let distance = |root: BigRational| rational::sub(&root, at).abs();
    let roots = real_roots(p).into_iter().map(|root| root.refined(p, 128).midpoint());
    let mut distances: Vec<BigRational> = roots.map(distance).collect();
    distances.sort();
    let needed = distances.get(1).filter(|gap| !gap.is_zero() && !at.is_zero());
    let digits = needed.map_or(0, |gap| decimal::exponent(at) - decimal::exponent(gap) + 3);
    let near = Formula::decimal(&decimal::short(at, digits.max(6) as usize));
    Formula::RootOf(Polynomial::new(whole).formula("x").into(), near.into())
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula().fmt(f)
    }
}
