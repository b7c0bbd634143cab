//! The form M = diag(b)·Q + Qᵀ·diag(b) − b·bᵀ: algebraic stability and symplecticity.

use crate::analysis::reading::Reading;
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;

/// The weights' form is diagonal in both of our bases.
pub(crate) fn entry<S: Scalar>(method: &Algebra<S>, i: usize, j: usize) -> S {
    let half = |i: usize, j: usize| method.gram.get(i, i).times(&method.q.get(i, j));
    half(i, j).plus(&half(j, i)).minus(&method.b.get(i).times(&method.b.get(j)))
}

/// M = 0
pub(in crate::analysis) fn symplectic<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Verdict {
    let mut places = (0..method.stages()).flat_map(|i| (0..=i).map(move |j| (i, j)));
    Verdict(reading.attempt(|| {
        places.find_map(|(i, j)| {
            let x = entry(method, i, j);
            (!reading.is_zero(&x)).then(|| Witness::FormEntry {
                basis: method.basis,
                i,
                j,
                value: reading.value(&x),
            })
        })
    }))
}

/// b ≥ 0, and M is positive semidefinite.
pub(in crate::analysis) fn algebraically_stable<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Verdict {
    Verdict(reading.attempt(|| {
        let weight = |i: usize| method.gram.get(i, i);
        if let Some(stage) = (0..method.stages()).find(|&i| reading.is_negative(&weight(i))) {
            return Some(Witness::NegativeWeight { stage, value: reading.value(&weight(stage)) });
        }
        let (mut indices, minor) = negative_minor(reading, method)?;
        indices.sort_unstable();
        Some(Witness::NegativeMinor { basis: method.basis, indices, value: reading.value(&minor) })
    }))
}

/// Symmetric elimination on positive pivots, until it shows a negative principal minor.
fn negative_minor<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Option<(Vec<usize>, R::Scalar)> {
    let m = method.stages();
    if let Some(i) = (0..m).find(|&i| reading.is_negative(&entry(method, i, i))) {
        return Some((vec![i], entry(method, i, i)));
    }
    let mut form: Vec<Vec<R::Scalar>> =
        (0..m).map(|i| (0..m).map(|j| entry(method, i, j)).collect()).collect();
    let (mut used, mut left): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..m).collect());
    let mut minor = R::Scalar::one();
    while let Some(place) = left.iter().position(|&i| !reading.is_zero(&form[i][i])) {
        let pivot = left.remove(place);
        used.push(pivot);
        minor = minor.times(&form[pivot][pivot]);
        if form[pivot][pivot].is_below_zero() {
            return Some((used, minor));
        }
        let row = form[pivot].clone();
        for &i in left.iter().filter(|&&i| !row[i].is_plain_zero()) {
            let factor = row[i].over(&row[pivot]);
            for &j in &left {
                form[i][j] = form[i][j].minus(&factor.times(&row[j]));
            }
        }
    }
    // The rest has a zero diagonal, so it is semidefinite only if it is zero.
    let mut pairs = left.iter().flat_map(|&i| left.iter().map(move |&j| (i, j)));
    let (i, j) = pairs.find(|&(i, j)| i < j && !reading.is_zero(&form[i][j]))?;
    used.extend([i, j]);
    Some((used, minor.times(&form[i][j].power(2)).negated()))
}
