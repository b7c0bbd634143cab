//! What a declaration says.

use std::collections::BTreeMap;

use crate::input::draft::Cell;
use crate::tableau::concern::Concern;
use crate::tableau::part::Part;

/// A part of a method, a row of one, or an entry.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// In the language of the source.
    Expression(Cell),
    Number(Cell),
    List(Vec<Item>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declaration {
    pub offset: usize,
    pub name: Option<String>,
    pub file: Cell,
    /// Empty for the whole file.
    pub scope: Cell,
    /// Which of the places of that name it means, counted from 1.
    pub ordinal: Option<usize>,
    pub given: Vec<(Cell, Cell)>,
    pub stages: Option<usize>,
    /// With none, it is the method that a scan finds under the name of the scope.
    pub parts: BTreeMap<Part, (Item, usize)>,
    pub claims: Vec<(Cell, Cell)>,
    pub allowed: Vec<Concern>,
    pub source: Option<String>,
    pub tolerance: Option<Cell>,
}

impl Item {
    /// Those within it, in order.
    pub fn expressions(&self) -> Vec<&Cell> {
        match self {
            Self::Expression(cell) => vec![cell],
            Self::Number(_) => Vec::new(),
            Self::List(items) => items.iter().flat_map(Self::expressions).collect(),
        }
    }
}
