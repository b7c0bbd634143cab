//! v̇ = wₓ + F₁, ẇ = vₓ + F₂ with given boundary values of w.

use super::grid::{Grid, profile};

/// A staggered grid. The unknowns alternate: w at a node, v at the next cell centre.
pub(in crate::problems::matrix) fn grid(cells: usize) -> Grid {
    let n = cells as f64;
    Grid {
        operator: (1..2 * cells).flat_map(|i| [(i, i - 1, -n), (i, i + 1, n)]).collect(),
        boundary: [0, 2 * cells],
        profile: (0..=2 * cells).map(|i| profile(i as f64 / (2.0 * n))).collect(),
    }
}
