//! Decides the sign of a polynomial on x > 0, with a point that shows it.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::Zero;

use super::real_roots::{Bracket, positive_roots, sign_at};
use crate::exact::ball::Exact;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{power_of_two, simplest_between};

/// Bits to which roots are enclosed for a reader.
const SHOWN_BITS: u32 = 64;

pub(crate) enum Positivity {
    Positive,
    IdenticallyZero,
    /// Never negative, and zero in this bracket.
    Touches(Bracket),
    NegativeAt(BigRational),
}

pub(crate) fn positivity<S: Exact>(p: &Polynomial<S>) -> Positivity {
    let p = p.split_at_zero().1;
    if p.is_zero() {
        return Positivity::IdenticallyZero;
    }
    if p.coefficients().iter().all(|c| !c.is_below_zero()) {
        return Positivity::Positive;
    }
    // A negative end settles it, and then some power of two is a witness.
    for (end, direction) in [(p.leading(), 1), (p.coefficient(0), -1)] {
        if end.is_below_zero() {
            let exponents = (0..8).chain((3..).map(|k| 1 << k));
            let mut points = exponents.map(|k| power_of_two(direction * k));
            if let Some(x) = points.find(|x| sign_at(&p, x) == Ordering::Less) {
                return Positivity::NegativeAt(x);
            }
        }
    }
    let simple = p.square_free();
    let roots: Vec<Bracket> = positive_roots(&simple).collect();
    if let Some(k) = roots.iter().position(|root| sign_at(&p, &root.high) == Ordering::Less) {
        // p is negative from root k to the next; widen the known part for a simpler witness.
        let beside = |root: &Bracket| root.clone().refined(&simple, 8);
        let (from, to) = (beside(&roots[k]).high, beside(&roots[k + 1]).low);
        let inner = simplest_between(&from, &to);
        let shows = sign_at(&p, &inner) == Ordering::Less;
        return Positivity::NegativeAt(if shows { inner } else { roots[k].high.clone() });
    }
    match roots.into_iter().next() {
        Some(root) => Positivity::Touches(root.sharpened(&simple, SHOWN_BITS)),
        None => Positivity::Positive,
    }
}

/// The largest x with p ≥ 0 on all of (0, x); `None` if p is never negative.
pub(crate) fn nonnegative_until<S: Exact>(p: &Polynomial<S>) -> Option<Bracket> {
    let p = p.split_at_zero().1;
    if p.coefficient(0).is_below_zero() {
        return Some(Bracket::point(BigRational::zero()));
    }
    let simple = p.square_free();
    let crossing = positive_roots(&simple).find(|root| sign_at(&p, &root.high) == Ordering::Less);
    crossing.map(|root| root.sharpened(&simple, SHOWN_BITS))
}
