//! Assignments, and all that they reach: entries, fields, and other names for the same array.

use std::rc::Rc;

use super::scopes::is_scope;
use super::subscripts::Keys;
use super::variables::Variable;
use super::{Alteration, Formula, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Kind, Operator, Span, Storage};
use crate::input::source::values::arrays::{self, Pick};
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{Cause, Key, Keyed, Layout, Outcome, Value};

/// One step from a variable towards the part of it that is assigned.
enum Step<'p, 'a> {
    Field(&'a str, Span),
    Indices(Vec<&'p Expr<'a>>),
}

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
        let name = super::expressions::array_of(target).last_name().or(target.root()).unwrap_or("");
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

    pub fn name_symbol(&mut self, value: &Value, name: &str) {
        if let (Value::Unknown(symbol), true) = (value, self.is_symbolic) {
            self.run.names.entry(symbol.root).or_insert_with(|| name.into());
        }
    }

    fn note_formula(&mut self, target: &'p Expr<'a>, value: &Value) {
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

    fn note(&mut self, value: &Value, target: Span, is_result: bool) {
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

    /// A name with no declaration is real unless it starts with one of i to n, as in Fortran.
    fn storage_of(&self, name: &str, old: Option<&Variable>, value: &Value) -> Option<Storage> {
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
    fn checked_twice(&mut self, old: &Value, new: Value, span: Span) -> Value {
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
    fn supersede(&mut self, old: &Variable) {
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

    fn change(&mut self, name: &str, steps: &[Step<'p, 'a>], value: Value, span: Span) {
        if self.variables.get(name).is_none() {
            let blank = self.named(name, span);
            let blank = if blank.symbol().is_some() {
                blank
            } else {
                Value::Unknown(self.symbol(Cause::Outside, span))
            };
            let site = Span::new(span.start(), span.start() + name.len());
            let variable = self.local(blank, site);
            self.variables.set(name, Some(variable));
        }
        let Some(old) = self.variables.get(name) else { return };
        let is_replacing = matches!(steps, [Step::Field(field, _)] if !self.is_update && matches!(&old.value, Value::Keyed(keyed) if keyed.slots.get(&Key::Field((*field).into())).is_some_and(|slot| slot.value.is_table())));
        let field = steps
            .iter()
            .rev()
            .find_map(|step| if let Step::Field(field, _) = step { Some(*field) } else { None });
        let storage =
            self.storage_of(field.unwrap_or(name), Some(old).filter(|_| field.is_none()), &value);
        if is_replacing {
            self.supersede(&old.clone());
        }
        let value = self.as_stored(value, storage, span);
        // Subscripts may read the variable, so it stays in place unless they are plain numbers.
        let is_plain = steps.iter().all(|step| !matches!(step, Step::Indices(indices) if indices.iter().any(|index| index.mentions(name))));
        let Some(mut variable) = self.variables.take(name) else { return };
        if !is_plain {
            self.variables.put_back(name, variable.clone());
        }
        let old = std::mem::replace(&mut variable.value, Value::Nothing);
        let is_record = matches!(&value, Value::Keyed(keyed) if !keyed.has_indices());
        let changed = self.changed(old, steps, value, span);
        variable.value = changed.unwrap_or_else(|cause| self.doubt(cause, span));
        variable.written = span;
        let (aliases, value) = (variable.aliases.clone(), variable.value.clone());
        self.variables.put_back(name, variable);
        let is_field = match steps.last() {
            Some(Step::Indices(indices)) => {
                indices.iter().all(|index| matches!(index.kind, Kind::Text(_)))
            }
            _ => true,
        };
        self.reach_aliases(
            name,
            &aliases,
            &value,
            is_record || (is_field && !self.is_in_place && matches!(value, Value::Keyed(_))),
            span,
        );
    }

    fn changed(&mut self, old: Value, steps: &[Step<'p, 'a>], value: Value, span: Span) -> Outcome {
        let Some((step, rest)) = steps.split_first() else {
            return Ok(self.checked_twice(&old, value, span));
        };
        let indices = match step {
            Step::Field(field, site) => {
                return self.keyed(
                    old,
                    &[Keys::One(Key::Field((*field).into()))],
                    (rest, *site),
                    value,
                    span,
                );
            }
            Step::Indices(indices) => indices,
        };
        let is_work_space = self.is_symbolic && !old.has_numbers() && value.symbol().is_some();
        let old = match old {
            Value::List(list)
                if list.items.is_empty()
                    || (self.language == Language::Listing
                        && !Value::List(list.clone()).has_numbers()) =>
            {
                Value::Unknown(self.symbol(Cause::Blank, span))
            }
            Value::List(_) if is_work_space => Value::Unknown(self.symbol(Cause::Blank, span)),
            Value::Number(x) if x.integer() == Some(0) => {
                Value::Unknown(self.symbol(Cause::Blank, span))
            }
            old => old,
        };
        let Value::List(list) = &old else {
            let keys = indices.iter().map(|index| self.keys(index)).collect::<Outcome<Vec<_>>>();
            return match keys {
                // Clearing an array of unknown size leaves it as it was before anything was stored.
                Err(_) if value.integer() == Some(0) && !old.has_numbers() => Ok(old),
                keys => self.keyed(old, &keys?, (rest, span), value, span),
            };
        };
        let (mut shaped, picks) = self.picks(&old, indices)?;
        self.steps += list.items.len() / 8;
        if matches!(self.language, Language::Matlab | Language::R)
            && shaped.nesting() >= old.nesting()
        {
            let sizes: Vec<usize> = picks
                .iter()
                .map(|pick| pick.positions().iter().max().map_or(0, |last| last + 1))
                .collect();
            shaped = arrays::grown(&shaped, &sizes, span)?;
        }
        let value = self.as_stored(
            value,
            (list.layout == Layout::Integers).then_some(Storage::Integer),
            span,
        );
        let is_single = picks.iter().all(|pick| matches!(pick, Pick::One(_)));
        let is_row = is_single
            && list.layout != Layout::Sequence
            && self.language == Language::Python
            && picks.len() < old.nesting();
        let new = if !rest.is_empty() || (is_single && !is_row) {
            is_single.then_some(()).ok_or("this assignment is not followed")?;
            arrays::changed(&shaped, &picks, &mut |old| {
                self.changed(old.clone(), rest, value.clone(), span)
            })?
        } else {
            let room = arrays::picked(&shaped, &picks)?;
            let entries = arrays::flat(&value, false)?;
            let is_shaped = value.nesting() < 2
                || room.nesting() < 2
                || room.items().map(<[_]>::len) == value.items().map(<[_]>::len);
            if (entries.len() != room.entries() && value.is_container())
                || !is_shaped
                || (value.nesting() == 1
                    && room.nesting() == 2
                    && room
                        .items()
                        .is_some_and(|rows| rows.len() > 1 && rows.len() < entries.len()))
            {
                return Err("the number of values does not fit these entries");
            }
            self.steps += room.entries();
            let mut entries = entries.into_iter().cycle();
            arrays::changed(&shaped, &picks, &mut |old| old.map(&mut |_| entries.next().ok_or("")))?
        };
        // One index into a matrix counts along its columns.
        match old.items() {
            Some(rows) if new.nesting() < old.nesting() && shaped.nesting() < old.nesting() => {
                arrays::reshaped(arrays::flat(&new, true)?, &[rows.len() as i64, -1], true)
            }
            _ => Ok(new),
        }
    }

    fn keyed(
        &mut self,
        old: Value,
        keys: &[Keys],
        (rest, site): (&[Step<'p, 'a>], Span),
        value: Value,
        span: Span,
    ) -> Outcome {
        let Some((first, others)) = keys.split_first() else {
            return self.changed(old, rest, value, span);
        };
        let targets: Vec<(&Key, Value)> = match (first, value.items()) {
            (Keys::All, _) => return self.keyed(old, others, (rest, site), value, span),
            (Keys::One(key), _) => vec![(key, value)],
            (Keys::Many(keys), None) => keys.iter().map(|key| (key, value.clone())).collect(),
            (Keys::Many(keys), Some(items)) if keys.len() == items.len() => {
                keys.iter().zip(items.iter().cloned()).collect()
            }
            _ => return Err("the number of values does not fit these entries"),
        };
        let mut keyed = match old {
            Value::Keyed(keyed) => {
                self.steps += if Rc::strong_count(&keyed) > 1 { keyed.slots.len() / 4 } else { 0 };
                Rc::unwrap_or_clone(keyed)
            }
            Value::Unknown(base) => Keyed::over(base),
            Value::Nothing => Keyed::over(self.symbol(Cause::Blank, span)),
            _ => return Err("this is no array"),
        };
        for (key, value) in targets {
            self.spend(1, span).then_some(()).ok_or("")?;
            let is_whole = others.is_empty() && rest.is_empty();
            let (old, site) = match (keyed.take(key), keyed.base) {
                (Some(slot), _) => {
                    (slot.value, if is_whole && !self.is_update { site } else { slot.site })
                }
                (None, Some(base)) => (Value::Unknown(self.part(base, key.clone(), site)), site),
                (None, None) => (Value::Nothing, site),
            };
            let new = match self.keyed(old, others, (rest, site), value, span) {
                // The other fields of a record stay known.
                Err(cause) if matches!(key, Key::Field(_)) => self.doubt(cause, span),
                new => new?,
            };
            keyed.put(key.clone(), new, site)?;
        }
        Ok(Value::Keyed(Rc::new(keyed)))
    }

    /// Notes that `name` holds the array that `source` names, or holds a part of it.
    pub fn alias(&mut self, name: &str, source: &'p Expr<'a>, may_be_whole: bool) {
        let mut others = Vec::new();
        self.shared(source, &mut others);
        for other in others.into_iter().filter(|other| *other != name).take(8) {
            let is_whole = may_be_whole && source.name().is_some();
            for (one, another) in [(name, other), (other, name)] {
                if let Some(mut variable) = self.variables.take(one) {
                    variable.aliases.retain(|(known, _)| **known != *another);
                    variable.aliases.push((another.into(), is_whole));
                    self.steps += variable.aliases.len();
                    self.variables.put_back(one, variable);
                }
            }
        }
    }

    /// The arrays that the value of `x` may share entries with.
    fn shared(&self, x: &Expr<'a>, found: &mut Vec<&'a str>) {
        let is_view = |callee: &Expr<'a>| {
            callee.last_name().is_none_or(|name| {
                ![
                    "copy", "deepcopy", "array", "tensor", "map", "collect", "clone", "list",
                    "len", "range", "size", "length", "sum",
                ]
                .contains(&name)
            })
        };
        match &x.kind {
            Kind::Name(name) => found.extend(
                self.variables
                    .get(name)
                    .filter(|variable| variable.value.is_container() && !variable.is_constant)
                    .map(|_| name),
            ),
            Kind::Index(_, indices)
                if self.language == Language::Julia
                    && indices.iter().any(|index| matches!(index.kind, Kind::Range(_)))
                    && !self.text.contains("@view") => {}
            Kind::Index(inner, _)
            | Kind::Member(inner, _)
            | Kind::Address(inner)
            | Kind::Transpose(inner)
            | Kind::Cast(_, inner) => self.shared(inner, found),
            Kind::Chain(first, _) if self.language == Language::C => self.shared(first, found),
            Kind::List(items) => items.iter().for_each(|item| self.shared(item, found)),
            Kind::Record(fields) => {
                fields.iter().for_each(|field| self.shared(&field.value, found))
            }
            Kind::Call(callee, arguments) if is_view(callee) => {
                self.shared(callee, found);
                arguments.iter().for_each(|argument| self.shared(&argument.value, found));
            }
            _ => {}
        }
    }

    /// A new value for a field of a record, if it `is_field`, leaves the arrays in that record alone.
    fn reach_aliases(
        &mut self,
        name: &str,
        aliases: &[(Rc<str>, bool)],
        value: &Value,
        is_field: bool,
        span: Span,
    ) {
        let (mut open, mut seen): (Vec<(Rc<str>, Rc<str>, bool)>, Vec<Rc<str>>) = (
            aliases.iter().map(|(other, whole)| (name.into(), other.clone(), *whole)).collect(),
            vec![name.into()],
        );
        while let Some((from, other, is_whole)) = open.pop() {
            self.steps += seen.len();
            // An alias ends when either name is given another value.
            let is_alias = self.variables.get(&other).is_some_and(|variable| {
                variable.aliases.iter().any(|(back, _)| *back == from)
                    && !(is_field && variable.value.items().is_some())
            });
            if !is_alias || seen.contains(&other) {
                continue;
            }
            let Some(mut variable) = self.variables.take(&other) else { continue };
            variable.value = if is_whole {
                value.clone()
            } else {
                self.doubt("this writes to an array that shares entries with it", span)
            };
            variable.written = span;
            open.extend(
                variable
                    .aliases
                    .iter()
                    .map(|(next, whole)| (other.clone(), next.clone(), is_whole && *whole)),
            );
            self.variables.put_back(&other, variable);
            seen.push(other);
        }
    }

    /// Makes a variable unknown, with all that shares its entries.
    pub fn spoil(&mut self, name: &str, cause: &'static str, span: Span) {
        let is_open = |variable: &Variable| {
            !variable.is_constant
                && !is_scope(variable)
                && !matches!(variable.value, Value::Function(_))
        };
        let Some(mut variable) = self
            .variables
            .get(name)
            .is_some_and(is_open)
            .then(|| self.variables.take(name))
            .flatten()
        else {
            return;
        };
        (variable.value, variable.written) = (self.doubt(cause, span), span);
        let (aliases, value) = (variable.aliases.clone(), variable.value.clone());
        self.name_symbol(&value, name);
        self.variables.put_back(name, variable);
        self.reach_aliases(name, &aliases, &value, false, span);
    }
}
