//! The parts of a form, and the place of an entry.

use std::fmt;

pub use super::form::Form;
pub(crate) use super::form::{Role, Section};
use super::layout::{Slot, slots};

impl Section {
    /// The parts that define the step.
    pub fn required(self) -> Vec<Role> {
        slots(self).filter(|slot| slot.is_needed).map(|slot| slot.role).collect()
    }

    /// All that it can have.
    pub fn parts(self) -> impl Iterator<Item = Part> {
        slots(self).map(move |slot| self.part(slot.role))
    }

    pub const fn part(self, role: Role) -> Part {
        Part { section: self, role }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part {
    pub section: Section,
    pub role: Role,
}

impl Part {
    pub const A: Self = Section::Plain.part(Role::A);
    pub const B: Self = Section::Plain.part(Role::B);
    pub const B_HAT: Self = Section::Plain.part(Role::BHat);
    pub const B_ERROR: Self = Section::Plain.part(Role::BError);
    pub const C: Self = Section::Plain.part(Role::C);
    pub const DENSE: Self = Section::Plain.part(Role::Dense);

    /// Its key within its section.
    pub fn name(self) -> &'static str {
        self.slot().map_or("b", |slot| slot.name)
    }

    fn slot(self) -> Option<&'static Slot> {
        slots(self.section).find(|slot| slot.role == self.role)
    }

    /// Whether its form has it.
    pub fn exists(self) -> bool {
        self.slot().is_some()
    }

    /// `A`, `explicit.b`
    pub fn key(self) -> String {
        if self.section == Section::Plain {
            self.name().into()
        } else {
            format!("{}.{}", self.section.key(), self.name())
        }
    }

    /// Its name in source code, where `c` and `C` may be one.
    pub fn identifier(self) -> String {
        match (self.section, self.role) {
            (Section::Transformed, Role::C) => "rosenbrock_nodes".into(),
            _ => self.key().replace('.', "_"),
        }
    }

    pub fn is_matrix(self) -> bool {
        self.slot().is_some_and(|slot| slot.is_matrix)
    }

    /// Whether it belongs to the step, and not to an estimate, the nodes or the dense output.
    pub fn is_required(self) -> bool {
        self.role <= Role::BPrime
    }
}

/// Counted from 0, and shown from 1. Vectors leave `row` at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub part: Part,
    pub row: usize,
    pub column: usize,
}

impl Position {
    pub fn matrix(row: usize, column: usize) -> Self {
        Self { part: Part::A, row, column }
    }

    pub fn vector(part: Part, column: usize) -> Self {
        Self { part, row: 0, column }
    }

    /// False where the form demands a zero.
    pub fn is_free(self) -> bool {
        match (self.part.section, self.part.role) {
            (Section::Williamson, Role::A) => self.column > 0,
            (Section::ShuOsher, Role::A | Role::Second) | (Section::Rosenbrock, Role::Second) => {
                self.column <= self.row
            }
            (Section::Rosenbrock | Section::Transformed, Role::A | Role::Second) => {
                self.column < self.row
            }
            _ => true,
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, row, column) = (self.part.key(), self.row + 1, self.column + 1);
        match (self.part.section, self.part.role) {
            (_, Role::Gamma) => f.write_str(&key),
            // Its columns count from u⁽⁰⁾.
            (Section::ShuOsher, Role::A | Role::Second) => {
                write!(f, "{key}[{row},{}]", self.column)
            }
            _ if self.part.is_matrix() => write!(f, "{key}[{row},{column}]"),
            _ => write!(f, "{key}[{column}]"),
        }
    }
}
