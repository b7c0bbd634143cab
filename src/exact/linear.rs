//! Vectors and sparse square matrices over a common denominator.
//!
//! A rational sum costs a gcd for every term. With the denominator taken out, inner loops run on
//! integers and a whole dot product costs one.

use super::polynomial::{Polynomial, convolve};
use super::scalar::Scalar;
use super::work;

/// `scale · entries`; no scale means 1.
#[derive(Clone, Debug)]
pub(crate) struct Vector<S> {
    scale: Option<S>,
    entries: Vec<S>,
}

fn joined<S: Scalar>(a: &Option<S>, b: &Option<S>) -> Option<S> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.times(b)),
        _ => a.clone().or_else(|| b.clone()),
    }
}

fn scaled<S: Scalar>(x: S, scale: &Option<S>) -> S {
    match scale {
        Some(scale) if !x.is_plain_zero() => x.times(scale),
        _ => x,
    }
}

impl<S: Scalar> Vector<S> {
    pub fn new(mut entries: Vec<S>) -> Self {
        Self { scale: S::take_content(&mut entries), entries }
    }

    pub fn ones(length: usize) -> Self {
        Self { scale: None, entries: vec![S::one(); length] }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, i: usize) -> S {
        scaled(self.entries[i].clone(), &self.scale)
    }

    pub fn to_vec(&self) -> Vec<S> {
        (0..self.len()).map(|i| self.get(i)).collect()
    }

    pub fn dot(&self, other: &Self) -> S {
        let sum = S::dot(self.entries.iter().zip(&other.entries));
        scaled(scaled(sum, &self.scale), &other.scale)
    }

    /// The entrywise product.
    pub fn times(&self, other: &Self) -> Self {
        let entries = self.entries.iter().zip(&other.entries).map(|(a, b)| a.times(b)).collect();
        Self { scale: joined(&self.scale, &other.scale), entries }
    }

    /// Σ factorₖ · vectorₖ for at least one term.
    pub fn combination(terms: &[(S, &Self)]) -> Self {
        let factors = Self::new(terms.iter().map(|(x, v)| scaled(x.clone(), &v.scale)).collect());
        let entry =
            |i: usize| S::dot(factors.entries.iter().zip(terms.iter().map(|(_, v)| &v.entries[i])));
        Self::new((0..terms[0].1.len()).map(entry).collect()).rescaled(&factors.scale)
    }

    fn rescaled(self, scale: &Option<S>) -> Self {
        Self { scale: joined(&self.scale, scale), entries: self.entries }
    }
}

/// `scale` times the entries, which are stored once and indexed by row and by column.
#[derive(Clone, Debug)]
pub(crate) struct Matrix<S> {
    scale: Option<S>,
    entries: Vec<S>,
    /// For each row, (column, place in `entries`).
    rows: Vec<Vec<(usize, usize)>>,
    columns: Vec<Vec<(usize, usize)>>,
}

impl<S: Scalar> Matrix<S> {
    pub fn new(size: usize, mut entry: impl FnMut(usize, usize) -> S) -> Self {
        let all = (0..size * size).map(|k| (k / size, k % size));
        Self::sparse(size, all.map(|(i, j)| (i, j, entry(i, j))))
    }

    pub fn diagonal(entries: Vec<S>) -> Self {
        Self::sparse(entries.len(), entries.into_iter().enumerate().map(|(i, x)| (i, i, x)))
    }

    /// From (row, column, value), each place at most once.
    pub fn sparse(size: usize, values: impl Iterator<Item = (usize, usize, S)>) -> Self {
        let (mut rows, mut columns) = (vec![Vec::new(); size], vec![Vec::new(); size]);
        let mut entries = Vec::new();
        for (i, j, x) in values.filter(|(_, _, x)| !x.is_plain_zero()) {
            rows[i].push((j, entries.len()));
            columns[j].push((i, entries.len()));
            entries.push(x);
        }
        Self { scale: S::take_content(&mut entries), entries, rows, columns }
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    fn unscaled(&self, i: usize, j: usize) -> S {
        let found = self.rows[i].iter().find(|&&(column, _)| column == j);
        found.map_or_else(S::zero, |&(_, place)| self.entries[place].clone())
    }

    pub fn get(&self, i: usize, j: usize) -> S {
        scaled(self.unscaled(i, j), &self.scale)
    }

    /// One row or column times `x`, which may be shorter.
    fn line_times(&self, line: &[(usize, usize)], x: &[S]) -> S {
        let within = line.iter().filter(|&&(k, _)| k < x.len());
        S::dot(within.map(|&(k, place)| (&self.entries[place], &x[k])))
    }

    fn lines_times(&self, lines: &[Vec<(usize, usize)>], x: &Vector<S>) -> Vector<S> {
        let entries = lines.iter().map(|line| self.line_times(line, &x.entries)).collect();
        Vector::new(entries).rescaled(&self.scale).rescaled(&x.scale)
    }

    /// A·x
    pub fn apply(&self, x: &Vector<S>) -> Vector<S> {
        self.lines_times(&self.rows, x)
    }

    /// Aᵀ·x
    pub fn apply_transposed(&self, x: &Vector<S>) -> Vector<S> {
        self.lines_times(&self.columns, x)
    }

    /// −row · blockʲ · column for j < k, where row and column k border the leading block.
    fn couplings(&self, k: usize) -> Vec<S> {
        let column: Vec<S> = (0..k).map(|i| self.unscaled(i, k)).collect();
        let advance =
            |x: &Vec<S>| Some((0..k).map(|i| self.line_times(&self.rows[i], x)).collect());
        std::iter::successors(Some(column), advance)
            .take(k)
            .map(|x| self.line_times(&self.rows[k], &x).negated())
            .collect()
    }

    /// det(I − zA), by Berkowitz's recurrence on the leading blocks, which never divides.
    pub fn reversed_characteristic(&self) -> Polynomial<S> {
        let (mut before, mut determinant) = (Vec::new(), vec![S::one()]);
        for k in 0..self.size() {
            // The Schur complement 1 − z·aₖₖ − Σ z^(j+2) · row · blockʲ · column.
            let mut complement = vec![S::one(), self.unscaled(k, k).negated()];
            let reach = |line: &[(usize, usize)]| {
                line.iter().map(|&(other, _)| k.saturating_sub(other)).max().unwrap_or(0)
            };
            let reaches = (reach(&self.rows[k]), reach(&self.columns[k]));
            if reaches.0.min(reaches.1) > 0 && reaches != (1, 1) {
                // In a dense matrix step k costs k³, which tells early that a table is too large.
                let is_dense = 4 * self.entries.len() > 3 * self.size().pow(2) && k >= 12;
                let to_come = if is_dense {
                    (self.size().pow(4) - (k + 1).pow(4)) / (4 * k.pow(3))
                } else {
                    0
                };
                complement.extend(work::foreseeing(to_come as u64, || self.couplings(k)));
            }
            let mut next = convolve(&determinant, &complement, k + 2);
            // A tridiagonal step, as in the families, needs only the three-term recurrence.
            if reaches == (1, 1) {
                let coupling = self.unscaled(k, k - 1).times(&self.unscaled(k - 1, k));
                next[2..]
                    .iter_mut()
                    .zip(&before)
                    .for_each(|(c, x)| *c = c.minus(&coupling.times(x)));
            }
            (before, determinant) = (determinant, next);
        }
        let determinant = Polynomial::new(determinant);
        self.scale
            .as_ref()
            .map_or_else(|| determinant.clone(), |scale| determinant.stretched(scale))
    }
}
