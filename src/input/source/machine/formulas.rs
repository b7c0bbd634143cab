//! Keeps the formulas and the names of symbols, in which stages are looked for.

use super::{Formula, Machine};
use crate::input::source::syntax::tree::{Expr, Span};
use crate::input::source::values::Value;

impl<'p, 'a> Machine<'p, 'a> {
    pub fn name_symbol(&mut self, value: &Value, name: &str) {
        if let (Value::Unknown(symbol), true) = (value, self.is_symbolic) {
            self.run.names.entry(symbol.root).or_insert_with(|| name.into());
        }
    }

    pub fn note_formula(&mut self, target: &'p Expr<'a>, value: &Value) {
        if !self.is_symbolic {
            return;
        }
        let name = super::expressions::array_of(target).last_name().or(target.root());
        let is_state = |value: &Value| {
            match value {
            Value::Symbolic(terms) => terms.iter().any(|term| matches!(&term.symbols[..], [only] if only.call.is_none_or(|_| only.root != only.id) && self.run.names.get(&only.root).map(|own| &**own) == name)),
            _ => false,
        }
        };
        let is_result =
            is_state(value) || name.is_some_and(|name| self.frame.results.contains(&name));
        // A sum that is built up in several statements counts when it is complete.
        if self.is_update {
            let written = target.span.of(self.text);
            let earlier = self
                .frame
                .formulas
                .iter()
                .rposition(|formula| formula.target.of(self.text) == written);
            let mut open = std::iter::successors(Some(self.frame.arm), |arm| {
                Some(self.run.arms.get(arm)?.parent)
            });
            let is_elsewhere = |arm: usize| {
                self.run.arms.get(&arm).is_some_and(|own| own.title.is_some())
                    && open.all(|own| own != arm)
            };
            let earlier =
                earlier.filter(|&k| !Some(self.frame.formulas[k].arm).is_some_and(is_elsewhere));
            earlier.map(|k| self.frame.formulas.remove(k));
        }
        self.note(value, target.span, is_result);
    }

    pub fn note_result(&mut self, value: &Value, span: Span) {
        self.note(value, span, true);
    }

    pub fn note(&mut self, value: &Value, target: Span, is_result: bool) {
        match value {
            Value::Symbolic(terms)
                if terms
                    .iter()
                    .flat_map(|term| &term.symbols)
                    .any(|symbol| symbol.call.is_some()) =>
            {
                let (time, arm) = (self.run.calls.len(), self.frame.arm);
                self.frame.formulas.push(Formula {
                    target,
                    value: value.clone(),
                    is_result,
                    time,
                    arm,
                });
            }
            Value::List(list) if self.is_symbolic && list.items.len() < 10 => {
                list.items.iter().for_each(|item| self.note(item, target, is_result))
            }
            _ => {}
        }
    }
}
