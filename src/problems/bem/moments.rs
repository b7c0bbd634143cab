//! The integrals over one pair of panels, with the frequency factored out.
//!
//! A kernel is a combination Σ f_k(s) ℓ_k(r) of a radial basis. The costly singular integrals of
//! ℓ_k against the polynomials are taken once; each frequency then needs a few Bessel values and
//! one small matrix product.

use num_complex::Complex64;

use super::geometry::{Segment, distance, halves};
use super::legendre::{self, gauss};
use super::radial::{ACCURACY, PHASE, RadialBasis};
use crate::error::Result;
use crate::numeric::linear::gemm::add_product;

/// Pieces are halved towards a singularity until they are this fraction of a panel.
const SMALLEST: f64 = 1e-12;

/// The frequencies that a table serves: |s| ≤ band, with kernels negligible beyond r = reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    pub band: f64,
    pub reach: f64,
}

/// Two panels: x runs over the first and y over the second. They may be the same, or touch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair(pub Segment, pub Segment);

/// ∫∫ κ(x, y) P_a(x) P_b(y), stored by rows, for the three kernels κ that are Φ, ∂_ν(y)Φ and
/// ∂_ν(x)Φ. The last two are left out where they vanish.
pub(crate) type Blocks = Vec<Vec<Complex64>>;

/// The integrals of each ℓ_k(r) P_a(x) P_b(y), with the geometric factor of each kernel.
pub(crate) struct Moments {
    pair: Pair,
    /// The number of Legendre polynomials on a panel.
    size: usize,
    resolution: Resolution,
    basis: RadialBasis,
    /// For each kernel, indexed by a, b and k.
    tables: Vec<Vec<f64>>,
}

impl Pair {
    /// On one line, (x − y)·ν = 0 and only the single layer is left.
    fn kernels(&self) -> usize {
        let Self(x, y) = self;
        let off_line = x.height(y.start).abs().max(x.height(y.end).abs());
        if off_line < 1e-14 * x.span(y) { 1 } else { 3 }
    }

    fn basis(&self, Resolution { band, reach }: Resolution) -> RadialBasis {
        RadialBasis::new([self.0.gap(&self.1), self.0.span(&self.1).min(reach)], band)
    }

    /// The memory that [`Moments::new`] would take.
    pub fn bytes(&self, degree: usize, resolution: Resolution) -> usize {
        self.kernels() * (degree + 1).pow(2) * self.basis(resolution).len() * size_of::<f64>()
    }
}

impl Moments {
    pub fn new(pair: Pair, degree: usize, resolution: Resolution) -> Self {
        let (size, basis) = (degree + 1, pair.basis(resolution));
        let tables = vec![vec![0.0; size * size * basis.len()]; pair.kernels()];
        let mut moments = Self { pair, size, resolution, basis, tables };
        if pair.0 == pair.1 {
            moments.add_diagonals([0.0, 2.0]);
        } else {
            moments.add_rectangle([-1.0, 1.0], [-1.0, 1.0]);
        }
        moments
    }

    pub fn at(&self, s: Complex64) -> Result<Blocks> {
        let coefficients = self.basis.coefficients(s)?;
        let layers = [0, 1].map(|layer| coefficients.iter().map(|x| x[layer]).collect::<Vec<_>>());
        let block = |(kernel, table): (usize, &Vec<f64>)| {
            let (radial, functions) = (&layers[kernel.min(1)], self.basis.len());
            let entry = |at: usize| real_dot(&table[at * functions..][..functions], radial);
            (0..self.size * self.size).map(entry).collect()
        };
        Ok(self.tables.iter().enumerate().map(block).collect())
    }

    /// A small piece adds little, so it may have a larger relative error.
    fn accuracy(&self, length: f64) -> f64 {
        (ACCURACY + (length * self.resolution.band).min(1.0).ln()).max(4.0)
    }

    /// Halves the longer side until the kernel is smooth enough for a tensor Gauss rule.
    fn add_rectangle(&mut self, sigma: [f64; 2], tau: [f64; 2]) {
        let Resolution { band, reach } = self.resolution;
        let (x, y) = (self.pair.0.part(sigma), self.pair.1.part(tau));
        let (gap, longer) = (x.gap(&y), x.length().max(y.length()));
        let smooth = longer <= 2.0 * gap && longer * band <= PHASE;
        if gap >= reach {
            return;
        }
        if smooth || longer < SMALLEST * self.pair.0.span(&self.pair.1) {
            let rule = |piece: Segment, part| {
                let accuracy = self.accuracy(longer);
                let n = legendre::points_needed(self.size, piece.length(), gap, band, accuracy);
                gauss(n, part).collect::<Vec<_>>()
            };
            self.add_tensor_rule(&rule(x, sigma), &rule(y, tau));
        } else if x.length() >= y.length() {
            halves(sigma).into_iter().for_each(|half| self.add_rectangle(half, tau));
        } else {
            halves(tau).into_iter().for_each(|half| self.add_rectangle(sigma, half));
        }
    }

