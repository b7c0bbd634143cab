//! Assignments, and all that they reach: entries, fields, and other names for the same array.

use super::entries::Step;
use crate::input::source::machine::expressions::array_of;
use crate::input::source::machine::scopes::is_scope;
use crate::input::source::machine::variables::Variable;
use crate::input::source::machine::{Alteration, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Kind, Operator, Span, Storage};
use crate::input::source::values::arrays::{self};
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{Cause, Key, Outcome, Value};

impl<'p, 'a> Machine<'p, 'a> {
    pub fn assign(
        &mut self,
        operator: Option<Operator>,
        target: &'p Expr<'a>,
        source: &'p Expr<'a>,
        span: Span,
    ) -> Value {
        let mut value = self.value(source);
        if let Some(operator) = operator {
            let old = self.value(target);
            self.steps += old.entries() / 4 + old.monomials();
            let combined = self.arithmetic(span).apply(&old, operator, &value);
            value = self.or_doubt(combined, span);
        }
        self.is_update = operator.is_some()
            || target.root().is_some_and(|name| source.mentions(name) && target.name().is_some());
        let shares =
            operator.is_none() && (self.language.shares_arrays() || self.language == Language::C);
        self.is_in_place = operator.is_some() && self.language == Language::Python;
        self.store(target, value.clone(), Some(source).filter(|_| shares));
        (self.is_update, self.is_in_place) = (false, false);
        value
    }

    /// Deals a tuple out to `(a, b)`, or gives all of it to one target.
    pub fn destructure(
        &mut self,
        target: &'p Expr<'a>,
        value: Value,
        each: &mut dyn FnMut(&mut Self, &'p Expr<'a>, Value),
    ) {
        let targets = match &target.kind {
            Kind::List(targets) => &targets[..],
            Kind::Matrix(rows) if rows.len() == 1 => &rows[0],
            Kind::Address(inner) | Kind::Spread(inner)
                if inner.name().is_none() || self.language == Language::Rust =>
            {
                return self.destructure(inner, value, each);
            }
            _ => return each(self, target, value),
        };
        let is_plain = targets.iter().all(|target| !matches!(target.kind, Kind::Spread(_)));
        for (k, inner) in targets.iter().enumerate() {
            let part = match (
                value.items().filter(|items| items.len() == targets.len() && is_plain),
                value.symbol(),
            ) {
                (Some(items), _) => items[k].clone(),
                (None, Some(symbol)) => {
                    Value::Unknown(self.part(symbol, Key::Index(k as i64), inner.span))
                }
                _ => self.doubt("the values do not fit these targets", target.span),
            };
            self.destructure(inner, part, each);
        }
    }

    /// `source` is given if the target may now share an array with it.
    pub fn store(&mut self, target: &'p Expr<'a>, value: Value, source: Option<&'p Expr<'a>>) {
        self.destructure(target, value, &mut |machine, part, value| {
            let is_container = value.is_container();
            machine.store_at(part, Vec::new(), value, part.span);
            if let (Some(name), Some(source), true) =
                (part.root(), source, is_container && machine.language != Language::C)
            {
                machine.alias(name, source, part.name().is_some() && std::ptr::eq(part, target));
            }
        });
    }

