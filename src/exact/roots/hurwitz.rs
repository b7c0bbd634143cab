//! Routh's test: where the roots lie, without finding them.

use std::cmp::Ordering;

use crate::exact::ball::Exact;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;

/// Whether every root of `p` ≠ 0 has Re z > 0.
pub(crate) fn roots_in_right_half_plane<S: Exact>(p: &Polynomial<S>) -> bool {
    let mirrored = p.reflected();
    let by_enclosure =
        p.trial_precisions().into_iter().find_map(|bits| routh(&mirrored.balls(bits)));
    by_enclosure.or_else(|| routh(&mirrored)) == Some(true)
}

/// All roots have Re z < 0 exactly if the first column of Routh's scheme keeps one strict sign.
pub(crate) fn routh<S: Scalar>(p: &Polynomial<S>) -> Option<bool> {
    let row =
        |first: usize| p.coefficients().iter().rev().skip(first).step_by(2).cloned().collect();
    let (mut upper, mut lower): (Vec<S>, Vec<S>) = (row(0), row(1));
    let expected: Ordering = p.leading().sign()?;
    while let Some(pivot) = lower.first() {
        if pivot.sign()? != expected {
            return Some(false);
        }
        let ratio = upper[0].over(pivot);
        let eliminate = |k: usize| match lower.get(k) {
            Some(below) => upper[k].minus(&ratio.times(below)),
            None => upper[k].clone(),
        };
        let next = (1..upper.len()).map(eliminate).collect();
        (upper, lower) = (lower, next);
    }
    Some(true)
}
