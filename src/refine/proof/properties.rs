//! The properties that a refinement answers for, and the conditions that keep each.

use std::fmt;

use super::conditions::Need;
use crate::analysis::claims::Answer;
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::structure::Structure;
use crate::tableau::Tableau;
use crate::tableau::claims::Property;
use crate::tableau::part::Section;

/// Every verdict that can be lost, with the conditions that keep it, if any do.
const OF_STEP: [(Property, Option<Need>); 29] = [
    (Property::Order, Some(Need::Order)),
    (Property::EmbeddedOrder, Some(Need::Order)),
    (Property::WOrder, Some(Need::Order)),
    (Property::DenseOrder, Some(Need::Order)),
    (Property::NystromOrder, Some(Need::Order)),
    (Property::RowSums, Some(Need::Order)),
    (Property::AlphaSums, Some(Need::Order)),
    (Property::StageOrder, Some(Need::Structure)),
    (Property::WeakStageOrder, Some(Need::Rest)),
    (Property::LinearOrder, Some(Need::Rest)),
    (Property::SimplifyingB, Some(Need::Rest)),
    (Property::Structure, Some(Need::Structure)),
    (Property::StifflyAccurate, Some(Need::Structure)),
    (Property::SameNodes, Some(Need::Structure)),
    (Property::DenseContinuous, Some(Need::Structure)),
    (Property::DenseSmooth, Some(Need::Rest)),
    (Property::Symplectic, Some(Need::Rest)),
    (Property::RInfinity, Some(Need::Stability)),
    (Property::Invertible, None),
    (Property::AStable, None),
    (Property::LStable, None),
    (Property::Assumption12, None),
    (Property::Assumption13, None),
    (Property::AlgebraicallyStable, None),
    (Property::Symmetric, None),
    (Property::Spectrum, None),
    (Property::NonautonomousOrder, None),
    (Property::SimplifyingC, None),
    (Property::SimplifyingD, None),
];

/// Likewise with the embedded weights of an implicit method.
const OF_EMBEDDED: [(Property, Option<Need>); 3] = [
    (Property::RInfinity, Some(Need::Estimate)),
    (Property::AStable, None),
    (Property::LStable, None),
];

/// A property of the whole or of one half, with the weights of the step or the embedded ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    pub section: Section,
    pub is_embedded: bool,
    pub property: Property,
}

/// `order`, `implicit.embedded.l_stable`
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path().join("."))
    }
}

impl Key {
    /// Every key that a method like this has, with the conditions that keep it.
    pub fn all(findings: &Findings) -> Vec<(Self, Option<Need>)> {
        let halves = Section::HALVES.into_iter().take(findings.halves().len());
        let of_section = |section: Section| {
            let of = move |is_embedded| {
                move |(property, need)| (Self { section, is_embedded, property }, need)
            };
            OF_STEP.map(of(false)).into_iter().chain(OF_EMBEDDED.map(of(true)))
        };
        [Section::Plain].into_iter().chain(halves).flat_map(of_section).collect()
    }

    /// Its place in the JSON.
    pub fn path(self) -> Vec<&'static str> {
        let weights = if self.is_embedded { "embedded" } else { "" };
        [self.section.key(), weights, self.property.key()]
            .into_iter()
            .filter(|x| !x.is_empty())
            .collect()
    }

    fn subject(self, findings: &Findings) -> &Findings {
        let mut halves = findings.halves().iter().zip(Section::HALVES);
        halves.find(|(_, section)| *section == self.section).map_or(findings, |(half, _)| half)
    }

    pub fn answer(self, findings: &Findings) -> Answer<'_> {
        let subject = self.subject(findings);
        if !self.is_embedded {
            return subject.answer(self.property);
        }
        let has_poles = subject.stability_function().is_some_and(|r| r.denominator.len() > 1);
        match (subject.embedded_stability.as_ref().filter(|_| has_poles), self.property) {
            (Some(own), Property::AStable) => Answer::Flag(own.a_stable.holds()),
            (Some(own), Property::LStable) => Answer::Flag(own.l_stable.holds()),
            (Some(own), Property::RInfinity) => {
                own.r_infinity.as_ref().map_or(Answer::Null, Answer::Real)
            }
            _ => Answer::Null,
        }
    }

    /// How much of the property there is.
    pub fn degree(self, findings: &Findings) -> usize {
        match self.answer(findings) {
            Answer::Count(count) | Answer::AtLeast(count) => count,
            Answer::Flag(flag) => flag.into(),
            // A limit of r is more than none, and the limit 0 is more than another.
            Answer::Real(limit) => 1 + usize::from(limit.is_zero()),
            Answer::Text("inf") => usize::MAX,
            Answer::Text(_) => {
                let structure = self.subject(findings).structure();
                matches!(structure, Some(Structure::Sdirk | Structure::Esdirk)).into()
            }
            _ => 0,
        }
    }
}

/// What the analysis must add for all keys to have an answer.
pub(crate) fn extras(tableau: &Tableau) -> Extras {
    let has_both =
        tableau.entries().is_some_and(|x| x.embedded.is_some() && !x.is_zero_from_diagonal(0));
    Extras { embedded_stability: has_both, ..Extras::default() }
}

/// The findings that answer all keys.
pub(crate) fn examine(tableau: &Tableau) -> Findings {
    decide(tableau, extras(tableau))
}

/// The properties of `before` that `after` has less of.
pub(crate) fn lost(before: &Findings, after: &Findings) -> Vec<(Key, Option<Need>)> {
    let is_lost = |(key, _): &(Key, _)| key.degree(after) < key.degree(before);
    Key::all(before).into_iter().filter(is_lost).collect()
}
