//! Decides what a method does. Each piece is written once, for exact and for rounded tables.

pub(crate) mod claims;
pub(crate) mod counterexample;
pub(crate) mod decide;
pub(crate) mod defects;
mod faults;
pub(crate) mod findings;
pub(crate) mod measures;
pub(crate) mod motion;
pub(crate) mod order;
pub(crate) mod rates;
pub(crate) mod reading;
pub(crate) mod stability;
pub(crate) mod structure;
pub(crate) mod witness;
