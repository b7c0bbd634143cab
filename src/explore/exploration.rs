//! The sets on which each property holds.

use std::fmt;

use num_rational::BigRational;

use crate::analysis::claims::{Answer, Checked, Outcome};
use crate::analysis::findings::{Findings, Warning};
use crate::analysis::rates::{Quantity, Rates};
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::tableau::claims::{Claim, Expected, Property};
use crate::tableau::parametric::Parametric;
use crate::tableau::part::Section;
use crate::tableau::sheet::Sheet;

/// An open piece with a fraction in it, or a single value.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub value: Value,
    /// `None` where an entry is undefined.
    pub findings: Option<Findings>,
    /// Otherwise only the verdicts are its own, and the values and witnesses are a neighbour's.
    pub is_whole: bool,
}

/// What holds for which value of a parameter. [`explore`](crate::explore) returns it, and all of it is proved.
#[derive(Clone, Debug)]
pub struct Exploration {
    pub(crate) family: Parametric,
    /// Pieces and values in turn, from −∞ to ∞.
    pub(crate) cells: Vec<Cell>,
    /// N and D. A pair has none.
    pub(crate) r: Option<[Polynomial<Varying>; 2]>,
    #[cfg_attr(not(feature = "plots"), expect(dead_code))]
    pub(crate) sheet: Sheet<Varying>,
}

/// A connected part of a set. It displays as `[1/4, ∞)`, or as `{1/2}` if it is a point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interval {
    /// `None` for −∞.
    pub low: Option<Value>,
    /// `None` for ∞.
    pub high: Option<Value>,
    /// Whether `low` belongs to it.
    pub includes_low: bool,
    /// Whether `high` belongs to it.
    pub includes_high: bool,
    pub(crate) is_point: bool,
}

/// A claim about every member.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FamilyClaim {
    /// What it is about.
    pub key: String,
    /// The value that was claimed.
    pub claimed: String,
    /// Undecided also for a property whose set is not computed, unless some member refutes it.
    pub outcome: Outcome,
    /// A value at which it fails: the simplest fraction that was tried, if any does.
    pub fails_at: Option<Value>,
    /// A sentence, with the witness.
    pub message: String,
}

impl Exploration {
    /// The properties that have a [set](Self::set), where the form has them.
    pub const FLAGS: &[Property] = &[
        Property::StifflyAccurate,
        Property::Invertible,
        Property::AStable,
        Property::LStable,
        Property::AlgebraicallyStable,
        Property::Assumption12,
        Property::Assumption13,
        Property::Spectrum,
    ];

    /// Those that have [one for each count](Self::at_least).
    pub const COUNTS: &[Property] = &[
        Property::Order,
        Property::EmbeddedOrder,
        Property::ExplicitOrder,
        Property::ImplicitOrder,
        Property::WOrder,
        Property::DenseOrder,
        Property::LinearOrder,
        Property::StageOrder,
        Property::WeakStageOrder,
        Property::NystromOrder,
    ];

    /// The method that was examined.
    pub fn family(&self) -> &Parametric {
        &self.family
    }

    /// The findings on the first piece.
    pub(crate) fn usual(&self) -> &Findings {
        self.cells[0].findings.as_ref().expect("no piece holds a pole")
    }

    /// The maximal intervals on which `key` is the same, and is not `None`.
    pub(crate) fn pieces<K: PartialEq>(
        &self,
        key: impl Fn(&Findings) -> Option<K>,
    ) -> Vec<(Interval, &Findings)> {
        let keyed = self
            .cells
            .iter()
            .enumerate()
            .map(|(k, cell)| (k, cell.findings.as_ref().and_then(&key)));
        let keyed: Vec<(usize, Option<K>)> = keyed.collect();
        let piece = |run: &[(usize, Option<K>)]| {
            let (first, last) = (run[0].1.as_ref().map(|_| run[0].0)?, run[run.len() - 1].0);
            let (includes_low, includes_high) = (first % 2 == 1, last % 2 == 1);
            let value = |k: usize| self.cells.get(k).map(|cell| cell.value.clone());
            let low = first.checked_sub(usize::from(!includes_low)).and_then(value);
            let (high, is_point) =
                (value(last + usize::from(!includes_high)), includes_low && first == last);
            Some((
                Interval { low, high, includes_low, includes_high, is_point },
                self.cells[first].findings.as_ref()?,
            ))
        };
        keyed.chunk_by(|x, y| x.1 == y.1).filter_map(piece).collect()
    }

