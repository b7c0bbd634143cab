//! What each statement does, and where the program goes on.

mod branches;
mod loops;
mod paths;

pub(super) use branches::EQUALITIES;
pub(super) use paths::Exit;

use super::memory::Level;
use super::{Machine, Use};
use crate::error::{Error, ErrorKind};
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::{Expr, Kind, Opaque, Statement};
use crate::source::values::{Cause, Value};

/// How a statement ends.
#[derive(Clone, Debug)]
pub(super) enum Flow<'a> {
    Next,
    Break,
    Continue,
    Return(Value),
    Goto(&'a str),
    Abort,
    /// No way through it goes on in this scope.
    Gone,
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn block(&mut self, mut statements: &'p [Statement<'a>]) -> Flow<'a> {
        while let Some(statement) = statements.split_off_first() {
            self.frame.rest.push((statements, self.frame.scope));
            self.depth += 1;
            let flow = self.statement(statement);
            self.depth -= 1;
            self.frame.rest.pop();
            let is_awaited = |exit: &Exit<'a>| matches!(exit.flow, Flow::Goto(_));
            match flow {
                Flow::Next => {}
                // A jump may lead to what follows.
                Flow::Return(_)
                    if self.frame.rest.is_empty()
                        && self.may_stage()
                        && self.exits.iter().any(is_awaited) =>
                {
                    self.stage_frame(false)
                }
                _ => return flow,
            }
        }
        Flow::Next
    }

    fn statement(&mut self, statement: &'p Statement<'a>) -> Flow<'a> {
        if !self.spend(1, self.frame.title) {
            return Flow::Gone;
        }
        match statement {
            Statement::Expr(x) => return self.expression(x),
            Statement::Declare(declaration) => self.declare(declaration),
            Statement::Choice(choice) => return self.choose(choice),
            Statement::Loop(repeated) => return self.repeat(repeated),
            Statement::Block(body) => return self.inner_block(body),
            Statement::Try(body) => match self.block(body) {
                Flow::Abort => {}
                flow => return flow,
            },
            Statement::Scope(class) => self.class(class),
            Statement::Function(function) => self.definition(function),
            Statement::Return(Some(x)) => return self.returning(x, Use::Read),
            Statement::Return(None) => return Flow::Return(Value::Nothing),
            Statement::Abort => return Flow::Abort,
            Statement::Break => return Flow::Break,
            Statement::Continue => return Flow::Continue,
            Statement::Goto(..) | Statement::Label(_) if self.is_symbolic => {}
            Statement::Goto(labels, span) => self.jump(labels, *span),
            Statement::Label(label) => self.arrive(label),
            Statement::Use(module, only) => self.import(module, only.as_deref()),
            Statement::Global(names) => names.iter().for_each(|name| self.globalise(name)),
            Statement::Implicit(storage, letters) => {
                self.scopes[self.frame.scope].implicit.push((*storage, letters.clone()))
            }
            Statement::Common(block, variables) => self.share(block, variables),
            Statement::Volatile(variables, cause) => {
                for (name, span) in variables.iter().filter_map(|x| Some((x.name()?, x.span))) {
                    if let Some(place) = self.named(name, Use::Whole, span).place() {
                        self.make_volatile(place.cell, cause, span);
                    }
                }
            }
            Statement::Opaque(opaque) => self.opaque(opaque),
            Statement::Stray(span) => {
                let message = "this number belongs to no assignment; if it continues the one above, join the lines";
                self.error.get_or_insert(Error::invalid(message).at(self.text, span.start()));
            }
        }
        Flow::Next
    }

    fn expression(&mut self, x: &'p Expr<'a>) -> Flow<'a> {
        if self.aborts(x) {
            return Flow::Abort;
        }
        let is_last = self.rules.returns_last_value
            && self.frame.level == Level::Function
            && self.frame.loops == 0
            && self.frame.rest.iter().all(|(rest, _)| rest.is_empty());
        if matches!(x.kind, Kind::Assign(..)) {
            self.refer(x, Use::Read);
        } else if is_last {
            // Where a name tells whether a function changes anything, no guess is needed.
            return self
                .returning(x, if self.rules.marks_changes { Use::Read } else { Use::Effect });
        } else {
            let value = self.refer(x, Use::Effect);
            matches!(x.kind, Kind::Call(..) | Kind::List(_) | Kind::Record(_))
                .then(|| self.keep(&value, x.span));
        }
        Flow::Next
    }

    fn returning(&mut self, x: &'p Expr<'a>, usage: Use) -> Flow<'a> {
        let value = self.refer(x, usage);
        self.note_result(&value, x.span);
        Flow::Return(if self.frame.returns_place { value } else { self.read(&value) })
    }

    fn opaque(&mut self, opaque: &Opaque<'a>) {
        let (span, text) = (opaque.trouble.span, opaque.trouble.cause);
        let cause = if opaque.trouble.is_limit { Cause::Limit(text) } else { Cause::Doubt(text) };
        self.steps += opaque.mentions.len() + opaque.assigns.len();
        if opaque.trouble.is_limit && opaque.assigns.len() > 1 {
            self.error
                .get_or_insert(Error::new(ErrorKind::Limit, text).at(self.text, span.start()));
        }
        for &(name, site) in &opaque.assigns {
            let is_new = self.find(name).is_none();
            let variable = self.named(name, Use::Part, span);
            let Some(place) = variable.place() else { continue };
            if let Some(cell) = self.store.edit(place.cell).filter(|_| is_new) {
                (cell.slot.site, cell.written) = (site, site);
                cell.was_table = opaque.has_numbers && (self.sought.is_part)(name);
            }
            self.forget(place, cause, span);
        }
        let may_change = self.rules.passing != Transfer::Copies;
        for name in opaque.mentions.iter().filter(|_| may_change) {
            // A record that is only mentioned is as likely to be read as one that is passed on.
            if self.held(name).is_some_and(|value| self.is_table(&value) || !value.is_container()) {
                self.spoil_array(name, cause, span);
            }
        }
    }

    fn inner_block(&mut self, body: &'p [Statement<'a>]) -> Flow<'a> {
        let (mark, outer, title) = (self.store.mark(), self.frame.scope, self.frame.title);
        let scope = self.open_scope(outer, Level::Block);
        self.frame.scope = scope;
        let flow = self.block(body);
        let declared: Vec<usize> = self.scopes[scope].names.values().copied().collect();
        if self.may_stage() && self.tells(&declared) {
            // A branch may declare one part of its table, and assign the others.
            let arm = self.frame.trying.filter(|_| self.frame.loops == 0);
            let mut own = self.written(mark);
            own.retain(|address| arm.is_some() || declared.contains(address));
            self.entitle(title, arm.unwrap_or_default());
            self.stage(own, false);
            self.frame.title = title;
        }
        self.frame.scope = outer;
        flow
    }
}
