//! The SSP coefficient: Kraaijevanger's radius of absolute monotonicity (BIT 31, 1991).
//!
//! With K = [Q 0; bᵀ 0], it is the largest ρ with (I + ρK)⁻¹K ≥ 0 and (I + ρK)⁻¹1 ≥ 0. The
//! radii that satisfy this form an interval, so bisection encloses its end.

use num_rational::BigRational;
use num_traits::Zero;

use super::Extent;
use crate::analysis::reading::Reading;
use crate::exact::rational::{midpoint, power_of_two, simplest_between};
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::algebra::{Algebra, Basis};

const BISECTIONS: usize = 42;
const DOUBLINGS: i64 = 64;

pub(super) fn coefficient<R: Reading>(
    reading: &R,
    tableau: &Tableau,
    method: &Algebra<R::Scalar>,
) -> Extent {
    let none = Extent::Within(Bracket::point(BigRational::zero()));
    if method.basis == Basis::Legendre {
        let has_negative = tableau.enclosures(32).a.iter().flatten().any(Scalar::is_below_zero);
        return if has_negative { none } else { Extent::Undecided };
    }
    let m = method.stages();
    let mut k: Vec<Vec<R::Scalar>> =
        (0..m).map(|i| (0..m).map(|j| method.q.get(i, j)).collect()).collect();
    k.push(method.b.to_vec());
    if !is_positive(reading, &k) {
        return none;
    }
    if is_unconditional(reading, &k) {
        return Extent::Infinite;
    }
    let holds = |radius: &BigRational| is_monotonic(reading, &k, radius);
    let Some(top) = (0..DOUBLINGS).find(|&n| !holds(&power_of_two(n))) else {
        return Extent::Undecided;
    };
    let (mut low, mut high) = (BigRational::zero(), power_of_two(top));
    for _ in 0..BISECTIONS {
        let middle = midpoint(&low, &high);
        let end = if holds(&middle) { &mut low } else { &mut high };
        *end = middle;
    }
    let simple = simplest_between(&low, &high);
    Extent::Within(Bracket { low: if holds(&simple) { simple } else { low }, high })
}

/// The radius is positive exactly if K ≥ 0 and K² has no non-zero entry where K has a zero.
fn is_positive<R: Reading>(reading: &R, k: &[Vec<R::Scalar>]) -> bool {
    let pattern: Vec<Vec<bool>> =
        k.iter().map(|row| row.iter().map(|x| !reading.is_zero(x)).collect()).collect();
    let reaches =
        |row: &[bool], j: usize| row.iter().zip(&pattern).any(|(&uses, via)| uses && via[j]);
    k.iter().flatten().all(|x| !reading.is_negative(x))
        && pattern.iter().all(|row| (0..row.len()).all(|j| row[j] || !reaches(row, j)))
}

/// Kraaijevanger's Theorem 4.7: Q⁻¹ is an M-matrix, Q⁻¹1 ≥ 0, bᵀQ⁻¹ ≥ 0 and bᵀQ⁻¹1 ≤ 1.
fn is_unconditional<R: Reading>(reading: &R, k: &[Vec<R::Scalar>]) -> bool {
    let m = k.len() - 1;
    let unit = |i: usize| (0..m).map(move |j| R::Scalar::integer(u8::from(i == j)));
    let system = (0..m).map(|i| k[i].iter().cloned().chain(unit(i)).collect()).collect();
    let Some(inverse) = solve(reading, system) else { return false };
    let weights: Vec<R::Scalar> =
        (0..m).map(|j| Scalar::dot(k[m].iter().zip(inverse.iter().map(|row| &row[j])))).collect();
    let off_diagonal =
        (0..m * m).filter(|n| n / m != n % m).map(|n| inverse[n / m][n % m].negated());
    let remainder = R::Scalar::one().minus(&Scalar::sum(&weights));
    let row_sums = inverse.iter().map(Scalar::sum);
    off_diagonal
        .chain(row_sums)
        .chain(weights.iter().cloned())
        .chain([remainder])
        .all(|x| !reading.is_negative(&x))
}

/// For ρ = n/d: solves (d·I + n·K)·X = [K 1], which differs by the positive factor d only.
fn is_monotonic<R: Reading>(reading: &R, k: &[Vec<R::Scalar>], radius: &BigRational) -> bool {
    let equation = |(i, row): (usize, &Vec<R::Scalar>)| {
        let mut left: Vec<R::Scalar> =
            row.iter().map(|x| x.times_integer(radius.numer().clone())).collect();
        left.push(Scalar::zero());
        left[i] = left[i].plus(&Scalar::integer(radius.denom().clone()));
        left.into_iter().chain(row.iter().cloned()).chain([Scalar::one()]).collect()
    };
    let solution = solve(reading, k.iter().enumerate().map(equation).collect());
    solution.is_some_and(|x| x.iter().flatten().all(|x| !reading.is_negative(x)))
}

/// Gauss-Jordan on the rows [matrix | right sides]; `None` if the matrix is singular.
fn solve<R: Reading>(reading: &R, mut rows: Vec<Vec<R::Scalar>>) -> Option<Vec<Vec<R::Scalar>>> {
    let n = rows.len();
    for column in 0..n {
        let found = (column..n).find(|&i| !reading.is_zero(&rows[i][column]))?;
        rows.swap(column, found);
        let pivot: Vec<R::Scalar> =
            rows[column].iter().map(|x| x.over(&rows[column][column])).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_plain_zero()) {
            let factor = row[column].clone();
            for (x, p) in
                row.iter_mut().zip(&pivot).skip(column).filter(|(_, p)| !p.is_plain_zero())
            {
                *x = x.minus(&factor.times(p));
            }
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(n)).collect())
}
