//! One tokenizer, with each language's comments, strings and numbers.

use super::margins::Code;
use crate::error::Error;
use crate::input::expression::{is_typeset, literal_length, plain_symbol};
use crate::source::syntax::language::Language::{self, *};
use crate::source::syntax::tree::Span;

pub(crate) const MAX_TOKENS: usize = 2_000_000;

/// An error comes with its offset in the file.
pub(crate) type Lexed<T> = Result<T, (Error, usize)>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Name,
    Number,
    Text,
    Symbol,
    /// `½` or `⁻³` in a listing.
    Typeset,
    /// The `#` that starts a line for the preprocessor.
    Directive,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    /// For a token out of a macro, where the macro is used.
    pub span: Span,
    /// Where it is written.
    pub origin: Span,
    pub is_spaced: bool,
    pub starts_line: bool,
    /// For an opening bracket, the index of the closing one; else 0.
    pub partner: u32,
}

impl Token<'_> {
    #[inline]
    pub fn is(&self, text: &str) -> bool {
        // Most comparisons end at the first byte, which needs no call.
        self.text.as_bytes().first() == text.as_bytes().first()
            && self.text == text
            && self.class != Class::Text
    }

    #[inline]
    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn is_name(&self) -> bool {
        self.class == Class::Name
    }

    pub fn ends_operand(&self) -> bool {
        self.class != Class::Symbol || self.is_any(&[")", "]", "}", "'", ".'"])
    }
}

/// Longest first.
const SYMBOLS: [&str; 52] = [
    "%*%", "%/%", "<<-", "<<=", ">>=", "...", "..=", "**=", "//=", ".+=", ".-=", ".*=", "./=",
    ".^=", ".//", "===", "!==", "::", "->", "=>", "==", "!=", "~=", "<=", ">=", "&&", "||", "++",
    "--", "+=", "-=", "*=", "/=", "^=", "%=", "|=", "&=", "@=", "**", "//", "<<", "<-", ":=", ".*",
    "./", ".^", ".+", ".-", ".=", ".'", "..", "##",
];

fn has_symbol(language: Language, symbol: &str) -> bool {
    match symbol {
        "<-" | "<<-" | "%*%" | "%/%" => language == R,
        "++" | "--" => language.is_like_c() || language == Matlab,
        ".." | "..=" => language == Rust,
        "..." => true,
        "**" | "**=" => !matches!(language, C | Rust),
        "::" => language != Python,
        _ if symbol.starts_with('.') => language.has_matrix_literals(),
        _ => true,
    }
}

pub(crate) fn tokens<'a>(code: &'a Code<'a>, language: Language) -> Lexed<Vec<Token<'a>>> {
    let tokens = Vec::with_capacity((code.text.len() / 4).min(MAX_TOKENS));
    let mut lexer = Lexer { text: &code.text, at: 0, language, tokens, depth: 0 };
    let (mut is_spaced, mut starts_line) = (false, true);
    while let Some(c) = lexer.rest().chars().next() {
        let start = lexer.at;
        if c == ' ' {
            is_spaced = true;
            lexer.at += lexer.rest().bytes().take_while(|&byte| byte == b' ').count();
        } else if c.is_whitespace() {
            (is_spaced, starts_line) = (true, starts_line || c == '\n');
            lexer.at += c.len_utf8();
        } else if let Some(length) = lexer.comment(c, starts_line, is_spaced) {
            is_spaced = true;
            lexer.at += length;
        } else {
            let (class, text, length) = lexer.token(c, is_spaced, starts_line);
            lexer.at += length;
            let span = code.span(start, lexer.at);
            if lexer.tokens.len() == MAX_TOKENS {
                return Err((too_many_tokens(), span.start()));
            }
            let token =
                Token { class, text, span, origin: span, is_spaced, starts_line, partner: 0 };
            lexer.depth +=
                i32::from(token.is_any(&["[", "{"])) - i32::from(token.is_any(&["]", "}"]));
            lexer.tokens.push(token);
            (is_spaced, starts_line) = (false, false);
        }
    }
    Ok(lexer.tokens)
}

