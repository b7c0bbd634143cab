//! The heat equation outside the unit sphere, as the single-layer equation V(√∂)λ = g.
//!
//! For g = ψ(t)Yₙᵐ with ψ(t) = t¹²e^(−2t), the density is λ(t)Yₙᵐ with μₙ(√∂)λ = ψ, and only the
//! error in time is left. The final time is 4.

mod eigenvalue;
mod inversion;
mod problem;
mod study;

pub use eigenvalue::eigenvalue;
pub use problem::{HeatSphere, Reference};
