//! Text becomes statements, by the rules of the file's language.
//!
//! What the parsers do not understand becomes [`Statement::Opaque`], with the names that it may
//! write. Nothing is dropped.

mod brackets;
mod expression;
pub(in crate::input) mod language;
mod literals;
mod parser;
mod statements;
mod text;
pub(super) mod tree;

use language::Language;
use parser::Parser;
pub(super) use text::macros::Supposition;
pub(super) use text::margins::Code;
use text::{lexer, macros};
use tree::Statement;

use crate::error::Result;

pub(super) struct Program<'a> {
    pub statements: Vec<Statement<'a>>,
    pub suppositions: Vec<Supposition>,
    pub tokens: usize,
}

pub(super) fn parse<'a>(
    text: &'a str,
    code: &'a Code<'a>,
    language: Language,
) -> Result<Program<'a>> {
    let tokens = lexer::tokens(code, language).map_err(|(error, at)| error.at(text, at))?;
    let (mut tokens, suppositions) =
        macros::expand(tokens, text).map_err(|(error, at)| error.at(text, at))?;
    parser::pair_brackets(&mut tokens);
    let mut parser = Parser::new(text, &tokens, language);
    let statements = match language.has_braces() {
        true => parser.braced(0..tokens.len()),
        false => parser.lined(0..tokens.len()),
    };
    Ok(Program { statements, suppositions, tokens: tokens.len() })
}
