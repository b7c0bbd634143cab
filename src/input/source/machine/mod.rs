//! Folds constants in program order, scope by scope.
//!
//! The machine runs twice. The first run gathers *scenes*: the constant arrays and scalars of each
//! scope. The second carries unknown values along as symbols, and gathers *traces*: the calls and
//! formulas of each function, in which stages can be found.
//!
//! One rule keeps it honest: what a statement may write, and the machine cannot follow, is unknown.

mod branches;
mod expressions;
mod formulas;
mod functions;
mod loops;
mod scopes;
mod statements;
mod variables;
mod writes;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::syntax::Program;
use super::syntax::language::Language;
use super::syntax::tree::{Expr, Function, Span, Statement, Storage};
use super::values::arithmetic::Arithmetic;
use super::values::{Cause, Key, Outcome, Symbol, Value};
use crate::error::{Error, Result};
pub(super) use functions::library::quoted;
use scopes::Frame;
use variables::{Variable, Variables};

/// Steps for any file, and for each of its tokens; so time grows with the size and no faster.
const STEPS: (usize, usize) = (2_000_000, 40);
/// Of those, the share for unrolling loops and following calls. Past it, what they write is unknown.
const OPTIONAL_STEPS: (usize, usize) = (50_000, 15);
/// Of expressions, blocks and calls together.
const MAX_DEPTH: usize = 150;

/// A name and what it holds at the end of a scope.
#[derive(Clone, Debug)]
pub(super) struct Binding {
    pub name: Rc<str>,
    pub value: Value,
    /// Where it was last given a whole value.
    pub site: Span,
    /// It comes from an outer scope, or is left over from an earlier table.
    pub is_foreign: bool,
    /// It has held a table, even if it is unknown now.
    pub was_table: bool,
}

#[derive(Debug, Default)]
pub(super) struct Scene {
    /// The names of the scope and of the branch, where they have any.
    pub title: Span,
    pub bindings: Vec<Binding>,
    /// It was taken just before one of its arrays was replaced, and nothing had used that yet.
    pub is_draft: bool,
    /// Its branches are scenes too, so what is left here may be a mere part of them.
    pub is_remainder: bool,
}

/// A call that is not followed.
#[derive(Debug)]
pub(super) struct Call {
    pub callee: Rc<str>,
    pub arguments: Vec<Value>,
    pub span: Span,
    /// The branch or loop in which it stands.
    pub arm: usize,
}

/// A polynomial that was assigned or returned.
#[derive(Debug)]
pub(super) struct Formula {
    pub target: Span,
    pub value: Value,
    /// It is returned, or stored in the variable that its leading term comes from.
    pub is_result: bool,
    /// How many calls came before it.
    pub time: usize,
    pub arm: usize,
}

/// A branch, or with no title a loop.
#[derive(Debug)]
pub(super) struct Arm {
    pub title: Option<Span>,
    pub parent: usize,
}

#[derive(Debug)]
pub(super) struct Trace {
    pub title: Span,
    pub formulas: Vec<Formula>,
    /// Its share of [`Run::calls`].
    pub calls: std::ops::Range<usize>,
}

/// A write to a variable from outside the scope that defines it.
#[derive(Debug)]
pub(super) struct Alteration {
    /// The site of the variable; or, for a field of `self`, its name.
    pub of: std::result::Result<Span, Rc<str>>,
    pub at: Span,
}

#[derive(Debug, Default)]
pub(super) struct Run {
    pub scenes: Vec<Scene>,
    pub alterations: Vec<Alteration>,
    /// Calls that were given an array, by the site of that array, and are trusted to leave it alone.
    pub readers: Vec<(Span, Span)>,
    pub traces: Vec<Trace>,
    pub calls: Vec<Call>,
    /// The variable that first held each symbol, by its root.
    pub names: HashMap<u32, Rc<str>>,
    pub arms: HashMap<usize, Arm>,
}

/// How a statement ends.
#[derive(Clone, Debug)]
enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

