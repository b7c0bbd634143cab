//! Where the roots of a polynomial lie, and what sign it has.

pub(crate) mod complex_roots;
pub(crate) mod hurwitz;
pub(crate) mod positivity;
pub(crate) mod real_roots;
