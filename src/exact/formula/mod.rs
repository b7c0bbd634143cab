//! A number as it is written: the syntax tree, and its plain spelling.

pub(crate) mod evaluate;

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

/// The names of the letters from α to ω, with both forms of σ.
pub(crate) const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

pub(crate) fn greek_letter(name: &str) -> Option<char> {
    ('α'..='ω').zip(GREEK).filter(|(_, known)| *known == name).map(|(letter, _)| letter).last()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    /// Unsigned, with the digits as printed: `12`, `0.50`, `2.5e-3`.
    Literal(String),
    Name(String),
    Pi,
    /// Terms, each marked if it is subtracted. A lone marked term is a negation.
    Sum(Vec<(bool, Formula)>),
    /// Factors, each marked if it divides. The first is never marked.
    Product(Vec<(bool, Formula)>),
    Power(Box<Formula>, Box<Formula>),
    Call(Function, Box<Formula>),
    /// The real root of a polynomial in `x` that is nearest to a number.
    RootOf(Box<Formula>, Box<Formula>),
    /// A function with no algebraic values, which only a function of time has.
    Apply(&'static str, Vec<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Sqrt,
    Cbrt,
    Cos,
    Sin,
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Cbrt => "cbrt",
            Self::Cos => "cos",
            Self::Sin => "sin",
        }
    }
}

/// How tightly a formula holds together; it needs brackets where more is asked.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

impl Formula {
    /// From text such as `-0.25`.
    pub fn decimal(text: &str) -> Self {
        Self::Literal(text.trim_start_matches('-').to_owned()).negated_if(text.starts_with('-'))
    }

    pub fn whole(n: impl Into<BigInt>) -> Self {
        Self::decimal(&n.into().to_string())
    }

    pub fn fraction(x: &BigRational) -> Self {
        Self::whole(x.numer().abs()).over(x.denom()).negated_if(x.is_negative())
    }

    pub fn negated_if(self, negative: bool) -> Self {
        if negative { Self::Sum(vec![(true, self)]) } else { self }
    }

    pub fn over(self, denominator: &BigInt) -> Self {
        let divisor = (true, Self::whole(denominator.clone()));
        match self {
            _ if denominator.is_one() => self,
            Self::Product(factors) => Self::Product([factors, vec![divisor]].concat()),
            _ => Self::Product(vec![(false, self), divisor]),
        }
    }

    /// A term of a polynomial, with no needless 1.
    pub fn times_power(self, variable: &str, exponent: usize) -> Self {
        let name = Self::Name(variable.into());
        let power = if exponent == 1 {
            name
        } else {
            Self::Power(name.into(), Self::whole(exponent).into())
        };
        match self {
            _ if exponent == 0 => self,
            Self::Literal(one) if one == "1" => power,
            Self::Product(factors) if factors.iter().all(|(divides, _)| !divides) => {
                Self::Product([factors, vec![(false, power)]].concat())
            }
            _ => Self::Product(vec![(false, self), (false, power)]),
        }
    }

    /// Without a leading minus sign, and whether there was one.
    pub fn unsigned(&self) -> (bool, &Self) {
        match self {
            Self::Sum(terms) if terms.len() == 1 => (terms[0].0, &terms[0].1),
            _ => (false, self),
        }
    }

    /// The digits, if it is one literal with or without a sign.
    pub fn literal(&self) -> Option<&str> {
        match self.unsigned().1 {
            Self::Literal(text) => Some(text),
            _ => None,
        }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Literal(_) | Self::Name(_) | Self::Pi => Vec::new(),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().map(|(_, part)| part).collect(),
            Self::Power(a, b) | Self::RootOf(a, b) => vec![a, b],
            Self::Call(_, argument) => vec![argument],
            Self::Apply(_, arguments) => arguments.iter().collect(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Literal(_) | Self::Name(_) | Self::Pi => Vec::new(),
            Self::Sum(parts) | Self::Product(parts) => parts.iter_mut().map(|(_, p)| p).collect(),
            Self::Power(a, b) | Self::RootOf(a, b) => vec![a, b],
            Self::Call(_, argument) => vec![argument],
            Self::Apply(_, arguments) => arguments.iter_mut().collect(),
        }
    }

    /// The constants that it refers to. The `x` of a `root_of` is none.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Name(name) => vec![name],
            Self::RootOf(polynomial, near) => {
                let constants = polynomial.names().into_iter().filter(|&name| name != "x");
                constants.chain(near.names()).collect()
            }
            _ => self.parts().into_iter().flat_map(Self::names).collect(),
        }
    }

    pub fn binding(&self) -> Binding {
        match self {
            Self::Sum(_) => Binding::Sum,
            Self::Product(_) => Binding::Product,
            Self::Power(..) => Binding::Power,
            _ => Binding::Atom,
        }
    }

    /// Joins the terms of a sum, spelling each with `spell`.
    pub fn spell_sum(terms: &[(bool, Self)], spell: impl Fn(&Self) -> String) -> String {
        let signed = |(k, (minus, term)): (usize, &(bool, Self))| {
            let sign = [["", "-"], [" + ", " - "]][usize::from(k > 0)][usize::from(*minus)];
            format!("{sign}{}", spell(term))
        };
        terms.iter().enumerate().map(signed).collect()
    }

    fn at_least(&self, binding: Binding) -> String {
        if self.binding() < binding { format!("({self})") } else { self.to_string() }
    }
}

/// The spelling of tableau files, which reads back as the same tree.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) | Self::Name(text) => f.write_str(text),
            Self::Pi => f.write_str("pi"),
            Self::Sum(terms) => {
                f.write_str(&Self::spell_sum(terms, |t| t.at_least(Binding::Product)))
            }
            Self::Product(factors) => {
                factors.iter().enumerate().try_for_each(|(k, (divides, x))| {
                    let operator = if k == 0 { "" } else { ["*", "/"][usize::from(*divides)] };
                    write!(f, "{operator}{}", x.at_least(Binding::Power))
                })
            }
            Self::Power(base, exponent) => {
                write!(f, "{}^{}", base.at_least(Binding::Atom), exponent.at_least(Binding::Atom))
            }
            Self::Call(function, argument) => write!(f, "{}({argument})", function.name()),
            Self::Apply(name, arguments) => write!(
                f,
                "{name}({})",
                arguments.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
            ),
            Self::RootOf(polynomial, near) => write!(f, "root_of({polynomial}, {near})"),
        }
    }
}
