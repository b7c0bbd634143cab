//! One finding in words: a label, a value, and its evidence.

use std::collections::HashMap;

use crate::analysis::claims::Answer;
use crate::analysis::findings::Findings;
use crate::analysis::witness::Witness;
use crate::exact::formula::Formula;
use crate::output::math;
use crate::tableau::claims::Property;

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
    /// The end of one of the notes, if that is a witness.
    pub witness: Option<String>,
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
            witness: None,
            formula: None,
        }
    }

    pub fn note(mut self, note: impl ToString) -> Self {
        self.notes.push(math::radicals(&note.to_string()));
        self
    }

    fn witnessed(self, lead: &str, witness: &Witness) -> Self {
        let witness = math::radicals(&witness.to_string());
        Self { witness: Some(witness.clone()), ..self }.note(format!("{lead}{witness}"))
    }

    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}

/// A verdict with the witness against it, or a count with the witness against the next.
pub(super) fn row(findings: &Findings, label: &str, property: Property) -> Row {
    match findings.property(property) {
        (Answer::Flag(true), _) => Row::new(label, "yes").toned(Tone::Good),
        (Answer::Flag(false), Some(witness)) => Row::new(label, "no").witnessed("", witness),
        (Answer::Count(count), Some(witness)) => {
            Row::new(label, count).witnessed(&format!("not {}: ", count + 1), witness)
        }
        (answer, _) => Row::new(label, answer),
    }
}

/// Several verdicts may fail for one reason, which is then given once.
pub(super) fn refer_to_earlier_witnesses<'r>(rows: impl Iterator<Item = &'r mut Row>) {
    let mut labels: HashMap<String, String> = HashMap::new();
    for row in rows {
        let Some(witness) = &row.witness else { continue };
        let first = labels.entry(witness.clone()).or_insert_with(|| row.label.clone());
        for note in row.notes.iter_mut().filter(|_| *first != row.label) {
            if let Some(lead) = note.strip_suffix(witness) {
                *note = format!("{lead}see “{first}”");
            }
        }
    }
}
