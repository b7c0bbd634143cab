//! Decides what a method does. Each piece is written once, for exact and for rounded tables.

pub(crate) mod claims;
pub(crate) mod counterexample;
pub(crate) mod decide;
pub(crate) mod defects;
pub(crate) mod findings;
pub(crate) mod forms;
mod implications;
mod isomorphism;
pub(crate) mod measures;
pub(crate) mod moments;
mod nonautonomous;
pub(crate) mod order;
pub(crate) mod quadratic;
pub(crate) mod rates;
pub(crate) mod rational_function;
pub(crate) mod reading;
pub(crate) mod scheme;
pub(crate) mod simplifying;
pub(crate) mod stability;
pub(crate) mod structure;
mod symmetry;
pub(crate) mod trees;
pub(crate) mod witness;
pub(crate) mod written;
