//! Declarations, which name the parts of a method by expressions in the user's own source.

mod evaluate;
mod file;
mod model;
mod parts;
mod patterns;

pub(crate) use evaluate::{Declared, declared};
#[cfg(feature = "cli")]
pub(crate) use file::VERSION;
pub(crate) use file::{Ignored, read};
pub(crate) use model::Declaration;
