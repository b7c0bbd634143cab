//! Choices. A branch that sets up a table of its own is followed to the end of its scope; what
//! any other branch writes is unknown afterwards.

use super::Flow;
use super::paths::UNDECIDED;
use crate::source::machine::{Binding, MAX_DEPTH, Machine, Use};
use crate::source::syntax::tree::{Arm, Choice, Expr, Kind, Operator, Span};
use crate::source::values::Value;
use crate::source::values::store::{Address, Changes, Mark};

/// Functions that say whether two texts are the same.
pub const EQUALITIES: [&str; 6] = ["strcmp", "strcmpi", "equals", "Equals", "isequal", "identical"];

impl<'p, 'a> Machine<'p, 'a> {
    pub fn truth(&mut self, condition: &'p Expr<'a>) -> Option<bool> {
        let value = self.value(condition);
        self.holds(&value)
    }

    pub fn holds(&self, value: &Value) -> Option<bool> {
        if let Value::Nothing = value { Some(false) } else { value.integer().map(|n| n != 0) }
    }

    /// Whether the arm is taken, if none before it is.
    fn is_taken(&mut self, arm: &'p Arm<'a>, subject: Option<&Value>) -> Option<bool> {
        let Some(condition) = &arm.condition else { return Some(true) };
        let Some(subject) = subject else {
            let is_other =
                self.frame.taken.iter().any(|taken| excludes(taken, condition, self.text));
            return self.truth(condition).or(is_other.then_some(false));
        };
        let labels = self.constant(condition);
        let labels = labels.items().unwrap_or(std::slice::from_ref(&labels));
        let is_it = |label: &Value| {
            self.is_given_word(subject, label)
                .or(subject.integer().zip(label.integer()).map(|(x, y)| x == y))
        };
        Some(labels.iter().map(is_it).collect::<Option<Vec<_>>>()?.contains(&true))
    }

