//! Functions of a small matrix from point values alone: F(A) = Σ F(s_j) v_j w_jᵀ.
//!
//! Diagonalisation gives such a sum, but loses all accuracy as eigenvalues collide. There the
//! eigenvalues are pulled apart by a perturbation tE. As F(A + tE) is analytic in t, its mean over
//! |t| = 1 is F(A), and the trapezoidal rule finds that mean to working precision.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::fourier::unit;
use crate::error::{Error, Result};
use crate::numeric::{Matrix, Real, Scalar, Schur};

/// Eigenvalues are crowded if they differ by less than this fraction of their real part.
const CROWDED: f64 = 0.125;

/// They are moved by this fraction of their real part. F is analytic up to the imaginary axis, so
/// each point of the trapezoidal rule gains this factor.
const SHIFT: f64 = 1.0 / 3.0;

/// The mean costs many more values of F, so it must reduce the round-off by this factor.
const GAIN: f64 = 4.0;

/// The term F(s) v wᵀ.
#[derive(Clone, Debug)]
pub(super) struct Term<T> {
    pub s: Complex<T>,
    pub right: Vec<Complex<T>>,
    pub left: Vec<Complex<T>>,
}

/// The terms of F(A/k), for every F that is analytic in the right half-plane.
pub(super) fn expand<T: Real>(a: &Matrix<Complex<T>>, k: &T) -> Result<Vec<Term<T>>> {
    let schur = Schur::new(a)?;
    let eigenvalues = schur.eigenvalues();
    if eigenvalues.iter().any(|lambda| lambda.re <= T::zero()) {
        return Err(Error::invalid(
            "δ(z) has an eigenvalue outside the right half-plane: the method is not A-stable \
             (Assumption 1.2), or its matrix A has such an eigenvalue",
        ));
    }
    let mut terms = diagonalise(&schur.triangular);
    let crowded = crowded(&eigenvalues);
    if !crowded.is_empty() {
        let mean = perturbed_mean(&schur.triangular, &crowded);
        let plain = magnification(&terms);
        if plain.is_nan() || plain > GAIN * magnification(&mean) {
            terms = mean;
        }
    }
    let adjoint = schur.unitary.adjoint();
    let transformed = |Term { s, right, left }: Term<T>| Term {
        s: s.unscale(k.clone()),
        right: schur.unitary.apply(&right),
        left: adjoint.combine_rows(&left),
    };
    Ok(terms.into_iter().map(transformed).collect())
}

fn crowded<T: Real>(eigenvalues: &[Complex<T>]) -> Vec<usize> {
    let near = |a: &Complex<T>, b: &Complex<T>| (a - b).magnitude() < CROWDED * a.re.as_f64();
    let neighbours = |a| eigenvalues.iter().filter(|b| near(a, b) || near(b, a)).count();
    (0..eigenvalues.len()).filter(|&i| neighbours(&eigenvalues[i]) > 1).collect()
}

/// The right and left eigenvectors of an upper triangular matrix, by substitution. Both have a 1
/// in the same place and do not overlap elsewhere, so wᵀv = 1.
fn diagonalise<T: Real>(upper: &Matrix<Complex<T>>) -> Vec<Term<T>> {
    let m = upper.rows();
    let term = |j: usize| {
        let s = upper[(j, j)].clone();
        let mut right = vec![Complex::<T>::zero(); m];
        right[j] = Complex::one();
        let mut left = right.clone();
        for i in (0..j).rev() {
            let sum: Complex<T> = (i + 1..=j).map(|l| &upper[(i, l)] * &right[l]).sum();
            right[i] = sum / (&s - &upper[(i, i)]);
        }
        for i in j + 1..m {
            let sum: Complex<T> = (j..i).map(|l| &left[l] * &upper[(l, i)]).sum();
            left[i] = sum / (&s - &upper[(i, i)]);
        }
        Term { s, right, left }
    };
    (0..m).map(term).collect()
}

/// E is diagonal, and sends each crowded eigenvalue in a direction of its own.
fn perturbed_mean<T: Real>(upper: &Matrix<Complex<T>>, crowded: &[usize]) -> Vec<Term<T>> {
    let points = (f64::from(T::bits() + 8) / -SHIFT.log2()).ceil() as usize;
    let fraction = |part: usize, whole: usize| T::from_usize(part) / T::from_usize(whole);
    let mut terms = Vec::new();
    for point in 0..points {
        let mut perturbed = upper.clone();
        for (rank, &i) in crowded.iter().enumerate() {
            // The offset keeps a moved eigenvalue off the real axis, where it could hit another.
            let turns = fraction(7 * point + 1, 7 * points) + fraction(rank, crowded.len());
            perturbed[(i, i)] += unit(turns).times(&(T::from_f64(SHIFT) * &upper[(i, i)].re));
        }
        for mut term in diagonalise(&perturbed) {
            term.right.iter_mut().for_each(|entry| *entry = entry.times(&fraction(1, points)));
            terms.push(term);
        }
    }
    terms
}

/// Σ ‖v‖‖w‖, by which the sum can magnify errors in the values of F.
fn magnification<T: Real>(terms: &[Term<T>]) -> f64 {
    let norm = |vector: &[Complex<T>]| vector.iter().map(Scalar::magnitude).sum::<f64>();
    terms.iter().map(|term| norm(&term.right) * norm(&term.left)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// exp(−A) for A = [[1, 1], [0, 1 + gap]] has the corner entry e⁻¹(exp(−gap) − 1)/gap.
    #[test]
    fn the_exponential_stays_accurate_as_eigenvalues_merge() {
        for gap in [1.0, 0.25, 0.5f64.powi(10), 0.5f64.powi(30), 0.5f64.powi(50), 0.0] {
            let a = Matrix::from_fn(2, 2, |i, j| [[1.0, 1.0], [0.0, 1.0 + gap]][i][j]);
            let terms = expand(&a.to_complex(), &1.0).unwrap();
            let corner: Complex<f64> =
                terms.iter().map(|term| (-term.s).exp() * term.right[0] * term.left[1]).sum();
            let slope = if gap == 0.0 { -1.0 } else { (-gap).exp_m1() / gap };
            assert!((corner - slope / std::f64::consts::E).norm() < 4e-15, "gap {gap}");
        }
    }
}
