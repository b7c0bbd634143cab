//! Choices. A branch that sets up a table of its own is followed to the end of its scope; what
//! any other branch writes is unknown afterwards.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::variables::{Change, Variable};
use super::{Flow, Machine};
use crate::input::source::roles::names;
use crate::input::source::syntax::tree::{Choice, Expr, Span, Statement};
use crate::input::source::values::{Cause, Keyed, Value};

const UNDECIDED: &str = "its value depends on this condition";

impl<'p, 'a> Machine<'p, 'a> {
    pub fn truth(&mut self, condition: &'p Expr<'a>) -> Option<bool> {
        match self.value(condition) {
            Value::Nothing => Some(false),
            value => value.integer().map(|n| n != 0),
        }
    }

    pub fn choose(&mut self, choice: &'p Choice<'a>) -> Flow {
        let mut open = Vec::new();
        let mut is_exhaustive = false;
        for (k, arm) in choice.arms.iter().enumerate() {
            let truth =
                arm.condition.as_ref().map_or(Some(true), |condition| self.truth(condition));
            open.extend((truth != Some(false)).then_some(k));
            is_exhaustive |= truth == Some(true);
            if is_exhaustive && !choice.falls_through {
                break;
            }
        }
        if let ([only], true) = (&open[..], is_exhaustive) {
            return self.arm(choice, *only);
        }
        let span = choice
            .arms
            .first()
            .and_then(|arm| arm.condition.as_ref())
            .map_or(choice.span, |condition| condition.span);
        let mut paths: Vec<Vec<Change>> = if is_exhaustive { Vec::new() } else { vec![Vec::new()] };
        for k in open {
            paths.extend(self.try_arm(choice, k));
        }
        if paths.is_empty() {
            return Flow::Return(self.doubt(UNDECIDED, span));
        }
        let mut written: BTreeMap<Rc<str>, (Option<Variable>, Vec<Variable>)> = BTreeMap::new();
        let count = paths.len();
        for (name, old, new) in paths.into_iter().flatten() {
            written.entry(name).or_insert((old, Vec::new())).1.push(new);
        }
        for (name, (old, mut versions)) in written {
            // A variable that only some branches define can be read only after those.
            let unwritten = old.filter(|old| {
                versions.len() < count
                    && old
                        .value
                        .symbol()
                        .is_none_or(|symbol| symbol.cause != Cause::Blank || self.is_symbolic)
            });
            let Some(last) = versions.pop() else { continue };
            let value =
                versions.iter().chain(&unwritten).fold(last.value.clone(), |value, other| {
                    self.merged(&value, &other.value, UNDECIDED, span)
                });
            self.variables.set(&name, Some(Variable { value, ..last }));
        }
        Flow::Next
    }

    /// What two branches agree on.
    pub fn merged(&mut self, x: &Value, y: &Value, cause: &'static str, span: Span) -> Value {
        match (x, y) {
            _ if x.is(y) => x.clone(),
            (Value::Keyed(a), _) if !a.has_indices() && y.symbol().is_some() => {
                let other = if let Value::Keyed(b) = y { (**b).clone() } else { Keyed::default() };
                let mut both = Keyed::clone(a);
                for (key, slot) in a.slots.iter().chain(&other.slots) {
                    let value = match (a.slots.get(key), other.slots.get(key)) {
                        (Some(x), Some(y)) => self.merged(&x.value, &y.value, cause, span),
                        _ => self.doubt(cause, span),
                    };
                    self.steps += 1;
                    // One symbol takes no more room than what it replaces.
                    let _ = both.put(key.clone(), value, slot.site);
                }
                Value::Keyed(Rc::new(both))
            }
            _ => self.doubt(cause, span),
        }
    }

    fn arm(&mut self, choice: &'p Choice<'a>, first: usize) -> Flow {
        for arm in &choice.arms[first..] {
            match self.block(&arm.body) {
                Flow::Next if choice.falls_through => {}
                Flow::Break if choice.falls_through => break,
                flow => return flow,
            }
        }
        Flow::Next
    }

