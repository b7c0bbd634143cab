//! Patterns for one entry, such as `a[{j - 1}][{i - 1}]`, and conditions such as `j < i`.

use std::cmp::Ordering;

use num_rational::Rational64;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

use super::model::Item;
use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::input::draft::Cell;
use crate::input::expression::{self, Names, RELATIONS};
use crate::tableau::part::{Part, Position, Role, Section};

/// Of a pattern, in bytes.
const MAX_LENGTH: usize = 200;

/// The row, the column and the number of stages.
const NAMES: [&str; 3] = ["i", "j", "s"];
type Indices = [usize; 3];

fn formula(text: &str) -> Result<Formula> {
    expression::parse(text, &Names::of(NAMES)).map_err(|(error, _)| error)
}

fn value(formula: &Formula, at: Indices) -> Option<Rational64> {
    match formula {
        Formula::Literal(digits) => digits.parse::<i64>().ok().map(Rational64::from),
        Formula::Name(name) => Some((at[NAMES.iter().position(|own| own == name)?] as i64).into()),
        Formula::Sum(terms) => terms.iter().try_fold(0.into(), |sum: Rational64, (minus, x)| {
            if *minus { sum.checked_sub(&value(x, at)?) } else { sum.checked_add(&value(x, at)?) }
        }),
        Formula::Product(all) => all.iter().try_fold(1.into(), |so_far: Rational64, (over, x)| {
            let x = value(x, at)?;
            if *over { so_far.checked_div(&x) } else { so_far.checked_mul(&x) }
        }),
        _ => None,
    }
}

fn index(formula: &Formula, at: Indices) -> Result<i64> {
    let whole = value(formula, at).filter(Rational64::is_integer).map(|x| x.to_integer());
    let [i, j, _] = at;
    whole
        .ok_or_else(|| Error::invalid(format!("`{formula}` is no integer for i = {i} and j = {j}")))
}

/// Comparisons that must all hold.
pub(super) struct Condition(Vec<(Formula, &'static [Ordering], Formula)>);

impl Condition {
    pub fn new(text: &str) -> Result<Self> {
        let comparison = |text: &str| {
            let sides = RELATIONS.iter().find_map(|(sign, is)| Some((text.split_once(sign)?, *is)));
            let ((left, right), relation) =
                sides.ok_or_else(|| Error::invalid("`only` must compare, as in `j < i`"))?;
            Ok((formula(left)?, relation, formula(right)?))
        };
        text.split(" and ").map(comparison).collect::<Result<_>>().map(Self)
    }

    fn holds(&self, at: Indices) -> Result<bool> {
        self.0.iter().try_fold(true, |so_far, (left, relation, right)| {
            Ok(so_far && relation.contains(&index(left, at)?.cmp(&index(right, at)?)))
        })
    }
}

enum Piece<'t> {
    Text(&'t str),
    /// With the number of digits to which zeros fill it up, as in `{i:02}`.
    Index(Formula, usize),
}

/// Braces that hold no index belong to the language of the source.
fn pieces(mut text: &str) -> Result<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = text.split_once('}') {
        let (lead, inner) = before.rsplit_once('{').unwrap_or((before, ""));
        let (body, width) = inner.split_once(":0").unwrap_or((inner, "0"));
        let has_index = body.split(|c: char| !c.is_alphabetic()).any(|word| NAMES.contains(&word));
        match width.parse::<u8>() {
            Ok(width) if has_index => {
                pieces.extend([Piece::Text(lead), Piece::Index(formula(body)?, width.into())])
            }
            _ => pieces.push(Piece::Text(&text[..=before.len()])),
        }
        text = after;
    }
    pieces.push(Piece::Text(text));
    Ok(pieces)
}

/// The entries that a pattern stands for. Any other item stays as it is.
pub(super) fn expanded(
    item: Item,
    part: Part,
    stages: Option<usize>,
    only: Option<&Condition>,
) -> Result<Item> {
    let Item::Expression(cell) = &item else { return Ok(item) };
    let pieces = pieces(&cell.text)?;
    if pieces.iter().all(|piece| matches!(piece, Piece::Text(_))) {
        return Ok(item);
    } else if cell.text.len() > MAX_LENGTH {
        return Err(Error::limit(format!("a pattern may have {MAX_LENGTH} characters")));
    } else if matches!(part.role, Role::Dense | Role::Gamma) {
        return Err(Error::invalid("this part cannot be a pattern; name it, or list its entries"));
    }
    let s = stages.ok_or_else(|| Error::invalid("a pattern needs `stages`"))?;
    let entry = |row: usize, column: usize| {
        let at = [if part.is_matrix() { row } else { column } + 1, column + 1, s];
        let is_wanted =
            only.filter(|_| part.is_matrix()).map_or(Ok(true), |only| only.holds(at))?;
        if !(is_wanted && Position { part, row, column }.is_free()) {
            return Ok(Item::Number(Cell::zero(cell.offset)));
        }
        let spelt = |piece: &Piece<'_>| match piece {
            Piece::Text(text) => Ok((*text).to_owned()),
            Piece::Index(formula, width) => Ok(format!("{:0width$}", index(formula, at)?)),
        };
        let text = pieces.iter().map(spelt).collect::<Result<String>>()?;
        Ok(Item::Expression(Cell { text, offset: cell.offset }))
    };
    let length = s.saturating_sub((part == Section::VanDerHouwen.part(Role::A)).into());
    let row = |i: usize| (0..length).map(|j| entry(i, j)).collect::<Result<_>>().map(Item::List);
    if part.is_matrix() { (0..s).map(row).collect::<Result<_>>().map(Item::List) } else { row(0) }
}
