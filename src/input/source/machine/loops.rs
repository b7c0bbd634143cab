//! Loops. One that fills a table is unrolled. Any other is run once, for any pass: with all that
//! it writes unknown at the start.

use std::collections::BTreeSet;

use super::{Flow, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::tree::{Comprehension, Expr, Kind, Loop, Statement};
use crate::input::source::values::{Cause, Layout, Value};

const MAX_PASSES: usize = 300;
const NOT_FOLLOWED: &str = "this loop may change it, and is not followed";

/// The variables that a loop assigns: whole, and in part.
#[derive(Default)]
struct Writes<'a> {
    whole: BTreeSet<&'a str>,
    in_part: BTreeSet<&'a str>,
}

impl<'a> Writes<'a> {
    fn of(body: &[Statement<'a>], steps: &mut usize) -> Self {
        let (mut writes, mut declared) = (Self::default(), BTreeSet::new());
        for statement in body {
            statement.walk_expressions(&mut |x| {
                *steps += 1;
                if let Kind::Assign(_, sides) = &x.kind {
                    writes.add(&sides[0]);
                }
            });
            statement.walk(&mut |statement| match statement {
                Statement::Declare(declaration) => declared.extend(declaration.target.name()),
                Statement::Opaque(opaque) => {
                    writes.whole.extend(opaque.assigns.iter().map(|(name, _)| name))
                }
                _ => {}
            });
        }
        writes.whole.retain(|name| !declared.contains(name));
        writes.in_part.retain(|name| !declared.contains(name));
        writes
    }

    fn add(&mut self, target: &Expr<'a>) {
        match &target.kind {
            Kind::List(targets) => targets.iter().for_each(|target| self.add(target)),
            Kind::Matrix(targets) => targets.iter().flatten().for_each(|target| self.add(target)),
            Kind::Name(name) => drop(self.whole.insert(name)),
            _ => self.in_part.extend(target.root()),
        }
    }

    fn all(&self) -> impl Iterator<Item = &'a str> {
        self.whole.union(&self.in_part).copied()
    }
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn repeat(&mut self, repeated: &'p Loop<'a>) -> Flow {
        let mut steps = 0;
        let writes = Writes::of(&repeated.body, &mut steps);
        self.steps += steps / 4;
        let sequence = repeated.over.as_ref().map(|(_, sequence)| self.value(sequence));
        let outer = std::mem::replace(&mut self.frame.is_looping, true);
        let passes =
            sequence.as_ref().and_then(Value::items).filter(|passes| passes.len() <= MAX_PASSES);
        let unrolled = match (&repeated.over, passes) {
            (Some((target, _)), Some(passes))
                if self.is_worth_unrolling(repeated, target, passes, &writes) =>
            {
                self.unroll(repeated, passes)
            }
            _ => None,
        };
        let flow = unrolled.unwrap_or_else(|| self.any_pass(repeated, sequence.as_ref(), &writes));
        self.frame.is_looping = outer;
        flow
    }

    fn is_worth_unrolling(
        &self,
        repeated: &'p Loop<'a>,
        target: &Expr<'a>,
        passes: &[Value],
        writes: &Writes<'a>,
    ) -> bool {
        let holds = |name: &str, test: fn(&Value) -> bool| {
            self.variables.get(name).is_some_and(|variable| test(&variable.value))
        };
        if target.name().is_some_and(|counter| writes.whole.contains(counter)) {
            return false;
        }
        let mut is_wanted = false;
        repeated.body.iter().for_each(|statement| {
            statement.walk_expressions(&mut |x| {
                let (Kind::Index(array, _) | Kind::Call(array, _)) = &x.kind else { return };
                is_wanted |= match (self.is_symbolic, array.root()) {
                    // A loop over the stages reads coefficients; one over time or space does not.
                    (true, Some(name)) => {
                        let is_read =
                            array.name().is_none() || writes.all().all(|written| written != name);
                        holds(name, Value::is_table)
                            && is_read
                            && target.name().is_none_or(|counter| x.mentions(counter))
                    }
                    (false, Some(name)) => {
                        holds(name, Value::is_container)
                            || array.last_name().is_some_and(names::may_be_part)
                    }
                    _ => false,
                };
            })
        });
        match self.is_symbolic {
            true => {
                is_wanted
                    || passes.iter().any(|pass| {
                        pass.integer().is_none() && pass.has_numbers() && pass.nesting() > 0
                    })
            }
            false => {
                is_wanted
                    || passes.iter().any(Value::is_container)
                    || writes.whole.iter().any(|name| holds(name, Value::is_table))
            }
        }
    }

