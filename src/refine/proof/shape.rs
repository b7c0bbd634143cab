//! The zero coefficients of the stability function, as equations.

use num_bigint::BigInt;

use crate::analysis::findings::Findings;
use crate::analysis::order::moments::Moments;
use crate::analysis::stability::{Stability, modulus_squared};
use crate::analysis::witness::Witness;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;

/// Which coefficients of N, D and E are zero in an implicit method.
pub(super) struct Shape {
    /// The degrees of N and of D = det(I − zQ), with no common factor cancelled.
    pub zeros: usize,
    pub poles: usize,
    /// r matches e^z to this order.
    pub order: usize,
    /// The powers of y above that order which E(y) lacks.
    pub gaps: Vec<usize>,
    /// The row of Q that the weights repeat.
    row: Option<usize>,
}

impl Shape {
    pub fn of(findings: &Findings, is_embedded: bool) -> Option<Self> {
        let (Stability { r, e, .. }, order, row) = if is_embedded {
            let stability = findings.embedded_stability.as_ref()?;
            (stability, findings.embedded_order()?, row_of_embedded_weights(findings))
        } else {
            let last = findings.stiffly_accurate().then(|| findings.tableau.stages() - 1);
            (&findings.stability, findings.order(), last)
        };
        let poles = match &findings.invertible.0 {
            Some(Witness::Singular { degree, .. }) => *degree,
            _ => findings.tableau.stages(),
        };
        let cancelled = (poles + 1).saturating_sub(r.denominator.len());
        let zeros = r.numerator.len() - 1 + cancelled;
        let is_gap = |&k: &usize| k % 2 == 0 && e.get(k).is_none_or(|x| x.is_zero());
        let gaps = (order + 1..=2 * zeros.max(poles)).filter(|k| cancelled == 0 && is_gap(k));
        (poles > 0).then(|| Self { zeros, poles, order, gaps: gaps.collect(), row })
    }

    /// N and D with all their coefficients, both times the factorial of the order.
    fn untrimmed<S: Scalar>(&self, moments: &mut Moments<'_, S>) -> [Polynomial<S>; 2] {
        let (m, determinant) =
            (moments.method.stages(), moments.method.q.reversed_characteristic());
        // With 1/k! from the order conditions, r(∞) = 0 is often an equation in γ alone.
        let above = |k: usize| (k + 1..=self.order).map(BigInt::from).product::<BigInt>();
        let term = |k: usize| match k <= self.order {
            true => S::integer(above(k)),
            false => moments.get(k - 1, 0).times_integer(above(0)),
        };
        let series = Polynomial::new((0..=m).map(term).collect());
        [series.times_below(&determinant, m + 1), determinant.scaled(&S::integer(above(0)))]
    }

    /// N, D and E, for a method that satisfies the equations.
    pub fn polynomials<S: Scalar>(&self, moments: &mut Moments<'_, S>) -> [Polynomial<S>; 3] {
        let [n, d] = self.untrimmed(moments);
        let (n, d) = (n.truncated(self.zeros + 1), d.truncated(self.poles + 1));
        let e = modulus_squared(&d).minus(&modulus_squared(&n));
        [n, d, e]
    }

    pub fn equations<S: Scalar>(&self, moments: &mut Moments<'_, S>) -> Vec<S> {
        // N = det(I − z(Q − 1bᵀ)), and weights that repeat a row make that row of the matrix zero.
        let (method, last) = (moments.method, usize::from(self.row.is_some()));
        let m = method.stages();
        let gaps = |i: usize| (0..m).map(move |j| method.b.get(j).minus(&method.q.get(i, j)));
        let mut all: Vec<S> = self.row.into_iter().flat_map(gaps).collect();
        if self.zeros + last < m || self.poles < m {
            let [n, d] = self.untrimmed(moments);
            all.extend((self.zeros + 1..=m - last).map(|k| n.coefficient(k)));
            all.extend((self.poles + 1..=m).map(|k| d.coefficient(k)));
        }
        if !self.gaps.is_empty() {
            let [_, _, e] = self.polynomials(moments);
            all.extend(self.gaps.iter().map(|&k| e.coefficient(k)));
        }
        all
    }
}

fn row_of_embedded_weights(findings: &Findings) -> Option<usize> {
    let array = findings.tableau.entries()?.values();
    let weights = array.b_hat()?;
    array.a.iter().position(|row| row.iter().zip(&weights).all(|(x, y)| x.equals(y)))
}
