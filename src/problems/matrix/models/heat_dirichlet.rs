//! u̇ = uₓₓ + F with given boundary values.

use super::grid::{Grid, profile};

/// The 3-point Laplacian on the n + 1 nodes.
pub(in crate::problems::matrix) fn grid(cells: usize) -> Grid {
    let n = cells as f64;
    let stencil = |i: usize| [(i, i - 1, n * n), (i, i, -2.0 * n * n), (i, i + 1, n * n)];
    Grid {
        operator: (1..cells).flat_map(stencil).collect(),
        boundary: [0, cells],
        profile: (0..=cells).map(|i| profile(i as f64 / n)).collect(),
    }
}
