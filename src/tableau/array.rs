//! The Butcher array, over any kind of entry.

use super::part::{Part, Position};
use crate::exact::formula::Formula;
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;

/// A coefficient: its exact value, and how it was written.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub value: Number,
    pub formula: Formula,
    /// For a float, the bits of its significand. Its formula is then a decimal that singles it out.
    pub bits: Option<u32>,
}

impl Entry {
    pub fn new(value: Number, formula: Formula) -> Self {
        Self { value, formula, bits: None }
    }

    pub fn exact(value: Number) -> Self {
        Self { formula: value.formula(), value, bits: None }
    }

    /// From text such as `-0.25`.
    pub fn decimal(text: &str) -> Self {
        Self::new(decimal::parse_signed(text).unwrap_or_default().into(), Formula::decimal(text))
    }

    pub fn negated_if(&self, negative: bool) -> Self {
        let (was, size) = self.formula.unsigned();
        match negative && !self.value.is_plain_zero() {
            true => Self {
                value: self.value.negated(),
                formula: size.clone().negated_if(!was),
                ..*self
            },
            false => self.clone(),
        }
    }

    /// This plus or minus `other`, written as that sum so that it shows the digits of both.
    pub fn plus_times(&self, sign: i64, other: &Self) -> Self {
        let formula =
            Formula::Sum(vec![(false, self.formula.clone()), (sign < 0, other.formula.clone())]);
        let bits = self.bits.into_iter().chain(other.bits).min();
        Self { value: self.value.plus(&other.value.times_integer(sign)), formula, bits }
    }

    /// The significant digits, if it is a float or is written as one decimal with a point.
    pub fn decimal_digits(&self) -> Option<usize> {
        let printed = self.formula.literal().filter(|text| text.contains('.'));
        self.bits.map(decimal::digits_in).or(printed.map(decimal::significant_digits))
    }
}

/// `a` is square, and every vector has one entry a stage.
#[derive(Clone, Debug)]
pub(crate) struct Array<T> {
    pub a: Vec<Vec<T>>,
    pub b: Vec<T>,
    /// `b_hat` or `b_error`, as the file has it.
    pub embedded: Option<(Part, Vec<T>)>,
    pub c: Option<Vec<T>>,
}

impl<T> Array<T> {
    pub fn stages(&self) -> usize {
        self.b.len()
    }

    /// The vectors that are present: b, the embedded one, c.
    pub fn vectors(&self) -> impl Iterator<Item = (Part, &Vec<T>)> {
        let embedded = self.embedded.as_ref().map(|(part, weights)| (*part, weights));
        [Some((Part::B, &self.b)), embedded, self.c.as_ref().map(|c| (Part::C, c))]
            .into_iter()
            .flatten()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Position, &T)> {
        let matrix = self.a.iter().enumerate().flat_map(|(i, row)| {
            row.iter().enumerate().map(move |(j, x)| (Position::matrix(i, j), x))
        });
        matrix.chain(self.vectors().flat_map(|(part, vector)| {
            vector.iter().enumerate().map(move |(j, x)| (Position::vector(part, j), x))
        }))
    }

    /// `position` comes from [`Self::iter`].
    pub fn at(&self, position: Position) -> &T {
        let vector = self.vectors().find(|(part, _)| *part == position.part);
        &vector.map_or(&self.a[position.row], |(_, vector)| vector)[position.column]
    }

    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Array<U> {
        self.map_placed(|_, x| f(x))
    }

    pub fn map_placed<U>(&self, mut f: impl FnMut(Position, &T) -> U) -> Array<U> {
        let mut line = |part: Part, row: usize, entries: &[T]| -> Vec<U> {
            entries
                .iter()
                .enumerate()
                .map(|(column, x)| f(Position { part, row, column }, x))
                .collect()
        };
        Array {
            a: self.a.iter().enumerate().map(|(i, row)| line(Part::A, i, row)).collect(),
            b: line(Part::B, 0, &self.b),
            embedded: self
                .embedded
                .as_ref()
                .map(|(part, weights)| (*part, line(*part, 0, weights))),
            c: self.c.as_ref().map(|c| line(Part::C, 0, c)),
        }
    }
}

impl Array<Entry> {
    /// Whether A is plainly zero from this diagonal up: 0 for explicit, 1 for triangular.
    pub fn is_zero_from_diagonal(&self, offset: usize) -> bool {
        let is_zero = |entry: &Entry| entry.value.is_plain_zero();
        self.a.iter().enumerate().all(|(i, row)| row[i + offset..].iter().all(is_zero))
    }

    pub fn values(&self) -> Array<Number> {
        self.map(|entry| entry.value.clone())
    }
}

impl<S: Scalar> Array<S> {
    pub fn row_sums(&self) -> Vec<S> {
        let one = S::one();
        self.a.iter().map(|row| S::dot(row.iter().map(|x| (x, &one)))).collect()
    }

    pub fn b_hat(&self) -> Option<Vec<S>> {
        self.embedded.as_ref().map(|(part, weights)| match *part {
            Part::B_ERROR => self.b.iter().zip(weights).map(|(b, error)| b.minus(error)).collect(),
            _ => weights.clone(),
        })
    }

    /// With error weights turned into embedded weights.
    pub fn with_b_hat(self) -> Self {
        Self { embedded: self.b_hat().map(|weights| (Part::B_HAT, weights)), ..self }
    }
}
