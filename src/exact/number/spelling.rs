//! Writes a number as people do: one sum over one denominator, such as (88 − 7√6)/360.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::Number;
use crate::exact::formula::Formula;
use crate::exact::rational;

/// A coefficient and the powers of generators that it multiplies.
type Monomial = (BigRational, Vec<Formula>);

impl Number {
    pub fn formula(&self) -> Formula {
        if let Self::Rational(x) = self {
            return Formula::fraction(x);
        }
        let monomials = self.monomials();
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

    fn monomials(&self) -> Vec<Monomial> {
        let (generator, coefficients) = match self {
            Self::Rational(x) if x.is_zero() => return Vec::new(),
            Self::Rational(x) => return vec![(x.clone(), Vec::new())],
            Self::Algebraic(generator, coefficients) => (generator, coefficients),
        };
        let mut all = Vec::new();
        for (k, coefficient) in coefficients.iter().enumerate() {
            for (value, mut factors) in coefficient.monomials() {
                let name = generator.name.clone();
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

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula().fmt(f)
    }
}
