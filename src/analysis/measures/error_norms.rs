//! The principal error: the coefficients (Φ(t) − 1/γ(t))/σ(t) of the trees of order p + 1.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use crate::analysis::order::Order;
use crate::analysis::trees::MAX_TREE_ORDER;
use crate::analysis::trees::sweep::Sweep;
use crate::analysis::trees::tree::Tree;
use crate::analysis::value::Value;
use crate::exact::ball::{Ball, Exact};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::rational::{self, power_of_two, rough_log2};
use crate::exact::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Array;

const BITS: u32 = 192;
/// Up to this order the coefficients of an exact tableau are exact too.
const LAST_EXACT_ORDER: usize = 10;

#[derive(Clone, Debug)]
pub(crate) struct PrincipalError {
    pub order: usize,
    pub two_norm: Bracket,
    pub max_norm: Bracket,
    /// Largest first: an enclosure, and the exact value where there is one.
    pub coefficients: Vec<(Tree, Ball, Option<Value>)>,
}

/// For the weights b, or for the `embedded` ones. `None` past the limit on trees.
pub(super) fn principal_error(
    tableau: &Tableau,
    embedded: bool,
    order: &Order,
    is_exact: bool,
) -> Option<PrincipalError> {
    let order =
        order.witness.as_ref().map(|_| order.value + 1).filter(|&next| next <= MAX_TREE_ORDER)?;
    let mut coefficients: Vec<(Tree, Ball, Option<Value>)> = match tableau.entries() {
        Some(entries) if is_exact && order <= LAST_EXACT_ORDER => {
            let all = error_coefficients(&entries.values(), embedded, order).into_iter();
            all.map(|(tree, x)| (tree, x.enclose(BITS), Some(Value::exact(&x)))).collect()
        }
        _ => {
            let all = error_coefficients(&tableau.enclosures(BITS), embedded, order).into_iter();
            all.map(|(tree, x)| (tree, x, None)).collect()
        }
    };
    coefficients.sort_by(|a, b| b.1.gap().cmp(&a.1.gap()).then_with(|| a.0.cmp(&b.0)));
    let squares = Ball::dot(coefficients.iter().map(|(_, x, _)| (x, x))).bounds()?;
    // The sort is by 32-bit bounds, so any coefficient that reaches the first may be the largest.
    let rivals = coefficients.iter().filter(|(_, x, _)| x.size() >= coefficients[0].1.gap());
    let sizes =
        rivals.map(|(_, x, _)| if x.is_below_zero() { x.negated() } else { x.clone() }.bounds());
    let (low, high) = sizes.flatten().reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    let two_norm = Bracket { low: square_root(&squares.0, 0), high: square_root(&squares.1, 1) };
    Some(PrincipalError { order, two_norm, max_norm: Bracket { low, high }, coefficients })
}

fn error_coefficients<S: Scalar>(array: &Array<S>, embedded: bool, order: usize) -> Vec<(Tree, S)> {
    let weights = array.b_hat().filter(|_| embedded).unwrap_or_else(|| array.b.clone());
    let mut all = Vec::new();
    Sweep::new(Matrix::new(array.stages(), |i, j| array.a[i][j].clone())).visit(
        &Vector::new(weights),
        order,
        |condition| {
            let tree = condition.tree();
            let coefficient =
                condition.residual.over(&S::integer(tree.density() * tree.symmetry()));
            all.push((tree, coefficient));
            ControlFlow::<()>::Continue(())
        },
    );
    all
}

/// √x rounded down to some 100 bits, plus `units` in the last place.
fn square_root(x: &BigRational, units: u8) -> BigRational {
    let shift = 100 - rough_log2(x) / 2;
    let scaled = rational::mul(x, &power_of_two(2 * shift)).to_integer().max(BigInt::zero());
    rational::mul(&(scaled.sqrt() + units).into(), &power_of_two(-shift))
}
