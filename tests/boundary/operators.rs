//! The boundary element method by itself, at single frequencies.

use std::f64::consts::{PI, TAU};

use complex_bessel::besselk;
use kutta::ErrorKind;
use kutta::problems::bem::{GalerkinMatrix, Helmholtz, Point, Polygon, Space};
use num_complex::Complex64;

type Vector = Vec<Complex64>;

fn largest(x: &[Complex64]) -> f64 {
    assert!(x.iter().all(|x| x.is_finite()));
    x.iter().map(|x| x.norm()).fold(0.0, f64::max)
}

fn combine(a: f64, x: &[Complex64], b: f64, y: &[Complex64]) -> Vector {
    x.iter().zip(y).map(|(x, y)| a * x + b * y).collect()
}

fn relative_error(found: &[Complex64], exact: &[Complex64]) -> f64 {
    largest(&combine(1.0, found, -1.0, exact)) / largest(exact)
}

fn times(matrix: &GalerkinMatrix, x: &[Complex64]) -> Vector {
    matrix.apply(x).unwrap()
}

fn transposed_times(matrix: &GalerkinMatrix, x: &[Complex64]) -> Vector {
    let (rows, columns) = matrix.shape();
    (0..columns).map(|j| (0..rows).map(|i| matrix[(i, j)] * x[i]).sum()).collect()
}

/// A solution of −Δu + s²u = 0 in closed form.
#[derive(Clone, Copy)]
enum Solution {
    Plane(Point),
    Source(Point),
}

impl Solution {
    /// The value and the gradient.
    fn at(self, s: Complex64, x: Point) -> (Complex64, [Complex64; 2]) {
        match self {
            Self::Plane(d) => {
                let u = (-s * (x[0] * d[0] + x[1] * d[1])).exp();
                (u, d.map(|d| -s * d * u))
            }
            Self::Source(y) => {
                let r = (x[0] - y[0]).hypot(x[1] - y[1]);
                let slope = -s * besselk(1.0, s * r).unwrap();
                (besselk(0.0, s * r).unwrap(), [0, 1].map(|i| slope * (x[i] - y[i]) / r))
            }
        }
    }

    fn cauchy_data(self, space: &Space, s: Complex64) -> (Vector, Vector) {
        let flux = space.project_flux(|x, normal| {
            let gradient = self.at(s, x).1;
            gradient[0] * normal[0] + gradient[1] * normal[1]
        });
        (space.project_trace(|x| self.at(s, x).0).unwrap(), flux)
    }
}

/// No two panels are congruent; there is a sharp corner, a re-entrant one and a narrow gap.
fn crooked() -> Polygon {
    let outer = vec![[0.0, 0.0], [1.3, 0.1], [0.6, 0.35], [0.7, 0.9], [-0.1, 0.7]];
    Polygon::new("crooked", vec![outer, vec![[0.1, 0.04], [0.45, 0.07], [0.2, 0.5]]]).unwrap()
}

/// The residuals of Vλ = (K + side/2)ψ and Wψ = (side/2 − Kᵗ)λ. The side is 1 inside.
fn calderon_residuals(space: &Space, s: Complex64, solution: Solution, side: f64) -> f64 {
    let (psi, lambda) = solution.cauchy_data(space, s);
    let (helmholtz, mass) = (Helmholtz::new(space), space.mass());
    let at = helmholtz.at(s).unwrap();
    let first = combine(0.5 * side, &times(&mass, &psi), 1.0, &times(&at.k(), &psi));
    let identity = transposed_times(&mass, &lambda);
    let second = combine(0.5 * side, &identity, -1.0, &times(&at.k_transposed(), &lambda));
    relative_error(&times(&at.v(), &lambda), &first)
        .max(relative_error(&times(&at.w(), &psi), &second))
}