    /// Stores in the entry of `target` that `indices` pick, or in all of it if there are none.
    pub fn store_at(
        &mut self,
        target: &'p Expr<'a>,
        indices: Vec<&'p Expr<'a>>,
        value: Value,
        span: Span,
    ) {
        let (mut steps, mut base) =
            (Vec::from_iter((!indices.is_empty()).then_some(Step::Indices(indices))), target);
        let name = loop {
            base = match &base.kind {
                Kind::Name(name) => break *name,
                Kind::Member(owner, field) => {
                    steps.push(Step::Field(field, base.span));
                    owner
                }
                Kind::Index(array, indices) => {
                    steps.push(Step::Indices(indices.iter().collect()));
                    array
                }
                Kind::Call(array, indices) if self.language.indexes_with_calls() => {
                    steps.push(Step::Indices(indices.iter().map(|index| &index.value).collect()));
                    array
                }
                Kind::Address(inner) | Kind::Spread(inner) => inner,
                // `diag(A) <- 1`, `*(b + 1) = 0`
                _ => {
                    let mut names = Vec::new();
                    target.walk(&mut |x| names.extend(x.name()));
                    names.retain(|name| {
                        self.variables
                            .get(name)
                            .is_some_and(|variable| variable.value.is_container())
                    });
                    return names.into_iter().for_each(|name| {
                        self.spoil(name, "this assignment is not followed", span)
                    });
                }
            };
        };
        steps.reverse();
        steps.retain(|step| !matches!(step, Step::Indices(indices) if self.is_symbolic && indices.iter().all(|index| self.is_component(index))));
        let value = self.labelled(target, value, span);
        self.note_formula(target, &value);
        // A method reaches the variables of its class through `self`.
        match &steps[..] {
            [Step::Field(field, _), rest @ ..]
                if matches!(name, "self" | "cls" | "this")
                    && (!rest.is_empty() || self.is_update) =>
            {
                let is_own = self.variables.get(name).is_some_and(|this| matches!(&this.value, Value::Keyed(keyed) if keyed.slots.contains_key(&Key::Field((*field).into()))));
                if !is_own && !self.is_symbolic {
                    self.run.alterations.push(Alteration { of: Err((*field).into()), at: span });
                }
            }
            [Step::Field(field, _), ..] => {
                let scope = self.variables.get(name).filter(|scope| is_scope(scope));
                if let Some(Value::Keyed(members)) = scope.map(|scope| &scope.value) {
                    let member = members
                        .slots
                        .get(&Key::Field((*field).into()))
                        .filter(|slot| slot.value.has_numbers());
                    self.run
                        .alterations
                        .extend(member.map(|slot| Alteration { of: Ok(slot.site), at: span }));
                }
            }
            _ => {}
        }
        if steps.is_empty() && !self.is_in_place {
            self.replace(name, value, span)
        } else {
            self.change(name, &steps, value, span)
        }
    }

    /// A number remembers the name that it was stored under.
    fn labelled(&mut self, target: &Expr<'a>, value: Value, span: Span) -> Value {
        let name = array_of(target).last_name().or(target.root()).unwrap_or("");
        let is_difference = matches!(&value, Value::Symbolic(terms) if terms.len() == 2 && terms.iter().all(|term| term.symbols.len() == 1) && terms[0].coefficient.near() == -terms[1].coefficient.near());
        // The step and the initial values must stay symbols, whatever numbers a script gives them.
        if self.is_symbolic
            && ((names::is_step(name) && (value.number().is_some() || is_difference))
                || (names::is_initial(name) && value.symbol().is_none()))
        {
            let symbol = Value::Unknown(self.symbol(Cause::Outside, target.span));
            self.name_symbol(&symbol, name);
            return symbol;
        }
        self.name_symbol(&value, name);
        match value {
            Value::Number(x) => Value::Number(x.marked(Mark::Named(span), x.span())),
            _ => value,
        }
    }

    /// A name with no declaration is real unless it starts with one of i to n, as in Fortran.
    pub fn storage_of(&self, name: &str, old: Option<&Variable>, value: &Value) -> Option<Storage> {
        let is_whole = value.number().is_some_and(|x| x.storage() == Storage::Integer);
        let is_undeclared =
            self.language != Language::Rust && self.language.truncates() && is_whole;
        let implicit = self.implicit.or(is_undeclared.then_some(Storage::Double));
        old.and_then(|old| old.storage)
            .or(implicit.filter(|_| !name.starts_with(|c| matches!(c, 'i'..='n'))))
    }