    pub fn choose(&mut self, choice: &'p Choice<'a>) -> Flow<'a> {
        let subject = choice.subject.as_ref().map(|x| self.constant(x));
        // A `default` comes last, wherever it stands.
        let mut order: Vec<usize> = (0..choice.arms.len()).collect();
        order.sort_by_key(|&k| choice.arms[k].condition.is_none());
        let (mut open, mut is_exhaustive) = (Vec::new(), false);
        for &k in &order {
            let truth = if is_exhaustive {
                break;
            } else {
                self.is_taken(&choice.arms[k], subject.as_ref())
            };
            open.extend((truth != Some(false)).then_some(k));
            is_exhaustive = truth == Some(true);
        }
        // Each case of a `switch` may hold a method, even if the file happens to pick one.
        let tries_all = subject.is_some()
            && self.questions.given.is_empty()
            && !self.frame.is_called
            && self.frame.loops == 0;
        if let ([only], true, false) = (&open[..], is_exhaustive, tries_all) {
            return self.arm(choice, *only);
        }
        let first = choice.arms.first().and_then(|arm| arm.condition.as_ref());
        let span = choice.subject.as_ref().or(first).map_or(choice.span, |x| x.span);
        let mut paths: Vec<Changes> = if is_exhaustive { Vec::new() } else { vec![Vec::new()] };
        let mut leaving = Vec::new();
        for k in order.into_iter().filter(|k| tries_all || open.contains(k)) {
            let (first, changes) = (self.exits.len(), self.watch.changes.len());
            let path = self.try_arm(choice, k);
            // The exits of one arm do not touch the writes of the next.
            let exits = self.exits.split_off(first.min(self.exits.len()));
            if let Some((changes, flow)) = path.filter(|_| open.contains(&k)) {
                paths.push(changes);
                leaving.push((exits, flow));
            } else if !open.contains(&k) {
                self.watch.changes.truncate(changes);
            }
        }
        let mark = self.store.mark();
        self.join(mark, &paths, UNDECIDED, span);
        for (exits, flow) in leaving {
            self.exits.extend(exits);
            flow.into_iter().for_each(|flow| self.leave(flow, false, span));
        }
        if paths.is_empty() { Flow::Gone } else { Flow::Next }
    }

    fn arm(&mut self, choice: &'p Choice<'a>, first: usize) -> Flow<'a> {
        if !choice.falls_through {
            return self.block(&choice.arms[first].body);
        }
        let exits = self.exits.len();
        self.frame.switches.push(self.frame.rest.len());
        let mut flows = choice.arms[first..].iter().map(|arm| self.block(&arm.body));
        let flow = flows.find(|flow| !matches!(flow, Flow::Next)).unwrap_or(Flow::Next);
        self.frame.switches.pop();
        let has_broken = self.rejoin(exits, |flow| matches!(flow, Flow::Break));
        self.go_on(flow, has_broken, |flow| matches!(flow, Flow::Break), choice.span)
    }

    /// What the arm writes, unless it does not come back to the statements behind the choice.
    fn try_arm(&mut self, choice: &'p Choice<'a>, k: usize) -> Option<(Changes, Option<Flow<'a>>)> {
        let (mark, scenes, frame) = (self.store.mark(), self.run.scenes.len(), &self.frame);
        let outer =
            (frame.title, frame.label, frame.arm, frame.trying, frame.replaced, frame.is_used);
        let (facts, handed, arm) = (frame.facts.len(), frame.handed.clone(), &choice.arms[k]);
        self.frame.trying = Some(arm.title);
        self.open_arm(Some(arm.title));
        self.suppose(choice, arm);
        let flow = self.arm(choice, k);
        self.frame.trying = outer.3;
        if let Flow::Return(value) = &flow {
            self.keep(value, arm.title);
        }
        let forks = self.may_stage() && self.sets_up_table(mark, matches!(flow, Flow::Return(_)));
        let has_room = self.steps < self.most_steps / 2 && self.depth < MAX_DEPTH / 2;
        let (mut changes, mut leaves) = (None, None);
        if forks && has_room && self.frame.loops == 0 && !matches!(flow, Flow::Gone) {
            // What this branch replaces is the table of another.
            self.run.scenes.extract_if(scenes.., |scene| scene.is_draft).for_each(drop);
            self.entitle(outer.0, arm.title);
            self.follow(arm.condition.as_ref().filter(|_| choice.subject.is_none()), flow);
        } else {
            if forks && self.frame.loops > 0 {
                self.entitle(outer.0, arm.title);
                self.stage_replaced(mark);
            }
            let comes_back = match flow {
                // Scenes and traces are of the way that runs to its end.
                Flow::Return(_) => self.frame.is_called,
                Flow::Break => !self.is_symbolic || !self.frame.switches.is_empty(),
                _ => matches!(flow, Flow::Next | Flow::Continue),
            };
            changes = comes_back.then(|| self.changes(mark));
            leaves = Some(flow).filter(|flow| comes_back && !matches!(flow, Flow::Next));
        }
        self.store.undo(mark);
        let frame = &mut self.frame;
        frame.facts.truncate(facts);
        frame.handed = handed;
        (frame.title, frame.label, frame.arm, _, frame.replaced, frame.is_used) = outer;
        changes.map(|changes| (changes, leaves))
    }

    /// Names the scope after its branch, unless a call in that has named it.
    pub fn entitle(&mut self, outer: Span, arm: Span) {
        if self.frame.title == outer && arm != Span::default() {
            self.frame.title = arm;
        }
    }

    /// Within `case 2`, the variable of the `switch` is 2.
    fn suppose(&mut self, choice: &'p Choice<'a>, arm: &'p Arm<'a>) -> Option<()> {
        let condition = arm.condition.as_ref().filter(|_| !self.is_symbolic)?;
        let (subject, label) =
            choice.subject.as_ref().map(|x| (x, condition)).or(equality(condition))?;
        let address =
            self.find(subject.name()?).filter(|_| matches!(label.kind, Kind::Number(..)))?;
        let (value, storage) = (self.value(label), self.store.get(address)?.slot.declared.storage);
        let value = Value::whole(value.integer()?, label.span);
        let fact =
            (address, self.store.get(address)?.time, self.stored(value, storage, label.span));
        self.frame.facts.push(fact);
        Some(())
    }

    pub fn fact(&self, address: Address, usage: Use) -> Option<Value> {
        let time = self.store.get(address).filter(|_| !usage.writes())?.time;
        self.frame
            .facts
            .iter()
            .rfind(|fact| (fact.0, fact.1) == (address, time))
            .map(|fact| fact.2.clone())
    }

    /// Whether a branch gives a method its arrays, as against changing one array of a method.
    fn sets_up_table(&mut self, mark: Mark, returns: bool) -> bool {
        let (sought, mut written) = (self.sought, self.written(mark));
        written.retain(|&address| self.tells(&[address]));
        let is_part = |new: &Binding| match new.value.number() {
            Some(_) => (sought.is_entry)(&new.name),
            None => {
                new.value.is_table() && ((sought.is_part)(&new.name) || new.value.nesting() > 1)
            }
        };
        let part = |address| Some((address, self.binding(address).filter(is_part)?.site));
        let parts: Vec<(Address, Span)> = written.into_iter().filter_map(part).collect();
        if parts.is_empty() || returns {
            return !parts.is_empty();
        }
        let changes = self.changes(mark);
        self.store.undo(mark);
        let old = |&(address, _): &(Address, Span)| {
            self.binding(address).filter(|old| old.value.has_numbers())
        };
        let before: Vec<Option<Binding>> = parts.iter().map(old).collect();
        self.store.redo(changes);
        let is_replaced = |(old, new): &(&Option<Binding>, &(Address, Span))| {
            old.as_ref().is_some_and(|old| old.site != new.1)
        };
        before.iter().any(Option::is_none)
            || before.iter().zip(&parts).filter(is_replaced).count() > 1
    }

    /// Runs the rest of the scope behind a branch, and leaves the scene that it gives.
    fn follow(&mut self, condition: Option<&'p Expr<'a>>, mut flow: Flow<'a>) {
        let frame = &mut self.frame;
        let outer = (frame.is_fork, frame.scope, frame.rest.clone(), frame.switches.clone());
        let (taken, labels, trying) =
            (frame.taken.len(), frame.labels.clone(), frame.trying.take());
        frame.is_fork = true;
        frame.taken.extend(condition);
        self.depth += 10;
        loop {
            let (depth, frame) = (self.frame.rest.len(), &mut self.frame);
            frame.switches.retain(|&start| start <= depth);
            match (&flow, frame.switches.last()) {
                (Flow::Next, _) => {}
                (Flow::Break, Some(&start)) => frame.rest.truncate(start),
                _ => break,
            }
            let Some((statements, scope)) = frame.rest.pop() else { break };
            frame.scope = scope;
            flow = self.block(statements);
        }
        self.depth -= 10;
        self.frame.scope = outer.1;
        if let Flow::Return(value) = &flow {
            self.keep(value, self.frame.title);
        }
        (!matches!(flow, Flow::Gone)).then(|| self.stage_frame(false));
        let frame = &mut self.frame;
        frame.taken.truncate(taken);
        (frame.is_fork, _, frame.rest, frame.switches) = outer;
        (frame.labels, frame.trying, frame.has_forked) = (labels, trying, true);
    }
}

/// The two sides of `x == y` or `strcmp(x, y)`.
fn equality<'p, 'a>(condition: &'p Expr<'a>) -> Option<(&'p Expr<'a>, &'p Expr<'a>)> {
    match &condition.kind {
        Kind::Chain(left, rest) => match &rest[..] {
            [(Operator::Equal, _)]
                if matches!(left.kind, Kind::Call(..)) && equality(left).is_some() =>
            {
                equality(left)
            }
            [(Operator::Equal, right)] => Some((left, right)),
            _ => None,
        },
        Kind::Not(call) if matches!(call.kind, Kind::Call(..)) => equality(call),
        Kind::Call(callee, arguments) if EQUALITIES.contains(&callee.last_name()?) => {
            match &arguments[..] {
                [label] => Some((callee, &label.value)),
                [subject, label] => Some((&subject.value, &label.value)),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Whether both are of a row of `if (method == …)`, and ask for different methods.
fn excludes(taken: &Expr<'_>, other: &Expr<'_>, text: &str) -> bool {
    equality(taken).zip(equality(other)).is_some_and(|(ours, theirs)| {
        ours.0.span.of(text) == theirs.0.span.of(text)
            && ours.1.span.of(text) != theirs.1.span.of(text)
    })
}
