//! Linear stability: r(z) = N/D, E(y) = |D(iy)|² − |N(iy)|², and what follows from them.

pub(crate) mod quadratic;
pub(crate) mod rational_function;

use num_rational::BigRational;

use super::order::moments::Moments;
use super::reading::{Reading, Slack};
use super::witness::{Verdict, Witness};
use crate::exact::number::Number;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::complex_roots::{Disc, complex_roots};
use crate::exact::roots::hurwitz::roots_in_right_half_plane;
use crate::exact::roots::positivity::{Positivity, positivity};
use crate::exact::scalar::Scalar;
use crate::tableau::claims::Property;
use rational_function::{RationalFunction, polynomial, values};

#[derive(Clone, Debug)]
pub(crate) struct Stability {
    pub r: RationalFunction,
    /// E(y), from the constant term up.
    pub e: Vec<Value>,
    /// `None` if r is unbounded.
    pub r_infinity: Option<Value>,
    pub a_stable: Verdict,
    pub l_stable: Verdict,
    pub assumption_1_3: Verdict,
}

/// N and D in lowest terms. In a rounded table N may keep leading terms that count as zero.
pub(super) struct Quotient<S> {
    pub numerator: Polynomial<S>,
    pub denominator: Polynomial<S>,
}

/// r(z) = 1 + Σ z^(j+1)·bᵀQʲ1, and its numerator over det(I − zQ) has degree at most m.
pub(super) fn stability_function<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    determinant: &Polynomial<R::Scalar>,
) -> Quotient<R::Scalar> {
    let numerator = moments.stability_numerator(determinant);
    // Leading terms that are zero as written would hide a common factor.
    let length =
        numerator.coefficients().iter().rposition(|c| c.is_above_zero() || c.is_below_zero());
    let numerator = numerator.truncated(length.map_or(1, |k| k + 1));
    let (numerator, denominator) = rational_function::cancel(reading, &numerator, determinant);
    Quotient { numerator, denominator }
}

/// |p(iy)|²
pub(crate) fn modulus_squared<S: Scalar>(p: &Polynomial<S>) -> Polynomial<S> {
    let (re, im) = p.on_imaginary_axis();
    re.times(&re).plus(&im.times(&im))
}

pub(super) fn stability<R: Reading>(
    reading: &R,
    r: &Quotient<R::Scalar>,
    linear_order: usize,
) -> Stability {
    let (poles, leading) = (r.denominator.degree(), r.denominator.leading());
    let survives = |k: &usize| {
        // These two coefficients decide whether r(∞) is 0, finite or infinite.
        let decisive = poles > 0 && (poles..=poles + 1).contains(k);
        !reading.vanishes(
            &r.numerator.coefficient(*k),
            if decisive { Slack::Beside(&leading) } else { Slack::None },
        )
    };
    let zeros = reading.about(Property::RInfinity, || {
        let zeros = (1..=r.numerator.degree()).rfind(survives).unwrap_or(0);
        // No quotient of lower degrees matches e^z to this order.
        let least = linear_order.saturating_sub(poles).min(r.numerator.degree());
        (zeros < least).then(|| reading.doubt());
        zeros.max(least)
    });
    let e = reading.about(Property::AStable, || e_polynomial(reading, r, zeros, linear_order));
    let limit = reading.value(&r.numerator.coefficient(poles).over(&leading));
    let r_infinity = match zeros.cmp(&poles) {
        std::cmp::Ordering::Less => Some(reading.value(&Scalar::zero())),
        std::cmp::Ordering::Greater => None,
        // E has lost its leading term, so |r(∞)| = 1.
        _ if e.len() <= 2 * poles => {
            Some(reading.value(&Scalar::integer(if limit.number.is_below_zero() { -1 } else { 1 })))
        }
        _ => Some(limit),
    };
    let numerator = values(reading, &r.numerator.truncated(zeros + 1));
    decide(
        RationalFunction { numerator, denominator: values(reading, &r.denominator) },
        e,
        r_infinity,
    )
}

