//! From characters to tokens.

pub(super) mod lexer;
pub(super) mod macros;
pub(super) mod margins;