pub(crate) fn too_many_tokens() -> Error {
    Error::limit("source code may have 2,000,000 tokens, with its macros expanded")
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    language: Language,
    tokens: Vec<Token<'a>>,
    /// Open square and curly brackets.
    depth: i32,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The length of a comment, or of a mark of continuation with its line end.
    fn comment(&self, c: char, starts_line: bool, is_spaced: bool) -> Option<usize> {
        if !matches!(c, '/' | '#' | '%' | '!' | '(' | '\\' | '.' | '&') {
            return None;
        }
        let (rest, language) = (self.rest(), self.language);
        let line = || rest.find('\n').unwrap_or(rest.len());
        let ends_line = |mark: &str| {
            rest.strip_prefix(mark)
                .is_some_and(|x| x.trim_start_matches([' ', '\t']).starts_with('\n'))
        };
        let has_slashes = language.is_like_c() || language == Rust;
        match (c, language) {
            ('/', _) if rest.starts_with("/*") && (has_slashes || language == Listing) => {
                Some(block(rest, "/*", "*/", language == Rust))
            }
            // A backslash continues even a comment.
            ('/', C) if rest.starts_with("//") => {
                let mut ends = rest.match_indices('\n').map(|(at, _)| at);
                Some(ends.find(|&at| !rest[..at].ends_with('\\')).unwrap_or(rest.len()))
            }
            ('/', _) if rest.starts_with("//") && has_slashes => Some(line()),
            ('/', Listing) if rest.starts_with("//") && (starts_line || !self.is_fraction()) => {
                Some(line())
            }
            ('#', Julia | Listing) if rest.starts_with("#=") && rest.contains("=#") => {
                Some(block(rest, "#=", "=#", true))
            }
            ('%' | '#', Matlab) if starts_line && rest[1..line()].trim() == "{" => {
                let mut depth = 0;
                let close = crate::input::draft::lines(rest).find(|(_, line)| {
                    depth += i32::from(matches!(line.trim(), "%{" | "#{"));
                    depth -= i32::from(matches!(line.trim(), "%}" | "#}"));
                    depth == 0
                });
                Some(close.map_or(rest.len(), |(at, line)| at + line.len()))
            }
            ('#', Python | Julia | R | Matlab | Listing) | ('%', Matlab) | ('!', Listing) => {
                Some(line())
            }
            ('%', Listing)
                if is_spaced || starts_line || !rest[1..].starts_with(char::is_alphabetic) =>
            {
                Some(line())
            }
            ('(', Mathematica) if rest.starts_with("(*") => Some(block(rest, "(*", "*)", true)),
            ('\\', _) if ends_line("\\") => Some(line() + 1),
            ('&', Listing) if ends_line("&") => Some(line() + 1),
            ('&', Listing) if self.text[..self.at].trim_end_matches(' ').ends_with('\n') => Some(1),
            ('.', Matlab) if rest.starts_with("...") => Some((line() + 1).min(rest.len())),
            ('.', Listing) if is_spaced && ends_line("...") => Some(line() + 1),
            _ => None,
        }
    }

    /// In a listing, `1//3` and `g//2` are fractions, and `1; // third stage` is none.
    fn is_fraction(&self) -> bool {
        let (before, after) = (&self.text[..self.at], &self.rest()[2..]);
        let is_tight = !before.ends_with([' ', '\t']) && !after.starts_with(' ');
        let number = after.strip_prefix(' ').unwrap_or(after);
        let behind = number.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_whole = behind.len() < number.len()
            && !behind.trim_start_matches(' ').starts_with(char::is_alphabetic);
        self.tokens.last().is_some_and(|last| {
            let is_decimal = last.class == Class::Number && last.text.contains('.');
            last.ends_operand() && !is_decimal && (is_tight || is_whole)
        })
    }

    /// The class, the text, and the bytes that it takes.
    fn token(&self, c: char, is_spaced: bool, starts_line: bool) -> (Class, &'a str, usize) {
        let (rest, language) = (self.rest(), self.language);
        let whole = |class: Class, length: usize| (class, &rest[..length], length);
        let follows_operand = !is_spaced && self.tokens.last().is_some_and(Token::ends_operand);
        let starts_fraction = c == '.' && rest[1..].starts_with(|c: char| c.is_ascii_digit());
        if c.is_ascii_digit() || (starts_fraction && !(language == Rust && follows_operand)) {
            return whole(Class::Number, self.number());
        }
        if language == Listing && is_typeset(c) {
            return whole(Class::Typeset, rest.find(|c| !is_typeset(c)).unwrap_or(rest.len()));
        }
        if c.is_alphabetic()
            || c == '_'
            || (c == '.' && language == R)
            || (language == Julia && "∂∇".contains(c))
        {
            return whole(Class::Name, self.name());
        }
        if c == '#' && starts_line && (matches!(language, C | Java) || language.is_fortran()) {
            return whole(Class::Directive, 1);
        }
        if let Some((inner, length)) = self.string(c, follows_operand) {
            return (Class::Text, inner, length);
        }
        if c == '.' && language.is_fortran() {
            let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
            if letters > 0 && rest[1 + letters..].starts_with('.') {
                return whole(Class::Symbol, letters + 2);
            }
        }
        if rest.as_bytes().get(1).is_some_and(|next| b"*/%<>-+.=:&|^'#".contains(next)) {
            let fits = |symbol: &&&str| {
                symbol.starts_with(c) && rest.starts_with(**symbol) && has_symbol(language, symbol)
            };
            if let Some(symbol) = SYMBOLS.iter().find(fits) {
                return whole(Class::Symbol, symbol.len());
            }
        }
        // Text that was copied from a page has typeset operators; `÷` is Julia's own.
        let text = match plain_symbol(c) {
            _ if c.is_ascii() || (c == '÷' && language == Julia) => &rest[..c.len_utf8()],
            '-' => "-",
            '*' => "*",
            '/' => "/",
            _ => &rest[..c.len_utf8()],
        };
        (Class::Symbol, text, c.len_utf8())
    }

    fn name(&self) -> usize {
        let (rest, language) = (self.rest(), self.language);
        let continues = |c: char| match c {
            '.' => language == R,
            '_' | '\u{300}'..='\u{36f}' | '′' => true,
            '∞' | '∂' | '∇' if language == Julia => true,
            _ => c.is_alphanumeric() && !(language == Listing && is_typeset(c)),
        };
        let plain = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let length = rest[plain..].find(|c| !continues(c)).map_or(rest.len(), |more| plain + more);
        let behind = &rest[length..];
        match language {
            Julia | Rust if behind.starts_with('!') && !behind.starts_with("!=") => length + 1,
            // a_{2,1}
            Listing if rest[..length].ends_with('_') && behind.starts_with('{') => {
                let inner =
                    behind[1..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
                inner.strip_prefix('}').map_or(length, |after| rest.len() - after.len())
            }
            // b*[1], b' = …, b*1 = …
            Listing
                if rest[..length].eq_ignore_ascii_case("b")
                    && behind.starts_with(['*', '\'', '^']) =>
            {
                let unmarked = behind.trim_start_matches(['*', '\'', '^']);
                let index = unmarked.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_');
                let after =
                    index.trim_start_matches(|c: char| c.is_ascii_digit() || "() ".contains(c));
                let is_target =
                    after.starts_with('=') && !(behind.starts_with("*=") && index == unmarked);
                if unmarked.starts_with('[') || is_target {
                    rest.len() - index.len()
                } else {
                    length
                }
            }
            _ => length,
        }
    }

    fn number(&self) -> usize {
        let (rest, language) = (self.rest(), self.language);
        let bytes = rest.as_bytes();
        let is_digit = |k: usize| bytes.get(k).is_some_and(u8::is_ascii_digit);
        if language == Listing {
            // Digits may be grouped by blanks, but not where blanks part entries; and they may
            // run on behind a backslash.
            let part = |text: &str| {
                let mut ends =
                    text.char_indices().map(|(at, c)| (at, c, &text[at + c.len_utf8()..]));
                let end = ends.find(|&(_, c, after)| match c {
                    ' ' => self.depth > 0 || !after.starts_with(|c: char| c.is_ascii_digit()),
                    '+' | '-' | '−' => false,
                    _ => !c.is_alphanumeric() && !"._…".contains(c),
                });
                let limit = text.char_indices().nth(11_000).map_or(text.len(), |(at, _)| at);
                literal_length(&text[..end.map_or(limit, |(at, ..)| at.min(limit))])
            };
            let mut length = part(rest);
            while let Some(after) = rest[length..].strip_prefix("\\\n").map(str::trim_start)
                && after.starts_with(|c: char| c.is_ascii_digit())
            {
                length = rest.len() - after.len() + part(after);
            }
            return length;
        }
        let digits = |mut k: usize| {
            let is_grouping = |k: usize| match bytes.get(k) {
                Some(b'_') => !language.is_fortran(),
                Some(b'\'') => language == C,
                _ => false,
            };
            while is_digit(k) || (is_grouping(k) && is_digit(k + 1)) {
                k += 1;
            }
            k
        };
        let mut k = digits(0);
        let is_field = language == Rust && self.tokens.last().is_some_and(|last| last.is("."));
        if let Some(after) = rest[k..].strip_prefix('.').filter(|_| !is_field) {
            let word = after.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            let belongs_to_next = match language {
                Rust => after.starts_with(|c: char| c == '.' || c.is_alphabetic()),
                Matlab => after.starts_with(['*', '/', '^', '\'', '.']),
                Fortran | FixedFortran => after.len() > word.len() + 1 && word.starts_with('.'),
                _ => false,
            };
            k = if belongs_to_next { k } else { digits(k + 1) };
        }
        if language == Mathematica && bytes.get(k) == Some(&b'`') {
            k += rest[k..].bytes().take_while(|b| b.is_ascii_digit() || b"`.".contains(b)).count();
        }
        let marker = match (language, bytes.get(k)) {
            (Mathematica, _) => 2 * usize::from(rest[k..].starts_with("*^")),
            (_, Some(b'e' | b'E')) | (Julia, Some(b'f')) | (Matlab, Some(b'd' | b'D')) => 1,
            (Fortran | FixedFortran, Some(b'd' | b'q')) => 1,
            _ => 0,
        };
        let sign = usize::from(matches!(bytes.get(k + marker), Some(b'+' | b'-')));
        if marker > 0 && is_digit(k + marker + sign) {
            k = digits(k + marker + sign);
        }
        // In Julia and Mathematica a name behind a number is a factor.
        if matches!(language, Julia | Mathematica) && !rest.starts_with("0x") {
            return k;
        }
        k + rest[k..].bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count()
    }

    /// The contents and the length of a string that starts here.
    fn string(&self, quote: char, follows_operand: bool) -> Option<(&'a str, usize)> {
        let (rest, language) = (self.rest(), self.language);
        let opens = match (quote, language) {
            ('"', _) | ('`', JavaScript | R) => true,
            ('\'', Mathematica) => false,
            ('\'', Matlab | Listing) => !follows_operand,
            // Not a lifetime, nor an adjoint.
            ('\'', Rust | Julia) => {
                let is_short = rest[1..].starts_with('\\') || rest.chars().nth(2) == Some('\'');
                is_short && !(language == Julia && follows_operand)
            }
            ('\'', _) => true,
            _ => false,
        };
        if !opens {
            return None;
        }
        let is_triple = rest.bytes().take(3).filter(|&b| b == quote as u8).count() == 3
            && matches!(language, Python | Julia | Java | Listing);
        let before = self.text[..self.at].trim_end_matches('#');
        let hashes = &self.text[before.len()..self.at];
        let is_raw = language == Rust && before.ends_with('r');
        let close = match (is_triple, language) {
            (true, _) => rest[..3].to_owned(),
            (_, C) if before.ends_with('R') && rest.starts_with("\"(") => ")\"".into(),
            _ => format!("{quote}{}", if is_raw { hashes } else { "" }),
        };
        let spans_lines =
            close.len() > 1 || quote == '`' || matches!(language, Rust | Julia | R | Mathematica);
        let has_escapes =
            !(is_raw || language.is_fortran() || (language == Matlab && quote == '\''));
        let open = if is_triple { 3 } else { 1 };
        let mut k = open;
        while let Some(&byte) = rest.as_bytes().get(k) {
            if byte == quote as u8 && rest.as_bytes()[k..].starts_with(close.as_bytes()) {
                // A doubled quote stands for itself.
                if has_escapes || is_raw || !rest[k + 1..].starts_with(quote) {
                    return Some((&rest[open..k], k + close.len()));
                }
                k += 1;
            } else if byte == b'\n' && !spans_lines {
                return None;
            }
            k += 1 + usize::from(byte == b'\\' && has_escapes);
        }
        spans_lines.then(|| (&rest[open..], rest.len()))
    }
}

fn block(rest: &str, open: &str, close: &str, nests: bool) -> usize {
    let (bytes, mut depth, mut k) = (rest.as_bytes(), 1, open.len());
    while depth > 0 && k < bytes.len() {
        let closes = bytes[k..].starts_with(close.as_bytes());
        let opens = nests && !closes && bytes[k..].starts_with(open.as_bytes());
        depth += i32::from(opens) - i32::from(closes);
        k += if opens || closes { 2 } else { 1 };
    }
    k
}
