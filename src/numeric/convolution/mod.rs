//! Runge-Kutta convolution quadrature (Lubich and Ostermann).
//!
//! For a symbol F(s), the Laplace transform of a causal kernel, F(∂ᵏ) is the convolution of a
//! sequence of stage vectors with the weights Wₙ in Σ Wₙzⁿ = F(δ(z)/k).
//!
//! # Example
//!
//! The half-integral of t⁴ is Γ(5)/Γ(11/2) t^(9/2):
//!
//! ```
//! use kutta::numeric::convolution::Quadrature;
//! use kutta::numeric::{Complex, Method, calculus};
//!
//! let method = Method::<f64>::new(&kutta::load("radau-iia:3")?)?;
//! let (steps, k) = (32, 1.0 / 32.0);
//! let g = calculus::sample(&method, &k, steps, |t| vec![t.powi(4)]);
//!
//! let quadrature = Quadrature::new(&method, k, steps)?;
//! let stages = quadrature.apply(|s: &Complex<f64>| s.sqrt().inv(), &g)?;
//!
//! let at_one = calculus::post_process(&method, &stages)?[steps][0];
//! assert!((at_one - 256.0 / (315.0 * std::f64::consts::PI.sqrt())).abs() < 1e-7);
//! # Ok::<(), kutta::Error>(())
//! ```

mod circle;
mod fourier;
mod hypotheses;
mod quadrature;
mod spectral;
mod symbol;

pub(crate) use circle::Circle;
pub(crate) use fourier::fast_length;
pub(crate) use hypotheses::admissible;
pub use quadrature::Quadrature;
pub use symbol::SymbolValue;
