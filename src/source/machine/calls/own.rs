//! The file's own functions: how they are defined, and how a call of one is followed.

use std::collections::HashSet;

use crate::source::machine::Machine;
use crate::source::machine::flow::Flow;
use crate::source::machine::invocation::{Given, Invocation};
use crate::source::machine::memory::Level;
use crate::source::machine::scenes::identity;
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::{Expr, Function, Holding, Kind, Span, Statement, Type};
use crate::source::values::{Cause, Declared, Layout, Slot, Value};

const MAX_CALLS: usize = 8;
const REFERENCE: &Type<'_> = &Type::holding(Holding::Reference);
const REAL: &Type<'_> = &Type::holding(Holding::Copy);

pub(crate) struct Closure<'p, 'a> {
    pub function: &'p Function<'a>,
    pub scope: usize,
    /// Each pass of the loop that made it may have had variables of its own.
    is_of_a_pass: bool,
    /// Where a definition is a statement that runs, so do its defaults.
    defaults: Vec<Option<Value>>,
}

impl<'p, 'a> Machine<'p, 'a> {
    /// Notes the functions of a frame, and defines those that can be called above their place. A
    /// name with several of them stands for none.
    pub fn hoist(&mut self, statements: &'p [Statement<'a>]) {
        let mut seen = HashSet::new();
        let mut visit = |statement: &'p Statement<'a>| {
            self.steps += 1;
            let Statement::Function(function) = statement else { return };
            let mut value = self.enclosed(function, self.frame.home, Vec::new());
            if self.rules.hoists_functions && function.capture.is_none() {
                if !seen.insert(function.name) {
                    value = self.unknown(Cause::Outside, function.title);
                }
                self.define(self.frame.home, function.name, Slot::new(value, Span::default()));
            }
        };
        statements.iter().for_each(|statement| statement.walk(&mut visit));
    }

    pub fn definition(&mut self, function: &'p Function<'a>) {
        if !self.rules.hoists_functions || function.capture.is_some() {
            let slot = Slot::new(self.closure(function), Span::default());
            match self
                .assigned(function.name)
                .filter(|_| self.rules.assignment != Transfer::AsDeclared)
            {
                Some(address) => {
                    self.store.edit(address).into_iter().for_each(|cell| cell.slot = slot.clone())
                }
                None => drop(self.define(self.frame.scope, function.name, slot)),
            }
        }
    }

    pub fn closure(&mut self, function: &'p Function<'a>) -> Value {
        let mut scope = self.frame.scope;
        if let Some(capture) =
            function.capture.as_ref().filter(|x| x.copies_all || !x.exceptions.is_empty())
        {
            scope = self.open_scope(scope, Level::Block);
            let mut names = Vec::new();
            function
                .body
                .iter()
                .for_each(|statement| statement.walk_expressions(&mut |x| names.extend(x.name())));
            self.steps += names.len();
            for name in names
                .into_iter()
                .filter(|name| capture.copies_all != capture.exceptions.contains(name))
            {
                // A global variable is reached, and not captured.
                let is_captured =
                    |&cell: &usize| self.rules.closures_copy || self.find_in(0, name) != Some(cell);
                let variable = self
                    .find(name)
                    .filter(is_captured)
                    .map(|cell| self.variable(cell, function.title));
                let slot = variable.as_ref().and_then(Value::place).map(|place| self.slot(place));
                slot.map(|slot| self.define(scope, name, slot));
            }
        }
        let defaults =
            function.parameters.iter().filter(|_| !self.rules.hoists_functions).collect::<Vec<_>>();
        let defaults = defaults
            .into_iter()
            .map(|x| x.default.as_ref().map(|x| self.value(x)).map(|x| self.own(x)))
            .collect();
        self.enclosed(function, scope, defaults)
    }

    /// The last closure of each function is run on its own; one of a mere formula needs no run.
    fn enclosed(
        &mut self,
        function: &'p Function<'a>,
        scope: usize,
        defaults: Vec<Option<Value>>,
    ) -> Value {
        let index = self.closures.len();
        self.closures.push(Closure {
            function,
            scope,
            is_of_a_pass: self.frame.loops > 0,
            defaults,
        });
        let is_formula = function.name.is_empty()
            && matches!(function.body[..], [Statement::Return(_)])
            && assigns(function).is_empty();
        if !self.frame.is_called && !self.frame.is_fork && !is_formula {
            match self.queued.insert(identity(function), self.frame.functions.len()) {
                Some(k)
                    if self.frame.functions.get(k).is_some_and(|&own| {
                        std::ptr::eq(self.closures[own].function, function)
                    }) =>
                {
                    self.frame.functions[k] = index;
                    self.queued.insert(identity(function), k);
                }
                _ => self.frame.functions.push(index),
            }
        }
        if function.capture.is_none() && !self.frame.is_called {
            self.changed_by.entry(function.name).or_default().extend(assigns(function));
            let is_of_class = matches!(function.name, "__init__" | "__call__" | "constructor");
            let name = if is_of_class { self.frame.title.of(self.text) } else { function.name };
            self.overwrites.entry(name).or_default().extend(overwrites(function));
        }
        Value::Function(index)
    }

    pub fn default(&mut self, index: usize, k: usize) -> Option<Value> {
        let Closure { function, defaults, .. } = &self.closures[index];
        let (written, value) = (function.parameters[k].default.as_ref()?, defaults.get(k).cloned());
        Some(value.flatten().unwrap_or_else(|| self.value(written)))
    }

    /// The function may be called where the machine does not see it.
    pub fn escape(&mut self, index: usize) {
        self.watch.escaped.insert(identity(self.closures[index].function));
    }

    /// Runs a function of the file, if what it gives or writes can matter.
    pub fn own_call(&mut self, index: usize, call: &Invocation<'p, 'a>) -> Option<Value> {
        let function = self.closures[index].function;
        let is_constant = |value: &Value| {
            value.symbol().is_none() && value.parts().all(|part| part.monomials().is_empty())
                || self.type_of(value).is_some()
                || value.is_unknown(Cause::Blank) && !self.is_symbolic
        };
        let is_method = |x: &&Given<'p, 'a>| {
            !matches!(x.loaded, Value::Scope(_)) && !self.rules.methods_see_class
        };
        let receiver =
            call.receiver.as_ref().filter(is_method).filter(|_| function.capture.is_none());
        let takes_self =
            function.parameters.first().is_some_and(|x| matches!(x.name, "self" | "cls"));
        let given: Vec<_> =
            receiver.filter(|_| takes_self).into_iter().chain(&call.arguments).collect();
        let is_known = |x: &&Given<'p, 'a>| {
            x.loaded.is_container() || x.loaded.number().is_some() && x.place.has_links()
        };
        let is_wanted = given.iter().all(|x| is_constant(&x.loaded))
            || !self.is_symbolic
                && (given.iter().any(is_known)
                    || self.rules.passing == Transfer::Refers
                    || receiver.is_some());
        let is_spread = given.iter().any(|x| matches!(x.written.kind, Kind::Spread(_)));
        let is_variadic = function.parameters.iter().any(|x| x.kind.holding == Holding::Array);
        let is_late = self.closures[index].is_of_a_pass && self.frame.loops == 0;
        let is_plain = !(is_spread || is_variadic || is_late || function.is_wrapped);
        (is_plain && (is_wanted || self.changes_global(function))).then_some(())?;
        let mut places: Vec<Option<Value>> = vec![None; function.parameters.len()];
        for (k, x) in given.into_iter().enumerate() {
            let named =
                |key| function.parameters.iter().position(|parameter| parameter.name == key);
            let k = x.key.map_or(Some(k), named)?;
            let takes_place = self.rules.passing == Transfer::Refers
                || matches!(
                    function.parameters.get(k)?.kind.holding,
                    Holding::Reference | Holding::Pointer
                );
            *places.get_mut(k)? = Some(if takes_place { x.place.clone() } else { x.value.clone() });
        }
        // With `f<double>(1)` the call names the types, and they are taken to be real.
        let has_types =
            self.text.get(call.callee.span.end()..).is_some_and(|rest| rest.starts_with('<'));
        let value = self.apply(index, places, has_types)?;
        self.frame.is_used |= call.arguments.iter().filter(|x| x.loaded.is_table()).count() > 1;
        Some(value)
    }

    /// Whether its text assigns a variable of the file that holds a known number.
    fn changes_global(&self, function: &Function<'a>) -> bool {
        let names = self.changed_by.get(function.name).into_iter().flatten();
        let mut cells = names.filter_map(|name| self.store.get(self.find_in(0, name)?));
        !self.is_symbolic && cells.any(|cell| cell.slot.value.number().is_some())
    }

    /// `None`, with nothing changed, if the call cannot be followed to its end.
    pub fn apply(
        &mut self,
        index: usize,
        arguments: Vec<Option<Value>>,
        has_types: bool,
    ) -> Option<Value> {
        let (function, parent) = (self.closures[index].function, self.closures[index].scope);
        (self.frame.calls < MAX_CALLS).then_some(())?;
        let value = self.optionally(|machine| {
            let outer = machine.enter(parent, Level::Function, function.title);
            (machine.frame.is_called, machine.frame.calls) = (true, outer.calls + 1);

            let value = machine.invoke(index, &arguments, has_types);
            machine.frame = outer;
            value
        })?;
        self.watch.followed.insert(identity(function));
        Some(value)
    }

    fn invoke(
        &mut self,
        index: usize,
        arguments: &[Option<Value>],
        has_types: bool,
    ) -> Option<Value> {
        let (function, home) = (self.closures[index].function, self.frame.home);
        let kind_of = |kind: &'p Type<'a>| {
            if has_types && kind.is_inferred && kind.holding == Holding::Copy { REAL } else { kind }
        };
        for (k, parameter) in function.parameters.iter().enumerate() {
            let given = arguments.get(k).cloned().flatten().or_else(|| self.default(index, k));
            let given = given.unwrap_or_else(|| self.unknown(Cause::Outside, parameter.span));
            let kind = if self.rules.passing == Transfer::Refers {
                REFERENCE
            } else {
                kind_of(&parameter.kind)
            };
            // A number goes by the name that its caller gives it.
            let slot = self.bound(&Expr::unknown(Span::default()), kind, Some(&given));
            self.define(home, parameter.name, slot);
        }
        let returns = kind_of(&function.returns);
        if let ([result], Some(storage)) = (&function.results[..], returns.storage) {
            let declared = Declared { storage: Some(storage), ..Declared::default() };
            let blank = self.unknown(Cause::Blank, result.span);
            self.define(home, result.name()?, Slot { declared, ..Slot::new(blank, result.span) });
        }
        self.frame.returns_place = returns.holding == Holding::Reference;

        self.hoist(&function.body);
        let flow = self.block(&function.body);
        let mut flows: Vec<Flow<'a>> =
            self.exits.drain(self.frame.first_exit..).map(|exit| exit.flow).collect();
        flows.push(flow);
        let mut value = None;
        for flow in flows {
            let returned = match flow {
                Flow::Return(value) => value,
                Flow::Next => {
                    self.unknown("what this function returns is not followed", function.title)
                }
                _ => return None,
            };
            value =
                Some(value.map_or(returned.clone(), |other| {
                    self.either(&other, &returned, function.title)
                }));
        }
        let mut results: Vec<Value> =
            function.results.iter().map(|result| self.value(result)).collect();
        match results.len() {
            0 if returns.holding == Holding::Copy => {
                Some(self.bound(&Expr::unknown(Span::default()), returns, value.as_ref()).value)
            }
            0 => value,
            1 => results.pop(),
            _ => Value::list(results, Layout::Sequence).ok(),
        }
    }
}

/// The variables and fields that the text of a function assigns.
fn assigns<'a>(function: &Function<'a>) -> Vec<&'a str> {
    let mut names = Vec::new();
    let mut visit = |x: &Expr<'a>| {
        if let Kind::Assign(_, sides) = &x.kind {
            sides[0].walk(&mut |part| names.extend(part.last_name()));
        }
    };
    function.body.iter().for_each(|statement| statement.walk_expressions(&mut visit));
    names
}

/// The parameters whose entries the text of a function assigns, each with its place in a call.
fn overwrites<'a>(function: &Function<'a>) -> Vec<(usize, &'a str)> {
    let (mut entries, mut wholes) = (HashSet::new(), HashSet::new());
    let mut visit = |x: &Expr<'a>| {
        let Kind::Assign(_, sides) = &x.kind else { return };
        match sides[0].kind {
            Kind::Index(..) => entries.extend(sides[0].array().name()),
            _ => wholes.extend(sides[0].name()),
        }
    };
    function.body.iter().for_each(|statement| statement.walk_expressions(&mut visit));
    let names = function.parameters.iter().map(|x| x.name).filter(|name| *name != "self");
    names.enumerate().filter(|(_, name)| entries.contains(name) && !wholes.contains(name)).collect()
}
