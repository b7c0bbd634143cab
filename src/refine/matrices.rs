//! Dense linear algebra on the midpoints of enclosures. Its results are guesses, which a proof must check.

use crate::exact::ball::Ball;
use crate::exact::scalar::Scalar;

pub(crate) type Rows = Vec<Vec<Ball>>;

/// log₁₀ of the largest size.
pub(super) fn largest<'a>(values: impl IntoIterator<Item = &'a Ball>) -> f64 {
    values.into_iter().map(|x| x.size().log10()).fold(f64::NEG_INFINITY, f64::max)
}

pub(crate) fn dot(u: &[Ball], v: &[Ball]) -> Ball {
    Ball::dot(u.iter().zip(v).filter(|(x, y)| !x.is_plain_zero() && !y.is_plain_zero())).center()
}

/// u − factor·v
pub(crate) fn subtract(u: &mut [Ball], factor: &Ball, v: &[Ball]) {
    let (one, factor) = (Ball::one(), factor.negated());
    for (x, y) in u.iter_mut().zip(v).filter(|(_, y)| !y.is_plain_zero()) {
        *x = Ball::dot([(&*x, &one), (&factor, y)].into_iter()).center();
    }
}

pub(crate) fn transposed(rows: &Rows, columns: usize) -> Rows {
    (0..columns).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

/// Solves a positive definite system, which is given by its lower triangle, as LDLᵀ.
pub(crate) fn solve_definite(lower: &Rows, mut x: Vec<Ball>) -> Vec<Ball> {
    let (mut l, mut inverses): (Rows, Vec<Ball>) = (Vec::new(), Vec::new());
    for (i, row) in lower.iter().enumerate() {
        let mut ld: Vec<Ball> = Vec::new();
        for j in 0..i {
            ld.push(row[j].minus(&dot(&ld, &l[j])).center());
        }
        l.push(ld.iter().zip(&inverses).map(|(x, d)| x.times(d).center()).collect());
        inverses.push(row[i].minus(&dot(&ld, &l[i])).center().reciprocal().center());
        x[i] = x[i].minus(&dot(&l[i], &x)).center();
    }
    x.iter_mut().zip(&inverses).for_each(|(x, d)| *x = x.times(d).center());
    for i in (0..x.len()).rev() {
        let factor = x[i].clone();
        subtract(&mut x, &factor, &l[i]);
    }
    x
}

/// As many columns as there are rows, and the inverse of the square matrix that they make.
pub(crate) struct Inverse {
    pub columns: Vec<usize>,
    pub rows: Rows,
}

impl Inverse {
    /// By Gauss-Jordan elimination. `None` if a row has no pivot above 10^`least`.
    pub fn new(matrix: &Rows, least: f64) -> Option<Self> {
        let (k, n) = (matrix.len(), matrix.first().map_or(0, Vec::len));
        let unit = |i: usize| (0..k).map(move |j| Ball::integer(u8::from(i == j)));
        let wide =
            |(i, row): (usize, &Vec<Ball>)| row.iter().map(Ball::center).chain(unit(i)).collect();
        let (mut rows, mut columns): (Rows, _) =
            (matrix.iter().enumerate().map(wide).collect(), Vec::new());
        for i in 0..k {
            let column = (0..n).max_by_key(|&j| rows[i][j].size())?;
            if rows[i][column].size().log10() < least {
                return None;
            }
            let inverse = rows[i][column].reciprocal().center();
            let pivot: Vec<Ball> = rows[i].iter().map(|x| x.times(&inverse).center()).collect();
            for row in rows.iter_mut().filter(|row| !row[column].is_plain_zero()) {
                let factor = row[column].clone();
                subtract(row, &factor, &pivot);
                row[column] = Ball::zero();
            }
            rows[i] = pivot;
            columns.push(column);
        }
        Some(Self { columns, rows: rows.into_iter().map(|row| row[n..].to_vec()).collect() })
    }
}

/// The span of some vectors, by Gram-Schmidt.
#[derive(Clone, Default)]
pub(crate) struct Span {
    /// Orthogonal, each with the reciprocal of its square.
    basis: Vec<(Vec<Ball>, Ball)>,
}

impl Span {
    /// The part of `v` that is orthogonal to it; `None` if that is below 10^`least`.
    pub fn rest(&self, v: &[Ball], least: f64) -> Option<Vec<Ball>> {
        let shares: Vec<Ball> =
            self.basis.iter().map(|(q, x)| dot(q, v).times(x).center()).collect();
        let along = |j: usize| Ball::dot(shares.iter().zip(self.basis.iter().map(|(q, _)| &q[j])));
        let rest: Vec<Ball> =
            v.iter().enumerate().map(|(j, x)| x.minus(&along(j)).center()).collect();
        (largest(&rest) > least).then_some(rest)
    }

    /// Adds what [`Self::rest`] gave, and takes its direction out of `probe`.
    pub fn add(&mut self, rest: Vec<Ball>, probe: &mut [Ball]) {
        let inverse = dot(&rest, &rest).reciprocal().center();
        subtract(probe, &dot(probe, &rest).times(&inverse), &rest);
        self.basis.push((rest, inverse));
    }
}
