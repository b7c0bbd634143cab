//! Runs a program as far as its constants go, scope by scope.
//!
//! The machine runs twice. The first run gathers *scenes*: the constant arrays and scalars of each
//! scope. The second carries unknown values along as symbols, and gathers *traces*: the calls and
//! formulas of each function, in which stages can be found.
//!
//! It is right, or it says *unknown*: what it does not know makes unknown all that it can reach.

mod calls;
mod expressions;
mod flow;
mod frames;
mod invocation;
mod library;
mod memory;
mod questions;
mod run;
mod scenes;
mod steppers;
mod traces;

use std::collections::{HashMap, HashSet};

use super::syntax::Program;
use super::syntax::rules::Rules;
use super::syntax::tree::{Expr, Span};
use super::values::arithmetic::Arithmetic;
use super::values::store::{Address, Store};
use super::values::{Cause, Key, Outcome, Symbol, Value};
use crate::error::{Error, Result};
use calls::Closure;
use flow::Exit;
use frames::Frame;
pub(super) use library::{Known, known, quoted};
use memory::Scope;
pub(super) use questions::{Answer, Question, Questions};
pub(super) use run::{Barren, Binding, Call, Formula, Run, Scene, Sought, Trace};
use scenes::Watch;
pub(super) use scenes::identity;

/// A number of steps that grows with the size of a file, and no faster.
struct Allowance {
    for_any_file: usize,
    for_each_token: usize,
}

const STEPS: Allowance = Allowance { for_any_file: 2_000_000, for_each_token: 40 };
/// Of those, the share for unrolling loops and following calls. Past it, what they write is
/// unknown.
const OPTIONAL_STEPS: Allowance = Allowance { for_any_file: 200_000, for_each_token: 15 };
/// Of expressions, blocks and calls together.
const MAX_DEPTH: usize = 150;

/// What an expression is evaluated for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Use {
    Read,
    /// As a statement, whose value is dropped.
    Effect,
    /// A part of it is assigned, or it is updated.
    Part,
    /// It is assigned.
    Whole,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'p, 'a> {
    pub text: &'a str,
    pub program: &'p Program<'a>,
    pub rules: &'static Rules,
    pub sought: &'static Sought,
    /// The text is no program, so a name may be used above its definition.
    pub is_paste: bool,
    pub questions: Questions<'p, 'a>,
    pub barren: &'p Barren,
}

struct Machine<'p, 'a> {
    text: &'a str,
    program: &'p Program<'a>,
    rules: &'static Rules,
    sought: &'static Sought,
    questions: Questions<'p, 'a>,
    is_symbolic: bool,
    store: Store,
    scopes: Vec<Scope<'a>>,
    closures: Vec<Closure<'p, 'a>>,
    frame: Frame<'p, 'a>,
    exits: Vec<Exit<'a>>,
    watch: Watch,
    /// The variables that outlive a call, by their declarations, and those of `common` blocks.
    statics: HashMap<Span, Address>,
    commons: HashMap<&'a str, Vec<(&'a str, Address)>>,
    /// Definitions that hold above their place too.
    later: HashMap<String, &'p Expr<'a>>,
    /// The indices that `end` stands for, innermost last.
    ends: Vec<Option<i64>>,
    /// The symbols of entries and fields, so that `y[i]` is the same each time, and the objects
    /// that unknown fields hold.
    parts: HashMap<(u32, Key), u32>,
    objects: HashMap<u32, Address>,
    /// For each function, its place among those that its frame has yet to run.
    queued: HashMap<usize, usize>,
    /// The fields that methods of each name assign.
    changed_by: HashMap<&'a str, HashSet<&'a str>>,
    /// The parameters that functions of each name store in.
    overwrites: HashMap<&'a str, HashSet<(usize, &'a str)>>,
    /// Sets of arrays that may be one array, or copies of each other.
    twins: Vec<Vec<Address>>,
    barren: &'p Barren,
    symbols: u32,
    steps: usize,
    most_steps: usize,
    /// What is left for loops and calls.
    optional_steps: usize,
    /// The step at which the loop or call that is being followed must give up.
    deadline: Option<usize>,
    depth: usize,
    /// How many steppers are being traced with a table that they were given.
    hands: usize,
    run: Run,
    error: Option<Error>,
}