fn e_polynomial<R: Reading>(
    reading: &R,
    r: &Quotient<R::Scalar>,
    zeros: usize,
    linear_order: usize,
) -> Vec<Value> {
    let (poles, degree) = (r.denominator.degree(), zeros.max(r.denominator.degree()));
    let below = modulus_squared(&r.denominator);
    let e = below.minus(&modulus_squared(&r.numerator.truncated(zeros + 1)));
    let leading = below.leading();
    let coefficient = |k: usize| {
        let slack = if k == below.degree() { Slack::Beside(&leading) } else { Slack::None };
        // E(y) = O(y^(p+1)) follows from the order, which has been judged already.
        let may_vanish = k < 2 * degree || zeros == poles;
        let zero = k <= linear_order || (may_vanish && reading.vanishes(&e.coefficient(k), slack));
        if zero { Scalar::zero() } else { e.coefficient(k) }
    };
    let coefficients: Vec<R::Scalar> = (0..=2 * degree).map(coefficient).collect();
    let mut e: Vec<Value> = coefficients.iter().map(|x| reading.value(x)).collect();
    if !e[0].is_exact() && may_change_sign(reading, &e, &coefficients) {
        reading.doubt();
    }
    e.truncate(e.iter().rposition(|c| !c.is_zero()).map_or(0, |k| k + 1));
    e
}

/// Whether E is positive for some coefficients within their margins, and not for others.
fn may_change_sign<R: Reading>(reading: &R, e: &[Value], coefficients: &[R::Scalar]) -> bool {
    let signs: Vec<bool> =
        e.iter().filter(|x| !x.is_zero()).map(|x| x.number.is_below_zero()).collect();
    let is_positive = |side: i64| {
        let moved = e.iter().zip(coefficients).map(|(value, x)| {
            value.number.plus(&Number::from(reading.margin(x)).times_integer(side))
        });
        matches!(positivity(&Polynomial::new(moved.collect())), Positivity::Positive)
    };
    // A negative end settles the verdicts, and so does the lack of any negative coefficient.
    matches!(signs[..], [false, .., false])
        && signs.contains(&true)
        && is_positive(-1) != is_positive(1)
}

/// From here on nothing depends on the reading: signs and roots are decided exactly.
fn decide(r: RationalFunction, e: Vec<Value>, r_infinity: Option<Value>) -> Stability {
    let (denominator, e_exact) = (polynomial(&r.denominator), polynomial(&e));
    let growth = |t: BigRational| {
        let at = Number::from(t.clone());
        let below = modulus_squared(&denominator).at(&at);
        if below.is_exactly_zero() {
            return Witness::Pole(left_root(&denominator));
        }
        let excess = Value::exact(&e_exact.at(&at).over(&below).negated());
        Witness::Growth { t, excess: Value { digits: r.denominator[0].digits, ..excess } }
    };
    let (grows, on_axis) = match positivity(&e_exact) {
        Positivity::Positive => (false, None),
        Positivity::IdenticallyZero => (false, Some(Witness::UnitModulusEverywhere)),
        Positivity::Touches(t) => (false, Some(Witness::UnitModulus(t))),
        Positivity::NegativeAt(t) => (true, Some(growth(t))),
    };
    let a_stable = match grows {
        true => Verdict(on_axis.clone()),
        false => Verdict::unless(!roots_in_right_half_plane(&denominator), || {
            Witness::Pole(left_root(&denominator))
        }),
    };
    let limit_unless = |holds: fn(&Number) -> bool| {
        let fails = !r_infinity.as_ref().is_some_and(|limit| holds(&limit.number));
        Verdict::unless(fails, || Witness::Limit(r_infinity.clone()))
    };
    let l_stable = a_stable.and(&limit_unless(Number::is_exactly_zero));
    let assumption_1_3 =
        Verdict(on_axis).and(&limit_unless(|x| x.minus(&Number::one()).is_below_zero()));
    Stability { r, e, r_infinity, a_stable, l_stable, assumption_1_3 }
}

/// The leftmost root, once Routh's test has shown that it has Re z ≤ 0.
fn left_root(p: &Polynomial<Number>) -> Option<Disc> {
    complex_roots(p)?.into_iter().min_by(|a, b| a.re.cmp(&b.re))
}

/// Whether the non-zero eigenvalues of Q, the reciprocals of the roots of det(I − zQ), have
/// Re λ > 0. A pole that cancels in r still counts here.
pub(super) fn nonzero_spectrum(determinant: &[Value]) -> Verdict {
    let reversed: Vec<Value> = determinant.iter().rev().cloned().collect();
    let p = polynomial(&reversed);
    Verdict::unless(!roots_in_right_half_plane(&p), || Witness::Eigenvalue(left_root(&p)))
}