    fn add_tensor_rule(&mut self, sigma: &[(f64, f64)], tau: &[(f64, f64)]) {
        let (Pair(x, y), size, functions) = (self.pair, self.size, self.basis.len());
        let between = |&(s, _): &(f64, f64)| tau.iter().map(move |t| distance(x.at(s), y.at(t.0)));
        let distances: Vec<f64> = sigma.iter().flat_map(between).collect();
        let range = distances.iter().fold([f64::MAX, 0.0], |[a, b], &r| [r.min(a), r.max(b)]);
        let support = self.basis.support(range);
        let width = support.len();
        if width == 0 {
            return;
        }
        let mut radial = vec![0.0; distances.len() * width];
        for (&r, values) in distances.iter().zip(radial.chunks_mut(width)) {
            self.basis.evaluate(r, support.start, values);
        }
        let (tests, trials) = (weighted_legendre(x, sigma, size), weighted_legendre(y, tau, size));
        let heights = |from: Segment, to: Segment, rule: &[(f64, f64)]| -> Vec<f64> {
            rule.iter().map(|&(t, _)| to.height(from.at(t))).collect()
        };
        let (x_over_y, y_over_x) = (heights(x, y, sigma), heights(y, x, tau));
        let mut scaled = trials.clone();
        for (kernel, table) in self.tables.iter_mut().enumerate() {
            // The sum over y first, for each x; then the sum over x.
            let mut inner = vec![0.0; sigma.len() * size * width];
            for (i, sums) in inner.chunks_mut(size * width).enumerate() {
                let first = i * tau.len();
                for (j, row) in scaled.chunks_mut(size).enumerate() {
                    let squared = distances[first + j].powi(2);
                    let factor = [squared, x_over_y[i], y_over_x[j]][kernel] / squared;
                    row.iter_mut().zip(&trials[j * size..]).for_each(|(out, p)| *out = factor * p);
                }
                let radial = (&radial[first * width..], width, 1);
                add_product([size, tau.len(), width], (&scaled, 1, size), radial, sums, width);
            }
            for b in 0..size {
                let sums = (&inner[b * width..], size * width, 1);
                let out = &mut table[b * functions + support.start..];
                let shape = [size, sigma.len(), width];
                add_product(shape, (&tests, 1, size), sums, out, size * functions);
            }
        }
    }

    /// A panel with itself: the lines |σ − τ| = d for d in an interval. On each the kernel is
    /// constant, and the integral of the polynomials is a polynomial in d.
    fn add_diagonals(&mut self, offsets: [f64; 2]) {
        let Resolution { band, reach } = self.resolution;
        let (size, functions, half) = (self.size, self.basis.len(), 0.5 * self.pair.0.length());
        let (gap, length) = (half * offsets[0], half * (offsets[1] - offsets[0]));
        if gap >= reach {
            return;
        }
        if offsets[1] > 1e-17 && (gap == 0.0 || length * band > PHASE) {
            return halves(offsets).into_iter().for_each(|part| self.add_diagonals(part));
        }
        let points = legendre::points_needed(2 * size, length, gap, band, self.accuracy(length));
        for (d, outer) in gauss(points, offsets) {
            let rule: Vec<_> = gauss(size, [-1.0, 1.0 - d]).collect();
            let lower = weighted_legendre(self.pair.0, &rule, size);
            let shifted = |&(t, _): &(f64, f64)| legendre::polynomials(t + d).take(size);
            let upper: Vec<f64> = rule.iter().flat_map(shifted).collect();
            let mut line = vec![0.0; size * size];
            add_product([size; 3], (&lower, 1, size), (&upper, size, 1), &mut line, size);
            add_product([size; 3], (&upper, 1, size), (&lower, size, 1), &mut line, size);

            let support = self.basis.support([half * d; 2]);
            let mut radial = vec![0.0; support.len()];
            self.basis.evaluate(half * d, support.start, &mut radial);
            radial.iter_mut().for_each(|value| *value *= half * outer);
            let (shape, out) = ([size * size, 1, radial.len()], &mut self.tables[0]);
            add_product(
                shape,
                (&line, 1, 1),
                (&radial, 1, 1),
                &mut out[support.start..],
                functions,
            );
        }
    }
}

/// With several sums, so that one addition need not wait for the last. A matrix product would first
/// copy the table, which takes longer than this one use of it.
fn real_dot(x: &[f64], z: &[Complex64]) -> Complex64 {
    let ((x, x_rest), (z, z_rest)) = (x.as_chunks::<4>(), z.as_chunks::<4>());
    let mut sums = [Complex64::ZERO; 4];
    for (x, z) in x.iter().zip(z) {
        (0..4).for_each(|n| sums[n] += z[n] * x[n]);
    }
    x_rest.iter().zip(z_rest).map(|(x, z)| z * x).chain(sums).sum()
}

/// A row for each point: the Legendre polynomials times the weight of the point on the panel.
fn weighted_legendre(panel: Segment, rule: &[(f64, f64)], size: usize) -> Vec<f64> {
    let half = 0.5 * panel.length();
    let row = |&(t, w): &(f64, f64)| legendre::polynomials(t).take(size).map(move |p| half * w * p);
    rule.iter().flat_map(row).collect()
}
