//! The Z-transform of real sequences on a circle, and its inverse by the trapezoidal rule.

use num_complex::Complex;
use num_traits::Zero;
use rayon::prelude::*;

use super::fourier::Fourier;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::linear::vectors::larger;
use crate::numeric::{Matrix, Real, Scalar};

/// The points z_l = ρζˡ with ζ = exp(2πi/L). A real sequence has conjugate values at conjugate
/// points, so only those with l ≤ L/2 are visited.
#[derive(Clone, Debug)]
pub(crate) struct Circle<T> {
    radius: T,
    /// ρⁿ for each step n.
    powers: Vec<T>,
    fourier: Fourier<T>,
}

impl<T: Real> Circle<T> {
    pub fn new(steps: usize, points: usize, radius: T) -> Self {
        // Repeated multiplication would let the round-off grow with n.
        let logarithm = radius.ln();
        let power = |n| (T::from_usize(n) * &logarithm).exp();
        let powers = (0..steps).into_par_iter().map(power).collect();
        Self { radius, powers, fourier: Fourier::new(points) }
    }

    pub fn steps(&self) -> usize {
        self.powers.len()
    }

    /// The points on and above the real axis.
    pub fn points(&self) -> Vec<Complex<T>> {
        let roots = self.fourier.roots();
        roots[..=roots.len() / 2].iter().map(|root| root.times(&self.radius)).collect()
    }

    /// Σ Gₙzⁿ at each of the [`points`](Self::points).
    pub fn evaluate(&self, sequence: &[Matrix<T>]) -> Vec<Matrix<Complex<T>>> {
        let length = self.fourier.roots().len();
        along_entries(sequence, length / 2 + 1, |entries| {
            let scaled = entries.zip(&self.powers).map(|(g, rho)| Complex::from_real(g.times(rho)));
            let mut padded: Vec<_> = scaled.collect();
            padded.resize(length, Complex::zero());
            self.fourier.transform(&padded)
        })
    }

    /// The first N coefficients Xₙ of a series, from its values. Each is found with the
    /// aliasing error ρᴸ Xₙ₊ₗ + ρ²ᴸ Xₙ₊₂ₗ + …, and with round-off that is magnified by ρ⁻ⁿ.
    pub fn interpolate(&self, values: &[Matrix<Complex<T>>]) -> Result<Vec<Matrix<T>>> {
        let largest = values.iter().map(Matrix::magnitude).fold(0.0, larger);
        if !largest.is_finite() {
            return Err(Error::new(ErrorKind::Numerical, "the symbol or the data is not finite"));
        }
        if values[0].entries().iter().any(|value| value.im.magnitude() > 0.01 * largest) {
            return Err(Error::invalid(
                "the symbol is not real for real s, or round-off has swamped it; transform the \
                 real and imaginary parts of a complex kernel separately",
            ));
        }
        let length = self.fourier.roots().len();
        Ok(along_entries(values, self.steps(), |entries| {
            // Conjugating the values turns the forward transform into the inverse one.
            let mut whole: Vec<_> = entries.map(Complex::conj).collect();
            for l in whole.len()..length {
                whole.push(whole[length - l].conj());
            }
            let sums = self.fourier.transform(&whole).into_iter().zip(&self.powers);
            sums.map(|(sum, power)| sum.re / (T::from_usize(length) * power)).collect()
        }))
    }
}

/// Maps the history of each entry, in parallel, and keeps `count` terms of the results.
fn along_entries<A: Scalar, B: Scalar>(
    sequence: &[Matrix<A>],
    count: usize,
    map: impl Fn(&mut dyn Iterator<Item = &A>) -> Vec<B> + Sync,
) -> Vec<Matrix<B>> {
    let (rows, columns) = (sequence[0].rows(), sequence[0].columns());
    let history = |entry: usize| {
        let mut mapped = map(&mut sequence.iter().map(|term| &term.entries()[entry]));
        mapped.truncate(count);
        mapped.shrink_to_fit();
        mapped
    };
    let histories: Vec<_> = (0..rows * columns).into_par_iter().map(history).collect();
    let term =
        |n: usize| Matrix::from_fn(rows, columns, |i, j| histories[i * columns + j][n].clone());
    (0..count).map(term).collect()
}
