//! Exact numbers, rigorous enclosures, and the algebra that works on both.

pub(crate) mod ball;
pub(crate) mod formula;
pub(crate) mod interrupt;
pub(crate) mod linear;
pub(crate) mod number;
pub(crate) mod polynomial;
pub(crate) mod rational;
pub(crate) mod roots;
pub(crate) mod scalar;
pub(crate) mod work;
