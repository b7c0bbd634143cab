//! The families in the basis of shifted Legendre polynomials, where they are rational.
//!
//! A stage vector is (u(c₁), …, u(cₘ)) with u ∈ ℚ[x]/(M), where M has the nodes for its roots.
//! In this basis Q and multiplication by c are tridiagonal, and the form Σ bᵢuᵢvᵢ is diagonal:
//! the W-transformation of Hairer and Wanner (Solving ODEs II, IV.5), without its square roots.

use num_rational::BigRational;
use num_traits::Zero;

use super::Family;
use crate::exact::ball::{Ball, Exact};
use crate::exact::formula::Formula;
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::Number;
use crate::exact::number::tower::Tower;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::real_roots::real_roots;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};
use crate::tableau::array::{Array, Entry};

/// (k, sign) with M = Pₘ − sign·Pₖ.
pub(crate) fn reduction(family: Family, m: usize) -> (usize, i32) {
    match family {
        Family::Gauss => (0, 0),
        Family::RadauIa => (m - 1, -1),
        Family::RadauIia => (m - 1, 1),
        _ => (m - 2, 1),
    }
}

/// The map Pₗ ↦ (w₀·Pₗ₋₁ + w₁·Pₗ + w₂·Pₗ₊₁)/(4l + 2) mod M, with w = `weights(l)`.
fn three_term(family: Family, m: usize, weights: impl Fn(i64) -> [i64; 3]) -> Matrix<Number> {
    let (folded, sign) = reduction(family, m);
    Matrix::new(m, |k, l| {
        let w = weights(l as i64);
        let direct = (k + 1).checked_sub(l).and_then(|offset| w.get(offset)).unwrap_or(&0);
        let overflow = if l + 1 == m && k == folded { i64::from(sign) * w[2] } else { 0 };
        Number::fraction(direct + overflow, 4 * l + 2)
    })
}

/// Σ bᵢPₗ(cᵢ)², which is the integral unless the quadrature falls short of the degree.
fn norm(family: Family, m: usize, l: usize) -> Number {
    Number::fraction(1, if family.is_lobatto() && l + 1 == m { l } else { 2 * l + 1 })
}

fn butcher_matrix(family: Family, m: usize) -> Matrix<Number> {
    // u ↦ ∫₀ˣu, which is C(m).
    let collocation = three_term(family, m, |l| if l == 0 { [0, 1, 1] } else { [-1, 0, 1] });
    // The adjoint of u ↦ ∫ₓ¹u, which is D(m).
    let adjoint = |k: usize, l: usize| {
        let to_one = Number::integer(u8::from(k + l == 0)).minus(&collocation.get(l, k));
        to_one.times(&norm(family, m, l)).over(&norm(family, m, k))
    };
    Matrix::new(m, |k, l| match family {
        Family::RadauIa | Family::LobattoIiib => adjoint(k, l),
        // D(m − 1) fixes the last column but for its last entry, and stiff accuracy fixes that.
        Family::LobattoIiic if l + 1 == m && k < l => adjoint(k, l),
        Family::LobattoIiic if l + 1 == m => adjoint(k - 1, l).negated(),
        _ => collocation.get(k, l),
    })
}

pub(in crate::tableau) fn algebra(family: Family, m: usize) -> Algebra<Number> {
    let q = butcher_matrix(family, m);
    let first = Vector::new((0..m).map(|l| Number::integer(u8::from(l == 0))).collect());
    let ends_at_one = reduction(family, m).1 == 1;
    Algebra {
        basis: Basis::Legendre,
        one: first.clone(),
        b: first,
        c: three_term(family, m, |l| [l, 2 * l + 1, l + 1]),
        gram: Matrix::diagonal((0..m).map(|l| norm(family, m, l)).collect()),
        last_row: ends_at_one.then(|| q.apply_transposed(&Vector::ones(m))),
        b_hat: None,
        given_nodes: None,
        q,
    }
}

