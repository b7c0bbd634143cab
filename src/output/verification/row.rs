//! One finding in words: a label, a value, and its evidence.

use crate::exact::formula::Formula;
use crate::output::math;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::output) enum Tone {
    Plain,
    Good,
    Notable,
    Bad,
}

impl Tone {
    /// Its ANSI code.
    pub fn code(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Good => "32",
            Self::Notable => "33",
            Self::Bad => "1;31",
        }
    }
}

pub(in crate::output) struct Row {
    pub label: String,
    pub value: String,
    pub tone: Tone,
    pub notes: Vec<String>,
    /// The value again, for a page that can typeset it.
    #[cfg_attr(not(all(feature = "numerics", feature = "plots")), expect(dead_code))]
    pub formula: Option<Formula>,
}

impl Row {
    pub fn new(label: &str, value: impl ToString) -> Self {
        Self {
            label: label.into(),
            value: value.to_string(),
            tone: Tone::Plain,
            notes: Vec::new(),
            formula: None,
        }
    }

    pub fn note(mut self, note: impl ToString) -> Self {
        self.notes.push(math::radicals(&note.to_string()));
        self
    }

    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}
