//! All that a proof trusts besides the verifier and the arithmetic. The search may hand in any
//! guess: a whole table goes to the exact verifier, and a point to Krawczyk's test.

pub(super) mod conditions;
pub(super) mod elimination;
pub(super) mod evidence;
pub(super) mod jet;
mod krawczyk;
pub(crate) mod properties;
mod shape;
mod stability;
mod symbolic;
pub(super) mod unknowns;
