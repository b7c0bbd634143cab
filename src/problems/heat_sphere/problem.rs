//! The scalar equation μₙ(√∂)λ = ψ, solved by convolution quadrature and exactly.

use num_complex::Complex;
use rayon::prelude::*;

use super::eigenvalue::eigenvalue;
use super::inversion::Inversion;
use crate::error::{Error, Result};
use crate::numeric::convolution::Quadrature;
use crate::numeric::stepping::calculus;
use crate::numeric::{Method, Real, Scalar};

const FINAL_TIME: usize = 4;
const MOST_MODE: usize = 1000;

/// What the error is measured against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Reference {
    /// The exact density, by Laplace inversion
    #[default]
    Laplace,
    /// The same method with a quarter of the step, as in the paper
    QuarterStep,
}

/// The problem for one spherical harmonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeatSphere {
    pub(super) mode: usize,
    pub(super) reference: Reference,
}

impl Default for HeatSphere {
    /// The paper's mode 2, against the exact density.
    fn default() -> Self {
        Self { mode: 2, reference: Reference::default() }
    }
}

pub(super) fn step_size<T: Real>(steps: usize) -> T {
    T::from_usize(FINAL_TIME) / T::from_usize(steps)
}

impl HeatSphere {
    /// The problem for the spherical harmonics of degree `mode`.
    ///
    /// # Errors
    /// Past a limit above mode 1000.
    pub fn new(mode: usize, reference: Reference) -> Result<Self> {
        if mode > MOST_MODE {
            return Err(Error::limit(format!("the mode {mode} is above {MOST_MODE}")));
        }
        Ok(Self { mode, reference })
    }

    fn symbol<T: Real>(&self, s: &Complex<T>) -> Complex<T> {
        eigenvalue(self.mode, &Scalar::sqrt(s))
    }

    /// λ at the N + 1 step points, by convolution quadrature.
    ///
    /// # Errors
    /// If [`Quadrature::new`] refuses the method or the number of steps.
    pub fn density<T: Real>(&self, method: &Method<T>, steps: usize) -> Result<Vec<T>> {
        self.solve(method, &Quadrature::new(method, step_size(steps), steps)?)
    }

    /// The exact λ at the N + 1 step points, from its transform 12!/((s + 2)¹³ μₙ(√s)).
    pub fn exact_density<T: Real>(&self, steps: usize) -> Vec<T> {
        let factorial = T::from_usize((1..=12).product());
        let psi = |s: &Complex<T>| (s + T::from_f64(2.0)).inv().power(13).times(&factorial);
        let inversion = Inversion::new(|s| psi(s) / self.symbol(s), step_size(steps.max(1)));
        let at = |n| match n {
            0 => T::zero(),
            _ => inversion.at(&(step_size::<T>(steps) * T::from_usize(n))),
        };
        (0..=steps).into_par_iter().map(at).collect()
    }

    pub(super) fn solve<T: Real>(
        &self,
        method: &Method<T>,
        quadrature: &Quadrature<T>,
    ) -> Result<Vec<T>> {
        let steps = quadrature.steps();
        let psi = |t: &T| vec![t.power(12) * (T::from_f64(-2.0) * t).exp()];
        let g = calculus::sample(method, &step_size(steps), steps, psi);
        let stages = quadrature.solve(|s| self.symbol(s), &g)?;
        Ok(calculus::post_process(method, &stages)?.into_iter().flatten().collect())
    }
}