struct Machine<'p, 'a> {
    text: &'a str,
    language: Language,
    is_symbolic: bool,
    variables: Variables,
    frame: Frame<'p, 'a>,
    /// Each function, with the level of the scope that defines it.
    functions: Vec<(&'p Function<'a>, usize)>,
    /// Functions whose effects their callers answer for.
    followed: HashSet<usize>,
    /// The sites of constants, which stay constant when their module is imported.
    constants: HashSet<Span>,
    /// A listing may define a name below its use.
    later: HashMap<String, &'p Expr<'a>>,
    /// The lengths that `end` stands for, innermost last.
    ends: Vec<Option<i64>>,
    implicit: Option<Storage>,
    /// The assignment at hand computes its target from itself; and, in Python, does so in place.
    is_update: bool,
    is_in_place: bool,
    /// The symbols of entries and fields, so that `y[i]` is the same each time.
    parts: HashMap<(u32, Key), u32>,
    symbols: u32,
    steps: usize,
    /// The steps that may be spent in all, and what is left for loops and calls.
    allowance: (usize, usize),
    /// The step at which the loop or call that is being followed must give up.
    deadline: Option<usize>,
    depth: usize,
    /// How many calls are being followed, one within the other.
    calls: usize,
    run: Run,
    error: Option<Error>,
}

/// In a text that `is_paste`d and no program, a name may be used above its definition.
pub(super) fn run(
    text: &str,
    program: &Program<'_>,
    language: Language,
    is_symbolic: bool,
    is_paste: bool,
) -> Result<Run> {
    let share = |(fixed, each): (usize, usize)| fixed + each * program.tokens;
    let mut machine = Machine {
        text,
        language,
        is_symbolic,
        variables: Variables::default(),
        frame: Frame::default(),
        functions: Vec::new(),
        followed: HashSet::new(),
        constants: HashSet::new(),
        later: HashMap::new(),
        ends: Vec::new(),
        implicit: None,
        is_update: false,
        is_in_place: false,
        parts: HashMap::new(),
        symbols: 0,
        steps: 0,
        allowance: (share(STEPS), share(OPTIONAL_STEPS)),
        deadline: None,
        depth: 0,
        calls: 0,
        run: Run::default(),
        error: None,
    };
    machine.file(&program.statements, is_paste);
    machine.error.map_or(Ok(machine.run), Err)
}

impl<'p, 'a> Machine<'p, 'a> {
    /// Charges work. False once the machine, or the loop or call that it follows, must stop.
    fn spend(&mut self, steps: usize, span: Span) -> bool {
        self.steps += steps;
        if self.steps > self.allowance.0 && self.error.is_none() {
            let message =
                "reading source code may take 2,000,000 steps, and 40 more for each token";
            self.error = Some(Error::limit(message).at(self.text, span.start()));
        }
        self.error.is_none() && self.deadline.is_none_or(|deadline| self.steps <= deadline)
    }

    /// Tries work that the machine can do without. `None` if it ran out, or `work` gave up.
    fn optionally<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (outer, start) = (self.deadline, self.steps);
        let deadline = outer.unwrap_or(start + self.allowance.1 / 2);
        self.deadline = Some(deadline);
        let done =
            (self.steps < deadline && self.depth < MAX_DEPTH / 2).then(|| work(self)).flatten();
        self.deadline = outer;
        if outer.is_none() {
            self.allowance.1 = self.allowance.1.saturating_sub(self.steps - start);
        }
        done.filter(|_| self.steps <= deadline)
    }

    fn symbol(&mut self, cause: Cause, span: Span) -> Symbol {
        self.symbols += 1;
        Symbol {
            id: self.symbols,
            root: self.symbols,
            whole: self.symbols,
            call: None,
            span,
            cause,
        }
    }

    fn doubt(&mut self, cause: &'static str, span: Span) -> Value {
        Value::Unknown(self.symbol(Cause::Doubt(cause), span))
    }

    fn or_doubt(&mut self, outcome: Outcome, span: Span) -> Value {
        let value = outcome.unwrap_or_else(|cause| self.doubt(cause, span));
        self.steps += value.entries() / 4;
        value
    }

    /// Numbers the branch or loop that starts here.
    fn open_arm(&mut self, title: Option<Span>) {
        if self.is_symbolic {
            let arm = self.run.arms.len() + 1;
            self.run.arms.insert(arm, Arm { title, parent: self.frame.arm });
            self.frame.arm = arm;
        }
    }

    fn arithmetic(&self, span: Span) -> Arithmetic {
        Arithmetic { language: self.language, is_symbolic: self.is_symbolic, span }
    }

    fn block(&mut self, statements: &'p [Statement<'a>]) -> Flow {
        for (k, statement) in statements.iter().enumerate() {
            self.frame.rest.push(&statements[k + 1..]);
            self.depth += 1;
            let flow = self.statement(statement);
            self.depth -= 1;
            self.frame.rest.pop();
            match flow {
                // A label may follow.
                Flow::Return(_) if self.frame.has_jumped && self.frame.rest.is_empty() => {}
                Flow::Next => {}
                _ => return flow,
            }
        }
        Flow::Next
    }
}
