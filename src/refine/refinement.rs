//! What became of a rounded table: the method, how far it lies, and what is known of it.

use num_rational::BigRational;

use super::proof::evidence::Enclosure;
use super::proof::properties::Key;
use crate::analysis::claims::Answer;
use crate::analysis::findings::Findings;
use crate::error::{Error, ErrorKind};
use crate::tableau::Tableau;

/// Why there is no refinement.
pub(super) fn no_method(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::NoMethod, message.into())
}

/// What shows that an exact method lies near the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Its entries, as fractions or algebraic numbers, which the exact verifier has checked.
    Exact,
    /// A tiny box, in which Krawczyk's test has shown the conditions to have a solution.
    Enclosure,
}

/// A method near a rounded table. [`refine`](crate::refine) returns it.
#[derive(Clone, Debug)]
pub struct Refinement {
    /// On the table as it was given.
    pub(crate) before: Findings,
    /// On the exact table if there is one, and else on the decimals.
    pub(crate) after: Findings,
    pub(crate) decimals: Tableau,
    pub(crate) digits: u32,
    pub(crate) distance: BigRational,
    pub(crate) proof: Option<Proof>,
    pub(super) enclosure: Option<Enclosure>,
    pub(super) lost: Vec<Key>,
    pub(super) moved: Vec<String>,
    pub(super) dropped: Vec<String>,
}

/// One property of the refined method.
pub(crate) struct Fact<'a> {
    pub key: Key,
    pub answer: Answer<'a>,
    /// For an order in an enclosure, that it is at least this.
    pub is_proved: bool,
}

impl Refinement {
    /// The method in decimals, whose conditions hold to [`Refinement::digits`] digits.
    pub fn tableau(&self) -> &Tableau {
        &self.decimals
    }

    /// The method in fractions or algebraic numbers, if the proof is [`Proof::Exact`].
    pub fn exact(&self) -> Option<&Tableau> {
        (self.proof == Some(Proof::Exact)).then_some(&self.after.tableau)
    }

    /// The digits that were asked for.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// No entry has moved further than this, in the decimals or in the method that is proved to exist.
    pub fn distance(&self) -> &BigRational {
        &self.distance
    }

    /// `None` if the conditions hold to many digits, but no exact solution is known to exist.
    pub fn proof(&self) -> Option<Proof> {
        self.proof
    }

    /// The findings on the exact table if there is one, and else on the decimals.
    pub fn findings(&self) -> &Findings {
        &self.after
    }

    /// The keys of the properties that the table has, and this method or its decimals do not.
    pub fn lost(&self) -> Vec<String> {
        self.lost.iter().map(Key::to_string).collect()
    }

    /// The entries that did not look rounded, such as 1/5, and have moved all the same: `A[3,2]`.
    pub fn moved(&self) -> &[String] {
        &self.moved
    }

    /// The keys of the table's claims that the new table leaves out.
    pub fn dropped_claims(&self) -> &[String] {
        &self.dropped
    }

    /// The keys of the properties whose verdicts are proved.
    pub fn proved(&self) -> Vec<String> {
        let proved = self.facts().into_iter().filter(|fact| fact.is_proved);
        proved.map(|fact| fact.key.to_string()).collect()
    }

    pub(crate) fn facts(&self) -> Vec<Fact<'_>> {
        let fact = |(key, need): (Key, _)| {
            let answer = Some(key.answer(&self.after))
                .filter(|answer| !matches!(answer, Answer::Inapplicable(_) | Answer::Null))?;
            let Some(enclosure) = &self.enclosure else {
                return Some(Fact { key, answer, is_proved: self.exact().is_some() });
            };
            Some(match enclosure.verdict(key) {
                Some(verdict) => {
                    let answer = verdict.map_or(Answer::Undecided, Answer::Flag);
                    Fact { key, answer, is_proved: verdict.is_some() }
                }
                None => {
                    let is_same = key.degree(&self.after) == key.degree(&self.before);
                    Fact {
                        key,
                        answer,
                        is_proved: is_same && enclosure.keeps(&self.before, key, need),
                    }
                }
            })
        };
        Key::all(&self.before).into_iter().filter_map(fact).collect()
    }
}
