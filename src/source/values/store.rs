//! Every variable and every object is a cell. A trail of changes lets a branch be tried and undone
//! at the cost of what it wrote.

use std::rc::Rc;

use super::{Key, Slot, Symbol, Value};
use crate::source::syntax::tree::Span;

pub(crate) type Address = usize;

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub slot: Slot,
    /// An object has none, and nor has the variable of a loop.
    pub name: Option<Rc<str>>,
    /// Where and when it was last written.
    pub written: Span,
    pub time: usize,
    pub was_table: bool,
    /// Why nothing that is stored in it is known to stay.
    pub volatile: Option<Symbol>,
}

/// A cell, or a part of one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub cell: Address,
    pub path: Vec<Key>,
    /// It is some part, so many levels further down, and the symbol says why it is not known which.
    pub any: Option<(Symbol, usize)>,
    /// For C's pointer into an array, the entry that it starts at.
    pub offset: Option<i64>,
    /// It was reached through something that cannot be written.
    pub is_constant: bool,
    pub span: Span,
}

/// A moment to which the store can go back.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    trail: usize,
    time: usize,
}

/// The cells that one way through the program has written, as it leaves them.
pub(crate) type Changes = Vec<(Address, Cell)>;

#[derive(Default)]
pub(crate) struct Store {
    /// One that was undone is absent, and its address is never used for another.
    cells: Vec<Option<Cell>>,
    trail: Vec<(Address, Option<Cell>)>,
    pub time: usize,
    /// The time of the last mark. A cell that was written since is on the trail already.
    marked: usize,
}

impl Cell {
    pub fn new(slot: Slot, name: Option<&str>) -> Self {
        let (name, written) = (name.map(Rc::from), slot.site);
        Self { slot, name, written, time: 0, was_table: false, volatile: None }
    }
}

impl Place {
    pub fn of(cell: Address, span: Span) -> Self {
        Self { cell, span, ..Self::default() }
    }

    pub fn child(&self, key: Key, span: Span) -> Self {
        let mut child = Self { offset: None, span, ..self.clone() };
        match &mut child.any {
            Some((_, depth)) => *depth += 1,
            None => child.path.push(key),
        }
        child
    }

    /// All of the array that it points into.
    pub fn whole(&self) -> Self {
        Self { any: None, offset: None, ..self.clone() }
    }

    pub fn is(&self, other: &Self) -> bool {
        let any = |place: &Self| place.any.map(|(symbol, depth)| (symbol.id, depth));
        (self.cell, &self.path, self.offset) == (other.cell, &other.path, other.offset)
            && any(self) == any(other)
    }

    pub fn alias(self) -> Value {
        Value::Alias(Rc::new(self))
    }

    pub fn pointer(self) -> Value {
        Value::Pointer(Rc::new(self))
    }
}

impl Store {
    pub fn get(&self, address: Address) -> Option<&Cell> {
        self.cells.get(address)?.as_ref()
    }

    /// The address of the next cell, which is above those of all older ones.
    pub fn next(&self) -> Address {
        self.cells.len()
    }

    pub fn add(&mut self, cell: Cell) -> Address {
        self.cells.push(None);
        self.set(self.cells.len() - 1, cell);
        self.cells.len() - 1
    }

    pub fn set(&mut self, address: Address, cell: Cell) {
        self.time += 1;
        let old = self.cells[address].replace(Cell { time: self.time, ..cell });
        if old.as_ref().is_none_or(|old| old.time <= self.marked) {
            self.trail.push((address, old));
        }
    }

    /// The cell, to be changed in place.
    pub fn edit(&mut self, address: Address) -> Option<&mut Cell> {
        let cell = self.cells.get_mut(address)?.as_mut()?;
        if cell.time <= self.marked {
            self.trail.push((address, Some(cell.clone())));
        }
        self.time += 1;
        cell.time = self.time;
        Some(cell)
    }

    pub fn mark(&mut self) -> Mark {
        self.marked = self.time;
        Mark { trail: self.trail.len(), time: self.time }
    }

    /// How much work it is to go through what was written since.
    pub fn distance(&self, mark: Mark) -> usize {
        self.trail.len().saturating_sub(mark.trail)
    }

    /// The cells that were written since, in that order: what each was, and what it is.
    pub fn since(&self, mark: Mark) -> impl Iterator<Item = (Address, Option<&Cell>, &Cell)> {
        let is_first =
            move |old: &Option<Cell>| old.as_ref().is_none_or(|old| old.time <= mark.time);
        let first = self.trail.iter().skip(mark.trail).filter(move |(_, old)| is_first(old));
        first.filter_map(|(address, old)| Some((*address, old.as_ref(), self.get(*address)?)))
    }

    pub fn changes(&self, mark: Mark) -> Changes {
        self.since(mark).map(|(address, _, cell)| (address, cell.clone())).collect()
    }

    pub fn undo(&mut self, mark: Mark) {
        for (address, old) in self.trail.drain(mark.trail.min(self.trail.len())..).rev() {
            self.cells[address] = old;
        }
        self.marked = self.time;
    }

    /// Writes again what was undone, with the times that it had.
    pub fn redo(&mut self, changes: Changes) {
        for (address, cell) in changes {
            self.trail.push((address, self.cells[address].replace(cell)));
        }
    }
}
