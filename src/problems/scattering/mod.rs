//! The wave equation with Neumann data on a polygon, by Galerkin boundary elements in space and
//! convolution quadrature in time.
//!
//! The data comes from the travelling wave φ(t − x·d), with φ(s) = cos(πs/2) exp(−4(4 − s)²) and
//! d = (1, 1)/√2. It is delayed to reach any polygon when it would reach [−1, 1]².
//!
//! # Example
//!
//! ```
//! use kutta::problems::bem::Polygon;
//! use kutta::problems::scattering::{Scattering, Side};
//!
//! let radau = kutta::load("radau-iia:2")?;
//! let problem = Scattering::new(Polygon::built_in("square")?, Side::Exterior, 1.0, 2)?;
//! let study = problem.study(&radau, &kutta::verify(&radau)?, &[128, 256], &|_| ())?;
//! assert!(study.quantity("trace").unwrap().observed > Some(2.8));
//! # Ok::<(), kutta::Error>(())
//! ```

mod equation;
mod field;
mod problem;
mod progress;
mod pulse;
mod retarded;
mod study;

pub use equation::Side;
pub use field::{Field, Frame};
pub use problem::Scattering;
