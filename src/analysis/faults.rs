//! Whether the findings point to a mistake.

use super::claims::Outcome;
use super::findings::{Findings, Warning};
use crate::tableau::claims::Property;

impl Findings {
    /// Whether anything points to a mistake: a refuted claim, a suspect, weights of order 0, or a
    /// warning that means a fault and that no declaration accepts. `verify --strict` and `scan` fail on this.
    pub fn shows_fault(&self) -> bool {
        self.outcome() == Outcome::Refuted
            || !self.suspects.is_empty()
            || self.inconsistent().is_some()
            || self.faulty_warning().is_some()
    }

    /// What has order 0, unless that is claimed.
    pub(crate) fn inconsistent(&self) -> Option<Property> {
        let is_claimed =
            |property| self.tableau.claims.iter().any(|claim| claim.property == property);
        let all = || std::iter::once(self).chain(self.halves());
        let orders = [
            (Property::Order, self.order() == 0),
            (Property::EmbeddedOrder, all().any(|own| own.embedded_order() == Some(0))),
            (Property::DenseOrder, all().any(|own| own.dense_order() == Some(0))),
        ];
        orders
            .into_iter()
            .find(|&(property, is_zero)| is_zero && !is_claimed(property))
            .map(|(property, _)| property)
    }

    pub(crate) fn faulty_warning(&self) -> Option<&Warning> {
        let mut open = self.warnings.iter().filter(|warning| !self.has_accepted(warning));
        open.find(|warning| warning.concern().is_some_and(|own| own.is_fault(self.digits())))
    }
}
