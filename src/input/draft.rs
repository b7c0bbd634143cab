//! What a reader found in a file, before any number is evaluated.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Error, Result};
use crate::tableau::MAX_STAGES;
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::origin::{Roles, Site};
use crate::tableau::part::{Part, Position};
use crate::tableau::spelling::Style;

/// A piece of the file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub text: String,
    /// Where it starts, in bytes.
    pub offset: usize,
}

impl Cell {
    /// Trims `text`, which starts at `offset`.
    pub fn new(text: &str, offset: usize) -> Self {
        Self { text: text.trim().to_owned(), offset: offset + text.len() - text.trim_start().len() }
    }

    pub fn zero(offset: usize) -> Self {
        Self::new("0", offset)
    }
}

/// A row or a vector, and where it starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub cells: Vec<Cell>,
    pub offset: usize,
}

/// The rows of a part, of which a vector has one, and where it starts.
pub(crate) type Block = (Vec<Line>, usize);
pub(crate) type Blocks = BTreeMap<Part, Block>;

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub name: Option<String>,
    pub source: Option<String>,
    pub a: Option<Block>,
    pub b: Option<Line>,
    pub c: Option<Line>,
    pub embedded: Option<(Part, Line)>,
    /// Dense output, and the parts of the other forms.
    pub blocks: Blocks,
    pub family: Option<Cell>,
    pub stages: Option<Cell>,
    pub nodes: Option<Line>,
    pub tolerance: Option<Cell>,
    pub parameter: Option<Cell>,
    /// Name and formula.
    pub constants: Vec<(Cell, Cell)>,
    /// Source code assigns much that is no coefficient, so there only what is used is evaluated.
    pub constants_may_be_noise: bool,
    /// Key and value.
    pub claims: Vec<(Cell, Cell)>,
    pub notation: &'static str,
    pub roles: Roles,
    pub style: Style,
    /// The bits of the floats in which a program holds the entries, if that is known.
    pub stored_bits: Option<u32>,
    /// What the file calls each part, if not what we call it.
    pub names: BTreeMap<Part, String>,
    pub assumed: Vec<(Part, String)>,
    pub warnings: Vec<(Concern, String)>,
    /// For source code, where an entry is not simply where its cell is.
    pub sites: BTreeMap<Position, Written>,
    /// Likewise for constants.
    pub constant_sites: BTreeMap<String, Site>,
    /// Nothing says whether the error weights are b − b̂ or b̂ − b.
    pub either_sign: bool,
    /// With its line.
    pub declared_order: Option<(usize, usize)>,
    /// Numbers that come from memory and need no reading, by the offsets of their cells.
    pub held: HashMap<usize, Entry>,
}

#[derive(Debug)]
pub(crate) struct Written {
    pub site: Site,
    /// The formula without what the compiler truncates, if that differs.
    pub meant: Option<Cell>,
}

impl Draft {
    pub fn vectors(&self) -> impl Iterator<Item = (Part, &Line)> {
        let embedded = self.embedded.as_ref().map(|(part, line)| (*part, line));
        let (b, c) = (self.b.as_ref().map(|b| (Part::B, b)), self.c.as_ref().map(|c| (Part::C, c)));
        [b, embedded, c].into_iter().flatten()
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        let rows = self.a.iter().chain(self.blocks.values()).flat_map(|(rows, _)| rows);
        rows.chain(self.vectors().map(|(_, line)| line)).flat_map(|line| &line.cells)
    }

    pub fn warn_of_unused(&mut self, arrays: &[String]) {
        if !arrays.is_empty() {
            let more = if arrays.len() > 12 {
                format!(" and {} more", arrays.len() - 12)
            } else {
                String::new()
            };
            let listed = arrays[..arrays.len().min(12)].join(", ");
            self.warnings.push((
                Concern::UnusedArray,
                format!("the findings say nothing about {listed}{more}"),
            ));
        }
    }
}

/// Where the lines of a text start.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(lines(text).map(|(start, _)| start).collect())
    }

    /// Counted from 1.
    pub fn of(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset)
    }
}

