//! Looks for a method near a table, with as many of its properties and as good a proof as can be had.

use super::conditions::{Conditions, Need};
use super::known::namesake;
use super::proof::elimination::Reduction;
use super::proof::guesses::{QUICK_BITS, guesses};
use super::proof::krawczyk;
use super::proof::stability::{self, Verdicts};
use super::refinement::lost;
use super::search::bits;
use super::search::chart::{Chart, Choice, Tangent};
use super::search::descent::{Point, nearest};
use super::unknowns::Unknowns;
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::reading::tolerant::Rounding;
use crate::exact::ball::Exact;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;

/// Numbers are guessed from so many digits.
const GUESSING_DIGITS: f64 = 600.0;
/// Word operations for all attempts at a proof, and for those at an exact table if one is wanted.
const PROOF_BUDGETS: (u64, u64) = (2_200_000_000, 4_000_000_000);

/// With more, other choices of the free ones take long and seldom help.
const FEW_UNKNOWNS: usize = 50;

pub(super) enum Evidence {
    /// The findings on the exact table.
    Exact(Box<Findings>),
    /// The stability of the method, or of each half.
    Enclosure(Vec<Verdicts>),
    None,
}

pub(super) struct Solution {
    /// Exact, or right to more digits than were asked for.
    pub values: Sheet<Number>,
    pub evidence: Evidence,
    /// The properties beyond this were not asked for, and an enclosure says nothing of them.
    pub need: Need,
}

/// The solutions of some conditions, where they come nearest to the table.
struct Locus<'a> {
    conditions: Conditions<'a>,
    point: Point,
    tangent: Tangent,
}

struct Attempts {
    best: Option<Solution>,
    budget: u64,
}

pub(super) struct Search<'a> {
    pub findings: &'a Findings,
    pub entries: &'a Sheet<Entry>,
    pub precision: &'a Precision,
    pub rounding: &'a Rounding,
    pub digits: f64,
    /// An enclosure is no reason to stop.
    pub wants_exact: bool,
    pub progress: &'a dyn Fn(&str),
}

