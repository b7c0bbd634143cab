//! The last resort of a scan: a program that seems to hold coefficients, none of which were read.

use crate::error::{Error, ErrorKind};
use crate::input::vocabulary::has_vocabulary;

/// The part of the vocabulary that a program which only calls a solver seldom has.
const WORDS_OF_TABLES: [&str; 6] = ["tableau", "butcher", "kutta", "dirk", "dormand", "fehlberg"];
/// A tolerance or a physical constant may look typed too, but seldom so many of them.
const FEWEST_TYPED: usize = 4;
const LONG_DECIMAL: usize = 12;

/// Where a number starts that is typed as coefficients are: a quotient of literals, or a long decimal.
fn typed_numbers(text: &str) -> impl Iterator<Item = usize> {
    let is_digit = |c: char| c.is_ascii_digit();
    text.match_indices(['/', '.']).filter_map(move |(at, mark)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let is_typed = match mark {
            "/" => {
                let numerator = before.trim_end_matches(' ').trim_end_matches('.');
                let divisor = after.trim_start_matches(' ');
                // A date has two slashes.
                let is_date = divisor.trim_start_matches(is_digit).starts_with('/')
                    || numerator.trim_end_matches(is_digit).ends_with('/');
                numerator.ends_with(is_digit) && divisor.starts_with(is_digit) && !is_date
            }
            _ => {
                after.bytes().take(LONG_DECIMAL).filter(u8::is_ascii_digit).count() == LONG_DECIMAL
            }
        };
        is_typed.then_some(at)
    })
}

/// A note for a program that speaks of tableaux and types such numbers. `cause` ends its message.
pub(crate) fn note(text: &str, cause: &str) -> Option<Error> {
    let lower = text.to_ascii_lowercase();
    WORDS_OF_TABLES.iter().find(|word| lower.contains(**word))?;
    let first = typed_numbers(text).nth(FEWEST_TYPED - 1).and(typed_numbers(text).next())?;
    let message = format!("these may be the coefficients of a Runge-Kutta method, {cause}");
    has_vocabulary(text).then(|| Error::new(ErrorKind::Unsupported, message).at(text, first))
}
