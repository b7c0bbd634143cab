//! The order on y' = f(t, y), with the nodes as they are given.
//!
//! A leaf of a tree then stands either for f, and brings the row sums, or for t, and brings the
//! nodes. If the two are equal, these are the usual conditions.

use std::ops::ControlFlow;

use super::trees::sweep::Sweep;
use super::{Order, tree_witness};
use crate::analysis::reading::{Reading, Slack};
use crate::exact::linear::Vector;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::tableau::algebra::Algebra;

/// Word operations for the trees of one order; there are many more than usual.
const BUDGET: u64 = 1_000_000_000;

/// `classical` is the order with the row sums for nodes, which bounds this one.
pub(in crate::analysis) fn order<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    classical: &Order,
) -> Order {
    let Some(nodes) =
        method.given_nodes.as_ref().filter(|nodes| wrong_node_matters(reading, method, nodes))
    else {
        return classical.clone();
    };
    let mut sweep = Sweep::with_times(method.q.clone(), Vector::new(nodes.clone()));
    for order in 2..=classical.value {
        let failure = work::within(BUDGET, "", || {
            sweep.visit(&method.b, order, |condition| {
                let residual = condition.residual();
                match reading.vanishes(&residual, Slack::Order(order)) {
                    true => ControlFlow::Continue(()),
                    false => ControlFlow::Break(tree_witness(reading, condition.tree(), &residual)),
                }
            })
        });
        if !matches!(failure, Ok(None)) {
            return Order { value: order - 1, witness: failure.ok().flatten() };
        }
    }
    classical.clone()
}

/// Whether a stage whose node is not its row sum reaches the result.
fn wrong_node_matters<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    nodes: &[R::Scalar],
) -> bool {
    let stages = 0..method.stages();
    let mut used: Vec<usize> =
        stages.clone().filter(|&i| !method.b.get(i).is_plain_zero()).collect();
    let mut next = 0;
    while let Some(&i) = used.get(next) {
        let fed: Vec<usize> = stages
            .clone()
            .filter(|j| !used.contains(j) && !method.q.get(i, *j).is_plain_zero())
            .collect();
        used.extend(fed);
        next += 1;
    }
    used.into_iter()
        .any(|i| !reading.vanishes(&nodes[i].minus(&method.c.get(i, i)), Slack::Order(1)))
}
