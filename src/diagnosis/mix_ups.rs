//! Mistakes that involve a whole vector or matrix, or the claim itself.

use super::health::Health;
use super::repair::must_stay_explicit;
use crate::analysis::findings::Findings;
use crate::tableau::array::{Array, Entry};
use crate::tableau::claims::{Expected, Property};
use crate::tableau::concern::Concern;
use crate::tableau::part::Part;

/// Adds a warning for each mix-up, and says whether one of them explains every failure.
pub(super) fn explain(findings: &mut Findings, health: &Health) -> bool {
    let Some(entries) = &findings.tableau.written_entries().cloned() else { return false };
    let claimed_order =
        findings.tableau.claims.iter().find_map(|claim| match (claim.property, &claim.expected) {
            (Property::Order, Expected::Count(order) | Expected::AtLeast(order)) => Some(*order),
            _ => None,
        });
    if let Some(order) =
        claimed_order.filter(|&order| order > health.order && order <= findings.linear_order())
    {
        let message = format!(
            "order {order} holds only for linear problems; in general the order is {}",
            health.order
        );
        findings.warn(Concern::LinearOrderOnly, message);
    }
    if health.faults() == 0 {
        return false;
    }
    let mut explained = false;
    for (concern, cause, changed) in rearrangements(entries, health) {
        if must_stay_explicit(&findings.tableau) && !changed.is_zero_from_diagonal(0) {
            continue;
        }
        let repaired = Health::of_tableau(&findings.tableau.with_entries(changed));
        // Reaching order 1 is too easy to count as evidence.
        let is_new = !findings.has_warning(concern);
        if is_new && repaired.faults() < health.faults() && repaired.order >= health.order.max(2) {
            findings.warn(concern, format!("{cause} {}", repaired.effect(health)));
            explained |= repaired.faults() == 0;
        }
    }
    explained
}

fn rearrangements(
    entries: &Array<Entry>,
    health: &Health,
) -> Vec<(Concern, &'static str, Array<Entry>)> {
    let mut all = Vec::new();
    let with_embedded = |part, weights: &Vec<Entry>| Array {
        embedded: Some((part, weights.clone())),
        ..entries.clone()
    };
    match &entries.embedded {
        Some((Part::B_HAT, weights)) if health.embedded_order == Some(0) => {
            let cause =
                "b_hat seems to hold the error weights b − b_hat; giving them as b_error is";
            all.push((Concern::ErrorWeights, cause, with_embedded(Part::B_ERROR, weights)));
        }
        Some((Part::B_HAT, weights)) if health.embedded_order != Some(health.order) => {
            let swapped = Array { b: weights.clone(), ..with_embedded(Part::B_HAT, &entries.b) };
            all.push((
                Concern::WeightsSwapped,
                "b and b_hat seem to be swapped; exchanging them is",
                swapped,
            ));
        }
        Some((Part::B_ERROR, weights)) if health.embedded_order == Some(0) => {
            let cause = "b_error seems to hold the embedded weights; giving them as b_hat is";
            all.push((Concern::ErrorWeights, cause, with_embedded(Part::B_HAT, weights)));
        }
        // The step may be taken with the embedded weights, which the error weights then lead back from.
        Some((Part::B_ERROR, errors)) if health.fails(Property::Order) => {
            for sign in [1, -1] {
                let b = entries
                    .b
                    .iter()
                    .zip(errors)
                    .map(|(b, error)| b.plus_times(sign, error))
                    .collect();
                let cause = "b seems to hold the embedded weights; taking the step with the other solution is";
                all.push((Concern::WeightsSwapped, cause, Array { b, ..entries.clone() }));
            }
        }
        _ => {}
    }
    let column = |j: usize| entries.a.iter().map(|row| row[j].clone()).collect();
    let transposed = Array { a: (0..entries.stages()).map(column).collect(), ..entries.clone() };
    // Transposing leaves order 0 as it is, and turns an order above 1 into 1 but for symmetric A.
    if health.order == 1 || health.fails(Property::RowSums) {
        all.push((Concern::Transposed, "A seems to be transposed; turning it over is", transposed));
    }
    all
}