impl Search<'_> {
    pub fn among_known(&self) -> Option<Solution> {
        let known = namesake(self.findings, self.entries, bits(self.digits));
        let (exact, values) = known.filter(|(_, values)| self.is_near(values))?;
        self.verified(exact, values, Need::Aid)
    }

    /// Gives up the properties one by one, the least first.
    pub fn run(&self) -> Option<Solution> {
        let faithful = [true, false].into_iter().find_map(|x| self.nearest(Need::Aid, x));
        let locus = faithful.or_else(|| {
            let least = self.nearest(Need::Order, false)?;
            let mut needs = [Need::Rest, Need::Stability, Need::Structure].into_iter();
            needs.find_map(|need| self.nearest(need, false)).or(Some(least))
        })?;
        self.best(&locus)
    }

    fn nearest(&self, need: Need, is_faithful: bool) -> Option<Locus<'_>> {
        (self.progress)("looking for the nearest method");
        let unknowns = Unknowns::new(
            self.entries,
            self.precision,
            self.rounding,
            self.findings.row_sums(),
            is_faithful,
        );
        let working = bits(self.digits);
        let conditions =
            Conditions::new(self.findings, unknowns, need, self.rounding.excess + 1.0, working);
        let point = nearest(&conditions, self.rounding)?;
        let x: Vec<Number> = point.x.iter().map(|x| x.midpoint().into()).collect();
        let is_near = self.is_near(&conditions.unknowns.table(&x));
        is_near.then(|| Locus { tangent: Tangent::new(&conditions, &point), conditions, point })
    }

    fn is_near(&self, values: &Sheet<Number>) -> bool {
        self.entries.iter().all(|(at, entry)| {
            let gap = values.at(at).minus(&entry.value);
            let allowed = self.precision.place(at).map(|place| self.rounding.leash(place));
            gap.is_exactly_zero() || allowed.is_some_and(|x| gap.enclose(16).size().log10() <= x)
        })
    }

    /// Tries several choices of the free values, until one gives a proof that is good enough.
    fn best(&self, locus: &Locus<'_>) -> Option<Solution> {
        let budget = if self.wants_exact { PROOF_BUDGETS.1 } else { PROOF_BUDGETS.0 };
        let (mut so_far, all_bits) = (Attempts { best: None, budget }, bits(GUESSING_DIGITS));
        let is_small = locus.point.x.len() <= FEW_UNKNOWNS;
        let has_choice = !locus.tangent.is_a_point(&locus.point) && (is_small || self.wants_exact);
        let choices = [Choice::EarlyRows, Choice::Weights, Choice::LateRows];
        for choice in choices.into_iter().take(if has_choice { 3 } else { 1 }) {
            if self.settles(&mut so_far, locus, choice, QUICK_BITS) {
                return so_far.best;
            }
        }
        // An entry that its author chose can force an irrational node. Then let that entry go.
        let loose = is_small.then(|| self.nearest(locus.conditions.need, false)).flatten();
        let others =
            loose.iter().flat_map(|loose| [(loose, Choice::Stages), (loose, Choice::Nodes)]);
        for (locus, choice) in others.chain([(locus, Choice::EarlyRows)]) {
            if self.settles(&mut so_far, locus, choice, all_bits) {
                break;
            }
        }
        so_far.best
    }

    /// Makes one attempt, and says whether to stop.
    fn settles(
        &self,
        so_far: &mut Attempts,
        locus: &Locus<'_>,
        choice: Choice,
        lattice_bits: u32,
    ) -> bool {
        let Some((chart, found)) = self.solved(locus, choice) else { return false };
        (self.progress)("proving that the method exists");
        let prove = || self.prove(locus, &chart, &found, lattice_bits);
        let proved = work::drawing_on(&mut so_far.budget, prove).flatten();
        let is_enough =
            |x: &Solution| !self.wants_exact || matches!(x.evidence, Evidence::Exact(_));
        let is_settled = proved.as_ref().is_some_and(is_enough) || so_far.budget == 0;
        so_far.best = proved.or(so_far.best.take()).or(Some(found));
        is_settled
    }

    fn solved(&self, locus: &Locus<'_>, choice: Choice) -> Option<(Chart, Solution)> {
        (self.progress)("solving the conditions to many digits");
        let Locus { conditions, point, tangent } = locus;
        let mut chart = tangent.chart(conditions, point, choice, self.rounding.excess);
        let digits = self.digits.max(GUESSING_DIGITS).max(3.0 * point.digits);
        chart.solve(conditions, point, digits + 20.0)?;
        let values =
            Some(conditions.unknowns.table(&chart.values())).filter(|x| self.is_near(x))?;
        Some((chart, Solution { values, evidence: Evidence::None, need: conditions.need }))
    }

    fn prove(
        &self,
        locus: &Locus<'_>,
        chart: &Chart,
        found: &Solution,
        lattice_bits: u32,
    ) -> Option<Solution> {
        let Locus { conditions, point, .. } = locus;
        let (unknowns, tableau, need) = (&conditions.unknowns, &self.findings.tableau, found.need);
        let mut scope =
            if unknowns.is_rational() { Scope::default() } else { tableau.scope.clone() };
        let guesses = guesses(unknowns, chart, bits(GUESSING_DIGITS), lattice_bits, &mut scope);
        let reduction = Reduction::new(conditions, &guesses)?;
        if let Some(values) =
            reduction.exact().map(|x| unknowns.table(&x)).filter(|x| self.is_near(x))
        {
            let exact =
                Tableau { scope, ..tableau.with_sheet(values.map(|x| Entry::exact(x.clone()))) };
            return self.verified(exact, values, need);
        }
        let working = bits(point.digits);
        let x = (!reduction.open.is_empty())
            .then(|| krawczyk::enclose(conditions, &reduction, &chart.x, working))??;
        // The proof is about this box, so the table that is written must be the one in it.
        x.iter()
            .zip(&chart.x)
            .all(|(x, y)| x.minus(y).size().log10() < -0.75 * point.digits)
            .then_some(())?;
        let sheet = unknowns.sheet(&x, |fixed| fixed.enclose(2 * working));
        let halves = self.findings.halves().iter().zip(sheet.sections());
        let mut subjects: Vec<_> =
            halves.map(|(half, section)| (half, sheet.converted(section))).collect();
        subjects.extend(subjects.is_empty().then(|| (self.findings, sheet.linearised())));
        let decided = subjects.iter().map(|(own, array)| match need >= Need::Stability {
            true => stability::decide(own, array),
            false => stability::undecided(),
        });
        Some(Solution {
            values: found.values.clone(),
            evidence: Evidence::Enclosure(decided.collect()),
            need,
        })
    }

    /// Trusts nothing but the exact verifier.
    fn verified(&self, exact: Tableau, values: Sheet<Number>, need: Need) -> Option<Solution> {
        let exact = Tableau { tolerance: Some(Default::default()), ..exact };
        let findings = decide(&exact, Extras::default());
        let is_kept = lost(self.findings, &findings)
            .iter()
            .all(|(_, _, own)| own.is_none_or(|own| own > need));
        is_kept.then(|| Solution { values, evidence: Evidence::Exact(findings.into()), need })
    }
}
