//! The order of elimination that keeps sparse factors sparse, and their dense blocks.
//!
//! Both depend only on where a matrix or its transpose is not zero.

use std::ops::Range;

use super::sparse::Sparse;
use crate::error::{Error, ErrorKind, Result};

/// One in so many entries of a block may be a zero that is stored to make it wider.
const PADDING: usize = 12;

/// Pivots that follow each other, and whose rows of U have the same columns beyond them.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub pivots: Range<usize>,
    /// Its part of [`Supernodes::columns`].
    beyond: Range<usize>,
    /// The earlier blocks whose first column beyond them is one of its pivots.
    pub children: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Supernodes {
    /// The unknown of each pivot.
    pub order: Vec<usize>,
    /// The pivot of each unknown; `None` if its row has only a diagonal, as that of a boundary value does.
    pub place: Vec<Option<usize>>,
    pub blocks: Vec<Block>,
    columns: Vec<u32>,
}

pub(in crate::numeric) fn is_fixed(pattern: &Sparse<f64>, i: usize) -> bool {
    pattern.row(i).iter().all(|entry| entry.0 == i)
}

/// For each unknown, itself and its neighbours in increasing order. A fixed unknown has none.
struct Graph {
    starts: Vec<usize>,
    neighbours: Vec<usize>,
}

impl Graph {
    fn new(pattern: &Sparse<f64>, is_free: &[bool]) -> Self {
        let (transposed, mut row) = (pattern.transposed(), Vec::new());
        let mut graph = Self { starts: vec![0], neighbours: Vec::new() };
        for i in 0..pattern.rows() {
            let both = pattern.row(i).iter().chain(transposed.row(i)).map(|entry| entry.0);
            row.extend(both.filter(|&j| is_free[i] && is_free[j]).chain([i]));
            row.sort_unstable();
            row.dedup();
            graph.neighbours.append(&mut row);
            graph.starts.push(graph.neighbours.len());
        }
        graph
    }

    fn of(&self, i: usize) -> &[usize] {
        &self.neighbours[self.starts[i]..self.starts[i + 1]]
    }

    /// An approximate minimum degree order.
    fn order(&self) -> Result<Vec<usize>> {
        let (size, control) = (self.starts.len() - 1, amd::Control::default());
        let (order, ..) = amd::order(size, &self.starts, &self.neighbours, &control)
            .map_err(|_| Error::new(ErrorKind::Numerical, "no elimination order was found"))?;
        Ok(order)
    }
}

impl Supernodes {
    /// The columns of a pivot are its own in the matrix, and those of each block whose first column
    /// beyond it is this pivot.
    pub fn new(pattern: &Sparse<f64>) -> Result<Self> {
        let is_free: Vec<bool> = (0..pattern.rows()).map(|i| !is_fixed(pattern, i)).collect();
        let graph = Graph::new(pattern, &is_free);
        let order: Vec<usize> = graph.order()?.into_iter().filter(|&i| is_free[i]).collect();
        let mut place = vec![None; pattern.rows()];
        order.iter().enumerate().for_each(|(j, &i)| place[i] = Some(j));
        let n = order.len();
        let mut all = Self { order, place, ..Self::default() };
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); n];
        // The block that still grows, its stored zeros, and for each column the last block that had it.
        let (mut first, mut open, mut zeros) = (0, Vec::<u32>::new(), 0);
        let mut seen = vec![usize::MAX; n];
        for j in 0..n {
            let own = graph.of(all.order[j]).iter().filter_map(|&i| all.place[i]);
            let mut columns: Vec<u32> = own.filter(|&k| k > j).map(|k| k as u32).collect();
            for &child in &children[j] {
                columns.extend(&all.beyond(&all.blocks[child])[1..]);
            }
            columns.sort_unstable();
            columns.dedup();
            let (width, is_parent) = (j - first, open.first() == Some(&(j as u32)));
            let more = width * columns.iter().filter(|&&k| seen[k as usize] != first).count();
            let entries = (width + 1) * (width / 2 + open.len());
            if is_parent {
                columns.extend(&open[1..]);
                columns.sort();
                columns.dedup();
            }
            if is_parent && PADDING * (zeros + more) <= entries {
                zeros += more;
            } else if j > 0 {
                all.close(first..j, &open, &mut children);
                (first, zeros) = (j, 0);
            }
            columns.iter().for_each(|&k| seen[k as usize] = first);
            open = columns;
        }
        all.close(first..n, &open, &mut children);
        Ok(all)
    }

    /// `children` has, for each pivot, the blocks whose first column beyond them it is.
    fn close(&mut self, pivots: Range<usize>, beyond: &[u32], children: &mut [Vec<usize>]) {
        if let Some(&parent) = beyond.first() {
            children[parent as usize].push(self.blocks.len());
        }
        let children = children[pivots.clone()].iter_mut().flat_map(std::mem::take).collect();
        let start = self.columns.len();
        self.columns.extend(beyond);
        self.blocks.push(Block { pivots, beyond: start..self.columns.len(), children });
    }

    /// The columns of a block that are not its own pivots, in increasing order.
    pub fn beyond(&self, block: &Block) -> &[u32] {
        &self.columns[block.beyond.clone()]
    }
}
