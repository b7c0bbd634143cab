//! A stepper for any table shows a method only once it has one. So it is traced again with each
//! table that a call gives it, or that its object holds.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Machine;
use super::invocation::Invocation;
use super::memory::Level;
use crate::source::syntax::tree::{Function, Span};
use crate::source::values::{Cause, Key, Keyed, Slot, Value};

/// A driver may hand the table on to its stepper, and that to a routine for one stage.
const MAX_HANDS: usize = 3;
const OBJECTS: [&str; 2] = ["self", "this"];

/// A name, and the copy of a table or of a count that it holds.
pub(super) type Held<'a> = (&'a str, Value);

/// Whether it is an array of coefficients or a number of stages, as against a state or a flag.
fn is_constant(name: &str, value: &Value, is_part: fn(&str) -> bool) -> bool {
    value.items().is_some() && value.is_table() && is_part(name)
        || value.integer().is_some_and(|n| n > 1)
}

/// How many of these arrays, or of their fields, the text of a function names.
fn mentions(function: &Function<'_>, tables: &[Held<'_>]) -> usize {
    let mut names = BTreeSet::new();
    function.body.iter().for_each(|x| x.walk_expressions(&mut |x| names.extend(x.last_name())));
    let count = |(name, value): &Held<'_>| match value.is_record() {
        true => names
            .iter()
            .filter(|name| value.field(name).is_some_and(|x| x.value.is_table()))
            .count(),
        false => usize::from(value.is_table() && names.contains(name)),
    };
    tables.iter().map(count).sum()
}

impl<'p, 'a> Machine<'p, 'a> {
    /// A record with only these fields known.
    fn object_with(&mut self, fields: impl IntoIterator<Item = (Rc<str>, Value)>) -> Option<Value> {
        let mut record = Keyed::over(self.symbol(Cause::Outside, Span::default()));
        for (name, value) in
            fields.into_iter().filter(|(name, x)| is_constant(name, x, self.sought.is_part))
        {
            record.put(Key::Field(name), Slot::new(value, Span::default())).ok()?;
        }
        Some(Value::Keyed(record.into())).filter(|record| record.parts().any(Value::is_table))
    }

    /// What stays of a variable when only tables and counts are kept.
    fn constants_of(&mut self, name: &'a str, value: &Value) -> Option<Held<'a>> {
        match value {
            Value::Keyed(record) if value.is_record() => {
                let fields = record
                    .slots
                    .iter()
                    .filter_map(|(key, x)| Some((key.field()?.into(), x.value.clone())));
                Some((name, self.object_with(fields)?))
            }
            _ => is_constant(name, value, self.sought.is_part).then(|| (name, value.clone())),
        }
    }

    pub fn receive(&mut self, tables: &[Held<'a>]) {
        for (name, value) in tables {
            let slot = Slot::new(self.own(value.clone()), Span::default());
            self.define(self.frame.home, name, slot);
        }
    }

    /// The tables that the method at hand has left in its object, if it is a constructor.
    pub fn tables_of_object(&mut self) -> Vec<Held<'a>> {
        let class = self.around().find(|&scope| self.scopes[scope].level == Level::Class);
        let Some(class) = class.filter(|_| self.is_symbolic) else { return Vec::new() };
        let members =
            self.scopes[class].names.keys().copied().filter(|_| self.rules.methods_see_class);
        let names: BTreeSet<&'a str> =
            members.filter(|name| (self.sought.is_part)(name)).chain(OBJECTS).collect();
        let held = |name: &'a str| {
            let value = self.held(name).map(|value| self.loaded(&value))?;
            self.constants_of(name, &value)
        };
        names.into_iter().filter_map(held).collect()
    }

    /// Runs the methods of the class at hand, and those of its bases that use its table.
    pub fn trace_methods(&mut self, functions: Vec<usize>) {
        let class = self.frame.title.of(self.text);
        let is_constructor = |&index: &usize| {
            ["__init__", "constructor", class].contains(&self.closures[index].function.name)
        };
        let (constructors, methods): (Vec<usize>, Vec<usize>) =
            functions.into_iter().partition(is_constructor);
        let mut left: Vec<_> =
            constructors.into_iter().map(|index| self.function(index, &[])).collect();
        // Several constructors may set up several tables.
        let set_up = if left.len() == 1 { left.remove(0) } else { Vec::new() };
        for index in methods {
            let is_stepper =
                !set_up.is_empty() && mentions(self.closures[index].function, &set_up) > 1;
            self.function(index, if is_stepper { &set_up } else { &[] });
        }
        let scope = &self.scopes[self.frame.home];
        let inherited = scope.imports.keys().filter(|name| !scope.names.contains_key(*name));
        let inherited: BTreeSet<&'a str> = inherited.copied().collect();
        let tables = if inherited.is_empty() { Vec::new() } else { self.as_base_sees(set_up) };
        for name in inherited.into_iter().filter(|_| !tables.is_empty()) {
            if let Some(Value::Function(index)) = self.held(name) {
                self.trace_again(index, &tables);
            }
        }
    }

    /// The tables of the class at hand, under the names that a method of its base has for them.
    fn as_base_sees(&mut self, set_up: Vec<Held<'a>>) -> Vec<Held<'a>> {
        let scope = &self.scopes[self.frame.home];
        let names: BTreeSet<&'a str> =
            scope.names.keys().chain(scope.imports.keys()).copied().collect();
        if !set_up.is_empty() || self.rules.methods_see_class {
            return set_up;
        }
        let field =
            |name: &str| Some((name.into(), self.held(name).map(|value| self.loaded(&value))?));
        let fields: Vec<_> = names.into_iter().filter_map(field).collect();
        Vec::from_iter(self.object_with(fields).map(|object| (OBJECTS[0], object)))
    }

    /// For a call of the file's own function that is not followed.
    pub fn trace_with_tables(&mut self, index: usize, call: &Invocation<'p, 'a>) {
        let parameters = &self.closures[index].function.parameters;
        let takes_self =
            call.receiver.is_some() && parameters.first().is_some_and(|x| x.name == "self");
        let given = call.receiver.iter().filter(|_| takes_self).chain(&call.arguments);
        let mut tables = Vec::new();
        for (k, argument) in given.enumerate().filter(|_| self.is_symbolic).collect::<Vec<_>>() {
            let name = argument.key.or(parameters.get(k).map(|parameter| parameter.name));
            tables.extend(name.and_then(|name| self.constants_of(name, &argument.loaded)));
        }
        self.trace_again(index, &tables);
    }

    fn trace_again(&mut self, index: usize, tables: &[Held<'a>]) {
        let may_go_on = !tables.is_empty() && self.hands < MAX_HANDS;
        if may_go_on && mentions(self.closures[index].function, tables) > 0 {
            let first = self.run.traces.len();
            self.hands += 1;
            let is_whole =
                self.optionally(|machine| Some(machine.function(index, tables))).is_some();
            self.hands -= 1;
            // A run that gave up has only a part of the step.
            self.run.traces.truncate(if is_whole { usize::MAX } else { first });
            self.run.traces[first..].iter_mut().for_each(|trace| trace.has_table = true);
        }
    }
}