    fn replace(&mut self, name: &str, mut value: Value, span: Span) {
        let is_outer = !self.language.assigns_locally() || self.frame.globals.contains(&name);
        let old = self
            .variables
            .get(name)
            .filter(|old| is_outer || old.level == self.frame.level)
            .cloned();
        let storage = self.storage_of(name, old.as_ref(), &value);
        value = self.as_stored(value, storage, span);
        let Some(old) = old else {
            let variable = self.local(value, span);
            return self.variables.set(name, Some(variable));
        };
        // `*p = x` and `p++` reach the array behind a pointer.
        let is_pointer = matches!(self.language, Language::C | Language::Rust)
            && (old.value.is_container() || !old.aliases.is_empty());
        if is_pointer
            && !self.is_symbolic
            && (value.number().is_some() || (self.is_update && !old.aliases.is_empty()))
        {
            return self.spoil(
                name,
                "this writes through a pointer that shares entries with it",
                span,
            );
        }
        if old.is_array && !is_scope(&old) && !self.is_symbolic
            || (old.is_array && value.symbol().is_none())
        {
            let filled = self.refilled(&old.value, &value, span);
            value = self.or_doubt(filled, span);
        }
        if !self.is_update {
            value = self.checked_twice(&old.value, value, span);
            if (old.was_table && old.value.is_container())
                || (old.value.has_numbers() && names::may_be_entry(name))
            {
                self.supersede(&old);
            }
        }
        let site = if self.is_update { old.site } else { span };
        self.variables
            .set(name, Some(Variable { value, site, written: span, aliases: Vec::new(), ..old }));
    }

    /// A Fortran array keeps its shape and bounds; a scalar fills it.
    fn refilled(&mut self, old: &Value, value: &Value, span: Span) -> Outcome {
        match (old, value) {
            (Value::List(_), Value::Number(x)) => old.map(&mut |_| {
                Ok(Value::Number(if x.integer() == Some(0) {
                    Term::unset(span)
                } else {
                    x.clone()
                }))
            }),
            (Value::List(_), Value::List(_)) if old.entries() == value.entries() => {
                let entries = arrays::flat(value, true)?;
                let shaped = match old.items() {
                    Some(rows)
                        if old.nesting() == 2
                            && (value.nesting() == 1
                                || value.items().map(<[_]>::len) == Some(rows.len())) =>
                    {
                        arrays::reshaped(entries, &[rows.len() as i64, -1], true)?
                    }
                    _ => value.clone(),
                };
                let mut entries = arrays::flat(&shaped, false)?.into_iter();
                old.map(&mut |_| entries.next().ok_or(""))
            }
            (Value::List(_), Value::List(_)) if value.nesting() < old.nesting() => {
                Err("the number of entries does not fit the declaration")
            }
            (_, Value::Number(x)) if x.integer() == Some(0) => {
                Ok(Value::Unknown(self.symbol(Cause::Blank, span)))
            }
            (_, Value::Number(_)) => Err("the size of this array is not known"),
            _ => Ok(value.clone()),
        }
    }

    /// A second value is a slip in a listing, and behind a `goto` it may never be stored.
    pub fn checked_twice(&mut self, old: &Value, new: Value, span: Span) -> Value {
        let differs = match (old, &new) {
            (Value::Number(x), Value::Number(y)) => !x.is_unset() && x.near() != y.near(),
            _ => old.is_table() && self.frame.has_jumped,
        };
        match (differs && !self.is_update, self.language) {
            (true, Language::Listing) => {
                self.doubt("this is assigned twice, with different values", span)
            }
            (true, _) if self.frame.has_jumped && old.has_numbers() => {
                self.doubt("a `goto` may skip this assignment", span)
            }
            _ => new,
        }
    }

    /// A script may set up one method after another under the same names.
    pub fn supersede(&mut self, old: &Variable) {
        if old.time > self.frame.replaced.0 || self.frame.is_used {
            self.stage(
                self.frame.mark,
                Vec::new(),
                !self.frame.is_used || self.frame.is_trying,
                |_| true,
            );
            (self.frame.replaced, self.frame.is_used, self.frame.label) =
                ((self.variables.time, 0), false, None);
        }
        self.frame.replaced.1 += 1;
    }
}
