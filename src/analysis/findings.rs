//! Everything that has been decided about one method.

use super::defects::Defect;
use super::measures::error_norms::PrincipalError;
use super::measures::{Extent, Measures};
use super::motion::oscillator::Margins;
use super::order::scheme::Goal;
use super::order::{Order, Orders};
use super::rates::decay::Modes;
use super::reading::tolerant::Rounding;
use super::stability::Stability;
use super::stability::rational_function::RationalFunction;
use super::structure::Structure;
use super::witness::{Verdict, Witness};
use crate::diagnosis::results::{Likeness, Suspect};
use crate::exact::number::value::Value;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;
use crate::tableau::origin::Source;

/// The verdicts on a method, each with its evidence. [`verify`](crate::verify) returns them.
///
/// They are proofs if [`Findings::is_exact`]; otherwise they hold to [`Findings::digits`] digits.
///
/// A pair and a Rosenbrock method have their own orders, and the latter its own stability function.
/// The other accessors are about one Butcher tableau: for a pair they give what both
/// [halves](Findings::halves) have, and for a Rosenbrock method they describe α + Γ with its weights.
/// For a Nyström, splitting or composition method they give false or 0, unless it has the property.
#[derive(Clone, Debug)]
pub struct Findings {
    pub(crate) tableau: Tableau,
    /// Present if the evidence is approximate, with the order of the numbers as written.
    pub(crate) rounding: Option<(Rounding, Order)>,
    pub(crate) row_sums: Verdict,
    pub(crate) orders: Orders,
    /// Present if the nodes are not the row sums.
    pub(crate) nonautonomous: Option<Order>,
    pub(crate) embedded: Option<Orders>,
    pub(crate) stage_order_witness: Option<Witness>,
    pub(crate) weak_stage_order: (usize, Option<Witness>),
    pub(crate) structure: Option<Structure>,
    pub(crate) invertible: Verdict,
    pub(crate) stiffly_accurate: Verdict,
    pub(crate) stability: Stability,
    /// Present if it was asked for, and there are embedded weights.
    pub(crate) embedded_stability: Option<Stability>,
    pub(crate) assumption_1_2: Verdict,
    pub(crate) spectrum: Verdict,
    pub(crate) algebraically_stable: Verdict,
    pub(crate) symplectic: Verdict,
    pub(crate) symmetric: Option<Verdict>,
    pub(crate) defects: Vec<Defect>,
    pub(crate) modes: Option<Modes>,
    pub(crate) measures: Option<Measures>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) likeness: Option<Likeness>,
    pub(crate) particulars: Particulars,
}

/// Each is present in the forms that have it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Particulars {
    /// Explicit, then implicit.
    pub halves: Vec<Findings>,
    pub same_nodes: Option<Verdict>,
    pub w_order: Option<Order>,
    pub alpha_sums: Option<Verdict>,
    pub dense: Option<Dense>,
    pub nystrom_order: Option<Order>,
    pub oscillator: Option<Margins>,
    /// Of a form of motion, once the whole analysis is done.
    pub interval: Option<Extent>,
    /// Likewise, if the measures are asked for.
    pub principal_error: Option<PrincipalError>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dense {
    pub order: Order,
    /// b(1) = b
    pub continuous: Verdict,
    /// Continuous, and its slopes at both ends are the values of f there.
    pub smooth: Verdict,
}

/// Something that the user should know, though it refutes no claim.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// A fixed name, such as `hidden-pole` or `precision-loss`.
    pub code: &'static str,
    /// The same for people.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(concern: Concern, message: impl Into<String>) -> Self {
        Self { code: concern.code(), message: message.into() }
    }

    /// `None` for a warning on a study or on a probed order, which is about no tableau.
    pub(crate) fn concern(&self) -> Option<Concern> {
        Concern::of_code(self.code)
    }

    pub(crate) fn is_among(&self, concerns: &[Concern]) -> bool {
        self.concern().is_some_and(|own| concerns.contains(&own))
    }
}

impl Tableau {
    /// The notation or the language of its file; `None` if it has no file.
    pub fn notation(&self) -> Option<&str> {
        Some(self.origin.notation).filter(|notation| !notation.is_empty())
    }

    /// Where each part stands in its file, and what was assumed in reading it.
    pub fn read_from(&self) -> &[Source] {
        &self.origin.parts
    }

    /// What the user should know of how it was read. The findings repeat these.
    pub fn warnings(&self) -> Vec<Warning> {
        self.origin
            .warnings
            .iter()
            .map(|(concern, message)| Warning::new(*concern, message))
            .collect()
    }
}