    fn holding(&self, test: impl Fn(&Findings) -> bool) -> Vec<Interval> {
        self.pieces(|findings| test(findings).then_some(()))
            .into_iter()
            .map(|(interval, _)| interval)
            .collect()
    }

    /// The values at which every entry is defined. No set has others.
    pub fn admissible(&self) -> Vec<Interval> {
        self.holding(|_| true)
    }

    /// The values at which one of [`Self::FLAGS`] holds; `None` if the form has no such property.
    pub fn set(&self, property: Property) -> Option<Vec<Interval>> {
        let applies = Self::FLAGS.contains(&property)
            && matches!(self.usual().answer(property), Answer::Flag(_));
        applies.then(|| {
            self.holding(|findings| matches!(findings.answer(property), Answer::Flag(true)))
        })
    }

    /// The values at which one of [`Self::COUNTS`] is at least `count`; `None` if the method has no such
    /// count, or if somewhere that is past the limit on trees.
    pub fn at_least(&self, property: Property, count: usize) -> Option<Vec<Interval>> {
        let reaches = |findings: &Findings| match findings.answer(property) {
            Answer::Count(found) => Some(found >= count),
            Answer::AtLeast(found) => (found >= count).then_some(true),
            _ => None,
        };
        let is_decided =
            self.cells.iter().flat_map(|cell| &cell.findings).all(|x| reaches(x).is_some());
        (Self::COUNTS.contains(&property) && is_decided)
            .then(|| self.holding(|x| reaches(x) == Some(true)))
    }

    /// The coefficients of N and of D from the constant term up, as formulas in the parameter. `None` for a pair.
    pub fn stability_function(&self) -> Option<[Vec<String>; 2]> {
        let spelled = |c: &Varying| c.formula(self.family.parameter()).to_string();
        Some(self.r.as_ref()?.each_ref().map(|p| p.coefficients().iter().map(spelled).collect()))
    }

    /// The paper's rates for smoothness `mu`, on each piece where there are any.
    ///
    /// The sharp rates may change within such a piece; [`Self::self_adjoint_rates`] has those.
    pub fn rates(&self, mu: &BigRational) -> Vec<(Interval, Rates)> {
        self.rates_by(mu, |rates| rates.step.rate.is_ok().then(|| rates.bounds()))
    }

    /// The pieces on which [`Rates::self_adjoint`] gives the same rates, where it gives any.
    pub fn self_adjoint_rates(&self, mu: &BigRational) -> Vec<(Interval, Rates)> {
        self.rates_by(mu, |rates| {
            let all = Quantity::NORMS.map(|norm| rates.self_adjoint(norm).rate.clone().ok());
            all.iter().any(Option::is_some).then_some(all)
        })
    }

    fn rates_by<K: PartialEq>(
        &self,
        mu: &BigRational,
        key: impl Fn(Rates) -> Option<K>,
    ) -> Vec<(Interval, Rates)> {
        let pieces = self.pieces(|findings| key(Rates::new(findings, mu))).into_iter();
        pieces.map(|(interval, findings)| (interval, Rates::new(findings, mu))).collect()
    }

    /// The values at which the Lemma 4.1 table is not the usual one, with the findings there.
    pub fn lemma_changes(&self) -> Vec<(&Value, &Findings)> {
        let table = |findings: &Findings| -> Vec<_> {
            findings.defects().iter().map(|x| (x.ell, x.beta, x.order(), x.lemma_applies)).collect()
        };
        let decided =
            self.cells.iter().filter_map(|cell| Some((&cell.value, cell.findings.as_ref()?)));
        let usual = table(self.usual());
        decided.filter(|(_, findings)| table(findings) != usual).collect()
    }

