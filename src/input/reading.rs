//! What every reader is asked, and what it hands back.

use super::draft::Draft;
use super::proposal::Proposal;
use crate::error::{Error, ErrorKind, Result};

/// How hard to look for a method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    /// The user has named the file, and expects one.
    Thorough,
    /// The file is one of many, and most likely holds none.
    Glance,
}

impl Effort {
    /// At a glance, a broken file matters only if it `seems_a_method`.
    pub fn excuse(self, error: Error, seems_a_method: bool) -> Error {
        if self == Self::Glance && !seems_a_method {
            error.with_kind(ErrorKind::NoTableau)
        } else {
            error
        }
    }
}

/// Where a method stands in its file.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Place {
    pub line: usize,
    /// As a declaration would name it.
    pub scope: String,
    /// The offsets of its literals.
    pub numbers: Vec<usize>,
    /// A declaration has named it, and not its parts.
    pub is_looked_up: bool,
}

/// One method as a reader found it.
pub(crate) struct Reading {
    /// Empty if the file gives it none.
    pub title: String,
    pub place: Place,
    pub draft: Result<Draft>,
    pub proposal: Option<Proposal>,
}

impl Reading {
    pub fn new(title: String, line: usize, draft: Result<Draft>) -> Self {
        Self { title, place: Place { line, ..Place::default() }, draft, proposal: None }
    }

    pub fn only(draft: Draft) -> Self {
        Self::new(draft.name.clone().unwrap_or_default(), 1, Ok(draft))
    }
}
