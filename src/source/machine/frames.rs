//! Files, classes and functions. Each is run on its own, and leaves a scene or a trace.

use std::collections::{HashMap, HashSet};

use super::flow::Flow;
use super::memory::Level;
use super::steppers::Held;
use super::{Binding, Formula, Machine, Trace, identity};
use crate::input::expression::plain;
use crate::source::syntax::tree::{Expr, Function, Kind, Parameter, Span, Statement};
use crate::source::values::store::{Address, Mark};
use crate::source::values::term::Mark::Assumed;
use crate::source::values::{Cause, Slot, Value};

#[derive(Default)]
pub(super) struct Frame<'p, 'a> {
    pub level: Level,
    /// Its own scope, and that of the block at hand.
    pub home: usize,
    pub scope: usize,
    pub mark: Mark,
    pub title: Span,
    /// It goes by the title of its class.
    pub is_untitled: bool,
    pub path: Vec<Span>,
    /// The name under which the table at hand was handed to a constructor.
    pub label: Option<Span>,
    /// It runs on behalf of a call, within so many others, and so leaves no scene.
    pub is_called: bool,
    pub calls: usize,
    /// The variables that the function returns, and whether it returns a reference.
    pub results: Vec<&'a str>,
    pub returns_place: bool,
    /// Its closures and classes, whose functions are run once its own statements are done.
    pub functions: Vec<usize>,
    pub classes: Vec<Self>,

    /// The statements still to come in each open block, with its scope; outermost first.
    pub rest: Vec<(&'p [Statement<'a>], usize)>,
    /// For each open `switch` within the innermost loop, how many blocks were open before it.
    pub switches: Vec<usize>,
    pub loops: usize,
    /// Where its own part of [`Machine::exits`] starts.
    pub first_exit: usize,
    pub labels: HashMap<&'a str, Mark>,

    /// The title of the branch at hand, while it is not known whether that sets up a table.
    pub trying: Option<Span>,
    /// Values that variables have in it, with the time at which each was last written.
    pub facts: Vec<(Address, usize, Value)>,
    /// A branch is being followed to the end of the scope; and the conditions of such branches.
    pub is_fork: bool,
    pub taken: Vec<&'p Expr<'a>>,
    pub has_forked: bool,

    /// When a table was last replaced, how many names have been since, and whether a call has used
    /// one.
    pub replaced: (usize, usize),
    pub is_used: bool,
    /// Its callers have been followed, so the arrays around it have been seen with its own.
    pub is_helper: bool,
    /// The arrays of a method that a call has received, as they still are.
    pub handed: HashSet<Address>,
    /// Arrays that functions return, under the names of those functions.
    pub returned: Vec<Binding>,

    /// The variables of loops over the components of a vector.
    pub components: Vec<&'a str>,
    pub formulas: Vec<Formula>,
    /// The last call of `abs` on a formula, which may be an error estimate.
    pub last_size: Option<(Span, Value)>,
    pub arm: usize,
}

impl Frame<'_, '_> {
    pub fn is_class(&self) -> bool {
        self.level == Level::Class
    }
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn file(&mut self, is_paste: bool) {
        let statements = &self.program.statements;
        for statement in statements.iter().filter(|_| is_paste && !self.is_symbolic) {
            if let Statement::Expr(Expr { kind: Kind::Assign(None, sides), .. }) = statement
                && (self.rules.is_listing || sides[0].name().is_some())
                && !matches!(sides[1].kind, Kind::List(_) | Kind::Matrix(_))
            {
                self.later.entry(plain(sides[0].span.of(self.text))).or_insert(&sides[1]);
            }
        }
        self.give();
        self.body(statements);
        self.finish();
        self.stage_frame(false);
    }

    /// Starts a frame whose scope lies in `parent`, and gives back the one that it interrupts.
    pub fn enter(&mut self, parent: usize, level: Level, title: Span) -> Frame<'p, 'a> {
        let (home, mark) = (self.open_scope(parent, level), self.store.mark());
        let path = [&self.frame.path[..], &[title]].concat();
        let title = if title == Span::default() { self.frame.title } else { title };
        let (is_called, calls) = (self.frame.is_called, self.frame.calls);
        let inner = Frame {
            level,
            home,
            scope: home,
            mark,
            title,
            path,
            is_called,
            calls,
            first_exit: self.exits.len(),
            ..Frame::default()
        };
        std::mem::replace(&mut self.frame, inner)
    }