    /// `None`, with nothing changed, if that cannot be done.
    fn unroll(&mut self, repeated: &'p Loop<'a>, passes: &[Value]) -> Option<Flow> {
        let (target, sequence) = repeated.over.as_ref()?;
        let (mark, scenes, formulas) =
            (self.variables.mark(), self.run.scenes.len(), self.frame.formulas.len());
        let had_left = std::mem::take(&mut self.frame.may_have_left);
        let flow = self.optionally(|machine| {
            for pass in passes {
                machine.bind(target, pass.clone(), sequence);
                let flow = machine.block(&repeated.body);
                match flow {
                    _ if machine.frame.may_have_left && !machine.is_symbolic => return None,
                    Flow::Break => break,
                    Flow::Return(_) => return Some(flow),
                    _ => {}
                }
            }
            Some(Flow::Next)
        });
        self.frame.may_have_left = had_left;
        if flow.is_none() {
            self.variables.undo(mark);
            self.run.scenes.truncate(scenes);
            self.frame.formulas.truncate(formulas);
        }
        flow
    }

    /// Gives the variables of a loop their values, which may be parts of the array that it walks.
    fn bind(&mut self, target: &'p Expr<'a>, value: Value, sequence: &'p Expr<'a>) {
        let is_shared = matches!(sequence.kind, Kind::Address(_))
            || sequence.span.of(self.text).contains("_mut");
        let may_be_row = self.language.shares_arrays() && value.number().is_none();
        self.destructure(target, value, &mut |machine, target, value| {
            let Some(name) = target.name() else { return };
            let variable = super::Variable {
                written: Default::default(),
                ..machine.local(value, target.span)
            };
            machine.variables.set(name, Some(variable));
            if is_shared || may_be_row {
                machine.alias(name, sequence, false);
            }
            if is_shared {
                sequence
                    .root()
                    .into_iter()
                    .for_each(|array| machine.spoil(array, NOT_FOLLOWED, sequence.span));
            }
        });
    }

    fn any_pass(
        &mut self,
        repeated: &'p Loop<'a>,
        sequence: Option<&Value>,
        writes: &Writes<'a>,
    ) -> Flow {
        let counter = repeated.over.as_ref().and_then(|(target, _)| target.name());
        let is_componentwise = self.is_symbolic
            && counter.is_some_and(|counter| only_subscripts(&repeated.body, counter));
        for name in writes.all().filter(|name| !is_componentwise || writes.whole.contains(name)) {
            // The fields of a record that the loop leaves alone stay known.
            let is_record = self
                .variables
                .get(name)
                .is_some_and(|x| matches!(&x.value, Value::Keyed(keyed) if !keyed.has_indices()));
            if !is_record || writes.whole.contains(name) {
                self.spoil(name, NOT_FOLLOWED, repeated.span);
            }
        }
        let (mark, shadowed, arm) =
            (self.variables.mark(), self.frame.shadowed.len(), self.frame.arm);
        if let Some((target, source)) = &repeated.over {
            let item = self.any_item(source, sequence);
            self.bind(target, item, source);
        }
        match counter.filter(|_| is_componentwise) {
            Some(counter) => self.frame.components.push(counter),
            None => self.open_arm(None),
        }
        let flow = self.block(&repeated.body);
        is_componentwise.then(|| self.frame.components.pop());
        self.frame.arm = arm;
        self.frame.may_have_left |= matches!(flow, Flow::Return(_));
        if !self.is_symbolic {
            self.stage(mark, Vec::new(), false, |variable| variable.written == variable.site);
            self.unshadow(shadowed);
            for (name, old, new) in
                self.variables.since(mark).into_iter().filter(|(_, _, new)| new.value.has_numbers())
            {
                let old = old.map_or(Value::Nothing, |old| old.value);
                let value = self.merged(&new.value, &old, NOT_FOLLOWED, repeated.span);
                self.variables.set(&name, Some(super::Variable { value, ..new }));
            }
        }
        Flow::Next
    }

