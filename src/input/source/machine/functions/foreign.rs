//! Calls that are not followed: what they may change, and what they give.

use crate::input::source::machine::expressions::array_of;
use crate::input::source::machine::{Call, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Argument, Expr, Kind, Span};
use crate::input::source::values::{Cause, Keyed, Symbol, Value};
use std::rc::Rc;

/// Parts of the names of functions that only look at their arguments.
pub(in crate::input::source::machine) const OBSERVERS: [&str; 16] = [
    "print", "show", "disp", "assert", "check", "test", "verify", "write", "log", "plot", "dump",
    "debug", "warn", "error", "free", "expect",
];

impl<'p, 'a> Machine<'p, 'a> {
    /// Whether a function that is not followed can write to this argument.
    pub fn may_write(&self, name: &str, argument: &Argument<'a>, is_effect: bool) -> bool {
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

    pub fn foreign_call(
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
            let is_array = value.is_container() && (is_effect || !is_record(&value));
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
            && self.variables.get(name).is_none()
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

    pub fn keep_records(&mut self, values: &[Value], span: Span) {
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
    pub fn traced_call(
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

pub(in crate::input::source::machine) fn holds_formulas(array: &Value) -> bool {
    match array {
        Value::List(list) => list.items.iter().any(|item| item.monomials() > 0),
        Value::Keyed(keyed) => keyed.slots.values().any(|slot| slot.value.monomials() > 0),
        _ => false,
    }
}
