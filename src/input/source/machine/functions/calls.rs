//! Calls: of the file's own functions, which are followed, and of all others, which are not.

use super::library::Arguments;
use crate::input::source::machine::variables::Variable;
use crate::input::source::machine::{Flow, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Argument, Expr, Function, Kind, Span};
use crate::input::source::values::term::Mark;
use crate::input::source::values::{Cause, Symbol, Value};

const MAX_CALLS: usize = 8;

impl<'p, 'a> Machine<'p, 'a> {
    pub fn call(
        &mut self,
        callee: &'p Expr<'a>,
        arguments: &'p [Argument<'a>],
        span: Span,
        is_effect: bool,
    ) -> Value {
        // A method's receiver comes first; a module is none.
        let (target, receiver) = match &callee.kind {
            Kind::Name(name) => {
                (self.variables.get(name).map(|variable| variable.value.clone()), None)
            }
            Kind::Member(owner, name) => match (self.value(owner), name) {
                (Value::Keyed(keyed), _)
                    if keyed.slots.contains_key(&crate::input::source::values::Key::Field(
                        (*name).into(),
                    )) =>
                {
                    (Some(self.value(callee)), None)
                }
                (owner, _) => (None, Some(owner)),
            },
            Kind::Call(inner, _) if inner.name() == Some("{}") => (None, None),
            _ => (Some(self.value(callee)), None),
        };
        if self.is_subscript(callee, target.as_ref(), arguments)
            && !(is_effect && self.language != Language::Listing)
        {
            if let Some(value) = self.defined_later(span) {
                return value;
            }
            let array = target.unwrap_or_else(|| self.value(callee));
            let entry = self.entry(
                &array,
                &arguments.iter().map(|argument| &argument.value).collect::<Vec<_>>(),
                span,
            );
            return self.or_doubt(entry, span);
        }
        let values: Vec<Value> =
            arguments.iter().map(|argument| self.value(&argument.value)).collect();
        // After `from fractions import Fraction as F`, F holds the unknown name `Fraction`.
        let name = match &target {
            Some(Value::Unknown(symbol))
                if symbol.cause == Cause::Outside
                    && super::vocabulary::is_known(
                        symbol.span.of(self.text).rsplit('.').next().unwrap_or(""),
                    ) =>
            {
                symbol.span.of(self.text).rsplit('.').next().unwrap_or("")
            }
            _ => callee.last_name().or(callee.root()).unwrap_or(""),
        };
        if let Some(Value::Function(index)) = target {
            if let Some(value) = self.follow_call(index, callee, arguments, &values) {
                return value;
            }
        } else if let Some(outcome) = self.library(
            name,
            Arguments {
                callee,
                receiver: receiver.as_ref(),
                written: arguments,
                values: &values,
                span,
                is_effect,
            },
        ) {
            return self.or_doubt(outcome, span);
        }
        match self.is_symbolic {
            true => self.traced_call(callee, name, arguments, values, span, is_effect),
            false => self.foreign_call(
                callee,
                name,
                (arguments, &values),
                receiver.as_ref(),
                span,
                is_effect,
            ),
        }
    }

    pub fn is_subscript(
        &self,
        callee: &Expr<'a>,
        target: Option<&Value>,
        arguments: &[Argument<'a>],
    ) -> bool {
        let is_index = |argument: &Argument<'a>| {
            let mut only_counts = true;
            argument.value.walk(&mut |x| {
                only_counts &= match &x.kind {
                    Kind::Name(name) => {
                        names::is_counter(name)
                            || self.variables.get(name).is_some_and(|variable| {
                                variable
                                    .value
                                    .symbol()
                                    .map_or(variable.value.integer().is_some(), |symbol| {
                                        symbol.cause == Cause::Counter
                                    })
                            })
                    }
                    Kind::Number(digits, ..) => !digits.contains('.'),
                    Kind::Range(_) | Kind::Chain(..) => true,
                    _ => false,
                }
            });
            only_counts || matches!(argument.value.kind, Kind::Range(_))
        };
        self.language.indexes_with_calls()
            && !arguments.is_empty()
            && match target {
                Some(Value::Function(_) | Value::Text(..)) => false,
                Some(Value::Keyed(keyed))
                    if !keyed.has_indices() && self.language == Language::C =>
                {
                    false
                }
                Some(Value::List(_) | Value::Keyed(_) | Value::Symbolic(_)) => true,
                Some(Value::Unknown(symbol)) if !self.is_symbolic => symbol.cause != Cause::Outside,
                None if self.language == Language::Listing
                    && self.later.contains_key(&names::plain(
                        callee.span.to(arguments[arguments.len() - 1].value.span).of(self.text),
                    )) =>
                {
                    true
                }
                _ if arguments.iter().any(|argument| argument.value.span.of(self.text) == ":") => {
                    true
                }
                _ => {
                    self.is_symbolic
                        && arguments.iter().all(is_index)
                        && (target.is_some()
                            || self.language.is_fortran()
                                && !super::vocabulary::is_known(callee.last_name().unwrap_or("")))
                }
            }
    }

    /// What a parameter holds when nothing is known of the caller.
    pub fn parameter(&mut self, name: &str, default: Option<&'p Expr<'a>>, title: Span) -> Value {
        let is_symbol = self.is_symbolic && (names::is_step(name) || names::is_initial(name));
        let value = match default
            .filter(|_| !is_symbol)
            .map(|default| (self.value(default), default.span))
        {
            Some((Value::Number(x), span)) => Value::Number(
                x.marked(Mark::Assumed(span, "is a default, and is taken to stand"), span),
            ),
            Some((value, _)) if value.is_table() || (self.is_symbolic && !value.is_container()) => {
                value
            }
            _ => Value::Unknown(
                self.symbol(Cause::Doubt("this function takes it as a parameter"), title),
            ),
        };
        let value = match value {
            Value::Unknown(symbol) if default.is_none() => {
                Value::Unknown(Symbol { cause: Cause::Outside, ..symbol })
            }
            value => value,
        };
        self.name_symbol(&value, name);
        value
    }

    /// Runs a function of the file, if it is given a table or nothing but constants.
    fn follow_call(
        &mut self,
        index: usize,
        callee: &Expr<'a>,
        arguments: &'p [Argument<'a>],
        values: &[Value],
    ) -> Option<Value> {
        let (function, level) = self.functions[index];
        let is_constant = |value: &Value| {
            value.symbol().is_none_or(|symbol| {
                !self.is_symbolic
                    && (symbol.cause == Cause::Blank || names::is_type(symbol.span.of(self.text)))
            })
        };
        let is_wanted = match self.is_symbolic {
            true => values.iter().all(is_constant) && !values.is_empty(),
            false => {
                values.iter().all(is_constant)
                    || values.iter().any(Value::is_container)
                    || self.language.is_fortran()
            }
        };
        if !is_wanted
            || self.calls >= MAX_CALLS
            || arguments.iter().any(|argument| matches!(argument.value.kind, Kind::Spread(_)))
        {
            return None;
        }
        let place = |k: usize| match arguments[k].key.as_ref() {
            Some(key) => function.parameters.iter().position(|(name, _)| key.name() == Some(name)),
            None => Some(k).filter(|&k| k < function.parameters.len()),
        };
        let places: Vec<usize> = (0..arguments.len()).map(place).collect::<Option<_>>()?;
        let outer = self.enter(Span::default());
        // The scope of a class or module has ended, so its member needs its variables again.
        let is_member = matches!(callee.kind, Kind::Member(..));
        callee.root().filter(|_| is_member).into_iter().for_each(|owner| self.import(owner));
        let hidden =
            self.variables.hidden.replace(if is_member { 1 } else { level + 1 }..=outer.level);
        (self.frame.is_called, self.calls) = (true, self.calls + 1);
        let value = self.optionally(|machine| machine.invoke(function, &places, values));
        let (level, is_sure) = (self.frame.level, !self.frame.may_have_left);
        let changes = self.variables.since(self.frame.mark);
        self.leave(outer);
        (self.variables.hidden, self.calls) = (hidden, self.calls - 1);
        let value = value?;
        self.followed.insert(index);
        const UNSURE: &str = "this function may return early, on a condition that is not known";
        for (name, _, variable) in
            changes.into_iter().filter(|(.., variable)| variable.written != Span::default())
        {
            let parameter = function.parameters.iter().position(|(known, _)| **known == *name);
            let argument = places
                .iter()
                .position(|place| Some(*place) == parameter)
                .map(|k| &arguments[k].value);
            let new =
                if is_sure { variable.value.clone() } else { self.doubt(UNSURE, function.title) };
            // Only a write in place reaches the caller, but in Fortran and through a reference all do.
            let is_passed_back = variable.site == Span::default()
                || self.language.is_fortran()
                || (matches!(self.language, Language::C | Language::Rust)
                    && variable.value.is_container());
            match argument {
                Some(argument)
                    if is_passed_back
                        && !self.language.passes_copies()
                        && !variable
                            .value
                            .is(&values
                                [places.iter().position(|place| Some(*place) == parameter)?]) =>
                {
                    self.write_back(argument, new, variable.written)
                }
                None if variable.level < level && parameter.is_none() => {
                    self.variables.set(&name, Some(Variable { value: new, ..variable }))
                }
                _ => {}
            }
        }
        self.frame.is_used |= values.iter().filter(|value| value.is_table()).count() > 1;
        Some(if is_sure { value } else { self.doubt(UNSURE, function.title) })
    }

    /// The value of a function that writes nothing, such as `_ -> 0`.
    pub fn apply(&mut self, index: usize, values: &[Value]) -> Option<Value> {
        let (outer, places) = (self.enter(Span::default()), Vec::from_iter(0..values.len()));
        self.frame.is_called = true;
        let value =
            self.optionally(|machine| machine.invoke(machine.functions[index].0, &places, values));
        let is_sure = !self.leave(outer).may_have_left;
        value.filter(|_| is_sure)
    }

    fn invoke(
        &mut self,
        function: &'p Function<'a>,
        places: &[usize],
        values: &[Value],
    ) -> Option<Value> {
        for (k, (name, default)) in function.parameters.iter().enumerate() {
            let value = match (places.iter().position(|&place| place == k), default) {
                (Some(given), _) => values[given].clone(),
                (None, Some(default)) => self.value(default),
                (None, None) => Value::Unknown(self.symbol(Cause::Outside, function.title)),
            };
            // A parameter that is declared real makes an integer real.
            let is_typed = self.language.truncates() && !self.language.is_fortran();
            let value = match value.integer().filter(|_| is_typed) {
                Some(_) => self.as_stored(
                    value,
                    function
                        .storages
                        .get(k)
                        .copied()
                        .flatten()
                        .or(Some(crate::input::source::syntax::tree::Storage::Double)),
                    function.title,
                ),
                None => value,
            };
            let variable = self.local(value, Span::default());
            self.variables.set(name, Some(variable));
        }
        self.define(&function.body);
        let flow = self.block(&function.body);
        let mut results: Vec<Value> =
            function.results.iter().map(|result| self.value(result)).collect();
        Some(match flow {
            _ if results.len() > 1 => {
                Value::list(results, crate::input::source::values::Layout::Row).ok()?
            }
            _ if results.len() == 1 => results.pop()?,
            Flow::Return(value) => value,
            _ => self.doubt("what this function returns is not followed", function.title),
        })
    }

    fn write_back(&mut self, argument: &'p Expr<'a>, value: Value, span: Span) {
        let place = match &argument.kind {
            Kind::Address(inner) => inner,
            _ => argument,
        };
        match (&place.kind, place.root()) {
            (_, Some(name))
                if self.variables.get(name).is_some_and(|variable| variable.is_constant) => {}
            (Kind::Name(_) | Kind::Member(..), _) => {
                (self.is_update, self.is_in_place) = (true, value.is_container());
                self.store(place, value, None);
                (self.is_update, self.is_in_place) = (false, false);
            }
            (_, Some(name)) => self.spoil(name, "this may change it", span),
            _ => {}
        }
    }
}
