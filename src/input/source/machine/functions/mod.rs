//! Calls: of the file's own functions, of a language's library, and of all others.

pub(super) mod calls;
pub(super) mod constructors;
pub(super) mod foreign;
pub(super) mod library;
pub(super) mod vocabulary;
