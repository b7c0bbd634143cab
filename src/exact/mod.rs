//! Exact numbers, rigorous enclosures, and the algebra that works on both.

pub(crate) mod ball;
pub(crate) mod complex_roots;
pub(crate) mod decimal;
pub(crate) mod evaluate;
pub(crate) mod formula;
mod gcd;
mod heuristic_gcd;
pub(crate) mod hurwitz;
pub(crate) mod interrupt;
pub(crate) mod linear;
pub(crate) mod number;
pub(crate) mod packed;
pub(crate) mod polynomial;
pub(crate) mod positivity;
pub(crate) mod rational;
pub(crate) mod real_roots;
pub(crate) mod rough;
pub(crate) mod scalar;
pub(crate) mod tower;
pub(crate) mod value;
pub(crate) mod varying;
pub(crate) mod work;
