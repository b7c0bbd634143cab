//! The Galerkin matrices of V, K, Kᵗ and W at one frequency, and the Neumann problems.

use num_complex::Complex64;

use super::geometry::dot;
use super::matrix::{GalerkinMatrix, check_length};
use super::moments::Blocks;
use super::space::{Shape, Space};
use crate::error::Result;
use crate::numeric::linear::vectors::add_multiple;

/// The panels on which x and y run, and the class that holds their integrals.
pub(crate) struct Placement {
    pub x: usize,
    pub y: usize,
    pub class: usize,
    /// The class holds the mirror image, in which both panels run the other way.
    pub is_mirrored: bool,
}

/// The boundary integral operators at one frequency, from [`Helmholtz::at`](super::Helmholtz::at).
///
/// Rows belong to test functions. The pairing ⟨·,·⟩ is bilinear, so V and W are symmetric.
pub struct Operators<'a> {
    space: &'a Space,
    s: Complex64,
    placements: &'a [Placement],
    blocks: Vec<Blocks>,
}

impl<'a> Operators<'a> {
    pub(crate) fn new(
        space: &'a Space,
        s: Complex64,
        placements: &'a [Placement],
        blocks: Vec<Blocks>,
    ) -> Self {
        Self { space, s, placements, blocks }
    }

    /// Visits each `wanted` ordered pair of panels (i, j) with its integrals of P_a on i and P_b on j.
    /// Where the class has the panels in the other order, the kernel with x and y exchanged serves.
    fn for_each_pair(
        &self,
        [kernel, exchanged]: [usize; 2],
        wanted: impl Fn(usize, usize) -> bool,
        mut visit: impl FnMut(usize, usize, &[Complex64]),
    ) {
        let size = self.space.degree() + 1;
        let mut placed = vec![Complex64::ZERO; size * size];
        for &Placement { x, y, class, is_mirrored } in self.placements {
            let orders = [(x, y, kernel, [size, 1]), (y, x, exchanged, [1, size])];
            for &(i, j, kernel, [down, across]) in &orders[..if x == y { 1 } else { 2 }] {
                let Some(block) = self.blocks[class].get(kernel).filter(|_| wanted(i, j)) else {
                    continue;
                };
                for (a, row) in placed.chunks_exact_mut(size).enumerate() {
                    for (b, entry) in row.iter_mut().enumerate() {
                        // P_a(−t) = (−1)ᵃP_a(t).
                        let sign = if is_mirrored && (a + b) % 2 == 1 { -1.0 } else { 1.0 };
                        *entry = block[a * down + b * across] * sign;
                    }
                }
                visit(i, j, &placed);
            }
        }
    }

    /// ⟨Vλ, μ⟩ for fluxes λ and μ.
    pub fn v(&self) -> GalerkinMatrix {
        let (size, n) = (self.space.degree() + 1, self.space.fluxes());
        let mut v = GalerkinMatrix::zeros(n, n);
        self.for_each_pair(
            [0, 0],
            |_, _| true,
            |i, j, block| {
                for (a, row) in block.chunks(size).enumerate() {
                    v.row_mut(i * size + a)[j * size..][..size].copy_from_slice(row);
                }
            },
        );
        v
    }

    /// ⟨Kψ, μ⟩ for a trace ψ and a flux μ.
    pub fn k(&self) -> GalerkinMatrix {
        let (space, size) = (self.space, self.space.degree() + 1);
        let mut k = GalerkinMatrix::zeros(space.fluxes(), space.traces());
        self.for_each_pair(
            [1, 2],
            |_, _| true,
            |i, j, block| {
                for (a, row) in block.chunks(size).enumerate() {
                    let out = k.row_mut(i * size + a);
                    for (shape, &column) in space.shapes().iter().zip(space.trace_indices(j)) {
                        out[column] += shape.combine(|b| row[b]);
                    }
                }
            },
        );
        k
    }