    /// An entry of an unknown vector stands for all of that vector.
    fn any_item(&mut self, source: &'p Expr<'a>, sequence: Option<&Value>) -> Value {
        match (&source.kind, sequence) {
            (Kind::Call(callee, vectors), _)
                if self.is_symbolic && callee.name() == Some("zip") =>
            {
                let items = vectors.iter().map(|vector| self.value(&vector.value)).collect();
                self.or_doubt(Value::list(items, Layout::Sequence), source.span)
            }
            (Kind::Name(_), Some(vector)) if self.is_symbolic && vector.symbol().is_some() => {
                vector.clone()
            }
            _ => Value::Unknown(self.symbol(Cause::Counter, source.span)),
        }
    }

    pub fn comprehension(&mut self, all: &'p Comprehension<'a>) -> Value {
        let mark = self.variables.mark();
        let value = self.optionally(|machine| machine.items(all, &all.loops));
        self.variables.undo(mark);
        value.unwrap_or_else(|| self.doubt("this loop is not followed", all.item.span))
    }

    fn items(
        &mut self,
        all: &'p Comprehension<'a>,
        loops: &'p [(Expr<'a>, Expr<'a>)],
    ) -> Option<Value> {
        let Some(((target, source), inner)) = loops.split_first() else {
            return Some(self.value(&all.item));
        };
        let sequence = self.value(source);
        let Some(passes) = sequence.items() else {
            (self.is_symbolic && loops.len() == 1).then_some(())?;
            let item = self.any_item(source, Some(&sequence));
            self.bind(target, item, source);
            self.frame.components.push(target.name().unwrap_or(""));
            let value = self.value(&all.item);
            self.frame.components.pop();
            return Some(value);
        };
        let mut items = Vec::new();
        for pass in passes {
            self.spend(1, source.span).then_some(())?;
            self.bind(target, pass.clone(), source);
            if all
                .filter
                .as_ref()
                .filter(|_| inner.is_empty())
                .map_or(Some(true), |filter| self.truth(filter))?
            {
                match self.items(all, inner)? {
                    Value::List(row) if !inner.is_empty() && !all.is_grid => {
                        items.extend(row.items.iter().cloned())
                    }
                    item => items.push(item),
                }
            }
        }
        Value::list(items, self.list_layout()).ok()
    }
}

/// Whether `counter` is used as a plain subscript and in no other way, as in a loop over the
/// components of a vector.
fn only_subscripts(body: &[Statement<'_>], counter: &str) -> bool {
    let (mut uses, mut subscripts) = (0, 0);
    let is_counter = |x: &Expr<'_>| usize::from(x.name() == Some(counter));
    body.iter().for_each(|statement| {
        statement.walk_expressions(&mut |x| {
            uses += is_counter(x);
            subscripts += match &x.kind {
                Kind::Index(_, indices) => indices.iter().map(is_counter).sum(),
                Kind::Call(_, indices) => {
                    indices.iter().map(|index| is_counter(&index.value)).sum()
                }
                _ => 0,
            };
        })
    });
    uses > 0 && uses == subscripts
}
