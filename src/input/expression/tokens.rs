//! Splits a formula into numbers, names and operators, whatever their typography.

use super::{Names, Parsed, number};
use crate::error::Error;
use crate::exact::formula::GREEK;

const MAX_CHARACTERS: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(String),
    Name(String),
    Symbol(char),
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const VULGAR_FRACTIONS: [(char, u8, u8); 15] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
    ('⅕', 1, 5),
    ('⅖', 2, 5),
    ('⅗', 3, 5),
    ('⅘', 4, 5),
    ('⅙', 1, 6),
    ('⅚', 5, 6),
    ('⅛', 1, 8),
    ('⅜', 3, 8),
    ('⅝', 5, 8),
    ('⅞', 7, 8),
];

/// In lower case, with Greek letters and accents spelt out, and no blanks.
pub(crate) fn plain(name: &str) -> String {
    let spelt = |c: char| match c {
        '\u{302}' | '^' => "hat".into(),
        '\u{303}' | '~' => "tilde".into(),
        '\u{304}' => "bar".into(),
        '*' => "star".into(),
        '\'' | '′' => "prime".into(),
        '{' | '}' | ' ' => String::new(),
        _ => c.to_lowercase().to_string(),
    };
    match name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_') {
        true => name.to_ascii_lowercase(),
        false => canonical_name(&name.replace("^*", "*").chars().map(spelt).collect::<String>()),
    }
}

/// `γ₁` and `gamma1` are the same name.
pub(crate) fn canonical_name(name: &str) -> String {
    let plain = |c: char| match c {
        'α'..='ω' => GREEK[c as usize - 'α' as usize].to_owned(),
        '₀'..='₉' => (c as u32 - '₀' as u32).to_string(),
        _ => c.to_string(),
    };
    name.trim().chars().map(plain).collect()
}

/// Whether it is a fraction such as `½`, or part of a raised exponent.
pub(crate) fn is_typeset(c: char) -> bool {
    c == '⁻' || SUPERSCRIPTS.contains(c) || VULGAR_FRACTIONS.iter().any(|fraction| fraction.0 == c)
}

pub(crate) fn plain_symbol(c: char) -> char {
    match c {
        '−' | '–' | '‒' | '‐' | '‑' | '—' => '-',
        '×' | '·' | '⋅' | '∙' | '∗' => '*',
        '⁄' | '∕' | '÷' => '/',
        '[' | '{' => '(',
        ']' | '}' => ')',
        _ => c,
    }
}

pub(super) fn tokens(text: &str, names: &Names) -> Parsed<Vec<(Token, usize)>> {
    if text.len() > MAX_CHARACTERS {
        return Err((Error::limit("a formula may take 100,000 characters"), 0));
    }
    let mut both = (Vec::with_capacity(text.len()), Vec::with_capacity(text.len()));
    both.extend(text.char_indices().map(|(at, c)| (at, plain_symbol(c))));
    let (offsets, chars): (Vec<usize>, Vec<char>) = both;
    let mut tokens: Vec<(Token, usize)> = Vec::new();
    let mut k = 0;
    while k < chars.len() {
        let (at, rest) = (offsets[k], &chars[k..]);
        let (found, length) = next(rest, names).map_err(|error| (error, at))?;
        if let (Some((Token::Number(_), _)), true) =
            (tokens.last(), VULGAR_FRACTIONS.iter().any(|f| f.0 == rest[0]))
        {
            return Err((
                Error::invalid("ambiguous: a mixed number or a product? Write `+` or `*`"),
                at,
            ));
        }
        // Copying 2·10⁻³ out of a PDF loses the raising of its exponent.
        if text[at..].starts_with(['×', '·', '⋅']) && is_flattened_power(&rest[1..]) {
            return Err((
                Error::invalid("ambiguous: is this a power of ten? Write it as in 2.5e-3"),
                at,
            ));
        }
        tokens.extend(found.into_iter().map(|token| (token, at)));
        k += length;
    }
    Ok(tokens)
}

fn is_flattened_power(rest: &[char]) -> bool {
    matches!(rest.strip_prefix(&[' ']).unwrap_or(rest), ['1', '0', '-', '0'..='9', ..])
}

/// The tokens that `rest` starts with, and how many characters they take.
fn next(rest: &[char], names: &Names) -> Result<(Vec<Token>, usize), Error> {
    let symbol = |c: char, length: usize| Ok((vec![Token::Symbol(c)], length));
    if let Some(&(_, p, q)) = VULGAR_FRACTIONS.iter().find(|fraction| fraction.0 == rest[0]) {
        let [p, q] = [p, q].map(|n| Token::Number(n.to_string()));
        return Ok((vec![Token::Symbol('('), p, Token::Symbol('/'), q, Token::Symbol(')')], 1));
    }
    match *rest {
        [c, ..] if c.is_whitespace() || c == '"' || c == '\'' => Ok((Vec::new(), 1)),
        ['0'..='9', ..] | ['.', '0'..='9', ..] => {
            number::literal(rest, names).map(|(text, length)| (vec![Token::Number(text)], length))
        }
        ['*', '*', ..] => symbol('^', 2),
        ['/', '/', ..] => symbol('/', 2),
        [c @ ('+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' | '=' | '√' | '∛'), ..] => {
            symbol(c, 1)
        }
        [c, ..] if c == '⁻' || SUPERSCRIPTS.contains(c) => Ok(superscript(rest)),
        [c, ..] if c.is_alphabetic() || c == '_' => Ok(name(rest)),
        _ => {
            Err(Error::invalid(format!("`{}` has no meaning in a formula", rest[0].escape_debug())))
        }
    }
}

fn superscript(rest: &[char]) -> (Vec<Token>, usize) {
    let negative = usize::from(rest[0] == '⁻');
    let value = |c: &char| SUPERSCRIPTS.chars().position(|digit| digit == *c);
    let digits: String =
        rest[negative..].iter().map_while(value).map(|digit| digit.to_string()).collect();
    let length = negative + digits.len();
    let sign = Token::Symbol(['+', '-'][negative]);
    (
        [Token::Symbol('^'), sign]
            .into_iter()
            .chain((!digits.is_empty()).then_some(Token::Number(digits)))
            .collect(),
        length,
    )
}

fn name(rest: &[char]) -> (Vec<Token>, usize) {
    let continues = |c: &&char| c.is_alphabetic() || matches!(**c, '_' | '0'..='9' | '₀'..='₉');
    let length = rest.iter().take_while(continues).count();
    match rest[length..] {
        // A module path, as in np.sqrt or std::sqrt.
        ['.', c, ..] if c.is_alphabetic() => (Vec::new(), length + 1),
        [':', ':', c, ..] if c.is_alphabetic() => (Vec::new(), length + 2),
        _ => {
            (vec![Token::Name(canonical_name(&rest[..length].iter().collect::<String>()))], length)
        }
    }
}
