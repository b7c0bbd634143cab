//! The fast Fourier transform in any precision. Crates for it know only hardware numbers.

use num_complex::Complex;
use num_traits::Zero;
use rayon::prelude::*;

use crate::numeric::{Real, Scalar};

/// exp(2πi·turns).
pub(super) fn unit<T: Real>(turns: T) -> Complex<T> {
    let (sin, cos) = (turns * T::pi() * T::from_f64(2.0)).sin_cos();
    Complex::new(cos, sin)
}

/// The transform X_l = Σ xₙ ζ^(ln) with ζ = exp(2πi/L), by the algorithm of Cooley and Tukey.
/// It takes L times the sum of the prime factors of L operations.
#[derive(Clone, Debug)]
pub(super) struct Fourier<T> {
    roots: Vec<Complex<T>>,
}

impl<T: Real> Fourier<T> {
    pub fn new(length: usize) -> Self {
        // Angles beyond π would be rounded more coarsely, so those roots are mirrored.
        let root = |l| unit(T::from_usize(l) / T::from_usize(length));
        let mut roots: Vec<_> = (0..=length / 2).into_par_iter().map(root).collect();
        for l in roots.len()..length {
            roots.push(roots[length - l].conj());
        }
        Self { roots }
    }

    /// ζ⁰, ζ¹, …
    pub fn roots(&self) -> &[Complex<T>] {
        &self.roots
    }

    pub fn transform(&self, x: &[Complex<T>]) -> Vec<Complex<T>> {
        let mut out = vec![Complex::zero(); self.roots.len()];
        self.decimate(x, 1, &mut out, &mut Vec::new());
        out
    }

    /// Transforms every `stride`-th entry of x into `out`.
    fn decimate(
        &self,
        x: &[Complex<T>],
        stride: usize,
        out: &mut [Complex<T>],
        scratch: &mut Vec<Complex<T>>,
    ) {
        let length = out.len();
        let Some(radix) = (2..=length).find(|&p| length.is_multiple_of(p)) else {
            return out[0].clone_from(&x[0]);
        };
        let part = length / radix;
        for (j, out) in out.chunks_mut(part).enumerate() {
            self.decimate(&x[j * stride..], stride * radix, out, scratch);
        }
        for first in 0..part {
            scratch.clear();
            scratch.extend(out[first..].iter().step_by(part).cloned());
            for l in (first..length).step_by(part) {
                out[l].clone_from(&scratch[0]);
                for (j, term) in scratch.iter().enumerate().skip(1) {
                    out[l].add_product(term, &self.roots[j * l % length * stride]);
                }
            }
        }
    }
}

/// The least length from `least` on with no prime factor above 5.
pub(crate) fn fast_length(least: usize) -> usize {
    let strip = |n, p| std::iter::successors(Some(n), |n| (n % p == 0).then_some(n / p)).last();
    (least.max(1)..).find(|&n| [2, 3, 5].into_iter().try_fold(n, strip) == Some(1)).unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_defining_sum() {
        for length in [1, 2, 7, 12, 64, 75, 154] {
            let x: Vec<_> = (0..length).map(|n| Complex::cis((n * n) as f64) + 0.3).collect();
            for (l, fast) in Fourier::new(length).transform(&x).into_iter().enumerate() {
                let root = |n| Complex::cis(std::f64::consts::TAU * (l * n) as f64 / length as f64);
                let naive: Complex<f64> = (0..length).map(|n| x[n] * root(n)).sum();
                assert!((fast - naive).norm() < 1e-11, "entry {l} of {length}");
            }
        }
    }

    #[test]
    fn fast_lengths_have_small_factors() {
        assert_eq!([1, 7, 64, 101, 4036].map(fast_length), [1, 8, 64, 108, 4050]);
    }
}
