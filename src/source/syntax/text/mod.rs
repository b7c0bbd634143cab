//! From characters to tokens.

mod conditions;
pub(super) mod lexer;
pub(super) mod macros;
pub(super) mod margins;