#[test]
fn the_calderon_projectors_fix_cauchy_data() {
    let plane = Solution::Plane([0.6, 0.8]);
    let hollow = Space::new(&Polygon::built_in("hollow-square").unwrap(), 0.5, 14).unwrap();
    for s in [Complex64::new(0.3, 0.0), Complex64::new(1.0, 4.0), Complex64::new(0.05, -7.0)] {
        let residual = calderon_residuals(&hollow, s, plane, 1.0);
        assert!(residual < 1e-11, "s = {s}: {residual:e}");
    }
    let s = Complex64::new(2.0, 3.0);
    assert!(calderon_residuals(&Space::new(&crooked(), 0.7, 12).unwrap(), s, plane, 1.0) < 1e-10);

    let square = Space::new(&Polygon::built_in("square").unwrap(), 0.5, 14).unwrap();
    let source = Solution::Source([0.1, -0.2]);
    assert!(calderon_residuals(&square, s, source, -1.0) < 1e-10);
    assert!(calderon_residuals(&square, s, source, 1.0) > 0.1, "the sides must differ");
}

#[test]
fn the_quadrature_follows_high_frequencies() {
    // This wave is constant along the two long edges, so low degrees resolve it.
    let strip = vec![vec![[0.0, 0.0], [3.0, 0.0], [3.0, 0.02], [0.0, 0.02]]];
    let space = Space::new(&Polygon::new("strip", strip).unwrap(), 1.0, 16).unwrap();
    for s in [Complex64::new(0.5, 150.0), Complex64::new(200.0, 100.0)] {
        let residual = calderon_residuals(&space, s, Solution::Plane([0.0, 1.0]), 1.0);
        assert!(residual < 1e-10, "s = {s}: {residual:e}");
    }
}

/// VW = ¼ − K² holds for the operators, and for their matrices as the degree grows.
/// Applied to ψ and tested with 1, it reads ⟨V1, Wψ⟩ = ¼⟨ψ, 1⟩ − ⟨Kψ, Kᵗ1⟩.
#[test]
fn the_products_of_the_operators_obey_calderons_identity() {
    let defect = |degree| {
        let space = Space::new(&Polygon::built_in("l-shape").unwrap(), 0.5, degree).unwrap();
        let (helmholtz, mass) = (Helmholtz::new(&space), space.mass());
        let at = helmholtz.at(Complex64::new(1.0, 1.0)).unwrap();
        let psi = space.project_trace(|x| Complex64::from(1.0 + x[0] * x[1])).unwrap();
        let one = space.project_flux(|_, _| Complex64::ONE);
        // From the integrals against the fluxes to the nearest trace. The fluxes are orthogonal.
        let as_trace = |tested: Vector| {
            let scale = |(i, x): (usize, &Complex64)| x * (2 * (i % (degree + 1)) + 1) as f64 / 0.5;
            let flux: Vector = tested.iter().enumerate().map(scale).collect();
            space.trace_mass().solve(&transposed_times(&mass, &flux)).unwrap()
        };
        let pair = |x: &Vector, y: &Vector| x.iter().zip(y).map(|(x, y)| x * y).sum::<Complex64>();
        let vw = pair(&as_trace(times(&at.v(), &one)), &times(&at.w(), &psi));
        let kk = pair(&as_trace(times(&at.k(), &psi)), &times(&at.k_transposed(), &one));
        let quarter = 0.25 * pair(&one, &times(&mass, &psi));
        ((vw + kk - quarter) / quarter).norm()
    };
    let (coarse, fine) = (defect(2), defect(12));
    assert!(fine < 1e-6 && fine < coarse / 50.0, "{coarse:e}, then {fine:e}");
}

