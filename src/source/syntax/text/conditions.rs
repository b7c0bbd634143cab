//! The value of the expression behind `#if`, once its macros are replaced.

use super::lexer::{Class, Token};

const MAX_DEPTH: usize = 64;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!=", "/="],
    &["<", "<=", ">", ">="],
    &["<<"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// A value when the compiler is given no flags, and whether flags cannot change it.
#[derive(Clone, Copy)]
pub(super) struct Truth {
    pub value: i64,
    pub is_sure: bool,
}

/// What cannot be evaluated is taken to be false, and is not sure.
pub(super) fn evaluate(tokens: &[Token<'_>], is_defined: &dyn Fn(&str) -> Truth) -> Truth {
    let mut reader = Reader { tokens, is_defined, depth: 0 };
    let truth = reader.choice().filter(|_| reader.tokens.is_empty());
    truth.unwrap_or(Truth { value: 0, is_sure: false })
}

struct Reader<'r, 'a> {
    tokens: &'r [Token<'a>],
    is_defined: &'r dyn Fn(&str) -> Truth,
    depth: usize,
}

impl<'a> Reader<'_, 'a> {
    fn take(&mut self, texts: &[&str]) -> Option<&'a str> {
        self.tokens.first().filter(|token| token.is_any(texts))?;
        Some(self.tokens.split_off_first()?.text)
    }

    fn choice(&mut self) -> Option<Truth> {
        let condition = self.binary(0)?;
        if self.take(&["?"]).is_none() {
            return Some(condition);
        }
        let (first, second) = (self.binary(0)?, self.take(&[":"]).and_then(|_| self.binary(0))?);
        let chosen = if condition.value != 0 { first } else { second };
        Some(Truth { is_sure: chosen.is_sure && condition.is_sure, ..chosen })
    }

    fn binary(&mut self, level: usize) -> Option<Truth> {
        let Some(signs) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(sign) = self.take(signs) {
            left = apply(left, sign, self.binary(level + 1)?)?;
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Truth> {
        let token = self.tokens.split_off_first().filter(|_| self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let truth = match (token.class, token.text) {
            (Class::Symbol, "(") => self.choice().filter(|_| self.take(&[")"]).is_some()),
            (Class::Symbol, "!") => {
                self.unary().map(|x| Truth { value: (x.value == 0).into(), ..x })
            }
            (Class::Symbol, "-") => {
                self.unary().map(|x| Truth { value: x.value.wrapping_neg(), ..x })
            }
            (Class::Name, "defined") => {
                let is_bracketed = self.take(&["("]).is_some();
                let truth = (self.is_defined)(self.tokens.split_off_first()?.text);
                (!is_bracketed || self.take(&[")"]).is_some()).then_some(truth)
            }
            (Class::Name, "true" | "false") => {
                Some(Truth { value: token.is("true").into(), is_sure: true })
            }
            (Class::Name, name) => Some(Truth { value: 0, ..(self.is_defined)(name) }),
            (Class::Number, digits) => whole(digits).map(|value| Truth { value, is_sure: true }),
            _ => None,
        };
        self.depth -= 1;
        truth
    }
}

fn whole(digits: &str) -> Option<i64> {
    match digits.trim_end_matches(['u', 'U', 'l', 'L']) {
        hex if hex.starts_with("0x") => i64::from_str_radix(&hex[2..], 16).ok(),
        octal if octal.starts_with('0') => i64::from_str_radix(octal, 8).ok(),
        decimal => decimal.parse().ok(),
    }
}

fn apply(left: Truth, sign: &str, right: Truth) -> Option<Truth> {
    let (x, y) = (left.value, right.value);
    // One operand that is sure can settle `&&` and `||`.
    let settles = |holds: bool| [left, right].iter().any(|x| x.is_sure && (x.value != 0) == holds);
    let is_settled = matches!(sign, "&&" | "||") && settles(sign == "||");
    let value = match sign {
        "||" => (x != 0 || y != 0).into(),
        "&&" => (x != 0 && y != 0).into(),
        "|" => x | y,
        "^" => x ^ y,
        "&" => x & y,
        "==" => (x == y).into(),
        "!=" | "/=" => (x != y).into(),
        "<" => (x < y).into(),
        "<=" => (x <= y).into(),
        ">" => (x > y).into(),
        ">=" => (x >= y).into(),
        "<<" => x.checked_shl(y.try_into().ok()?)?,
        "+" => x.checked_add(y)?,
        "-" => x.checked_sub(y)?,
        "*" => x.checked_mul(y)?,
        "/" => x.checked_div(y)?,
        _ => x.checked_rem(y)?,
    };
    Some(Truth { value, is_sure: is_settled || (left.is_sure && right.is_sure) })
}
