//! Text becomes statements, by the rules of the file's language.
//!
//! What the parsers do not understand becomes [`Statement::Opaque`], with the names that it may
//! write. Nothing is dropped.

mod brackets;
mod expression;
pub(crate) mod language;
mod literals;
mod parser;
pub(super) mod rules;
mod statements;
mod text;
pub(super) mod tree;
mod types;

use std::collections::HashSet;
use std::ops::Range;

use language::Language;
use parser::Parser;
pub(super) use text::macros::Supposition;
pub(super) use text::margins::Code;
use text::{lexer, macros};
use tree::{Expr, Statement};

use crate::error::Result;

pub(super) struct Program<'a> {
    pub statements: Vec<Statement<'a>>,
    pub suppositions: Vec<Supposition>,
    /// Names that the file uses as types.
    pub types: HashSet<&'a str>,
    /// Other files may declare its variables.
    pub has_includes: bool,
    pub tokens: usize,
    /// The expressions of the appendix; `None` for one that is not understood.
    pub asked: Vec<Option<Expr<'a>>>,
}

/// What declarations have put behind the program, by its bytes.
#[derive(Default)]
pub(super) struct Appendix<'r> {
    /// Macros, which hold from the start.
    pub definitions: Range<usize>,
    /// In order.
    pub expressions: &'r [Range<usize>],
}

pub(super) fn parse<'a>(
    text: &'a str,
    code: &'a Code<'a>,
    language: Language,
    appendix: &Appendix<'_>,
) -> Result<Program<'a>> {
    let mut tokens = lexer::tokens(code, language).map_err(|(error, at)| error.at(text, at))?;
    let has_includes = tokens.iter().any(|token| token.is("include"));
    if !appendix.definitions.is_empty() {
        tokens.sort_by_key(|token| !appendix.definitions.contains(&token.span.start()));
    }
    let (mut tokens, suppositions) =
        macros::expand(tokens, text).map_err(|(error, at)| error.at(text, at))?;
    let asked = appendix.expressions.first().zip(appendix.expressions.last());
    let asked = asked.map_or(0..0, |(first, last)| first.start..last.end);
    if !asked.is_empty() {
        tokens.sort_by_key(|token| asked.contains(&token.span.start()));
    }
    let end = tokens.partition_point(|token| !asked.contains(&token.span.start()));
    let at = |offset: usize| end + tokens[end..].partition_point(|x| x.span.start() < offset);
    let stretches: Vec<_> = appendix.expressions.iter().map(|x| at(x.start)..at(x.end)).collect();
    for stretch in stretches.iter().cloned().chain(std::iter::once(0..end)) {
        parser::pair_brackets(&mut tokens, stretch);
    }
    let mut parser = Parser::new(text, &tokens, language);
    let statements = match language.has_braces() {
        true => parser.braced(0..end),
        false => parser.lined(0..end),
    };
    let asked = stretches.into_iter().map(|stretch| parser.expression_in(stretch)).collect();
    let (types, tokens) = (parser.types, tokens.len());
    Ok(Program { statements, suppositions, types, has_includes, tokens, asked })
}
