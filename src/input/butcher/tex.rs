//! LaTeX mathematics, in the spelling of tableau files.

use std::cell::Cell;
use std::collections::HashMap;

use crate::error::{Error, Result};

const MAX_DEPTH: usize = 64;
/// Characters that the macros of a document may be replaced by, in all.
const MAX_EXPANSION: usize = 20_000_000;

/// The macros that a document defines, each with the number of its arguments.
#[derive(Default)]
pub(super) struct Macros<'t> {
    bodies: HashMap<&'t str, Option<(usize, &'t str)>>,
    expanded: Cell<usize>,
}

/// A group in braces, a command or one character; and the rest.
pub(super) fn argument(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let first = text.chars().next()?;
    if first != '{' {
        let length = if first == '\\' { 1 + command(&text[1..]).len() } else { first.len_utf8() };
        return Some(text.split_at(length));
    }
    let mut depth = 0;
    let close = text.bytes().take(200_000).position(|c| {
        depth += i32::from(c == b'{') - i32::from(c == b'}');
        depth == 0
    })?;
    Some((&text[1..close], &text[close + 1..]))
}

/// The name behind a backslash: letters, or one other character.
pub(super) fn command(text: &str) -> &str {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    &text[..if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) }]
}

impl<'t> Macros<'t> {
    pub fn of(code: &'t str) -> Self {
        let mut macros = Self::default();
        for (at, _) in code
            .match_indices('\\')
            .filter(|(at, _)| {
                ["newcommand", "renewcommand", "providecommand", "def"]
                    .contains(&command(&code[at + 1..]))
            })
            .take(5_000)
        {
            let behind = code[at + 1 + command(&code[at + 1..]).len()..].trim_start_matches('*');
            let Some((name, rest)) = argument(behind) else { continue };
            let head = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "[]# ".contains(c));
            let count = rest[..rest.len() - head.len()]
                .bytes()
                .rfind(u8::is_ascii_digit)
                .map_or(0, |digit| usize::from(digit - b'0'));
            let body =
                argument(head).filter(|_| head.starts_with('{')).map(|(body, _)| (count, body));
            // One that is defined in two ways means nothing for sure.
            macros
                .bodies
                .entry(name.trim_start_matches('\\'))
                .and_modify(|known| *known = known.filter(|_| *known == body))
                .or_insert(body);
        }
        macros
    }

    pub fn plain(&self, latex: &str) -> Result<String> {
        self.translate(latex, 0)
    }

    fn expand(&self, name: &str, rest: &mut &str, depth: usize) -> Result<String> {
        let (count, body) = self.bodies[name].ok_or_else(|| {
            Error::invalid(format!("the macro `\\{name}` is not defined in one plain way"))
        })?;
        let mut body = body.to_owned();
        for k in 1..=count {
            let (value, after) = argument(rest).ok_or_else(missing)?;
            self.expanded
                .set(self.expanded.get().saturating_add(body.len() * (1 + value.len() / 2)));
            if self.expanded.get() <= MAX_EXPANSION {
                (body, *rest) = (body.replace(&format!("#{k}"), value), after);
            }
        }
        self.expanded.set(self.expanded.get().saturating_add(body.len() + 10));
        if self.expanded.get() > MAX_EXPANSION {
            return Err(Error::limit("the macros of a document may grow to 20,000,000 characters"));
        }
        self.translate(&body, depth + 1)
    }

    fn translate(&self, mut rest: &str, depth: usize) -> Result<String> {
        if depth > MAX_DEPTH {
            return Err(Error::limit(format!("a formula may nest {MAX_DEPTH} deep")));
        }
        let next = |rest: &mut &str| {
            let (inner, after) = argument(rest).ok_or_else(missing)?;
            *rest = after;
            self.translate(inner, depth + 1)
        };
        let mut out = String::new();
        while let Some(c) = rest.chars().next() {
            let is_group = c == '{';
            rest = &rest[if is_group { 0 } else { c.len_utf8() }..];
            let name = if c == '\\' { command(rest) } else { "" };
            rest = &rest[name.len()..];
            let piece = match (c, name) {
                // Braces are invisible: 1 - {2 + 3} is printed, and read, as 1 - 2 + 3.
                ('{', _) => next(&mut rest)?,
                (_, _) if self.bodies.contains_key(name) => self.expand(name, &mut rest, depth)?,
                ('$' | '&', _) => String::new(),
                ('~', _) => " ".into(),
                ('^', _) => format!("^({})", next(&mut rest)?),
                ('_', _) => format!("_{}", next(&mut rest)?),
                (_, "") => c.to_string(),
                (_, "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac") => {
                    format!("{FRACTION}(({})/({}))", next(&mut rest)?, next(&mut rest)?)
                }
                (_, "over") => format!(
                    "{FRACTION}(({})/({}))",
                    std::mem::take(&mut out),
                    self.translate(std::mem::take(&mut rest), depth + 1)?
                ),
                (_, "sqrt") => match rest.strip_prefix('[').and_then(|inner| inner.split_once(']'))
                {
                    Some((index, after)) => {
                        rest = after;
                        format!(" (({})^(1/({index})))", next(&mut rest)?)
                    }
                    None => format!(" sqrt({})", next(&mut rest)?),
                },
                (_, "cdot" | "times" | "ast") => "*".into(),
                (_, "_") => "_".into(),
                (_, "approx") => "≈".into(),
                // Behind digits they say that a number is cut; alone they are no number.
                (_, "ldots" | "dots" | "cdots" | "vdots" | "ddots") => "…".into(),
                (_, "hat" | "widehat" | "tilde" | "widetilde") => {
                    format!("{}hat", next(&mut rest)?)
                }
                (
                    _,
                    "mathrm" | "mathit" | "mathbf" | "text" | "textbf" | "mbox" | "operatorname"
                    | "num" | "bm" | "boldsymbol" | "ensuremath",
                ) => next(&mut rest)?,
                (
                    _,
                    "phantom" | "hphantom" | "vphantom" | "hspace" | "vspace" | "noalign" | "cline"
                    | "cmidrule" | "label",
                ) => next(&mut rest).map(|_| String::new())?,
                (_, "rule") => {
                    rest = rest
                        .strip_prefix('[')
                        .and_then(|inner| inner.split_once(']'))
                        .map_or(rest, |(_, after)| after);
                    next(&mut rest).and_then(|_| next(&mut rest)).map(|_| String::new())?
                }
                (
                    _,
                    "," | "!" | "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl"
                    | "Bigr",
                ) => String::new(),
                (
                    _,
                    " " | "\n" | ";" | ":" | "[" | "]" | "(" | ")" | "quad" | "qquad"
                    | "displaystyle" | "textstyle" | "scriptstyle" | "strut" | "nonumber",
                ) => " ".into(),
                (_, "hline" | "toprule" | "midrule" | "bottomrule") => " ".into(),
                // Greek letters and functions; the formula parser refuses any other name.
                _ if rest.starts_with('_') => format!(" {name}"),
                _ => format!(" {name} "),
            };
            if piece.trim_start().starts_with(FRACTION)
                && out.trim_end().ends_with(|c: char| c.is_ascii_digit())
            {
                return Err(Error::invalid(
                    "ambiguous: a mixed number or a product? Write `+` or `\\cdot`",
                ));
            }
            out += &piece;
        }
        Ok(if depth == 0 { out.replace(FRACTION, "") } else { out })
    }
}

/// Marks where a fraction starts, however many groups and macros it is wrapped in.
const FRACTION: char = '\u{1}';

fn missing() -> Error {
    Error::invalid("an argument or a closing brace is missing")
}
