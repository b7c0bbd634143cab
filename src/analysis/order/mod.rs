//! The linear order and the classical order.

pub(crate) mod estimate;
pub(crate) mod forms;
pub(crate) mod moments;
pub(super) mod nonautonomous;
pub(crate) mod scheme;
pub(crate) mod simplifying;
pub(crate) mod trees;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::reading::{Reading, Slack};
use super::witness::Witness;
use crate::exact::linear::Vector;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};
use crate::tableau::claims::Property;
use moments::Moments;
use scheme::{Equation, Weights};
use simplifying::Simplifying;
use trees::MAX_TREE_ORDER;
use trees::sweep::Sweep;
use trees::tree::Tree;

/// The largest order that holds, and a condition of the next order that fails.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub value: usize,
    /// Absent if the trees ran out first: then `value` is only a lower bound.
    pub witness: Option<Witness>,
}

#[derive(Clone, Debug)]
pub(crate) struct Orders {
    pub classical: Order,
    pub linear: Order,
    pub simplifying: Simplifying,
    /// The trees that the simplifying conditions left open, and that all passed.
    pub trees_checked: usize,
}

/// `property` says which weights these are. `stage_condition` is the order of C, which does not depend on the weights.
pub(super) fn orders<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    property: Property,
    b: usize,
    stage_condition: Option<usize>,
) -> Orders {
    let linear = reading.about(property, || linear_order(reading, moments, stage_condition));
    let d =
        reading.about(Property::SimplifyingD, || simplifying::column_condition(reading, moments));
    let simplifying = Simplifying { b, c: stage_condition, d };

    let (found, trees_checked) = reading
        .about(property, || first_failure(reading, moments.method, &simplifying, linear.value));
    Orders {
        classical: found.unwrap_or_else(|| linear.clone()),
        linear,
        simplifying,
        trees_checked,
    }
}

/// The largest p with bᵀQʲc^ℓ = ℓ!/(j+ℓ+1)! for j + ℓ < p: the paper's conditions (4.x).
fn linear_order<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    eta: Option<usize>,
) -> Order {
    let most = 2 * moments.method.stages();
    let mut residual = |order: usize, l: usize| moments.residual(order - 1 - l, l);
    let failure = (1..=most + 1).find_map(|order| {
        // Under C(η), the conditions with 1 ≤ ℓ ≤ η repeat the one with ℓ = 0.
        let is_new = |&l: &usize| l == 0 || l + 1 == order || eta.is_some_and(|eta| l > eta);
        let mut fails = |&l: &usize| !reading.vanishes(&residual(order, l), Slack::Order(order));
        reading.attempt(|| (0..order).rev().filter(is_new).find(&mut fails)).map(|l| (order, l))
    });
    // Order 2m + 1 is impossible, even where too few digits are given to see it fail.
    let (order, l) = failure.unwrap_or((most + 1, 0));
    let witness = tree_witness(reading, Tree::palm(order - 1 - l, l), &residual(order, l));
    Order { value: order - 1, witness: Some(witness) }
}

/// Sweeps the trees up to the order `last` that Butcher's theorem leaves open. `None` if all hold.
fn first_failure<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    simplifying: &Simplifying,
    last: usize,
) -> (Option<Order>, usize) {
    let (settled, mut checked) = (simplifying.guaranteed_order(), 0);
    if settled >= last {
        return (None, checked);
    }
    let (q, weights) = (reading.screen(&method.q), reading.screen_vector(&method.b));
    let (mut sweep, mut known) = (Sweep::new(q), BTreeMap::new());
    for order in settled + 1..=last {
        if order > MAX_TREE_ORDER || method.basis != Basis::Stages {
            return (Some(Order { value: order - 1, witness: None }), checked);
        }
        sweep.skips_stems = simplifying.implies_stems(order);
        let mut count = 0;
        let witness = reading.attempt(|| {
            sweep.visit(&weights, order, |condition| {
                count += 1;
                if !reading.passes_screen(&condition) {
                    let tree = condition.tree();

                    let residual = relative_residual(method, &tree, &mut known);
                    if !reading.vanishes(&residual, Slack::Order(order)) {
                        return ControlFlow::Break(tree_witness(reading, tree, &residual));
                    }
                }
                ControlFlow::Continue(())
            })
        });
        if witness.is_some() {
            return (Some(Order { value: order - 1, witness }), checked);
        }
        checked += count;
    }
    (None, checked)
}

/// γ(t)·Φ(t) − 1, straight from the definition.
fn relative_residual<S: Scalar>(
    method: &Algebra<S>,
    tree: &Tree,
    known: &mut BTreeMap<Tree, Vector<S>>,
) -> S {
    let c = method.c.apply(&method.one);
    let stages =
        tree.stage_vector(&|_, x| x.map_or_else(|| c.clone(), |x| method.q.apply(x)), known);
    let weight = method.b.dot(stages.as_ref().unwrap_or(&method.one));
    weight.times_integer(tree.density()).minus(&S::one())
}

pub(super) fn tree_witness<R: Reading>(reading: &R, tree: Tree, relative: &R::Scalar) -> Witness {
    equation_witness(reading, Equation { tree, weights: Weights::Step }, relative)
}

pub(super) fn equation_witness<R: Reading>(
    reading: &R,
    equation: Equation,
    relative: &R::Scalar,
) -> Witness {
    let residual = reading.value(&relative.over(&Scalar::integer(equation.tree.density())));
    Witness::Tree { equation, residual }
}

/// B(b + 1) fails.
pub(super) fn quadrature_witness<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    b: usize,
) -> Witness {
    tree_witness(reading, Tree::palm(0, b), &moments.residual(0, b))
}
