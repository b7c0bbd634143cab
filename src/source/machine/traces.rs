//! Keeps the calls, the formulas and the names of symbols, in which stages are looked for.

use super::invocation::{Given, Invocation};
use super::run::Arm;
use super::{Call, Formula, Machine};
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::{Expr, Span};
use crate::source::values::store::Place;
use crate::source::values::term::{How, Mark, Term};
use crate::source::values::{Monomial, Symbol, Value};

/// A longer list that is returned holds data, and not the parts of a state.
const MOST_RESULTS: usize = 9;

impl<'p, 'a> Machine<'p, 'a> {
    pub fn name_symbol(&mut self, value: &Value, name: &str) {
        if let (Value::Unknown(symbol), true) = (value, self.is_symbolic) {
            self.run.names.entry(symbol.root).or_insert_with(|| name.into());
        }
    }

    /// The `t` of `for t in grid` says more than the name of what it is taken from.
    pub fn rename_if_initial(&mut self, value: &Value, name: &str) {
        if let (Value::Unknown(symbol), true) =
            (value, self.is_symbolic && (self.sought.is_initial)(name))
        {
            self.run.names.insert(symbol.root, name.into());
        }
    }

    /// The step and the initial values must stay symbols, whatever numbers a script gives them.
    pub fn stays_symbol(&self, name: &str, value: &Value) -> bool {
        let is_difference = linear_pair(value).is_some_and(|[x, y]| x == -y);
        let is_numeric =
            value.number().is_some() || value.items().is_some() && !holds_formulas(value);
        (self.sought.is_step)(name)
            && (value.number().is_some() || is_difference || is_share(value))
            || (self.sought.is_initial)(name) && (is_numeric || matches!(value, Value::Nothing))
    }

    pub fn has_slope(&mut self, value: &Value) -> bool {
        let value = if self.is_symbolic { self.loaded(value) } else { return false };
        calls_in(&value).next().is_some()
            || value.monomials().iter().any(|term| term.symbols.len() > 1)
    }

    /// Numbers the branch or loop that starts here.
    pub fn open_arm(&mut self, title: Option<Span>) {
        if self.is_symbolic {
            let arm = self.run.arms.len() + 1;
            self.run.arms.insert(arm, Arm { title, parent: self.frame.arm });
            self.frame.arm = arm;
        }
    }

    pub fn note_formula(&mut self, target: &Expr<'a>, value: &Value, is_update: bool) {
        let value = if self.is_symbolic { self.loaded(value) } else { return };
        let name = target.array().last_name().or(target.root());
        let is_own = |y: &Symbol| {
            (y.call.is_none() || y.root != y.id)
                && self.run.names.get(&y.root).map(|own| &**own) == name
        };
        // A sum of slopes with no step in it is no new value, even if it is kept in one of them.
        let has_step = value.monomials().iter().any(|term| term.symbols.len() > 1);
        let is_start = |y: &Symbol| is_own(y) && (has_step || y.call.is_none());
        let is_state =
            value.monomials().iter().any(|term| matches!(&term.symbols[..], [y] if is_start(y)));
        let is_result = is_state || name.is_some_and(|name| self.frame.results.contains(&name));
        // A sum that is built up in several statements counts when it is complete.
        let (written, formulas) = (target.span.of(self.text), &self.frame.formulas);
        let earlier = is_update
            .then(|| formulas.iter().rposition(|formula| formula.target.of(self.text) == written));
        let arms = &self.run.arms;
        let mut open =
            std::iter::successors(Some(self.frame.arm), |arm| Some(arms.get(arm)?.parent));
        let is_elsewhere = |arm: usize| {
            arms.get(&arm).is_some_and(|own| own.title.is_some()) && open.all(|own| own != arm)
        };
        let earlier =
            earlier.flatten().filter(|&k| !Some(formulas[k].arm).is_some_and(is_elsewhere));
        earlier.map(|k| self.frame.formulas.remove(k));
        self.note(&value, target.span, is_result, false);
    }

    pub fn note_result(&mut self, value: &Value, span: Span) {
        let value = if self.is_symbolic { self.loaded(value) } else { return };
        self.note(&value, span, true, true);
    }

    fn note(&mut self, value: &Value, target: Span, is_result: bool, is_returned: bool) {
        if !value.monomials().is_empty() && calls_in(value).next().is_some() {
            let (value, time, arm) = (value.clone(), self.run.calls.len(), self.frame.arm);
            self.frame.formulas.push(Formula { target, value, is_result, is_returned, time, arm });
        }
        let items = value.items().filter(|items| items.len() <= MOST_RESULTS).unwrap_or(&[]);
        items.iter().for_each(|item| self.note(item, target, is_result, is_returned));
    }

