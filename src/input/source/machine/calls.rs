//! Calls: of the file's own functions, which are followed, and of all others, which are not.

use std::rc::Rc;

use super::expressions::array_of;
use super::library::Arguments;
use super::{Call, Flow, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Argument, Expr, Function, Kind, Span};
use crate::input::source::values::term::Mark;
use crate::input::source::values::{Cause, Keyed, Symbol, Value};

const MAX_CALLS: usize = 8;
/// Parts of the names of functions that only look at their arguments.
const OBSERVERS: [&str; 16] = [
    "print", "show", "disp", "assert", "check", "test", "verify", "write", "log", "plot", "dump",
    "debug", "warn", "error", "free", "expect",
];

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
                    && super::library::is_known(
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

    fn is_subscript(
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
                                && !super::library::is_known(callee.last_name().unwrap_or("")))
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
                symbol.cause == Cause::Blank && !self.is_symbolic
                    || names::is_type(symbol.span.of(self.text)) && !self.is_symbolic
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
                    self.variables.set(&name, Some(super::Variable { value: new, ..variable }))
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

    /// Whether a function that is not followed can write to this argument.
    fn may_write(&self, name: &str, argument: &Argument<'a>, is_effect: bool) -> bool {
        let lower = name.to_ascii_lowercase();
        let is_marked = name.ends_with(['!', '_'])
            || argument.key.as_ref().is_some_and(|key| key.name() == Some("out"));
        let is_pointer = matches!(argument.value.kind, Kind::Address(_));
        !self.language.passes_copies()
            && !OBSERVERS
                .iter()
                .any(|word| lower.contains(word) && !(self.is_symbolic && lower.contains("cache")))
            && match self.language {
                Language::Rust => is_pointer && argument.value.span.of(self.text).contains("mut"),
                Language::C | Language::Fortran | Language::FixedFortran => true,
                _ => is_effect || is_marked,
            }
    }

    fn foreign_call(
        &mut self,
        callee: &'p Expr<'a>,
        name: &str,
        (arguments, values): (&'p [Argument<'a>], &[Value]),
        receiver: Option<&Value>,
        span: Span,
        is_effect: bool,
    ) -> Value {
        const MAY_CHANGE: &str = "this call may change it";
        // What is given a whole method, or the data of a problem, is a solver or a registry. What is
        // given one array may be anything.
        let tables: Vec<&Value> = values.iter().filter(|value| value.is_table()).collect();
        let is_record =
            |value: &&Value| matches!(value, Value::Keyed(keyed) if !keyed.has_indices());
        let (arrays, unknowns) = (
            values.iter().filter(|value| value.is_container()),
            values.iter().filter(|value| matches!(value, Value::Unknown(_))),
        );
        let is_whole_method = arrays.clone().count() > 2
            || (arrays.clone().count() == 2 && arrays.clone().any(|array| array.nesting() > 1));
        let is_handed_over = !tables.is_empty()
            && !name.ends_with('!')
            && !names::may_mutate(name)
            && (is_whole_method
                || (names::has_vocabulary(name) && !is_effect)
                || tables.iter().any(is_record)
                || unknowns.count() > 2);
        if is_handed_over {
            self.frame.is_used = true;
            let is_name = |(argument, value): &(&Argument<'a>, &Value)| {
                matches!(value, Value::Text(..))
                    || (matches!(value, Value::Unknown(_))
                        && argument.value.name().is_some_and(|name| {
                            name.len() > 3 && !name.contains(char::is_lowercase) && name != "NULL"
                        }))
            };
            if let Some((argument, _)) =
                arguments.iter().zip(values).find(is_name).filter(|_| self.frame.rest.len() > 1)
            {
                self.frame.title = argument.value.span;
            }
            let is_label = |argument: &&Argument<'a>| {
                argument.key.as_ref().and_then(Expr::name) == Some("name")
                    && matches!(argument.value.kind, Kind::Text(_))
            };
            self.frame.label = arguments.iter().find(is_label).map(|argument| argument.value.span);
        }
        // `memcpy` and its kin write to their first argument only.
        let written = if name.ends_with("cpy") || name == "memmove" { 1 } else { usize::MAX };
        for (argument, value) in arguments.iter().zip(values).take(written) {
            let is_scalar = value.number().is_some()
                && (matches!(argument.value.kind, Kind::Address(_))
                    || (self.language.is_fortran()
                        && is_effect
                        && argument.value.name().is_some()));
            let is_array = value.is_container() && !(is_record(&value) && !is_effect);
            let Some(root) = argument.value.root().filter(|_| is_scalar || is_array) else {
                continue;
            };
            if self.may_write(name, argument, is_effect) && !is_handed_over {
                self.spoil_part(&argument.value, root, MAY_CHANGE, span);
            } else if let Some(variable) = self.variables.get(root).filter(|variable| {
                !variable.is_constant
                    && !self.language.passes_copies()
                    && self.language != Language::Rust
            }) {
                self.run.readers.push((variable.site, callee.span));
            }
        }
        // A method that is called on an array for its effect changes that array.
        if let (Kind::Member(owner, _), Some(array)) = (&callee.kind, receiver) {
            let is_array = array.is_container() && !is_record(&array);
            if let Some(root) = owner.root().filter(|_| {
                (is_array && (is_effect || names::may_mutate(name)))
                    || (is_effect
                        && matches!(owner.kind, Kind::Call(..))
                        && array.symbol().is_some())
            }) {
                self.spoil_part(owner, root, MAY_CHANGE, span);
            }
        }
        if matches!(
            name,
            "eval"
                | "exec"
                | "evalin"
                | "assign"
                | "assignin"
                | "setattr"
                | "load"
                | "include"
                | "source"
                | "run"
        ) && is_effect
            && callee.name().is_some()
            && !self.variables.get(name).is_some()
        {
            for (table, ..) in self
                .variables
                .since(self.frame.mark)
                .into_iter()
                .filter(|(.., variable)| variable.value.is_table())
            {
                if !is_handed_over && !values.iter().any(|value| matches!(value, Value::Text(text, _) if text.ends_with(".jl") || text.ends_with(".R"))) {
                    self.spoil(&table, MAY_CHANGE, span);
                }
            }
        }
        let lower = name.to_ascii_lowercase();
        let is_fresh = tables.is_empty()
            && ["alloc", "create", "new", "empty", "zero"].iter().any(|word| lower.contains(word));
        let result = self.symbol(
            if is_fresh { Cause::Blank } else { Cause::Doubt("this function is not known") },
            span,
        );
        // A constructor's arguments are the fields of a record.
        let has_fields = tables.len() > 1
            || arguments
                .iter()
                .zip(values)
                .any(|(argument, value)| argument.key.is_some() && value.is_table())
            || arguments
                .iter()
                .filter(|argument| {
                    argument.key.as_ref().and_then(Expr::name).is_some_and(names::may_be_entry)
                })
                .count()
                > 1;
        match has_fields.then(|| self.record(Keyed::over(result), arguments, values)) {
            Some(Ok(record)) if !record.has_indices() => {
                let record = Value::Keyed(Rc::new(record));
                self.keep_records(values, span);
                record
            }
            _ => {
                self.keep_records(values, span);
                Value::Unknown(result)
            }
        }
    }

    fn keep_records(&mut self, values: &[Value], span: Span) {
        values.iter().filter(|value| matches!(value, Value::Keyed(keyed) if !keyed.has_indices() && keyed.base.is_none_or(|base| span.contains(base.span)))).for_each(|record| self.keep(record, span));
    }

    /// Makes a field unknown if it can be told which; else all of the variable.
    pub fn spoil_part(&mut self, part: &'p Expr<'a>, root: &str, cause: &'static str, span: Span) {
        let array = array_of(match &part.kind {
            Kind::Address(inner) => inner,
            _ => part,
        });
        if matches!(array.kind, Kind::Member(..))
            && self.variables.get(root).is_some_and(|variable| !variable.is_constant)
        {
            let unknown = self.doubt(cause, span);
            self.is_update = true;
            self.store(array, unknown, None);
            self.is_update = false;
        } else {
            self.spoil(root, cause, span);
        }
    }

    /// Records a call that may be the right-hand side. Whatever it can write becomes its result;
    /// the roots of the symbols tell later which of them it did write.
    fn traced_call(
        &mut self,
        callee: &'p Expr<'a>,
        name: &str,
        arguments: &'p [Argument<'a>],
        values: Vec<Value>,
        span: Span,
        is_effect: bool,
    ) -> Value {
        let call = Some(self.run.calls.len());
        let is_time = |value: &Value| matches!(value, Value::Symbolic(terms) if terms.len() == 2 && terms.iter().all(|term| term.symbols.len() == 1));
        let is_repeated =
            self.run.calls.iter().rev().take(20).any(|earlier| *earlier.callee == *name);
        let is_stage = names::is_right_hand_side(name)
            || values.iter().any(is_time)
            || (is_repeated && !names::may_mutate(name));
        for (argument, value) in arguments.iter().zip(&values) {
            let place = match &argument.value.kind {
                Kind::Address(inner) => array_of(inner),
                _ => &argument.value,
            };
            let is_place = match &place.kind {
                Kind::Call(array, indices) => {
                    self.is_subscript(array, Some(value), indices)
                        || matches!(value, Value::Unknown(symbol) if symbol.call != call.map(|k| k.wrapping_sub(1)) && self.language.is_fortran())
                }
                _ => place.root().is_some() && !matches!(place.kind, Kind::Transpose(_)),
            };
            if !is_place || !self.may_write(name, argument, is_effect) {
                continue;
            }
            let fresh =
                Symbol { call, ..self.symbol(Cause::Doubt("this call may change it"), span) };
            let written = match value {
                Value::Unknown(old) => {
                    Symbol { root: old.root, whole: old.whole, span: old.span, ..fresh }
                }
                Value::Symbolic(terms)
                    if is_stage || terms.iter().all(|term| term.symbols.len() < 2) =>
                {
                    continue;
                }
                Value::List(_) | Value::Keyed(_)
                    if value.has_numbers() || (is_stage && holds_formulas(value)) =>
                {
                    continue;
                }
                Value::Keyed(keyed) if !keyed.has_indices() => continue,
                Value::Symbolic(_) | Value::List(_) | Value::Keyed(_) => fresh,
                _ => continue,
            };
            self.store(place, Value::Unknown(written), None);
        }
        // `feval(f, …)` calls f.
        let callee = if name == "feval" {
            arguments.first().map_or(callee, |first| &first.value)
        } else {
            callee
        };
        let name = callee.last_name().unwrap_or(name);
        self.run.calls.push(Call {
            callee: name.into(),
            arguments: values,
            span,
            arm: self.frame.arm,
        });
        Value::Unknown(Symbol {
            call,
            ..self.symbol(Cause::Doubt("this function is not known"), span)
        })
    }
}

fn holds_formulas(array: &Value) -> bool {
    match array {
        Value::List(list) => list.items.iter().any(|item| item.monomials() > 0),
        Value::Keyed(keyed) => keyed.slots.values().any(|slot| slot.value.monomials() > 0),
        _ => false,
    }
}
