//! All variables in one table, with a trail of changes, so that leaving a scope or a branch costs
//! only what was written in it.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::input::source::syntax::tree::{Span, Storage};
use crate::input::source::values::Value;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub value: Value,
    /// Where it was last given a whole value, and where it was last written at all.
    pub site: Span,
    pub written: Span,
    /// How many scopes deep it is defined.
    pub level: usize,
    /// When it was last written.
    pub time: usize,
    pub was_table: bool,
    pub storage: Option<Storage>,
    pub is_constant: bool,
    /// Declared with a shape, so that a scalar fills it.
    pub is_array: bool,
    /// Other variables that hold the same array, or a part of it if the flag is false.
    pub aliases: Vec<(Rc<str>, bool)>,
}

#[derive(Default)]
pub(super) struct Variables {
    table: HashMap<Rc<str>, Variable>,
    trail: Vec<(Rc<str>, Option<Variable>)>,
    pub time: usize,
    /// The time of the last mark. A variable that was written since is on the trail already.
    marked: usize,
    /// The levels of a caller, which the function that it calls cannot see.
    pub hidden: Option<RangeInclusive<usize>>,
}

/// A variable that was written since a mark: its name, what it was, and what it is.
pub(super) type Change = (Rc<str>, Option<Variable>, Variable);

impl Variable {
    fn at(self, time: usize) -> Self {
        Self { time, was_table: self.was_table || self.value.is_table(), ..self }
    }
}

impl Variables {
    pub fn get(&self, name: &str) -> Option<&Variable> {
        let is_hidden = |variable: &Variable| {
            self.hidden.as_ref().is_some_and(|hidden| hidden.contains(&variable.level))
        };
        self.table.get(name).filter(|variable| !is_hidden(variable))
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = (&Rc<str>, &Variable)> {
        self.table.iter()
    }

    /// Removes a variable so that it can be changed in place and put back.
    pub fn take(&mut self, name: &str) -> Option<Variable> {
        self.get(name)?;
        let (name, variable) = self.table.remove_entry(name)?;
        if variable.time <= self.marked {
            self.trail.push((name, Some(variable.clone())));
        }
        Some(variable)
    }

    /// Puts back what [`Self::take`] removed.
    pub fn put_back(&mut self, name: &str, variable: Variable) {
        self.time += 1;
        self.table.insert(name.into(), variable.at(self.time));
    }

    pub fn set(&mut self, name: &str, variable: Option<Variable>) {
        self.time += 1;
        let name: Rc<str> = name.into();
        let old = match variable {
            Some(variable) => self.table.insert(name.clone(), variable.at(self.time)),
            None => self.table.remove(&name),
        };
        if old.as_ref().is_none_or(|old| old.time <= self.marked) {
            self.trail.push((name, old));
        }
    }

    pub fn mark(&mut self) -> usize {
        self.marked = self.time;
        self.trail.len()
    }

    /// In the order in which they were first written.
    pub fn since(&self, mark: usize) -> Vec<Change> {
        let mut seen = HashSet::new();
        let first = self.trail[mark..].iter().filter(|(name, _)| seen.insert(name));
        first
            .filter_map(|(name, old)| {
                Some((name.clone(), old.clone(), self.table.get(name)?.clone()))
            })
            .collect()
    }

    pub fn trail_since(&self, mark: usize) -> usize {
        self.trail.len() - mark
    }

    pub fn undo(&mut self, mark: usize) {
        for (name, old) in self.trail.drain(mark..).rev() {
            match old {
                Some(old) => self.table.insert(name, old),
                None => self.table.remove(&name),
            };
        }
        self.marked = self.time;
    }
}
