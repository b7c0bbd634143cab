//! Sums and products of symbols, in which the stages of a step are written.

use std::rc::Rc;

use super::arithmetic::Arithmetic;
use super::term::{How, Term};
use super::{Monomial, Outcome, Value};
use crate::source::syntax::tree::Operator::{self, *};

/// h·k is the most that a stage needs; h·h·k is kept to say what is wrong with it.
const MAX_DEGREE: usize = 3;
const MAX_MONOMIALS: usize = 300;

impl Arithmetic {
    fn monomials(self, x: &Value) -> Outcome<Vec<Monomial>> {
        Ok(match x {
            Value::Number(x) if x.integer() == Some(0) && !x.is_truncated() => Vec::new(),
            Value::Number(x) => vec![Monomial { coefficient: x.clone(), symbols: Vec::new() }],
            Value::Unknown(symbol) => {
                vec![Monomial { coefficient: Term::real(1, self.span), symbols: vec![*symbol] }]
            }
            Value::Symbolic(terms) => terms.to_vec(),
            _ => return Err("this is no arithmetic on numbers".into()),
        })
    }

    pub(super) fn polynomial(self, x: &Value, operator: Operator, y: &Value) -> Outcome {
        let is_one = |x: &Term| matches!(x.how(), How::Counted(1));
        let times = |x: &Term, y: &Term| match (is_one(x), is_one(y)) {
            (true, _) => y.stored(x.storage().max(y.storage())),
            (_, true) => x.stored(x.storage().max(y.storage())),
            _ if matches!(y.how(), How::Counted(-1)) => x.negated(self.span),
            _ if matches!(x.how(), How::Counted(-1)) => y.negated(self.span),
            _ => x.combine(Multiply, y, false, self.span),
        };
        let (left, right) = (self.monomials(x)?, self.monomials(y)?);
        let mut terms = Vec::new();
        match (operator, y) {
            (Add, _) => terms = [left, right].concat(),
            (Subtract, _) => {
                terms = left;
                for term in right {
                    terms.push(Monomial {
                        coefficient: term.coefficient.negated(self.span)?,
                        ..term
                    });
                }
            }
            (Divide | MatrixDivide, Value::Number(divisor)) => {
                for term in left {
                    terms.push(Monomial {
                        coefficient: term.coefficient.combine(Divide, divisor, false, self.span)?,
                        ..term
                    });
                }
            }
            (Multiply | MatrixProduct, _) if left.len() * right.len() <= MAX_MONOMIALS => {
                for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    let mut symbols = [&a.symbols[..], &b.symbols].concat();
                    symbols.sort_by_key(|symbol| symbol.id);
                    terms.push(Monomial {
                        coefficient: times(&a.coefficient, &b.coefficient)?,
                        symbols,
                    });
                }
            }
            _ => return Err("this is not linear in the slopes".into()),
        }
        let mut merged: Vec<Monomial> = Vec::new();
        for term in terms {
            let ids = || term.symbols.iter().map(|symbol| symbol.id);
            let is_full = merged.len() > MAX_MONOMIALS;
            match merged
                .iter_mut()
                .find(|known| known.symbols.iter().map(|symbol| symbol.id).eq(ids()))
            {
                Some(known) => {
                    known.coefficient =
                        known.coefficient.combine(Add, &term.coefficient, false, self.span)?
                }
                None if term.symbols.len() > MAX_DEGREE || is_full => {
                    return Err("this is not linear in the slopes".into());
                }
                None => merged.push(term),
            }
        }
        Ok(match &merged[..] {
            [] => Value::Number(Term::real(0, self.span)),
            _ => Value::Symbolic(Rc::new(merged)),
        })
    }
}
