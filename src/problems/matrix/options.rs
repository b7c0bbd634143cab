//! The settings of a study.

use crate::numeric::Precision;
use crate::numeric::stepping::system::MEMORY;

/// How to run a study. The default is 16, 32, 64 and 128 steps in `f64`.
#[non_exhaustive]
pub struct Options<'a> {
    /// The number of steps of each run.
    pub steps: Vec<usize>,
    /// The numbers to compute with.
    pub precision: Precision,
    /// The cells of a built-in grid; by default 2048 for `wave`, and for heat 256, or as many
    /// as the modes need that set the method's rates.
    pub cells: Option<usize>,
    /// The power p in the solution tᵖ(1 + x²) of a built-in problem; by default 8, or more for a
    /// method that would reproduce t⁸ exactly.
    pub power: Option<u32>,
    /// The bytes that the whole study may take: 4 GB by default. Runs go side by side as far as they fit.
    pub memory: usize,
    /// Called from any thread with the share of the work that is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            steps: vec![16, 32, 64, 128],
            precision: Precision::F64,
            cells: None,
            power: None,
            memory: MEMORY,
            progress: &|_| {},
        }
    }
}
