//! u̇ = uₓₓ + F with given boundary fluxes.

use super::grid::{Grid, profile};

/// Finite volumes. The unknowns are uₓ(0), the values at the n cell centres, and uₓ(1).
pub(in crate::problems::matrix) fn grid(cells: usize) -> Grid {
    let n = cells as f64;
    // What flows through the face between two cells leaves the one and enters the other.
    let face =
        |i: usize| [(i, i + 1, n * n), (i, i, -n * n), (i + 1, i + 1, -n * n), (i + 1, i, n * n)];
    let ends = [(1, 0, -n), (cells, cells + 1, n)];
    let centres = (0..cells).map(|i| profile((i as f64 + 0.5) / n));
    Grid {
        operator: (1..cells).flat_map(face).chain(ends).collect(),
        boundary: [0, cells + 1],
        profile: [0.0].into_iter().chain(centres).chain([2.0]).collect(),
    }
}
