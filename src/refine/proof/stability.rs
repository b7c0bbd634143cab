//! The stability of a method that is known only to lie in a box.

use num_rational::BigRational;

use super::shape::Shape;
use crate::analysis::findings::Findings;
use crate::analysis::order::moments::Moments;
use crate::exact::ball::Ball;
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::hurwitz::routh;
use crate::exact::roots::positivity::{Positivity, positivity};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;
use crate::tableau::array::Array;
use crate::tableau::claims::Property;

/// The verdicts that a box can settle; `None` for those that it does not.
pub(crate) type Verdicts = [(Property, Option<bool>); 5];

pub(crate) fn undecided() -> Verdicts {
    named(None, None, None, None)
}

fn both(x: Option<bool>, y: Option<bool>) -> Option<bool> {
    if x == Some(false) || y == Some(false) { Some(false) } else { x.and(y) }
}

fn named(
    invertible: Option<bool>,
    a_stable: Option<bool>,
    damped: Option<bool>,
    assumption_1_3: Option<bool>,
) -> Verdicts {
    [
        (Property::Invertible, invertible),
        (Property::AStable, a_stable),
        (Property::LStable, both(a_stable, damped)),
        (Property::Assumption12, both(invertible, a_stable)),
        (Property::Assumption13, assumption_1_3),
    ]
}

/// For a method in `array` that satisfies the equations of that [`Shape`] of `findings`.
pub(crate) fn decide(findings: &Findings, is_embedded: bool, array: &Array<Ball>) -> Verdicts {
    let method = Algebra::entrywise(array);
    let Some(method) = (if is_embedded { method.embedded() } else { Some(method) }) else {
        return undecided();
    };
    let Some(shape) = Shape::of(findings, is_embedded) else {
        // Then r is a polynomial, and not a constant.
        let is_explicit = method.q.reversed_characteristic().degree() == 0;
        let no = (is_explicit && !is_embedded && findings.order() > 0).then_some(false);
        return named(no, no, no, no);
    };
    let [n, d, e] = shape.polynomials(&mut Moments::new(&method));
    let has = |p: &Polynomial<Ball>, degree: usize| !p.coefficient(degree).may_be_zero();
    if !has(&n, shape.zeros) || !has(&d, shape.poles) {
        return undecided();
    }
    let is_zero = |k: usize| k % 2 == 1 || k <= shape.order || shape.gaps.contains(&k);
    let end =
        |(k, x): (usize, &Ball)| if is_zero(k) { Some(Default::default()) } else { x.bounds() };
    let Some((low, high)) = e.coefficients().iter().enumerate().map(end).collect() else {
        return undecided();
    };
    // For y > 0, E lies between the polynomials of the lower and of the upper ends.
    let sign = |ends: Vec<BigRational>| {
        positivity(&Polynomial::new(ends.into_iter().map(Number::from).collect()))
    };
    let (bounded, strictly) = match (sign(low), sign(high)) {
        (Positivity::Positive, _) => (Some(true), Some(true)),
        (Positivity::IdenticallyZero, Positivity::IdenticallyZero) => (Some(true), Some(false)),
        (_, Positivity::NegativeAt(_)) => (Some(false), Some(false)),
        _ => (None, None),
    };
    // A root of D on the left is a pole only if N does not share it.
    let is_coprime = || matches!(n.euclid(&d), (factor, true) if factor.degree() == 0);
    let no_pole = routh(&d.reflected()).filter(|&on_right| on_right || is_coprime());
    let limit = n.coefficient(shape.poles).over(&d.coefficient(shape.poles));
    let below_one = match shape.gaps.contains(&(2 * shape.poles)) {
        _ if shape.zeros > shape.poles => Some(false),
        true => limit.sign().map(|sign| sign.is_lt()),
        false => limit.minus(&Ball::one()).sign().map(|sign| sign.is_lt()),
    };
    let (invertible, damped) = (shape.poles == array.stages(), shape.zeros < shape.poles);
    named(Some(invertible), both(bounded, no_pole), Some(damped), both(strictly, below_one))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::claims::Answer;
    use crate::input::catalogue;
    use crate::load::by_name;
    use crate::refine::proof::properties::{Key, examine};
    use crate::tableau::part::Section;

    #[test]
    fn a_box_around_an_exact_method_gets_its_verdicts() {
        let (mut decided, mut asked) = ([0, 0], [0, 0]);
        let small =
            catalogue::names().map(|name| by_name(name).unwrap()).filter(|x| x.stages() < 7);
        let exact = small.filter(|x| x.form().is_runge_kutta()).map(|x| examine(&x));
        for exact in exact.filter(Findings::is_exact) {
            for (k, is_embedded) in [false, true].into_iter().enumerate() {
                for (property, verdict) in
                    decide(&exact, is_embedded, &exact.tableau.enclosures(256))
                {
                    let key = Key { section: Section::Plain, is_embedded, property };
                    let Answer::Flag(is_true) = key.answer(&exact) else { continue };
                    assert_ne!(verdict, Some(!is_true), "{}: {key}", exact.tableau.name());
                    decided[k] += usize::from(verdict.is_some());
                    asked[k] += 1;
                }
            }
        }
        assert!(
            asked[0] > 300 && decided[0] == asked[0] && decided[1] > 8,
            "{decided:?} of {asked:?}"
        );
    }
}
