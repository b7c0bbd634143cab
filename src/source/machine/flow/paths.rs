//! Ways through the program that part and meet again. Where they meet, what they disagree on is
//! unknown.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Flow;
use crate::source::machine::{Machine, Use};
use crate::source::syntax::tree::{Expr, Span};
use crate::source::values::store::{Address, Cell, Changes, Mark, Place};
use crate::source::values::{Cause, Keyed, Slot, Value};

pub(super) const UNDECIDED: &str = "its value depends on this condition";

/// A way that may have left. Until it is back, a write to an older cell may not happen.
pub(crate) struct Exit<'a> {
    pub flow: Flow<'a>,
    span: Span,
    first_new: Address,
    /// It left before any table was begun, as a jump to a handler of errors does.
    is_early: bool,
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn changes(&mut self, mark: Mark) -> Changes {
        self.steps += self.store.distance(mark) / 4;
        self.store.changes(mark)
    }

    /// Makes the store what these ways from `mark` agree on.
    pub fn join(&mut self, mark: Mark, paths: &[Changes], cause: &'static str, span: Span) {
        self.steps += self.store.distance(mark) / 4;
        let before: HashMap<Address, Option<Cell>> =
            self.store.since(mark).map(|(address, old, _)| (address, old.cloned())).collect();
        let mut versions: BTreeMap<Address, Vec<&Cell>> =
            before.keys().map(|&address| (address, Vec::new())).collect();
        for (address, cell) in paths.iter().flatten() {
            versions.entry(*address).or_default().push(cell);
        }
        for (address, versions) in versions {
            let old = before.get(&address).map_or(self.store.get(address), Option::as_ref).cloned();
            // A variable that only some ways define can be read only after those.
            let is_defined = |old: &Cell| {
                self.is_symbolic || versions.is_empty() || !old.slot.value.is_unknown(Cause::Blank)
            };
            let unwritten = old.filter(|old| versions.len() < paths.len() && is_defined(old));
            let mut all = unwritten.iter().chain(versions).rev();
            let Some(mut cell) = all.next().cloned() else { continue };
            let mut is_same = self.store.get(address).is_some_and(|now| now.time == cell.time);
            for other in all {
                let (x, y) = (cell.slot.value.clone(), &other.slot.value);
                if !x.is(y) {
                    cell.was_table = cell.was_table || self.is_table(&x) || self.is_table(y);
                    (cell.slot.value, is_same) = (self.merged(&x, y, cause, span), false);
                }
            }
            (!is_same).then(|| self.store.set(address, cell));
        }
    }

    /// What two values agree on.
    fn merged(&mut self, x: &Value, y: &Value, cause: &'static str, span: Span) -> Value {
        let has_fields = |x: &Value| x.is_record() || matches!(x, Value::Unknown(_));
        let ((Value::Keyed(record), _) | (_, Value::Keyed(record))) = (x, y) else {
            let value = if x.is(y) { return x.clone() } else { self.vague(&[x, y], cause, span) };
            return if self.is_symbolic { self.own(value) } else { value };
        };
        if x.is(y) || !has_fields(x) || !has_fields(y) {
            return if x.is(y) { x.clone() } else { self.vague(&[x, y], cause, span) };
        }
        let slots = |x: &Value| {
            if let Value::Keyed(keyed) = x { keyed.slots.clone() } else { BTreeMap::new() }
        };
        let (mut both, ours, theirs) = (Keyed::clone(record), slots(x), slots(y));
        self.steps += ours.len() + theirs.len();
        for (key, slot) in theirs.iter().filter(|(key, _)| !ours.contains_key(key)).chain(&ours) {
            let value = match (ours.get(key), theirs.get(key)) {
                (Some(x), Some(y)) => self.merged(&x.value, &y.value, cause, span),
                _ => self.vague(&[&slot.value], cause, span),
            };
            // One symbol takes no more room than what it replaces.
            let _ = both.put(key.clone(), Slot { value, ..*slot });
        }
        Value::Keyed(Rc::new(both))
    }

    /// The value of what may not run, as in `flag && (b[1] = 0)`.
    pub fn perhaps(&mut self, x: &'p Expr<'a>, condition: Span) -> Value {
        let mark = self.store.mark();
        let place = self.refer(x, Use::Read);
        let (value, paths) = (self.read(&place), [Vec::new(), self.changes(mark)]);
        self.join(mark, &paths, UNDECIDED, condition);
        value
    }

    pub fn either(&mut self, x: &Value, y: &Value, condition: Span) -> Value {
        self.merged(x, y, UNDECIDED, condition)
    }

    pub fn conditional(
        &mut self,
        [condition, first, second]: &'p [Expr<'a>; 3],
        usage: Use,
    ) -> Value {
        if let Some(holds) = self.truth(condition) {
            return self.refer(if holds { first } else { second }, usage);
        }
        let values = [first, second].map(|x| self.perhaps(x, condition.span));
        for (value, x) in
            values.iter().zip([first, second]).filter(|(_, x)| x.last_name().is_none())
        {
            self.keep(value, x.span);
        }
        self.either(&values[0], &values[1], condition.span)
    }

    pub fn leave(&mut self, flow: Flow<'a>, is_early: bool, span: Span) {
        self.exits.push(Exit { flow, span, first_new: self.store.next(), is_early });
    }

    /// The ways from `first` on that pass the test are back. Whether there were any.
    pub fn rejoin(&mut self, first: usize, test: impl Fn(&Flow<'a>) -> bool) -> bool {
        self.exits.extract_if(first.min(self.exits.len()).., |exit| test(&exit.flow)).count() > 0
    }

    /// What a write leaves in a cell, if some way may skip it.
    pub fn unless_skipped(&mut self, cell: Address, old: &Value, new: Value) -> Value {
        let may_skip =
            |exit: &&Exit<'a>| cell < exit.first_new && (old.has_numbers() || !exit.is_early);
        let Some(exit) = self.exits.iter().rfind(may_skip) else { return new };
        let cause = match exit.flow {
            Flow::Goto(_) => "this `goto` may skip its assignment",
            Flow::Return(_) => "this function may return early, on a condition that is not known",
            _ => "a loop or a `switch` may be left on this condition",
        };
        self.merged(&new, old, cause, exit.span)
    }

    /// No jump is taken: what one may skip or repeat is unknown.
    pub fn jump(&mut self, labels: &[&'a str], span: Span) {
        for &label in if labels.is_empty() { &[""] } else { labels } {
            let Some(&mark) = self.frame.labels.get(label) else {
                let own = self.written(self.frame.mark);
                let is_early = self.frame.loops == 0 && !self.tells(&own);
                self.leave(
                    Flow::Goto(label),
                    is_early && (labels.len() > 1 || self.frame.trying.is_some()),
                    span,
                );
                continue;
            };
            for (cell, _) in self.changes(mark) {
                self.forget(&Place::of(cell, span), "this `goto` may repeat its assignment", span);
            }
        }
    }

    pub fn arrive(&mut self, label: &'a str) {
        self.rejoin(self.frame.first_exit, |flow| matches!(flow, Flow::Goto(own) if *own == label));
        self.frame.labels.insert(label, self.store.mark());
    }
}
