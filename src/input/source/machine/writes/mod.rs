//! Assignments, and the entries and names that they reach.

pub(super) mod aliases;
pub(super) mod entries;
pub(super) mod stores;
pub(super) mod subscripts;