    /// What the arm writes, unless it does not come back to the statements behind the choice.
    fn try_arm(&mut self, choice: &'p Choice<'a>, k: usize) -> Option<Vec<Change>> {
        let (mark, shadowed) = (self.variables.mark(), self.frame.shadowed.len());
        let outer = (
            self.frame.title,
            self.frame.arm,
            self.frame.is_trying,
            self.frame.replaced,
            self.frame.is_used,
        );
        let (title, label) = (choice.arms[k].title, self.frame.label);
        self.frame.is_trying = true;
        self.open_arm(Some(title));
        let scenes = self.run.scenes.len();
        let flow = self.arm(choice, k);
        self.frame.is_trying = outer.2;
        if let Flow::Return(value) = &flow {
            self.keep(value, title);
        }
        self.steps += self.variables.trail_since(mark);
        let forks = !self.is_symbolic
            && !self.frame.is_called
            && sets_up_table(&self.variables.since(mark), matches!(flow, Flow::Return(_)));
        let changes = if forks {
            // What this branch replaces is the table of another.
            self.run.scenes.extract_if(scenes.., |scene| scene.is_draft).for_each(drop);
            if self.frame.title == outer.0 && title != Span::default() {
                self.frame.title = title;
            }
            self.follow(choice.arms[k].condition.as_ref(), &flow);
            None
        } else {
            self.unshadow(shadowed);
            self.frame.may_have_left |= !matches!(flow, Flow::Next);
            // What is written before a `break` is still there behind the loop.
            Some(self.variables.since(mark)).filter(|_| !matches!(flow, Flow::Return(_)))
        };
        self.frame.shadowed.truncate(shadowed);
        self.variables.undo(mark);
        self.frame.label = label;
        (self.frame.title, self.frame.arm, _, self.frame.replaced, self.frame.is_used) = outer;
        changes
    }

    /// Runs the rest of the scope behind a branch, and leaves the scene that it gives.
    fn follow(&mut self, condition: Option<&'p Expr<'a>>, flow: &Flow) {
        let outer = std::mem::replace(&mut self.frame.is_fork, true);
        let rest = std::mem::take(&mut self.frame.rest);
        let statements = rest
            .iter()
            .rev()
            .flat_map(|rest| rest.iter())
            .take_while(|_| matches!(flow, Flow::Next));
        self.depth += 10;
        for statement in statements {
            if self.depth > super::MAX_DEPTH {
                self.steps = usize::MAX / 2;
            }
            if condition.is_some_and(|condition| is_alternative(statement, condition, self.text)) {
                self.steps += 1;
                continue;
            }
            match self.statement(statement) {
                Flow::Next => {}
                Flow::Return(value) => {
                    self.keep(&value, self.frame.title);
                    break;
                }
                _ => break,
            }
        }
        self.depth -= 10;
        self.close(&[]);
        (self.frame.is_fork, self.frame.rest, self.frame.has_forked) = (outer, rest, true);
    }
}

/// Whether a branch gives a method its arrays, as against changing one array of a method.
fn sets_up_table(changes: &[Change], returns: bool) -> bool {
    let is_part = |(name, _, new): &&Change| {
        (new.value.is_table() && (names::may_be_part(name) || new.value.nesting() > 1))
            || (new.value.number().is_some() && names::may_be_entry(name))
    };
    let parts: Vec<&Change> = changes.iter().filter(is_part).collect();
    let is_new = |(_, old, _): &&Change| old.as_ref().is_none_or(|old| !old.value.has_numbers());
    let is_replaced =
        |(_, old, new): &&&Change| old.as_ref().is_some_and(|old| old.site != new.site);
    parts.iter().any(is_new)
        || parts.iter().filter(is_replaced).count() > 1
        || (returns && !parts.is_empty())
}

/// Whether the statement is one of a row of `if (method == …)`, of which another has been taken.
fn is_alternative(statement: &Statement<'_>, taken: &Expr<'_>, text: &str) -> bool {
    let Statement::Choice(choice) = statement else { return false };
    let ours = taken.span.of(text);
    let is_other = |own: &Expr<'_>| {
        let own = own.span.of(text);
        let shared = ours.bytes().zip(own.bytes()).take_while(|(x, y)| x == y).count();
        let tests_equality = ["==", ".eq.", ".EQ.", "strcmp", "equals"]
            .iter()
            .any(|sign| ours.get(..shared).is_some_and(|head| head.contains(sign)));
        tests_equality && own != ours
    };
    choice.arms.iter().all(|arm| arm.condition.as_ref().is_some_and(is_other))
}
