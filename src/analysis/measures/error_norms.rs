//! The principal error: the coefficients (Φ(t) − 1/γ(t))/σ(t) of the trees of order p + 1.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use crate::analysis::order::Order;
use crate::analysis::order::scheme::{Goal, Scheme};
use crate::analysis::order::trees::MAX_TREE_ORDER;
use crate::analysis::order::trees::tree::Tree;
use crate::exact::ball::{Ball, Exact};
use crate::exact::number::value::Value;
use crate::exact::rational::{self, power_of_two, rough_log2};
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::sheet::Sheet;

const BITS: u32 = 192;
/// Up to this order the coefficients of an exact tableau are exact too.
const LAST_EXACT_ORDER: usize = 10;

/// The leading term of the local error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrincipalError {
    /// p + 1
    pub order: usize,
    /// Of the coefficients.
    pub two_norm: Bracket,
    /// Likewise.
    pub max_norm: Bracket,
    /// One a tree, the largest first.
    pub coefficients: Vec<ErrorCoefficient>,
}

/// (Φ(t) − 1/γ(t))/σ(t)
#[derive(Clone, Debug)]
pub struct ErrorCoefficient {
    /// t
    pub tree: Tree,
    /// Present for an exact table, up to order 10.
    pub exact: Option<Value>,
    pub(crate) ball: Ball,
}

impl ErrorCoefficient {
    /// An enclosure of it.
    pub fn bounds(&self) -> Option<Bracket> {
        self.ball.bounds().map(|(low, high)| Bracket { low, high })
    }
}

/// For the weights b, or for the `embedded` ones. `None` past the limit on trees.
pub(in crate::analysis) fn principal_error(
    tableau: &Tableau,
    embedded: bool,
    order: &Order,
    is_exact: bool,
) -> Option<PrincipalError> {
    let order =
        order.witness.as_ref().map(|_| order.value + 1).filter(|&next| next <= MAX_TREE_ORDER)?;
    let goal = if embedded { Goal::Embedded } else { Goal::Step };
    let mut coefficients: Vec<ErrorCoefficient> = match tableau.as_sheet() {
        Some(sheet) if is_exact && order <= LAST_EXACT_ORDER => {
            let all = error_coefficients(&sheet.map(|x| x.value.clone()), goal, order).into_iter();
            all.map(|(tree, x)| ErrorCoefficient {
                tree,
                ball: x.enclose(BITS),
                exact: Some(Value::exact(&x)),
            })
            .collect()
        }
        sheet => {
            let of_family = || Sheet::butcher(&tableau.enclosures(BITS));
            let balls = sheet.map_or_else(of_family, |sheet| sheet.map(|x| x.value.enclose(BITS)));
            let all = error_coefficients(&balls, goal, order).into_iter();
            all.map(|(tree, ball)| ErrorCoefficient { tree, ball, exact: None }).collect()
        }
    };
    coefficients.sort_by(|a, b| b.ball.gap().cmp(&a.ball.gap()).then_with(|| a.tree.cmp(&b.tree)));
    let balls = coefficients.iter().map(|x| &x.ball);
    let squares = Ball::dot(balls.clone().map(|x| (x, x))).bounds()?;
    // The sort is by 32-bit bounds, so any coefficient that reaches the first may be the largest.
    let rivals = balls.filter(|x| x.size() >= coefficients[0].ball.gap());
    let sizes = rivals.map(|x| if x.is_below_zero() { x.negated() } else { x.clone() }.bounds());
    let (low, high) = sizes.flatten().reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    let two_norm = Bracket { low: square_root(&squares.0, 0), high: square_root(&squares.1, 1) };
    Some(PrincipalError { order, two_norm, max_norm: Bracket { low, high }, coefficients })
}

pub(crate) fn error_coefficients<S: Scalar>(
    sheet: &Sheet<S>,
    goal: Goal,
    order: usize,
) -> Vec<(Tree, S)> {
    let mut all = Vec::new();
    Scheme::new(sheet).visit(goal, order, |residual, equation| {
        let tree = equation().tree;
        let coefficient = residual.over(&S::integer(tree.density() * tree.symmetry()));
        all.push((tree, coefficient));
        ControlFlow::<()>::Continue(())
    });
    all
}

/// √x rounded down to some 100 bits, plus `units` in the last place.
pub(in crate::analysis) fn square_root(x: &BigRational, units: u8) -> BigRational {
    let shift = 100 - rough_log2(x) / 2;
    let scaled = rational::mul(x, &power_of_two(2 * shift)).to_integer().max(BigInt::zero());
    rational::mul(&(scaled.sqrt() + units).into(), &power_of_two(-shift))
}
