//! A Galerkin boundary element method for −Δu + s²u = 0 on polygons, with Re s > 0.
//!
//! The fundamental solution is Φ(x) = K₀(s|x|)/2π, and the normal ν points out of the polygon.
//! With the potentials Sλ = ∫ Φ(· − y) λ(y) dy and Dψ = ∫ ∂_ν(y) Φ(· − y) ψ(y) dy,
//!
//! V = γS, K = ½(γ⁺ + γ⁻)D, Kᵗ = ½(∂⁺ + ∂⁻)S, W = −∂_ν D.
//!
//! # Example
//!
//! The interior Neumann problem Wψ = (½ − Kᵗ)g, for the solution u = exp(−s x₁):
//!
//! ```
//! use kutta::problems::bem::{Helmholtz, Polygon, Space};
//! use num_complex::Complex64;
//!
//! let s = Complex64::new(1.0, 3.0);
//! let u = |x: [f64; 2]| (-s * x[0]).exp();
//! let space = Space::new(&Polygon::built_in("l-shape")?, 0.5, 8)?;
//! let g = space.project_flux(|x, normal| -s * normal[0] * u(x));
//!
//! let psi = Helmholtz::new(&space).at(s)?.solve_interior_neumann(&g)?;
//!
//! let x = [-0.5, -0.3];
//! let computed = space.single_layer(s, &g, x)? - space.double_layer(s, &psi, x)?;
//! assert!((computed - u(x)).norm() < 1e-10);
//! # Ok::<(), kutta::Error>(())
//! ```

mod geometry;
mod helmholtz;
mod kernel;
mod legendre;
mod matrix;
mod moments;
mod operators;
mod polygon;
mod potentials;
mod radial;
mod space;

pub use geometry::Point;
pub(crate) use geometry::dot;
pub use helmholtz::Helmholtz;
pub(crate) use kernel::{DECAY, radial_parts};
pub(crate) use legendre::polynomials;
pub use matrix::GalerkinMatrix;
pub use operators::Operators;
pub use polygon::Polygon;
pub(crate) use potentials::PotentialRule;
pub use space::Space;
