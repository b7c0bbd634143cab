//! What the machine is asked to look for, and what it hands back. No value in that has links.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::Answer;
use crate::source::syntax::tree::Span;
use crate::source::values::Value;

/// Tests on the names of variables. They say where to look, and never what a value is.
pub(crate) struct Sought {
    /// An array or a scalar that may belong to a table, so that its branch is followed by itself.
    pub is_part: fn(&str) -> bool,
    pub is_entry: fn(&str) -> bool,
    /// These stay symbols in a trace, whatever numbers a script gives them.
    pub is_step: fn(&str) -> bool,
    pub is_initial: fn(&str) -> bool,
    /// With it, `y(i)` is an entry and no call.
    pub is_counter: fn(&str) -> bool,
    /// A method whose class makes a better title than its own name.
    pub is_untitled: fn(&str) -> bool,
}

/// The functions that need no run of their own, by their identities.
pub(crate) type Barren = HashSet<usize>;

/// A name and what it holds at the end of a scope.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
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
pub(crate) struct Scene {
    /// The names of the scope and of the branch, where they have any.
    pub title: Span,
    /// The names of the classes and functions that it lies in.
    pub path: Vec<Span>,
    pub bindings: Vec<Binding>,
    /// It was taken just before one of its arrays was replaced, and nothing had used that yet.
    pub is_draft: bool,
    /// Its branches are scenes too, so what is left here may be a mere part of them.
    pub is_remainder: bool,
}

/// A call that is not followed.
#[derive(Debug)]
pub(crate) struct Call {
    pub callee: Rc<str>,
    pub arguments: Vec<Value>,
    pub span: Span,
    /// The branch or loop in which it stands.
    pub arm: usize,
    /// It could change a formula that it is given, and is taken not to.
    pub is_trusted: bool,
}

/// A polynomial that was assigned or returned.
#[derive(Debug)]
pub(crate) struct Formula {
    pub target: Span,
    pub value: Value,
    /// It is returned, or stored in the variable that its leading term comes from.
    pub is_result: bool,
    pub is_returned: bool,
    /// How many calls came before it.
    pub time: usize,
    pub arm: usize,
}

/// A branch, or with no title a loop.
#[derive(Debug)]
pub(crate) struct Arm {
    pub title: Option<Span>,
    pub parent: usize,
}

#[derive(Debug)]
pub(crate) struct Trace {
    pub title: Span,
    pub formulas: Vec<Formula>,
    /// Its share of [`Run::calls`].
    pub calls: std::ops::Range<usize>,
    /// The function serves any table, and was given one.
    pub has_table: bool,
}

/// A write to a variable from outside the scope that defines it.
#[derive(Clone, Debug)]
pub(crate) struct Alteration {
    /// The site of the variable; or, for a field of `self`, its name.
    pub of: Result<Span, Rc<str>>,
    pub at: Span,
}

#[derive(Debug, Default)]
pub(crate) struct Run {
    pub scenes: Vec<Scene>,
    pub alterations: Vec<Alteration>,
    /// Calls that were given a whole method, each with the site of one of its arrays.
    pub readers: Vec<(Span, Span)>,
    pub traces: Vec<Trace>,
    pub calls: Vec<Call>,
    /// The variable that first held each symbol, by its root.
    pub names: HashMap<u32, Rc<str>>,
    pub arms: HashMap<usize, Arm>,
    pub answers: Vec<Answer>,
    /// Those that a question could have named.
    pub scopes: BTreeSet<String>,
}

impl Binding {
    pub fn table(name: &str, value: Value, site: Span) -> Self {
        Self { name: name.into(), value, site, is_foreign: false, was_table: true }
    }
}
