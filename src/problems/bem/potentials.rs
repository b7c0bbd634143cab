//! The single-layer and double-layer potentials, accurate up to the boundary.

use num_complex::Complex64;

use super::geometry::{Point, Segment, distance, halves};
use super::kernel::{self, DECAY};
use super::legendre::{self, gauss};
use super::matrix::check_length;
use super::radial::{ACCURACY, PHASE};
use super::space::Space;
use crate::error::{Error, Result};

/// A quadrature point y of a panel, as seen from a point x.
pub(crate) struct Source {
    /// The parameter of y in [−1, 1].
    pub t: f64,
    /// |x − y|.
    pub r: f64,
    /// The weights of the radial parts of the single-layer and the double-layer kernel.
    pub weights: [f64; 2],
}

/// A rule for polynomials times a kernel, refined towards the point of evaluation.
pub(crate) struct PotentialRule {
    pub degree: usize,
    /// The largest wave number of the kernel.
    pub band: f64,
    /// The distance beyond which the kernel is negligible.
    pub reach: f64,
    /// The relative error is about exp(−accuracy).
    pub accuracy: f64,
}

impl PotentialRule {
    pub fn for_each_source(&self, x: Point, panel: &Segment, visit: &mut impl FnMut(Source)) {
        self.refine(x, panel, [-1.0, 1.0], visit);
    }

    fn refine(&self, x: Point, panel: &Segment, part: [f64; 2], visit: &mut impl FnMut(Source)) {
        let piece = panel.part(part);
        let (gap, length) = (piece.distance_to(x), piece.length());
        if gap >= self.reach {
            return;
        }
        if (length > 2.0 * gap || length * self.band > PHASE) && part[1] - part[0] > 1e-12 {
            return halves(part).into_iter().for_each(|half| self.refine(x, panel, half, visit));
        }
        let points =
            legendre::points_needed(self.degree + 1, length, gap, self.band, self.accuracy);
        let (half, height) = (0.5 * panel.length(), panel.height(x));
        for (t, weight) in gauss(points, part) {
            let r = distance(x, panel.at(t));
            if r > 0.0 {
                visit(Source { t, r, weights: [half * weight, half * weight * height / (r * r)] });
            }
        }
    }
}

impl Space {
    /// (S(s)λ)(x) for a flux λ.
    ///
    /// # Errors
    ///
    /// If `lambda` has the wrong length, x is not finite, or s is refused as by
    /// [`Helmholtz::at`](super::Helmholtz::at).
    pub fn single_layer(&self, s: Complex64, lambda: &[Complex64], x: Point) -> Result<Complex64> {
        check_length(lambda, self.fluxes())?;
        self.potential(0, s, lambda, x)
    }

    /// (D(s)ψ)(x) for a trace ψ and a point x off the boundary, across which it jumps by ψ.
    ///
    /// # Errors
    ///
    /// As for [`Space::single_layer`].
    pub fn double_layer(&self, s: Complex64, psi: &[Complex64], x: Point) -> Result<Complex64> {
        check_length(psi, self.traces())?;
        self.potential(1, s, &self.as_flux(psi), x)
    }

    fn potential(
        &self,
        layer: usize,
        s: Complex64,
        density: &[Complex64],
        x: Point,
    ) -> Result<Complex64> {
        kernel::check_frequency(s, self.longest_panel())?;
        if !x.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(Error::invalid(format!("the point {x:?} is not finite")));
        }
        let degree = self.degree();
        let rule =
            PotentialRule { degree, band: s.norm(), reach: DECAY / s.re, accuracy: ACCURACY };
        let mut sum = Complex64::ZERO;
        for (panel, coefficients) in self.panels().iter().zip(density.chunks(degree + 1)) {
            let mut sources = Vec::new();
            rule.for_each_source(x, panel, &mut |source| sources.push(source));
            for Source { t, r, weights } in sources {
                let terms = coefficients.iter().zip(legendre::polynomials(t));
                let value: Complex64 = terms.map(|(c, p)| c * p).sum();
                sum += weights[layer] * kernel::radial_parts(s * r)?[layer] * value;
            }
        }
        Ok(sum)
    }
}
