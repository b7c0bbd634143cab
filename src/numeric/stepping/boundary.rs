//! When the stages of a method can meet the constraint BU = Ξ(tₙ + kc).

use super::method::Method;
use crate::error::{Error, Result};
use crate::numeric::linear::dense::Matrix;
use crate::numeric::number::scalar::Real;

/// A block of Q with a larger condition number is singular but for rounding.
const MAX_CONDITION: f64 = 1e10;

/// The matrix P such that slopes with kBV = P(Ξ − 1Buₙ) give stages U = 1uₙ + kQV with BU = Ξ.
///
/// It is Q⁻¹ if that exists. Otherwise each y with yᵀQ = 0 forces yᵀΞ(tₙ + kc) = yᵀ1 Buₙ. That
/// holds for all data if y only picks stages that are uₙ itself, and uₙ was a stage of the step
/// before.
pub(in crate::numeric) fn slopes_from_constraint<T: Real>(method: &Method<T>) -> Result<Matrix<T>> {
    if let Ok(inverse) = method.inverse() {
        return Ok(inverse.matrix.clone());
    }
    let (q, m) = (method.q(), method.stages());
    let moving: Vec<usize> = (0..m).filter(|&i| !q.row(i).iter().all(T::is_zero)).collect();
    let block =
        Matrix::from_fn(moving.len(), moving.len(), |i, j| q[(moving[i], moving[j])].clone());
    let inverse = block.inverse().filter(|x| x.magnitude() * block.magnitude() < MAX_CONDITION);
    let (Some(inverse), Some(_)) = (&inverse, method.final_stage()) else {
        return Err(undefined(q, &moving, inverse.is_some()));
    };
    Ok(Matrix::from_fn(m, m, |i, j| match (moving.binary_search(&i), moving.binary_search(&j)) {
        (Ok(i), Ok(j)) => inverse[(i, j)].clone(),
        _ => T::zero(),
    }))
}

fn undefined<T: Real>(q: &Matrix<T>, moving: &[usize], block_is_invertible: bool) -> Error {
    let is_explicit = |&i: &usize| q.is_lower_triangular() && q[(i, i)].is_zero();
    let cause = if (0..q.rows()).all(|i| is_explicit(&i)) {
        "the method is explicit, so its stages cannot be made to meet the boundary condition (and \
         it would be unstable on a stiff problem)"
            .to_owned()
    } else if block_is_invertible {
        "one stage is the last step value itself, which misses the boundary condition because the \
         method is not stiffly accurate"
            .to_owned()
    } else if let Some(i) = moving.iter().copied().find(is_explicit) {
        format!("stage {} is explicit, so it cannot be made to meet the boundary condition", i + 1)
    } else {
        "its matrix A is singular, which ties the stages together so that they cannot all meet the \
         boundary condition"
            .to_owned()
    };
    Error::invalid(format!("the scheme is not defined for this method: {cause}"))
}
