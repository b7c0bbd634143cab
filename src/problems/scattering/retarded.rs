//! The retarded potentials ±S(∂ᵏ)G − D(∂ᵏ)Ψ, at many points and few times.
//!
//! Both kernels depend on x only through r = |x − y|. So the convolution in time is done once for
//! each of a few hundred distances, and each point then interpolates in r.

use num_complex::Complex64;

use super::equation::{Densities, Equation};
use super::pulse::BANDWIDTH;
use crate::error::Result;
use crate::numeric::convolution::Quadrature;
use crate::numeric::linear::gemm::add_product;
use crate::numeric::linear::vectors::{add_multiple, dot};
use crate::numeric::stepping::calculus;
use crate::numeric::{Matrix, Method};
use crate::problems::bem::{DECAY, Point, PotentialRule, polynomials, radial_parts};

/// Tabulated distances for each unit of length. With cubic interpolation they give about 1e-4.
const RESOLUTION: f64 = 30.0;

/// The time convolutions of one run, for the distances up to a bound.
pub(super) struct Retarded<'a> {
    equation: &'a Equation<'a>,
    farthest: f64,
    distances: usize,
    stages: usize,
    /// For each layer, by distance, step and stage: the post-processed weights of its kernel.
    weights: [Vec<f64>; 2],
    /// For each layer, by step, stage and flux: its signed density, with the last step first.
    densities: [Vec<f64>; 2],
}

/// The potentials at one time.
pub(super) struct Instant<'a> {
    retarded: &'a Retarded<'a>,
    /// For each layer, by distance and flux.
    tables: [Vec<f64>; 2],
}

impl<'a> Retarded<'a> {
    pub fn new(
        equation: &'a Equation<'a>,
        method: &Method<f64>,
        quadrature: &Quadrature<f64>,
        Densities { g, psi }: &Densities,
        farthest: f64,
    ) -> Result<Self> {
        let (stages, distances) = (method.stages(), (RESOLUTION * farthest).max(100.0) as usize);
        let mut weights = [Vec::new(), Vec::new()];
        for j in 0..distances {
            // Uniform in √r, which follows the logarithm at r = 0.
            let r = farthest * ((j as f64 + 0.5) / distances as f64).powi(2);
            let both = quadrature.weights(|s| kernels(s * r))?;
            for step in &calculus::post_process(method, &both)?[1..] {
                (0..2).for_each(|layer| weights[layer].extend(step[layer..].iter().step_by(2)));
            }
        }
        let single = g.iter().rev().flat_map(Matrix::entries).map(|g| equation.side.sign() * g);
        let traces = psi.iter().rev().flat_map(|step| (0..stages).map(|i| step.row(i)));
        let double = traces.flat_map(|trace| equation.space.as_flux(trace)).map(|psi| -psi);
        let densities = [single.collect(), double.collect()];
        Ok(Self { equation, farthest, distances, stages, weights, densities })
    }

    /// Between the step points, it interpolates the six nearest.
    pub fn at(&self, t: f64) -> Instant<'_> {
        let fluxes = self.equation.space.fluxes();
        let length = self.densities[0].len() / fluxes;
        let steps = length / self.stages;
        let (first, factors) = stencil::<6>(t / self.equation.step_size(steps), steps + 1);
        let table = |layer: usize| {
            // Step n is Σ_j weight_j · density_{n−1−j}, so the steps mix in the densities.
            let mut history = vec![0.0; length * fluxes];
            for (n, factor) in (first..=steps).zip(factors) {
                let past = &self.densities[layer][(steps - n) * self.stages * fluxes..];
                add_multiple(&mut history, &factor, past);
            }
            let mut table = vec![0.0; self.distances * fluxes];
            let (shape, weights) = ([self.distances, length, fluxes], &self.weights[layer]);
            add_product(shape, (weights, length, 1), (&history, fluxes, 1), &mut table, fluxes);
            table
        };
        Instant { retarded: self, tables: rayon::join(|| table(0), || table(1)).into() }
    }
}

impl Instant<'_> {
    /// The potential at a point that is within the bound of all the boundary.
    pub fn value(&self, x: Point) -> f64 {
        let &Retarded { equation: Equation { space, .. }, farthest, distances, .. } = self.retarded;
        let (degree, fluxes) = (space.degree(), space.fluxes());
        // The high coefficients and frequencies are too small to need a rule of their own.
        let rule = PotentialRule {
            degree: degree.min(4),
            band: BANDWIDTH / 3.0,
            reach: f64::MAX,
            accuracy: 8.0,
        };
        let (mut sum, mut legendre) = (0.0, Vec::new());
        for (index, panel) in space.panels().iter().enumerate() {
            rule.for_each_source(x, panel, &mut |source| {
                legendre.clear();
                legendre.extend(polynomials(source.t).take(degree + 1));
                let position = (source.r / farthest).sqrt() * distances as f64 - 0.5;
                let (first, factors) = stencil::<4>(position, distances);
                for (j, factor) in (first..).zip(factors) {
                    let start = j * fluxes + index * (degree + 1);
                    let layer =
                        |l: usize| source.weights[l] * dot(&legendre, &self.tables[l][start..]);
                    sum += factor * (layer(0) + layer(1));
                }
            });
        }
        sum
    }
}

/// The radial parts of both kernels as a 1 × 2 symbol. A NaN makes the quadrature refuse it.
fn kernels(z: Complex64) -> Matrix<Complex64> {
    let parts = if z.re > DECAY { Ok([Complex64::ZERO; 2]) } else { radial_parts(z) };
    let parts = parts.unwrap_or([f64::NAN.into(); 2]);
    Matrix::from_fn(1, 2, |_, layer| parts[layer])
}

/// The first of up to N consecutive integers below `count` around x, and their Lagrange factors.
fn stencil<const N: usize>(x: f64, count: usize) -> (usize, [f64; N]) {
    let used = N.min(count);
    let first = ((x + 1.0 - 0.5 * N as f64) as usize).min(count - used);
    let offset = x - first as f64;
    let factor = |i: usize| {
        let others = (0..used).filter(|&j| j != i);
        let [above, below] =
            others.fold([1.0; 2], |[a, b], j| [a * (offset - j as f64), b * (i as f64 - j as f64)]);
        above / below
    };
    (first, std::array::from_fn(factor))
}
