//! What is wrong with a tableau, so that a repair can be compared with the original.

use std::cmp::Reverse;

use crate::analysis::claims::Outcome;
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::structure::Structure;
use crate::tableau::array::{Array, Entry};
use crate::tableau::claims::Property;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    Claim(Property),
    PrecisionLoss,
    /// Weights of order 0 need no claim to be wrong.
    Inconsistent,
}

pub(super) struct Health {
    pub failures: Vec<Failure>,
    pub order: usize,
    pub embedded_order: Option<usize>,
    pub digits: Option<u32>,
    /// How many good properties it has besides; a repair that keeps more is the likelier.
    virtues: usize,
}

impl Health {
    pub fn of(findings: &Findings) -> Self {
        let refuted =
            findings.checked_claims().into_iter().filter(|c| c.outcome == Outcome::Refuted);
        let mut failures: Vec<Failure> =
            refuted.map(|c| Failure::Claim(c.claim.property)).collect();
        let is_missed = findings.missed_order().is_some()
            && !failures.contains(&Failure::Claim(Property::Order));
        failures.extend(is_missed.then_some(Failure::Claim(Property::Order)));
        failures.extend(findings.precision_loss().map(|_| Failure::PrecisionLoss));
        let is_claimed =
            |property| findings.tableau.claims.iter().any(|claim| claim.property == property);
        let inconsistent = (findings.order() == 0 && !is_claimed(Property::Order))
            || (findings.embedded_order() == Some(0) && !is_claimed(Property::EmbeddedOrder));
        failures.extend(inconsistent.then_some(Failure::Inconsistent));
        let tidy = matches!(
            findings.structure(),
            Some(Structure::Explicit | Structure::Sdirk | Structure::Esdirk)
        );
        let virtues =
            [findings.stiffly_accurate(), findings.l_stable(), findings.symmetric(), tidy];
        Self {
            failures,
            order: findings.order(),
            embedded_order: findings.embedded_order(),
            digits: findings.digits(),
            virtues: findings.stage_order() + virtues.into_iter().filter(|&holds| holds).count(),
        }
    }

    /// The health that the method would have with other entries.
    pub fn with(findings: &Findings, entries: Array<Entry>) -> Self {
        Self::of(&decide(&findings.tableau.with_entries(entries), Extras::default()))
    }

    pub fn fails(&self, property: Property) -> bool {
        self.failures.contains(&Failure::Claim(property))
    }

    /// The highest order at which a slip may show in these weights: the first that fails if that
    /// is a fault, and else the last that holds, where it may cost precision.
    pub fn doubted_order(&self, embedded: bool) -> Option<usize> {
        let order = if embedded { self.embedded_order? } else { self.order };
        let concerns = |failure: &Failure| match failure {
            Failure::Claim(Property::RowSums) | Failure::PrecisionLoss => false,
            Failure::Claim(property) => embedded == (*property == Property::EmbeddedOrder),
            Failure::Inconsistent => order == 0,
        };
        match self.failures.iter().any(concerns) {
            true => Some(order + 1),
            false => self.failures.contains(&Failure::PrecisionLoss).then_some(order),
        }
    }

    pub fn total_order(&self) -> usize {
        self.order + self.embedded_order.unwrap_or(0)
    }

    /// Failures other than a loss of precision.
    pub fn faults(&self) -> usize {
        self.failures.iter().filter(|&&failure| failure != Failure::PrecisionLoss).count()
    }

    /// Fewer faults, or no more loss where that was all; and no order given up for it.
    pub fn improves_on(&self, before: &Self) -> bool {
        (self.faults() < before.faults() || self.failures.is_empty())
            && self.order >= before.order
            && self.embedded_order >= before.embedded_order
    }

    /// Lower is better.
    pub fn rank(&self) -> (usize, Reverse<usize>, usize, Reverse<usize>) {
        (self.faults(), Reverse(self.total_order()), self.failures.len(), Reverse(self.virtues))
    }

    /// What a repair with this health has changed.
    pub fn effect(&self, before: &Self) -> String {
        let restored = |failure: &&Failure| !self.failures.contains(failure);
        let mut gains: Vec<String> = Vec::new();
        gains.extend((self.order != before.order).then(|| format!("order {}", self.order)));
        let embedded = self.embedded_order.filter(|_| self.embedded_order != before.embedded_order);
        gains.extend(embedded.map(|order| format!("embedded order {order}")));
        gains.extend(before.failures.iter().filter(restored).filter_map(|failure| match failure {
            Failure::Claim(Property::Order | Property::EmbeddedOrder) | Failure::Inconsistent => {
                None
            }
            Failure::Claim(Property::RowSums) => Some("the row sums".into()),
            Failure::Claim(property) => Some(format!("the claim on {}", property.key())),
            Failure::PrecisionLoss => {
                Some(self.digits.map_or("exactness".into(), |digits| format!("{digits} digits")))
            }
        }));
        let left = self.failures.iter().map(|failure| match failure {
            Failure::Claim(property) => property.key(),
            Failure::PrecisionLoss => "precision",
            Failure::Inconsistent => "consistency",
        });
        match left.collect::<Vec<_>>().join(", ") {
            left if left.is_empty() => format!("verified to restore {}", gains.join(", ")),
            left => format!("verified to restore {}; still failing: {left}", gains.join(", ")),
        }
    }
}
