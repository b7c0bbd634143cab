//! Decides the sign of a polynomial on x > 0, with a point that shows it.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::Zero;

use super::real_roots::{Bracket, positive_roots, sign_at, simple_positive_roots};
use crate::exact::ball::Exact;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{power_of_two, simplest_between};

/// Bits to which roots are enclosed for a reader.
const SHOWN_BITS: u32 = 64;
/// Roots that agree so far are probably one multiple root.
const CLUSTER_BITS: i64 = 12;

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

/// The least sign that p has on x > 0.
///
/// With no witness to show, it can mostly do without the square-free part, which is costly for
/// algebraic coefficients.
pub(crate) fn least_sign<S: Exact>(p: &Polynomial<S>) -> Ordering {
    let p = p.split_at_zero().1;
    if p.is_zero() {
        return Ordering::Equal;
    }
    if p.leading().is_below_zero() || p.coefficient(0).is_below_zero() {
        return Ordering::Less;
    }
    let mut most_roots = 0;
    for root in simple_positive_roots(&p, CLUSTER_BITS) {
        match root {
            Ok(_) => return Ordering::Less,
            Err(cluster) => most_roots += cluster.most_roots,
        }
    }
    if most_roots == 0 {
        return Ordering::Greater;
    }
    // The simple roots of this divisor are the double ones of p.
    let double_roots = simple_positive_roots(&p.gcd(&p.derivative()), CLUSTER_BITS).flatten();
    if 2 * double_roots.count() == most_roots {
        return Ordering::Equal;
    }
    match positivity(&p) {
        Positivity::Positive => Ordering::Greater,
        Positivity::NegativeAt(_) => Ordering::Less,
        Positivity::Touches(_) | Positivity::IdenticallyZero => Ordering::Equal,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::number::Number;
    use crate::exact::scalar::Scalar;

    #[test]
    fn the_least_sign_follows_from_the_multiplicities() {
        let with_roots = |roots: &[i64]| {
            let factor = |&root: &i64| Polynomial::linear_factor(&Number::integer(root));
            roots.iter().map(factor).fold(Polynomial::constant(Number::one()), |p, q| p.times(&q))
        };
        let cases: [(&[i64], Ordering); 9] = [
            (&[-1, -1, 0], Ordering::Greater),
            (&[3, 3, -1], Ordering::Equal),
            (&[3, 3, 5, 7], Ordering::Less),
            (&[3, 3, 3, 5, 5, 5], Ordering::Less),
            (&[1 << 30, (1 << 30) + 1], Ordering::Less),
            (&[1 << 30, 1 << 30], Ordering::Equal),
            (&[2], Ordering::Less),
            (&[3, 3, 3, 3], Ordering::Equal),
            (&[3, 3, 1 << 30, (1 << 30) + 1], Ordering::Less),
        ];
        for (roots, sign) in cases {
            assert_eq!(least_sign(&with_roots(roots)), sign, "{roots:?}");
        }
        let narrowly = with_roots(&[1 << 30, 1 << 30]).plus(&with_roots(&[]));
        assert_eq!(least_sign(&narrowly), Ordering::Greater);
    }
}