    /// What the user should know of how the method was read.
    pub fn warnings(&self) -> Vec<Warning> {
        self.family.sample.warnings()
    }

    /// The claims, each of which must hold for every admissible value.
    pub fn claims(&self) -> Vec<FamilyClaim> {
        let mut claims = self.family.sample.claims.clone();
        for property in [Property::AlphaSums, Property::RowSums] {
            let fails = matches!(self.usual().answer(property), Answer::Flag(false));
            if fails && claims.iter().all(|claim| claim.property != property) {
                claims.insert(
                    0,
                    Claim { property, expected: Expected::Flag(true), section: Section::Plain },
                );
            }
        }
        claims.iter().map(|claim| self.check(claim)).collect()
    }

    fn check(&self, claim: &Claim) -> FamilyClaim {
        let (key, claimed, parameter) =
            (claim.key(), claim.expected.to_string(), self.family.parameter());
        let checked = |findings| -> Checked<'_> {
            // A formula in the parameter has another value in each member.
            let own = Findings::tableau(findings).claims.iter().find(|own| own.key() == key);
            findings.check(own.unwrap_or(claim).clone())
        };
        let all: Vec<_> = self
            .cells
            .iter()
            .filter_map(|cell| Some((cell, checked(cell.findings.as_ref()?))))
            .collect();
        let is_open = matches!(claim.property, Property::KnownAs | Property::Closest);
        let is_sampled = match claim.property {
            Property::NonautonomousOrder => !self.usual().row_sums(),
            property => is_open || matches!(property, Property::Symmetric | Property::DenseSmooth),
        };
        let with =
            |outcome| all.iter().filter(move |(_, checked)| checked.outcome == outcome && !is_open);
        let simplest = with(Outcome::Refuted).min_by_key(|(cell, _)| {
            (cell.value.as_rational().is_none(), !cell.is_whole, cell.value.number.bits())
        });
        let (outcome, message) = match (simplest, with(Outcome::Undecided).next()) {
            (Some((cell, checked)), _) => {
                let findings = cell.findings.as_ref().filter(|_| cell.is_whole);
                let witness = findings.and_then(|x| x.subject(claim).witness(claim.property));
                let (value, witness) =
                    (cell.value.formula(), witness.map_or(String::new(), |x| format!(" ({x})")));
                (
                    Outcome::Refuted,
                    format!(
                        "{key} = {claimed} is refuted at {parameter} = {value}: found {}{witness}",
                        checked.found
                    ),
                )
            }
            (None, Some((_, checked))) => (Outcome::Undecided, checked.to_string()),
            _ if is_sampled => {
                (Outcome::Undecided, format!("{key} is not decided for a whole family; use --set"))
            }
            _ => (
                Outcome::Holds,
                format!("{key} = {claimed} holds for every admissible {parameter}"),
            ),
        };
        FamilyClaim {
            key,
            claimed,
            outcome,
            fails_at: simplest.map(|(cell, _)| cell.value.clone()),
            message,
        }
    }

    /// The worst outcome among the claims.
    pub fn outcome(&self) -> Outcome {
        self.claims().into_iter().map(|claim| claim.outcome).max().unwrap_or(Outcome::Holds)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |end: &Option<Value>, infinite: &str| {
            end.as_ref().map_or(infinite.into(), Value::formula)
        };
        let (low, high) = (end(&self.low, "-∞"), end(&self.high, "∞"));
        let (open, close) = (
            ['(', '['][usize::from(self.includes_low)],
            [')', ']'][usize::from(self.includes_high)],
        );
        if self.is_point { write!(f, "{{{low}}}") } else { write!(f, "{open}{low}, {high}{close}") }
    }
}
