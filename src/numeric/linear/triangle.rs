//! A sparse upper triangular matrix with a unit diagonal, laid out for substitution.

use std::array::from_fn;

use crate::numeric::number::scalar::Scalar;

/// The unknowns of so many rows stay in registers while their columns go by.
const STRIP: usize = 4;

/// Rows that follow each other, and have the same columns beyond themselves.
#[derive(Clone, Copy, Debug)]
struct Strip {
    rows: u32,
    /// Its part of [`Triangle::columns`].
    count: u32,
    start: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Triangle<S> {
    strips: Vec<Strip>,
    /// The strips of one block share their columns.
    columns: Vec<u32>,
    /// Strip after strip, and in each column after column, so that a solve reads them in order.
    values: Vec<S>,
}

/// How much a triangle holds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    strips: usize,
    columns: usize,
    pub values: usize,
}

impl Extent {
    /// Counts a block of so many rows, with `size` columns from its diagonal on.
    pub fn add(&mut self, rows: usize, size: usize) {
        self.strips += rows.div_ceil(STRIP);
        self.columns += size - rows.min(STRIP);
        self.values += rows * size - within(rows + 1);
    }

    pub fn bytes(&self, of_value: usize) -> usize {
        let indices = self.strips * size_of::<Strip>() + self.columns * size_of::<u32>();
        self.values.saturating_mul(of_value).saturating_add(indices)
    }
}

/// The entries above the diagonal of a square.
const fn within(rows: usize) -> usize {
    rows * rows.saturating_sub(1) / 2
}

impl<S: Scalar> Triangle<S> {
    pub fn with_capacity(extent: Extent) -> Self {
        Self {
            strips: Vec::with_capacity(extent.strips),
            columns: Vec::with_capacity(extent.columns),
            values: Vec::with_capacity(extent.values),
        }
    }

    /// Appends a dense block of `rows` rows. Its columns have `labels`, from the diagonal on.
    pub fn push(&mut self, rows: usize, labels: &[usize], entry: impl Fn(usize, usize) -> S) {
        self.columns.extend(labels[rows.min(STRIP)..].iter().map(|&label| label as u32));
        for first in (0..rows).step_by(STRIP) {
            let end = rows.min(first + STRIP);
            let count = labels.len() - end;
            let start = self.columns.len() - count;
            self.strips.push(Strip { rows: (end - first) as u32, count: count as u32, start });
            for j in first..labels.len() {
                self.values.extend((first..end.min(j)).map(|i| entry(i, j)));
            }
        }
    }

    /// Turns labels into places, once it is known in which order they became pivots.
    pub fn relabel(&mut self, places: &[u32]) {
        self.columns.iter_mut().for_each(|label| *label = places[*label as usize]);
    }

    /// The columns of a strip, and the number of its values.
    fn shape(&self, strip: &Strip) -> (&[u32], usize) {
        let (rows, count) = (strip.rows as usize, strip.count as usize);
        (&self.columns[strip.start..][..count], within(rows) + rows * count)
    }

    /// x ← U⁻ᵀx, for N vectors at once.
    pub fn forward<const N: usize>(&self, x: &mut [[S; N]]) {
        let (mut first, mut values) = (0, &self.values[..]);
        for strip in &self.strips {
            let (columns, length) = self.shape(strip);
            let own;
            (own, values) = values.split_at(length);
            match strip.rows {
                1 => forward::<S, N, 1>(x, first, columns, own),
                2 => forward::<S, N, 2>(x, first, columns, own),
                3 => forward::<S, N, 3>(x, first, columns, own),
                _ => forward::<S, N, STRIP>(x, first, columns, own),
            }
            first += strip.rows as usize;
        }
    }

    /// x ← U⁻¹x, for N vectors at once.
    pub fn backward<const N: usize>(&self, x: &mut [[S; N]]) {
        let (mut first, mut values) = (x.len(), &self.values[..]);
        for strip in self.strips.iter().rev() {
            let (columns, length) = self.shape(strip);
            let own;
            (values, own) = values.split_at(values.len() - length);
            first -= strip.rows as usize;
            match strip.rows {
                1 => backward::<S, N, 1>(x, first, columns, own),
                2 => backward::<S, N, 2>(x, first, columns, own),
                3 => backward::<S, N, 3>(x, first, columns, own),
                _ => backward::<S, N, STRIP>(x, first, columns, own),
            }
        }
    }
}

#[inline(always)]
fn subtract<S: Scalar, const N: usize>(y: &mut [S; N], a: &S, x: &[S; N]) {
    for n in 0..N {
        y[n].sub_product(a, &x[n]);
    }
}

#[inline(always)]
fn forward<S: Scalar, const N: usize, const ROWS: usize>(
    x: &mut [[S; N]],
    first: usize,
    columns: &[u32],
    values: &[S],
) {
    let (square, beyond) = values.split_at(within(ROWS));
    let mut own: [[S; N]; ROWS] = from_fn(|i| x[first + i].clone());
    for j in 1..ROWS {
        let (known, rest) = own.split_at_mut(j);
        (0..j).for_each(|i| subtract(&mut rest[0], &square[within(j) + i], &known[i]));
        x[first + j].clone_from(&own[j]);
    }
    for (&j, entries) in columns.iter().zip(beyond.as_chunks::<ROWS>().0) {
        let target = &mut x[j as usize];
        (0..ROWS).for_each(|i| subtract(target, &entries[i], &own[i]));
    }
}

/// The columns go by backwards too: memory is then read in one direction, and the newest unknown
/// is needed last.
#[inline(always)]
fn backward<S: Scalar, const N: usize, const ROWS: usize>(
    x: &mut [[S; N]],
    first: usize,
    columns: &[u32],
    values: &[S],
) {
    let (square, beyond) = values.split_at(within(ROWS));
    let mut own: [[S; N]; ROWS] = from_fn(|i| x[first + i].clone());
    for (&j, entries) in columns.iter().zip(beyond.as_chunks::<ROWS>().0).rev() {
        let known = &x[j as usize];
        (0..ROWS).for_each(|i| subtract(&mut own[i], &entries[i], known));
    }
    for j in (1..ROWS).rev() {
        let (rest, known) = own.split_at_mut(j);
        (0..j).for_each(|i| subtract(&mut rest[i], &square[within(j) + i], &known[0]));
    }
    x[first..first + ROWS].swap_with_slice(&mut own);
}
