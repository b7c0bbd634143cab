//! The embedded method, and the error estimate that it gives.

use super::moments::Moments;
use super::scheme::Weights;
use super::{Orders, simplifying};
use crate::analysis::findings::Findings;
use crate::analysis::reading::Reading;
use crate::analysis::stability::{self, Stability};
use crate::analysis::witness::Witness;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;
use crate::tableau::claims::Property;

/// The message of a warning.
pub(crate) const BLIND: &str =
    "the error estimate is 0 for y' = λy, so it cannot control the step on linear problems";

/// `eta` is that of C(η), which the embedded method shares with the step.
pub(in crate::analysis) fn orders<R: Reading>(
    reading: &R,
    embedded: &Algebra<R::Scalar>,
    eta: Option<usize>,
) -> Orders {
    let mut moments = Moments::new(embedded);
    let b = reading
        .about(Property::EmbeddedOrder, || simplifying::quadrature_order(reading, &mut moments));
    let mut orders = super::orders(reading, &mut moments, Property::EmbeddedOrder, b, eta);
    if let Some(Witness::Tree { equation, .. }) = &mut orders.classical.witness {
        equation.weights = Weights::Embedded;
    }
    orders
}

/// The linear stability with the embedded weights. `determinant` is det(I − zQ).
pub(in crate::analysis) fn stability<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    determinant: &Polynomial<R::Scalar>,
    findings: &Findings,
) -> Option<Stability> {
    let (embedded, orders) = method.embedded().zip(findings.embedded.as_ref())?;
    let r = stability::stability_function(reading, &mut Moments::new(&embedded), determinant);
    Some(stability::stability(reading, &r, orders.linear.value))
}

/// Whether both sets of weights have one stability function: bᵀQʲ1 = b̂ᵀQʲ1 for all j.
/// By Cayley and Hamilton, those below the number of stages decide.
pub(in crate::analysis) fn is_blind<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    findings: &Findings,
) -> bool {
    let (Some(embedded), Some(orders)) = (moments.method.embedded(), &findings.embedded) else {
        return false;
    };
    let shared = findings.linear_order().min(orders.linear.value);
    let mut others = Moments::new(&embedded);
    let mut differs = |j: usize| !reading.is_zero(&moments.get(j, 0).minus(&others.get(j, 0)));
    let first_gap = || (shared..embedded.stages()).find(|&j| differs(j));
    reading.about(Property::EmbeddedOrder, || reading.attempt(first_gap)).is_none()
}