#[test]
fn neumann_problems_and_potentials_recover_known_solutions() {
    let s = Complex64::new(0.7, 2.5);
    let space = Space::new(&Polygon::built_in("square").unwrap(), 0.5, 14).unwrap();
    let helmholtz = Helmholtz::new(&space);
    let at = helmholtz.at(s).unwrap();
    let inside = [[0.3, 0.4], [0.999, 0.2], [-0.99999, -0.99999]];
    let outside = [[2.0, 3.0], [1.001, 0.2], [-1.00001, 1.00001]];
    for (solution, side) in
        [(Solution::Plane([0.8, -0.6]), 1.0), (Solution::Source([0.1, 0.2]), -1.0)]
    {
        let (trace, g) = solution.cauchy_data(&space, s);
        let psi =
            if side > 0.0 { at.solve_interior_neumann(&g) } else { at.solve_exterior_neumann(&g) };
        let psi = psi.unwrap();
        assert!(relative_error(&psi, &combine(side, &trace, 0.0, &trace)) < 1e-9);

        let field = |x| {
            side * space.single_layer(s, &g, x).unwrap() - space.double_layer(s, &psi, x).unwrap()
        };
        let (own, other) = if side > 0.0 { (inside, outside) } else { (outside, inside) };
        for (x, y) in own.into_iter().zip(other) {
            assert!((field(x) - solution.at(s, x).0).norm() < 1e-9, "at {x:?}");
            assert!(field(y).norm() < 1e-9, "at {y:?}");
        }
    }
}

#[test]
fn every_degree_converges_at_its_own_order() {
    let s = Complex64::new(1.0, 1.0);
    for degree in 1..=3 {
        let error = |h| {
            let space = Space::new(&Polygon::built_in("square").unwrap(), h, degree).unwrap();
            let (trace, g) = Solution::Plane([0.6, 0.8]).cauchy_data(&space, s);
            let psi = Helmholtz::new(&space).at(s).unwrap().solve_interior_neumann(&g).unwrap();
            relative_error(&psi, &trace)
        };
        let rate = (error(0.25) / error(0.125)).log2();
        assert!(rate > degree as f64 + 0.7, "degree {degree}: rate {rate}");
    }
}

#[test]
fn the_singular_entry_has_its_closed_forms() {
    let space = Space::new(&Polygon::built_in("square").unwrap(), 2.0, 1).unwrap();
    let helmholtz = Helmholtz::new(&space);
    let entry = |s| helmholtz.at(s).unwrap().v()[(0, 0)];
    // For small s, K₀(sr) = −log(sr/2) − γ; and ∫∫ log|x − y| = h²(log h − 3/2) on a panel.
    let s = Complex64::new(1e-8, 1e-8);
    let small = 4.0 * (1.5 - s.ln() - 0.577_215_664_901_532_9) / TAU;
    assert!((entry(s) / small - 1.0).norm() < 1e-13);
    // For large s, ∫K₀ = π/2 and ∫zK₀ = 1 over the half-line.
    for s in [Complex64::new(30.0, 200.0), Complex64::new(1e5, -1e5)] {
        let large = 1.0 / s - 1.0 / (PI * s * s);
        assert!((entry(s) / large - 1.0).norm() < 1e-12, "s = {s}");
    }
}

#[test]
fn unusable_spaces_and_frequencies_are_refused() {
    let square = Polygon::built_in("square").unwrap();
    let kind = |length, degree| Space::new(&square, length, degree).unwrap_err().kind();
    assert_eq!([kind(0.5, 0), kind(0.0, 2), kind(f64::NAN, 2)], [ErrorKind::Invalid; 3]);
    assert_eq!([kind(0.5, 41), kind(1e-300, 1), kind(0.05, 20)], [ErrorKind::Limit; 3]);

    let space = Space::new(&square, 1.0, 2).unwrap();
    let helmholtz = Helmholtz::new(&space);
    let refusal = |re, im| helmholtz.at(Complex64::new(re, im)).err().map(|error| error.kind());
    assert_eq!(refusal(0.0, 1.0), Some(ErrorKind::Invalid));
    assert_eq!(refusal(1.0, f64::NAN), Some(ErrorKind::Invalid));
    assert_eq!(refusal(1.0, 1e6), Some(ErrorKind::Limit));
    assert!(helmholtz.at(Complex64::ONE).unwrap().solve_interior_neumann(&[]).is_err());
    assert!(space.double_layer(Complex64::ONE, &[], [0.0, 0.0]).is_err());
}
