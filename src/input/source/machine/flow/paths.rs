//! Ways through the program that part and meet again. Where they meet, what they disagree on is
//! unknown.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Flow;
use crate::input::source::machine::{Machine, Use};
use crate::input::source::syntax::tree::{Expr, Span, Statement};
use crate::input::source::values::store::{Address, Cell, Changes, Mark, Place};
use crate::input::source::values::{Cause, Keyed, Slot, Value};

pub(super) const UNDECIDED: &str = "its value depends on this condition";

/// A way that has left on a condition that is not known, and waits for the place where it goes on.
pub(in crate::input::source::machine) struct Exit<'a> {
    pub flow: Flow<'a>,
    /// Since the start of the frame.
    changes: Changes,
    span: Span,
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

    /// Sets this way aside, for the construct at whose end it goes on.
    pub fn leave(&mut self, flow: Flow<'a>, span: Span) {
        let goes_on = match flow {
            // A trace is of the step that is completed.
            Flow::Return(_) => self.frame.is_called,
            Flow::Break => !self.is_symbolic || !self.frame.switches.is_empty(),
            Flow::Continue | Flow::Goto(_) => true,
            Flow::Next | Flow::Abort | Flow::Gone => false,
        };
        if goes_on {
            let changes = self.changes(self.frame.mark);
            self.frame.exits.push(Exit { flow, changes, span });
        }
    }

    /// Takes the exits from `first` on that pass the test.
    pub fn take_exits(&mut self, first: usize, test: impl Fn(&Flow<'a>) -> bool) -> Vec<Exit<'a>> {
        let first = first.min(self.frame.exits.len());
        self.frame.exits.extract_if(first.., |exit| test(&exit.flow)).collect()
    }

    /// Lets these ways meet here, with the one at hand if that `is_live`. False if there is none.
    pub fn meet(&mut self, exits: Vec<Exit<'a>>, is_live: bool, cause: &'static str) -> bool {
        let Some(span) = exits.first().map(|exit| exit.span) else { return is_live };
        let mut paths: Vec<Changes> = exits.into_iter().map(|exit| exit.changes).collect();
        paths.extend(is_live.then(|| self.changes(self.frame.mark)));
        self.join(self.frame.mark, &paths, cause, span);
        true
    }

    pub fn jump(&mut self, labels: &[&'a str], span: Span) -> Flow<'a> {
        let mut is_ahead = !labels.is_empty();
        for &label in labels.iter().filter(|_| !self.is_symbolic).collect::<Vec<_>>() {
            let rest = self.frame.rest.iter().flat_map(|(rest, _)| *rest);
            let distance = rest.take_while(|statement| !is_label(statement, label)).count();
            self.steps += distance / 8;
            if let Some(&mark) = self.frame.labels.get(label) {
                // A jump back is a loop of unknown length.
                let changed: Vec<Address> = self.changes(mark).into_iter().map(|x| x.0).collect();
                changed.into_iter().for_each(|cell| {
                    self.forget(
                        &Place::of(cell, span),
                        "this `goto` may repeat its assignment",
                        span,
                    )
                });
                is_ahead = false;
            } else if distance < self.frame.rest.iter().map(|(rest, _)| rest.len()).sum() {
                self.leave(Flow::Goto(label), span);
            } else {
                (self.frame.lost, is_ahead) = (Some(span), false);
            }
        }
        self.frame.lost =
            self.frame.lost.or(Some(span).filter(|_| labels.is_empty() && !self.is_symbolic));
        if is_ahead && labels.len() == 1 && !self.is_symbolic { Flow::Gone } else { Flow::Next }
    }

    pub fn arrive(&mut self, label: &'a str, is_live: bool) {
        let exits = self.take_exits(0, |flow| matches!(flow, Flow::Goto(own) if *own == label));
        if is_live && !exits.is_empty() {
            // The table that a way has set up is worth a look before others join it.
            self.stage_frame(true);
        }
        self.meet(exits, is_live, "this `goto` may skip its assignment");
        let mark = self.store.mark();
        self.frame.labels.insert(label, mark);
    }

    /// Once a way has ended, goes on at the first label in `rest` that another has jumped to.
    pub fn resume(
        &mut self,
        flow: &Flow<'a>,
        rest: &'p [Statement<'a>],
    ) -> Option<&'p [Statement<'a>]> {
        let awaited =
            self.frame.exits.iter().filter_map(|exit| {
                if let Flow::Goto(label) = exit.flow { Some(label) } else { None }
            });
        let place =
            |label| Some((rest.iter().position(|statement| is_label(statement, label))?, label));
        let (k, label) = awaited.filter_map(place).min()?;
        self.steps += rest.len() / 8;
        if matches!(flow, Flow::Return(_)) {
            self.stage_frame(false);
        }
        self.leave(flow.clone(), self.frame.title);
        self.arrive(label, false);
        Some(&rest[k + 1..])
    }
}

fn is_label(statement: &Statement<'_>, name: &str) -> bool {
    matches!(statement, Statement::Label(own) if *own == name)
}