    /// ⟨Kᵗλ, φ⟩ for a flux λ and a trace φ.
    pub fn k_transposed(&self) -> GalerkinMatrix {
        self.k().transposed()
    }

    /// ⟨Wψ, φ⟩ for traces ψ and φ, by Maue's formula ⟨Vψ′, φ′⟩ + s²⟨V(νψ), νφ⟩.
    pub fn w(&self) -> GalerkinMatrix {
        self.part_of_w(|_, _| true)
    }

    /// What the `wanted` pairs of panels add to W.
    fn part_of_w(&self, wanted: impl Fn(usize, usize) -> bool) -> GalerkinMatrix {
        let (space, size) = (self.space, self.space.degree() + 1);
        let mut w = GalerkinMatrix::zeros(space.traces(), space.traces());
        let mut tested = vec![Complex64::ZERO; size];
        self.for_each_pair([0, 0], wanted, |i, j, block| {
            let (x, y) = (space.panels()[i], space.panels()[j]);
            let of_values = self.s * self.s * dot(x.normal(), y.normal());
            let of_slopes = 4.0 / (x.length() * y.length());
            for (test, &row) in space.shapes().iter().zip(space.trace_indices(i)) {
                for (b, entry) in tested.iter_mut().enumerate() {
                    *entry = of_values * test.combine(|a| block[a * size + b]);
                }
                let (Shape { slope: (a, factor), .. }, out) = (*test, w.row_mut(row));
                for (trial, &column) in space.shapes().iter().zip(space.trace_indices(j)) {
                    let (b, slope) = trial.slope;
                    let slopes = block[a * size + b] * (of_slopes * factor * slope);
                    out[column] += slopes + trial.combine(|b| tested[b]);
                }
            }
        });
        w
    }

    /// Solves Wψ = (½ − Kᵗ)g. Then u = Sg − Dψ has ∂_ν u = g and the trace ψ inside the polygon.
    ///
    /// # Errors
    ///
    /// If `g` is not a flux of the space, or W is singular to working precision.
    pub fn solve_interior_neumann(&self, g: &[Complex64]) -> Result<Vec<Complex64>> {
        self.solve_neumann(g, -1.0)
    }

    /// Solves Wψ = (½ + Kᵗ)g. Then u = −Sg − Dψ has ∂_ν u = g and the trace −ψ outside the polygon.
    ///
    /// # Errors
    ///
    /// If `g` is not a flux of the space, or W is singular to working precision.
    pub fn solve_exterior_neumann(&self, g: &[Complex64]) -> Result<Vec<Complex64>> {
        self.solve_neumann(g, 1.0)
    }

    fn solve_neumann(&self, g: &[Complex64], side: f64) -> Result<Vec<Complex64>> {
        let (space, size) = (self.space, self.space.degree() + 1);
        check_length(g, space.fluxes())?;
        // Kᵗg is tested with the Legendre polynomials first, so that K is never formed.
        let mut tested = vec![Complex64::ZERO; space.fluxes()];
        self.for_each_pair(
            [1, 2],
            |_, _| true,
            |i, j, block| {
                for (row, factor) in block.chunks_exact(size).zip(&g[i * size..]) {
                    add_multiple(&mut tested[j * size..], factor, row);
                }
            },
        );
        let mut load: Vec<_> = space.test_with_traces(g).iter().map(|x| 0.5 * x).collect();
        space.for_each_term(|trace, flux, factor| load[trace] += side * factor * tested[flux]);

        let traces = |panel| space.trace_indices(panel).iter();
        let spans: Vec<_> =
            (0..space.panels().len()).map(|i| (traces(i).min(), traces(i).max())).collect();
        let upper = self.part_of_w(|i, j| spans[i].0 <= spans[j].1);
        match upper.factor_symmetric() {
            Some(factors) => Ok(factors.solve(&load)),
            None => self.w().solve(&load),
        }
    }
}
