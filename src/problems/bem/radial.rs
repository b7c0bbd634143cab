//! Piecewise polynomial interpolation of the kernels in the distance r.

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

use super::{kernel, legendre};
use crate::error::Result;

/// Interpolation and quadrature aim at a relative error of exp(−32) ≈ 1e-14.
pub(crate) const ACCURACY: f64 = 32.0;

/// The most radians that one polynomial or one Gauss rule has to follow.
pub(crate) const PHASE: f64 = 64.0;

/// Nodes in r² for |s|r ≤ 2, where the series of the kernels end after as many terms.
const INNER_NODES: usize = 11;

/// A basis ℓ_k(r) in which both kernels are accurate on an interval, for all |s| up to a band.
pub(crate) struct RadialBasis {
    cells: Vec<Cell>,
}

struct Cell {
    /// The cell at the origin interpolates a(r²) + b(r²) log(r/end), with two functions a node.
    logarithmic: bool,
    end: f64,
    /// Chebyshev points, in r or in r², with their barycentric weights.
    nodes: Vec<(f64, f64)>,
    functions: Range<usize>,
}

impl RadialBasis {
    pub fn new([nearest, farthest]: [f64; 2], band: f64) -> Self {
        let mut basis = Self { cells: Vec::new() };
        let mut start = nearest;
        if nearest < 1.0 / band {
            start = farthest.min(2.0 / band);
            basis.push(true, start, chebyshev(INNER_NODES, 0.0, start * start));
        }
        while start < farthest {
            let end = farthest.min(4.0 * start).min(start + PHASE / band);
            // A sliver is widened to the left, to keep its nodes distinct.
            start = start.min(end - (0.01 * end).min(1.0 / band));
            // The kernels are singular at r = 0, which bounds the ellipse.
            let ellipse = (end.sqrt() + start.sqrt()).powi(2) / (end - start);
            let count = legendre::degree_needed(ellipse, 0.5 * band * (end - start), ACCURACY);
            basis.push(false, end, chebyshev(count, start, end));
            start = end;
        }
        basis
    }

    fn push(&mut self, logarithmic: bool, end: f64, nodes: Vec<(f64, f64)>) {
        let count = if logarithmic { 2 * nodes.len() } else { nodes.len() };
        let functions = self.len()..self.len() + count;
        self.cells.push(Cell { logarithmic, end, nodes, functions });
    }

    pub fn len(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.functions.end)
    }

    fn cell(&self, r: f64) -> Option<&Cell> {
        self.cells.get(self.cells.partition_point(|cell| cell.end < r))
    }

    /// The functions that do not vanish on all of an interval.
    pub fn support(&self, [nearest, farthest]: [f64; 2]) -> Range<usize> {
        let start = self.cell(nearest).map_or(self.len(), |cell| cell.functions.start);
        start..self.cell(farthest).map_or(self.len(), |cell| cell.functions.end)
    }

    /// Writes the nonzero ℓ_k(r) to `values[k - first]`. All vanish beyond the interval.
    pub fn evaluate(&self, r: f64, first: usize, values: &mut [f64]) {
        let Some(cell) = self.cell(r) else { return };
        let values = &mut values[cell.functions.start - first..cell.functions.end - first];
        let (plain, logarithmic) = values.split_at_mut(cell.nodes.len());
        lagrange(&cell.nodes, if cell.logarithmic { r * r } else { r }, plain);
        if cell.logarithmic {
            let logarithm = (r / cell.end).ln();
            logarithmic.iter_mut().zip(plain).for_each(|(out, value)| *out = logarithm * *value);
        }
    }

    /// For each ℓ_k, its coefficient in the single-layer and in the double-layer kernel.
    pub fn coefficients(&self, s: Complex64) -> Result<Vec<[Complex64; 2]>> {
        let mut coefficients = Vec::with_capacity(self.len());
        for cell in &self.cells {
            let mut factors = Vec::new();
            for &(node, _) in &cell.nodes {
                if cell.logarithmic {
                    let r = node.sqrt();
                    let whole = kernel::radial_parts(s * r)?;
                    let factor = kernel::logarithmic_parts(s * r)?;
                    coefficients.push([0, 1].map(|i| whole[i] - factor[i] * (r / cell.end).ln()));
                    factors.push(factor);
                } else {
                    coefficients.push(kernel::radial_parts(s * node)?);
                }
            }
            coefficients.append(&mut factors);
        }
        Ok(coefficients)
    }
}

fn chebyshev(count: usize, from: f64, to: f64) -> Vec<(f64, f64)> {
    let node = |k: usize| {
        let (sin, cos) = (PI * (k as f64 + 0.5) / count as f64).sin_cos();
        (0.5 * (from + to) + 0.5 * (to - from) * cos, if k.is_multiple_of(2) { sin } else { -sin })
    };
    (0..count).map(node).collect()
}

/// The Lagrange polynomials at x, by the barycentric formula.
fn lagrange(nodes: &[(f64, f64)], x: f64, values: &mut [f64]) {
    let mut sum = 0.0;
    for (value, &(node, weight)) in values.iter_mut().zip(nodes) {
        // At a node, the tiny shift makes that node's term outweigh all others.
        *value = weight / (x - node + 1e-200);
        sum += *value;
    }
    let scale = 1.0 / sum;
    values.iter_mut().for_each(|value| *value *= scale);
}
