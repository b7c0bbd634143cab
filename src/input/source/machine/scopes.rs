//! Files, classes and functions: each is run on its own, and leaves a scene or a trace.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::variables::Variable;
use super::{Alteration, Binding, Flow, Formula, Machine, Scene, Trace};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Function, Kind, Span, Statement};
use crate::input::source::values::{Cause, Key, Keyed, Value};

#[derive(Default)]
pub(super) struct Frame<'p, 'a> {
    pub level: usize,
    /// Where its part of the trail starts.
    pub mark: usize,
    pub title: Span,
    /// The name under which the table at hand was handed to a constructor.
    pub label: Option<Span>,
    /// The statements still to come in each open block, outermost first.
    pub rest: Vec<&'p [Statement<'a>]>,
    /// What the declarations of open blocks have hidden.
    pub shadowed: Vec<(Rc<str>, Option<Variable>)>,
    pub globals: Vec<&'a str>,
    /// The variables that the function returns.
    pub results: Vec<&'a str>,
    /// The variables of loops over the components of a vector.
    pub components: Vec<&'a str>,
    pub formulas: Vec<Formula>,
    pub arm: usize,
    /// It runs on behalf of a call, and so leaves no scene.
    pub is_called: bool,
    pub is_class: bool,
    /// A branch is being followed to the end of the scope.
    pub is_fork: bool,
    pub has_forked: bool,
    /// Directly within a branch, of which it is not yet known whether it sets up a table.
    pub is_trying: bool,
    pub is_looping: bool,
    /// A `goto` may have skipped or repeated anything since.
    pub has_jumped: bool,
    /// A branch on an unknown condition has left its loop or function.
    pub may_have_left: bool,
    /// When a table was last replaced, how many names have been since, and whether a call has used one.
    pub replaced: (usize, usize),
    pub is_used: bool,
    /// Arrays that functions return, under the names of those functions.
    pub returned: Vec<Binding>,
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn file(&mut self, statements: &'p [Statement<'a>], is_paste: bool) {
        for statement in statements.iter().filter(|_| is_paste && !self.is_symbolic) {
            if let Statement::Expr(Expr { kind: Kind::Assign(None, sides), .. }) = statement
                && (self.language == Language::Listing || sides[0].name().is_some())
                && !matches!(sides[1].kind, Kind::List(_) | Kind::Matrix(_))
            {
                self.later.entry(names::plain(sides[0].span.of(self.text))).or_insert(&sides[1]);
            }
        }
        self.body(statements);
        self.close(&[]);
    }

    /// Runs the statements of a scope, and then the functions in it, which see what they leave.
    fn body(&mut self, statements: &'p [Statement<'a>]) -> Flow {
        let (start, calls) = (self.functions.len(), self.run.calls.len());
        self.define(statements);
        let end = self.functions.len();
        // The constants of a Rust file or type may come in any order.
        let is_unordered =
            self.language == Language::Rust && (self.frame.is_class || self.frame.level == 0);
        let outer = is_unordered.then(|| std::mem::replace(&mut self.later, constants(statements)));
        let flow = self.block(statements);
        self.later = outer.unwrap_or_else(|| std::mem::take(&mut self.later));
        if let (Flow::Return(value), false) = (&flow, self.is_symbolic) {
            self.keep(value, self.frame.title);
        }
        let formulas = std::mem::take(&mut self.frame.formulas);
        if !formulas.is_empty() {
            self.run.traces.push(Trace {
                title: self.frame.title,
                formulas,
                calls: calls..self.run.calls.len(),
            });
        }
        let mut alterations = Vec::new();
        for index in start..end {
            alterations.push((index, self.function(self.functions[index].0)));
        }
        alterations.retain(|(index, _)| !self.followed.contains(index));
        self.run.alterations.extend(alterations.into_iter().flat_map(|(_, all)| all));
        flow
    }

    /// Makes the functions of a scope callable. One that is defined twice is not.
    pub fn define(&mut self, statements: &'p [Statement<'a>]) {
        let mut seen = HashSet::new();
        for statement in statements {
            statement.walk(&mut |statement| {
                self.steps += 1;
                let Statement::Function(function) = statement else { return };
                self.functions.push((function, self.frame.level));
                let value = match seen.insert(function.name) {
                    true => Value::Function(self.functions.len() - 1),
                    false => Value::Unknown(self.symbol(Cause::Outside, function.title)),
                };
                let variable = self.local(value, function.title);
                self.variables.set(function.name, Some(variable));
            });
        }
    }

    pub fn local(&self, value: Value, site: Span) -> Variable {
        let (level, aliases) = (self.frame.level, Vec::new());
        Variable {
            value,
            site,
            written: site,
            level,
            time: 0,
            was_table: false,
            storage: None,
            is_constant: false,
            is_array: false,
            aliases,
        }
    }

    pub fn enter(&mut self, title: Span) -> Frame<'p, 'a> {
        let (level, mark) = (self.frame.level + 1, self.variables.mark());
        let title = if title == Span::default() { self.frame.title } else { title };
        let inner =
            Frame { level, mark, title, is_called: self.frame.is_called, ..Frame::default() };
        std::mem::replace(&mut self.frame, inner)
    }

    pub fn leave(&mut self, outer: Frame<'p, 'a>) -> Frame<'p, 'a> {
        self.variables.undo(self.frame.mark);
        std::mem::replace(&mut self.frame, outer)
    }

    /// Runs a function that nothing is known about the arguments of.
    fn function(&mut self, function: &'p Function<'a>) -> Vec<Alteration> {
        if !self.spend(1, function.title) {
            return Vec::new();
        }
        // The name of its class says more than `__init__` or `step`.
        let is_generic = self.frame.is_class
            && (["new", "constructor"].contains(&function.name)
                || function.name.starts_with('_')
                || function.name.to_lowercase().contains("step"));
        let (outer, implicit) =
            (self.enter(if is_generic { Span::default() } else { function.title }), self.implicit);
        self.frame.results = function.results.iter().filter_map(Expr::name).collect();
        for (name, default) in &function.parameters {
            let value = self.parameter(name, default.as_ref(), function.title);
            let variable =
                self.local(value, default.as_ref().map_or(function.title, |default| default.span));
            self.variables.set(name, Some(variable));
        }
        self.depth += 1;
        let flow = self.body(&function.body);
        self.depth -= 1;
        let this = self.variables.get("this").map(|this| this.value.clone());
        let array = match flow {
            Flow::Return(value @ Value::List(_))
                if function
                    .parameters
                    .iter()
                    .all(|(name, _)| matches!(*name, "self" | "cls" | "void")) =>
            {
                Some(value)
            }
            _ => this.filter(|this| matches!(this, Value::Keyed(keyed) if keyed.has_indices())),
        };
        let alterations = self.alterations();
        self.close(&alterations);
        self.leave(outer);
        self.implicit = implicit;
        let binding = |value| Binding {
            name: function.name.into(),
            value,
            site: function.title,
            is_foreign: false,
            was_table: true,
        };
        self.frame.returned.extend(array.filter(Value::is_table).map(binding));
        alterations
    }

    /// A class or a module. Afterwards its name holds its variables.
    pub fn scope(&mut self, scope: &'p Function<'a>) {
        let outer = self.enter(scope.title);
        self.frame.is_class = !self.language.is_fortran();
        scope.parameters.iter().for_each(|(base, _)| self.import(base));
        self.body(&scope.body);
        self.close(&[]);
        let mut members = Keyed::over(self.symbol(Cause::Blank, scope.title));
        for (name, _, variable) in self.variables.since(self.frame.mark) {
            // A class with more than an array may hold is of no use as a record.
            if members.put(Key::Field(name), variable.value, variable.site).is_err() {
                break;
            }
        }
        let inner = self.leave(outer);
        self.frame
            .returned
            .extend(inner.returned.into_iter().filter(|array| *array.name == *scope.name));
        let variable =
            Variable { is_array: true, ..self.local(Value::Keyed(Rc::new(members)), scope.title) };
        self.variables.set(scope.name, Some(variable));
    }

    /// Makes the variables of a class or module visible, as if from an outer scope.
    pub fn import(&mut self, name: &str) {
        let Some(Value::Keyed(members)) = self
            .variables
            .get(name)
            .filter(|scope| is_scope(scope))
            .map(|scope| scope.value.clone())
        else {
            return;
        };
        self.steps += members.slots.len();
        for (key, slot) in &members.slots {
            if let Key::Field(name) = key {
                let variable = Variable {
                    level: 0,
                    written: Span::default(),
                    is_constant: self.constants.contains(&slot.site),
                    ..self.local(slot.value.clone(), slot.site)
                };
                self.variables.set(name, Some(variable));
            }
        }
    }

    /// Keeps a record that is returned or passed on, and so gets no name.
    pub fn keep(&mut self, value: &Value, span: Span) {
        if value.is_table() && value.nesting() > 1 && !self.is_symbolic {
            let variable = self.local(value.clone(), span);
            self.variables.set(&format!("#{}", self.variables.time), Some(variable));
        }
    }

    /// What this function has done to the tables and constants of outer scopes. Replacing several
    /// arrays whole is no alteration: it sets up another method.
    fn alterations(&self) -> Vec<Alteration> {
        let (mut all, mut replaced) = (Vec::new(), 0);
        for (_, old, new) in
            self.variables.since(self.frame.mark).into_iter().filter(|_| !self.is_symbolic)
        {
            let is_outer = new.level < self.frame.level && new.written != Span::default();
            if let Some(old) = old.filter(|old| {
                is_outer
                    && old.value.has_numbers()
                    && !is_scope(old)
                    && (old.written != new.written || !old.value.is(&new.value))
            }) {
                replaced += usize::from(new.site != old.site && new.value.is_table());
                all.push(Alteration { of: Ok(old.site), at: new.written });
            }
        }
        all.retain(|_| replaced < 2);
        all
    }

    /// Leaves the scene of this scope.
    pub fn close(&mut self, alterations: &[Alteration]) {
        let returned = self.frame.returned.clone();
        self.stage(self.frame.mark, returned, false, |variable| {
            alterations.iter().all(|change| change.at != variable.written)
        });
    }

    /// Leaves a scene with the variables written since `mark`, of those that `is_own` accepts.
    pub fn stage(
        &mut self,
        mark: usize,
        mut bindings: Vec<Binding>,
        is_draft: bool,
        is_own: impl Fn(&Variable) -> bool,
    ) {
        if self.is_symbolic || self.frame.is_called {
            return;
        }
        self.steps += self.variables.trail_since(mark);
        let (since, replaced) = self.frame.replaced;
        let mut own = HashSet::new();
        for (name, old, variable) in self.variables.since(mark) {
            let is_written = variable.written != Span::default()
                && old.is_none_or(|old| {
                    old.written != variable.written || !old.value.is(&variable.value)
                });
            if is_written && is_own(&variable) && !is_scope(&variable) {
                let is_foreign = replaced > 1 && variable.time <= since;
                own.insert(name.clone());
                bindings.push(Binding {
                    name,
                    value: variable.value,
                    site: variable.site,
                    is_foreign,
                    was_table: variable.was_table,
                });
            }
        }
        let is_telling = |binding: &Binding| {
            binding.was_table
                || (binding.value.number().is_some() && names::may_be_entry(&binding.name))
        };
        if !bindings.iter().any(is_telling) {
            return;
        }
        self.steps += self.variables.all().len() / 8;
        let others = self.variables.all().filter(|(name, variable)| {
            variable.value.is_table()
                && !is_scope(variable)
                && !own.contains(*name)
                && !name.starts_with('#')
        });
        let mut others: Vec<Binding> = others
            .map(|(name, variable)| Binding {
                name: name.clone(),
                value: variable.value.clone(),
                site: variable.site,
                is_foreign: true,
                was_table: true,
            })
            .collect();
        others.sort_by_key(|binding| binding.site);
        bindings
            .extend(others.into_iter().filter(|binding| binding.value.items().is_some()).take(50));
        self.run.scenes.push(Scene {
            title: self.frame.label.unwrap_or(self.frame.title),
            bindings,
            is_draft,
            is_remainder: self.frame.has_forked && !self.frame.is_fork,
        });
    }
}

fn constants<'p, 'a>(statements: &'p [Statement<'a>]) -> HashMap<String, &'p Expr<'a>> {
    let constant = |statement: &'p Statement<'a>| match statement {
        Statement::Declare(item) => Some((names::plain(item.target.name()?), item.value.as_ref()?)),
        _ => None,
    };
    statements.iter().filter_map(constant).collect()
}

/// Whether it holds the members of a class or module, which have had their own scene.
pub(super) fn is_scope(variable: &Variable) -> bool {
    variable.is_array && matches!(&variable.value, Value::Keyed(keyed) if !keyed.has_indices())
}
