//! A call whose arguments have been evaluated.

use super::Use;
use crate::source::syntax::tree::{Argument, Expr, Span};
use crate::source::values::Value;
use crate::source::values::store::Address;

/// An argument, in each of the ways in which a function may take it.
#[derive(Clone)]
pub(super) struct Given<'p, 'a> {
    pub key: Option<&'a str>,
    pub written: &'p Expr<'a>,
    pub place: Value,
    pub value: Value,
    pub loaded: Value,
}

impl Given<'_, '_> {
    /// Whether it is a library, before whose dot no object stands.
    pub fn is_module(&self) -> bool {
        let modules = ["np", "numpy", "torch", "std", "Object", "Arrays", "Array", "random"];
        self.written.last_name().is_some_and(|name| modules.contains(&name))
    }
}

pub(super) struct Invocation<'p, 'a> {
    pub callee: &'p Expr<'a>,
    pub name: &'a str,
    /// What stands before the dot, which may be a module.
    pub receiver: Option<Given<'p, 'a>>,
    pub written: &'p [Argument<'a>],
    pub arguments: Vec<Given<'p, 'a>>,
    pub usage: Use,
    pub is_effect: bool,
    /// The cells from here on were made for the arguments, and have no other name.
    pub first_new: Address,
    pub span: Span,
}