    fn body(&mut self, statements: &'p [Statement<'a>]) -> Flow<'a> {
        let calls = self.run.calls.len();
        self.hoist(statements);
        let is_unordered =
            self.rules.constants_are_unordered && self.frame.level != Level::Function;
        let outer = is_unordered.then(|| std::mem::replace(&mut self.later, constants(statements)));
        let flow = self.block(statements);
        self.exits.truncate(self.frame.first_exit);
        self.later = outer.unwrap_or_else(|| std::mem::take(&mut self.later));
        if let Flow::Return(value) = &flow {
            self.keep(value, self.frame.title);
        }
        let (title, formulas) = (self.frame.title, std::mem::take(&mut self.frame.formulas));
        if !formulas.is_empty() {
            self.run.traces.push(Trace {
                title,
                formulas,
                calls: calls..self.run.calls.len(),
                has_table: false,
            });
        }
        flow
    }

    /// Runs the functions of the frame and of its classes, which see what its statements have left.
    fn finish(&mut self) {
        if !self.frame.classes.is_empty() || !self.frame.functions.is_empty() {
            self.seal(self.frame.home, 0);
        }
        for class in std::mem::take(&mut self.frame.classes) {
            let outer = std::mem::replace(&mut self.frame, class);
            self.depth += 1;
            self.finish();
            self.depth -= 1;
            let mut members: Vec<Address> =
                self.scopes[self.frame.home].names.values().copied().collect();
            members.sort();
            self.stage_returning(members, false);
            let class = std::mem::replace(&mut self.frame, outer);
            let is_constructor = |array: &Binding| *array.name == *class.title.of(self.text);
            self.frame.returned.extend(class.returned.into_iter().filter(is_constructor));
        }
        let mut functions = std::mem::take(&mut self.frame.functions);
        functions.retain(|&index| !self.barren.contains(&identity(self.closures[index].function)));
        match self.is_symbolic && self.frame.is_class() {
            true => self.trace_methods(functions),
            false => functions.into_iter().for_each(|index| drop(self.function(index, &[]))),
        }
    }

    /// A class or a module. Afterwards its name stands for its scope.
    pub fn class(&mut self, class: &'p Function<'a>) {
        let outer = self.enter(self.frame.scope, Level::Class, class.title);
        // Where functions are hoisted, a second block of one name adds to the first.
        let again = Some(class.name).filter(|name| self.rules.hoists_functions && !name.is_empty());
        for base in class.parameters.iter().map(|base| base.name).chain(again) {
            if matches!(self.held(base), Some(Value::Scope(_))) {
                self.import(base, None);
            }
        }
        self.give();
        self.body(&class.body);
        let inner = std::mem::replace(&mut self.frame, outer);
        self.define(
            self.frame.scope,
            class.name,
            Slot::new(Value::Scope(inner.home), Span::default()),
        );
        self.frame.classes.extend((!self.frame.is_fork).then_some(inner));
    }

    /// Runs a function that nothing is known about the arguments of, but for the tables that some
    /// names hold. In a trace, it gives back those that it leaves in its object.
    pub fn function(&mut self, index: usize, tables: &[Held<'a>]) -> Vec<Held<'a>> {
        let (function, parent) = (self.closures[index].function, self.closures[index].scope);
        if !self.spend(1, function.title) {
            return Vec::new();
        }
        let is_method = self.frame.is_class() && !self.rules.declarations_add_up;
        let is_untitled = is_method && (self.sought.is_untitled)(function.name);
        let outer = self.enter(parent, Level::Function, function.title);
        if is_untitled {
            (self.frame.title, self.frame.is_untitled) = (outer.title, true);
        }
        let watched = self.watch.start(function);
        self.frame.is_helper = self.watch.followed.contains(&identity(function));
        self.frame.results = function.results.iter().filter_map(Expr::name).collect();
        for (k, parameter) in function.parameters.iter().enumerate() {
            let value = self.unknown_argument(index, k, parameter);
            let site = parameter.default.as_ref().map_or(Span::default(), |default| default.span);
            let slot = self.bound(
                &Expr { kind: Kind::Name(parameter.name), span: site },
                &parameter.kind,
                Some(&value),
            );
            let address = self.define(self.frame.home, parameter.name, slot);
            self.store.edit(address).into_iter().for_each(|cell| cell.written = function.title);
        }
        self.give();
        self.receive(tables);
        self.depth += 1;
        let flow = self.body(&function.body);
        let restores = self.watch.changes.len() > watched && self.is_restored();
        let alters = self.watch.stop(watched, restores);
        self.finish();
        self.depth -= 1;
        let is_getter =
            function.parameters.iter().all(|x| matches!(x.name, "self" | "cls" | "void"));
        let array = match flow {
            Flow::Return(value) if is_getter && self.peek(&value).items().is_some() => Some(value),
            _ => self.held("this").filter(|this| !this.is_record()),
        };
        let array = array
            .filter(|_| !self.is_symbolic)
            .map(|array| self.loaded(&array))
            .filter(Value::is_table);
        let mut own = if self.may_stage() { self.written(self.frame.mark) } else { Vec::new() };
        own.retain(|address| !alters || !self.watch.has_altered(*address, watched));
        self.stage_returning(own, false);
        let left = self.tables_of_object();
        self.store.undo(self.frame.mark);
        self.frame = outer;
        self.frame
            .returned
            .extend(array.map(|array| Binding::table(function.name, array, function.title)));
        left
    }

    /// What a parameter holds when nothing is known of the caller.
    fn unknown_argument(&mut self, index: usize, k: usize, parameter: &'p Parameter<'a>) -> Value {
        let name = parameter.name;
        let is_symbol =
            self.is_symbolic && ((self.sought.is_step)(name) || (self.sought.is_initial)(name));
        let default = parameter.default.as_ref().filter(|_| !is_symbol);
        let value = match default
            .zip(self.default(index, k))
            .map(|(x, value)| (x.span, self.loaded(&value)))
        {
            Some((span, Value::Number(x))) => {
                Value::Number(x.marked(Assumed(span, "is a default, and is taken to stand"), span))
            }
            Some((_, value)) if value.is_table() || self.is_symbolic && !value.is_container() => {
                value
            }
            _ => self.unknown(Cause::Outside, parameter.span),
        };
        self.name_symbol(&value, name);
        value
    }
}

fn constants<'p, 'a>(statements: &'p [Statement<'a>]) -> HashMap<String, &'p Expr<'a>> {
    let constant = |statement: &'p Statement<'a>| match statement {
        Statement::Declare(item) => Some((plain(item.target.name()?), item.value.as_ref()?)),
        _ => None,
    };
    statements.iter().filter_map(constant).collect()
}
