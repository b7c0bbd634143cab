//! Where the factor of a symmetric matrix is not zero, in dense blocks.

use std::ops::Range;

use super::sparse::Sparse;

/// Wider blocks gain little in a matrix product, and waste more of their triangle.
const MAX_WIDTH: usize = 64;
/// One in so many entries of a block may be a zero that is stored to make it wider.
const PADDING: usize = 12;

/// Pivots that follow each other, and whose rows of Lᵀ have the same columns beyond them.
#[derive(Clone, Debug)]
pub(in crate::numeric) struct Block {
    pub first: usize,
    pub width: usize,
    /// Its part of [`Supernodes::columns`]: the pivots, and then the rest in increasing order.
    pub columns: Range<usize>,
    /// Where its rows start among the values.
    pub offset: usize,
}

#[derive(Clone, Debug, Default)]
pub(in crate::numeric) struct Supernodes {
    /// The unknown of each pivot.
    pub order: Vec<usize>,
    /// The pivot of each unknown; `None` if its row has only a diagonal, as that of a boundary value does.
    pub place: Vec<Option<usize>>,
    pub blocks: Vec<Block>,
    pub columns: Vec<u32>,
    /// The block of each pivot.
    pub block_of: Vec<u32>,
    /// The values of all blocks.
    pub size: usize,
}

pub(in crate::numeric) fn is_fixed(pattern: &Sparse<f64>, i: usize) -> bool {
    pattern.row(i).iter().all(|entry| entry.0 == i)
}

impl Supernodes {
    /// The columns of a pivot are its own in the matrix, and those of each block whose first column
    /// beyond it is this pivot.
    pub fn new(pattern: &Sparse<f64>, order: &[usize]) -> Self {
        let order: Vec<usize> = order.iter().copied().filter(|&i| !is_fixed(pattern, i)).collect();
        let mut place = vec![None; pattern.rows()];
        order.iter().enumerate().for_each(|(j, &i)| place[i] = Some(j));
        let n = order.len();
        let mut all = Self { order, place, ..Self::default() };
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); n];
        // The block that still grows, its stored zeros, and for each column the last block that had it.
        let (mut first, mut open, mut zeros) = (0, Vec::<u32>::new(), 0);
        let mut seen = vec![usize::MAX; n];
        for j in 0..n {
            let own = pattern.row(all.order[j]).iter().filter_map(|entry| all.place[entry.0]);
            let mut columns: Vec<u32> = own.filter(|&k| k > j).map(|k| k as u32).collect();
            for child in std::mem::take(&mut children[j]) {
                columns.extend(&all.beyond(&all.blocks[child])[1..]);
            }
            columns.sort_unstable();
            columns.dedup();
            let (width, is_parent) = (j - first, open.first() == Some(&(j as u32)));
            let more = width * columns.iter().filter(|&&k| seen[k as usize] != first).count();
            let joins = is_parent
                && width < MAX_WIDTH
                && PADDING * (zeros + more) <= (width + 1) * open.len();
            if is_parent {
                columns.extend(&open[1..]);
                columns.sort();
                columns.dedup();
            }
            if joins {
                zeros += more;
            } else if j > 0 {
                if let Some(&parent) = open.first().filter(|_| !is_parent) {
                    children[parent as usize].push(all.blocks.len());
                }
                all.close(first..j, &open);
                (first, zeros) = (j, 0);
            }
            columns.iter().for_each(|&k| seen[k as usize] = first);
            open = columns;
        }
        all.close(first..n, &open);
        all
    }

    fn close(&mut self, pivots: Range<usize>, beyond: &[u32]) {
        let (start, width) = (self.columns.len(), pivots.len());
        self.columns.extend(pivots.clone().map(|j| j as u32).chain(beyond.iter().copied()));
        self.block_of.resize(pivots.end, self.blocks.len() as u32);
        self.blocks.push(Block {
            first: pivots.start,
            width,
            columns: start..self.columns.len(),
            offset: self.size,
        });
        self.size += width * (width + beyond.len());
    }

    pub fn columns_of(&self, block: &Block) -> &[u32] {
        &self.columns[block.columns.clone()]
    }

    pub fn beyond(&self, block: &Block) -> &[u32] {
        &self.columns_of(block)[block.width..]
    }
}
