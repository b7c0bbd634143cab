//! The shape of the Butcher matrix: triangularity, invertibility and stiff accuracy.

pub(super) mod isomorphism;
pub(super) mod symmetry;

use super::reading::{Reading, Slack};
use super::witness::{Verdict, Witness};
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};

/// How the stages depend on each other, in their most convenient order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// Strictly lower triangular.
    Explicit,
    /// Lower triangular.
    Dirk,
    /// Lower triangular with one value on the diagonal.
    Sdirk,
    /// As [`Structure::Sdirk`], after an explicit first stage.
    Esdirk,
    /// Not triangular in any order of the stages.
    FullyImplicit,
}

impl Structure {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Explicit => "explicit",
            Self::Dirk => "dirk",
            Self::Sdirk => "sdirk",
            Self::Esdirk => "esdirk",
            Self::FullyImplicit => "fully-implicit",
        }
    }
}

/// Which entries of Q count as non-zero.
pub(super) fn pattern<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Vec<Vec<bool>> {
    let m = method.stages();
    (0..m).map(|i| (0..m).map(|j| !reading.is_zero(&method.q.get(i, j))).collect()).collect()
}

/// `None` if it cannot be told in this basis.
pub(super) fn structure<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    pattern: &[Vec<bool>],
    determinant: &Polynomial<R::Scalar>,
) -> Option<Structure> {
    let m = method.stages();
    if method.basis == Basis::Legendre {
        // A triangular matrix has real eigenvalues, which obey Newton's (m−1)·d₁² ≥ 2m·d₂.
        let left = determinant.coefficient(1).power(2).times_integer(m - 1);
        let complex = left.minus(&determinant.coefficient(2).times_integer(2 * m)).is_below_zero();
        return complex.then_some(Structure::FullyImplicit);
    }
    let mut solved = vec![false; m];
    let is_ready =
        |i: usize, solved: &[bool]| (0..m).all(|j| j == i || solved[j] || !pattern[i][j]);
    while let Some(i) = (0..m).find(|&i| !solved[i] && is_ready(i, &solved)) {
        solved[i] = true;
    }
    if solved.contains(&false) {
        return Some(Structure::FullyImplicit);
    }
    let (implicit, explicit): (Vec<usize>, Vec<usize>) = (0..m).partition(|&i| pattern[i][i]);
    let differs = |pair: &&[usize]| {
        !reading.is_zero(&method.q.get(pair[0], pair[0]).minus(&method.q.get(pair[1], pair[1])))
    };
    let singly = reading.attempt(|| implicit.windows(2).find(differs)).is_none();
    Some(match explicit[..] {
        _ if implicit.is_empty() => Structure::Explicit,
        [] if singly => Structure::Sdirk,
        [first] if singly && !pattern[first].contains(&true) => Structure::Esdirk,
        _ => Structure::Dirk,
    })
}

/// det(I − zQ) has full degree exactly if det Q ≠ 0.
pub(super) fn invertible(basis: Basis, pattern: &[Vec<bool>], degree: usize) -> Verdict {
    let m = pattern.len();
    Verdict::unless(degree < m, || Witness::Singular {
        zero_row: pattern
            .iter()
            .position(|row| !row.contains(&true))
            .filter(|_| basis == Basis::Stages),
        degree,
    })
}

/// b is the last row of Q.
pub(super) fn stiffly_accurate<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Verdict {
    let Some(last_row) = &method.last_row else { return Verdict(Some(Witness::LastNode)) };
    let one = R::Scalar::one();
    Verdict(reading.attempt(|| {
        (0..method.stages()).find_map(|index| {
            let difference = method.b.get(index).minus(&last_row.get(index));
            let fails = !reading.vanishes(&difference, Slack::Beside(&one));
            fails.then(|| Witness::LastRow {
                basis: method.basis,
                index,
                difference: reading.value(&difference),
            })
        })
    }))
}
