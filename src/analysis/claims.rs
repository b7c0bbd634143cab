//! The findings by name, and a file's claims set against them.

use std::fmt;

use num_traits::Signed;

use super::counterexample::Counterexample;
use super::findings::Findings;
use super::order::Order;
use super::witness::{Verdict, Witness};
use crate::diagnosis::results::Suspect;
use crate::exact::formula::Formula;
use crate::exact::number::value::Value;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::claims::{Claim, Expected, Property};
use crate::tableau::concern::Concern;
use crate::tableau::part::{Form, Section};
use crate::tableau::precision::LEAST_DECIMAL_DIGITS;

/// What was found for one property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer<'a> {
    /// Yes or no.
    Flag(bool),
    /// An order, or another count.
    Count(usize),
    /// Undecided, but no less than this.
    AtLeast(usize),
    /// Past a limit.
    Undecided,
    /// The form has no such property.
    Inapplicable(Form),
    /// r(∞)
    Real(&'a Value),
    /// A name, or a word such as `sdirk` or `inf`.
    Text(&'a str),
    /// There is none: no embedded method, no limit of r, no known method.
    Null,
}

impl fmt::Display for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::AtLeast(count) => write!(f, "at least {count} (undecided)"),
            Self::Undecided => f.write_str("undecided"),
            Self::Inapplicable(form) => write!(f, "no property of {}", form.noun()),
            Self::Real(value) => f.write_str(&value.brief()),
            Self::Text(text) => text.fmt(f),
            Self::Null => f.write_str("null"),
        }
    }
}

/// How a tableau fares against its own claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// Every claim holds.
    Holds,
    /// A claim is false, or the nodes are not the row sums and the file does not say so; or
    /// the file's language truncates a quotient.
    Refuted,
    /// A claim lies beyond the limit on trees, or on the search for a symmetry; or the form has no
    /// such property.
    Undecided,
}

/// A claim, set against what was found.
#[derive(Clone, Debug)]
pub struct Checked<'a> {
    pub(crate) claim: Claim,
    /// The finding.
    pub found: Answer<'a>,
    /// Whether the two agree.
    pub outcome: Outcome,
}

impl<'a> Checked<'a> {
    /// `digits` are those to which the findings hold, unless they are exact.
    pub(crate) fn new(claim: Claim, found: Answer<'a>, digits: Option<u32>) -> Self {
        let holds = match (&claim.expected, &found) {
            (Expected::AtLeast(claimed), Answer::Count(count) | Answer::AtLeast(count))
                if count >= claimed =>
            {
                true
            }
            (Expected::AtLeast(_), Answer::Text("inf")) => true,
            (Expected::Count(claimed) | Expected::AtLeast(claimed), Answer::AtLeast(least))
                if claimed >= least =>
            {
                return Self { claim, found, outcome: Outcome::Undecided };
            }
            (Expected::Null, Answer::Inapplicable(_)) => true,
            (_, Answer::Undecided | Answer::Inapplicable(_)) => {
                return Self { claim, found, outcome: Outcome::Undecided };
            }
            // "Holds to n digits" is no less true of a table that holds to more.
            (Expected::Count(claimed) | Expected::AtLeast(claimed), _)
                if claim.property == Property::Digits =>
            {
                digits.is_none_or(|digits| digits as usize >= *claimed)
            }
            (Expected::Flag(claimed), Answer::Flag(flag)) => claimed == flag,
            (Expected::Count(claimed), Answer::Count(count)) => claimed == count,
            (Expected::Text(claimed), Answer::Text(text)) => claimed == text,
            (Expected::Real(claimed), Answer::Real(value)) => agrees(claimed, value, digits),
            (Expected::Null, Answer::Null) => true,
            _ => false,
        };
        Self { claim, found, outcome: if holds { Outcome::Holds } else { Outcome::Refuted } }
    }

    /// What the claim is about: `order`, `implicit.l_stable`.
    pub fn key(&self) -> String {
        self.claim.key()
    }

    /// The value that was claimed.
    pub fn claimed(&self) -> String {
        self.claim.expected.to_string()
    }
}

/// Exactly; or, for a rounded table, to the digits that it holds and that the claim prints.
fn agrees(claimed: &Entry, value: &Value, digits: Option<u32>) -> bool {
    let Some(digits) = digits.filter(|_| !claimed.value.is_exactly_zero()) else {
        return claimed.value.equals(&value.number);
    };
    let last_digit = match claimed.formula.unsigned().1 {
        Formula::Literal(text) if decimal::significant_digits(text) >= LEAST_DECIMAL_DIGITS => {
            decimal::parts(text).map(|(_, exponent)| exponent)
        }
        _ => None,
    };
    let own = (2 - i64::from(digits)).min(-3);
    let allowed = decimal::power_of_ten(last_digit.map_or(own, |last| last.max(own)));
    claimed.value.minus(&value.number).approximate(16).abs() <= allowed
}