impl Findings {
    /// The method that was examined.
    pub fn tableau(&self) -> &Tableau {
        &self.tableau
    }

    /// Whether every verdict is proved for the numbers as written.
    pub fn is_exact(&self) -> bool {
        self.rounding.is_none()
    }

    /// For a rounded table, the digits to which the accepted conditions hold.
    pub fn digits(&self) -> Option<u32> {
        self.rounding.as_ref().map(|(rounding, _)| rounding.digits)
    }

    /// For a rounded table, what it took to accept them.
    pub fn rounding(&self) -> Option<&Rounding> {
        self.rounding.as_ref().map(|(rounding, _)| rounding)
    }

    /// Whether the nodes are the row sums; true if none are given.
    pub fn row_sums(&self) -> bool {
        self.row_sums.holds()
    }

    /// The classical order p; only a lower bound unless [`Findings::order_is_decided`].
    pub fn order(&self) -> usize {
        self.orders.classical.value
    }

    /// False if the order is 16 or more and Butcher's theorem does not settle it.
    pub fn order_is_decided(&self) -> bool {
        self.orders.classical.witness.is_some()
    }

    /// The order on y' = f(t, y) with the nodes as given; [`Findings::order`] if they are the row sums.
    pub fn nonautonomous_order(&self) -> usize {
        self.nonautonomous.as_ref().map_or(self.order(), |order| order.value)
    }

    /// The order with the embedded weights, if there are any.
    pub fn embedded_order(&self) -> Option<usize> {
        self.embedded.as_ref().map(|orders| orders.classical.value)
    }

    /// The findings on the explicit and on the implicit half of a pair; empty for other forms.
    pub fn halves(&self) -> &[Self] {
        &self.particulars.halves
    }

    /// The order of a Rosenbrock method with any fixed matrix in place of the Jacobian.
    pub fn w_order(&self) -> Option<usize> {
        self.particulars.w_order.as_ref().map(|order| order.value)
    }

    /// For a splitting method, the order if `a` drifts and `b` kicks.
    pub fn nystrom_order(&self) -> Option<usize> {
        self.particulars.nystrom_order.as_ref().map(|order| order.value)
    }

    /// For a Nyström or splitting method, the largest x such that it is stable on y″ = −ω²y for hω ≤ x.
    pub fn oscillator_interval(&self) -> Option<&Extent> {
        self.particulars.interval.as_ref()
    }

    /// The leading term of the local error, after [`Options::all_measures`](crate::Options::all_measures).
    pub fn principal_error(&self) -> Option<&PrincipalError> {
        let of_tableau = self.measures.as_ref().and_then(|all| all.principal_error.as_ref());
        of_tableau.or(self.particulars.principal_error.as_ref())
    }

    /// The order of the dense output, as an identity in θ.
    pub fn dense_order(&self) -> Option<usize> {
        self.particulars.dense.as_ref().map(|dense| dense.order.value)
    }

    /// The largest p with bᵀQʲc^ℓ = ℓ!/(j+ℓ+1)! for j + ℓ < p.
    pub fn linear_order(&self) -> usize {
        self.orders.linear.value
    }

    /// The stage order q = min(B, C).
    pub fn stage_order(&self) -> usize {
        self.orders.simplifying.stage_order()
    }

    /// The largest ℓ ≤ B with r_{j,0} ≡ 0 for all j ≤ ℓ.
    pub fn weak_stage_order(&self) -> usize {
        self.weak_stage_order.0
    }

    /// Explicit, diagonally implicit or fully implicit; `None` if undecided.
    pub fn structure(&self) -> Option<Structure> {
        self.structure
    }

    /// Whether Q is invertible.
    pub fn invertible(&self) -> bool {
        self.invertible.holds()
    }

    /// Whether b is the last row of Q.
    pub fn stiffly_accurate(&self) -> bool {
        self.stiffly_accurate.holds()
    }

    /// r(z) in lowest terms; `None` for a pair, whose halves have one each.
    pub fn stability_function(&self) -> Option<&RationalFunction> {
        self.tableau.form().has_stability_function().then_some(&self.stability.r)
    }

    /// E(y) = |D(iy)|² − |N(iy)|², from the constant term up; `None` for a pair.
    pub fn e_polynomial(&self) -> Option<&[Value]> {
        self.stability_function().map(|_| &self.stability.e[..])
    }

