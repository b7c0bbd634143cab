//! What a method does to one mode z = −kλ of a self-adjoint operator, whatever the smoothness.
//!
//! The local error of the mode is Σ k^ℓ W_ℓ(z) y^(ℓ)/ℓ!, with W_ℓ = 1 − ℓbᵀc^(ℓ−1) + z·bᵀ(I − zQ)⁻¹τ_ℓ.
//! `docs/orders-and-rates.md` derives the rates from these functions.

use std::ops::RangeInclusive;

use super::decay::{Decay, Modes};
use crate::analysis::findings::Findings;
use crate::analysis::order::moments::Moments;
use crate::analysis::reading::Reading;
use crate::analysis::stability::Quotient;
use crate::analysis::stability::rational_function::{polynomial, values};
use crate::exact::ball::Exact;
use crate::exact::linear::Vector;
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::positivity::least_sign;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};

/// Whether Q is singular only because one stage is the last one of the step before.
fn has_explicit_first_stage<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    degree: usize,
) -> bool {
    let m = method.stages();
    let vanishes = |row: Vector<R::Scalar>| row.to_vec().iter().all(|x| reading.is_zero(x));
    degree + 1 == m
        && match method.basis {
            Basis::Stages => (0..m).any(|i| (0..m).all(|j| reading.is_zero(&method.q.get(i, j)))),
            Basis::Legendre => {
                // The value at c = 0, which belongs to a stage if multiplying by c gives 0 there.
                let sign = |k: usize| R::Scalar::integer(if k.is_multiple_of(2) { 1 } else { -1 });
                let at_zero = Vector::new((0..m).map(sign).collect());
                [&method.c, &method.q].iter().all(|x| vanishes(x.apply_transposed(&at_zero)))
            }
        }
}

pub(in crate::analysis) fn modes<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    (determinant, r): (&Polynomial<R::Scalar>, &Quotient<R::Scalar>),
    has_good_spectrum: bool,
    findings: &Findings,
) -> Option<Modes> {
    let is_defined = findings.invertible()
        || findings.stiffly_accurate()
            && determinant.degree() > 0
            && has_explicit_first_stage(reading, moments.method, determinant.degree());
    if !is_defined {
        return None;
    }
    let (first, p) = (findings.weak_stage_order() + 1, findings.linear_order());
    let ells = first..=first.max(findings.orders.simplifying.b + 1);
    let least = usize::from(findings.stiffly_accurate());
    let stiff = decays(moments, determinant, ells, least, |x| reading.is_zero(x));
    let fails = |&ell: &usize| !reading.is_zero(&coefficient(moments, ell, p + 1 - ell));
    let smooth_ell = (first..=p).find(fails).unwrap_or(p + 1);

    // The verdict on r(∞) has settled whether 1 − r or 1 + r loses its leading term.
    let numerator = r.numerator.truncated(findings.stability.r.numerator.len());
    let gap = |sign: i8| {
        let gap = r.denominator.minus(&numerator.scaled(&Scalar::integer(sign)));
        let closes = findings.r_infinity().is_some_and(|x| x.number.equals(&Number::integer(sign)));
        let gap =
            if closes { reading.trimmed(&gap.truncated(r.denominator.degree())) } else { gap };
        polynomial(&values(reading, &gap))
    };
    let [determinant, denominator] =
        [determinant, &r.denominator].map(|p| polynomial(&values(reading, p)));
    Some(Modes {
        has_good_spectrum,
        damping: damping(&determinant, denominator.degree(), [&gap(1), &gap(-1)]),
        smooth_ell,
        stiff: stiff.into_iter().map(|(decay, _)| decay).collect(),
    })
}

/// For r = N/D with a D of this degree; the `gaps` are D − N and D + N.
pub(crate) fn damping<S: Exact>(
    determinant: &Polynomial<S>,
    degree: usize,
    [below_one, above_minus_one]: [&Polynomial<S>; 2],
) -> Result<usize, &'static str> {
    let on_negative_axis = |p: &Polynomial<S>| least_sign(&p.reflected());
    if on_negative_axis(determinant).is_le() {
        Err("Q has a negative eigenvalue")
    } else if on_negative_axis(below_one).is_le() {
        Err("r(x) ≥ 1 for some x < 0")
    } else if on_negative_axis(above_minus_one).is_lt() {
        Err("r(x) < −1 for some x < 0")
    } else {
        Ok(degree.saturating_sub(below_one.degree()))
    }
}

/// The coefficient of z^`power` in W_ℓ.
fn coefficient<S: Scalar>(moments: &mut Moments<'_, S>, ell: usize, power: usize) -> S {
    let first = power.checked_sub(1).map_or(S::one(), |j| moments.get(j, ell));
    first.minus(&moments.get(power, ell - 1).times_integer(ell))
}

/// How the W_ℓ fall, each with the leading coefficient of its numerator over det(I − zQ).
///
/// None falls slower than z^−`least`, so the first that falls like that outweighs all later ones.
/// The first of the `ells` is known not to vanish.
pub(crate) fn decays<S: Scalar>(
    moments: &mut Moments<'_, S>,
    determinant: &Polynomial<S>,
    ells: RangeInclusive<usize>,
    least: usize,
    is_zero: impl Fn(&S) -> bool,
) -> Vec<(Decay, S)> {
    let (degree, mut all) = (determinant.degree(), Vec::new());
    for ell in ells {
        let series: Vec<S> = (0..=degree - least).map(|k| coefficient(moments, ell, k)).collect();
        let term = |order: usize| {
            let factors = series[..=degree - order].iter().rev();
            (Decay { ell, order }, S::dot(determinant.coefficients().iter().zip(factors)))
        };
        let leading = (least..=degree).map(term).find(|(_, x)| !is_zero(x));
        all.extend(leading.or_else(|| all.is_empty().then(|| term(least))));
        if all.last().is_some_and(|(decay, _)| decay.order == least) {
            break;
        }
    }
    all
}
