//! Keeps the verdicts on a rounded table from contradicting each other.
//!
//! Too few digits can make a quantity pass for zero, but cannot make a zero fail. So where a
//! property implies another that fails, it is the first that gives way.

use super::Reading;
use crate::analysis::findings::Findings;
use crate::analysis::witness::{Verdict, Witness};
use crate::tableau::claims::Property;

pub(in crate::analysis) fn reconcile(reading: &impl Reading, findings: &mut Findings) {
    let Findings { orders, stability, .. } = findings;
    let overrule = |property, verdict: &mut Verdict, against: Option<Witness>| {
        if verdict.holds() && against.is_some() {
            reading.about(property, || reading.doubt());
            *verdict = Verdict(against);
        }
    };
    // Butcher's theorem, for B(q) and C(q).
    if orders.simplifying.stage_order() > orders.classical.value {
        reading.about(Property::StageOrder, || reading.doubt());
        orders.simplifying.c = Some(orders.classical.value.max(1));
        orders.simplifying.b = orders.simplifying.b.min(orders.classical.value);
        findings.stage_order_witness = orders.classical.witness.clone();
    }
    if findings.weak_stage_order.0 > orders.linear.value {
        reading.about(Property::WeakStageOrder, || reading.doubt());
        findings.weak_stage_order = (orders.linear.value, orders.linear.witness.clone());
    }
    let is_damped = stability.r_infinity.as_ref().is_some_and(|limit| limit.is_zero());
    let limit = Witness::Limit(stability.r_infinity.clone());
    let undamped = (findings.invertible.holds() && !is_damped).then_some(limit);
    overrule(Property::StifflyAccurate, &mut findings.stiffly_accurate, undamped);
    let unstable = stability.a_stable.0.clone().filter(|x| matches!(x, Witness::Growth { .. }));
    overrule(Property::AlgebraicallyStable, &mut findings.algebraically_stable, unstable);
    // Both symmetry and symplecticity give r(z)·r(−z) = 1.
    let power = stability.e.iter().position(|x| !x.is_zero());
    let dissipative = power.map(|power| Witness::Gap {
        subject: format!("the coefficient of y^{power} in E(y)"),
        difference: stability.e[power].clone(),
    });
    overrule(Property::Symplectic, &mut findings.symplectic, dissipative.clone());
    if let Some(symmetric) = &mut findings.symmetric {
        let odd = orders.classical.witness.clone().filter(|_| orders.classical.value % 2 == 1);
        overrule(Property::Symmetric, symmetric, dissipative.or(odd));
    }
}
