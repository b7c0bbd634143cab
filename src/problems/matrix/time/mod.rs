//! Functions of time: their values, their derivatives and their smoothness.

pub(super) mod jet;
pub(super) mod smoothness;
pub(super) mod time_function;
