//! What the left side of an assignment names.

use crate::error::{Error, Result};
use crate::input::draft::Cell;
use crate::input::expression::canonical_name;
use crate::tableau::array::Part;

pub(super) struct Target {
    pub part: Part,
    /// As written: `a21` has the one index "21" until [`Self::place`] splits it.
    pub indices: Vec<String>,
    /// `a[2,1]` or `a(2,1)`, as against `a21`.
    pub is_bracketed: bool,
}

/// Whether a head ends in numbers in brackets.
pub(super) fn is_indexed(head: &str) -> bool {
    head.find(['[', '(']).is_some_and(|open| bracketed_indices(&head[open..]).is_some())
}

fn bracketed_indices(text: &str) -> Option<Vec<String>> {
    let words: Vec<&str> =
        text.split(|c: char| "[](){},_ ".contains(c)).filter(|word| !word.is_empty()).collect();
    let all_numbers = !words.is_empty()
        && words.iter().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    all_numbers.then(|| words.into_iter().map(str::to_owned).collect())
}

impl Target {
    pub fn of(head: &Cell) -> Option<Self> {
        let head = canonical_name(&head.text).to_lowercase();
        let split =
            head.find(['[', '(']).or_else(|| head.find(|c: char| c.is_ascii_digit() || c == '{'));
        let (name, rest) = head.split_at(split.unwrap_or(head.len()));
        let is_bracketed = rest.starts_with(['[', '(']);
        let part = match name.replace(['_', ' '], "").as_str() {
            "a" => Part::A,
            "b" => Part::B,
            "c" => Part::C,
            "bhat" | "bh" | "b*" | "b'" | "b^" | "b^*" | "b\u{302}" | "bstar" | "btilde"
            | "bembed" | "bembedded" => Part::BHat,
            "berror" | "berr" => Part::BError,
            // Alone or with a digit, these are likelier to be constants.
            "d" | "b2" | "bt" if is_bracketed => Part::BHat,
            "e" if is_bracketed => Part::BError,
            _ => return None,
        };
        // The sizes in a declaration, such as b[] or A[N][N], are no indices.
        let indices =
            bracketed_indices(rest).or_else(|| (rest.is_empty() || is_bracketed).then(Vec::new))?;
        Some(Self { part, indices, is_bracketed })
    }

    /// Whether the head names a row, a slice or the entries of a loop.
    pub fn is_partial(&self, head: &str, is_list: bool) -> bool {
        let is_row = self.part == Part::A && self.indices.len() == 1;
        self.is_bracketed
            && if is_list {
                is_row || (self.part == Part::A && head.contains(':'))
            } else {
                self.indices.is_empty()
            }
    }

    /// Row and column as the file counts them; a vector has row 0.
    pub fn place(&self) -> Result<(usize, usize)> {
        let number = |digits: &str| digits.parse().unwrap_or(usize::MAX);
        match (self.part, &self.indices[..]) {
            (Part::A, [row, column]) => Ok((number(row), number(column))),
            (Part::A, [both]) if !self.is_bracketed && (2..=4).contains(&both.len()) => {
                let (row, column) = both.split_at(both.len().div_ceil(2));
                // a111 is row 11 of a triangular matrix; a110 cannot be.
                if both.len() == 3 && (column == "0" || row.starts_with('0')) {
                    return Err(Error::invalid(format!(
                        "ambiguous: which row and column is a{both}? Write a[i,j]"
                    )));
                }
                Ok((number(row), number(column)))
            }
            (Part::A, _) => Err(Error::invalid("an entry of A needs two indices")),
            (_, [column]) => Ok((0, number(column))),
            (part, _) => Err(Error::invalid(format!("an entry of {} needs one index", part.key()))),
        }
    }

    /// The name under which other entries can refer to this one.
    pub fn constant_name(&self) -> String {
        format!("{}_{}", self.part.key(), self.indices.join("_"))
    }
}

/// Replaces references such as `B->c[2]` or `a(7,1)` by the names of those entries.
pub(super) fn with_named_references(value: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut out, mut rest) = (String::new(), value);
    while let Some(c) = rest.chars().next() {
        let word = if c.is_alphabetic() {
            rest.len() - rest.trim_start_matches(is_word).len()
        } else {
            c.len_utf8()
        };
        if c.is_alphabetic() && rest[word..].starts_with("->") {
            rest = &rest[word + 2..];
            continue;
        }
        let mut end = word;
        while c.is_alphabetic() && rest[end..].starts_with(['[', '(']) {
            let inner = rest[end + 1..]
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == ',' || c == ' ');
            if !inner.starts_with([']', ')']) {
                break;
            }
            end = rest.len() - inner.len() + 1;
        }
        let target = (end > word).then(|| Target::of(&Cell::new(&rest[..end], 0))).flatten();
        out += &target.map_or_else(|| rest[..end].to_owned(), |target| target.constant_name());
        rest = &rest[end..];
    }
    out
}
