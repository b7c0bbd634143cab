//! A = LDLᵀ for a sparse matrix that is symmetric, real or complex, but for rows that fix one unknown.

use std::sync::Arc;

use super::dense::add_multiple;
use super::gemm::add_product;
use super::sparse::Sparse;
use super::supernodes::{Block, Supernodes};
use crate::numeric::number::scalar::{Real, Scalar};

/// No step may subtract more than this multiple of a diagonal entry from it. In a definite matrix it is 1.
const MAX_GROWTH: f64 = 100.0;

#[derive(Clone, Debug)]
pub(in crate::numeric) struct Ldl<S> {
    shape: Arc<Supernodes>,
    /// The rows of Lᵀ, with 1/D on the diagonal.
    values: Vec<S>,
    /// Each fixed unknown, with the reciprocal of its entry.
    fixed: Vec<(usize, S)>,
    /// The columns of the fixed unknowns, as pivot, unknown and entry.
    couplings: Vec<(usize, usize, S)>,
}

fn span(block: &Block) -> std::ops::Range<usize> {
    block.offset..block.offset + block.width * block.columns.len()
}

impl<S: Scalar> Ldl<S> {
    /// `None` if it needs pivoting, or is singular.
    pub fn new(matrix: &Sparse<S>, shape: &Arc<Supernodes>) -> Option<Self> {
        let values = vec![S::zero(); shape.size];
        let mut ldl =
            Self { shape: shape.clone(), values, fixed: Vec::new(), couplings: Vec::new() };
        for (i, place) in shape.place.iter().enumerate() {
            let Some(j) = *place else {
                ldl.fixed.push((i, S::one() / Some(matrix.entry(i, i)).filter(|x| !x.is_zero())?));
                continue;
            };
            let block = &shape.blocks[shape.block_of[j] as usize];
            let (columns, start) =
                (shape.columns_of(block), block.offset + (j - block.first) * block.columns.len());
            for (column, x) in matrix.row(i) {
                match shape.place[*column] {
                    None => ldl.couplings.push((j, *column, x.clone())),
                    Some(k) if k >= j => {
                        ldl.values[start + columns.binary_search(&(k as u32)).ok()?] = x.clone()
                    }
                    Some(_) => {}
                }
            }
        }
        let diagonal: Vec<f64> =
            shape.order.iter().map(|&i| matrix.entry(i, i).magnitude()).collect();
        let (mut scaled, mut update) = (Vec::new(), Vec::new());
        for block in &shape.blocks {
            ldl.eliminate(block, &diagonal, &mut scaled)?;
            ldl.update_later_blocks(block, &scaled, &mut update);
        }
        Some(ldl)
    }

    /// Eliminates within a block, and leaves its rows of DLᵀ in `scaled`.
    fn eliminate(&mut self, block: &Block, diagonal: &[f64], scaled: &mut Vec<S>) -> Option<()> {
        let (columns, panel) = (self.shape.columns_of(block), &mut self.values[span(block)]);
        let (length, epsilon) = (columns.len(), S::Real::epsilon().as_f64());
        scaled.clear();
        for k in 0..block.width {
            let (above, row) = panel[..(k + 1) * length].split_at_mut(k * length);
            for (earlier, weighted) in above.chunks_exact(length).zip(scaled.chunks_exact(length)) {
                add_multiple(&mut row[k..], &-earlier[k].clone(), &weighted[k..]);
            }
            scaled.extend_from_slice(row);
            let size = row[k].magnitude();
            let is_tame = |(x, &i): (&S, &u32)| {
                x.magnitude() / size * x.magnitude() <= MAX_GROWTH * diagonal[i as usize]
            };
            (size > epsilon * diagonal[block.first + k]
                && row.iter().zip(columns).skip(k).all(is_tame))
            .then_some(())?;
            let inverse = S::one() / &row[k];
            row[k + 1..].iter_mut().for_each(|x| *x *= &inverse);
            row[k] = inverse;
        }
        Some(())
    }

    /// One matrix product for each later block that has pivots among the columns of this one.
    fn update_later_blocks(&mut self, block: &Block, scaled: &[S], update: &mut Vec<S>) {
        let (shape, (done, later)) = (&*self.shape, self.values.split_at_mut(span(block).end));
        let (columns, panel) = (shape.columns_of(block), &done[block.offset..]);
        let (mut from, mut places) = (block.width, Vec::new());
        while let Some(&pivot) = columns.get(from) {
            let target = &shape.blocks[shape.block_of[pivot as usize] as usize];
            let rest = &columns[from..];
            let count = rest.partition_point(|&j| (j as usize) < target.first + target.width);
            update.clear();
            update.resize(count * rest.len(), S::zero());
            let (left, right) =
                ((&panel[from..], 1, columns.len()), (&scaled[from..], columns.len(), 1));
            add_product([count, block.width, rest.len()], left, right, update, rest.len());
            let mut own = shape.columns_of(target).iter().enumerate();
            places.clear();
            places.extend(rest.iter().filter_map(|j| own.find(|(_, k)| *k == j)).map(|(at, _)| at));
            for (i, line) in update.chunks_exact(rest.len()).enumerate() {
                let row = &mut later
                    [target.offset - span(block).end + places[i] * target.columns.len()..];
                places[i..].iter().zip(&line[i..]).for_each(|(&at, x)| row[at] -= x);
            }
            from += count;
        }
    }

