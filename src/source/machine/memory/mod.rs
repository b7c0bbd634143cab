//! From names to places, and reading and writing those.

mod assignments;
mod declarations;
mod names;
mod reads;
mod subscripts;
mod writes;

pub(super) use names::{Level, Scope};
