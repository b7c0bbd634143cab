//! What is wrong with a tableau, so that a repair can be compared with the original.

use std::cmp::Reverse;

use crate::analysis::claims::{Answer, Outcome};
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::order::scheme::Goal;
use crate::analysis::structure::Structure;
use crate::tableau::Tableau;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::origin::Origin;

const GOALS: [(Goal, &str); 5] = [
    (Goal::Step, "order"),
    (Goal::Embedded, "embedded order"),
    (Goal::W, "W-order"),
    (Goal::Dense, "dense order"),
    (Goal::Nystrom, "Nyström order"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    Claim(Property),
    PrecisionLoss,
    /// Weights of order 0 need no claim to be wrong.
    Inconsistent,
}

#[derive(Clone)]
pub(super) struct Health {
    pub failures: Vec<Failure>,
    pub order: usize,
    pub embedded_order: Option<usize>,
    w_order: Option<usize>,
    nystrom_order: Option<usize>,
    /// Of the pair, or else of the half that has dense output.
    dense_order: Option<usize>,
    pub digits: Option<u32>,
    /// log₁₀ of how many times the rounding the worst residual is, if precision is lost.
    pub loss: Option<f64>,
    /// The row sums hold, and the digits explain every residual.
    pub has_sure_nodes: bool,
    stage_order: usize,
    /// The good properties that it has besides; a repair that keeps more is the likelier.
    virtues: Vec<&'static str>,
}

impl Health {
    pub fn of(findings: &Findings) -> Self {
        let refuted =
            findings.checked_claims().into_iter().filter(|c| c.outcome == Outcome::Refuted);
        // Which method it is, is the diagnosis's own answer.
        let properties = refuted
            .map(|c| c.claim.property)
            .filter(|p| !matches!(p, Property::KnownAs | Property::Closest));
        let mut failures: Vec<Failure> = properties.map(Failure::Claim).collect();
        // What a declaration accepts needs no repair.
        let loss = findings.precision_loss().filter(|_| !findings.accepts(Concern::PrecisionLoss));
        let is_missed = findings.missed_order().is_some()
            && !findings.accepts(Concern::BelowDeclaredOrder)
            && !failures.contains(&Failure::Claim(Property::Order));
        failures.extend(is_missed.then_some(Failure::Claim(Property::Order)));
        failures.extend(loss.map(|_| Failure::PrecisionLoss));
        failures.extend(findings.inconsistent().map(|_| Failure::Inconsistent));
        // Of a pair, it is the implicit half that is made to be stable.
        let stiff = findings.halves().last().unwrap_or(findings);
        let holds = |of: &Findings, property| matches!(of.property(property).0, Answer::Flag(true));
        let virtues = [
            (findings.structure() == Some(Structure::Explicit), "explicit stages"),
            (
                matches!(stiff.structure(), Some(Structure::Sdirk | Structure::Esdirk)),
                "the equal diagonal",
            ),
            (stiff.stiffly_accurate(), "b as the last row"),
            (stiff.a_stable(), "A-stability"),
            (stiff.l_stable(), "L-stability"),
            (holds(findings, Property::Symmetric), "symmetry"),
            (holds(findings, Property::Symplectic), "symplecticity"),
            (holds(findings, Property::SameNodes), "equal nodes in both halves"),
            (holds(stiff, Property::DenseContinuous), "continuous dense output"),
        ];
        let is_raised = findings.rounding.as_ref().is_some_and(|(rounding, _)| rounding.raised);
        Self {
            has_sure_nodes: !is_raised && !failures.contains(&Failure::Claim(Property::RowSums)),
            failures,
            order: findings.order(),
            embedded_order: findings.embedded_order(),
            w_order: findings.w_order(),
            nystrom_order: findings.nystrom_order(),
            dense_order: findings
                .dense_order()
                .or(findings.halves().iter().find_map(Findings::dense_order)),
            digits: findings.digits(),
            loss,
            stage_order: stiff.stage_order(),
            virtues: virtues
                .into_iter()
                .filter(|(holds, _)| *holds)
                .map(|(_, name)| name)
                .collect(),
        }
    }

    pub fn of_tableau(tableau: &Tableau) -> Self {
        Self::of(&decide(tableau, Extras::default()))
    }

    /// The table and its health, had its file said that it has at least this order.
    pub fn hoping_for(&self, tableau: &Tableau, order: usize) -> (Tableau, Self) {
        let mut allowed = tableau.origin.allowed.clone();
        allowed.retain(|own| *own != Concern::BelowDeclaredOrder);
        let (declared_order, roles) = (Some((order, 0)), tableau.origin.roles);
        let origin = Origin { declared_order, roles, allowed, ..Origin::default() };
        let mut health = self.clone();
        if self.order < order && !self.fails(Property::Order) {
            health.failures.push(Failure::Claim(Property::Order));
        }
        (Tableau { origin: origin.into(), ..tableau.clone() }, health)
    }

    pub fn fails(&self, property: Property) -> bool {
        self.failures.contains(&Failure::Claim(property))
    }

    pub fn order_of(&self, goal: Goal) -> Option<usize> {
        match goal {
            Goal::Step => Some(self.order),
            Goal::Embedded => self.embedded_order,
            Goal::W => self.w_order,
            Goal::Dense => self.dense_order,
            Goal::Nystrom => self.nystrom_order,
        }
    }

    /// The highest order at which a slip may show in this goal: the first that fails if that
    /// is a fault, and else the last that holds, where it may cost precision.
    pub fn doubted_order(&self, goal: Goal) -> Option<usize> {
        let order = self.order_of(goal)?;
        let concerns = |failure: &Failure| match failure {
            Failure::Claim(Property::RowSums | Property::AlphaSums) | Failure::PrecisionLoss => {
                false
            }
            Failure::Claim(Property::EmbeddedOrder) => goal == Goal::Embedded,
            Failure::Claim(Property::WOrder) => goal == Goal::W,
            Failure::Claim(Property::NystromOrder) => goal == Goal::Nystrom,
            Failure::Claim(
                Property::DenseOrder | Property::DenseContinuous | Property::DenseSmooth,
            ) => goal == Goal::Dense,
            Failure::Claim(_) => goal == Goal::Step,
            Failure::Inconsistent => order == 0,
        };
        match self.failures.iter().any(concerns) {
            true => Some(order + 1),
            false => self.failures.contains(&Failure::PrecisionLoss).then_some(order),
        }
    }

    pub fn total_order(&self) -> usize {
        GOALS.iter().filter_map(|&(goal, _)| self.order_of(goal)).sum()
    }

    /// Failures other than a loss of precision.
    pub fn faults(&self) -> usize {
        self.failures.iter().filter(|&&failure| failure != Failure::PrecisionLoss).count()
    }

    /// Fewer faults, or no more loss where that was all; and no order given up for it.
    pub fn improves_on(&self, before: &Self) -> bool {
        (self.faults() < before.faults() || self.failures.is_empty()) && self.keeps(before)
    }

    /// No order is lower, and no claim that held is refuted.
    pub fn keeps(&self, before: &Self) -> bool {
        let is_old = |failure: &Failure| {
            *failure == Failure::PrecisionLoss || before.failures.contains(failure)
        };
        GOALS.iter().all(|&(goal, _)| self.order_of(goal) >= before.order_of(goal))
            && self.failures.iter().all(is_old)
    }

    /// Lower is better.
    pub fn rank(&self) -> (usize, Reverse<usize>, usize, Reverse<usize>) {
        (
            self.faults(),
            Reverse(self.total_order()),
            self.failures.len(),
            Reverse(self.stage_order + self.virtues.len()),
        )
    }

    /// What it has that `before` lacks. Lesser properties are named only if they are all.
    pub fn gains(&self, before: &Self) -> Vec<String> {
        let restored = |failure: &&Failure| !self.failures.contains(failure);
        let mut gains: Vec<String> = Vec::new();
        for (goal, name) in
            GOALS.into_iter().filter(|&(goal, _)| self.order_of(goal) > before.order_of(goal))
        {
            gains.extend(self.order_of(goal).map(|order| format!("{name} {order}")));
        }
        gains.extend(before.failures.iter().filter(restored).filter_map(|failure| match failure {
            Failure::Claim(
                Property::Order
                | Property::EmbeddedOrder
                | Property::WOrder
                | Property::DenseOrder
                | Property::NystromOrder,
            )
            | Failure::Inconsistent => None,
            Failure::Claim(Property::RowSums) => Some("the row sums".into()),
            Failure::Claim(Property::AlphaSums) => Some("the sums of alpha".into()),
            Failure::Claim(property) => Some(format!("the claim on {}", property.key())),
            Failure::PrecisionLoss => {
                Some(self.digits.map_or("exactness".into(), |digits| format!("{digits} digits")))
            }
        }));
        if gains.is_empty() {
            gains.extend(
                (self.stage_order > before.stage_order)
                    .then(|| format!("stage order {}", self.stage_order)),
            );
            gains.extend(
                self.virtues
                    .iter()
                    .filter(|virtue| !before.virtues.contains(virtue))
                    .map(|&virtue| virtue.to_owned()),
            );
        }
        gains
    }

    /// What a repair with this health has changed.
    pub fn effect(&self, before: &Self) -> String {
        let gains = self.gains(before).join(", ");
        let left = self.failures.iter().map(|failure| match failure {
            Failure::Claim(property) => property.key(),
            Failure::PrecisionLoss => "precision",
            Failure::Inconsistent => "consistency",
        });
        match left.collect::<Vec<_>>().join(", ") {
            left if left.is_empty() => format!("verified to restore {gains}"),
            left => format!("verified to restore {gains}; still failing: {left}"),
        }
    }
}
