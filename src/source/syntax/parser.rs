//! A cursor over tokens, and the ways to cut a stretch of them into pieces.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::language::Language;
use super::text::lexer::{Class, Token};
use super::tree::{Expr, Kind, Span, Trouble, Type};

/// Of expressions and blocks together.
pub(super) const MAX_DEPTH: usize = 100;
const TOO_DEEP: &str = "past a limit: source code may nest 100 deep";

/// Indices of tokens.
pub(super) type Stretch = Range<usize>;

pub(super) struct Parser<'t, 'a> {
    pub text: &'a str,
    pub tokens: &'t [Token<'a>],
    pub language: Language,
    pub at: usize,
    pub end: usize,
    /// Directly within `[1 -2]`, where a blank can end an entry.
    pub in_matrix: bool,
    /// Directly within brackets where `:` is no operator of the language.
    pub keeps_colon: bool,
    pub depth: usize,
    pub trouble: Option<Trouble>,
    pub typedefs: HashMap<&'a str, Type<'a>>,
    pub types: HashSet<&'a str>,
    pub unions: HashSet<&'a str>,
    /// The types of the `template` whose function or class comes next.
    pub template: Vec<&'a str>,
    /// Under Julia's `@.`, where operators and assignments work entry by entry.
    pub is_dotted: bool,
    /// Under Julia's `@views`, which ends when this many blocks are open again.
    pub views: Option<usize>,
}

