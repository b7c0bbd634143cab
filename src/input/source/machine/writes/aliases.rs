//! Other names for the same array, which a write reaches too.

use crate::input::source::machine::Machine;
use crate::input::source::machine::scopes::is_scope;
use crate::input::source::machine::variables::Variable;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Kind, Span};
use crate::input::source::values::Value;
use std::rc::Rc;

impl<'p, 'a> Machine<'p, 'a> {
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
    pub fn shared(&self, x: &Expr<'a>, found: &mut Vec<&'a str>) {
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
    pub fn reach_aliases(
        &mut self,
        name: &str,
        aliases: &[(Rc<str>, bool)],
        value: &Value,
        is_field: bool,
        span: Span,
    ) {
        let (mut open, mut seen): (Vec<(Rc<str>, _, _)>, Vec<Rc<str>>) = (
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