/// The assumption that these lines are only words. One that speaks of a factor is an error.
pub(crate) fn passed_over(text: &str, notes: &[Cell]) -> Result<Option<String>> {
    let scaling = [
        "divide",
        "multipl",
        "scaled",
        "denominator",
        "factor of",
        "transposed",
        "should be",
        "instead of",
        "erratum",
    ];
    let is_factor = |note: &&Cell| {
        scaling.iter().any(|word| note.text.to_lowercase().contains(word))
            || note.text.starts_with(['×', '/', '÷'])
    };
    if let Some(note) = notes.iter().find(is_factor) {
        return Err(Error::invalid("this note may change the entries; write them out, and make the note a comment with `#`").at(text, note.offset));
    }
    let numbers = Lines::new(text);
    let listed: Vec<String> =
        notes.iter().take(8).map(|note| numbers.of(note.offset).to_string()).collect();
    let more = if notes.len() > 8 { " and more" } else { "" };
    Ok((!notes.is_empty())
        .then(|| format!("the words in line {}{more} change no entry", listed.join(", "))))
}

/// A whole number, also if it is written `4.0`.
pub(crate) fn count(text: &str, what: &str) -> Result<usize> {
    let text = text.trim();
    let digits = text
        .split_once('.')
        .filter(|(_, rest)| rest.bytes().all(|b| b == b'0'))
        .map_or(text, |(whole, _)| whole);
    if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) {
        return Err(Error::invalid(format!("{what} must be a whole number")));
    }
    digits.parse().map_err(|_| Error::limit(format!("{what} is too large")))
}

pub(crate) fn check_stages(stages: usize) -> Result<()> {
    if stages > MAX_STAGES {
        return Err(Error::limit(format!("a tableau may have {MAX_STAGES} stages")));
    }
    Ok(())
}

/// Each line, with the offset at which it starts.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

/// Splits at `separator` outside quotes and brackets. Each piece comes with its offset in `text`.
pub(crate) fn split_outside(text: &str, separator: impl Fn(char) -> bool) -> Vec<(usize, &str)> {
    let (mut pieces, mut start, mut depth, mut quoted) = (Vec::new(), 0, 0_usize, false);
    for (at, c) in text.char_indices() {
        match c {
            '"' => quoted = !quoted,
            '(' | '[' | '{' if !quoted => depth += 1,
            ')' | ']' | '}' if !quoted => depth = depth.saturating_sub(1),
            _ if depth == 0 && !quoted && separator(c) => {
                pieces.push((start, &text[start..at]));
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    pieces.push((start, &text[start..]));
    pieces
}

/// Splits at blanks, but keeps formulas such as `1/4 - √3/6` whole. An error comes with the offset
/// of a sign that may join two entries or may start the second.
pub(crate) fn split_at_blanks(text: &str, offset: usize) -> std::result::Result<Vec<Cell>, usize> {
    let is_sign = |word: &str| matches!(word, "+" | "-" | "−" | "–");
    let is_plain = |word: &str| word.chars().all(|c| c.is_ascii_digit() || "./-−".contains(c));
    let words: Vec<_> = split_outside(text, char::is_whitespace)
        .into_iter()
        .filter(|(_, w)| !w.is_empty())
        .collect();
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for (k, &(at, word)) in words.iter().enumerate() {
        let joins = spans.last().is_some_and(|&(start, end)| {
            text[start..end].ends_with(['+', '-', '−', '–', '*', '/', '^', '·', '×', '√'])
                || word.starts_with(['*', '/', '^', '·', '×'])
                || (is_sign(word) && &text[end..at] == " ")
        });
        if joins
            && is_sign(word)
            && is_plain(words[k - 1].1)
            && words.get(k + 1).is_some_and(|next| is_plain(next.1))
        {
            return Err(offset + at);
        }
        match spans.last_mut() {
            Some(span) if joins => span.1 = at + word.len(),
            _ => spans.push((at, at + word.len())),
        }
    }
    Ok(spans.into_iter().map(|(start, end)| Cell::new(&text[start..end], offset + start)).collect())
}

pub(crate) fn ambiguous_sign() -> Error {
    Error::invalid(
        "ambiguous: this sign may join two numbers or start a new entry; write it without blanks",
    )
}
