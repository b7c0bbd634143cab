//! The dense front of each block, made of entries of the matrix and of what earlier fronts have left.
//!
//! This is the multifrontal method of Duff and Reid. A row with no safe pivot in its own front is
//! left over with a column, and is tried again in the next, where more columns are ready.

use std::collections::HashMap;

use super::elimination::Front;
use super::sparse::Sparse;
use super::supernodes::{Block, Supernodes};
use crate::numeric::number::scalar::Scalar;

pub(super) struct Assembly<'a, S> {
    shape: &'a Supernodes,
    matrix: &'a Sparse<S>,
    /// `None` for a symmetric matrix, of whose fronts only the upper triangles count.
    transposed: Option<Sparse<S>>,
    /// What each block has left, until its parent takes it up.
    waiting: HashMap<usize, Remainder<S>>,
    /// The numbers in all of that.
    pub held: usize,
    /// Where each pivot of the plan stands in the present front.
    row_at: Vec<usize>,
    column_at: Vec<usize>,
}

struct Remainder<S> {
    /// Row after row, and from the diagonal on if it is symmetric.
    entries: Vec<S>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// So many rows and columns, the first ones, should have been eliminated.
    delayed: usize,
}

/// The numbers in a remainder with so many rows.
pub(super) fn remainder_size(rows: usize, is_symmetric: bool) -> usize {
    if is_symmetric { rows * (rows + 1) / 2 } else { rows * rows }
}

impl<'a, S: Scalar> Assembly<'a, S> {
    pub fn new(matrix: &'a Sparse<S>, shape: &'a Supernodes, is_symmetric: bool) -> Self {
        let (transposed, at) = ((!is_symmetric).then(|| matrix.transposed()), shape.order.len());
        let (row_at, column_at) = (vec![0; at], vec![0; at]);
        Self { shape, matrix, transposed, waiting: HashMap::new(), held: 0, row_at, column_at }
    }

    /// How many rows of the block's front are ready to be eliminated, and how many it has.
    pub fn size(&self, block: &Block) -> (usize, usize) {
        let delayed: usize = block.children.iter().map(|child| self.waiting[child].delayed).sum();
        let ready = block.pivots.len() + delayed;
        (ready, ready + self.shape.beyond(block).len())
    }

    /// Its labels are pivots of the plan: its own, the delayed ones, and those beyond.
    pub fn front(&mut self, block: &Block) -> Front<S> {
        let children: Vec<_> =
            block.children.iter().filter_map(|child| self.waiting.remove(child)).collect();
        let labels = |of: fn(&Remainder<S>) -> &[usize], at: &mut [usize]| {
            let delayed = children.iter().flat_map(|child| &of(child)[..child.delayed]).copied();
            let beyond = self.shape.beyond(block).iter().map(|&j| j as usize);
            let labels: Vec<usize> = block.pivots.clone().chain(delayed).chain(beyond).collect();
            labels.iter().enumerate().for_each(|(k, &label)| at[label] = k);
            labels
        };
        let rows = labels(|child| &child.rows, &mut self.row_at);
        let columns = labels(|child| &child.columns, &mut self.column_at);
        let mut front = Front { entries: vec![S::zero(); rows.len().pow(2)], rows, columns };
        self.copy_entries(block, &mut front);
        for child in children {
            self.held -= child.entries.len();
            self.add(&child, &mut front);
        }
        front
    }

    /// An entry belongs to the front of the earlier of its row and its column.
    fn copy_entries(&self, block: &Block, front: &mut Front<S>) {
        let size = front.rows.len();
        for (k, pivot) in block.pivots.clone().enumerate() {
            let later = |(unknown, x): &(usize, S)| {
                Some((self.shape.place[*unknown].filter(|&other| other >= pivot)?, x.clone()))
            };
            let unknown = self.shape.order[pivot];
            for (j, x) in self.matrix.row(unknown).iter().filter_map(later) {
                front.entries[k * size + self.column_at[j]] = x;
            }
            for (i, x) in self.transposed.iter().flat_map(|t| t.row(unknown)).filter_map(later) {
                front.entries[self.row_at[i] * size + k] = x;
            }
        }
    }

    /// The first column that counts in a row.
    fn first_column(&self, row: usize) -> usize {
        if self.transposed.is_none() { row } else { 0 }
    }

    fn add(&self, child: &Remainder<S>, front: &mut Front<S>) {
        let places: Vec<usize> = child.columns.iter().map(|&j| self.column_at[j]).collect();
        let (size, mut entries) = (front.rows.len(), &child.entries[..]);
        for (i, &label) in child.rows.iter().enumerate() {
            let places = &places[self.first_column(i)..];
            let row = &mut front.entries[self.row_at[label] * size..];
            places.iter().zip(entries).for_each(|(&at, x)| row[at] += x);
            entries = &entries[places.len()..];
        }
    }

    /// Keeps what is left of the front of a block, after `done` of its `ready` rows became pivots.
    pub fn leave(&mut self, block: usize, mut front: Front<S>, done: usize, ready: usize) {
        let left = front.rows.len() - done;
        if left == 0 {
            return;
        }
        let mut entries = Vec::with_capacity(remainder_size(left, self.transposed.is_none()));
        for i in 0..left {
            entries.extend_from_slice(&front.row(done + i)[done + self.first_column(i)..]);
        }
        self.held += entries.len();
        let (rows, columns) = (front.rows.split_off(done), front.columns.split_off(done));
        self.waiting.insert(block, Remainder { entries, rows, columns, delayed: ready - done });
    }
}
