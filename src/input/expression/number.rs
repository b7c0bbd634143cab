//! One numeric literal, in the spelling of C, Fortran, Julia, Rust or a printed page.

use super::Names;
use crate::error::{Error, Result};

const MAX_DIGITS: usize = 10_000;
const MAX_EXPONENT: i32 = 10_000;

fn is_word(c: &&char) -> bool {
    c.is_ascii_alphanumeric() || **c == '_'
}

/// The literal at the start of `rest` in our own spelling, and how many characters it takes.
pub(super) fn literal(rest: &[char], names: &Names) -> Result<(String, usize)> {
    let (whole, mut k) = digits(rest, false);
    let mut text = if whole.is_empty() { "0".to_owned() } else { whole };
    if rest.get(k) == Some(&'.') {
        let (fraction, length) = digits(&rest[k + 1..], true);
        text = format!("{text}.{}", if fraction.is_empty() { "0" } else { &fraction });
        k += 1 + length;
    }
    if text.len() > MAX_DIGITS {
        return Err(Error::limit("a literal may have 10,000 digits"));
    }
    let word = |k: usize| rest[k..].iter().take_while(is_word).collect::<String>();
    let names_constant = names.contains(&word(k));
    if let Some((exponent, length)) =
        exponent(&rest[k..]).filter(|_| !matches!(word(k).as_str(), "f32" | "f64"))
    {
        if names_constant && !text.contains('.') {
            return Err(Error::invalid(format!(
                "ambiguous: is `{}` an exponent or the constant? Write `*` or a point",
                word(k)
            )));
        }
        match exponent.parse::<i32>() {
            Ok(0) => {}
            Ok(exponent) if (-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) => {
                text = format!("{text}e{exponent}")
            }
            _ => return Err(Error::limit("an exponent may reach ±10,000")),
        }
        k += length;
    }
    let suffix = word(k);
    let is_type = matches!(suffix.to_lowercase().as_str(), "f" | "l" | "q" | "f32" | "f64");
    if suffix.starts_with('_') || (is_type && !names.contains(&suffix)) {
        k += suffix.len();
    }
    // The dots of 0.4358…
    k += match rest[k..] {
        ['…', ..] => 1,
        ['.', '.', '.', ..] => 3,
        _ => 0,
    };
    Ok((text, k))
}

/// A run of digits, which may be grouped by `_`, and behind the point also by blanks.
fn digits(rest: &[char], behind_point: bool) -> (String, usize) {
    let (mut digits, mut k) = (String::new(), 0);
    loop {
        let group: String = rest[k..].iter().take_while(|c| c.is_ascii_digit()).collect();
        digits += &group;
        k += group.len();
        let next: String = rest[k..].iter().skip(1).take_while(|c| c.is_ascii_digit()).collect();
        let is_last = rest.get(k + 1 + next.len()).is_none_or(|c| !is_word(&c));
        // Fortran's 0.5_8 names a kind.
        let is_kind = is_last
            && group.len() == digits.len()
            && matches!(next.as_str(), "4" | "8" | "10" | "16");
        let continues = match rest.get(k) {
            Some('_') => !is_kind,
            Some(' ') => {
                behind_point
                    && matches!(group.len(), 3 | 5)
                    && next.len() <= group.len()
                    && rest.get(k + 1 + next.len()) != Some(&'.')
            }
            _ => false,
        };
        if group.is_empty() || next.is_empty() || !continues {
            return (digits, k);
        }
        k += 1;
    }
}

fn exponent(rest: &[char]) -> Option<(String, usize)> {
    let (marker, rest) = rest.split_first()?;
    let sign = usize::from(matches!(rest.first(), Some('+' | '-')));
    let digits = rest[sign..].iter().take_while(|c| c.is_ascii_digit()).count();
    // C's 1.0f-2.0 is a difference, so Julia's f takes only the exponent 0.
    let is_marker =
        "eEdDqQ".contains(*marker) || (*marker == 'f' && rest[..sign + digits] == ['0']);
    (is_marker && digits > 0).then(|| (rest[..sign + digits].iter().collect(), 1 + sign + digits))
}