impl fmt::Display for Checked<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.claim.key(), self.claim.expected)?;
        match self.outcome {
            Outcome::Holds => f.write_str(" holds"),
            Outcome::Refuted => write!(f, " is refuted: found {}", self.found),
            Outcome::Undecided if matches!(self.found, Answer::Inapplicable(Form::Additive)) => {
                write!(
                    f,
                    " is {}; claim it of one half, as in implicit.{}",
                    self.found,
                    self.claim.property.key()
                )
            }
            Outcome::Undecided if matches!(self.found, Answer::Inapplicable(_)) => {
                write!(f, " is {}", self.found)
            }
            Outcome::Undecided => write!(f, " is past a limit: found {}", self.found),
        }
    }
}

type Finding<'a> = (Answer<'a>, Option<&'a Witness>);

fn flag(verdict: &Verdict) -> Finding<'_> {
    (Answer::Flag(verdict.holds()), verdict.0.as_ref())
}

fn order(order: &Order) -> Finding<'_> {
    match &order.witness {
        Some(witness) => (Answer::Count(order.value), Some(witness)),
        None => (Answer::AtLeast(order.value), None),
    }
}

impl Findings {
    /// What was found for any scalar key of the JSON.
    pub fn answer(&self, property: Property) -> Answer<'_> {
        self.property(property).0
    }

    /// Why a property fails, or why an order is not higher.
    pub fn witness(&self, property: Property) -> Option<Counterexample> {
        self.property(property).1.map(Counterexample::from)
    }

    /// A property's value, and the witness that it is no better.
    pub(crate) fn property(&self, property: Property) -> Finding<'_> {
        let plain = |answer| (answer, None);
        let unbounded =
            |count: Option<usize>| plain(count.map_or(Answer::Text("inf"), Answer::Count));
        let simplifying = &self.orders.simplifying;
        let (form, own) = (self.tableau.form(), &self.particulars);
        let half = |k: usize| {
            own.halves.get(k).map_or(plain(Answer::Null), |half| half.property(Property::Order))
        };
        let dense = own.dense.as_ref();
        match property {
            _ if !property.applies_to(form) => plain(Answer::Inapplicable(form)),
            Property::Form => plain(Answer::Text(form.key())),
            Property::ExplicitOrder => half(0),
            Property::ImplicitOrder => half(1),
            Property::SameNodes => own.same_nodes.as_ref().map_or(plain(Answer::Null), flag),
            Property::WOrder => own.w_order.as_ref().map_or(plain(Answer::Null), order),
            Property::NystromOrder => own.nystrom_order.as_ref().map_or(plain(Answer::Null), order),
            Property::AlphaSums => own.alpha_sums.as_ref().map_or(plain(Answer::Null), flag),
            Property::DenseOrder => dense.map_or(plain(Answer::Null), |dense| order(&dense.order)),
            Property::DenseContinuous => {
                dense.map_or(plain(Answer::Null), |dense| flag(&dense.continuous))
            }
            Property::DenseSmooth => dense.map_or(plain(Answer::Null), |dense| flag(&dense.smooth)),
            Property::Name => plain(Answer::Text(self.tableau.name())),
            Property::Source => plain(self.tableau.source().map_or(Answer::Null, Answer::Text)),
            Property::Stages => plain(Answer::Count(self.tableau.stages())),
            Property::Evidence => {
                plain(Answer::Text(if self.is_exact() { "exact" } else { "approximate" }))
            }
            Property::Digits => {
                plain(self.digits().map_or(Answer::Null, |d| Answer::Count(d as usize)))
            }
            Property::RowSums => flag(&self.row_sums),
            Property::Order => order(&self.orders.classical),
            Property::NonautonomousOrder => {
                order(self.nonautonomous.as_ref().unwrap_or(&self.orders.classical))
            }
            Property::OrderAsWritten => {
                order(self.rounding.as_ref().map_or(&self.orders.classical, |r| &r.1))
            }
            Property::EmbeddedOrder => {
                self.embedded.as_ref().map_or(plain(Answer::Null), |e| order(&e.classical))
            }
            Property::LinearOrder => order(&self.orders.linear),
            Property::StageOrder => {
                (Answer::Count(self.stage_order()), self.stage_order_witness.as_ref())
            }
            Property::WeakStageOrder => {
                (Answer::Count(self.weak_stage_order.0), self.weak_stage_order.1.as_ref())
            }
            Property::SimplifyingB => plain(Answer::Count(simplifying.b)),
            Property::SimplifyingC => unbounded(simplifying.c),
            Property::SimplifyingD => unbounded(simplifying.d),
            Property::Structure => {
                plain(self.structure.map_or(Answer::Null, |s| Answer::Text(s.key())))
            }
            Property::Invertible => flag(&self.invertible),
            Property::StifflyAccurate => flag(&self.stiffly_accurate),
            Property::RInfinity => plain(self.r_infinity().map_or(Answer::Null, Answer::Real)),
            Property::AStable => flag(&self.stability.a_stable),
            Property::LStable => flag(&self.stability.l_stable),
            Property::Assumption12 => flag(&self.assumption_1_2),
            Property::Assumption13 => flag(&self.stability.assumption_1_3),
            Property::Spectrum => flag(&self.spectrum),
            Property::AlgebraicallyStable => flag(&self.algebraically_stable),
            Property::Symplectic => flag(&self.symplectic),
            Property::KnownAs => plain(self.known_as().map_or(Answer::Null, Answer::Text)),
            Property::Closest => plain(self.closest().map_or(Answer::Null, Answer::Text)),
            Property::Symmetric => self.symmetric.as_ref().map_or(plain(Answer::Undecided), flag),
        }
    }

    /// The file's claims. Nodes that differ from the row sums refute the claim that giving them makes,
    /// and so do rows of α that miss 1.
    pub fn checked_claims(&self) -> Vec<Checked<'_>> {
        let mut claims = self.tableau.claims.clone();
        for property in [Property::AlphaSums, Property::RowSums] {
            let fails = matches!(self.property(property).0, Answer::Flag(false));
            if fails && claims.iter().all(|claim| claim.property != property) {
                claims.insert(
                    0,
                    Claim { property, expected: Expected::Flag(true), section: Section::Plain },
                );
            }
        }
        claims.into_iter().map(|claim| self.check(claim)).collect()
    }

    /// The half that a claim is about, or the whole.
    pub(crate) fn subject(&self, claim: &Claim) -> &Self {
        self.halves()
            .iter()
            .zip(Section::HALVES)
            .find(|(_, section)| *section == claim.section)
            .map_or(self, |(half, _)| half)
    }

    pub(crate) fn check(&self, claim: Claim) -> Checked<'_> {
        let subject = self.subject(&claim);
        let found = match claim.section == Section::Plain || !self.halves().is_empty() {
            true => subject.property(claim.property).0,
            false => Answer::Inapplicable(self.tableau.form()),
        };
        Checked::new(claim, found, subject.digits())
    }

    /// The worst outcome among the tableau's claims.
    pub fn outcome(&self) -> Outcome {
        let claims = self.checked_claims().into_iter().map(|checked| checked.outcome);
        claims.chain(self.truncation().map(|_| Outcome::Refuted)).max().unwrap_or(Outcome::Holds)
    }

    fn truncation(&self) -> Option<&String> {
        self.tableau
            .origin
            .warnings
            .iter()
            .find(|(own, _)| *own == Concern::IntegerDivision && !self.accepts(*own))
            .map(|(_, message)| message)
    }

    /// One sentence for each claim that does not hold, with its witness.
    pub fn failures(&self) -> Vec<String> {
        let failed = self.checked_claims().into_iter().filter(|c| c.outcome != Outcome::Holds);
        let sentence = |checked: Checked<'_>| match self
            .subject(&checked.claim)
            .property(checked.claim.property)
            .1
        {
            Some(witness) => format!("{checked} ({witness})"),
            None => checked.to_string(),
        };
        failed.map(sentence).chain(self.truncation().cloned()).collect()
    }

    /// For a solver's own tests.
    ///
    /// # Panics
    /// With the witnesses and suspects, unless every claim holds; and if the tableau claims
    /// nothing, since such a test could not fail.
    #[track_caller]
    pub fn assert_claims(&self) {
        let name = self.tableau.name();
        assert!(self.tableau.makes_claims(), "{name} makes no claims");
        let mut lines = self.failures();
        if !lines.is_empty() {
            let repair = |s: &Suspect| format!("{} should probably be {}", s.name, s.suggestion);
            lines.extend(self.first_repair().iter().map(repair));
            panic!("{name}: {}", lines.join("; "));
        }
    }
}
