//! Formulas as papers and programming languages spell them.

mod names;
mod number;
mod tokens;

use std::cmp::Ordering::{self, Equal, Greater, Less};

pub(crate) use names::Names;
use tokens::Token;
pub(crate) use tokens::{canonical_name, is_typeset, plain, plain_symbol};

use crate::error::{Error, unknown};
use crate::exact::formula::{Formula, Function};

const MAX_DEPTH: usize = 64;
const MAX_DEPTH_IN_TIME: usize = 100;

/// The signs of a comparison, the longer ones first, each with the outcomes that it accepts.
pub(crate) const RELATIONS: [(&str, &[Ordering]); 7] = [
    (">=", &[Greater, Equal]),
    ("<=", &[Less, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    (">", &[Greater]),
    ("<", &[Less]),
];

/// An error comes with its byte offset in the formula.
type Parsed<T> = Result<T, (Error, usize)>;

/// Parses one formula, which may use the constants `names`.
pub(crate) fn parse(text: &str, names: &Names) -> Parsed<Formula> {
    let tokens = tokens::tokens(text, names)?;
    let mut parser =
        Parser { tokens, next: 0, end: text.len(), names, depth: 0, in_polynomial: false };
    let formula = parser.sum()?;
    match parser.peek() {
        None => Ok(formula),
        Some(Token::Number(_)) => parser.fail("an operator is missing before this number"),
        Some(Token::Symbol(')')) => parser.fail("this bracket closes nothing"),
        Some(_) => parser.fail("the formula should end here"),
    }
}

/// The bytes of the literal that `text` starts with.
pub(crate) fn literal_length(text: &str) -> usize {
    let chars: Vec<char> = text.chars().map(plain_symbol).collect();
    let count = number::literal(&chars, &Names::default()).map_or(chars.len(), |(_, count)| count);
    text.chars().take(count.max(1)).map(char::len_utf8).sum()
}

struct Parser<'a> {
    tokens: Vec<(Token, usize)>,
    next: usize,
    end: usize,
    names: &'a Names,
    depth: usize,
    in_polynomial: bool,
}

impl Parser<'_> {
    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.next).map(|(token, _)| token)
    }

    fn offset(&self) -> usize {
        self.tokens.get(self.next).map_or(self.end, |&(_, offset)| offset)
    }

    fn fail<T>(&self, message: &str) -> Parsed<T> {
        Err((Error::invalid(message), self.offset()))
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(&Token::Symbol(symbol));
        self.next += usize::from(found);
        found
    }

    /// Takes any run of signs, and says whether it negates.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Some(&Token::Symbol(sign @ ('+' | '-'))) = self.peek() {
            negative ^= sign == '-';
            self.next += 1;
        }
        negative
    }

    fn sum(&mut self) -> Parsed<Formula> {
        let mut terms = Vec::new();
        while terms.is_empty() || matches!(self.peek(), Some(Token::Symbol('+' | '-'))) {
            terms.push((self.signs(), self.product()?));
        }
        Ok(single_or(terms, Formula::Sum))
    }

    fn product(&mut self) -> Parsed<Formula> {
        let mut factors = vec![(false, self.power()?)];
        loop {
            let divides = self.eat('/');
            if divides || self.eat('*') {
                let negative = self.signs();
                factors.push((divides, self.power()?.negated_if(negative)));
            } else if !matches!(self.peek(), Some(Token::Name(_) | Token::Symbol('(' | '√' | '∛')))
            {
                return Ok(single_or(factors, Formula::Product));
            } else if factors.last().is_some_and(|&(divides, _)| divides) {
                return self.fail("ambiguous: a/bc may be a/(b*c) or (a/b)*c; add brackets or `*`");
            } else {
                factors.push((false, self.power()?));
            }
        }
    }

    /// All recursion passes through here.
    fn power(&mut self) -> Parsed<Formula> {
        self.depth += 1;
        let most = if self.names.functions.is_empty() { MAX_DEPTH } else { MAX_DEPTH_IN_TIME };
        if self.depth > most {
            return Err((Error::limit(format!("a formula may nest {most} deep")), self.offset()));
        }
        let mut formula = self.atom()?;
        if self.eat('^') {
            let negative = self.signs();
            formula = Formula::Power(formula.into(), self.power()?.negated_if(negative).into());
        }
        self.depth -= 1;
        Ok(formula)
    }

    fn atom(&mut self) -> Parsed<Formula> {
        let at = self.offset();
        match self.peek().cloned() {
            Some(Token::Number(text)) => {
                self.next += 1;
                Ok(Formula::Literal(text))
            }
            Some(Token::Name(name)) => {
                self.next += 1;
                self.named(&name, at)
            }
            Some(Token::Symbol(radical @ ('√' | '∛'))) => {
                self.next += 1;
                let function = if radical == '√' { Function::Sqrt } else { Function::Cbrt };
                Ok(Formula::Call(function, self.power()?.into()))
            }
            _ if self.eat('(') => {
                let inner = self.sum()?;
                self.close().map(|()| inner)
            }
            _ => self.fail("a number is missing here"),
        }
    }

    fn close(&mut self) -> Parsed<()> {
        if self.eat(')') { Ok(()) } else { self.fail("a closing bracket is missing here") }
    }

    fn second_argument(&mut self) -> Parsed<Formula> {
        if self.eat(',') { self.sum() } else { self.fail("a second argument is missing here") }
    }

    fn named(&mut self, name: &str, at: usize) -> Parsed<Formula> {
        let lower = name.to_lowercase();
        let constant = self.names.find(name);
        if self.in_polynomial && lower == "x" {
            Ok(Formula::Name(lower))
        } else if matches!(lower.as_str(), "pi" | "m_pi") {
            Ok(Formula::Pi)
        } else if let Some(constant) = constant {
            Ok(Formula::Name(constant.clone()))
        } else if !self.names.functions.is_empty() {
            self.application(name, at)
        } else if self.eat('(') {
            let call = self.call(&lower, at)?;
            self.close().map(|()| call)
        } else if lower == "big"
            && matches!(self.peek(), Some(Token::Number(_) | Token::Symbol('-')))
        {
            // Julia's big"0.1": the quotes are gone already.
            let negative = self.signs();
            Ok(self.power()?.negated_if(negative))
        } else {
            Err((unknown("name", name, &self.names.suggestions()), at))
        }
    }

    fn application(&mut self, name: &str, at: usize) -> Parsed<Formula> {
        let known = self.names.functions.iter().find(|known| **known == name);
        let name = *known.ok_or_else(|| (unknown("name", name, &self.names.suggestions()), at))?;
        let mut arguments = Vec::new();
        while self.eat(if arguments.is_empty() { '(' } else { ',' }) {
            arguments.push(self.sum()?);
        }
        if arguments.is_empty() {
            return self.fail("an opening bracket is missing here");
        }
        self.close().map(|()| Formula::Apply(name, arguments))
    }

    /// The arguments of a function, up to its closing bracket.
    fn call(&mut self, name: &str, at: usize) -> Parsed<Formula> {
        let function = match name {
            "sqrt" | "dsqrt" | "qsqrt" | "sqrtl" | "sqrtf" | "sunrsqrt" => Function::Sqrt,
            "cbrt" | "cbrtl" => Function::Cbrt,
            "cos" | "dcos" | "cosl" => Function::Cos,
            "sin" | "dsin" | "sinl" => Function::Sin,
            "pow" | "powl" => {
                return Ok(Formula::Power(self.sum()?.into(), self.second_argument()?.into()));
            }
            "root_of" => {
                let outer = std::mem::replace(&mut self.in_polynomial, true);
                let polynomial = self.sum()?;
                self.in_polynomial = outer;
                return Ok(Formula::RootOf(polynomial.into(), self.second_argument()?.into()));
            }
            "fraction" | "rational" => {
                let first = self.sum()?;
                return Ok(if self.eat(',') {
                    Formula::Product(vec![(false, first), (true, self.sum()?)])
                } else {
                    first
                });
            }
            // Conversions to a floating-point type, which may be named before or after the value.
            "convert" | "parse" => {
                self.next += 1;
                return self.second_argument();
            }
            "big" | "bigfloat" | "bigint" | "t" | "t2" | "float" | "float64" | "float32"
            | "double" | "dble" | "real" | "mpf" | "decimal" | "rconst" | "sun_rconst" => {
                let value = self.sum()?;
                while self.eat(',') || self.eat('=') {
                    self.next += 1;
                }
                return Ok(value);
            }
            _ => {
                return Err((
                    unknown("function", name, &["sqrt", "cbrt", "cos", "sin", "root_of"]),
                    at,
                ));
            }
        };
        Ok(Formula::Call(function, self.sum()?.into()))
    }
}

fn single_or(
    mut parts: Vec<(bool, Formula)>,
    join: fn(Vec<(bool, Formula)>) -> Formula,
) -> Formula {
    if parts.len() == 1 && !parts[0].0 { parts.remove(0).1 } else { join(parts) }
}