/// A bracket with no partner is left alone, so that a fragment can start or stop anywhere.
pub(super) fn pair_brackets(tokens: &mut [Token<'_>], stretch: Stretch) {
    let mut open: Vec<usize> = Vec::new();
    for k in stretch {
        let wanted = match tokens[k].text {
            _ if tokens[k].class != Class::Symbol => continue,
            "(" | "[" | "{" | "#{" => {
                open.push(k);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };
        if let Some(back) =
            open.iter().rev().take(3).position(|&j| tokens[j].text.ends_with(wanted))
        {
            open.truncate(open.len() - back);
            open.pop().into_iter().for_each(|j| tokens[j].partner = k as u32);
        }
    }
}

impl<'t, 'a> Parser<'t, 'a> {
    pub fn new(text: &'a str, tokens: &'t [Token<'a>], language: Language) -> Self {
        let (in_matrix, keeps_colon) = (false, false);
        Self {
            text,
            tokens,
            language,
            at: 0,
            end: tokens.len(),
            in_matrix,
            keeps_colon,
            depth: 0,
            trouble: None,
            typedefs: HashMap::new(),
            types: HashSet::new(),
            unions: HashSet::new(),
            template: Vec::new(),
            is_dotted: false,
            views: None,
        }
    }

    pub fn ahead(&self, count: usize) -> Option<&'t Token<'a>> {
        self.tokens[..self.end].get(self.at + count)
    }

    pub fn peek(&self) -> Option<&'t Token<'a>> {
        self.ahead(0)
    }

    pub fn sees(&self, text: &str) -> bool {
        self.peek().is_some_and(|token| token.is(text))
    }

    pub fn sees_any(&self, texts: &[&str]) -> bool {
        self.peek().is_some_and(|token| token.is_any(texts))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += usize::from(found);
        found
    }

    pub fn eat_any(&mut self, texts: &[&str]) -> bool {
        let found = self.sees_any(texts);
        self.at += usize::from(found);
        found
    }

    pub fn name(&mut self) -> Option<Expr<'a>> {
        let token = self.peek().filter(|token| token.is_name())?;
        self.at += 1;
        Some(Expr { kind: Kind::Name(token.text), span: token.span })
    }

    pub fn rest(&self) -> Stretch {
        self.at.min(self.end)..self.end
    }

    pub fn span(&self, stretch: &Stretch) -> Span {
        match self.tokens.get(stretch.clone()) {
            Some([first, .., last]) => first.span.to(last.span),
            Some([only]) => only.span,
            _ => Span::default(),
        }
    }

    /// An expression that began at token `start` and ends here.
    pub fn finish(&self, start: usize, kind: Kind<'a>) -> Expr<'a> {
        Expr { kind, span: self.span(&(start..self.at)) }
    }

    pub fn fail<T>(&mut self, cause: &'static str) -> Option<T> {
        self.stop(cause, false)
    }

    pub fn too_deep<T>(&mut self) -> Option<T> {
        self.stop(TOO_DEEP, true)
    }

    pub fn stop<T>(&mut self, cause: &'static str, is_limit: bool) -> Option<T> {
        let token = self.tokens.get(self.at.min(self.end.saturating_sub(1)));
        let span = token.map_or(Span::default(), |token| token.span);
        self.trouble.get_or_insert(Trouble { span, cause, is_limit });
        None
    }

    /// Takes a pair of brackets that opens here with `open`, and gives what is between them.
    pub fn group(&mut self, open: &str) -> Option<Stretch> {
        let close = self.peek().filter(|token| token.is(open))?.partner as usize;
        if !(self.at + 1..self.end).contains(&close) {
            return self.fail("this bracket is not closed");
        }
        Some(std::mem::replace(&mut self.at, close + 1) + 1..close)
    }

    /// The token after the one at `k`, or after the brackets that it opens.
    pub fn after(&self, k: usize) -> usize {
        k.max(self.tokens[k].partner as usize) + 1
    }

    /// What the bracket at `k` holds; nothing, if it is never closed.
    pub fn inside(&self, k: usize) -> Stretch {
        k + 1..(self.after(k) - 1).max(k + 1)
    }

    /// The tokens of a stretch that are in none of its brackets.
    pub fn outer(&self, stretch: Stretch) -> impl Iterator<Item = usize> + use<'t, 'a> {
        let (tokens, end) = (self.tokens, stretch.end);
        let next =
            move |&k: &usize| Some(k.max(tokens[k].partner as usize) + 1).filter(|&k| k < end);
        std::iter::successors(Some(stretch.start).filter(|&k| k < end), next)
    }

    pub fn find(&self, stretch: Stretch, texts: &[&str]) -> Option<usize> {
        self.outer(stretch).find(|&k| self.tokens[k].is_any(texts))
    }

    pub fn split(&self, stretch: Stretch, marks: &[&str]) -> Vec<Stretch> {
        let (mut pieces, mut start) = (Vec::new(), stretch.start);
        for k in self.outer(stretch.clone()).filter(|&k| self.tokens[k].is_any(marks)) {
            pieces.push(start..k);
            start = k + 1;
        }
        pieces.push(start..stretch.end);
        pieces
    }

    /// Runs `parse` on a stretch, one level deeper, and then carries on from where it was.
    pub fn within<T>(
        &mut self,
        stretch: Stretch,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let outer = (self.at, self.end, self.in_matrix, self.keeps_colon, self.depth);
        let end = stretch.end.min(self.tokens.len());
        (self.at, self.end, self.in_matrix, self.keeps_colon) =
            (stretch.start.min(end), end, false, false);
        self.depth += 1;
        let found = if self.depth > MAX_DEPTH { self.too_deep() } else { parse(self) };
        (self.at, self.end, self.in_matrix, self.keeps_colon, self.depth) = outer;
        found
    }

    /// As [`Self::within`], where `parse` must take all of the stretch.
    pub fn wholly<T>(
        &mut self,
        stretch: Stretch,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.within(stretch, |parser| match parse(parser) {
            Some(found) if parser.at >= parser.end => Some(found),
            _ => parser.fail("this is not understood"),
        })
    }

    /// Takes `<…>` if it can only be the arguments of a template.
    pub fn angles(&mut self) -> Option<Stretch> {
        self.peek().filter(|token| token.is("<"))?;
        let mut depth = 0;
        for k in self.outer(self.rest()).take(200) {
            let token = &self.tokens[k];
            depth += i32::from(token.is("<")) - i32::from(token.is(">"));
            if depth == 0 {
                return Some(std::mem::replace(&mut self.at, k + 1) + 1..k);
            }
            let marks = [
                "<", ">", ",", "::", "*", "/", "&", "+", "-", ".", "[", "(", "=", "...", ":", "'",
                "?",
            ];
            if token.class == Class::Symbol && !token.is_any(&marks) {
                break;
            }
        }
        None
    }
}
