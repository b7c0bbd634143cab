//! Reads a formula in t.

use super::time_function::{Binary, Operation, TimeFunction, Unary};
use crate::error::{Error, Result, unknown};

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 100;

const FUNCTIONS: [(&str, Unary); 6] = [
    ("exp", Unary::Exp),
    ("log", Unary::Log),
    ("ln", Unary::Log),
    ("sqrt", Unary::Sqrt),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
];

/// The function that `text` describes; or the error, with its byte offset in `text`.
pub(super) fn parse(text: &str) -> std::result::Result<TimeFunction, (Error, usize)> {
    if text.len() > MAX_LENGTH {
        return Err((Error::limit(format!("a formula has at most {MAX_LENGTH} characters")), 0));
    }
    let mut parser = Parser { rest: text.trim_start(), depth: 0, program: Vec::new() };
    match parser.whole() {
        Ok(()) => Ok(TimeFunction::new(parser.program)),
        Err(error) => Err((error, text.len() - parser.rest.len())),
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    program: Vec<Operation>,
}

impl Parser<'_> {
    fn whole(&mut self) -> Result<()> {
        self.sum()?;
        match self.rest.chars().next() {
            None => Ok(()),
            Some(')') => Err(Error::invalid("this `)` closes nothing")),
            Some(_) => Err(Error::invalid("expected one of + - * / ^")),
        }
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.skip(token.len());
        }
        found
    }

    /// Operands joined from the left by operators of one precedence.
    fn chain(
        &mut self,
        operators: &[(&str, Binary)],
        operand: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            operand(self)?;
            self.program.push(Operation::Binary(operator));
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<()> {
        let operators = [("+", Binary::Add), ("-", Binary::Subtract), ("−", Binary::Subtract)];
        self.chain(&operators, Self::product)
    }

    fn product(&mut self) -> Result<()> {
        self.chain(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed_power)
    }

    /// All recursion passes through here.
    fn signed_power(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::limit(format!("a formula nests at most {MAX_DEPTH} deep")));
        }
        if self.eat("-") || self.eat("−") {
            self.signed_power()?;
            self.program.push(Operation::Unary(Unary::Negate));
        } else if self.eat("+") {
            self.signed_power()?;
        } else {
            self.atom()?;
            if self.eat("^") || self.eat("**") {
                self.signed_power()?;
                self.program.push(Operation::Binary(Binary::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        match self.rest.chars().next() {
            Some('(') => self.parenthesised(),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            _ => Err(Error::invalid("expected a number, `t` or a function")),
        }
    }

    fn parenthesised(&mut self) -> Result<()> {
        if !self.eat("(") {
            return Err(Error::invalid("expected `(`"));
        }
        self.sum()?;
        if self.eat(")") { Ok(()) } else { Err(Error::invalid("expected `)`")) }
    }

    fn number(&mut self) -> Result<()> {
        let is_digit = |c: char| c.is_ascii_digit();
        let mut after = self.rest.trim_start_matches(|c| is_digit(c) || c == '.');
        let exponent =
            after.strip_prefix(['e', 'E']).map(|e| e.strip_prefix(['+', '-']).unwrap_or(e));
        if let Some(exponent) = exponent.filter(|digits| digits.starts_with(is_digit)) {
            after = exponent.trim_start_matches(is_digit);
        }
        let text = &self.rest[..self.rest.len() - after.len()];
        let number = text.parse().ok().filter(|x: &f64| x.is_finite());
        let number =
            number.ok_or_else(|| Error::invalid(format!("`{text}` is not a finite number")))?;
        self.program.push(Operation::Number(number));
        self.skip(text.len());
        Ok(())
    }

    fn name(&mut self) -> Result<()> {
        let name = self.rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
        let operation = match (name, FUNCTIONS.iter().find(|function| function.0 == name)) {
            ("t", _) => Operation::Time,
            ("pi" | "π", _) => Operation::Pi,
            (_, Some(&(_, function))) => Operation::Unary(function),
            _ => {
                let known: Vec<_> = ["t", "pi"].into_iter().chain(FUNCTIONS.map(|f| f.0)).collect();
                return Err(unknown("name", name, &known));
            }
        };
        self.skip(name.len());
        if matches!(operation, Operation::Unary(_)) {
            self.parenthesised()?;
        }
        self.program.push(operation);
        Ok(())
    }
}