pub(super) fn run(task: Task<'_, '_>, is_symbolic: bool) -> Result<Run> {
    let Task { text, program, rules, sought, is_paste, questions, barren } = task;
    let share = |steps: Allowance| steps.for_any_file + steps.for_each_token * program.tokens;
    let mut machine = Machine {
        text,
        program,
        rules,
        sought,
        questions,
        is_symbolic,
        store: Store::default(),
        scopes: vec![Scope::default()],
        closures: Vec::new(),
        frame: Frame::default(),
        exits: Vec::new(),
        watch: Watch::default(),
        statics: HashMap::new(),
        commons: HashMap::new(),
        later: HashMap::new(),
        ends: Vec::new(),
        parts: HashMap::new(),
        objects: HashMap::new(),
        queued: HashMap::new(),
        changed_by: HashMap::new(),
        overwrites: HashMap::new(),
        twins: Vec::new(),
        barren,
        symbols: 0,
        steps: 0,
        most_steps: share(STEPS),
        optional_steps: share(OPTIONAL_STEPS),
        deadline: None,
        depth: 0,
        hands: 0,
        run: Run::default(),
        error: None,
    };
    machine.file(is_paste);
    machine.run.alterations = machine.watch.alterations();
    machine.error.map_or(Ok(machine.run), Err)
}

impl Use {
    fn writes(self) -> bool {
        matches!(self, Self::Part | Self::Whole)
    }

    /// What the `a` of `a.b` or `a[i]` is evaluated for.
    fn of_owner(self) -> Self {
        if self.writes() { Self::Part } else { Self::Read }
    }
}

impl Machine<'_, '_> {
    /// Charges work. False once the machine, or the loop or call that it follows, must stop.
    fn spend(&mut self, steps: usize, span: Span) -> bool {
        self.steps += steps;
        if self.steps > self.most_steps && self.error.is_none() {
            let message =
                "reading source code may take 2,000,000 steps, and 40 more for each token";
            self.error = Some(Error::limit(message).at(self.text, span.start()));
        }
        self.error.is_none() && self.deadline.is_none_or(|deadline| self.steps <= deadline)
    }

    /// Tries work that the machine can do without. If that runs out of steps or gives up, it
    /// leaves no trace, and the result is `None`.
    fn optionally<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (outer, start, mark) = (self.deadline, self.steps, self.store.mark());
        let (scenes, changes) = (self.run.scenes.len(), self.watch.changes.len());
        let (formulas, exits) = (self.frame.formulas.len(), self.exits.len());
        let deadline = outer.unwrap_or(start + self.optional_steps / 4);
        self.deadline = Some(deadline);
        let may_start = self.steps < deadline && self.depth < MAX_DEPTH / 2;
        let done = may_start.then(|| work(self)).flatten().filter(|_| self.steps <= deadline);
        self.deadline = outer;
        if outer.is_none() {
            self.optional_steps = self.optional_steps.saturating_sub(self.steps - start);
        }
        if done.is_none() {
            self.store.undo(mark);
            self.run.scenes.truncate(scenes);
            self.watch.changes.truncate(changes);
            self.frame.formulas.truncate(formulas);
            self.exits.truncate(exits);
        }
        done
    }

    fn symbol(&mut self, cause: impl Into<Cause>, span: Span) -> Symbol {
        self.symbols += 1;
        let id = self.symbols;
        Symbol { id, root: id, whole: id, call: None, span, cause: cause.into() }
    }

    fn unknown(&mut self, cause: impl Into<Cause>, span: Span) -> Value {
        Value::Unknown(self.symbol(cause, span))
    }

    fn or_unknown(&mut self, outcome: Outcome, span: Span) -> Value {
        outcome.unwrap_or_else(|cause| self.unknown(cause, span))
    }

    fn arithmetic(&self, span: Span) -> Arithmetic {
        Arithmetic { rules: self.rules, is_symbolic: self.is_symbolic, span }
    }
}