    /// Present after [`Options::all_measures`](crate::Options::all_measures). Of a pair, each half has them.
    pub fn measures(&self) -> Option<&Measures> {
        self.measures.as_ref()
    }

    /// The limit of the stability function; `None` if it is unbounded.
    pub fn r_infinity(&self) -> Option<&Value> {
        self.stability.r_infinity.as_ref()
    }

    /// Whether |r(z)| ≤ 1 on Re z ≤ 0.
    pub fn a_stable(&self) -> bool {
        self.stability.a_stable.holds()
    }

    /// A-stable with r(∞) = 0.
    pub fn l_stable(&self) -> bool {
        self.stability.l_stable.holds()
    }

    /// Q is invertible and the method is A-stable.
    pub fn assumption_1_2(&self) -> bool {
        self.assumption_1_2.holds()
    }

    /// |r(it)| < 1 for all real t ≠ 0, and r(∞) < 1.
    pub fn assumption_1_3(&self) -> bool {
        self.stability.assumption_1_3.holds()
    }

    /// Whether every eigenvalue of Q has a positive real part.
    pub fn spectrum_in_right_half_plane(&self) -> bool {
        self.spectrum.holds()
    }

    /// b ≥ 0, and M = diag(b)Q + Qᵀdiag(b) − bbᵀ is positive semidefinite.
    pub fn algebraically_stable(&self) -> bool {
        self.algebraically_stable.holds()
    }

    /// M = 0.
    pub fn symplectic(&self) -> bool {
        self.symplectic.holds()
    }

    /// Whether the tableau equals that of its adjoint, up to the order of the stages. Also
    /// false if that is past the limit on work, which takes an array that is built for it.
    pub fn symmetric(&self) -> bool {
        self.symmetric.as_ref().is_some_and(Verdict::holds)
    }

    /// The Lemma 4.1 table, by ℓ and then by β. It has no β = −1 if Q is singular.
    pub fn defects(&self) -> &[Defect] {
        &self.defects
    }

    /// What the user should know besides the verdicts.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Entries that are probably wrong, likeliest first.
    pub fn suspects(&self) -> &[Suspect] {
        &self.suspects
    }

    /// The catalogue name or `family:stages` that the table equals, to its digits.
    pub fn known_as(&self) -> Option<&str> {
        self.likeness.as_ref().filter(|known| known.is_equal).map(|known| known.name.as_str())
    }

    /// The known method that it nearly equals, while it lacks a property of it.
    pub fn closest(&self) -> Option<&str> {
        self.likeness.as_ref().filter(|known| known.is_near_miss).map(|known| known.name.as_str())
    }

    /// More on [`Findings::known_as`] or [`Findings::closest`].
    pub fn known(&self) -> Option<&Likeness> {
        self.likeness.as_ref()
    }

    /// The suspects of the likeliest repair.
    pub fn first_repair(&self) -> &[Suspect] {
        &self.suspects[..self.suspects.partition_point(|suspect| suspect.repair == 1)]
    }

    /// `None` if it has no such weights.
    pub(crate) fn order_of(&self, goal: Goal) -> Option<usize> {
        match goal {
            Goal::Step => Some(self.order()),
            Goal::Embedded => self.embedded_order(),
            Goal::W => self.w_order(),
            Goal::Dense => self.dense_order(),
            Goal::Nystrom => self.nystrom_order(),
        }
    }

    /// Whether its declaration allows such warnings.
    pub(crate) fn accepts(&self, concern: Concern) -> bool {
        self.tableau.origin.allowed.contains(&concern)
    }

    pub(crate) fn has_accepted(&self, warning: &Warning) -> bool {
        warning.is_among(&self.tableau.origin.allowed)
    }

    pub(crate) fn has_warning(&self, concern: Concern) -> bool {
        self.warnings.iter().any(|warning| warning.is_among(&[concern]))
    }

    /// The order that the file states in passing, with its line, if the method falls short of it.
    pub(crate) fn missed_order(&self) -> Option<(usize, usize)> {
        self.tableau
            .origin
            .declared_order
            .filter(|(order, _)| self.order() < *order && self.order_is_decided())
    }

    pub(crate) fn precision_loss(&self) -> Option<f64> {
        self.rounding.as_ref().and_then(|(rounding, _)| rounding.loss())
    }

    pub(crate) fn warn(&mut self, concern: Concern, message: impl Into<String>) {
        self.warnings.push(Warning::new(concern, message));
    }
}
