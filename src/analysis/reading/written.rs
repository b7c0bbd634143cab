//! The numbers as they are written: whether they call for a tolerance, and their literal order.

use num_traits::Zero;

use super::Literal;
use super::tolerant::Tolerant;
use crate::analysis::order::moments::Moments;
use crate::analysis::order::scheme::{Goal, Scheme};
use crate::analysis::order::trees::tree::Tree;
use crate::analysis::order::{self, Order, quadrature_witness};
use crate::analysis::order::{forms, simplifying};
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::claims::Property;
use crate::tableau::part::{Part, Role};
use crate::tableau::precision::Precision;
use crate::tableau::{Definition, Tableau};

/// Fractions that were rounded one by one do not reach this order literally.
pub(crate) const TELLING_ORDER: usize = 3;

/// `None` if the table is to be taken literally.
pub(crate) fn tolerant_reading(tableau: &Tableau) -> Option<Tolerant> {
    match &tableau.tolerance {
        _ if matches!(tableau.definition, Definition::Family { .. }) => None,
        Some(given) if given.is_zero() => None,
        Some(given) => Some(Tolerant::given(&*tableau.as_sheet()?, given)),
        None => Some(precision(tableau)).filter(|x| !x.is_exact()).cloned().map(Tolerant::printed),
    }
}

/// Long fractions may be exact, and then their tiny true residuals must not pass for rounding.
pub(crate) fn precision(tableau: &Tableau) -> &Precision {
    tableau.precision.get_or_init(|| find_precision(tableau))
}

fn find_precision(tableau: &Tableau) -> Precision {
    let mut precision = Precision::printed(tableau, true);
    // Collocation has a literal order for any nodes, which says nothing about them.
    let Some(sheet) = tableau
        .sheet
        .as_ref()
        .filter(|_| !precision.is_exact() && weight_excess(tableau).is_exactly_zero())
    else {
        return precision;
    };
    let decimals = Precision::printed(tableau, false);
    let scheme = Scheme::new(&sheet.map(|entry| entry.value.clone()));
    let is_telling = |goal| {
        let bound = Order { value: TELLING_ORDER, witness: None };
        scheme.has(goal) && forms::order(&Literal, &scheme, goal, Some(bound)).0.witness.is_none()
    };
    if is_telling(Goal::Step) {
        let (embedded, dense) = (is_telling(Goal::Embedded), is_telling(Goal::Dense));
        let is_exact = |part: Part| match part.role {
            Role::BHat | Role::BError | Role::BPrimeHat | Role::BPrimeError => embedded,
            Role::Dense => dense,
            role => role != Role::C,
        };
        precision.retain(|part| decimals.parts().any(|(own, _)| own == part) || !is_exact(part));
    }
    precision
}

/// Σb − 1. Most rounded weights miss it, and then the matrix need not be touched.
fn weight_excess(tableau: &Tableau) -> Number {
    let weights = tableau.entries().into_iter().flat_map(|entries| &entries.b).map(|x| &x.value);
    Number::sum(weights).minus(&Number::one())
}

/// A condition that fails within a tolerance fails literally too, so `rounded` bounds the search.
pub(in crate::analysis) fn order_as_written(tableau: &Tableau, rounded: &Order) -> Order {
    if let Some(sheet) = tableau.sheet.as_ref().filter(|sheet| !sheet.form().is_runge_kutta()) {
        let scheme = Scheme::new(&sheet.map(|entry| entry.value.clone()));
        return forms::order(&Literal, &scheme, Goal::Step, Some(rounded.clone())).0;
    }
    let excess = weight_excess(tableau);
    if !excess.is_exactly_zero() {
        return Order {
            value: 0,
            witness: Some(order::tree_witness(&Literal, Tree::default(), &excess)),
        };
    }
    let method = tableau.algebra();
    let mut moments = Moments::new(&method);
    let b = simplifying::quadrature_order(&Literal, &mut moments);
    if b <= 2.min(rounded.value) {
        return Order { value: b, witness: Some(quadrature_witness(&Literal, &mut moments, b)) };
    }
    let eta = simplifying::stage_condition(&Literal, &mut moments).map(|(eta, _)| eta);
    order::orders(&Literal, &mut moments, Property::Order, b, eta).classical
}
