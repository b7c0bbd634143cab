//! The order of elimination that keeps sparse factors sparse.

use super::sparse::Sparse;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::number::scalar::Scalar;

/// An approximate minimum degree order. It depends only on where a matrix is nonzero.
#[derive(Clone, Debug)]
pub(in crate::numeric) struct Ordering {
    pub rows: Vec<usize>,
    /// The entries of the factors, if every pivot is on the diagonal.
    pub fill: usize,
}

impl Ordering {
    pub fn new<S: Scalar>(matrix: &Sparse<S>) -> Result<Self> {
        let (n, mut starts, mut columns) = (matrix.rows(), vec![0], Vec::new());
        for i in 0..n {
            // The ordering expects a diagonal, and sorted rows.
            columns
                .extend(matrix.row(i).iter().map(|entry| entry.0).filter(|&j| j != i).chain([i]));
            columns[starts[i]..].sort_unstable();
            starts.push(columns.len());
        }
        let (rows, _, info) = amd::order(n, &starts, &columns, &amd::Control::default())
            .map_err(|_| Error::new(ErrorKind::Numerical, "no elimination order was found"))?;
        Ok(Self { rows, fill: 2 * info.lnz })
    }
}
