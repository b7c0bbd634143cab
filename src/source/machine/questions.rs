//! Evaluates the expressions of declarations wherever a scope of the right name ends.

use std::rc::Rc;

use super::{Machine, Use};
use crate::source::scopes::{address, is_called};
use crate::source::syntax::tree::{Expr, Holding, Kind, Span};
use crate::source::values::term::Term;
use crate::source::values::{Slot, Value};

/// Of the names of a scope, and of the scopes of a file, so many are kept for messages.
const MOST_NAMES: usize = 2_000;

pub(crate) struct Question<'p, 'a> {
    pub scope: &'p str,
    pub expressions: Vec<&'p Expr<'a>>,
}

/// All that is asked in one run. The given values hold in the scope of the first question.
#[derive(Clone, Copy, Default)]
pub(crate) struct Questions<'p, 'a> {
    pub all: &'p [Question<'p, 'a>],
    pub given: &'p [(&'p Expr<'a>, Value)],
    /// Where the source ends, and the expressions begin.
    pub end: usize,
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub question: usize,
    pub address: String,
    /// The scope was named, and this is where one of its branches ends.
    pub is_of_branch: bool,
    /// The scope is done, as against a block of it, or a table that is about to be replaced.
    pub is_final: bool,
    pub values: Vec<Value>,
    /// For each value, the variables and fields that it is taken from, with their sites.
    pub sources: Vec<Vec<(Rc<str>, Span)>>,
    /// What the scope has to offer.
    pub names: Vec<Rc<str>>,
}

impl<'p, 'a> Machine<'p, 'a> {
    /// Gives variables the values that a declaration has for them, if the scope at hand is the
    /// declared one or lies around it.
    pub fn give(&mut self) {
        let Some(question) = self.questions.all.first() else { return };
        let own = self.frame.path.last().map(|name| name.of(self.text).to_lowercase());
        let wanted = question.scope.to_lowercase();
        let mut scopes = wanted.split(['.', ':']);
        if own.is_some_and(|own| {
            !own.rsplit([':', '.']).next().is_some_and(|own| scopes.any(|x| x == own))
        }) {
            return;
        }
        for (key, value) in self.questions.given {
            // The word may be that of a constant.
            let constant = if let Value::Text(word, _) = value { self.held(word) } else { None };
            let value = constant.filter(|x| x.number().is_some()).unwrap_or(value.clone());
            let Some(name) = key.name() else {
                let place = self.refer(key, Use::Whole);
                self.write(key, &place, value, false);
                continue;
            };
            let Some(address) = self.find(name) else {
                self.define(self.frame.home, name, Slot::new(value, Span::default()));
                continue;
            };
            let declared =
                self.store.get(address).map(|cell| cell.slot.declared).unwrap_or_default();
            let is_typed =
                declared.holding != Holding::Undeclared || self.frame.path.last().is_some();
            let value = self.stored(value, declared.storage, key.span);
            let value = if is_typed { self.typed(value, declared, name) } else { value };
            self.store.edit(address).into_iter().for_each(|cell| cell.slot.value = value.clone());
        }
    }

    /// Compares a given word with a string or a label. Other texts are never compared, so that each
    /// branch which they choose is read.
    pub fn is_given_word(&self, x: &Value, y: &Value) -> Option<bool> {
        let is_given = |span: Span| span == Span::default() || span.start() > self.questions.end;
        let (word, other) = match (x, y) {
            _ if self.questions.all.is_empty() => return None,
            (Value::Text(word, span), other) | (other, Value::Text(word, span))
                if is_given(*span) =>
            {
                (word, other)
            }
            _ => return None,
        };
        match other {
            Value::Text(text, _) => Some(text == word),
            _ => {
                let label = self.outside_name(other).filter(|name| self.find(name).is_none())?;
                Some(word.rsplit([':', '.']).next() == Some(label))
            }
        }
    }

    /// `strcmp(x, y)` or `x.equals(y)` with a given word.
    pub fn compared_words(&self, name: &str, words: &[&Value], span: Span) -> Option<Value> {
        let is_equality = super::flow::EQUALITIES.contains(&name) && name != "strcmpi";
        let [x, y] = words else { return None };
        let is_same = self.is_given_word(x, y).filter(|_| is_equality)?;
        // C's gives the difference.
        Some(Value::Number(Term::truth(
            is_same != (name == "strcmp" && self.rules.arrays_decay),
            span,
        )))
    }

    /// Answers the questions about the scope at hand.
    pub fn answer(&mut self, is_draft: bool) {
        if self.questions.all.is_empty() {
            return;
        }
        let (path, title) = (self.frame.path.clone(), self.frame.label.unwrap_or(self.frame.title));
        let full = address(self.text, &path, title);
        // A constructor goes by the name of its class too.
        let titled = path.iter().position(|name| *name == title).map(|k| &path[..=k]);
        let short = address(self.text, titled.unwrap_or(&path), title);
        let around = address(self.text, &path, path.last().copied().unwrap_or_default());
        let class = address(self.text, &path[..path.len().saturating_sub(1)], Span::default());
        let is_untitled = self.frame.is_untitled;
        for (k, question) in self.questions.all.iter().enumerate() {
            let is = |address: &str| is_called(address, question.scope, self.rules.types_by_letter);
            let is_of_branch = !(is(&full) || is(&short));
            if is_of_branch && !(is(&around) || is_untitled && is(&class)) {
                continue;
            }
            let (mark, changes) = (self.store.mark(), self.watch.changes.len());
            let was_called = std::mem::replace(&mut self.frame.is_called, true);
            let values = question.expressions.iter().map(|x| self.constant(x)).collect();
            let sources = question.expressions.iter().map(|x| self.sources(x)).collect();
            self.frame.is_called = was_called;
            self.store.undo(mark);
            self.watch.changes.truncate(changes);
            let is_final = !is_draft && (self.frame.rest.is_empty() || self.frame.is_fork);
            let (address, names) = (full.clone(), self.offered());
            let answer =
                Answer { question: k, address, is_of_branch, is_final, values, sources, names };
            self.run.answers.push(answer);
        }
        if self.run.scopes.len() < MOST_NAMES && !full.is_empty() {
            self.run.scopes.insert(full);
        }
    }

    /// Fields come before their owners.
    fn sources(&mut self, x: &'p Expr<'a>) -> Vec<(Rc<str>, Span)> {
        let mut named = Vec::new();
        x.walk(&mut |x| {
            named.extend(matches!(x.kind, Kind::Name(_) | Kind::Member(..)).then_some(x))
        });
        let source = |x: &'p Expr<'a>| {
            let place = self.refer(x, Use::Read);
            let site = self.slot(place.place()?).site;
            Some((x.last_name()?.into(), site)).filter(|_| site != Span::default())
        };
        named.into_iter().filter_map(source).collect()
    }

    /// The names that hold numbers or functions, with the innermost first.
    fn offered(&mut self) -> Vec<Rc<str>> {
        let mut names = Vec::new();
        for address in self.visible().into_iter().rev().take(MOST_NAMES) {
            let Some(binding) = self.binding(address) else { continue };
            match &binding.value {
                Value::Keyed(record) if binding.value.is_record() => {
                    let fields = record.slots.keys().filter_map(|key| key.field());
                    names.extend(fields.map(|field| Rc::from(format!("{}.{field}", binding.name))));
                }
                value
                    if value.has_numbers()
                        || binding.was_table
                        || matches!(value, Value::Function(_))
                            && !binding.name.starts_with('_') =>
                {
                    names.push(binding.name)
                }
                _ => {}
            }
        }
        names
    }
}
