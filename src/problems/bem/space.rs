//! Piecewise polynomials on the boundary of a polygon.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::geometry::{Point, Segment};
use super::legendre::{self, gauss};
use super::matrix::GalerkinMatrix;
use super::polygon::Polygon;
use crate::error::{Error, Result};
use crate::numeric::Lu;

const MOST_DEGREE: usize = 40;
const MOST_PANELS: usize = 400;
const MOST_UNKNOWNS: usize = 2400;

/// Two spaces of polynomials of one degree on the panels of a boundary.
///
/// A *trace* is continuous and stands for H^{1/2}; its basis is the hat functions and the
/// integrated Legendre polynomials. A *flux* may jump between panels and stands for H^{−1/2}; its
/// basis is the Legendre polynomials, panel by panel. Both are passed as coefficient vectors.
#[derive(Clone, Debug)]
pub struct Space {
    panels: Vec<Segment>,
    shapes: Vec<Shape>,
    /// For each panel, the number of the trace that each shape belongs to.
    trace_indices: Vec<Vec<usize>>,
    mass_factors: OnceLock<Result<Lu<Complex64>>>,
}

/// A basis function of the traces on [−1, 1], and its derivative, as multiples of Legendre
/// polynomials: each term is a degree and a factor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub terms: [(usize, f64); 2],
    pub slope: (usize, f64),
}

impl Shape {
    fn new(index: usize) -> Self {
        match index {
            0 => Self { terms: [(0, 0.5), (1, -0.5)], slope: (0, -0.5) },
            1 => Self { terms: [(0, 0.5), (1, 0.5)], slope: (0, 0.5) },
            a => {
                // Scaled so that the derivatives are orthonormal, which keeps W well conditioned.
                let norm = (4.0 * a as f64 - 2.0).sqrt();
                Self { terms: [(a, 1.0 / norm), (a - 2, -1.0 / norm)], slope: (a - 1, 0.5 * norm) }
            }
        }
    }

    /// The value of a linear functional, from its values on the Legendre polynomials.
    #[inline]
    pub fn combine(&self, of_legendre: impl Fn(usize) -> Complex64) -> Complex64 {
        let [(a, first), (b, second)] = self.terms;
        of_legendre(a) * first + of_legendre(b) * second
    }
}

impl Space {
    /// Cuts each edge into equal panels no longer than `panel_length`.
    ///
    /// # Errors
    ///
    /// If the degree is 0 or the length is not positive; past a limit above degree 40, 400 panels
    /// or 2400 traces.
    pub fn new(polygon: &Polygon, panel_length: f64, degree: usize) -> Result<Self> {
        if degree == 0 {
            return Err(Error::invalid("continuous boundary elements need a degree of at least 1"));
        }
        if degree > MOST_DEGREE {
            return Err(Error::limit(format!("the degree {degree} is above {MOST_DEGREE}")));
        }
        if panel_length.is_nan() || panel_length <= 0.0 {
            return Err(Error::invalid("the panel length must be positive"));
        }
        // An edge that is a whole number of panels long, but for rounding, gets no extra panel.
        let cuts = |edge: &Segment| (edge.length() / panel_length - 1e-9).ceil().max(1.0);
        let count = polygon.edges().flatten().map(|edge| cuts(&edge)).sum::<f64>() as usize;
        if count > MOST_PANELS || count * degree > MOST_UNKNOWNS {
            return Err(Error::limit(format!(
                "{count} panels; there may be {MOST_PANELS}, and panels times degree may be \
                 {MOST_UNKNOWNS}"
            )));
        }
        let (mut panels, mut trace_indices) = (Vec::new(), Vec::new());
        for edges in polygon.edges() {
            let first = panels.len();
            for edge in edges {
                let cut = |i: usize| 2.0 * i as f64 / cuts(&edge) - 1.0;
                panels.extend((0..cuts(&edge) as usize).map(|i| edge.part([cut(i), cut(i + 1)])));
            }
            for i in first..panels.len() {
                let next = if i + 1 == panels.len() { first } else { i + 1 };
                let inner = i * degree + 1..(i + 1) * degree;
                trace_indices.push([i * degree, next * degree].into_iter().chain(inner).collect());
            }
        }
        let shapes = (0..=degree).map(Shape::new).collect();
        Ok(Self { panels, shapes, trace_indices, mass_factors: OnceLock::new() })
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.shapes.len() - 1
    }

