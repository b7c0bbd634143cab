//! Butcher's simplifying assumptions B, C and D, and the row sums.

use super::moments::Moments;
use crate::analysis::reading::{Reading, Slack};
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::linear::Vector;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;

/// Above the sixth power, a true defect can be as small as a loss of precision.
pub(in crate::analysis) fn slack<S>(power: usize, scale: &S) -> Slack<'_, S> {
    if power <= 6 { Slack::Beside(scale) } else { Slack::None }
}

/// The largest orders of B, C and D. `None` means that it holds for every order.
#[derive(Clone, Debug)]
pub(crate) struct Simplifying {
    pub b: usize,
    pub c: Option<usize>,
    pub d: Option<usize>,
}

impl Simplifying {
    pub fn stage_order(&self) -> usize {
        self.c.map_or(self.b, |c| c.min(self.b))
    }

    /// Butcher's theorem: B(p), C(η) and D(ζ) with p ≤ η + ζ + 1 and p ≤ 2η + 2 give order p.
    pub fn guaranteed_order(&self) -> usize {
        let (eta, zeta) = (self.c.unwrap_or(self.b), self.d.unwrap_or(self.b));
        self.b.min(eta + zeta + 1).min(2 * eta + 2)
    }

    /// Whether the trees of this order whose root has one child are left to D(1), which gives
    /// Φ([t]) = Φ(t) − Φ(t with one more leaf on its root). Up to order 10 they cost next to
    /// nothing, and show more of how well a rounded table holds.
    pub fn implies_stems(&self, order: usize) -> bool {
        order > 10 && self.d != Some(0)
    }
}

/// B(p): bᵀc^(k−1) = 1/k for k ≤ p. No rule on m nodes goes beyond 2m.
pub(in crate::analysis) fn quadrature_order<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
) -> usize {
    let most = 2 * moments.method.stages();
    let holds = |&k: &usize| {
        // By itself it may be tiny and true. With the tall tree beside it, it is a whole order.
        let mut fails =
            |&(j, l): &(usize, usize)| !reading.vanishes(&moments.residual(j, l), Slack::Order(k));
        reading.attempt(|| [(0, k - 1), (k - 1, 0)].into_iter().find(&mut fails)).is_none()
            || reading.vanishes(&moments.residual(0, k - 1), Slack::Relative)
    };
    (1..=most).take_while(holds).count()
}

/// The residuals of C and D obey a linear recurrence in k of this length, so if that many vanish,
/// all do.
fn recurrence_length<S: Scalar>(method: &Algebra<S>) -> usize {
    2 * method.stages() + 2
}

/// C(η): τ_k = 0 for k ≤ η. The witness is the first component that fails.
pub(in crate::analysis) fn stage_condition<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
) -> Option<(usize, Witness)> {
    let (basis, one) = (moments.method.basis, R::Scalar::one());
    (2..=recurrence_length(moments.method)).find_map(|power| {
        let defect = moments.stage_defect(power).to_vec();

        let index = reading
            .attempt(|| defect.iter().position(|x| !reading.vanishes(x, slack(power, &one))))?;
        Some((
            power - 1,
            Witness::StageDefect { power, basis, index, value: reading.value(&defect[index]) },
        ))
    })
}

/// D(ζ): Σᵢ bᵢcᵢ^(k−1)aᵢⱼ = bⱼ(1 − cⱼᵏ)/k for k ≤ ζ.
pub(in crate::analysis) fn column_condition<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
) -> Option<usize> {
    let (last, one) = (recurrence_length(moments.method), R::Scalar::one());
    let fails = |&k: &usize| {
        let residual = column_defect(moments, k).to_vec();
        let fails = |x: &&R::Scalar| !reading.vanishes(x, slack(k, &one));
        reading.attempt(|| residual.iter().find(fails)).is_some()
    };
    (1..=last).find(fails).map(|k| k - 1)
}

/// k·Σᵢ bᵢcᵢ^(k−1)aᵢⱼ − bⱼ(1 − cⱼᵏ), for each j.
pub(crate) fn column_defect<S: Scalar>(moments: &mut Moments<'_, S>, k: usize) -> Vector<S> {
    let method = moments.method;
    let left = method.q.apply_transposed(&method.gram.apply(moments.power(k - 1)));
    let weighted = method.gram.apply(moments.power(k));
    Vector::combination(&[
        (S::integer(k), &left),
        (S::one(), &weighted),
        (S::integer(-1), &method.b),
    ])
}

/// c = Q·1, if nodes are given.
pub(in crate::analysis) fn row_sums<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Verdict {
    let mut nodes = method.given_nodes.iter().flatten().enumerate();
    Verdict(nodes.find_map(|(stage, node)| {
        let difference = node.minus(&method.c.get(stage, stage));
        let fails = !reading.vanishes(&difference, Slack::Order(1));
        fails.then(|| Witness::RowSum { stage, difference: reading.value(&difference) })
    }))
}
