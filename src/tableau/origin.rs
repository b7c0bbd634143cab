//! How a file was read: which of its arrays is which, on what assumptions, and where each entry stands.

use std::collections::BTreeMap;

use super::concern::Concern;
use super::part::{Part, Position, Section};
pub(crate) use super::site::Site;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// Empty for a method that was given by its name.
    pub notation: &'static str,
    /// Where the method starts.
    pub line: Option<usize>,
    /// The file that the lines are in, if a declaration points to another than its own.
    pub file: Option<String>,
    pub roles: Roles,
    /// The warnings that a declaration accepts.
    pub allowed: Vec<Concern>,
    /// The bits of the floats in which a program holds the entries, if that is known.
    pub stored_bits: Option<u32>,
    pub parts: Vec<Source>,
    pub sites: BTreeMap<Position, Site>,
    /// By their names in formulas.
    pub constants: BTreeMap<String, Site>,
    /// Each with its message.
    pub warnings: Vec<(Concern, String)>,
    /// An order that the file states in passing, and its line. It is no claim, since it may be
    /// that of the error estimate; but a lower order is worth a warning.
    pub declared_order: Option<(usize, usize)>,
}

/// How it is known which numbers are the matrix, the weights and the nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Roles {
    /// A tableau file, a printed array or the caller says so.
    #[default]
    Stated,
    /// A declaration names the parts.
    Declared,
    /// The step in the file was followed.
    Traced,
    /// Names, shapes and sums suggest them.
    Guessed,
    /// The stepper was run.
    Probed,
}

impl Roles {
    pub(crate) const ALL: [Self; 5] =
        [Self::Stated, Self::Declared, Self::Traced, Self::Guessed, Self::Probed];

    /// Its name in the JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Stated => "stated",
            Self::Declared => "declared",
            Self::Traced => "traced",
            Self::Guessed => "guessed",
            Self::Probed => "probed",
        }
    }
}

/// Where one part of a method stands in its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// `A`, `b` and so on; or `family` or `nodes`.
    pub key: String,
    /// What the file calls it.
    pub name: String,
    /// Counted from 1.
    pub line: usize,
    /// What the reader took for granted.
    pub assumed: Vec<String>,
}

impl Origin {
    /// For one half of a pair as a method of its own.
    pub fn of_half(&self, section: Section) -> Self {
        let prefix = format!("{}.", section.key());
        let parts = self.parts.iter().filter_map(|part| {
            Some(Source { key: part.key.strip_prefix(&prefix)?.into(), ..part.clone() })
        });
        let sites = self.sites.iter().filter(|(at, _)| at.part.section == section);
        let sites = sites.map(|(at, site)| {
            (Position { part: Section::Plain.part(at.part.role), ..*at }, site.clone())
        });
        Self {
            parts: parts.collect(),
            sites: sites.collect(),
            declared_order: None,
            warnings: Vec::new(),
            ..self.clone()
        }
    }

    /// A zero that is left out gets the line and the style of its neighbour.
    pub fn site(&self, at: Position) -> Option<Site> {
        let before = self.sites.range(..=at).next_back().filter(|(other, _)| other.part == at.part);
        let (found, site) = before.or_else(|| self.sites.range(at..).next())?;
        Some(if *found == at {
            site.clone()
        } else {
            Site { line: site.line, style: site.style.clone(), ..Site::default() }
        })
    }

    pub fn assume(&mut self, part: Part, note: impl Into<String>) {
        // What concerns the whole goes with the first part.
        let place = self.parts.iter().position(|source| source.key == part.key());
        let source = self.parts.get_mut(place.unwrap_or(0));
        source.into_iter().zip([note.into()]).for_each(|(source, note)| source.assumed.push(note));
    }
}
