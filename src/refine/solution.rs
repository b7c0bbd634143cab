//! Looks for a method near a table, with as many of its properties and as good a proof as can be had.

use super::known::namesake;
use super::proof::conditions::{Conditions, Need};
use super::proof::elimination::Reduction;
use super::proof::evidence::{Enclosure, Evidence};
use super::proof::unknowns::Unknowns;
use super::search::bits;
use super::search::chart::{Chart, Choice, Tangent};
use super::search::descent::{Point, nearest};
use super::search::guesses::{QUICK_BITS, guesses};
use crate::analysis::findings::Findings;
use crate::analysis::reading::tolerant::Rounding;
use crate::exact::ball::Exact;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::Position;
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;

/// Cancellation in the conditions costs fewer digits than this.
pub(super) const GUARD_DIGITS: u32 = 40;
/// Numbers are guessed from so many digits.
const GUESSING_DIGITS: f64 = 600.0;
/// Word operations for all attempts at a proof, and for those at an exact table if one is wanted.
const PROOF_BUDGET: u64 = 2_200_000_000;
const EXACT_TABLE_BUDGET: u64 = 4_000_000_000;

/// With more, other choices of the free ones take long and seldom help.
const FEW_UNKNOWNS: usize = 50;

pub(super) struct Solution {
    /// Exact, or right to more digits than were asked for.
    pub values: Sheet<Number>,
    pub evidence: Evidence,
    /// The entries that did not look rounded, and are no longer the same.
    pub moved: Vec<Position>,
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
        Some(self.solution(values, Evidence::of_table(self.findings, exact, Need::Aid)?))
    }

    /// Gives up the properties one by one, the least first.
    pub fn run(&self) -> Option<Solution> {
        let nearest = |need| [true, false].into_iter().find_map(|x| self.nearest(need, x));
        let locus = nearest(Need::Aid).or_else(|| {
            let least = nearest(Need::Order)?;
            let needs = [Need::Estimate, Need::Rest, Need::Stability, Need::Structure];
            needs.into_iter().find_map(nearest).or(Some(least))
        })?;
        self.best(&locus)
    }

    fn solution(&self, values: Sheet<Number>, evidence: Evidence) -> Solution {
        let short = self.entries.iter().filter(|(at, _)| self.precision.is_short(*at));
        let moved = short.filter(|(at, entry)| !values.at(*at).equals(&entry.value));
        Solution { moved: moved.map(|(at, _)| at).collect(), values, evidence }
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
        let budget = if self.wants_exact { EXACT_TABLE_BUDGET } else { PROOF_BUDGET };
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
        // Only an exact table that was asked for is worth moving more of the short entries.
        let most_moved = so_far.best.as_ref().filter(|_| !self.wants_exact).map(|x| x.moved.len());
        let is_faithful =
            |(_, x): &(_, Solution)| most_moved.is_none_or(|most| x.moved.len() <= most);
        let Some((chart, found)) = self.solved(locus, choice).filter(is_faithful) else {
            return false;
        };
        (self.progress)("proving that the method exists");
        let prove = || self.prove(locus, &chart, &found, lattice_bits);
        let proved = work::drawing_on(&mut so_far.budget, prove).flatten();
        let is_enough =
            |x: &Solution| !self.wants_exact || matches!(x.evidence, Evidence::Exact(_));
        let is_settled = proved.as_ref().is_some_and(is_enough) || so_far.budget == 0;
        // Of two results that are not enough, the earlier has moved less.
        let is_first = so_far.best.as_ref().is_none_or(|x| matches!(x.evidence, Evidence::None));
        let proved = proved.filter(|x| is_first || is_enough(x));
        so_far.best = proved.or(so_far.best.take()).or(Some(found));
        is_settled
    }

    fn solved(&self, locus: &Locus<'_>, choice: Choice) -> Option<(Chart, Solution)> {
        (self.progress)("solving the conditions to many digits");
        let Locus { conditions, point, tangent } = locus;
        let mut chart = tangent.chart(conditions, point, choice, self.rounding.excess);
        let digits = self.digits.max(GUESSING_DIGITS).max(3.0 * point.digits);
        chart.solve(conditions, point, digits + 20.0)?;
        // Newton's method leaves noise on an entry that is zero, or has not moved at all.
        let noise = f64::from(GUARD_DIGITS) / 2.0 - digits;
        let values = conditions.unknowns.table(&chart.values()).map_placed(|at, x| {
            let is_same = |plain: &Number| x.minus(plain).enclose(16).size().log10() < noise;
            let plain = [self.entries.at(at).value.clone(), Number::zero()];
            plain.into_iter().find(is_same).unwrap_or_else(|| x.clone())
        });
        self.is_near(&values).then(|| (chart, self.solution(values, Evidence::None)))
    }

    fn prove(
        &self,
        locus: &Locus<'_>,
        chart: &Chart,
        found: &Solution,
        lattice_bits: u32,
    ) -> Option<Solution> {
        let Locus { conditions, point, .. } = locus;
        let (unknowns, tableau) = (&conditions.unknowns, &self.findings.tableau);
        let mut scope =
            if unknowns.is_rational() { Scope::default() } else { tableau.scope.clone() };
        let guesses = guesses(unknowns, chart, bits(GUESSING_DIGITS), lattice_bits, &mut scope);
        let reduction = Reduction::new(conditions, &guesses)?;
        if let Some(values) =
            reduction.exact().map(|x| unknowns.table(&x)).filter(|x| self.is_near(x))
        {
            let exact =
                Tableau { scope, ..tableau.with_sheet(values.map(|x| Entry::exact(x.clone()))) };
            let evidence = Evidence::of_table(self.findings, exact, conditions.need)?;
            return Some(self.solution(values, evidence));
        }
        let enclosure = (!reduction.open.is_empty())
            .then(|| Enclosure::new(conditions, &reduction, &chart.x, bits(point.digits)))??;
        // The proof is about this box, so the table that is written must be the one in it.
        let is_inside = found.values.iter().all(|(at, x)| {
            let gap = enclosure.entries.at(at).minus(&x.enclose(2 * bits(point.digits)));
            gap.size().log10() < -0.75 * point.digits
        });
        is_inside.then(|| self.solution(found.values.clone(), Evidence::Enclosure(enclosure)))
    }
}
