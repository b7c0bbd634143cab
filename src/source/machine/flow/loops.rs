//! Loops. One whose passes are known is run. Any other is run for *any pass*: with all that it
//! writes unknown at the start.

use std::collections::BTreeSet;

use super::Flow;
use crate::source::machine::memory::Level;
use crate::source::machine::{Machine, Use};
use crate::source::syntax::rules::{Counter, Literal, Transfer};
use crate::source::syntax::tree::{
    Comprehension, Expr, Holding, Kind, Loop, Passes, Span, Statement,
};
use crate::source::values::store::{Cell, Mark, Place};
use crate::source::values::{Cause, Key, Layout, Slot, Value};

const MAX_PASSES: usize = 300;
/// Each round of an unknown loop makes unknown what the one before it changed.
const MAX_ROUNDS: usize = 4;
const NOT_FOLLOWED: &str = "this loop may change it, and is not followed";

impl<'p, 'a> Machine<'p, 'a> {
    pub fn repeat(&mut self, repeated: &'p Loop<'a>) -> Flow<'a> {
        let (scope, first) = (self.frame.scope, self.exits.len());
        let switches = std::mem::take(&mut self.frame.switches);
        let sequence = if let Passes::Each(_, all) = &repeated.passes {
            Some(self.refer(all, Use::Read))
        } else {
            None
        };
        if sequence.is_some() && self.rules.counter == Counter::Gone {
            self.frame.scope = self.open_scope(scope, Level::Block);
        }
        self.frame.loops += 1;
        let is_wanted = !self.is_symbolic || self.is_over_stages(repeated, sequence.as_ref());
        let unrolled = is_wanted
            .then(|| self.optionally(|machine| machine.unroll(repeated, sequence.as_ref())));
        let flow = unrolled.flatten().unwrap_or_else(|| self.any_pass(repeated, sequence.as_ref()));
        (self.frame.scope, self.frame.switches, self.frame.loops) =
            (scope, switches, self.frame.loops - 1);
        // A jump out of several loops lands behind the outermost at the latest.
        let is_outermost = self.frame.loops == 0;
        self.rejoin(first, |flow| is_outermost && matches!(flow, Flow::Goto("")));
        flow
    }

    /// A loop over the stages reads coefficients; one over time or space does not.
    fn is_over_stages(&mut self, repeated: &'p Loop<'a>, sequence: Option<&Value>) -> bool {
        let (counter, written) = (repeated.passes.counter(), self.assigned_in(repeated));
        let mut arrays = BTreeSet::new();
        let mut visit = |x: &Expr<'a>| {
            let (Kind::Index(array, _) | Kind::Call(array, _)) = &x.kind else { return };
            let is_read = array.name().is_none_or(|name| written.iter().all(|own| own.0 != name));
            let is_counted = counter.map_or(sequence.is_some(), |counter| x.mentions(counter));
            arrays.extend(array.root().filter(|_| is_read && is_counted));
        };
        repeated.body.iter().for_each(|statement| statement.walk_expressions(&mut visit));
        let passes = sequence.map(|all| self.loaded(all));
        passes.iter().flat_map(Value::parts).any(Value::is_table)
            || arrays
                .into_iter()
                .any(|name| self.held(name).is_some_and(|value| self.is_table(&value)))
    }

    /// The variables from outside that the text of a loop assigns, each with whether it is whole.
    fn assigned_in(&mut self, repeated: &'p Loop<'a>) -> BTreeSet<(&'a str, bool)> {
        let (mut written, mut declared) = (BTreeSet::new(), BTreeSet::new());
        let step = if let Passes::While(_, step) = &repeated.passes { &step[..] } else { &[] };
        for statement in repeated.body.iter().chain(step) {
            statement.walk_expressions(&mut |x| {
                self.steps += usize::from(matches!(x.kind, Kind::Name(_)));
                let Kind::Assign(_, sides) = &x.kind else { return };
                let targets = match &sides[0].kind {
                    Kind::List(targets) => &targets[..],
                    Kind::Matrix(rows) => rows.first().map_or(&[][..], |row| row),
                    _ => &sides[..1],
                };
                written
                    .extend(targets.iter().filter_map(|x| Some((x.root()?, x.name().is_some()))));
            });
            statement.walk(&mut |statement| match statement {
                Statement::Declare(declaration) => declared.extend(declaration.target.name()),
                Statement::Opaque(opaque) => {
                    written.extend(opaque.assigns.iter().map(|x| (x.0, true)))
                }
                _ => {}
            });
        }
        written.retain(|(name, _)| !declared.contains(name));
        written
    }

    /// What a loop over this value gets in turn, as places if it has any.
    pub fn items(&mut self, sequence: &Value, span: Span) -> Option<Vec<Value>> {
        let content = if self.rules.assignment == Transfer::Copies {
            self.loaded(sequence)
        } else {
            self.peek(sequence)
        };
        let items = content.items().filter(|_| {
            !self.rules.is_column_major
                || content.nesting() < 2
                || content.layout() == Some(Layout::Sequence)
        })?;
        self.steps += items.len() / 2;
        if sequence.place().is_none() || self.rules.assignment == Transfer::Copies {
            return Some(items.to_vec());
        }
        let place =
            Some(self.object(sequence, span)).filter(|place| place.offset.unwrap_or(0) == 0)?;
        let alias = |(k, item): (usize, &Value)| match item {
            Value::Alias(_) => item.clone(),
            _ => place.child(Key::Index(k as i64), span).alias(),
        };
        Some(items.iter().enumerate().map(alias).collect())
    }

    /// `None` if it is not known how often the loop runs.
    fn unroll(&mut self, repeated: &'p Loop<'a>, sequence: Option<&Value>) -> Option<Flow<'a>> {
        let (first, span) = (self.exits.len(), repeated.span);
        let items = sequence.map_or(Some(Vec::new()), |all| self.items(all, span))?;
        let layout = sequence.and_then(|all| self.peek(all).layout());
        // MATLAB walks the columns, so a column is a single pass.
        let is_column = layout == Some(Layout::Column)
            && self.rules.literal == Literal::Row
            && self.rules.has_directions;
        (items.len() <= MAX_PASSES && !is_column).then_some(())?;
        let mut flow = Flow::Next;
        for pass in 0.. {
            let goes_on = match &repeated.passes {
                Passes::Each(target, all) => self.advance(target, all, &items, pass)?,
                Passes::Again(_) if pass == 0 => true,
                Passes::While(condition, _) | Passes::Again(condition) => self.truth(condition)?,
            };
            if !goes_on {
                break;
            }
            flow = self.pass(repeated, first);
            let is_sure = !self.rejoin(first, |flow| matches!(flow, Flow::Break));
            (is_sure && pass < MAX_PASSES && self.spend(1, span)).then_some(())?;
            if !matches!(flow, Flow::Next) {
                break;
            }
        }
        // A list that grows while it is walked gives more passes.
        sequence
            .is_none_or(|all| {
                !self.rules.has_objects() || self.peek(all).parts().count() == items.len()
            })
            .then_some(())?;
        Some(if let Flow::Break = flow { Flow::Next } else { flow })
    }

    /// Gives the variables of a `for` the values of this pass; false if there is no such pass.
    fn advance(
        &mut self,
        target: &'p Expr<'a>,
        all: &'p Expr<'a>,
        items: &[Value],
        pass: usize,
    ) -> Option<bool> {
        let mut item = items.get(pass).cloned();
        if let (None, Counter::Past, Kind::Range(range)) = (&item, self.rules.counter, &all.kind) {
            let step = range.step.as_ref().map_or(Some(1), |step| self.constant(step).integer())?;
            let start = items
                .first()
                .cloned()
                .unwrap_or_else(|| range.first.as_ref().map_or(Value::Nothing, |x| self.value(x)));
            item = Some(Value::whole(
                start.integer()?.checked_add(step.checked_mul(pass as i64)?)?,
                all.span,
            ));
        }
        item.into_iter().for_each(|item| self.bind(target, item, all, false));
        Some(pass < items.len())
    }

    /// The body, and what follows each pass. The exits from `first` on are the loop's own.
    fn pass(&mut self, repeated: &'p Loop<'a>, first: usize) -> Flow<'a> {
        let flow = self.block(&repeated.body);
        let is_skip = |flow: &Flow<'a>| matches!(flow, Flow::Continue);
        let has_skipped = self.rejoin(first, is_skip);
        match (self.go_on(flow, has_skipped, is_skip, repeated.span), &repeated.passes) {
            (Flow::Next, Passes::While(_, step)) => self.block(step),
            (flow, _) => flow,
        }
    }

    /// The flow behind a construct that `ends` some flows, and to whose end another way may have
    /// come.
    pub fn go_on(
        &mut self,
        flow: Flow<'a>,
        has_other: bool,
        ends: fn(&Flow<'a>) -> bool,
        span: Span,
    ) -> Flow<'a> {
        match flow {
            _ if ends(&flow) => {}
            Flow::Next => {}
            _ if !has_other => return flow,
            Flow::Return(_) if !self.frame.is_called => {}
            Flow::Abort | Flow::Gone => {}
            _ => self.leave(flow, false, span),
        }
        Flow::Next
    }

    /// The variables of a loop are no part of a scene. If `is_own`, they hide others of their name.
    fn bind(&mut self, target: &'p Expr<'a>, item: Value, source: &Expr<'a>, is_own: bool) {
        let is_reference = matches!(source.kind, Kind::Address(_));
        let is_own = is_own || self.rules.counter == Counter::Gone;
        self.destructure(target, item, &mut |machine, target, item| {
            let Some(name) = target.name() else { return };
            let value = if is_reference { item } else { machine.read(&item) };
            machine.rename_if_initial(&value, name);
            let slot = Slot::new(machine.own(value), target.span);
            match machine.assigned(name).filter(|_| !is_own) {
                Some(address) => {
                    let variable = machine.variable(address, target.span);
                    variable
                        .place()
                        .into_iter()
                        .for_each(|place| machine.put(place, slot.value.clone(), None))
                }
                None => {
                    let address = machine.define(machine.frame.scope, name, slot);
                    machine.store.edit(address).into_iter().for_each(|cell| cell.name = None);
                }
            }
        });
    }

    fn any_pass(&mut self, repeated: &'p Loop<'a>, sequence: Option<&Value>) -> Flow<'a> {
        let (span, counter) = (repeated.span, repeated.passes.counter());
        let component =
            counter.filter(|name| self.is_symbolic && only_subscripts(&repeated.body, name));
        let (arm, first) = (self.frame.arm, self.exits.len());
        for (name, is_whole) in self.assigned_in(repeated) {
            self.unsettle(name, is_whole, Some(name) == counter, component.is_some(), span);
        }
        match component {
            Some(counter) => self.frame.components.push(counter),
            None => self.open_arm(None),
        }
        for round in 1..=MAX_ROUNDS {
            let (mark, scenes) = (self.store.mark(), self.run.scenes.len());
            match &repeated.passes {
                Passes::Each(target, all) => {
                    let item = self.any_item(all, sequence);
                    self.bind(target, item, all, false)
                }
                Passes::While(condition, _) | Passes::Again(condition) => {
                    drop(self.value(condition))
                }
            }
            let flow = self.pass(repeated, first);
            self.go_on(flow, true, |flow| matches!(flow, Flow::Break), span);
            self.rejoin(first, |flow| matches!(flow, Flow::Break));
            if self.is_symbolic {
                break;
            }
            self.stage_replaced(mark);

            let (is_settled, paths) =
                (self.is_settled(mark, round), [Vec::new(), self.changes(mark)]);
            self.join(mark, &paths, NOT_FOLLOWED, span);
            if is_settled || !self.spend(1, span) {
                break;
            } else if round == MAX_ROUNDS || self.steps > self.most_steps / 4 {
                paths[1]
                    .iter()
                    .for_each(|(cell, _)| self.forget(&Place::of(*cell, span), NOT_FOLLOWED, span));
                break;
            }
            self.run.scenes.truncate(scenes);
        }
        component.map(|_| self.frame.components.pop());
        self.frame.arm = arm;
        Flow::Next
    }

    /// Makes unknown what an earlier pass may have written. Outside a trace this only saves a
    /// round.
    fn unsettle(
        &mut self,
        name: &'a str,
        is_whole: bool,
        is_counter: bool,
        is_componentwise: bool,
        span: Span,
    ) {
        let variable = if is_whole { self.assigned(name) } else { self.find(name) };
        let Some(variable) = variable.map(|address| self.variable(address, span)) else { return };
        let Some(place) = variable.place() else { return };
        let Slot { value, declared, .. } = self.slot(place);
        if is_whole
            && (self.is_symbolic || !value.is_container())
            && declared.holding != Holding::Pointer
        {
            let value = self.vague(
                &[&value],
                if is_counter { Cause::Counter } else { NOT_FOLLOWED.into() },
                span,
            );
            self.name_symbol(&value, name);
            let value = if self.is_symbolic { self.own(value) } else { value };
            self.put(place, value, None);
        } else if self.is_symbolic && !is_componentwise && !self.peek(&variable).is_record() {
            // The fields of a record that the loop leaves alone stay known.
            self.forget(place, NOT_FOLLOWED, span);
            let value = self.peek(&variable);
            self.name_symbol(&value, name);
        }
    }

    /// Whether the pass changed nothing that was known before it, so that it stands for all passes.
    fn is_settled(&mut self, mark: Mark, round: usize) -> bool {
        let changed = self.store.since(mark);
        let values = |(_, old, new): (_, Option<&Cell>, &Cell)| {
            Some((old?.slot.value.clone(), new.slot.value.clone()))
        };
        let pairs: Vec<(Value, Value)> = changed.filter_map(values).collect();
        pairs.iter().all(|(old, new)| self.keeps(old, new, round))
    }

    fn keeps(&mut self, old: &Value, new: &Value, round: usize) -> bool {
        match (old, new) {
            _ if old.is(new) => true,
            (Value::Keyed(old), Value::Keyed(new)) => old.slots.iter().all(|(key, slot)| {
                new.slots.get(key).is_some_and(|new| self.keeps(&slot.value, &new.value, round))
            }),
            // A pointer may lead to a table in the second pass.
            _ => {
                matches!(self.peek(old), Value::Unknown(_))
                    && (round > 1 || !new.has_links() || !self.is_table(new))
            }
        }
    }

    /// An entry of an unknown vector stands for all of that vector.
    fn any_item(&mut self, source: &'p Expr<'a>, sequence: Option<&Value>) -> Value {
        let content = sequence.map_or(Value::Nothing, |all| self.peek(all));
        match (&source.kind, sequence) {
            (Kind::Call(callee, vectors), _)
                if self.is_symbolic && callee.name() == Some("zip") =>
            {
                let items = vectors.iter().map(|vector| self.constant(&vector.value)).collect();
                self.or_unknown(Value::list(items, Layout::Sequence), source.span)
            }
            (Kind::Name(_), _) if self.is_symbolic && content.symbol().is_some() => content,
            (_, Some(all)) if all.has_links() && self.is_table(all) => {
                let place = self.object(all, source.span);
                self.somewhere(place, 1, NOT_FOLLOWED.into())
            }
            _ => self.unknown(Cause::Counter, source.span),
        }
    }

    pub fn comprehension(&mut self, all: &'p Comprehension<'a>) -> Value {
        let outer = self.frame.scope;
        self.frame.scope = self.open_scope(outer, Level::Block);
        let value =
            self.optionally(|machine| machine.collect(all, &all.loops)).unwrap_or_else(|| {
                // It runs all the same, and its items may be objects that have other names.
                for (target, source) in &all.loops {
                    let sequence = self.refer(source, Use::Read);
                    let item = self.any_item(source, Some(&sequence));
                    self.bind(target, item, source, true);
                }
                let item = self.perhaps(&all.item, all.item.span);
                self.vague(&[&item], "this loop is not followed", all.item.span)
            });
        self.frame.scope = outer;
        value
    }

    fn collect(
        &mut self,
        all: &'p Comprehension<'a>,
        loops: &'p [(Expr<'a>, Expr<'a>)],
    ) -> Option<Value> {
        let Some(((target, source), inner)) = loops.split_first() else {
            return Some(self.value(&all.item));
        };
        let sequence = self.refer(source, Use::Read);
        let Some(passes) = self.items(&sequence, source.span) else {
            (self.is_symbolic && all.loops.len() == 1).then_some(())?;
            let item = self.any_item(source, Some(&sequence));
            self.bind(target, item, source, true);
            self.frame.components.push(target.name().unwrap_or(""));
            let value = self.constant(&all.item);
            self.frame.components.pop();
            return Some(value);
        };
        let mut items = Vec::new();
        for pass in passes {
            self.spend(1, source.span).then_some(())?;
            self.bind(target, pass, source, true);
            let filter = all.filter.as_ref().filter(|_| inner.is_empty());
            if filter.map_or(Some(true), |filter| self.truth(filter))? {
                match self.collect(all, inner)? {
                    row if !inner.is_empty() && all.is_grid => items.push(row),
                    row if !inner.is_empty() => items.extend(row.parts().cloned()),
                    item => items.push(if item.is_container() { self.own(item) } else { item }),
                }
            }
        }
        Value::list(items, if all.is_grid { Layout::Row } else { self.list_layout() }).ok()
    }
}

/// Whether `counter` is used as a plain subscript and in no other way, as in a loop over the
/// components of a vector.
fn only_subscripts(body: &[Statement<'_>], counter: &str) -> bool {
    let (mut uses, mut subscripts) = (0, 0);
    let is_counter = |x: &Expr<'_>| usize::from(x.name() == Some(counter));
    let mut visit = |x: &Expr<'_>| {
        uses += is_counter(x);
        subscripts += match &x.kind {
            Kind::Index(_, indices) => indices.iter().map(is_counter).sum(),
            Kind::Call(_, indices) => indices.iter().map(|index| is_counter(&index.value)).sum(),
            _ => 0,
        };
    };
    body.iter().for_each(|statement| statement.walk_expressions(&mut visit));
    uses > 0 && uses == subscripts
}
