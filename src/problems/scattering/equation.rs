//! The boundary integral equation W(∂ᵏ)Ψ = (½ ∓ Kᵗ(∂ᵏ))G, and its solution in time.

use num_complex::Complex64;
use rayon::prelude::*;

use super::progress::Progress;
use super::pulse::{BANDWIDTH, Pulse};
use crate::error::{Error, Result};
use crate::numeric::convolution::{Circle, Quadrature};
use crate::numeric::linear::vectors::{add_multiple, larger};
use crate::numeric::stepping::calculus;
use crate::numeric::{Matrix, Method, Scalar};
use crate::problems::bem::{Helmholtz, Space};

/// ρᴺ on a circle of only L = N points. Step n then gains ρᴺ times the solution at tₙ + T. Errors
/// are measured against a solution that is 0 by then, or that gains the same; so they change by
/// about this fraction of themselves, and round-off is magnified by no more than its inverse.
const ALIASING: f64 = 1e-4;

/// The most steps times stages times fluxes: each takes about 50 bytes.
const MOST_SAMPLES: usize = 1 << 25;

/// The side of the boundary on which the wave lives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// The Neumann problem inside the polygon whose solution is the travelling wave itself.
    #[default]
    Interior,
    /// The travelling wave is scattered by the polygon, a sound-hard obstacle.
    Exterior,
}

impl Side {
    /// The sign in g = ±∂_ν(travelling wave) and in u = ±Sg − Dψ.
    pub(super) fn sign(self) -> f64 {
        match self {
            Self::Interior => 1.0,
            Self::Exterior => -1.0,
        }
    }
}

/// The problem, discrete in space.
pub(super) struct Equation<'a> {
    pub space: &'a Space,
    pub pulse: Pulse,
    pub side: Side,
    helmholtz: Helmholtz<'a>,
}

/// The stage values of one run.
pub(super) struct Densities {
    pub g: Vec<Matrix<f64>>,
    pub psi: Vec<Matrix<f64>>,
}

fn real_parts(values: Vec<Complex64>) -> Vec<f64> {
    values.iter().map(|value| value.re).collect()
}

fn radius(steps: usize) -> f64 {
    ALIASING.powf(1.0 / steps as f64)
}

impl<'a> Equation<'a> {
    pub fn new(space: &'a Space, pulse: Pulse, side: Side) -> Self {
        Self { space, pulse, side, helmholtz: Helmholtz::new(space) }
    }

    pub(crate) fn step_size(&self, steps: usize) -> f64 {
        self.pulse.final_time() / steps as f64
    }

    pub fn quadrature(&self, method: &Method<f64>, steps: usize) -> Result<Quadrature<f64>> {
        let most = MOST_SAMPLES / (method.stages() * self.space.fluxes());
        if steps > most {
            return Err(Error::limit(format!(
                "a run of {steps} steps; this method, polygon and degree allow {most}"
            )));
        }
        let k = self.step_size(steps);
        let quadrature = Quadrature::on_circle(method, k, steps, steps, radius(steps))?;
        quadrature.frequencies().try_for_each(|&s| self.helmholtz.admit(s))?;
        Ok(quadrature)
    }

    fn data(&self, t: f64) -> Vec<f64> {
        let g = |x, normal| self.side.sign() * self.pulse.normal_derivative(x, normal, t);
        real_parts(self.space.project_flux(|x, normal| g(x, normal).into()))
    }

    fn solve_at(&self, s: Complex64, g: &[Complex64]) -> Result<Vec<Complex64>> {
        let operators = self.helmholtz.at(s)?;
        match self.side {
            Side::Interior => operators.solve_interior_neumann(g),
            Side::Exterior => operators.solve_exterior_neumann(g),
        }
    }

    pub fn solve(
        &self,
        method: &Method<f64>,
        quadrature: &Quadrature<f64>,
        progress: &Progress,
    ) -> Result<Densities> {
        let steps = quadrature.steps();
        let g = calculus::sample(method, &self.step_size(steps), steps, |&t| self.data(t));
        let action =
            |s: &Complex64, g: &[Complex64]| self.solve_at(*s, g).inspect(|_| progress.advance());
        Ok(Densities { psi: quadrature.apply_operator(action, &g)?, g })
    }

    /// The L² projection of the travelling wave at each step point.
    pub(crate) fn projected_pulse(&self, steps: usize) -> Result<Vec<Vec<f64>>> {
        let at = |t| self.space.project_trace(|x| self.pulse.value(x, t).into()).map(real_parts);
        (0..=steps).into_par_iter().map(|n| at(n as f64 * self.step_size(steps))).collect()
    }

    /// The interior error with no time stepper: the data is band limited, so a Fourier series with
    /// the exact frequencies s = −log(z)/k represents ψ.
    pub(crate) fn spatial_error(&self) -> Result<f64> {
        let steps = (self.pulse.final_time() * BANDWIDTH / std::f64::consts::PI).ceil() as usize;
        let (k, circle) = (self.step_size(steps), Circle::new(steps, steps, radius(steps)));
        let g: Vec<_> = (0..steps).map(|n| one_row(&self.data(n as f64 * k))).collect();
        let transformed = circle.points().into_par_iter().zip(circle.evaluate(&g));
        let psi = transformed.map(|(z, g)| Ok(one_row(&self.solve_at(-z.ln() / k, g.row(0))?)));
        let psi = circle.interpolate(&psi.collect::<Result<Vec<_>>>()?)?;
        // The wave has passed well before T, where the series rings with the tiny jump at t = 0.
        let passed = steps - (4.0 / k) as usize;
        let psi: Vec<_> = psi[..passed].iter().map(|step| step.row(0).to_vec()).collect();
        self.distance(&psi, self.projected_pulse(steps)?.iter())
    }

    /// The greatest √⟨W(1)e, e⟩ over the differences e of two histories of traces.
    pub fn distance<'v>(
        &self,
        history: &[Vec<f64>],
        reference: impl Iterator<Item = &'v Vec<f64>>,
    ) -> Result<f64> {
        let w = self.helmholtz.at(Complex64::ONE)?.w();
        let norm = |(x, y): (&Vec<f64>, &Vec<f64>)| {
            let e: Vec<_> = x.iter().zip(y).map(|(x, y)| Complex64::from(x - y)).collect();
            Ok(w.apply(&e)?.iter().zip(&e).map(|(we, e)| we.re * e.re).sum::<f64>().abs().sqrt())
        };
        let pairs: Vec<_> = history.iter().zip(reference).collect();
        pairs.into_par_iter().map(norm).try_reduce(|| 0.0, |a, b| Ok(larger(a, b)))
    }
}

fn one_row<S: Scalar>(entries: &[S]) -> Matrix<S> {
    Matrix::from_fn(1, entries.len(), |_, j| entries[j].clone())
}

/// The step values of stages that carry the aliasing of [`ALIASING`]. Their recursion starts from
/// ψ₀ = ρᴺψ_N, not from 0; with |r(∞)| = 1 a wrong start would never fade.
pub(super) fn step_values(method: &Method<f64>, stages: &[Matrix<f64>]) -> Result<Vec<Vec<f64>>> {
    let (r_infinity, steps) = (method.inverse()?.r_infinity, stages.len());
    let mut values = calculus::post_process(method, stages)?;
    let last = values[steps].clone();
    let mut factor = ALIASING / (1.0 - ALIASING * r_infinity.powi(steps as i32));
    for value in &mut values {
        add_multiple(value, &factor, &last);
        factor *= r_infinity;
    }
    Ok(values)
}
