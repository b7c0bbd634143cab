//! The unknowns that are visibly fractions, or algebraic numbers of a low degree.

use super::chart::Chart;
use super::relations::{fraction, relation};
use crate::exact::ball::{Ball, Exact};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::refine::proof::unknowns::Unknowns;

/// The most numbers among which a relation is sought.
const LARGEST_LATTICE: usize = 7;
/// So many bits are enough for the numbers that authors choose.
pub(crate) const QUICK_BITS: u32 = 512;
/// After so many parameters that are not recognised, the others are not tried.
const MOST_FAILURES: usize = 2;

/// `chart` is solved to `bits` bits, of which the search for roots uses `lattice_bits`. A root that
/// needs a name gets one in `scope`.
pub(crate) fn guesses(
    unknowns: &Unknowns,
    chart: &Chart,
    bits: u32,
    lattice_bits: u32,
    scope: &mut Scope,
) -> Vec<Option<Number>> {
    let rational = |(x, fixed): (&Ball, &Option<_>)| fixed.clone().or_else(|| fraction(x, bits));
    let mut all: Vec<_> =
        chart.x.iter().zip(&chart.fixed).map(|x| rational(x).map(Number::from)).collect();
    let is_open = |k: &usize| unknowns.all[*k].is_parameter && all[*k].is_none();
    let mut parameters: Vec<usize> = (0..all.len()).filter(is_open).collect();
    parameters.sort_by_key(|&k| unknowns.all[k].at.row + unknowns.all[k].at.column);
    // A basis of the field of the roots so far.
    let (mut basis, mut failures) = (vec![Number::one()], 0);
    for k in parameters {
        let x = chart.x[k].with_precision(lattice_bits + 64);
        let Some((root, degree)) = polynomial(&x, &basis, lattice_bits)
            .and_then(|p| Some((root(&p, &x, scope)?, p.len() - 1)))
        else {
            failures += 1;
            if failures == MOST_FAILURES {
                break;
            }
            continue;
        };
        let times = |power: Number| basis.iter().map(move |y| y.times(&power));
        basis = (0..degree).flat_map(|j| times(root.power(j))).collect();
        all[k] = Some(root);
    }
    all
}

/// The coefficients, in the span of `basis`, of the polynomial of least degree that has the root `x`.
fn polynomial(x: &Ball, basis: &[Number], bits: u32) -> Option<Vec<Number>> {
    let balls: Vec<Ball> = basis.iter().map(|y| y.enclose(bits + 64)).collect();
    let of_degree = |degree: usize| {
        let lower = (0..degree).flat_map(|k| balls.iter().map(move |y| y.times(&x.power(k))));
        let found = relation(&lower.chain([x.power(degree)]).collect::<Vec<_>>(), bits)?;
        let factors: Vec<Number> = found.into_iter().map(Number::integer).collect();
        let coefficients =
            factors.chunks(basis.len()).map(|own| Number::dot(own.iter().zip(basis)));
        Some(coefficients.collect::<Vec<_>>()).filter(|p| !p[degree].is_exactly_zero())
    };
    (1..=(LARGEST_LATTICE - 1) / basis.len()).find_map(of_degree)
}

fn root(p: &[Number], near: &Ball, scope: &mut Scope) -> Option<Number> {
    if let [constant, leading] = p {
        return Some(constant.over(leading).negated());
    }
    let term = |(k, coefficient): (usize, &Number)| {
        let x = Formula::Name("x".into());
        let power = if k == 1 { x } else { Formula::Power(x.into(), Formula::whole(k).into()) };
        let is_negative = coefficient.is_below_zero();
        let size = if is_negative { coefficient.negated() } else { coefficient.clone() }.formula();
        (
            is_negative,
            if k == 0 { size } else { Formula::Product(vec![(false, size), (false, power)]) },
        )
    };
    let terms = p.iter().enumerate().rev().filter(|(_, x)| !x.is_exactly_zero()).map(term);
    let near = Formula::decimal(&decimal::short(&near.midpoint(), 16));
    let mut root = Formula::RootOf(Formula::Sum(terms.collect()).into(), near.into());
    // A square root of a fraction needs no name.
    if p.len() > 3 || p.iter().any(|x| x.as_rational().is_none()) {
        let is_new = |name: &String| scope.definitions().iter().all(|(own, _)| own != name);
        let name = (1..).map(|n| format!("r{n}")).find(is_new)?;
        scope.define(&name, root).ok()?;
        root = Formula::Name(name);
    }
    scope.evaluate(&root).ok()
}