    /// The dimension of the traces.
    pub(crate) fn traces(&self) -> usize {
        self.panels.len() * self.degree()
    }

    /// The dimension of the fluxes.
    pub fn fluxes(&self) -> usize {
        self.panels.len() * self.shapes.len()
    }

    pub(crate) fn panels(&self) -> &[Segment] {
        &self.panels
    }

    pub(crate) fn longest_panel(&self) -> f64 {
        self.panels.iter().map(Segment::length).fold(0.0, f64::max)
    }

    pub(crate) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub(crate) fn trace_indices(&self, panel: usize) -> &[usize] {
        &self.trace_indices[panel]
    }

    /// The L² projection of f(x, ν) onto the fluxes, for f that is smooth on each panel.
    pub fn project_flux(&self, f: impl Fn(Point, Point) -> Complex64) -> Vec<Complex64> {
        let size = self.shapes.len();
        let mut flux = vec![Complex64::ZERO; self.fluxes()];
        for (t, weight) in gauss(size + 12, [-1.0, 1.0]) {
            let duals = legendre::polynomials(t).zip(0..size).map(|(p, a)| (a as f64 + 0.5) * p);
            let duals: Vec<f64> = duals.collect();
            for (panel, coefficients) in self.panels.iter().zip(flux.chunks_mut(size)) {
                let value = weight * f(panel.at(t), panel.normal());
                coefficients.iter_mut().zip(&duals).for_each(|(c, dual)| *c += value * dual);
            }
        }
        flux
    }

    /// The L² projection of f(x) onto the traces, for f that is smooth on each panel.
    ///
    /// # Errors
    ///
    /// If the mass matrix is singular to working precision.
    pub fn project_trace(&self, f: impl Fn(Point) -> Complex64) -> Result<Vec<Complex64>> {
        let load = self.test_with_traces(&self.project_flux(|x, _| f(x)));
        let factors = self.mass_factors.get_or_init(|| self.trace_mass().factor());
        Ok(factors.as_ref().map_err(Error::clone)?.solve(&load))
    }

    /// ⟨ψ, μ⟩ for a trace ψ and a flux μ: the Galerkin matrix of the identity, shaped like K.
    pub fn mass(&self) -> GalerkinMatrix {
        let mut mass = GalerkinMatrix::zeros(self.fluxes(), self.traces());
        self.for_each_term(|trace, flux, factor| {
            mass.row_mut(flux)[trace] += factor * self.squared_norm(flux);
        });
        mass
    }

    /// ⟨ψ, φ⟩ for traces ψ and φ.
    pub fn trace_mass(&self) -> GalerkinMatrix {
        let (mixed, n) = (self.mass(), self.traces());
        let mut mass = GalerkinMatrix::zeros(n, n);
        self.for_each_term(|trace, flux, factor| {
            (0..n).for_each(|j| mass.row_mut(trace)[j] += factor * mixed[(flux, j)]);
        });
        mass
    }

    /// ⟨λ, φ⟩ for a flux λ and each basis function φ of the traces.
    pub(crate) fn test_with_traces(&self, lambda: &[Complex64]) -> Vec<Complex64> {
        let mut load = vec![Complex64::ZERO; self.traces()];
        self.for_each_term(|trace, flux, factor| {
            load[trace] += factor * self.squared_norm(flux) * lambda[flux];
        });
        load
    }

    /// A trace, written in the basis of the fluxes.
    pub(crate) fn as_flux<T>(&self, psi: &[T]) -> Vec<T>
    where
        T: Copy + Default + std::ops::AddAssign + std::ops::Mul<f64, Output = T>,
    {
        let mut lambda = vec![T::default(); self.fluxes()];
        self.for_each_term(|trace, flux, factor| lambda[flux] += psi[trace] * factor);
        lambda
    }

    /// Visits the entries (trace, flux, factor) of the embedding of the traces in the fluxes.
    pub(crate) fn for_each_term(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (panel, indices) in self.trace_indices.iter().enumerate() {
            for (shape, &trace) in self.shapes.iter().zip(indices) {
                for (a, factor) in shape.terms {
                    visit(trace, panel * self.shapes.len() + a, factor);
                }
            }
        }
    }

    fn squared_norm(&self, flux: usize) -> f64 {
        let size = self.shapes.len();
        self.panels[flux / size].length() / (2 * (flux % size) + 1) as f64
    }
}
