//! The real roots of many polynomials, in order, with a fraction between each two.

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::number::tower::{MAX_VALUE_DEGREE, Tower};
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{add, midpoint, mul, simplest_between};
use crate::exact::roots::real_roots::{Bracket, real_roots};
use crate::exact::scalar::Scalar;

type Whole = Polynomial<Number>;

/// Roots are enclosed to so many bits, which shows factors with coefficients of a third as many.
const BITS: u32 = 128;

/// What may happen at a value. The later includes the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    Inequality,
    Equation,
    Undefined,
}

pub(super) struct Point {
    pub event: Event,
    /// Square-free, and prime to that of every point with another.
    polynomial: Whole,
    bracket: Bracket,
}

impl Point {
    /// The number, whose generator is called `name` if it needs one of its own, and the tower that has it.
    pub fn number(&self, tower: &Tower, name: &str) -> Result<(Number, Tower)> {
        let mut tower = tower.clone();
        let number = tower.root_in(
            self.polynomial.clone(),
            self.bracket.clone(),
            Formula::Name(name.into()),
        )?;
        Ok((number, tower))
    }
}

/// Square-free polynomials with the same roots, no two of which share one.
fn coprime(mut cuts: Vec<(Event, Whole)>) -> Vec<(Event, Whole)> {
    let mut basis: Vec<(Event, Whole)> = Vec::new();
    // A discriminant holds powers of the short ones, and is mostly square-free without them.
    cuts.sort_by_key(|(_, p)| p.degree());
    for (event, mut rest) in cuts.into_iter().filter(|(_, p)| p.degree() > 0) {
        for (old_event, old) in std::mem::take(&mut basis) {
            let common = rest.gcd(&old);
            let mut repeated = common.clone();
            while repeated.degree() > 0 {
                rest = rest.over_factor(&repeated);
                repeated = rest.gcd(&repeated);
            }
            basis.extend([
                (old_event, old.over_factor(&common)),
                (event.max(old_event), common.split_content().1),
            ]);
        }
        basis.push((event, rest.square_free().split_content().1));
        basis.retain(|(_, p)| p.degree() > 0);
    }
    basis
}

/// The roots of `p`, each with a short factor of degree 1 or 2 if it has one, and else with what is left.
fn roots_with_factors(mut p: Whole) -> Vec<(Whole, Bracket)> {
    let mut open: Vec<Bracket> =
        real_roots(&p).into_iter().map(|x| x.sharpened(&p, BITS)).collect();
    let mut found = Vec::new();
    for root in open.extract_if(.., |root| root.is_point()) {
        let factor = Whole::linear_factor(&root.low.clone().into());
        p = p.over_factor(&factor);
        found.push((factor, root));
    }
    let mut rest = Vec::new();
    while let Some(x) = open.pop() {
        let quadratic = |y: &Bracket| {
            let simplest = |mut ends: Vec<BigRational>| {
                ends.sort();
                Number::from(simplest_between(&ends[0], &ends[ends.len() - 1]))
            };
            let sum = simplest(vec![add(&x.low, &y.low), add(&x.high, &y.high)]);
            let product = simplest(
                [&x.low, &x.high].iter().flat_map(|a| [mul(a, &y.low), mul(a, &y.high)]).collect(),
            );
            let factor = Whole::new(vec![product, sum.negated(), Number::one()]);
            let is_short = factor.coefficients().iter().all(|c| 3 * c.bits() < 2 * u64::from(BITS));
            let has_root = |z: &Bracket| {
                factor
                    .at(&z.low.clone().into())
                    .times(&factor.at(&z.high.clone().into()))
                    .is_below_zero()
            };
            (is_short && has_root(&x) && has_root(y) && p.divide(&factor).1.is_zero())
                .then_some(factor)
        };
        match open.iter().enumerate().find_map(|(k, y)| Some((k, quadratic(y)?))) {
            Some((k, factor)) => {
                p = p.over_factor(&factor);
                found.extend([(factor.clone(), x), (factor, open.remove(k))]);
            }
            None => rest.push(x),
        }
    }
    found.into_iter().chain(rest.into_iter().map(|root| (p.clone(), root))).collect()
}

/// The points in increasing order, and a fraction before, between and after them.
pub(super) fn arrange(cuts: Vec<(Event, Whole)>) -> Result<(Vec<Point>, Vec<BigRational>)> {
    let mut points = Vec::new();
    for (event, p) in coprime(cuts) {
        if p.degree() > MAX_VALUE_DEGREE {
            return Err(Error::limit(format!(
                "a verdict can change at the roots of a polynomial of degree {}, and the most is {MAX_VALUE_DEGREE}",
                p.degree()
            )));
        }
        points.extend(roots_with_factors(p).into_iter().map(|(polynomial, bracket)| Point {
            event,
            polynomial,
            bracket,
        }));
    }
    for bits in (1..).map(|k| BITS << k) {
        points.sort_by(|x, y| x.bracket.low.cmp(&y.bracket.low));
        let overlaps: Vec<usize> = (1..points.len())
            .filter(|&k| points[k - 1].bracket.high >= points[k].bracket.low)
            .collect();
        if overlaps.is_empty() {
            break;
        }
        for k in overlaps.into_iter().flat_map(|k| [k - 1, k]) {
            points[k].bracket = points[k].bracket.clone().refined(&points[k].polynomial, bits);
        }
    }
    let Some((first, last)) = points.first().zip(points.last()) else {
        return Ok((points, vec![BigRational::zero()]));
    };
    let between = |pair: &[Point]| {
        let (low, high) = (&pair[0].bracket.high, &pair[1].bracket.low);
        let middle = midpoint(low, high);
        simplest_between(&midpoint(low, &middle), &midpoint(&middle, high))
    };
    let mut samples = vec![first.bracket.low.ceil() - BigRational::one()];
    samples.extend(
        points.windows(2).map(between).chain([last.bracket.high.floor() + BigRational::one()]),
    );
    Ok((points, samples))
}
