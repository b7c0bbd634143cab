//! What a built-in problem is made from.

/// A difference scheme on (0, 1) that is exact for quadratics.
pub(in crate::problems::matrix) struct Grid {
    /// The nonzero entries `(row, column, value)` of the square matrix A⋆.
    pub operator: Vec<(usize, usize, f64)>,
    /// The unknowns that B picks. Their rows of A⋆ are empty.
    pub boundary: [usize; 2],
    /// The unknowns for the function [`profile`].
    pub profile: Vec<f64>,
}

/// The shape in space of the manufactured solution.
pub(in crate::problems::matrix) fn profile(x: f64) -> f64 {
    1.0 + x * x
}
