//! Fortran's rules for lines: comments, margins, and continuations that may split a token.

use std::borrow::Cow;

use crate::input::draft::lines;
use crate::source::syntax::language::Language;
use crate::source::syntax::tree::Span;

/// The text that the lexer sees.
pub(crate) struct Code<'a> {
    pub text: Cow<'a, str>,
    /// For each byte, where it stands in the file; empty if nothing has moved.
    origins: Vec<u32>,
}

/// In fixed form, blanks mean nothing; but behind these words they end the word.
const KEYWORDS: [&str; 8] = ["do", "goto", "to", "stop", "print", "read", "return", "assign"];

impl<'a> Code<'a> {
    pub fn new(text: &'a str, language: Language) -> Self {
        let mut code = Self { text: Cow::Borrowed(""), origins: Vec::new() };
        match language {
            Language::Fortran => code.join_free(text),
            Language::FixedFortran => code.join_fixed(text),
            _ => code.text = Cow::Borrowed(text),
        }
        code
    }

    pub(crate) fn span(&self, start: usize, end: usize) -> Span {
        match (self.origins.get(start), self.origins.get(end.saturating_sub(1))) {
            (Some(&first), Some(&last)) => Span::new(first as usize, last as usize + 1),
            _ => Span::new(start, end),
        }
    }

    fn push(&mut self, piece: &str, at: usize) {
        self.text.to_mut().extend(piece.chars().map(|c| c.to_ascii_lowercase()));
        self.origins.extend((at..at + piece.len()).map(|origin| origin as u32));
    }

    fn join_free(&mut self, text: &str) {
        let (mut continues, mut quote) = (false, None);
        for (at, line) in lines(text) {
            if line.trim().is_empty() || line.trim_start().starts_with('!') {
                continue;
            }
            let line = without_comment(line, &mut quote).trim_end();
            let skipped = match line.trim_start().strip_prefix('&') {
                Some(rest) if continues => line.len() - rest.len(),
                _ => {
                    self.push(if continues { " " } else { "\n" }, at);
                    0
                }
            };
            continues = line.ends_with('&');
            quote = quote.filter(|_| continues);
            self.push(line[skipped..].trim_end_matches('&'), at + skipped);
        }
    }

    fn join_fixed(&mut self, text: &str) {
        let mut quote = None;
        for (at, line) in lines(text) {
            let mark = line.trim_start().starts_with('!') && line.find('!') != Some(5);
            if line.trim().is_empty() || line.starts_with(['c', 'C', '*']) || mark {
                continue;
            }
            let (margin, continues) = match line.find('\t').filter(|&tab| tab < 6) {
                _ if line.starts_with('#') => (0, false),
                Some(tab) if line[tab + 1..].starts_with(|c| matches!(c, '1'..='9')) => {
                    (tab + 2, true)
                }
                Some(tab) => (tab + 1, false),
                None => match line.char_indices().nth(5) {
                    Some((at, mark)) => (at + mark.len_utf8(), !matches!(mark, ' ' | '0')),
                    None => (line.len(), false),
                },
            };
            if !continues {
                quote = None;
                self.push("\n", at);
                self.push(line.get(..margin.min(5)).unwrap_or(""), at);
                self.push(if margin > 0 { " " } else { "" }, at);
            }
            let body = without_card_number(line.trim_end()).get(margin..).unwrap_or("");
            let body = without_comment(body, &mut quote).trim_end_matches(['&', ' ']);
            let mut glued = continues;
            for word in body.split([' ', '\t']).filter(|word| !word.is_empty()) {
                let offset = word.as_ptr().addr() - text.as_ptr().addr();
                let is_first = word.as_ptr() == body.trim_start().as_ptr();
                if (!is_first || continues) && !self.runs_on(word, glued) {
                    self.push(" ", offset);
                }
                self.push(word, offset);
                glued = false;
            }
        }
    }

    /// Whether `word` continues the name or number before it, as in `er 1` or `0.123 456 d0`.
    fn runs_on(&self, word: &str, on_new_line: bool) -> bool {
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '_';
        let tail = self.text.len()
            - self.text.bytes().rev().take(200).take_while(|&b| is_part(b.into())).count();
        let last = &self.text[tail..];
        let is_decimal =
            last.contains('.') && last.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        match word.starts_with(|c: char| c.is_ascii_digit()) {
            true => !KEYWORDS.contains(&last),
            false => is_decimal || (on_new_line && word.starts_with('.')),
        }
    }
}

/// Columns 73 to 80 of a punched card number it. Longer lines come from compilers that read on.
fn without_card_number(line: &str) -> &str {
    match line.split_at_checked(72) {
        Some((code, number))
            if number.len() == 8
                && code.ends_with([' ', ',', ')'])
                && number.bytes().all(|b| b.is_ascii_alphanumeric() || b == b' ') =>
        {
            code
        }
        _ => line,
    }
}

/// `quote` is the mark of a string that is still open.
fn without_comment<'l>(line: &'l str, quote: &mut Option<char>) -> &'l str {
    let comment = line.find(|c| {
        match (*quote, c) {
            (None, '"' | '\'') => *quote = Some(c),
            (Some(open), _) if open == c => *quote = None,
            _ => {}
        }
        c == '!' && quote.is_none()
    });
    &line[..comment.unwrap_or(line.len())]
}
