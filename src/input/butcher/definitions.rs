//! The constants that are defined around a Butcher array.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::input::draft::{Cell, Draft, split_outside};
use crate::input::expression::{canonical_name, plain};

/// Name and formula.
pub(super) type Definition = (Cell, Cell);

/// `γ = 1 - √2/2, δ = √2/4`, also after words such as "with".
pub(super) fn definitions_in(line: &str, at: usize) -> Vec<Definition> {
    let mut found: Vec<Definition> = Vec::new();
    let mut open = None;
    for (start, piece) in split_outside(line, |c| c == ',' || c == ';') {
        let Some((left, right)) = piece.split_once('=') else {
            // What follows a decimal comma is no new clause.
            let goes_on =
                piece.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-−*/".contains(c));
            open = open.filter(|_| goes_on);
            if let (Some(from), Some((_, formula))) = (open, found.last_mut()) {
                *formula = value(&line[from..start + piece.len()], at + from);
            }
            continue;
        };
        let mut words = left.split_whitespace().rev();
        let (Some(last), before) = (words.next(), words.next()) else { continue };
        let is_operator = |c: char| "+-−*/^·×".contains(c);
        let from = start + left.len() + 1;
        open = Some(from);
        found.push(match (last.trim_end_matches([':']).trim_end_matches(is_operator), before) {
            // `g *= 2` gives g a second value, which the evaluation refuses.
            ("", Some(name)) if last != ":" => {
                (Cell::new(name, at + start), Cell::new(piece, at + start))
            }
            ("", Some(name)) => (Cell::new(name, at + start), value(right, at + from)),
            // `1 - g = …` is an equation, and defines nothing.
            (_, Some(word)) if word.ends_with(is_operator) => {
                (Cell::new(left, at + start), value(right, at + from))
            }
            (name, _) if last.ends_with(is_operator) => {
                (Cell::new(name, at + start), Cell::new(piece, at + start))
            }
            (name, _) => (Cell::new(name, at + start), value(right, at + from)),
        });
    }
    found
}

/// Without the full stop of the sentence, or a decimal that only illustrates it.
fn value(text: &str, at: usize) -> Cell {
    let exact = text.split('≈').next().unwrap_or(text);
    let mut cell = Cell::new(exact.trim_end().trim_end_matches('.'), at);
    cell.text = cell.text.replace('\n', " ");
    cell
}

/// Gives the draft its constants. One that sets a part of the table, and that no entry refers
/// to, would change the table behind the reader's back.
pub(super) fn attach(
    text: &str,
    draft: &mut Draft,
    definitions: Vec<Definition>,
    is_alone: bool,
) -> Result<()> {
    let words = |cell: &Cell| {
        canonical_name(&cell.text)
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()).to_lowercase())
            .collect::<Vec<_>>()
    };
    let used: HashSet<String> = draft
        .cells()
        .chain(
            definitions
                .iter()
                .filter(|(name, _)| !sets_part(&name.text))
                .map(|(_, formula)| formula),
        )
        .flat_map(words)
        .collect();
    let is_stray = |(name, formula): &&Definition| {
        let is_referred = || {
            definitions.iter().any(|(other, own)| {
                other.text != name.text
                    && words(own).contains(&canonical_name(&name.text).to_lowercase())
            })
        };
        sets_part(&name.text)
            && formula.text.contains(|c: char| c.is_ascii_digit())
            && !used.contains(&canonical_name(&name.text).to_lowercase())
            && !is_referred()
    };
    if let Some((name, _)) =
        definitions.iter().filter(|_| is_alone && definitions.len() < 500).find(is_stray)
    {
        let message = format!(
            "`{}` is set here, but the array does not use it; write the entries into the array",
            name.text
        );
        return Err(Error::invalid(message).at(text, name.offset));
    }
    draft.constants = definitions;
    draft.constants_may_be_noise = true;
    Ok(())
}

/// `A`, `b`, `a21`, `b[2]`
fn sets_part(name: &str) -> bool {
    let plain = plain(name);
    let letters = plain.trim_end_matches(|c: char| c.is_ascii_digit() || "_,[]()".contains(c));
    matches!(letters, "b" | "bhat") || (letters == "a" && (name == "A" || plain.len() > 2))
}
