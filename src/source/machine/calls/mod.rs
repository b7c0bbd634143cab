//! Calls: of the file's own functions, of those on the allow-list, and of all others.

mod foreign;
mod own;

pub(super) use own::Closure;

use super::expressions::is_self;
use super::invocation::{Given, Invocation};
use super::library::{Known, known};
use super::{Machine, Use};
use crate::input::expression::plain;
use crate::source::syntax::tree::{Argument, Expr, Holding, Kind, Span, Storage};
use crate::source::values::{Cause, Key, Value};

impl<'p, 'a> Machine<'p, 'a> {
    pub fn call(
        &mut self,
        callee: &'p Expr<'a>,
        written: &'p [Argument<'a>],
        usage: Use,
        span: Span,
    ) -> Value {
        let first_new = self.store.next();
        let (target, owner) = self.callee(callee, usage);
        let content = target.as_ref().map(|target| self.peek(target));
        let name = self.library_name(callee, content.as_ref());
        let is_method =
            owner.is_some() && !self.rules.is_column_major && known(name, self.rules).is_some();
        if !is_method && self.is_subscript(callee, target.as_ref(), written, usage) {
            let later = (!usage.writes()).then(|| self.defined_later(span)).flatten();
            let indices: Vec<&Expr<'a>> = written.iter().map(|index| &index.value).collect();
            return later.unwrap_or_else(|| {
                let array = target.unwrap_or_else(|| self.refer(callee, usage.of_owner()));
                self.subscript(&array, &indices, usage, span)
            });
        }
        let is_effect = usage == Use::Effect;
        let receiver = owner.map(|(owner, place)| self.given(None, owner, place));
        let mut arguments = Vec::new();
        for Argument { key, value } in written {
            (is_effect && self.is_symbolic).then(|| self.make_room(value));
            let place = self.refer(value, Use::Read);
            arguments.push(self.given(key.as_ref().and_then(Expr::name), value, place));
        }
        let call = Invocation {
            callee,
            name,
            receiver,
            written,
            arguments,
            usage,
            is_effect,
            first_new,
            span,
        };
        let (sought, is_own) = (self.sought, matches!(content, Some(Value::Function(_))));
        // A record that is made for the call has no name, and would not be seen otherwise.
        let is_new = |x: &&Given<'p, 'a>| {
            let Value::Keyed(record) = &x.loaded else { return false };
            let is_part = |key: &Key| matches!(key, Key::Field(name) if (sought.is_part)(name));
            x.written.last_name().is_none() && (!is_own || record.slots.keys().any(is_part))
        };
        call.arguments.iter().filter(is_new).for_each(|record| self.keep(&record.loaded, span));
        match content {
            Some(Value::Function(index)) => self.own_call(index, &call).unwrap_or_else(|| {
                self.trace_with_tables(index, &call);
                self.escape(index);
                self.foreign(&call, None)
            }),
            _ => {
                // A method that was taken from an array may change that.
                let bound = target.filter(|x| x.has_links() && self.object(x, span).any.is_some());
                bound.iter().for_each(|bound| self.spoil(bound, foreign::MAY_CHANGE, span));
                self.library(&call)
            }
        }
    }

    fn given(
        &mut self,
        key: Option<&'a str>,
        written: &'p Expr<'a>,
        place: Value,
    ) -> Given<'p, 'a> {
        let (value, loaded) = (self.read(&place), self.loaded(&place));
        Given { key, written, place, value, loaded }
    }

    /// What is called, if the file has it, and what stands before the dot.
    fn callee(
        &mut self,
        callee: &'p Expr<'a>,
        usage: Use,
    ) -> (Option<Value>, Option<(&'p Expr<'a>, Value)>) {
        match &callee.kind {
            Kind::Name(name) => {
                (self.find(name).map(|_| self.named(name, usage.of_owner(), callee.span)), None)
            }
            Kind::Member(owner, name) => {
                let place = self.refer(owner, usage.of_owner());
                let content = self.peek(&place);
                let has_it = is_self(owner)
                    || matches!(content, Value::Scope(_))
                    || content.field(name).is_some();
                let target =
                    has_it.then(|| self.member(owner, &place, name, usage.of_owner(), callee.span));
                (target, Some((owner, place)))
            }
            Kind::Call(sizes, _) if sizes.name() == Some("{}") => (None, None),
            _ => (Some(self.refer(callee, usage.of_owner())), None),
        }
    }

    /// After `from fractions import Fraction as F`, F holds the unknown name `Fraction`.
    fn library_name(&self, callee: &Expr<'a>, content: Option<&Value>) -> &'a str {
        let origin = content
            .and_then(|value| self.outside_name(value))
            .filter(|name| known(name, self.rules).is_some());
        let own =
            if let Kind::Outermost(name) = callee.kind { Some(name) } else { callee.last_name() };
        origin.or(own).or(callee.root()).unwrap_or("")
    }

    /// The last word of the name that a value comes from, if the file does not define that.
    pub fn outside_name(&self, value: &Value) -> Option<&'a str> {
        let symbol = value.symbol().filter(|_| value.is_unknown(Cause::Outside))?;
        symbol.span.of(self.text).rsplit(['.', ':']).next()
    }

    fn is_subscript(
        &mut self,
        callee: &Expr<'a>,
        target: Option<&Value>,
        arguments: &[Argument<'a>],
        usage: Use,
    ) -> bool {
        let is_statement = usage == Use::Effect && !self.rules.is_listing;
        let Some(last) =
            arguments.last().filter(|_| self.rules.indexes_with_calls && !is_statement)
        else {
            return false;
        };
        let declared = target.and_then(Value::place).map(|place| self.slot(place).declared.holding);
        let is_range =
            |x: &Argument<'a>| matches!(&x.value.kind, Kind::Range(range) if range.last.is_none());
        match target.map(|target| self.peek(target)) {
            Some(Value::Function(_) | Value::Text(..) | Value::Scope(_)) => false,
            _ if usage.writes()
                || declared == Some(Holding::Array)
                || arguments.iter().any(is_range) =>
            {
                true
            }
            Some(value) if value.is_record() && !self.rules.is_column_major => false,
            Some(Value::List(_) | Value::Keyed(_) | Value::Symbolic(_)) => true,
            Some(Value::Number(_)) => self.rules.arrays_grow,
            None if self
                .later
                .contains_key(&plain(callee.span.to(last.value.span).of(self.text))) =>
            {
                true
            }
            None if !self.rules.types_by_letter
                || known(callee.last_name().unwrap_or(""), self.rules).is_some() =>
            {
                false
            }
            value => {
                let is_lost = value.is_some_and(|value| !value.is_unknown(Cause::Outside));
                (self.is_symbolic || is_lost)
                    && arguments.iter().all(|x| self.only_counts(&x.value))
            }
        }
    }

    /// Whether it is made of whole numbers and counters alone.
    fn only_counts(&mut self, index: &Expr<'a>) -> bool {
        let (mut names, mut is_plain) = (Vec::new(), true);
        index.walk(&mut |x| match &x.kind {
            Kind::Name(name) => names.push(*name),
            Kind::Number(_, storage, _) => is_plain &= *storage == Storage::Integer,
            kind => is_plain &= matches!(kind, Kind::Range(_) | Kind::Chain(..)),
        });
        let counts = |name: &str| {
            let is_whole = |x: Value| x.integer().is_some() || x.is_unknown(Cause::Counter);
            (self.sought.is_counter)(name) || self.held(name).is_some_and(is_whole)
        };
        matches!(index.kind, Kind::Range(_)) || is_plain && names.into_iter().all(counts)
    }

    /// Whether this statement ends the program, or throws.
    pub fn aborts(&self, x: &Expr<'a>) -> bool {
        let Kind::Call(callee, _) = &x.kind else { return false };
        let name = callee.name().filter(|name| self.find(name).is_none());
        name.is_some_and(|name| known(name, self.rules) == Some(Known::Abort))
    }
}
