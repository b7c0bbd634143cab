//! The functions r_{ℓ,β}(z) = z·bᵀ(I − zQ)⁻¹Q^β τ_ℓ of Lemma 4.1, and the weak stage order.
//!
//! The coefficient of z^(j+1) is bᵀQ^(j+β)τ_ℓ. If the first m vanish, all do (Cayley-Hamilton).

use super::order::moments::Moments;
use super::order::simplifying::slack;
use super::reading::{Reading, Slack};
use super::stability::rational_function::RationalFunction;
use super::witness::Witness;
use crate::exact::linear::Vector;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;

/// One row of the Lemma 4.1 table: how fast r_{ℓ,β} vanishes at 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Defect {
    /// ℓ, from 1 to the order p.
    pub ell: usize,
    /// β: −1, 0 or 1.
    pub beta: i8,
    /// The true vanishing order and the coefficient of that power of z; `None` if r_{ℓ,β} ≡ 0.
    pub leading_term: Option<(usize, Value)>,
    /// The lemma's bound p + 1 − ℓ − β.
    pub bound: usize,
    /// For β = −1 the lemma needs a stiffly accurate method.
    pub lemma_applies: bool,
    pub(crate) function: Option<RationalFunction>,
}

impl Defect {
    /// The true vanishing order; `None` for ∞.
    pub fn order(&self) -> Option<usize> {
        self.leading_term.as_ref().map(|(order, _)| *order)
    }

    /// r_{ℓ,β} in lowest terms, after [`Options::defect_functions`](crate::Options::defect_functions).
    pub fn function(&self) -> Option<&RationalFunction> {
        self.function.as_ref()
    }

    /// Whether the lemma applies and its bound is attained.
    pub fn is_sharp(&self) -> bool {
        self.lemma_applies && self.order() == Some(self.bound)
    }
}

pub(super) struct Defects<'a, 'm, R: Reading> {
    reading: &'a R,
    moments: &'a mut Moments<'m, R::Scalar>,
    /// det(I − zQ)
    determinant: &'a Polynomial<R::Scalar>,
    /// bᵀQ⁻¹
    inverse_row: Option<Vector<R::Scalar>>,
    order: usize,
    /// τ_ℓ = 0 up to here.
    stage_condition: usize,
}

impl<'a, 'm, R: Reading> Defects<'a, 'm, R> {
    pub fn new(
        reading: &'a R,
        moments: &'a mut Moments<'m, R::Scalar>,
        determinant: &'a Polynomial<R::Scalar>,
        order: usize,
        stage_condition: Option<usize>,
    ) -> Self {
        let m = moments.method.stages();
        // Cayley-Hamilton: Σ dₖQ^(m−k) = 0 gives Q⁻¹ from powers that are needed anyway.
        let inverse_row = (determinant.degree() == m).then(|| {
            let factors = determinant.monic().coefficients()[..m].to_vec();
            let rows = moments.rows_through(m - 1).iter().rev();
            Vector::combination(&factors.iter().map(Scalar::negated).zip(rows).collect::<Vec<_>>())
        });
        let stage_condition = stage_condition.unwrap_or(usize::MAX);
        Self { reading, moments, determinant, inverse_row, order, stage_condition }
    }

    /// bᵀQʲτ_ℓ with j = k + β, and the first of its two terms.
    fn coefficient(&mut self, ell: usize, beta: i8, k: usize) -> (R::Scalar, R::Scalar) {
        let first = match (k.checked_add_signed(beta.into()), &self.inverse_row) {
            (None, Some(row)) => row.dot(self.moments.power(ell)),
            (j, _) => self.moments.get(j.unwrap_or(0), ell),
        };
        let second = self.moments.get(k + (beta + 1) as usize, ell - 1).times_integer(ell);
        (first.minus(&second), first)
    }

    /// The first k for which the order conditions do not say that the coefficient is zero.
    fn first_open(&self, ell: usize, beta: i8) -> usize {
        (self.order - ell.min(self.order)).saturating_add_signed(-isize::from(beta))
    }

    fn is_identically_zero(&mut self, ell: usize) -> bool {
        let (reading, open) = (self.reading, self.first_open(ell, 0)..self.moments.method.stages());
        let mut fails = |k: usize| {
            let (x, size) = self.coefficient(ell, 0, k);
            // Both terms may vanish, and then neither is a scale for the other.
            let has_scale = !reading.aside(|| reading.is_zero(&size));
            !reading.vanishes(&x, if has_scale { slack(ell, &size) } else { Slack::None })
        };
        reading.attempt(|| open.clone().find(|&k| fails(k))).is_none()
    }

    fn leading_term(&mut self, ell: usize, beta: i8) -> Option<(usize, Value)> {
        let (reading, m) = (self.reading, self.moments.method.stages());
        // bᵀQ⁻¹τ_ℓ is no order condition.
        let open = (0..usize::from(beta < 0)).chain(self.first_open(ell, beta)..m);
        open.into_iter().find_map(|k| {
            let x = self.coefficient(ell, beta, k).0;
            (!reading.is_zero(&x)).then(|| (k + 1, reading.value(&x)))
        })
    }

    fn vanishes_for(&mut self, ell: usize) -> bool {
        ell <= self.stage_condition || self.is_identically_zero(ell)
    }

    /// The largest ℓ ≤ B with r_{j,0} ≡ 0 for all j ≤ ℓ, and why the next fails, unless B does.
    pub fn weak_stage_order(&mut self, b: usize) -> (usize, Option<Witness>) {
        let Some(ell) = (1..=b).find(|&ell| !self.vanishes_for(ell)) else { return (b, None) };
        let term = self.leading_term(ell, 0);
        (ell - 1, term.map(|(power, coefficient)| Witness::WeakDefect { ell, power, coefficient }))
    }

    /// By ℓ and then by β; without β = −1 if Q is singular.
    pub fn table(&mut self, stiffly_accurate: bool, with_functions: bool) -> Vec<Defect> {
        let mut table = Vec::new();
        for ell in 1..=self.order {
            let zero = self.vanishes_for(ell);
            for beta in if self.inverse_row.is_some() { -1..=1 } else { 0..=1_i8 } {
                let leading_term = if zero { None } else { self.leading_term(ell, beta) };
                let first = leading_term.as_ref().map(|(order, _)| *order);
                table.push(Defect {
                    function: with_functions.then(|| self.function(ell, beta, first)),
                    bound: (self.order + 1 - ell).saturating_add_signed(-isize::from(beta)),
                    lemma_applies: beta >= 0 || stiffly_accurate,
                    ell,
                    beta,
                    leading_term,
                });
            }
        }
        table
    }

    /// The numerator over det(I − zQ) has degree at most m, so m terms of the series fix it.
    fn function(&mut self, ell: usize, beta: i8, first: Option<usize>) -> RationalFunction {
        let m = self.moments.method.stages();
        let term = |power: usize| match first.is_some_and(|first| power >= first) {
            true => self.coefficient(ell, beta, power - 1).0,
            false => Scalar::zero(),
        };
        let series = Polynomial::new((0..=m).map(term).collect());
        let numerator = self.reading.trimmed(&series.times_below(self.determinant, m + 1));
        RationalFunction::in_lowest_terms(self.reading, &numerator, self.determinant)
    }
}
