//! Scopes, in which names stand for cells.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::input::expression::plain;
use crate::source::machine::{Machine, Use};
use crate::source::syntax::rules::{Assigns, Transfer};
use crate::source::syntax::tree::{Expr, Span, Storage};
use crate::source::values::store::{Address, Cell, Place};
use crate::source::values::term::Mark;
use crate::source::values::{Cause, Slot, Value};

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Level {
    #[default]
    File,
    /// Also a module or a namespace.
    Class,
    Function,
    Block,
}

#[derive(Default)]
pub(crate) struct Scope<'a> {
    pub names: HashMap<&'a str, Address>,
    /// Those of base classes and of modules that it uses.
    pub imports: HashMap<&'a str, Address>,
    pub parent: Option<usize>,
    pub level: Level,
    /// The types of undeclared variables, by first letter; the last rule that fits holds.
    pub implicit: Vec<(Option<Storage>, RangeInclusive<char>)>,
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn open_scope(&mut self, parent: usize, level: Level) -> usize {
        self.scopes.push(Scope { parent: Some(parent), level, ..Scope::default() });
        self.scopes.len() - 1
    }

    /// The scopes around the statement at hand, innermost first.
    pub fn around(&self) -> impl Iterator<Item = usize> + use<'_, 'p, 'a> {
        std::iter::successors(Some(self.frame.scope), |&scope| self.scopes[scope].parent)
    }

    fn own_in(&self, scope: usize, name: &str) -> Option<Address> {
        self.scopes[scope].names.get(name).copied().filter(|&cell| self.store.get(cell).is_some())
    }

    pub fn find_in(&self, scope: usize, name: &str) -> Option<Address> {
        self.own_in(scope, name).or_else(|| self.scopes[scope].imports.get(name).copied())
    }

    pub fn find(&self, name: &str) -> Option<Address> {
        let is_seen = |&scope: &usize| {
            self.rules.methods_see_class
                || scope == self.frame.home
                || self.scopes[scope].level != Level::Class
        };
        self.around().filter(is_seen).find_map(|scope| self.find_in(scope, name))
    }

    /// What the name holds, behind every pointer.
    pub fn held(&mut self, name: &str) -> Option<Value> {
        let variable = self.variable(self.find(name)?, Span::default());
        Some(self.peek(&variable))
    }

    /// The variable that an assignment to this name writes, if there is one yet.
    pub fn assigned(&self, name: &str) -> Option<Address> {
        let is_within = |&scope: &usize| match self.rules.assigns {
            // A scope is opened after those around it.
            _ if scope >= self.frame.home => true,
            Assigns::Enclosing => {
                matches!(self.scopes[scope].level, Level::Function | Level::Block)
            }
            _ => false,
        };
        match self.rules.assigns {
            Assigns::Nearest | Assigns::NearestOrGlobal => self.find(name),
            _ => self.around().take_while(is_within).find_map(|scope| self.own_in(scope, name)),
        }
    }

    /// Gives a scope a variable. Each branch that defines the name gets the same cell.
    pub fn define(&mut self, scope: usize, name: &'a str, slot: Slot) -> Address {
        let (cell, known) = (Cell::new(slot, Some(name)), self.scopes[scope].names.get(name));
        let Some(&address) = known else {
            let address = self.store.add(cell);
            self.scopes[scope].names.insert(name, address);
            return address;
        };
        self.store.set(address, cell);
        address
    }

    /// The place of a variable; that of a reference is the place that it stands for.
    pub fn variable(&self, address: Address, span: Span) -> Value {
        match self.store.get(address).map(|cell| &cell.slot.value) {
            Some(Value::Alias(place)) => Place { span, ..Place::clone(place) }.alias(),
            _ => Place::of(address, span).alias(),
        }
    }

    pub fn named(&mut self, name: &'a str, usage: Use, span: Span) -> Value {
        let outer = self.find(name);
        // Where arrays are copied, changing an entry makes the function a copy of its own.
        let is_own =
            usage == Use::Whole || usage.writes() && self.rules.assignment == Transfer::Copies;
        if let Some(address) = if is_own { self.assigned(name) } else { outer } {
            return self.fact(address, usage).unwrap_or_else(|| self.variable(address, span));
        }
        let known = || self.constant_named(name, span);
        if let Some(value) = (!usage.writes()).then(known).flatten() {
            return value;
        } else if let Some(value) = (!usage.writes()).then(|| self.defined_later(span)).flatten() {
            return value;
        }
        let value = match outer.and_then(|outer| self.store.get(outer)) {
            Some(outer) if usage == Use::Part => outer.slot.value.clone(),
            _ => self.unknown(Cause::Outside, span),
        };
        if !usage.writes() && !self.is_symbolic {
            return value;
        }
        (usage != Use::Whole).then(|| self.name_symbol(&value, name));
        let mut slot = Slot::new(self.own(value), Span::default());
        slot.declared.storage = self.implicit(name);
        let is_global = self.rules.assigns == Assigns::NearestOrGlobal && !self.frame.is_class();
        Place::of(self.define(if is_global { 0 } else { self.frame.home }, name, slot), span)
            .alias()
    }

    /// The type of an undeclared variable, if the text has all that could declare it.
    pub fn implicit(&self, name: &str) -> Option<Storage> {
        let letter = name.chars().next().filter(|_| self.rules.types_by_letter)?;
        let mut rules = self.around().flat_map(|scope| self.scopes[scope].implicit.iter().rev());
        let is_whole = self.frame.level == Level::Function && !self.program.has_includes;
        match rules.find(|(_, letters)| letters.contains(&letter)) {
            Some((storage, _)) => *storage,
            None => (is_whole && ('i'..='n').contains(&letter)).then_some(Storage::Integer),
        }
    }

    /// In a listing, the order of the lines and the case of the letters do not matter.
    pub fn defined_later(&mut self, span: Span) -> Option<Value> {
        let name = (!self.later.is_empty()).then(|| plain(span.of(self.text)))?;
        let is_later = |x: &&Expr<'a>| x.span > span || !name.contains(['[', '(']);
        let definition = self.later.get(&name).copied().filter(is_later)?;
        self.later.remove(&name);
        let value = self.value(definition);
        self.later.insert(name, definition);
        Some(match value {
            Value::Number(x) => Value::Number(x.marked(Mark::Named(span), definition.span)),
            _ => value,
        })
    }

    /// Makes variables of a class or module visible: all, or `only` these under their new names.
    pub fn import(&mut self, module: &str, only: Option<&[(&'a str, &'a str)]>) {
        let here = self.frame.scope;
        let Some(Value::Scope(scope)) = self.held(module) else {
            // Any name that is not declared here may be declared there.
            return self.scopes[here].implicit.insert(0, (None, 'a'..='z'));
        };
        let Scope { names, imports, implicit, .. } = &self.scopes[scope];
        let find = |&(own, name): &(&'a str, &str)| Some((own, self.find_in(scope, name)?));
        let found: Vec<(&'a str, Address)> = match only {
            Some(pairs) => pairs.iter().filter_map(find).collect(),
            None => imports.iter().chain(names).map(|(name, cell)| (*name, *cell)).collect(),
        };
        let is_open = only.is_some_and(|pairs| pairs.len() != found.len() || pairs.is_empty());
        if is_open || implicit.iter().any(|(storage, _)| storage.is_none()) {
            self.scopes[here].implicit.insert(0, (None, 'a'..='z'));
        }
        self.steps += found.len() / 4;
        self.scopes[here].imports.extend(found);
    }

    /// Opens a scope with the members that the file has defined outside their class.
    pub fn open_members(&mut self, class: &Expr<'a>) {
        let Some(Value::Keyed(members)) = class.name().and_then(|name| self.held(name)) else {
            return;
        };
        self.frame.scope = self.open_scope(self.frame.scope, Level::Block);
        self.steps += members.slots.len();
        for slot in members.slots.values() {
            let name = slot.site.of(self.text).rsplit(':').next().unwrap_or("");
            let address = self.define(self.frame.scope, name, slot.clone());
            self.store.edit(address).into_iter().for_each(|cell| cell.name = None);
        }
    }

    /// From here on, the name is that of a variable outside the function.
    pub fn globalise(&mut self, name: &'a str) {
        let is_outer =
            |&scope: &usize| scope < self.frame.home && self.scopes[scope].level != Level::Class;
        let outer = self.around().filter(is_outer).find_map(|scope| self.find_in(scope, name));
        let address = outer.or(self.find_in(0, name)).unwrap_or_else(|| {
            let blank = self.unknown(Cause::Blank, Span::default());
            self.define(0, name, Slot::new(blank, Span::default()))
        });
        self.scopes[self.frame.home].names.insert(name, address);
    }

    /// A routine shares a block with its caller, if both list the same variables.
    pub fn share(&mut self, block: &'a str, variables: &[Expr<'a>]) {
        let cell = |x: &Expr<'a>| Some((x.name()?, self.assigned(x.name()?)?));
        let own: Vec<(&'a str, Address)> = variables.iter().filter_map(cell).collect();
        let is_alive =
            |all: &Vec<(&str, Address)>| all.iter().all(|x| self.store.get(x.1).is_some());
        let Some(theirs) = self.commons.get(block).filter(|all| is_alive(all)).cloned() else {
            return drop(self.commons.insert(block, own));
        };
        if own.iter().map(|x| x.0).eq(theirs.iter().map(|x| x.0)) {
            return self.scopes[self.frame.home].names.extend(theirs);
        }
        let span = variables.first().map(|first| first.span).unwrap_or_default();
        for (_, address) in own.into_iter().chain(theirs) {
            let cause = "this `common` block has other variables elsewhere";
            self.make_volatile(address, cause, span);
        }
    }
}