/// The nodes among 0, ½ and 1, and the polynomial of the others.
fn node_polynomial(family: Family, m: usize) -> (Vec<Number>, Polynomial<Number>) {
    let legendre = |n: usize| {
        let mut term = Number::integer(if n.is_multiple_of(2) { 1 } else { -1 });
        let next = |k: usize| {
            let ratio = Number::fraction((n - k) * (n + k + 1), (k + 1) * (k + 1)).negated();
            let following = term.times(&ratio);
            std::mem::replace(&mut term, following)
        };
        Polynomial::new((0..=n).map(next).collect())
    };
    let (folded, sign) = reduction(family, m);
    let mut rest = legendre(m).minus(&legendre(folded).scaled(&Number::integer(sign)));
    let mut plain = Vec::new();
    for node in (0..3).map(|k| Number::fraction(k, 2)) {
        if rest.at(&node).is_exactly_zero() {
            rest = rest.divide(&Polynomial::linear_factor(&node)).0;
            plain.push(node);
        }
    }
    (plain, rest)
}

/// A = V·Q·V⁻¹ with Vᵢₗ = Pₗ(cᵢ); orthogonality gives V⁻¹ and the weights.
pub(crate) fn entries<S: Scalar>(
    family: Family,
    nodes: &[S],
    lift: impl Fn(&Number) -> S,
) -> Array<S> {
    let m = nodes.len();
    let exact = butcher_matrix(family, m);
    let q = Matrix::new(m, |k, l| lift(&exact.get(k, l)));
    let values = |x: &S| {
        let y = x.times_integer(2).minus(&S::one());
        let mut p = vec![S::one(), y.clone()];
        for l in 1..m {
            let next = y.times(&p[l]).times_integer(2 * l + 1).minus(&p[l - 1].times_integer(l));
            p.push(next.over(&S::integer(l + 1)));
        }
        p.truncate(m);
        Vector::new(p)
    };
    let v: Vec<Vector<S>> = nodes.iter().map(values).collect();
    let inverse_norms =
        Vector::new((0..m).map(|l| lift(&norm(family, m, l).reciprocal())).collect());
    let duals: Vec<Vector<S>> = v.iter().map(|row| row.times(&inverse_norms)).collect();
    let b: Vec<S> = v.iter().zip(&duals).map(|(row, dual)| row.dot(dual).reciprocal()).collect();
    let row = |row: &Vector<S>| {
        let row_q = q.apply_transposed(row);
        duals.iter().zip(&b).map(|(dual, weight)| row_q.dot(dual).times(weight)).collect()
    };
    Array { a: v.iter().map(row).collect(), b: b.clone(), embedded: None, c: None }
}

/// The entries in radicals, if one square root is enough.
pub(in crate::tableau) fn closed_form(family: Family, m: usize) -> Option<Array<Entry>> {
    let (mut nodes, rest) = node_polynomial(family, m);
    if rest.degree() > 2 {
        return None;
    }
    let mut tower = Tower::default();
    for root in real_roots(&rest) {
        nodes.push(tower.root_in(rest.clone(), root, Formula::Name("c".into())).ok()?);
    }
    nodes.sort_by_cached_key(|node| node.approximate(64));
    let mut values = entries(family, &nodes, Number::clone);
    values.c = Some(values.row_sums());
    Some(values.map(|x| Entry::exact(x.clone())))
}

/// Enclosures of the entries and the nodes, accurate to `bits`.
pub(in crate::tableau) fn enclosed_entries(family: Family, m: usize, bits: u32) -> Array<Ball> {
    // The recurrence for Pₗ widens an enclosure by up to 1 + √2 a degree.
    let working = bits + 96 + 3 * m as u32;
    let (plain, rest) = node_polynomial(family, m);
    let refined = real_roots(&rest).into_iter().map(|root| root.refined(&rest, working));
    let mut nodes: Vec<Ball> = refined.map(|r| Ball::between(&r.low, &r.high, working)).collect();
    nodes.extend(plain.iter().map(|node| node.ball(working)));
    nodes.sort_by_cached_key(Ball::midpoint);
    let mut values = entries(family, &nodes, |x| x.ball(working));
    // D(m) at the node 1 and C(m) at the node 0 give a zero column and a zero row.
    match family {
        Family::LobattoIiia => values.a[0].fill(Ball::zero()),
        Family::LobattoIiib => values.a.iter_mut().for_each(|row| row[m - 1] = Ball::zero()),
        _ => {}
    }
    Array { c: Some(nodes), ..values }
}

pub(in crate::tableau) fn rational_entries(
    family: Family,
    m: usize,
    bits: u32,
) -> Array<BigRational> {
    enclosed_entries(family, m, bits).map(|x| match x.may_be_zero() {
        true => BigRational::zero(),
        false => x.with_precision(bits + 2).midpoint(),
    })
}