    /// Records a call that may be the right-hand side. Whatever it `may_write` becomes its result;
    /// the roots of the symbols tell later which of them it did write.
    pub fn traced(&mut self, call: &Invocation<'p, 'a>, may_write: bool) -> Value {
        let (number, span) = (Some(self.run.calls.len()), call.span);
        // `feval(f, …)` calls f.
        let first = call.arguments.first().filter(|_| call.name == "feval");
        let name = first.and_then(|first| first.written.last_name()).unwrap_or(call.name);
        let places: Vec<(Place, &Value)> = call
            .arguments
            .iter()
            .filter(|_| may_write)
            .filter_map(|x| Some((self.writable(x)?, &x.loaded)))
            .collect();
        let is_formula = |value: &Value| {
            value.monomials().iter().any(|x| x.symbols.len() > 1) || holds_formulas(value)
        };
        let formulas: Vec<&Value> =
            places.iter().map(|x| x.1).filter(|value| is_formula(value)).collect();
        // A right-hand side leaves its argument alone. It is given a time, or slopes of its own.
        let slopes =
            formulas.iter().flat_map(|value| value.parts().chain([*value])).flat_map(slopes_in);
        let callees: Vec<bool> = slopes.map(|k| *self.run.calls[k].callee == *name).collect();
        let has_output = !call.is_effect || places.len() > formulas.len();
        let is_stage = call.arguments.iter().any(|x| linear_pair(&x.loaded).is_some())
            || has_output && (callees.is_empty() || callees.contains(&true));
        let is_trusted = is_stage && !formulas.is_empty();
        for (place, value) in places {
            let fresh = Symbol { call: number, ..self.symbol("this call may change it", span) };
            let written = match value {
                Value::Unknown(old) => {
                    Symbol { root: old.root, whole: old.whole, span: old.span, ..fresh }
                }
                _ if is_formula(value) && !is_stage => fresh,
                _ if value.is_container()
                    && !value.is_record()
                    && !value.is_table()
                    && !is_formula(value) =>
                {
                    fresh
                }
                _ => continue,
            };
            let name = self.store.get(place.cell).and_then(|cell| cell.name.clone());
            name.into_iter().for_each(|name| self.name_symbol(&Value::Unknown(written), &name));
            self.put(&place, Value::Unknown(written), None);
        }
        // A method that is called on a slope or a formula for its effect changes that.
        if let Some(owner) = call
            .receiver
            .as_ref()
            .filter(|x| call.is_effect && may_write && x.place.place().is_some())
            && (is_formula(&owner.loaded)
                || matches!(owner.loaded, Value::Unknown(x) if x.call.is_some() && x.root == x.id))
        {
            let place = self.object(&owner.place, span);
            self.forget(&place, "this call may change it", span);
        }
        let arguments = call.arguments.iter().map(|x| x.loaded.clone()).collect();
        self.run.calls.push(Call {
            callee: name.into(),
            arguments,
            span,
            arm: self.frame.arm,
            is_trusted,
        });
        Value::Unknown(Symbol { call: number, ..self.symbol("this function is not known", span) })
    }

    /// The place of an argument, if a call can write it.
    fn writable(&mut self, given: &Given<'p, 'a>) -> Option<Place> {
        let link = match self.rules.passing {
            Transfer::Copies => return None,
            Transfer::Shares if !self.rules.has_objects() => &given.value,
            _ if given.value.place().is_some() => &given.value,
            _ => &given.place,
        };
        link.place()?;
        let place = self.object(link, given.written.span);
        (!place.is_constant && place.any.is_none()).then(|| place.whole())
    }
}

/// The two factors of a sum such as t + h/2 or t₁ − t₀.
fn linear_pair(value: &Value) -> Option<[f64; 2]> {
    let [x, y] = value.monomials() else { return None };
    let is_linear = x.symbols.len() == 1 && y.symbols.len() == 1;
    is_linear.then(|| [x.coefficient.near(), y.coefficient.near()])
}

/// Whether it is an interval over a count that has a name, as in `h = T/n`.
fn is_share(value: &Value) -> bool {
    let [Monomial { coefficient, .. }] = value.monomials() else { return false };
    let is_count =
        |x: &Term| x.integer().is_some() && matches!(x.how(), How::Marked(Mark::Named(_), _));
    matches!(coefficient.how(), How::Product(factors) if factors.iter().any(|(over, x)| *over && is_count(x)))
}

fn holds_formulas(array: &Value) -> bool {
    array.parts().any(|part| !part.monomials().is_empty())
}

/// The calls that gave the symbols of a value.
fn calls_in(value: &Value) -> impl Iterator<Item = usize> {
    let own = if let Value::Unknown(symbol) = value { symbol.call } else { None };
    value
        .monomials()
        .iter()
        .flat_map(|term| &term.symbols)
        .filter_map(|symbol| symbol.call)
        .chain(own)
}

/// Those that gave a factor of a product, as a slope is.
fn slopes_in(value: &Value) -> impl Iterator<Item = usize> {
    let products = value.monomials().iter().filter(|term| term.symbols.len() > 1);
    products.flat_map(|term| &term.symbols).filter_map(|symbol| symbol.call)
}