    fn rows(&self, block: &Block) -> impl DoubleEndedIterator<Item = (usize, &[S])> {
        self.values[span(block)].chunks_exact(block.columns.len().max(1)).enumerate()
    }

    /// Overwrites x, which is in the order of the pivots, with L⁻¹x, for N vectors at once.
    fn forward<const N: usize>(&self, x: &mut [[S; N]]) {
        let mut work: Vec<[S; N]> = Vec::new();
        for block in &self.shape.blocks {
            let columns = self.shape.columns_of(block);
            work.clear();
            work.extend(columns.iter().map(|&j| x[j as usize].clone()));
            for (k, row) in self.rows(block) {
                let known = work[k].clone();
                for (values, entry) in work[k + 1..].iter_mut().zip(&row[k + 1..]) {
                    (0..N).for_each(|n| values[n].sub_product(entry, &known[n]));
                }
            }
            columns.iter().zip(&work).for_each(|(&j, values)| x[j as usize] = values.clone());
        }
    }

    /// Overwrites y with the solution of Ax = y.
    pub fn solve(&self, y: &mut [S]) {
        self.fixed.iter().for_each(|(i, inverse)| y[*i] *= inverse);
        let mut x: Vec<[S; 1]> = self.shape.order.iter().map(|&i| [y[i].clone()]).collect();
        self.couplings.iter().for_each(|(j, i, entry)| x[*j][0].sub_product(entry, &y[*i]));
        self.forward(&mut x);
        let mut work: Vec<S> = Vec::new();
        for block in self.shape.blocks.iter().rev() {
            work.clear();
            work.extend(self.shape.columns_of(block).iter().map(|&j| x[j as usize][0].clone()));
            for (k, row) in self.rows(block).rev() {
                work[k] =
                    work[k].clone() * &row[k] - interleaved_dot(&row[k + 1..], &work[k + 1..]);
                x[block.first + k][0] = work[k].clone();
            }
        }
        self.shape.order.iter().zip(x).for_each(|(&i, [value])| y[i] = value);
    }

    /// 1/D, in the order of the pivots.
    fn inverse_pivots(&self) -> impl Iterator<Item = &S> {
        self.shape.blocks.iter().flat_map(|block| self.rows(block).map(|(k, row)| &row[k]))
    }

    pub fn is_definite(&self) -> bool {
        let fixed = self.fixed.iter().map(|(_, inverse)| inverse);
        self.inverse_pivots().chain(fixed).all(|x| x.real_part().as_f64() > 0.0)
    }

    /// fᵀA⁻¹f of a symmetric A, for N vectors in one pass through half of the factors.
    pub fn inverse_forms<const N: usize>(&self, f: [&[S]; N]) -> [S; N] {
        let mut x: Vec<[S; N]> =
            self.shape.order.iter().map(|&i| f.map(|f| f[i].clone())).collect();
        self.forward(&mut x);
        let fixed = self.fixed.iter().map(|(i, inverse)| (f.map(|f| f[*i].clone()), inverse));
        let mut sums = f.map(|_| S::zero());
        for (values, inverse) in x.into_iter().zip(self.inverse_pivots()).chain(fixed) {
            (0..N).for_each(|n| sums[n].add_product(&(values[n].clone() * inverse), &values[n]));
        }
        sums
    }
}

/// With several sums, so that one addition need not wait for the last. It runs backwards, as the
/// substitution does: memory is then read in one direction, and the newest unknown is needed last.
fn interleaved_dot<S: Scalar>(x: &[S], y: &[S]) -> S {
    let ((x_rest, x), (y_rest, y)) = (x.as_rchunks::<4>(), y.as_rchunks::<4>());
    let mut sums = [(); 4].map(|()| S::zero());
    for (x, y) in x.iter().zip(y).rev() {
        (0..4).for_each(|n| sums[n].add_product(&x[n], &y[n]));
    }
    let [a, b, c, d] = sums;
    let mut sum = (a + c) + (b + d);
    x_rest.iter().zip(y_rest).rev().for_each(|(x, y)| sum.add_product(x, y));
    sum
}
